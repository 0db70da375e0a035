//! The preprocessor's output as text that reads back as the same tokens on the same lines.

use super::Preprocessor;
use crate::literal::quoted;
use crate::options::{Definitions, Printing};
use crate::source::Position;
use crate::token::TokenKind;

/// More blank lines than this are replaced by a line marker.
const BLANK_LINES: u32 = 8;

impl Preprocessor<'_> {
    pub(crate) fn print(&mut self, printing: Printing) -> Vec<u8> {
        if printing.definitions == Definitions::InPlace {
            self.macro_log = Some(self.all_definitions());
        }
        let text = self.print_tokens(printing.omits_line_markers);
        if printing.definitions == Definitions::Alone { self.all_definitions() } else { text }
    }

    fn print_tokens(&mut self, omits_line_markers: bool) -> Vec<u8> {
        let mut text = Vec::new();
        let mut current: Option<Position> = None;
        let mut previous = TokenKind::End;
        loop {
            let token = self.expanded_token();
            if let Some(log) = self.macro_log.as_mut().filter(|log| !log.is_empty()) {
                end_line(&mut text);
                text.append(log);
                current = None;
            }
            if token.kind == TokenKind::End {
                end_line(&mut text);
                return text;
            }
            if token.kind == TokenKind::Pragma {
                self.cx.obey_diagnostic_pragma(token);
            }
            let needs_new_line = token.kind == TokenKind::Pragma || previous == TokenKind::Pragma;
            if let Some(position) = self.cx.sources.resolve(token.loc) {
                let line = current.as_ref().filter(|current| current.file == position.file).map(|current| current.line);
                let goes_back = line.is_some_and(|line| position.line < line);
                let ahead = line.and_then(|line| position.line.checked_sub(line)).filter(|&ahead| ahead <= BLANK_LINES);
                // The arguments of a macro that spans lines stay on the line that they have reached.
                if needs_new_line || ahead != Some(0) && (token.starts_line || !goes_back) {
                    if omits_line_markers {
                        end_line(&mut text);
                    } else if let Some(ahead @ 1..) = ahead {
                        text.resize(text.len() + ahead as usize, b'\n');
                    } else {
                        end_line(&mut text);
                        text.extend(format!("# {} ", position.line).bytes().chain(quoted(position.file.as_bytes())));
                        let is_system = self.cx.sources.is_system(self.cx.sources.place_of_use(token.loc));
                        text.extend_from_slice(if is_system { b" 3\n" } else { b"\n" });
                    }
                    if token.kind != TokenKind::Pragma {
                        text.resize(text.len() + position.column.min(120) as usize - 1, b' ');
                    }
                    current = Some(position);
                }
            }
            let spelling = self.spelling(token);
            if token.kind == TokenKind::Pragma {
                text.extend_from_slice(b"#pragma ");
            } else if let Some(&last) = text.last().filter(|last| !last.is_ascii_whitespace())
                && (token.after_space || could_join(previous, last, spelling[0]))
            {
                text.push(b' ');
            }
            text.extend_from_slice(spelling);
            previous = token.kind;
        }
    }
}

fn end_line(text: &mut Vec<u8>) {
    if text.last().is_some_and(|&last| last != b'\n') {
        text.push(b'\n');
    }
}

/// Whether a token of kind `previous` that ends in `last` could merge with one that starts with `first`.
fn could_join(previous: TokenKind, last: u8, first: u8) -> bool {
    let continues_word = first.is_ascii_alphanumeric() || !first.is_ascii() || b"_$\\\"'".contains(&first);
    match previous {
        TokenKind::Identifier => continues_word,
        TokenKind::Number => continues_word || first == b'.' || b"+-".contains(&first) && b"eEpP".contains(&last),
        TokenKind::Dot => first == b'.' || first.is_ascii_digit(),
        TokenKind::Stray => true,
        _ => {
            first == b'=' && b"+-*/%&|^<>=!".contains(&last)
                || first == last && b"+-&|<>#/".contains(&last)
                || matches!(&[last, first], b"->" | b"/*" | b"<:" | b":>" | b"<%" | b"%>" | b"%:" | b":%")
        }
    }
}
