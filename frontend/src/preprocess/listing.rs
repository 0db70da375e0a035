//! Macros as the directives that define them, for `-dM` and `-dD`.

use cranelift_entity::EntityRef;

use super::define::Macro;
use super::{Meaning, Preprocessor, VA_ARGS, predefined};
use crate::names::Name;
use crate::token::{Token, TokenKind};

impl Preprocessor<'_> {
    /// A line for each macro that is defined now, sorted.
    pub(super) fn all_definitions(&mut self) -> Vec<u8> {
        for name in predefined::candidates() {
            let name = self.cx.names.intern(name.as_bytes());
            self.meaning(name);
        }
        let mut lines: Vec<Vec<u8>> = self.words.keys().filter_map(|name| self.definition_line(name)).collect();
        lines.sort_unstable();
        lines.concat()
    }

    /// Obeys a `#define` or an `#undef`, and logs what it did if `-dD` asks for that.
    pub(super) fn logging_macro(&mut self, obey: fn(&mut Self)) {
        if self.macro_log.is_none() {
            return obey(self);
        }
        let name = self.lexer.clone().next(&mut self.cx.names, true).name;
        obey(self);
        let undefinition = || [b"#undef ", self.cx.names.bytes(name), b"\n"].concat();
        let line = self.definition_line(name).unwrap_or_else(undefinition);
        self.macro_log.get_or_insert_default().extend(line);
    }

    fn definition_line(&self, name: Name) -> Option<Vec<u8>> {
        let Meaning::Macro(id) = self.words[name].meaning else { return None };
        let Macro { params, variadic, start, end, .. } = self.macros[id];
        let parameters = &self.macro_bodies[start - params.unwrap_or(0)..start];
        let mut line = [b"#define ", self.cx.names.bytes(name)].concat();
        if params.is_some() {
            let written = |&parameter: &Token| Some(self.spelling(parameter)).filter(|&name| name != VA_ARGS);
            let names: Vec<&[u8]> = parameters.iter().map(|parameter| written(parameter).unwrap_or_default()).collect();
            line.push(b'(');
            line.extend(names.join(&b','));
            line.extend_from_slice(if variadic { b"...)" } else { b")" });
        }
        let as_written = |&token: &Token| match token.kind {
            TokenKind::Parameter => Token { after_space: token.after_space, ..parameters[token.name.index()] },
            TokenKind::VaOpt => Token { kind: TokenKind::Identifier, ..token },
            _ => token,
        };
        let body: Vec<Token> = self.macro_bodies[start..end].iter().map(as_written).collect();
        line.push(b' ');
        line.extend(self.text_of(&body));
        line.push(b'\n');
        Some(line)
    }
}
