//! The pragmas that the parser obeys: those on layout, `weak`, `GCC visibility` and `GCC diagnostic`. All others are
//! ignored.

use super::Parser;
use crate::diagnostic::Diagnostic;
use crate::globals::Visibility;
use crate::names::Name;
use crate::options::LayoutFlags;
use crate::source::Loc;
use crate::token::Token;
use crate::warnings::Warning;

#[derive(Default)]
pub(super) struct Pragmas {
    /// The greatest alignment of a member, or 0 for any. `None` leaves it to the command line.
    pub pack: Option<u32>,
    saved_packs: Vec<Option<u32>>,
    pub weak: Vec<Name>,
    /// What `#pragma GCC visibility` has pushed.
    pub visibilities: Vec<Visibility>,
}

impl Parser<'_> {
    pub(super) fn pragma(&mut self, token: Token) {
        let text = self.text(token.name);
        let words: Vec<&str> = text.split([' ', '(', ')', ',']).filter(|word| !word.is_empty()).collect();
        match words[..] {
            ["pack", ref arguments @ ..] => self.pack_pragma(arguments, token.loc),
            ["weak", name] if !name.contains('=') => self.pragmas.weak.push(self.pp.cx.names.intern(name.as_bytes())),
            ["weak", ..] => self.error(token.loc, "`#pragma weak` with an alias is not supported; use attributes"),
            ["GCC", "visibility", "push", name] => {
                self.pragmas.visibilities.push(Visibility::named(name).unwrap_or_default());
            }
            ["GCC", "visibility", "pop"] => _ = self.pragmas.visibilities.pop(),
            ["tandem", "default_layout"] => self.layout = LayoutFlags::default(),
            _ => self.pp.cx.obey_diagnostic_pragma(token),
        }
    }

    fn pack_pragma(&mut self, arguments: &[&str], loc: Loc) {
        if self.layout.pack_struct {
            return self.warn(Warning::Pragmas, loc, "`#pragma pack` is ignored under `-fpack-struct`");
        }
        if arguments.is_empty() {
            self.pragmas.pack = None;
        }
        for &argument in arguments {
            match (argument, argument.parse::<u32>()) {
                ("push", _) => self.pragmas.saved_packs.push(self.pragmas.pack),
                ("pop", _) => self.pragmas.pack = self.pragmas.saved_packs.pop().flatten(),
                (_, Ok(limit)) if limit == 0 || LayoutFlags::MEMBER_LIMITS.contains(&limit) => {
                    self.pragmas.pack = Some(limit);
                }
                (_, number) => {
                    // gcc lets `push` and `pop` have a name.
                    let is_name = number.is_err() && matches!(arguments[0], "push" | "pop");
                    let warning =
                        Diagnostic::warning(Warning::Pragmas, loc, format!("`#pragma pack` ignores `{argument}`"));
                    self.pp.cx.report(warning.unknown_to_gcc_if(is_name));
                }
            }
        }
    }
}
