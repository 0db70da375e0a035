//! Directives: the dispatch on their names, conditional groups, `#line` and pragmas.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Preprocessor;
use crate::diagnostic::Diagnostic;
use crate::literal;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Token, TokenKind};
use crate::warnings::Warning;

/// The directives that an unknown one may be a misspelling of.
const DIRECTIVES: &str = "define elif else embed endif error ifdef ifndef include line pragma undef warning";

const AFTER_ELSE: &str = "only `#endif` can follow `#else`";

/// An `#if` whose `#endif` has not come yet.
pub(super) struct Conditional {
    pub loc: Loc,
    /// One of its groups has been chosen.
    taken: bool,
    seen_else: bool,
    /// The macro of an `#ifndef` that starts its file and so far has one group.
    guard: Option<Name>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Test {
    Expression,
    Defined,
    Undefined,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    If(Test),
    Elif(Test),
    Else,
    Endif,
}

impl Branch {
    fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"if" => Self::If(Test::Expression),
            b"ifdef" => Self::If(Test::Defined),
            b"ifndef" => Self::If(Test::Undefined),
            b"elif" => Self::Elif(Test::Expression),
            b"elifdef" => Self::Elif(Test::Defined),
            b"elifndef" => Self::Elif(Test::Undefined),
            b"else" => Self::Else,
            b"endif" => Self::Endif,
            _ => return None,
        })
    }
}

impl Preprocessor<'_> {
    /// The next token of a directive's line.
    pub(super) fn directive_token(&mut self) -> Token {
        let token = self.lexer.next(&mut self.cx.names, true);
        if token.kind == TokenKind::OpenComment {
            self.stop(token.loc, "this comment is never closed");
            return Token { kind: TokenKind::End, ..token };
        }
        token
    }

    pub(super) fn rest_of_line(&mut self) -> Vec<Token> {
        std::iter::from_fn(|| Some(self.directive_token()).filter(|token| token.kind != TokenKind::End)).collect()
    }

    pub(super) fn expanded_rest_of_line(&mut self) -> Vec<Token> {
        let (line, mut expanded) = (self.rest_of_line(), Vec::new());
        self.expand_all(&line, &mut expanded);
        expanded
    }

    /// Warns if the line of a directive that is complete goes on.
    pub(super) fn end_directive(&mut self, kind: Warning) {
        let next = self.directive_token();
        self.warn_of_extra_token(kind, Some(&next).filter(|next| next.kind != TokenKind::End));
    }

    pub(super) fn warn_of_extra_token(&mut self, kind: Warning, extra: Option<&Token>) {
        if let Some(extra) = extra {
            self.cx.warning(kind, extra.loc, "the rest of this directive is ignored");
        }
    }

    /// Obeys the directive that `hash` starts.
    pub(super) fn directive(&mut self, hash: Token) {
        let name = self.directive_token();
        let loc = name.loc;
        match self.spelling(name) {
            b"" | b"ident" | b"sccs" => {}
            b"define" => self.logging_macro(Self::define_directive),
            b"undef" => self.logging_macro(Self::undefine),
            b"include" => return self.include(loc, false),
            b"include_next" => return self.include(loc, true),
            b"embed" => self.embed(loc),
            b"line" => {
                let line = self.expanded_rest_of_line();
                self.line(&line, loc, false);
            }
            b"error" => {
                let message = self.message();
                self.cx.error(loc, format!("#error {message}"));
            }
            b"warning" => {
                let message = self.message();
                self.cx.warning(Warning::Cpp, loc, format!("#warning {message}"));
            }
            b"pragma" => self.pragma(loc),
            _ if name.kind == TokenKind::Number && !self.options.is_assembly => {
                let line = [vec![name], self.rest_of_line()].concat();
                self.line(&line, loc, true);
            }
            spelling => match Branch::named(spelling) {
                Some(branch) => self.conditional(branch, hash.loc, loc),
                None if self.options.is_assembly => {}
                None => {
                    let word = String::from_utf8_lossy(spelling);
                    let error = Diagnostic::error(loc, format!("unknown directive `#{word}`"));
                    self.cx.fatal(error.with_suggestion(&word, DIRECTIVES.split(' ')));
                }
            },
        }
        self.lexer.skip_line();
    }

    fn message(&mut self) -> String {
        let line = self.rest_of_line();
        String::from_utf8_lossy(&self.text_of(&line)).into_owned()
    }

    /// Obeys a conditional directive, and skips groups until one is chosen or the conditional ends.
    fn conditional(&mut self, mut branch: Branch, hash: Loc, mut loc: Loc) {
        while !self.branch(branch, hash, loc) {
            let Some(next) = self.skip_group() else { return };
            (branch, loc) = next;
        }
    }

    /// Returns whether the lines after the directive are to be read.
    fn branch(&mut self, branch: Branch, hash: Loc, loc: Loc) -> bool {
        if let Branch::If(test) = branch {
            let (taken, name) = self.test(test);
            let starts_file = self.open_files.last().is_some_and(|file| file.first_token == hash);
            let guard = name.filter(|_| test == Test::Undefined && starts_file);
            self.conditionals.push(Conditional { loc, taken, seen_else: false, guard });
            return taken;
        }
        let outer = self.open_files.last().map_or(0, |file| file.outer_conditionals);
        let is_open = self.conditionals.len() > outer;
        let Some(conditional) = self.conditionals.pop_if(|_| is_open) else {
            self.stop(loc, "this directive has no `#if` before it");
            return true;
        };
        if matches!(branch, Branch::Else | Branch::Endif) {
            self.end_directive(Warning::EndifLabels);
        }
        if branch == Branch::Endif {
            if let Some(guard) = conditional.guard {
                self.note_guard_if_file_ends(guard);
            }
            return true;
        }
        if conditional.seen_else {
            self.stop(loc, AFTER_ELSE);
        }
        let chosen = !conditional.taken && if let Branch::Elif(test) = branch { self.test(test).0 } else { true };
        let (taken, seen_else) = (conditional.taken || chosen, branch == Branch::Else);
        self.conditionals.push(Conditional { loc: conditional.loc, taken, seen_else, guard: None });
        chosen
    }

    /// The outcome of a test, and the macro that it asks about.
    fn test(&mut self, test: Test) -> (bool, Option<Name>) {
        if test == Test::Expression {
            return (self.condition(), None);
        }
        let Some(Token { name, .. }) = self.macro_name() else {
            self.cx.stopped = true;
            return (false, None);
        };
        self.end_directive(Warning::Unnamed);
        (self.is_defined(name) == (test == Test::Defined), Some(name))
    }

    /// Skips to the directive that ends the current group.
    fn skip_group(&mut self) -> Option<(Branch, Loc)> {
        // For each conditional that is open inside the group, whether it has had its `#else`.
        let mut inner = SmallVec::<[bool; 16]>::new();
        while self.lexer.skip_to_directive() {
            let name = self.directive_token();
            let Some(branch) = Branch::named(self.spelling(name)) else { continue };
            match (branch, inner.last_mut()) {
                (Branch::If(_), _) => inner.push(false),
                (_, None) => return Some((branch, name.loc)),
                (Branch::Endif, _) => _ = inner.pop(),
                (_, Some(true)) => self.stop(name.loc, AFTER_ELSE),
                (_, Some(seen_else)) => *seen_else = branch == Branch::Else,
            }
        }
        None
    }

    /// `# line digits string?`, or the marker `# digits string flags` of preprocessed text.
    fn line(&mut self, tokens: &[Token], loc: Loc, is_marker: bool) {
        let digits = tokens.first().map(|&token| self.spelling(token));
        let digits = digits.filter(|digits| digits.iter().all(u8::is_ascii_digit));
        let file = tokens.get(1).map(|&token| self.file_name(token));
        let (Some(digits), None | Some(Some(_))) = (digits, &file) else {
            return self.cx.error(loc, "`#line` takes a line number, and perhaps a file name in quotes");
        };
        let number = String::from_utf8_lossy(digits).parse::<u32>();
        if number.is_err() {
            self.cx.warning(Warning::Unnamed, loc, "this line number is too large");
        }
        let number = number.unwrap_or(u32::MAX);
        if !is_marker {
            self.warn_of_extra_token(Warning::Unnamed, tokens.get(2));
        }
        let is_system = is_marker.then(|| tokens.iter().skip(2).any(|&flag| self.spelling(flag) == b"3"));
        self.cx.sources.add_line_marker(self.lexer.loc(), number, file.flatten(), is_system);
    }

    /// The text of `token`, if it is a string without a prefix.
    fn file_name(&self, token: Token) -> Option<Arc<str>> {
        let spelling = self.spelling(token);
        if token.kind != TokenKind::String || !spelling.starts_with(b"\"") {
            return None;
        }
        Some(String::from_utf8_lossy(&literal::narrow_string(spelling).ok()?).into())
    }

    /// Makes the lines after `loc`, to the end of their file, part of a system header.
    fn become_system_header(&mut self, loc: Loc) {
        if self.open_files.len() == 1 {
            return self.cx.warning(Warning::Unnamed, loc, "`#pragma GCC system_header` is ignored outside a header");
        }
        let place = self.cx.sources.place_of_use(loc);
        if let Some(position) = self.cx.sources.resolve(place) {
            self.cx.sources.add_line_marker(place, position.line.saturating_add(1), None, Some(true));
        }
    }

    /// Obeys the pragmas that concern the preprocessor, and passes the others on.
    pub(super) fn pragma(&mut self, loc: Loc) {
        let tokens = self.rest_of_line();
        let words: Vec<&[u8]> = tokens.iter().map(|&token| self.spelling(token)).collect();
        match words[..] {
            [] => {}
            [b"GCC", b"system_header"] => self.become_system_header(loc),
            [b"once"] => self.note_once(),
            [verb @ (b"push_macro" | b"pop_macro"), b"(", [b'"', name @ .., b'"'], b")"] => {
                let (is_push, name) = (verb == b"push_macro", name.to_vec());
                let name = self.cx.names.intern(&name);
                let current = self.meaning(name);
                let stack = self.pushed_macros.entry(name).or_default();
                if is_push {
                    stack.push(current);
                } else if let Some(meaning) = stack.pop() {
                    self.set_meaning(name, meaning);
                }
            }
            [b"GCC", b"error", text] => self.cx.error(loc, String::from_utf8_lossy(text).into_owned()),
            [b"GCC", b"warning", text] => {
                self.cx.warning(Warning::Unnamed, loc, String::from_utf8_lossy(text).into_owned())
            }
            _ => {
                let token = self.make_token(TokenKind::Pragma, &self.text_of(&tokens), loc);
                self.pending.push(token);
            }
        }
    }
}
