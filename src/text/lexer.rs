//! Tokens, and the blanks between them, which decide where an entry ends.

use std::format;

use super::{Parsed, excerpt, fault};
use crate::limits::constants::INTEGER_DIGITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Integer,
    Name,
    /// Sage's digits mode, `...0120`.
    Digits,
    /// Any sign; the variants of a minus, `**`, `//` and `:=` are given as `-`, `^`, `/` and `=`.
    Sign(char),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// The text of an integer or a name may contain a line break and a backslash.
    pub text: &'a str,
    pub at: usize,
    /// What comes before it: any blank, a line break, and tabs since the last line break.
    pub spaced: bool,
    pub on_new_line: bool,
    pub tabs: usize,
}

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    source: &'a str,
    /// The end of `token`.
    end: usize,
    pub token: Token<'a>,
    /// Whether a bare line break between two digits or letters is a wrap, and so nothing.
    pub joins: bool,
    /// Whether braces are given as square brackets, for Mathematica's lists.
    pub has_braces: bool,
}

pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{2060}')
}

/// Whether a comment that runs to the end of the line starts here. `//` is also a fraction bar, so
/// it starts one only where the caller knows that no number ends.
pub fn starts_comment(rest: &str, allows_slashes: bool) -> bool {
    let is_slashes = rest
        .strip_prefix("//")
        .is_some_and(|after| !after.starts_with(|c: char| c.is_ascii_digit() || c == '('));
    rest.starts_with('#') && !is_spreadsheet_error(rest)
        || rest.starts_with("\\\\")
        || rest.starts_with("```")
        || is_slashes && allows_slashes
}

/// `#N/A`, `#DIV/0!` and their kin in any language, or the `####` of a column too narrow for its
/// number.
fn is_spreadsheet_error(rest: &str) -> bool {
    let word = rest.trim_start_matches('#');
    let after = word.trim_start_matches(|c: char| c.is_uppercase() || "/0_¡¿".contains(c));
    let is_coded = after.len() < word.len() && after.starts_with(['!', '?']);
    let is_missing = ["N/A", "N/D", "NV"].contains(&&word[..word.len() - after.len()]);
    is_coded || is_missing || rest.starts_with("###") && word.starts_with([',', ';', '\t'])
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a str, at: usize, joins: bool) -> Parsed<Self> {
        let token = Token {
            kind: Kind::End,
            text: "",
            at,
            spaced: false,
            on_new_line: false,
            tabs: 0,
        };
        let mut lexer = Self {
            source,
            end: at,
            token,
            joins,
            has_braces: false,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    /// The text after the token.
    pub fn rest(&self) -> &'a str {
        &self.source[self.end..]
    }

    pub fn is(&self, sign: char) -> bool {
        self.token.kind == Kind::Sign(sign)
    }

    pub fn eat(&mut self, sign: char) -> Parsed<bool> {
        if self.is(sign) {
            self.advance().map(|_| true)
        } else {
            Ok(false)
        }
    }

    pub fn expect(&mut self, sign: char) -> Parsed<()> {
        if self.eat(sign)? {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{sign}`")))
        }
    }

    pub fn peek(&self) -> Parsed<Token<'a>> {
        let mut ahead = *self;
        ahead.advance().map(|_| ahead.token)
    }

    /// Whether the token is a digit that follows one across a bare line break.
    pub fn may_be_wrapped(&self) -> bool {
        let before = self.source[..self.token.at].strip_suffix('\n');
        self.token.kind == Kind::Integer
            && before.is_some_and(|before| before.ends_with(|c: char| c.is_ascii_digit()))
    }

    pub fn unexpected(&self, wanted: &str) -> super::Fault {
        let found = if self.token.kind == Kind::End {
            "the end of the text".into()
        } else {
            format!("`{}`", excerpt(self.token.text))
        };
        fault(self.token.at, format!("expected {wanted}, found {found}"))
    }

    /// Moves on, and returns the token that was current.
    pub fn advance(&mut self) -> Parsed<Token<'a>> {
        let mut next = Token {
            kind: Kind::End,
            text: "",
            at: self.end,
            spaced: false,
            on_new_line: false,
            tabs: 0,
        };
        self.skip_blanks(&mut next)?;
        let rest = &self.source[next.at..];
        let len = match rest.chars().next() {
            None => 0,
            Some('0'..='9') => {
                next.kind = Kind::Integer;
                self.run(rest, |c| c.is_ascii_digit())
            }
            Some(c) if c.is_alphabetic() || c == '_' => {
                next.kind = Kind::Name;
                self.run(rest, |c| {
                    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
                })
            }
            Some('.' | '…') if self.digits_len(rest, next.spaced) > 0 => {
                next.kind = Kind::Digits;
                self.digits_len(rest, next.spaced)
            }
            Some(c) => {
                let (sign, len) = match c {
                    '*' if rest.starts_with("**") => ('^', 2),
                    '/' if rest.starts_with("//") => ('/', 2),
                    ':' if rest.starts_with(":=") => ('=', 2),
                    '{' if self.has_braces => ('[', 1),
                    '}' if self.has_braces => (']', 1),
                    '−' | '–' | '‐' | '‑' | '－' => ('-', c.len_utf8()),
                    '“' | '”' | '\'' | '‘' | '’' => ('"', c.len_utf8()),
                    '·' | '⋅' | '×' => ('*', c.len_utf8()),
                    _ if c == '…' || rest.starts_with("..") => {
                        return Err(fault(
                            next.at,
                            "`...` stands for digits that were left out: print all the terms",
                        ));
                    }
                    '#' => {
                        return Err(fault(
                            next.at,
                            "a spreadsheet error stands in place of a number",
                        ));
                    }
                    _ => (c, c.len_utf8()),
                };
                next.kind = Kind::Sign(sign);
                len
            }
        };
        next.text = &rest[..len];
        self.end = next.at + len;
        if next.kind == Kind::Integer {
            self.end += check_number(&next, &rest[len..])?;
        }
        Ok(core::mem::replace(&mut self.token, next))
    }

    /// The length of a number in Sage's digits mode, or 0. Its dots start an entry, and its digits
    /// follow them at once; other dots stand for something left out.
    fn digits_len(&self, rest: &str, is_spaced: bool) -> usize {
        let starts_entry = match self.token.kind {
            Kind::Sign(sign) => "[({,;|=\"".contains(sign) || is_spaced && "])".contains(sign),
            Kind::End => true,
            _ => is_spaced,
        };
        let is_digit = |c: char| c.is_ascii_alphanumeric() || c == '?';
        let Some(digits) = rest.strip_prefix("...").or_else(|| rest.strip_prefix('…')) else {
            return 0;
        };
        let whole = digits.trim_start_matches(is_digit);
        let after = match whole.strip_prefix('.') {
            Some(fraction) if fraction.starts_with(is_digit) => {
                fraction.trim_start_matches(is_digit)
            }
            _ => whole,
        };
        if starts_entry && whole.len() < digits.len() {
            rest.len() - after.len()
        } else {
            0
        }
    }

    /// The text from `start` up to the current token.
    pub fn since(&self, start: usize) -> &'a str {
        &self.source[start..self.token.at]
    }

    fn skip_blanks(&self, next: &mut Token<'a>) -> Parsed<()> {
        loop {
            let rest = &self.source[next.at..];
            let len = match rest.chars().next() {
                Some('\\') if rest[1..].trim_start_matches([' ', '\t']).starts_with('\n') => {
                    // A continued line is not broken, and not even a blank.
                    next.at += rest.find('\n').map_or(1, |end| end + 1);
                    continue;
                }
                Some('\n') => {
                    next.on_new_line = true;
                    next.tabs = 0;
                    1
                }
                Some(c) if is_blank(c) => {
                    next.tabs += usize::from(c == '\t');
                    c.len_utf8()
                }
                Some('/') if rest.starts_with("/*") => {
                    let len = rest[2..]
                        .find("*/")
                        .ok_or_else(|| fault(next.at, "this comment is never closed"))?
                        + 4;
                    next.on_new_line |= rest[..len].contains('\n');
                    len
                }
                Some('#' | '\\' | '/' | '`')
                    if starts_comment(
                        rest,
                        next.on_new_line
                            || self.end == 0
                            || matches!(self.token.kind, Kind::Sign(']' | ';' | ',')),
                    ) =>
                {
                    rest.find('\n').unwrap_or(rest.len())
                }
                _ => return Ok(()),
            };
            next.at += len;
            next.spaced = true;
        }
    }

    /// The length of a run of characters, across the breaks that do not end it.
    fn run(&self, rest: &str, belongs: impl Fn(char) -> bool) -> usize {
        let mut len = 0;
        loop {
            len += rest[len..]
                .bytes()
                .take_while(|byte| byte.is_ascii() && belongs(char::from(*byte)))
                .count();
            len += rest[len..]
                .find(|c| !belongs(c))
                .unwrap_or(rest.len() - len);
            let after = rest[len..]
                .strip_prefix("\\\n")
                .or_else(|| rest[len..].strip_prefix('\n').filter(|_| self.joins));
            match after {
                Some(after) if after.starts_with(&belongs) => len = rest.len() - after.len(),
                _ => return len,
            }
        }
    }
}

/// Refuses an integer that is really a float, and returns the length of a harmless `.0` after it.
fn check_number(token: &Token<'_>, after: &str) -> Parsed<usize> {
    if token.text.len() as u64 > INTEGER_DIGITS {
        return Err(fault(
            token.at,
            format!("an integer is above the limit of {INTEGER_DIGITS} digits"),
        ));
    }
    if after
        .strip_prefix(['\u{202f}', '\u{2009}'])
        .is_some_and(|rest| rest.bytes().take_while(u8::is_ascii_digit).count() == 3)
    {
        return Err(fault(
            token.at,
            "a thin space may mark thousands: write plain digits",
        ));
    }
    let decimals = after
        .strip_prefix('.')
        .filter(|rest| !rest.starts_with('.'))
        .map(|rest| {
            &rest[..rest
                .find(|c: char| !c.is_ascii_digit())
                .unwrap_or(rest.len())]
        });
    let len = decimals.map_or(0, |decimals| decimals.len() + 1);
    let exponent = after[len..]
        .strip_prefix(['e', 'E'])
        .map(|rest| rest.trim_start_matches(['+', '-']));
    if exponent.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
        return Err(fault(
            token.at,
            "a number in scientific notation may have lost digits: write the whole integer",
        ));
    }
    match decimals {
        // Three zeros may be thousands, and a double has only 15 sure digits.
        Some(decimals)
            if decimals.contains(|c| c != '0') || decimals.len() == 3 || token.text.len() > 15 =>
        {
            Err(fault(
                token.at,
                "a number with a decimal point is ambiguous or has lost digits: write an integer, or a fraction such as 7/25",
            ))
        }
        _ => Ok(len),
    }
}
