//! Finding the matrices of a text, and the entries of those in brackets.

use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::expression::{Style, check_depth, entry};
use super::layout::Layout;
use super::lexer::{Kind, Lexer, Token};
use super::words::{CALLS, is_operation, starts_assignment};
use super::{Parsed, excerpt, fault};

/// The matrices of a text, from `start` on.
pub fn matrices(text: &str, start: usize) -> Parsed<Vec<Layout>> {
    let mut lexer = Lexer::new(text, start, false)?;
    let mut found = Vec::new();
    loop {
        let mut layout = Layout {
            name: assignment(&mut lexer)?,
            at: lexer.token.at,
            ..Layout::default()
        };
        if starts_matrix(lexer)? {
            Brackets {
                lexer: &mut lexer,
                layout: &mut layout,
            }
            .reduced()?;
        } else if let Some(row) = row_in_parentheses(lexer) {
            Brackets {
                lexer: &mut lexer,
                layout: &mut layout,
            }
            .parenthesised(row)?;
        } else {
            super::table::read(&mut lexer, &mut layout)?;
        }
        if layout.modulus.is_some() {
            layout.bare = 0;
        }
        found.push(layout);
        lexer.eat(';')?;
        if lexer.token.kind == Kind::End {
            return Ok(found);
        }
        if !starts_assignment(&lexer)? {
            return Err(lexer.unexpected("the end of the matrix"));
        }
    }
}

/// Skips `M =` or PARI's `%1 =`, and returns the name.
pub fn assignment(lexer: &mut Lexer<'_>) -> Parsed<Option<String>> {
    if !starts_assignment(lexer)? {
        return Ok(None);
    }
    lexer.eat('%')?;
    let name = lexer.advance()?.text.to_string();
    lexer.expect('=').map(|()| Some(name))
}

/// Whether a matrix in brackets starts here, perhaps inside a call or after a name or a factor.
fn starts_matrix(mut lexer: Lexer<'_>) -> Parsed<bool> {
    if lexer.token.text == "Mod" && skip_modular_factor(&mut lexer).is_err() {
        return Ok(false);
    }
    skip_module(&mut lexer)?;
    Ok(lexer.is('[') || lexer.is('{') || is_call(&lexer)? || is_typed(&lexer))
}

/// Skips `Mod(c, m)*`, or the `Mod(` of `Mod([…], m)`.
fn skip_modular_factor(lexer: &mut Lexer<'_>) -> Parsed<()> {
    let mut ahead = *lexer;
    ahead.advance()?;
    if ahead.eat('(')? && ahead.is('[') {
        *lexer = ahead;
        return Ok(());
    }
    modular_factor(lexer, &mut Layout::default())?;
    lexer.expect('*')
}

/// Reads `Mod(c, m)`, which multiplies the whole matrix.
fn modular_factor(lexer: &mut Lexer<'_>, layout: &mut Layout) -> Parsed<()> {
    if lexer.token.text != "Mod" {
        return Err(lexer.unexpected("`Mod`, the only factor that a matrix may have"));
    }
    lexer.advance()?;
    lexer.expect('(')?;
    let factor = lexer.token.at;
    layout.clues.gather(&entry(lexer, Style::default())?)?;
    lexer.expect(',')?;
    layout.read_modulus(lexer, Some(factor))?;
    lexer.expect(')')
}

/// Skips the `np.` of `np.array`.
fn skip_module(lexer: &mut Lexer<'_>) -> Parsed<()> {
    if lexer.token.kind == Kind::Name && lexer.rest().starts_with('.') && lexer.peek()?.text == "."
    {
        lexer.advance()?;
        lexer.advance()?;
    }
    Ok(())
}

/// One of the known calls, or any name on a list, which is taken for a matrix space.
fn is_call(lexer: &Lexer<'_>) -> Parsed<bool> {
    let mut ahead = *lexer;
    let name = ahead.advance()?;
    Ok(name.kind == Kind::Name && ahead.eat('(')? && (CALLS.contains(&name.text) || ahead.is('[')))
}

/// Oscar's `R[1 2; 3 4]`.
fn is_typed(lexer: &Lexer<'_>) -> bool {
    lexer.token.kind == Kind::Name && lexer.rest().starts_with('[')
}

struct FirstRow {
    has_commas: bool,
    /// Whether it has several lines, each with as many entries.
    has_even_lines: bool,
}

/// The first row, if it is several entries in one pair of parentheses. Any other is left to the reader
/// of tables, which reports its faults.
fn row_in_parentheses(mut lexer: Lexer<'_>) -> Option<FirstRow> {
    let style = Style {
        blanks_separate: true,
        ..Style::default()
    };
    lexer.expect('(').ok()?;
    let mut lines = Vec::new();
    let mut has_commas = false;
    // To an accountant, (1,234) is one negative number.
    let mut may_be_one_number = true;
    while !lexer.eat(')').ok()? {
        let token = lexer.token;
        may_be_one_number &= token.kind == Kind::Integer
            && (lines.is_empty() || !token.spaced && token.text.len() == 3);
        if token.on_new_line || lines.is_empty() {
            lines.push(0);
        }
        *lines.last_mut()? += 1;
        entry(&mut lexer, style).ok()?;
        has_commas |= lexer.eat(',').ok()?;
    }
    _ = lexer.eat(',').ok()? || lexer.eat(';').ok()?;
    let ends_line = lexer.token.on_new_line || lexer.token.kind == Kind::End;
    let is_row = ends_line && !may_be_one_number && lines.iter().sum::<usize>() > 1;
    is_row.then(|| FirstRow {
        has_commas,
        has_even_lines: lines.len() > 1 && lines.iter().all(|&len| len == lines[0] && len > 1),
    })
}

struct Brackets<'l, 'a> {
    lexer: &'l mut Lexer<'a>,
    layout: &'l mut Layout,
}

impl Brackets<'_, '_> {
    /// A matrix, with any modulus that PARI puts around it.
    fn reduced(&mut self) -> Parsed<()> {
        if self.lexer.token.text == "Mod" && is_call(self.lexer)? {
            self.lexer.advance()?;
            self.lexer.advance()?;
            self.wrapped(0)?;
            self.lexer.expect(',')?;
            self.layout.read_modulus(self.lexer, None)?;
            return self.lexer.expect(')');
        }
        if self.lexer.token.text == "Mod" {
            modular_factor(self.lexer, self.layout)?;
            self.lexer.expect('*')?;
        }
        self.wrapped(0)?;
        match self.lexer.eat('*')? {
            true => modular_factor(self.lexer, self.layout),
            false => Ok(()),
        }
    }

    /// A matrix inside any braces and calls.
    fn wrapped(&mut self, depth: u64) -> Parsed<()> {
        check_depth(self.lexer.token.at, depth)?;
        if self.lexer.is('{') && self.has_entries_in_braces()? {
            return self.in_braces();
        }
        if self.lexer.eat('{')? {
            self.wrapped(depth + 1)?;
            return self.lexer.expect('}');
        }
        skip_module(self.lexer)?;
        if is_call(self.lexer)? {
            self.call()?;
        } else if is_typed(self.lexer) {
            self.typed()?;
        } else {
            self.bracketed(false)?;
        }
        self.layout.transposed ^= self.lexer.eat('~')?;
        Ok(())
    }

    /// PARI's braces only join the lines of a matrix in brackets.
    fn has_entries_in_braces(&self) -> Parsed<bool> {
        let mut ahead = *self.lexer;
        while ahead.eat('{')? {}
        Ok(!starts_matrix(ahead)?)
    }

    /// Mathematica's list of rows. A blank there is a product, so it separates nothing.
    fn in_braces(&mut self) -> Parsed<()> {
        self.lexer.has_braces = true;
        self.lexer.token.kind = Kind::Sign('[');
        self.bracketed(true)?;
        self.lexer.has_braces = false;
        match self.layout.style.blanks_separate && self.layout.cols > 1 {
            true => Err(fault(
                self.layout.at,
                "entries in braces need commas between them",
            )),
            false => Ok(()),
        }
    }

    fn typed(&mut self) -> Parsed<()> {
        let name = self.lexer.advance()?;
        self.bracketed(false)?;
        match self.layout.rows == 1 && !self.layout.style.blanks_separate {
            true => Err(fault(
                name.at,
                "this may be an index: write the row without the name before it",
            )),
            false => Ok(()),
        }
    }

    fn call(&mut self) -> Parsed<()> {
        let name = self.lexer.advance()?;
        self.lexer.expect('(')?;
        if name.text == "Mat" && self.lexer.is('[') {
            self.bracketed(true)?;
        } else if name.text == "Mat" {
            self.layout.cell(self.lexer)?;
            self.layout.end_row()?;
        } else if CALLS.contains(&name.text) {
            let sizes = super::calls::arguments(self.lexer, self.layout)?;
            if name.text == "MatrixSpace" {
                self.lexer.expect(')')?;
                self.lexer.expect('(')?;
            }
            if self.lexer.is('[') {
                self.bracketed(false)?;
                sizes.shape(self.layout, name.text)?;
            } else {
                sizes.shape_empty(self.layout)?;
            }
        } else {
            self.in_space(name)?;
        }
        self.layout.transposed ^= name.text.ends_with("ector") && self.layout.rows == 1;
        super::calls::keywords(self.lexer)?;
        self.lexer.expect(')')
    }

    /// The argument of a matrix space, whose sizes only a list of rows shows.
    fn in_space(&mut self, name: Token<'_>) -> Parsed<()> {
        let short = excerpt(name.text);
        if is_operation(name.text) {
            return Err(fault(
                name.at,
                format!("`{short}` may be an operation: paste its result"),
            ));
        }
        if self.lexer.peek()?.kind != Kind::Sign('[') {
            return Err(fault(
                name.at,
                format!("the sizes of `{short}` are not known: give it a list of rows"),
            ));
        }
        self.bracketed(false)
    }

    /// Magma's rows, one to a line, or a vector of Sage's, which is a column.
    fn parenthesised(
        &mut self,
        FirstRow {
            has_commas,
            has_even_lines,
        }: FirstRow,
    ) -> Parsed<()> {
        self.layout.style = Style {
            blanks_separate: !has_commas,
            ..Style::default()
        };
        while self.lexer.eat('(')? {
            self.row(')')?;
            self.lexer.expect(')')?;
            self.lexer.eat(',')?;
        }
        if has_even_lines && self.layout.rows == 1 {
            return Err(fault(
                self.layout.at,
                "this may be one wrapped row, or a row to a line: put it on one line, or in square brackets",
            ));
        }
        self.layout.transposed = has_commas && self.layout.rows == 1;
        Ok(())
    }

    fn bracketed(&mut self, is_pari: bool) -> Parsed<()> {
        let survey = Survey::of(*self.lexer)?;
        if survey.may_be_column && survey.inner.is_none() && !survey.semicolons && !is_pari {
            return Err(fault(
                self.lexer.token.at,
                "this may be one row, or Sage's list of rows of one entry: write `[a, b]` or `[a; b]`",
            ));
        }
        // With its separators all written out, a text has only one reading of a wrapped number.
        let joins = survey.commas && (survey.semicolons || survey.inner.is_some() || is_pari);
        self.layout.style = Style {
            blanks_separate: !survey.commas,
            lines_separate: false,
            joins,
        };
        self.lexer.joins = joins;
        self.lexer.expect('[')?;
        if self.lexer.is(']') || self.lexer.is(';') && self.lexer.peek()?.kind == Kind::Sign(']') {
            self.lexer.eat(';')?;
        } else if let Some([open, close]) = survey.inner {
            self.nested(open, close)?;
        } else if survey.stacked {
            while self.row(']').and_then(|()| self.lexer.peek())?.kind == Kind::Sign('[') {
                self.lexer.expect(']')?;
                self.lexer.expect('[')?;
            }
        } else {
            self.layout.style.lines_separate = !survey.semicolons && !is_pari && !survey.commas;
            self.row(']')?;
            while self.lexer.eat(';')? && !self.lexer.is(']')
                || self.layout.style.lines_separate && !self.lexer.is(']')
            {
                self.row(']')?;
            }
        }
        self.lexer.joins = false;
        self.lexer.expect(']')?;
        self.layout.transposed ^= self.lexer.eat('~')?;
        Ok(())
    }

    /// Rows in brackets or parentheses of their own, or PARI's columns `[…]~`.
    fn nested(&mut self, open: char, close: char) -> Parsed<()> {
        while self.lexer.eat(open)? {
            let at = self.lexer.token.at;
            if self.lexer.is(close) {
                self.layout.end_row()?
            } else {
                self.row(close)?
            }
            self.lexer.expect(close)?;
            let is_column = self.lexer.eat('~')?;
            if self.layout.rows > 1 && is_column != self.layout.transposed {
                return Err(fault(at, "the list mixes rows and columns"));
            }
            self.layout.transposed = is_column;
            _ = self.lexer.eat(',')? || self.lexer.eat(';')?;
        }
        Ok(())
    }

    /// Entries up to the end of a row.
    fn row(&mut self, close: char) -> Parsed<()> {
        let style = self.layout.style;
        loop {
            self.layout.cell(self.lexer)?;
            let token = self.lexer.token;
            if self.lexer.is(close)
                || self.lexer.is(';')
                || style.lines_separate && token.on_new_line && token.kind != Kind::End
            {
                return self.layout.end_row();
            }
            if self.lexer.may_be_wrapped() {
                return Err(fault(
                    token.at,
                    "the line break before this may be inside a number: end that line with `\\` if it is, and with a separator if not",
                ));
            }
            if !style.blanks_separate && self.lexer.eat(',')? {
                Layout::after_comma(self.lexer)?;
            } else if !(style.blanks_separate && token.spaced) || token.kind == Kind::End {
                return Err(self.lexer.unexpected(&format!("a separator or `{close}`")));
            }
        }
    }
}

/// The punctuation of a matrix in brackets.
#[derive(Default)]
struct Survey {
    commas: bool,
    semicolons: bool,
    /// The brackets of its rows, if they are inside one outer pair.
    inner: Option<[char; 2]>,
    /// Whether it starts `[(a), (`.
    may_be_column: bool,
    /// Whether more brackets follow the first, as Sage's and Magma's rows do.
    stacked: bool,
}

impl Survey {
    fn of(mut lexer: Lexer<'_>) -> Parsed<Self> {
        let mut survey = Self::default();
        let mut open = Vec::new();
        let first = lexer.peek()?;
        survey.inner = (first.kind == Kind::Sign('[')).then_some(['[', ']']);
        loop {
            let token = lexer.advance()?;
            let in_first = open.get(1) == Some(&first.at) && first.kind == Kind::Sign('(');
            // The depth of the separators between entries.
            let level = 1 + usize::from(survey.inner.is_some() || in_first);
            match token.kind {
                Kind::Sign('[' | '(') => {
                    open.push(token.at);
                    check_depth(token.at, open.len() as u64)?;
                }
                Kind::Sign(']' | ')') => {
                    open.pop();
                    // Sage lists rows as tuples; one of a single entry has no comma.
                    if in_first
                        && open.len() == 1
                        && !survey.stacked
                        && lexer.is(',')
                        && lexer.peek()?.kind == Kind::Sign('(')
                    {
                        survey.may_be_column = true;
                    }
                    survey.stacked |= open.is_empty() && lexer.is('[');
                    if open.is_empty() && !lexer.is('[') {
                        break;
                    }
                }
                Kind::Sign(',') if open.len() == level => {
                    survey.commas = true;
                    survey.inner = survey.inner.or(in_first.then_some(['(', ')']));
                }
                Kind::Sign(';') => survey.semicolons = true,
                Kind::End => {
                    return Err(fault(
                        open.last().copied().unwrap_or(token.at),
                        "this bracket is never closed",
                    ));
                }
                _ => {}
            }
        }
        Ok(survey)
    }
}
