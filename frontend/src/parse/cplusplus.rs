//! Telling C++ from faulty C, so that it gets one error that says so.

use super::{Failed, Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::token::{Keyword, Token, TokenKind};

impl Parser<'_> {
    /// Gives up on the unit if the tokens here, which are not valid C, are C++.
    #[cold]
    pub(super) fn refuse_cplusplus(&mut self) -> Parsed<()> {
        let next = self.peek();
        for (first, second) in [(self.previous, self.token), (self.token, next)] {
            if let Some(construct) = self.cplusplus_construct(first, second) {
                let error = Diagnostic::error(first.loc, format!("`{construct}` is C++, and tandem compiles only C"));
                self.pp.cx.fatal(error.with_help("build the program with a C++ compiler, or rewrite it in C"));
                return Err(Failed);
            }
        }
        Ok(())
    }

    /// The construct that two tokens start in C++ alone.
    fn cplusplus_construct(&self, first: Token, second: Token) -> Option<String> {
        let word = match (first.kind, second.kind) {
            (TokenKind::Colon, TokenKind::Colon) if !second.after_space => return Some("::".into()),
            (TokenKind::Keyword(Keyword::Extern), TokenKind::String) => return Some("extern \"C\"".into()),
            (TokenKind::Identifier, _) if self.scopes.ordinary(first.name).is_none() => self.text(first.name),
            _ => return None,
        };
        let is_cplusplus = match &*word {
            "class" | "typename" | "using" | "virtual" | "friend" | "new" | "throw" => second.is_word(),
            "namespace" => second.is_word() || second.kind == TokenKind::LeftBrace,
            "delete" => second.is_word() || second.kind == TokenKind::LeftBracket,
            "try" => second.kind == TokenKind::LeftBrace,
            "template" | "static_cast" | "dynamic_cast" | "reinterpret_cast" | "const_cast" => {
                second.kind == TokenKind::Less
            }
            "public" | "protected" | "private" => second.kind == TokenKind::Colon,
            "std" if second.kind == TokenKind::Colon => return Some("std::".into()),
            "cout" | "cerr" => second.kind == TokenKind::Shl,
            "cin" => second.kind == TokenKind::Shr,
            _ => false,
        };
        is_cplusplus.then_some(word)
    }
}
