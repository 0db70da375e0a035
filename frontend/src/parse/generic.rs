//! `_Generic`.

use super::{Parsed, Parser};
use crate::source::Loc;
use crate::token::{Keyword, TokenKind};
use crate::typed::ExprId;
use crate::types::Type;

impl Parser<'_> {
    /// `generic-selection: _Generic ( (expression | type-name) (, (type-name | default) : expression)+ )`
    pub(super) fn generic_selection(&mut self) -> Parsed<ExprId> {
        let loc = self.advance().loc;
        self.in_parentheses(|this| {
            let is_type_name = this.starts_specifiers(this.token);
            let ty = if is_type_name { this.type_name()? } else { this.controlling_type()? };
            let mut listed = Vec::new();
            let mut chosen = None;
            let mut default = None;
            let mut default_marks = None;
            while this.eat(TokenKind::Comma) {
                let start = this.token.loc;
                let association = if this.eat_keyword(Keyword::Default) { None } else { Some(this.type_name()?) };
                if let Some(association) = association {
                    this.validate_association(association, &listed, is_type_name, start)?;
                    listed.push(association);
                }
                this.expect(TokenKind::Colon)?;
                let mark = this.pp.cx.mark();
                let value = this.assignment_expression()?;
                let slot = match association {
                    None => {
                        default_marks = Some((mark, this.pp.cx.mark()));
                        &mut default
                    }
                    Some(association) if this.types.compatible(ty, association) => &mut chosen,
                    Some(_) => {
                        this.withdraw_since(mark);
                        continue;
                    }
                };
                if slot.replace(value).is_some() {
                    return this.fail(start, "an earlier association of this `_Generic` matches as well");
                }
            }
            if let Some((start, end)) = default_marks.filter(|_| chosen.is_some()) {
                this.pp.cx.withdraw(start, end);
            }
            match chosen.or(default) {
                Some(value) => Ok(value),
                None => this.fail(loc, format!("this `_Generic` has nothing for `{}`", this.show(ty))),
            }
        })
    }

    /// The type that the value of the next expression would have.
    fn controlling_type(&mut self) -> Parsed<Type> {
        let control = self.unevaluated(Self::assignment_expression)?;
        let decayed = self.decayed(self.ty(control));
        Ok(self.types.plain(decayed))
    }

    /// Only a selection `by_type_name` can match a type that no value has.
    fn validate_association(&mut self, ty: Type, earlier: &[Type], by_type_name: bool, loc: Loc) -> Parsed<()> {
        if !by_type_name && !self.types.is_complete(ty) || self.types.is_variably_modified(ty) {
            let message = format!("an association needs an object type of fixed size, not `{}`", self.show(ty));
            return self.forbid_and_fail(loc, message);
        }
        if earlier.iter().any(|&earlier| self.types.compatible(earlier, ty)) {
            return self
                .forbid_and_fail(loc, format!("this `_Generic` already has an association for `{}`", self.show(ty)));
        }
        Ok(())
    }
}
