//! From bytes to text.

use std::string::String;

use super::ParseError;

/// The text of a file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark and with `\n`
/// ending each line.
///
/// # Errors
/// If it is broken UTF-16, or not text at all.
pub fn decode(bytes: &[u8]) -> Result<String, ParseError> {
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [1..=0xff, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=0xff, ..] => utf16(bytes, u16::from_be_bytes)?,
        // Outside titles and comments, the only such bytes with a meaning are a space, a dash and
        // an ellipsis, which the Windows code pages share.
        _ => core::str::from_utf8(bytes).map_or_else(
            |_| bytes.iter().map(|&byte| windows(byte)).collect(),
            String::from,
        ),
    };
    if let Some(at) = text.find('\0') {
        return Err(super::fault(
            at,
            "a zero byte: this is not text in UTF-8, UTF-16 or Windows-1252",
        )
        .locate(&text));
    }
    Ok(normalize(&text))
}

fn windows(byte: u8) -> char {
    match byte {
        0x85 => '…',
        0x96 => '–',
        _ => byte.into(),
    }
}

pub fn normalize(text: &str) -> String {
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    if text.is_ascii() && !text.contains('\r') {
        return text.into();
    }
    text.replace("\r\n", "\n")
        .replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, ParseError> {
    let (pairs, rest) = bytes.as_chunks();
    let text =
        char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<String, _>>();
    text.ok()
        .filter(|_| rest.is_empty())
        .ok_or_else(|| ParseError::at_start("the text is broken UTF-16"))
}
