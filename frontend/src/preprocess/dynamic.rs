//! The macros and operators whose value is worked out at each use.

use std::time::{SystemTime, UNIX_EPOCH};

use super::Preprocessor;
use crate::literal::{Encoding, quoted};
use crate::parse;
use crate::source::Loc;
use crate::token::{Token, TokenKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dynamic {
    File,
    FileName,
    BaseFile,
    Line,
    Counter,
    IncludeLevel,
    Date,
    Time,
    Timestamp,
    Pragma,
    HasInclude,
    HasIncludeNext,
    HasEmbed,
    HasAttribute,
    HasCAttribute,
    HasBuiltin,
}

impl Dynamic {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "__FILE__" => Self::File,
            "__FILE_NAME__" => Self::FileName,
            "__BASE_FILE__" => Self::BaseFile,
            "__LINE__" => Self::Line,
            "__COUNTER__" => Self::Counter,
            "__INCLUDE_LEVEL__" => Self::IncludeLevel,
            "__DATE__" => Self::Date,
            "__TIME__" => Self::Time,
            "__TIMESTAMP__" => Self::Timestamp,
            "_Pragma" => Self::Pragma,
            "__has_include" => Self::HasInclude,
            "__has_include_next" => Self::HasIncludeNext,
            "__has_embed" => Self::HasEmbed,
            "__has_attribute" => Self::HasAttribute,
            "__has_c_attribute" => Self::HasCAttribute,
            "__has_builtin" => Self::HasBuiltin,
            _ => return None,
        })
    }
}

impl Preprocessor<'_> {
    /// Replaces the use that starts with `name`.
    pub(super) fn expand_dynamic(&mut self, dynamic: Dynamic, name: Token) {
        let loc = name.loc;
        let number = |value: usize| (TokenKind::Number, value.to_string().into_bytes());
        let string = |text: &str| (TokenKind::String, quoted(text.as_bytes()));
        let (kind, spelling) = match dynamic {
            Dynamic::File | Dynamic::FileName => {
                let file = self.cx.sources.resolve(loc).map(|position| position.file).unwrap_or_default();
                match dynamic {
                    Dynamic::File => string(&self.with_mapped_prefix(&file)),
                    _ => string(file.rsplit('/').next().unwrap_or_default()),
                }
            }
            Dynamic::BaseFile => string(&self.with_mapped_prefix(&self.base_file())),
            Dynamic::Line => number(self.cx.sources.resolve(loc).map_or(0, |position| position.line as usize)),
            Dynamic::Counter => {
                self.counter += 1;
                number(self.counter as usize - 1)
            }
            Dynamic::IncludeLevel => number(self.open_files.len().saturating_sub(1)),
            Dynamic::Date | Dynamic::Time | Dynamic::Timestamp => {
                self.cx.used_clock = true;
                string(&calendar_text(dynamic, now()))
            }
            Dynamic::Pragma => return self.pragma_operator(loc),
            Dynamic::HasInclude | Dynamic::HasIncludeNext | Dynamic::HasEmbed => {
                let operand = self.operand(loc);
                number(match self.probe_header(&operand, loc, dynamic == Dynamic::HasIncludeNext) {
                    Some(bytes) if bytes.is_empty() && dynamic == Dynamic::HasEmbed => 2,
                    found => found.is_some().into(),
                })
            }
            Dynamic::HasAttribute | Dynamic::HasCAttribute | Dynamic::HasBuiltin => {
                let operand = self.operand(loc);
                let word = operand.last().map(|token| self.cx.names.text(token.name)).unwrap_or_default();
                number(match dynamic {
                    Dynamic::HasBuiltin => parse::is_builtin(&word).into(),
                    Dynamic::HasCAttribute if operand.len() == 1 => {
                        202311 * usize::from(parse::is_standard_attribute(&word))
                    }
                    _ => parse::is_attribute(&word).into(),
                })
            }
        };
        let token = self.make_token(kind, &spelling, loc);
        self.pending.push(Token { after_space: name.after_space, starts_line: name.starts_line, ..token });
    }

    fn with_mapped_prefix(&self, path: &str) -> String {
        let mapped = |(old, new): &(String, String)| Some(format!("{new}{}", path.strip_prefix(old)?));
        self.options.file_prefixes.iter().rev().find_map(mapped).unwrap_or_else(|| path.to_owned())
    }

    /// The tokens in the parentheses after an operator: expanded, unless they are a name in angle brackets.
    fn operand(&mut self, loc: Loc) -> Vec<Token> {
        self.nested(loc, |this| {
            let mut tokens: Vec<Token> = Vec::new();
            let mut token = this.expanded_token();
            let mut depth = i32::from(token.kind == TokenKind::LeftParen);
            while depth > 0 && token.kind != TokenKind::End {
                let is_angled = tokens.first().is_some_and(|first| first.kind == TokenKind::Less);
                token = if is_angled { this.raw_token() } else { this.expanded_token() };
                depth += i32::from(token.kind == TokenKind::LeftParen) - i32::from(token.kind == TokenKind::RightParen);
                tokens.push(token);
            }
            if tokens.pop().is_none() || depth > 0 {
                this.pending.push(token);
                this.cx.error(loc, "this operator needs an operand in parentheses");
            }
            tokens
        })
    }

    /// `_Pragma ( string-literal )`
    fn pragma_operator(&mut self, loc: Loc) {
        let [token @ Token { kind: TokenKind::String, .. }] = self.operand(loc)[..] else {
            return self.cx.error(loc, "`_Pragma` takes one string literal");
        };
        let mut text = Vec::new();
        let mut bytes = Encoding::split(self.spelling(token)).1.iter().peekable();
        while let Some(byte) = bytes.next() {
            text.push(*bytes.next_if(|next| *byte == b'\\' && matches!(next, b'\\' | b'"')).unwrap_or(byte));
        }
        self.with_text("<_Pragma>", &text, |this| this.pragma(loc));
    }
}

/// Seconds since 1970, or what `SOURCE_DATE_EPOCH` says instead.
fn now() -> u64 {
    const END_OF_YEAR_9999: u64 = 253_402_300_799;
    let fixed = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|text| text.trim().parse().ok());
    let clock = || SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs());
    fixed.unwrap_or_else(clock).min(END_OF_YEAR_9999)
}

/// The text of a date or time macro, in UTC.
fn calendar_text(dynamic: Dynamic, seconds: u64) -> String {
    let (mut year, mut month, mut day) = (1970u64, 0, seconds / 86_400);
    let weekday = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"][(day % 7) as usize];
    loop {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let length = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month];
        if day < length {
            break;
        }
        (year, month, day) = (year + u64::from(month == 11), (month + 1) % 12, day - length);
    }
    let date = format!("{} {:2}", &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * month..][..3], day + 1);
    let time = format!("{:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    match dynamic {
        Dynamic::Date => format!("{date} {year}"),
        Dynamic::Time => time,
        _ => format!("{weekday} {date} {time} {year}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_calendar_knows_leap_days() {
        assert_eq!(calendar_text(Dynamic::Date, 0), "Jan  1 1970");
        assert_eq!(calendar_text(Dynamic::Timestamp, 951_827_696), "Tue Feb 29 12:34:56 2000");
    }
}
