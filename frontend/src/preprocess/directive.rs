//! Directives: the dispatch on their names, conditional groups, `#line` and pragmas.

use super::{Meaning, Preprocessor};
use crate::diagnostic::Diagnostic;
use crate::literal;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Token, TokenKind};

/// The directives that an unknown one may be a misspelling of.
const DIRECTIVES: &str = "define elif else embed endif error ifdef ifndef include line pragma undef warning";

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
            self.cx.error(token.loc, "this comment is never closed");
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

    /// Obeys the directive that `hash` starts.
    pub(super) fn directive(&mut self, hash: Token) {
        let name = self.directive_token();
        let loc = name.loc;
        match self.spelling(name) {
            b"" | b"ident" | b"sccs" => {}
            b"define" => self.define(),
            b"undef" => {
                if let Some(name) = self.macro_name() {
                    self.set_meaning(name.name, Meaning::Undefined);
                }
            }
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
                self.cx.warning(loc, format!("#warning {message}"));
            }
            b"pragma" => self.pragma(loc),
            _ if name.kind == TokenKind::Number => {
                let line = [vec![name], self.rest_of_line()].concat();
                self.line(&line, loc, true);
            }
            spelling => match Branch::named(spelling) {
                Some(branch) => self.conditional(branch, hash.loc, loc),
                None => {
                    let word = String::from_utf8_lossy(spelling);
                    let error = Diagnostic::error(loc, format!("unknown directive `#{word}`"));
                    self.cx.report(error.with_suggestion(&word, DIRECTIVES.split(' ')));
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
            self.cx.error(loc, "this directive has no `#if` before it");
            return true;
        };
        if branch == Branch::Endif {
            if let Some(guard) = conditional.guard {
                self.note_guard_if_file_ends(guard);
            }
            return true;
        }
        if conditional.seen_else {
            self.cx.error(loc, "only `#endif` can follow `#else`");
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
        let name = self.macro_name().map(|token| token.name);
        (name.is_some_and(|name| self.is_defined(name) == (test == Test::Defined)), name)
    }

    /// Skips to the directive that ends the current group.
    fn skip_group(&mut self) -> Option<(Branch, Loc)> {
        let mut depth = 0u32;
        while self.lexer.skip_to_directive() {
            let name = self.directive_token();
            match Branch::named(self.spelling(name)) {
                Some(Branch::If(_)) => depth += 1,
                Some(branch) if depth == 0 => return Some((branch, name.loc)),
                Some(Branch::Endif) => depth -= 1,
                _ => {}
            }
        }
        None
    }

    /// `# line digits string?`, or the marker `# digits string flags` of preprocessed text.
    fn line(&mut self, tokens: &[Token], loc: Loc, is_marker: bool) {
        let number = tokens.first().and_then(|&token| str::from_utf8(self.spelling(token)).ok()?.parse().ok());
        let file = tokens.get(1).map(|&token| {
            let bytes = (token.kind == TokenKind::String).then(|| literal::narrow_string(self.spelling(token)).ok());
            bytes.flatten().map(|bytes| String::from_utf8_lossy(&bytes).into())
        });
        let (Some(number), None | Some(Some(_))) = (number, &file) else {
            return self.cx.error(loc, "`#line` takes a line number, and perhaps a file name in quotes");
        };
        let is_system = is_marker.then(|| tokens.iter().skip(2).any(|&flag| self.spelling(flag) == b"3"));
        self.cx.sources.add_line_marker(self.lexer.loc(), number, file.flatten(), is_system);
    }

    /// Obeys the pragmas that concern the preprocessor, and passes the others on.
    pub(super) fn pragma(&mut self, loc: Loc) {
        let tokens = self.rest_of_line();
        let words: Vec<&[u8]> = tokens.iter().map(|&token| self.spelling(token)).collect();
        match words[..] {
            [] | [b"GCC", b"system_header"] => {}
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
            [b"GCC", b"warning", text] => self.cx.warning(loc, String::from_utf8_lossy(text).into_owned()),
            _ => {
                let token = self.make_token(TokenKind::Pragma, &self.text_of(&tokens), loc);
                self.pending.push(token);
            }
        }
    }
}
