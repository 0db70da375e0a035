//! The parser's view of the token stream.

use super::{Failed, Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::literal::leading_character;
use crate::token::{Keyword, Token, TokenKind};

/// How many brackets the tokens consumed so far leave open.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Brackets {
    pub braces: i32,
    pub others: i32,
}

impl Parser<'_> {
    /// Consumes the current token and returns it.
    #[inline]
    pub(super) fn advance(&mut self) -> Token {
        match self.token.kind {
            TokenKind::LeftBrace => self.open.braces += 1,
            TokenKind::RightBrace => self.open.braces -= 1,
            TokenKind::LeftParen | TokenKind::LeftBracket => self.open.others += 1,
            TokenKind::RightParen | TokenKind::RightBracket => self.open.others -= 1,
            _ => {}
        }
        self.previous = self.token;
        self.token = self.peeked.take().unwrap_or_else(|| self.fetch());
        self.previous
    }

    fn fetch(&mut self) -> Token {
        loop {
            let token = self.pp.next();
            match token.kind {
                TokenKind::Pragma => self.pragma(token),
                TokenKind::Stray => {
                    self.stray(token);
                    return token;
                }
                _ => {
                    if self.pp.cx.gives_warnings() {
                        self.pp.cx.regions.log(token.loc);
                    }
                    return token;
                }
            }
        }
    }

    /// The token after the current one.
    pub(super) fn peek(&mut self) -> Token {
        let token = self.peeked.unwrap_or_else(|| self.fetch());
        *self.peeked.insert(token)
    }

    #[inline]
    pub(super) fn at(&self, kind: TokenKind) -> bool {
        self.token.kind == kind
    }

    #[inline]
    pub(super) fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        self.eat(TokenKind::Keyword(keyword))
    }

    /// The keyword that `token` is. Before C23, its new keywords count as such unless the program declares them.
    pub(super) fn keyword(&self, token: Token) -> Option<Keyword> {
        match token.kind {
            TokenKind::Keyword(keyword) => Some(keyword),
            TokenKind::Identifier if self.scopes.ordinary(token.name).is_none() => {
                Keyword::from_undeclared_spelling(self.spelling(token))
            }
            _ => None,
        }
    }

    pub(super) fn spelling(&self, token: Token) -> &[u8] {
        token.spelling(&self.pp.cx.names)
    }

    /// Consumes the punctuator `kind`.
    #[inline]
    pub(super) fn expect(&mut self, kind: TokenKind) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { self.missing(kind) }
    }

    /// Whether a `;` has only been forgotten here, at the end of a line or a block.
    pub(super) fn lacks_semicolon(&self) -> bool {
        match self.token.kind {
            TokenKind::Stray | TokenKind::Invalid => false,
            TokenKind::RightBrace | TokenKind::End => true,
            _ => self.token.starts_line,
        }
    }

    #[cold]
    fn missing(&mut self, kind: TokenKind) -> Parsed<()> {
        if kind == TokenKind::Semicolon && self.lacks_semicolon() {
            let message = format!("expected `;` after `{}`", String::from_utf8_lossy(self.spelling(self.previous)));
            self.error(self.previous.loc, message);
            return Ok(());
        }
        self.expected(&format!("`{}`", kind.spelling()))
    }

    pub(super) fn expect_identifier(&mut self) -> Parsed<Token> {
        if self.at(TokenKind::Identifier) { Ok(self.advance()) } else { self.expected("a name") }
    }

    #[cold]
    pub(super) fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        self.refuse_cplusplus()?;
        match self.token.kind {
            TokenKind::Stray | TokenKind::Invalid => Err(Failed),
            TokenKind::End => self.fail(self.previous.loc, format!("expected {what}, but the file ends here")),
            _ => {
                let found = String::from_utf8_lossy(self.spelling(self.token)).into_owned();
                self.fail(self.token.loc, format!("expected {what}, found `{found}`"))
            }
        }
    }

    /// `( rule )`
    pub(super) fn in_parentheses<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(TokenKind::LeftParen)?;
        let value = self.nested(rule)?;
        self.expect(TokenKind::RightParen)?;
        Ok(value)
    }

    #[cold]
    fn stray(&mut self, token: Token) {
        let spelling = self.spelling(token);
        let error = |message: String| Diagnostic::error(token.loc, message);
        let lookalike = |character: char, name: &str, plain: &str| {
            error(format!("{name} (U+{:04X}) cannot be used in code", u32::from(character)))
                .with_help(format!("write {plain} instead"))
        };
        let character = leading_character(spelling).or_else(|| windows_1252_punctuation(spelling[0]));
        let diagnostic = match (spelling.iter().find(|byte| b"\"'".contains(byte)), character) {
            // It has swallowed the rest of its line, with whatever brackets and declarations that had.
            (Some(&quote), _) => {
                let unclosed = error(format!("this literal has no closing {}", char::from(quote)));
                return self.pp.cx.fatal(unclosed);
            }
            (_, Some(it @ ('\u{201C}' | '\u{201D}' | '\u{201E}'))) => lookalike(it, "a smart quote", "`\"`"),
            (_, Some(it @ ('\u{2018}' | '\u{2019}'))) => lookalike(it, "a smart quote", "`'`"),
            (_, Some(it @ ('\u{A0}' | '\u{202F}'))) => lookalike(it, "a non-breaking space", "an ordinary space"),
            (_, Some(it @ ('\u{200B}' | '\u{FEFF}'))) => lookalike(it, "a zero-width space", "nothing"),
            (_, Some(it @ ('\u{2013}' | '\u{2014}' | '\u{2212}'))) => lookalike(it, "a typographic dash", "`-`"),
            (_, Some(it)) if it.is_ascii_graphic() => error(format!("`{it}` cannot be used in code")),
            (_, Some(it)) => error(format!("the character U+{:04X} cannot be used in code", u32::from(it))),
            (_, None) => error(format!("the byte 0x{:02X} cannot be used in code", spelling[0])),
        };
        self.pp.cx.report(diagnostic);
    }

    /// Skips a `(` and everything up to its `)`.
    pub(super) fn skip_parentheses(&mut self) -> Parsed<()> {
        let outside = self.open.others;
        self.expect(TokenKind::LeftParen)?;
        while self.open.others > outside {
            if self.at(TokenKind::End) {
                return self.expected("`)`");
            }
            self.advance();
        }
        Ok(())
    }
}

/// What a word processor on Windows means by a byte that is not UTF-8.
fn windows_1252_punctuation(byte: u8) -> Option<char> {
    Some(match byte {
        0x84 => '\u{201E}',
        0x91 => '\u{2018}',
        0x92 => '\u{2019}',
        0x93 => '\u{201C}',
        0x94 => '\u{201D}',
        0x96 => '\u{2013}',
        0x97 => '\u{2014}',
        0xA0 => '\u{A0}',
        _ => return None,
    })
}
