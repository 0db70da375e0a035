//! Translation phase 3: from spliced text to preprocessing tokens. It reports nothing, since what is wrong in one
//! place is allowed in another: whatever it cannot read becomes a token that its users refuse.

use std::sync::Arc;

use memchr::{memchr, memchr_iter};

use crate::literal::{leading_character, universal_character};
use crate::names::{Name, Names};
use crate::source::Loc;
use crate::token::{Token, TokenKind};

const IS_WORD_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$';
        byte += 1;
    }
    table
};

#[derive(Clone)]
pub(super) struct Lexer {
    text: Arc<[u8]>,
    position: usize,
    start: Loc,
    at_line_start: bool,
    digit_separators: bool,
}

impl Lexer {
    pub fn new(text: Arc<[u8]>, start: Loc, digit_separators: bool) -> Self {
        let position = if text.starts_with(b"#!") { line_end(&text, 0) } else { 0 };
        Self { text, position, start, at_line_start: true, digit_separators }
    }

    pub fn loc(&self) -> Loc {
        Loc(self.start.0 + self.position as u32)
    }

    pub fn is_finished(&self) -> bool {
        self.position == self.text.len()
    }

    /// The next token. In a directive, a newline gives `End` and stays unread.
    #[inline]
    pub fn next(&mut self, names: &mut Names, in_directive: bool) -> Token {
        let text = &*self.text;
        let mut start = self.position;
        let (kind, length) = loop {
            let rest = &text[start..];
            match rest {
                [b' ' | b'\t' | 0x0B | 0x0C | 0, ..] => start += 1,
                [b'\n', ..] if !in_directive => {
                    self.at_line_start = true;
                    start += 1;
                }
                [] | [b'\n', ..] => break (TokenKind::End, 0),
                [b'/', b'/', ..] => start = line_end(text, start),
                [b'/', b'*', ..] => match comment_end(text, start) {
                    Some(end) => start = end,
                    None => break (TokenKind::OpenComment, rest.len()),
                },
                _ => break scan(rest, self.digit_separators),
            }
        };
        let spelling = &text[start..start + length];
        let name = match kind {
            TokenKind::Identifier if spelling.contains(&b'\\') => names.intern(&with_characters_for_names(spelling)),
            TokenKind::Identifier | TokenKind::Number | TokenKind::Character | TokenKind::String | TokenKind::Stray => {
                names.intern(spelling)
            }
            _ if length > 1 && matches!(spelling, b"<:" | b":>" | b"<%" | b"%>" | b"%:" | b"%:%:") => {
                names.intern(spelling)
            }
            _ => Name::EMPTY,
        };
        let (after_space, starts_line) = (start != self.position, self.at_line_start);
        self.position = start + length;
        self.at_line_start = false;
        Token { kind, after_space, starts_line, painted: false, name, loc: Loc(self.start.0 + start as u32) }
    }

    /// Reads `<…>`, if that comes next on the line, and gives what is between the brackets.
    pub fn angled_header_name(&mut self) -> Option<Vec<u8>> {
        let line = &self.text[self.position..line_end(&self.text, self.position)];
        let name = line.trim_ascii_start().strip_prefix(b"<")?;
        let length = memchr(b'>', name)?;
        self.position += line.len() - name.len() + length + 1;
        Some(name[..length].to_vec())
    }

    /// Moves to the newline that ends the logical line.
    pub fn skip_line(&mut self) {
        let text = &*self.text;
        let mut position = self.position;
        loop {
            let special = text[position..].iter().position(|byte| matches!(byte, b'\n' | b'/' | b'"' | b'\''));
            position = special.map_or(text.len(), |offset| position + offset);
            position = match &text[position..] {
                [] | [b'\n', ..] => break,
                [b'/', b'/', ..] => line_end(text, position),
                [b'/', b'*', ..] => comment_end(text, position).unwrap_or(text.len()),
                [b'/', ..] => position + 1,
                rest => position + quoted(rest, 0).1,
            };
        }
        self.position = position;
    }

    /// Moves past the `#` of the next directive after this line. Returns whether there is one.
    pub fn skip_to_directive(&mut self) -> bool {
        loop {
            self.skip_line();
            loop {
                self.position = match &self.text[self.position..] {
                    [] => return false,
                    [b' ' | b'\t' | b'\n' | 0x0B | 0x0C, ..] => self.position + 1,
                    [b'/', b'*', ..] => comment_end(&self.text, self.position).unwrap_or(self.text.len()),
                    rest @ ([b'#', ..] | [b'%', b':', ..]) => {
                        self.position += if rest[0] == b'#' { 1 } else { 2 };
                        return true;
                    }
                    _ => break,
                };
            }
        }
    }
}

fn line_end(text: &[u8], from: usize) -> usize {
    memchr(b'\n', &text[from..]).map_or(text.len(), |offset| from + offset)
}

/// Looks for the slash, because comments are full of stars.
fn comment_end(text: &[u8], start: usize) -> Option<usize> {
    let from = start + 3;
    memchr_iter(b'/', text.get(from..)?).find(|offset| text[from + offset - 1] == b'*').map(|offset| from + offset + 1)
}

/// The kind and length of the token that starts `text`, which is not empty.
#[inline]
fn scan(text: &[u8], digit_separators: bool) -> (TokenKind, usize) {
    use TokenKind::*;
    let second = text.get(1).copied().unwrap_or(0);
    let or_assignment = |plain, assignment| if second == b'=' { (assignment, 2) } else { (plain, 1) };
    match (text[0], second) {
        (b'L' | b'u' | b'U', b'"' | b'\'') => quoted(text, 1),
        (b'u', b'8') if matches!(text.get(2), Some(b'"' | b'\'')) => quoted(text, 2),
        (b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$', _) => (Identifier, word_length(text)),
        (b'0'..=b'9', _) | (b'.', b'0'..=b'9') => (Number, number_length(text, digit_separators)),
        (b'"' | b'\'', _) => quoted(text, 0),
        (b'(', _) => (LeftParen, 1),
        (b')', _) => (RightParen, 1),
        (b'[', _) => (LeftBracket, 1),
        (b']', _) => (RightBracket, 1),
        (b'{', _) => (LeftBrace, 1),
        (b'}', _) => (RightBrace, 1),
        (b',', _) => (Comma, 1),
        (b';', _) => (Semicolon, 1),
        (b'?', _) => (Question, 1),
        (b'~', _) => (Tilde, 1),
        (b':', b'>') => (RightBracket, 2),
        (b':', _) => (Colon, 1),
        (b'.', b'.') if text.starts_with(b"...") => (Ellipsis, 3),
        (b'.', _) => (Dot, 1),
        (b'#', b'#') => (HashHash, 2),
        (b'#', _) => (Hash, 1),
        (b'+', b'+') => (PlusPlus, 2),
        (b'+', _) => or_assignment(Plus, PlusEqual),
        (b'-', b'-') => (MinusMinus, 2),
        (b'-', b'>') => (Arrow, 2),
        (b'-', _) => or_assignment(Minus, MinusEqual),
        (b'*', _) => or_assignment(Star, StarEqual),
        (b'/', _) => or_assignment(Slash, SlashEqual),
        (b'%', b'>') => (RightBrace, 2),
        (b'%', b':') if text.starts_with(b"%:%:") => (HashHash, 4),
        (b'%', b':') => (Hash, 2),
        (b'%', _) => or_assignment(Percent, PercentEqual),
        (b'&', b'&') => (AmpAmp, 2),
        (b'&', _) => or_assignment(Amp, AmpEqual),
        (b'|', b'|') => (PipePipe, 2),
        (b'|', _) => or_assignment(Pipe, PipeEqual),
        (b'^', _) => or_assignment(Caret, CaretEqual),
        (b'!', _) => or_assignment(Bang, BangEqual),
        (b'=', _) => or_assignment(Equal, EqualEqual),
        (b'<', b'<') if text.starts_with(b"<<=") => (ShlEqual, 3),
        (b'<', b'<') => (Shl, 2),
        (b'<', b':') => (LeftBracket, 2),
        (b'<', b'%') => (LeftBrace, 2),
        (b'<', _) => or_assignment(Less, LessEqual),
        (b'>', b'>') if text.starts_with(b">>=") => (ShrEqual, 3),
        (b'>', b'>') => (Shr, 2),
        (b'>', _) => or_assignment(Greater, GreaterEqual),
        _ if extended_letter(text).is_some() => (Identifier, word_length(text)),
        _ => (Stray, leading_character(text).map_or(1, char::len_utf8)),
    }
}

#[inline]
fn word_length(text: &[u8]) -> usize {
    let mut length = 0;
    loop {
        length += text[length..].iter().take_while(|&&byte| IS_WORD_BYTE[usize::from(byte)]).count();
        if !matches!(text.get(length), Some(b'\\' | 0x80..)) {
            return length;
        }
        let Some(letter) = extended_letter(&text[length..]) else { return length };
        length += letter;
    }
}

/// The length of the letter beyond ASCII that starts `text`, written as itself or by its universal name.
#[cold]
fn extended_letter(text: &[u8]) -> Option<usize> {
    let written = || leading_character(text).map(|character| (character, character.len_utf8()));
    let (character, length) = universal_character(text).or_else(written)?;
    let is_letter = character.is_alphanumeric() || matches!(character, '\u{300}'..='\u{36F}' | '\u{10000}'..);
    (is_letter && !character.is_ascii() || character == '$').then_some(length)
}

#[cold]
fn with_characters_for_names(mut word: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let [first, rest @ ..] = word {
        if let Some((character, length)) = universal_character(word) {
            bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
            word = &word[length..];
        } else {
            bytes.push(*first);
            word = rest;
        }
    }
    bytes
}

fn number_length(text: &[u8], digit_separators: bool) -> usize {
    let mut length = 1;
    loop {
        length += match &text[length..] {
            [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => 2,
            [b'\'', next, ..] if digit_separators && next.is_ascii_alphanumeric() => 2,
            [byte, ..] if *byte == b'.' || IS_WORD_BYTE[usize::from(*byte)] => 1,
            _ => return length,
        };
    }
}

/// A literal whose quote follows `prefix` bytes. Without a closing quote, the rest of the line is stray.
fn quoted(text: &[u8], prefix: usize) -> (TokenKind, usize) {
    let quote = text[prefix];
    let mut length = prefix + 1;
    loop {
        length += match &text[length..] {
            [] | [b'\n', ..] => return (TokenKind::Stray, length),
            [b'\\', next, ..] if *next != b'\n' => 2,
            [b'"', ..] if quote == b'"' => return (TokenKind::String, length + 1),
            [b'\'', ..] if quote == b'\'' => return (TokenKind::Character, length + 1),
            _ => 1,
        };
    }
}
