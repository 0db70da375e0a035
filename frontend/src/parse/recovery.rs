//! Going on after an error, without reporting what only follows from it.
//!
//! A name whose declaration had an error is bound to `Symbol::Unknown` or given `Type::ERROR`. A name in text that was
//! skipped is *lost*: it may have been declared there. Whatever uses one of these fails without a word.

use rustc_hash::FxHashSet;

use super::scope::Symbol;
use super::{Failed, Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Keyword, TokenKind};
use crate::types::Type;

/// What errors have left in doubt.
#[derive(Default)]
pub(super) struct Damage {
    lost_names: FxHashSet<Name>,
    /// The structures, unions and enumerations whose definitions had errors.
    types: FxHashSet<Type>,
    /// How many constructs have been abandoned.
    pub abandoned: usize,
}

impl Parser<'_> {
    pub(super) fn lose(&mut self, name: Name) {
        self.damage.lost_names.insert(name);
    }

    /// Whether `name` is, or may be, one whose declaration had an error.
    pub(super) fn is_in_doubt(&self, name: Name) -> bool {
        self.scopes.ordinary(name).map_or_else(|| self.is_lost(name), |symbol| symbol == Symbol::Unknown)
    }

    pub(super) fn is_lost(&self, name: Name) -> bool {
        self.damage.lost_names.contains(&name)
    }

    /// Declares a name of which nothing can be said.
    pub(super) fn declare_unknown(&mut self, name: Name, loc: Loc) {
        self.scopes.bind(name, Symbol::Unknown, loc);
    }

    pub(super) fn damage_type(&mut self, ty: Type) {
        self.damage.types.insert(ty);
    }

    /// Fails, saying nothing more, if `ty` comes from a declaration that had an error.
    #[inline]
    pub(super) fn usable(&self, ty: Type) -> Parsed<Type> {
        let is_damaged = !self.damage.types.is_empty() && self.damage.types.contains(&self.types.plain(ty));
        if is_damaged || self.types.is_error(ty) { Err(Failed) } else { Ok(ty) }
    }

    /// Stops reading at text that shows the braces to be out of step, since every later line would give an error. An
    /// earlier error is the likelier cause, so after one this adds none.
    #[cold]
    pub(super) fn give_up(&mut self, error: Diagnostic) -> Failed {
        if !self.pp.cx.has_errors() {
            self.pp.cx.report(error);
        }
        self.pp.cx.stopped = true;
        Failed
    }

    fn skip_token(&mut self) {
        let token = self.advance();
        if token.kind == TokenKind::Identifier {
            self.lose(token.name);
        }
    }

    /// Reads a whole statement or declaration with `rule`. After an error it skips the rest of it.
    pub(super) fn recovering(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<()>) {
        let start = self.open;
        let first = self.token;
        if rule(self).is_ok() {
            return;
        }
        self.damage.abandoned += 1;
        self.lengths.clear();
        let has_ended = |this: &Self| {
            let is_last = this.previous.kind == TokenKind::Semicolon && this.open.others <= start.others
                || matches!(this.previous.kind, TokenKind::Semicolon | TokenKind::RightBrace) && this.token.starts_line;
            let goes_on = this.token.loc == first.loc
                || first.kind == TokenKind::Keyword(Keyword::If) && this.at(TokenKind::Keyword(Keyword::Else));
            this.open.braces <= start.braces && (this.at(TokenKind::RightBrace) || is_last && !goes_on)
        };
        while !self.at(TokenKind::End) && !has_ended(self) {
            self.skip_token();
        }
        self.open.others = start.others;
    }

    /// Reads `rule`, which one of `followers` must follow. After an error it skips to such a token, if the statement
    /// has one, and gives `None`.
    pub(super) fn recovering_before<T>(
        &mut self,
        followers: &[TokenKind],
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let start = self.open;
        if let Ok(value) = rule(self) {
            return Ok(Some(value));
        }
        self.damage.abandoned += 1;
        while self.open != start || !followers.contains(&self.token.kind) {
            let is_outermost = self.open.braces <= start.braces;
            if self.at(TokenKind::End)
                || is_outermost && (self.at(TokenKind::Semicolon) || self.at(TokenKind::RightBrace))
            {
                return Err(Failed);
            }
            self.skip_token();
        }
        Ok(None)
    }
}
