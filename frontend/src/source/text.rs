//! Translation phases 1 and 2: from the bytes of a file, however it was saved, to the text that the lexer reads.

use std::sync::{Arc, OnceLock};

use memchr::{memchr, memchr_iter};

/// The text of a file.
#[derive(Debug)]
pub(crate) struct Text {
    /// As a person sees it: no byte-order mark, not UTF-16, lines ended by `\n`.
    pub shown: Arc<[u8]>,
    /// The same without backslash-newline pairs.
    pub spliced: Arc<[u8]>,
    /// For each splice, its offset in `spliced` and the offset in `shown` of what follows it.
    splices: Vec<(u32, u32)>,
    line_starts: OnceLock<Vec<u32>>,
}

impl Text {
    pub fn new(bytes: Arc<[u8]>, trigraphs: bool) -> Self {
        let mut shown = with_unix_newlines(decoded(bytes));
        if trigraphs {
            shown = without_trigraphs(&shown);
        }
        let mut splices = Vec::new();
        let mut spliced = Vec::new();
        let mut copied = 0;
        for backslash in memchr_iter(b'\\', &shown) {
            let blanks = shown[backslash + 1..].iter().take_while(|&&byte| matches!(byte, b' ' | b'\t')).count();
            if shown.get(backslash + 1 + blanks) == Some(&b'\n') {
                spliced.reserve(shown.len() - copied);
                spliced.extend_from_slice(&shown[copied..backslash]);
                copied = backslash + blanks + 2;
                splices.push((spliced.len() as u32, copied as u32));
            }
        }
        let spliced = if splices.is_empty() {
            shown.clone()
        } else {
            spliced.extend_from_slice(&shown[copied..]);
            spliced.into()
        };
        Self { shown, spliced, splices, line_starts: OnceLock::new() }
    }

    /// The offset in `shown` of the byte at `offset` in `spliced`.
    pub fn shown_offset(&self, offset: u32) -> u32 {
        match self.splices[..self.splices.partition_point(|&(at, _)| at <= offset)].last() {
            Some(&(at, shown)) => shown + (offset - at),
            None => offset,
        }
    }

    /// The number, from 1, of the line that holds `offset` in `shown`, and the offset of that line's start.
    pub fn line_of(&self, offset: u32) -> (u32, u32) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(memchr_iter(b'\n', &self.shown).map(|newline| newline as u32 + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        (line as u32, starts[line - 1])
    }
}

/// The text of a file, however it was saved: without a byte-order mark, in UTF-8 if it was in UTF-16, and with `\n` for
/// each CR or CRLF. Other bytes that are not UTF-8 stay as they are.
pub fn decode_text(bytes: &[u8]) -> Vec<u8> {
    with_unix_newlines(decoded(bytes.into())).to_vec()
}

fn decoded(bytes: Arc<[u8]>) -> Arc<[u8]> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        Arc::from(String::from_utf16_lossy(&units).as_bytes())
    };
    match &*bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => rest.into(),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => bytes,
    }
}

fn with_unix_newlines(bytes: Arc<[u8]>) -> Arc<[u8]> {
    if memchr(b'\r', &bytes).is_none() {
        return bytes;
    }
    let mut text = Vec::with_capacity(bytes.len());
    let mut rest = &*bytes;
    while let Some(end) = memchr(b'\r', rest) {
        text.extend_from_slice(&rest[..end]);
        rest = &rest[end + 1..];
        if rest.first() != Some(&b'\n') {
            text.push(b'\n');
        }
    }
    text.extend_from_slice(rest);
    text.into()
}

fn without_trigraphs(mut rest: &[u8]) -> Arc<[u8]> {
    let mut text = Vec::with_capacity(rest.len());
    while let [byte, after @ ..] = rest {
        if let [b'?', b'?', third, after @ ..] = rest
            && let Some(index) = memchr(*third, b"=(/)'<!>-")
        {
            text.push(b"#[\\]^{|}~"[index]);
            rest = after;
        } else {
            text.push(*byte);
            rest = after;
        }
    }
    text.into()
}
