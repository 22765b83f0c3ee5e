//! Finding the entries of a matrix without brackets: CSV, and columns between tabs or spaces.

use std::vec::Vec;

use super::expression::Style;
use super::layout::Layout;
use super::lexer::{Kind, Lexer};
use super::words::starts_assignment;
use super::{Parsed, fault};

pub fn read(lexer: &mut Lexer<'_>, layout: &mut Layout) -> Parsed<()> {
    skip_empty_rows(lexer)?;
    if lexer.token.kind == Kind::End {
        return Err(fault(lexer.token.at, "the text holds no matrix"));
    }
    let separator = separator(*lexer, layout.name.is_some())?;
    layout.style = Style {
        blanks_separate: separator.is_none(),
        lines_separate: true,
        joins: false,
    };
    // Tabs that differ between rows may hide an empty cell.
    let mut tabs = Vec::new();
    let has_tabs = separator.is_none() && first_line_has_tabs(*lexer)?;
    let mut first_trailing = None;
    loop {
        let token = lexer.token;
        let column = layout.cells.len() - layout.rows * layout.cols;
        if layout.rows == 0 {
            tabs.push(token.tabs);
        } else if separator.is_none()
            && tabs.get(column).is_some_and(|&first| {
                first != token.tabs && first.max(token.tabs) > usize::from(column > 0)
            })
        {
            return Err(fault(
                token.at,
                "the tabs before this entry differ from those of row 1: a cell may be empty",
            ));
        }
        if column > 0
            && token.tabs == 0
            && has_tabs
            && token.kind == Kind::Integer
            && token.text.len() == 3
        {
            return Err(fault(
                token.at,
                "among tabs, the space before this may mark thousands: write plain digits",
            ));
        }
        refuse_accounting(*lexer)?;
        layout.cell(lexer)?;
        let mut trailing = None;
        let ends_blank_row = separator.is_none() && (lexer.is(',') || lexer.is('|'));
        if (Some(lexer.token.kind) == separator || ends_blank_row) && !lexer.token.on_new_line {
            let sign = lexer.advance()?;
            skip_last_empty_quotes(lexer)?;
            if !lexer.token.on_new_line && lexer.token.kind != Kind::End {
                if sign.text == "," {
                    Layout::after_comma(lexer)?;
                }
                continue;
            }
            trailing = Some(sign.at);
        }
        let is_closed =
            trailing.is_none() && separator != Some(Kind::Sign(';')) && lexer.eat(';')?;
        if lexer.token.on_new_line || lexer.token.kind == Kind::End {
            if layout.rows == 0 {
                first_trailing = trailing;
                layout.has_trailing_separators = trailing.is_some();
            }
            // Exports end every row with a separator, or none.
            if let Some(at) = first_trailing.xor(trailing) {
                return Err(fault(
                    at,
                    "the cell after this separator is empty: fill it, or remove the separator",
                ));
            }
            layout.end_row()?;
            let mut ahead = *lexer;
            skip_empty_rows(&mut ahead)?;
            if ahead.token.kind == Kind::End || starts_assignment(&ahead)? {
                *lexer = ahead;
                return Ok(());
            }
        } else if is_closed || separator.is_some() || !lexer.token.spaced {
            return Err(lexer.unexpected("a separator or the end of the line"));
        }
    }
}

/// An export that quotes every cell ends its rows with `,""`.
fn skip_last_empty_quotes(lexer: &mut Lexer<'_>) -> Parsed<()> {
    let mut ahead = *lexer;
    for _ in 0..2 {
        if ahead.token.on_new_line || !ahead.eat('"')? {
            return Ok(());
        }
    }
    if ahead.token.on_new_line || ahead.token.kind == Kind::End {
        *lexer = ahead;
    }
    Ok(())
}

fn refuse_accounting(mut lexer: Lexer<'_>) -> Parsed<()> {
    lexer.eat('"')?;
    let at = lexer.token.at;
    if lexer.eat('(')?
        && lexer.advance()?.kind == Kind::Integer
        && lexer.eat(')')?
        && !"*/^".chars().any(|sign| lexer.is(sign))
    {
        return Err(fault(
            at,
            "in a table, a number in parentheses may be negative: write its sign",
        ));
    }
    Ok(())
}

fn first_line_has_tabs(mut lexer: Lexer<'_>) -> Parsed<bool> {
    loop {
        lexer.advance()?;
        if lexer.token.on_new_line || lexer.token.kind == Kind::End || lexer.token.tabs > 0 {
            return Ok(!lexer.token.on_new_line && lexer.token.kind != Kind::End);
        }
    }
}

/// Skips lines of separators alone, which spreadsheets write around a table.
fn skip_empty_rows(lexer: &mut Lexer<'_>) -> Parsed<()> {
    let mut ahead = *lexer;
    while ahead.is(',') || ahead.is(';') || ahead.is('"') {
        ahead.advance()?;
        if ahead.token.on_new_line || ahead.token.kind == Kind::End {
            *lexer = ahead;
        }
    }
    Ok(())
}

/// The comma, semicolon or bar between cells, if there is one.
fn separator(mut lexer: Lexer<'_>, is_named: bool) -> Parsed<Option<Kind>> {
    let mut found = None;
    let mut depth = 0usize;
    let mut quoted = false;
    while lexer.token.kind != Kind::End && !(is_named && starts_assignment(&lexer)?) {
        let token = lexer.advance()?;
        match token.kind {
            Kind::Sign('(') => depth += 1,
            Kind::Sign(')') => depth = depth.saturating_sub(1),
            Kind::Sign('"') => quoted = !quoted,
            Kind::Sign(',' | ';' | '|')
                if lexer.token.on_new_line || lexer.token.kind == Kind::End => {}
            Kind::Sign(',' | ';' | '|')
                if depth == 0 && !quoted && *found.get_or_insert(token.kind) != token.kind =>
            {
                return Err(fault(
                    token.at,
                    "the table mixes separators, so a comma may mark decimals: use one kind, or put the matrix in brackets",
                ));
            }
            _ => {}
        }
    }
    Ok(found)
}
