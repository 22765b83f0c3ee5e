//! Lines of prose above a matrix.

use core::ops::Range;
use std::vec::Vec;

use super::lexer::{is_blank, starts_comment};
use super::words::{CALLS, is_missing_value};

/// At most this many lines are taken for titles.
const MOST_LINES: usize = 4;

/// The title lines at the top of the text. A line that could be a damaged row is not one, so that
/// it is refused rather than dropped.
pub fn titles(text: &str) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let trimmed = line.trim_matches(|c| is_blank(c) || ",;\"".contains(c));
        let end = start + line.len();
        if !trimmed.is_empty() && !starts_comment(trimmed, true) {
            if found.len() == MOST_LINES || !is_title(trimmed, &text[end..]) {
                break;
            }
            found.push(start..end);
        }
        start = end;
    }
    found
}

/// Whether the text ends with the name of a call. `eigenvector` is prose.
fn is_call_name(text: &str) -> bool {
    let word = text
        .rsplit(|c: char| !c.is_alphabetic())
        .next()
        .unwrap_or_default();
    CALLS.iter().any(|call| word.ends_with(call))
        && (CALLS.contains(&word) || !word.ends_with("vector"))
}

fn is_title(line: &str, below: &str) -> bool {
    let mut rows = below
        .lines()
        .map(|row| row.trim_matches(is_blank))
        .filter(|row| !row.is_empty() && !starts_comment(row, true));
    let Some(next) = rows.next() else {
        return false;
    };
    let is_call = line
        .match_indices('(')
        .any(|(at, _)| is_call_name(&line[..at]));
    // Oscar and Julia announce a matrix as `3×3 Matrix{…}:`.
    let starts_well =
        line.starts_with(|c: char| c.is_alphabetic() || "?%>".contains(c)) || line.ends_with(':');
    let opens_rows = line.matches('[').count() > line.matches(']').count();
    if !starts_well || is_call || opens_rows || line.ends_with(['=', '{', '\\']) {
        return false;
    }
    if next.starts_with(['[', '{']) && !line.contains('[') {
        return true;
    }
    let is_bracketed = line
        .split_once('=')
        .is_some_and(|(_, value)| value.trim_start().starts_with(['[', '{']));
    let is_prose = |word: &&str| {
        word.chars().count() >= 3
            && *word != "Mod"
            && !is_missing_value(word)
            && !below.contains(*word)
    };
    let has_prose = line
        .split(|c: char| !c.is_alphabetic())
        .take(50)
        .any(|word| is_prose(&word));
    let is_number = |field: &&str| {
        field
            .trim()
            .trim_matches('"')
            .trim_start_matches(['-', '+', '−'])
            .parse::<u128>()
            .is_ok()
    };
    let separators = [',', ';', '\t'];
    let fields: Vec<_> = if next.contains(separators) {
        line.split(separators).collect()
    } else {
        line.split_whitespace().collect()
    };
    let width = if next.contains(separators) {
        next.split(separators).count()
    } else {
        next.split_whitespace().count()
    };
    let numbers = fields.iter().filter(|field| is_number(field)).count();
    let is_damaged_row = fields.len() == width && 2 * numbers >= width
        || line.contains(['+', '*'])
        || fields.len() == width && line.contains('^');
    has_prose && !is_bracketed && !is_damaged_row
}
