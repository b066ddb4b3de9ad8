//! From the bytes that editors and shells save to text.

use std::borrow::Cow;

use omegakit_automata_core::Error;
use omegakit_automata_core::internal::syntax_error;

/// The text of a file as every reader sees it: from UTF-8 or UTF-16, without a byte-order mark.
///
/// # Errors
/// Fails if the bytes are in neither encoding, or hold a NUL.
///
/// ```
/// assert_eq!(omegakit_formats::decode(b"\xff\xfea\0")?, "a");
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?.into(),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?.into(),
        [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => {
            Cow::Borrowed(std::str::from_utf8(rest).map_err(|error| {
                let cause = "this byte is not UTF-8; save the file as UTF-8 or UTF-16";
                syntax_error(&String::from_utf8_lossy(rest), error.valid_up_to(), cause)
            })?)
        }
    };
    if let Some(offset) = memchr::memchr(0, text.as_bytes()) {
        return Err(syntax_error(&text, offset, "a NUL byte: this is not a text file"));
    }
    // With no line feed at all, carriage returns are the line ends.
    if !text.contains('\n') && text.contains('\r') {
        return Ok(text.replace('\r', "\n").into());
    }
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let mut text = String::with_capacity(pairs.len());
    for next in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(
            next.map_err(|_| syntax_error(&text, text.len(), "the UTF-16 text is damaged here"))?,
        );
    }
    if odd.is_empty() {
        Ok(text)
    } else {
        Err(syntax_error(&text, text.len(), "the UTF-16 text is cut off"))
    }
}

/// The lines that have content, trimmed, each with its byte offset.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let trimmed = text.split('\n').map(str::trim).filter(|line| !line.is_empty());
    trimmed.map(|line| (offset_in(text, line), line))
}

/// Where `part`, a slice of `text`, starts.
pub(crate) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// `text` in double quotes, with the escapes that HOA and dot share.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
