//! `#define` and `#undef`.

use cranelift_entity::{EntityRef, entity_impl};

use super::{MISPLACED_VA_ARGS, Meaning, Preprocessor, VA_ARGS};
use crate::diagnostic::Diagnostic;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Token, TokenKind};
use crate::warnings::Warning;

/// A `configure` script that finds an x86-64 host, and a compiler without `__x86_64__`, may define this in `config.h`.
/// The program would then use x86 assembly and registers in place of its portable code.
const GUESSED_PROCESSOR: &[u8] = b"__i386__";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct MacroId(u32);
entity_impl!(MacroId);

#[derive(Clone, Copy)]
pub(super) struct Macro {
    /// The name in the definition.
    pub loc: Loc,
    /// The positions from the name to the last token.
    pub size: u32,
    /// How many parameters a function-like macro has, the variadic one included.
    pub params: Option<usize>,
    pub variadic: bool,
    /// The body is `macro_bodies[start..end]`. The names of the parameters lie just before it.
    pub start: usize,
    pub end: usize,
}

impl Preprocessor<'_> {
    /// `# define identifier ( parameters )? replacement-list`
    pub(super) fn define_directive(&mut self) {
        let Some(name) = self.name_to_change() else { return };
        let is_false_claim = self.spelling(name) == GUESSED_PROCESSOR
            && matches!(self.meaning(name.name), Meaning::Undefined)
            && !self.options.is_for_version_1;
        self.define_name(name);
        if is_false_claim {
            self.set_meaning(name.name, Meaning::Undefined);
        }
    }

    /// The same text from `-D`, or for a predefined macro.
    pub(super) fn define(&mut self) {
        if let Some(name) = self.name_to_change() {
            self.define_name(name);
        }
    }

    fn define_name(&mut self, name: Token) {
        // This may define a predefined macro, which must be over before this body is stored.
        let previous = self.meaning(name.name);
        self.words[name.name].meaning = match self.macro_definition(name) {
            Ok(new) => {
                self.warn_of_redefinition(name, previous, new);
                Meaning::Macro(self.macros.push(new))
            }
            Err(diagnostic) => {
                self.cx.report(diagnostic);
                Meaning::Broken
            }
        };
    }

    fn warn_of_redefinition(&mut self, name: Token, previous: Meaning, new: Macro) {
        let earlier = match previous {
            Meaning::Macro(id) if !self.same_definition(self.macros[id], new) => Some(self.macros[id].loc),
            Meaning::Dynamic(_) => None,
            Meaning::Reserved => return self.cx.warning(Warning::Unnamed, name.loc, MISPLACED_VA_ARGS),
            _ => return,
        };
        let message = format!("macro `{}` is redefined", self.cx.names.text(name.name));
        let warning = match earlier {
            // gcc's own header may spell it just as the program does.
            Some(earlier) => Diagnostic::warning(Warning::Unnamed, name.loc, message)
                .with_note(earlier, "the earlier definition is here")
                .unknown_to_gcc_if(self.cx.sources.is_system(earlier)),
            None => Diagnostic::warning(Warning::BuiltinMacroRedefined, name.loc, message),
        };
        self.cx.report(warning);
    }

    /// `# undef identifier`
    pub(super) fn undefine(&mut self) {
        let Some(name) = self.name_to_change() else { return };
        let is_standard = match self.meaning(name.name) {
            Meaning::Dynamic(_) => true,
            Meaning::Macro(_) => matches!(self.spelling(name), b"__STDC__" | b"__STDC_HOSTED__" | b"__STDC_VERSION__"),
            _ => false,
        };
        if is_standard {
            self.cx.warning(
                Warning::BuiltinMacroRedefined,
                name.loc,
                format!("the built-in macro `{}` is undefined", self.cx.names.text(name.name)),
            );
        }
        self.set_meaning(name.name, Meaning::Undefined);
        self.end_directive(Warning::Unnamed);
    }

    /// The identifier that a directive is about.
    pub(super) fn macro_name(&mut self) -> Option<Token> {
        let token = self.directive_token();
        if token.kind != TokenKind::Identifier {
            self.cx.error(token.loc, "expected the name of a macro");
            return None;
        }
        Some(token)
    }

    fn name_to_change(&mut self) -> Option<Token> {
        let name = self.macro_name()?;
        if self.spelling(name) == b"defined" {
            self.cx.error(name.loc, "`defined` cannot be the name of a macro");
            return None;
        }
        Some(name)
    }

    fn macro_definition(&mut self, name: Token) -> Result<Macro, Diagnostic> {
        let mut token = self.directive_token();
        let mut params = Vec::new();
        let is_function = token.kind == TokenKind::LeftParen && !token.after_space;
        let mut variadic = false;
        if is_function {
            variadic = self.macro_parameters(&mut params)?;
            token = self.directive_token();
        } else if !token.after_space && token.kind != TokenKind::End {
            self.cx.warning(Warning::Unnamed, token.loc, "the name of a macro needs a space after it");
        }
        self.macro_bodies.extend(params.iter().map(|&param| Token::new(TokenKind::Identifier, param, name.loc)));
        let start = self.macro_bodies.len();
        token.after_space = false;
        let mut last = name.loc;
        while token.kind != TokenKind::End {
            if token.kind == TokenKind::Identifier {
                if let Some(index) = params.iter().position(|&param| param == token.name) {
                    (token.kind, token.name) = (TokenKind::Parameter, Name::new(index));
                } else if variadic && self.spelling(token) == b"__VA_OPT__" {
                    token.kind = TokenKind::VaOpt;
                } else if self.spelling(token) == VA_ARGS {
                    self.cx.warning(Warning::Unnamed, token.loc, MISPLACED_VA_ARGS);
                    token.painted = true;
                }
            }
            last = token.loc;
            self.macro_bodies.push(token);
            token = self.directive_token();
        }
        require_operands(&self.macro_bodies[start..], is_function)?;
        let (size, end) = (last.0 - name.loc.0 + 1, self.macro_bodies.len());
        Ok(Macro { loc: name.loc, size, params: is_function.then_some(params.len()), variadic, start, end })
    }

    /// `parameters: (identifier ,)* (identifier | identifier? ...)? )`. Returns whether the last is variadic.
    fn macro_parameters(&mut self, params: &mut Vec<Name>) -> Result<bool, Diagnostic> {
        loop {
            let mut token = self.directive_token();
            match token.kind {
                TokenKind::RightParen if params.is_empty() => return Ok(false),
                TokenKind::Ellipsis => params.push(self.cx.names.intern(VA_ARGS)),
                TokenKind::Identifier if !params.contains(&token.name) => {
                    if self.spelling(token) == VA_ARGS {
                        self.cx.warning(Warning::Unnamed, token.loc, MISPLACED_VA_ARGS);
                    }
                    params.push(token.name);
                    token = self.directive_token();
                }
                _ => return Err(Diagnostic::error(token.loc, "expected the name of a new macro parameter")),
            }
            let variadic = token.kind == TokenKind::Ellipsis;
            if variadic {
                token = self.directive_token();
            }
            match token.kind {
                TokenKind::RightParen => return Ok(variadic),
                TokenKind::Comma if !variadic => {}
                _ => return Err(Diagnostic::error(token.loc, "expected `)` after the macro's parameters")),
            }
        }
    }

    fn same_definition(&self, a: Macro, b: Macro) -> bool {
        let tokens = |of: Macro| {
            let first_parameter = of.start - of.params.unwrap_or(0);
            self.macro_bodies[first_parameter..of.end].iter().map(|token| (token.kind, token.name, token.after_space))
        };
        (a.params, a.variadic) == (b.params, b.variadic) && tokens(a).eq(tokens(b))
    }
}

/// Checks that `#`, `##` and `__VA_OPT__` have their operands, which expansion relies on.
fn require_operands(body: &[Token], is_function: bool) -> Result<(), Diagnostic> {
    if let Some(token) = [body.first(), body.last()].into_iter().flatten().find(|it| it.kind == TokenKind::HashHash) {
        return Err(Diagnostic::error(token.loc, "`##` needs a token on each side"));
    }
    for (index, token) in body.iter().enumerate() {
        let rest = &body[index + 1..];
        let has_operand = matches!(rest.first().map(|it| it.kind), Some(TokenKind::Parameter | TokenKind::VaOpt));
        if token.kind == TokenKind::Hash && is_function && !has_operand {
            return Err(Diagnostic::error(token.loc, "`#` must be followed by a macro parameter"));
        }
        if token.kind == TokenKind::VaOpt {
            match parenthesized(rest) {
                Some(inner) if inner.iter().all(|it| it.kind != TokenKind::VaOpt) => require_operands(inner, true)?,
                _ => return Err(Diagnostic::error(token.loc, "`__VA_OPT__` needs parentheses and cannot be nested")),
            }
        }
    }
    Ok(())
}

/// What lies between the `(` that starts `tokens` and its `)`.
pub(super) fn parenthesized(tokens: &[Token]) -> Option<&[Token]> {
    tokens.first().filter(|first| first.kind == TokenKind::LeftParen)?;
    let mut depth = 0;
    let close = tokens.iter().position(|token| {
        depth += i32::from(token.kind == TokenKind::LeftParen) - i32::from(token.kind == TokenKind::RightParen);
        depth == 0
    })?;
    Some(&tokens[1..close])
}
