//! The pragmas that change a program's meaning: `pack` and `weak`. All others are ignored.

use super::Parser;
use crate::names::Name;
use crate::token::Token;

#[derive(Default)]
pub(super) struct Pragmas {
    /// The greatest alignment of a member.
    pub pack: Option<u32>,
    saved_packs: Vec<Option<u32>>,
    pub weak: Vec<Name>,
}

impl Parser<'_> {
    pub(super) fn pragma(&mut self, token: Token) {
        let text = self.text(token.name);
        let words: Vec<&str> = text.split([' ', '(', ')', ',']).filter(|word| !word.is_empty()).collect();
        match words[..] {
            ["pack"] => self.pragmas.pack = None,
            ["pack", ref arguments @ ..] => {
                for argument in arguments {
                    match (*argument, argument.parse::<u32>()) {
                        ("push", _) => self.pragmas.saved_packs.push(self.pragmas.pack),
                        ("pop", _) => self.pragmas.pack = self.pragmas.saved_packs.pop().flatten(),
                        (_, Ok(0)) => self.pragmas.pack = None,
                        (_, Ok(limit @ (1 | 2 | 4 | 8 | 16))) => self.pragmas.pack = Some(limit),
                        _ => self.warn(token.loc, format!("`#pragma pack` ignores `{argument}`")),
                    }
                }
            }
            ["weak", name] if !name.contains('=') => self.pragmas.weak.push(self.pp.cx.names.intern(name.as_bytes())),
            ["weak", ..] => self.error(token.loc, "`#pragma weak` with an alias is not supported; use attributes"),
            _ => {}
        }
    }
}
