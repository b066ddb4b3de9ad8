//! From the bytes that editors and shells save to text.

use std::borrow::Cow;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use omegakit_automata_core::Error;
use omegakit_automata_core::internal::syntax_error;

/// How many bytes tell the encoding, or name a compression.
pub(crate) const HEAD: usize = 4;

/// These only choose the words of an error; nothing is read differently for them.
const COMPRESSIONS: [(&[u8], &str); 6] = [
    (b"\x1f\x8b", "gzip"),
    (b"BZh", "bzip2"),
    (b"\xfd7zX", "xz"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\x04\x22\x4d\x18", "lz4"),
    (b"PK\x03\x04", "zip"),
];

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
    let (encoding, mark) = of(bytes);
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    if let Some(text) = text.filter(|text| memchr::memchr(0, text.as_bytes()).is_none()) {
        return Ok(with_line_feeds(text));
    }
    let (mut decoder, mut text) = (encoding.new_decoder_with_bom_removal(), String::new());
    let cause = decode_part(&mut decoder, bytes, true, bytes, &mut text).err().unwrap_or_default();
    Err(damaged(&text, &cause))
}

/// The encoding of a file that starts with `head`, and the length of its byte-order mark.
pub(crate) fn of(head: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(head).unwrap_or(match head {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// Decodes the next `bytes` of a file that starts with `head` into the empty `text`. If they are
/// not text, says why, and `text` ends with a stand-in for the first bad byte.
pub(crate) fn decode_part(
    decoder: &mut Decoder,
    bytes: &[u8],
    is_last: bool,
    head: &[u8],
    text: &mut String,
) -> Result<(), String> {
    text.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, text, is_last);
    let cause = if let Some(offset) = memchr::memchr(0, text.as_bytes()) {
        text.truncate(offset);
        "a NUL byte: this is not a text file"
    } else if result == DecoderResult::InputEmpty {
        return Ok(());
    } else if decoder.encoding() == UTF_8 {
        "this byte is not UTF-8; save the file as UTF-8"
    } else {
        "the UTF-16 text is damaged or cut off here"
    };
    text.push(char::REPLACEMENT_CHARACTER);
    Err(COMPRESSIONS.iter().find(|(magic, _)| head.starts_with(magic)).map_or_else(
        || cause.to_owned(),
        |(_, name)| format!("the file is compressed with {name}; unpack it first"),
    ))
}

/// The error for the stand-in that [`decode_part`] has put at the end of `text`.
pub(crate) fn damaged(text: &str, cause: &str) -> Error {
    syntax_error(text, text.len() - char::REPLACEMENT_CHARACTER.len_utf8(), cause)
}

/// With no line feed at all, carriage returns are the line ends. Otherwise one may be in a name.
pub(crate) fn with_line_feeds(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.contains('\n') { text } else { with_every_line_end(text) }
}

/// Turns each carriage return that no line feed follows into one.
pub(crate) fn with_every_line_end(text: Cow<'_, str>) -> Cow<'_, str> {
    let is_alone = |place: usize| !text[place..].starts_with("\r\n");
    if !memchr::memchr_iter(b'\r', text.as_bytes()).any(is_alone) {
        return text;
    }
    let characters = text.char_indices();
    characters
        .map(|(place, next)| if next == '\r' && is_alone(place) { '\n' } else { next })
        .collect()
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
