//! The grammar of expressions, from the comma operator down to the postfix ones.

use smallvec::SmallVec;

use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::source::Loc;
use crate::token::{Keyword, TokenKind};
use crate::typed::{BinaryOp, Effects, ExprId, ExprKind, Remark, UnaryOp};
use crate::types::Type;
use crate::warnings::Warning;

pub(super) type Arguments = SmallVec<[ExprId; 8]>;

fn binary_operator(kind: TokenKind) -> Option<BinaryOp> {
    use TokenKind::*;
    Some(match kind {
        Plus | PlusEqual | PlusPlus => BinaryOp::Add,
        Minus | MinusEqual | MinusMinus => BinaryOp::Sub,
        Star | StarEqual => BinaryOp::Mul,
        Slash | SlashEqual => BinaryOp::Div,
        Percent | PercentEqual => BinaryOp::Rem,
        Amp | AmpEqual => BinaryOp::And,
        Pipe | PipeEqual => BinaryOp::Or,
        Caret | CaretEqual => BinaryOp::Xor,
        Shl | ShlEqual => BinaryOp::Shl,
        Shr | ShrEqual => BinaryOp::Shr,
        EqualEqual => BinaryOp::Eq,
        BangEqual => BinaryOp::Ne,
        Less => BinaryOp::Lt,
        LessEqual => BinaryOp::Le,
        Greater => BinaryOp::Gt,
        GreaterEqual => BinaryOp::Ge,
        _ => return None,
    })
}

impl Parser<'_> {
    /// An expression, converted to a value.
    pub(super) fn value_expression(&mut self) -> Parsed<ExprId> {
        let expr = self.expression()?;
        self.value(expr)
    }

    /// `expression: assignment-expression (, assignment-expression)*`
    pub(super) fn expression(&mut self) -> Parsed<ExprId> {
        let mut expr = self.assignment_expression()?;
        while self.at(TokenKind::Comma) {
            let loc = self.advance().loc;
            let (first, second) = (self.value(expr)?, self.assignment_expression()?);
            let second = self.value(second)?;
            expr = self.node(ExprKind::Comma(first, second), self.ty(second), loc);
        }
        Ok(expr)
    }

    /// `assignment-expression: conditional-expression (assignment-operator assignment-expression)?`
    pub(super) fn assignment_expression(&mut self) -> Parsed<ExprId> {
        let target = self.conditional_expression()?;
        let op = binary_operator(self.token.kind);
        if op.is_none() && !self.at(TokenKind::Equal) {
            return Ok(target);
        }
        let loc = self.advance().loc;
        let value = self.nested(Self::assignment_expression)?;
        match op {
            None => {
                let assignment = self.assign(target, value, loc)?;
                self.check_conversion(value, self.ty(target), self.bit_width(target));
                if self.pp.options.strict && self.is_whole_object(target) && self.is_whole_object(value) {
                    self.remark(assignment, Remark::AssignsFrom(value));
                }
                Ok(assignment)
            }
            Some(op) => self.modify(target, false, loc, |this, old| {
                let result = this.binary(op, old, value, loc)?;
                this.check_operation(result);
                this.note_long_arithmetic(result, target, value);
                Ok(result)
            }),
        }
    }

    /// Whether `id` is an lvalue that has a value of its own to read or write, and is no part of a complex number.
    fn is_whole_object(&self, id: ExprId) -> bool {
        let is_part = matches!(self.exprs[id].kind, ExprKind::Member(base, _) if self.types.is_complex(self.ty(base)));
        let ty = self.ty(id);
        self.is_lvalue(id) && !is_part && !self.types.is_array(ty) && !self.types.is_function(ty)
    }

    /// `conditional-expression: binary-expression (? expression? : conditional-expression)?`
    pub(super) fn conditional_expression(&mut self) -> Parsed<ExprId> {
        let condition = self.binary_expression(1)?;
        if self.at(TokenKind::Question) { self.nested(|this| this.alternatives(condition)) } else { Ok(condition) }
    }

    fn alternatives(&mut self, mut condition: ExprId) -> Parsed<ExprId> {
        let (loc, mut setup) = (self.advance().loc, Vec::new());
        let then = if self.at(TokenKind::Colon) {
            let value = self.value(condition)?;
            self.truth_value(value)?;
            let value = self.promote(value);
            condition = self.share(value, &mut setup);
            condition
        } else {
            self.evaluated_if(condition, true, Self::expression)?
        };
        self.expect(TokenKind::Colon)?;
        let otherwise = self.evaluated_if(condition, false, Self::conditional_expression)?;
        let choice = self.conditional(condition, then, otherwise, loc)?;
        Ok(self.after(&setup, choice))
    }

    /// `binary-expression: cast-expression (operator cast-expression)*`, with the operators of at least this precedence
    fn binary_expression(&mut self, precedence: u8) -> Parsed<ExprId> {
        let mut left = self.cast_expression()?;
        while self.token.kind.precedence() >= precedence {
            let operator = self.advance();
            let right_operand = |this: &mut Self| this.binary_expression(operator.kind.precedence() + 1);
            left = if let Some(op) = binary_operator(operator.kind) {
                let right = right_operand(self)?;
                let result = self.binary(op, left, right, operator.loc)?;
                self.check_operation(result);
                self.note_long_arithmetic(result, left, right);
                result
            } else {
                let is_and = operator.kind == TokenKind::AmpAmp;
                let right = self.evaluated_if(left, is_and, right_operand)?;
                let logical = if is_and { ExprKind::And } else { ExprKind::Or };
                let kind = logical(self.truth_value(left)?, self.truth_value(right)?);
                self.node(kind, Type::INT, operator.loc)
            };
        }
        Ok(left)
    }

    fn at_parenthesized_type(&mut self) -> bool {
        let next = self.at(TokenKind::LeftParen).then(|| self.peek());
        next.is_some_and(|next| self.starts_specifiers(next))
    }

    /// `( type-name )`, and what must run first if the type is variably modified
    fn parenthesized_type(&mut self) -> Parsed<(Type, Vec<ExprId>)> {
        let outer = self.lengths.len();
        let ty = self.in_parentheses(Self::type_name)?;
        Ok((ty, self.take_lengths(outer)))
    }

    /// `cast-expression: ( type-name ) cast-expression | unary-expression`
    fn cast_expression(&mut self) -> Parsed<ExprId> {
        if !self.at_parenthesized_type() {
            return self.unary_expression();
        }
        let loc = self.token.loc;
        let (ty, lengths) = self.parenthesized_type()?;
        if self.at(TokenKind::LeftBrace) {
            return self.compound_literal(ty, &lengths, loc);
        }
        let operand = self.nested(Self::cast_expression)?;
        let operand = self.value(operand)?;
        let value = self.cast(operand, ty, loc)?;
        self.check_cast(operand, ty, loc);
        self.note_cast(value, ty);
        Ok(self.after(&lengths, value))
    }

    /// `compound-literal: ( type-name ) braced-initializer`, at its brace, with the postfix operators after it
    fn compound_literal(&mut self, ty: Type, lengths: &[ExprId], loc: Loc) -> Parsed<ExprId> {
        let mut literal = self.literal_object(ty, None, loc)?;
        if !lengths.is_empty() {
            let address = self.address_of(literal, loc)?;
            let address = self.after(lengths, address);
            literal = self.dereference(address, loc)?;
        }
        self.postfix_operators(literal)
    }

    /// `unary-expression: unary-operator cast-expression | && identifier | size-expression | postfix-expression`
    fn unary_expression(&mut self) -> Parsed<ExprId> {
        use TokenKind::{Amp, AmpAmp, Bang, Minus, MinusMinus, Plus, PlusPlus, Star, Tilde};
        let (kind, loc) = (self.token.kind, self.token.loc);
        match kind {
            Amp | Star | Plus | Minus | Tilde | Bang | PlusPlus | MinusMinus => {}
            TokenKind::Keyword(Keyword::Extension | Keyword::Real | Keyword::Imag) => {}
            TokenKind::Keyword(Keyword::Sizeof) => return self.nested(|this| this.size_or_alignment(true)),
            AmpAmp => {
                self.advance();
                let label = self.expect_identifier()?;
                let address = self.label_address(label)?;
                return Ok(self.int(address, Type::VOID_POINTER, loc));
            }
            _ => {
                let primary = self.primary_expression()?;
                return self.postfix_operators(primary);
            }
        }
        self.advance();
        let operand = self.nested(Self::cast_expression)?;
        match kind {
            Amp => self.address_of(operand, loc),
            Star => self.dereference(operand, loc),
            Plus => self.unary(None, operand, loc),
            Minus => self.unary(Some(UnaryOp::Negate), operand, loc).inspect(|&result| self.check_operation(result)),
            Tilde => self.unary(Some(UnaryOp::Complement), operand, loc),
            Bang => self.unary(Some(UnaryOp::Not), operand, loc),
            PlusPlus | MinusMinus => self.increment(operand, kind, false, loc),
            TokenKind::Keyword(Keyword::Real) => self.complex_part(operand, 0, loc),
            TokenKind::Keyword(Keyword::Imag) => self.complex_part(operand, 1, loc),
            _ => Ok(operand),
        }
    }

    fn increment(&mut self, target: ExprId, operator: TokenKind, gives_old: bool, loc: Loc) -> Parsed<ExprId> {
        let op = if operator == TokenKind::PlusPlus { BinaryOp::Add } else { BinaryOp::Sub };
        let one = self.int(1, Type::INT, loc);
        self.modify(target, gives_old, loc, |this, old| this.binary(op, old, one, loc))
    }

    /// `size-expression: (sizeof | _Alignof) (( type-name ) | unary-expression)`
    pub(super) fn size_or_alignment(&mut self, is_size: bool) -> Parsed<ExprId> {
        let loc = self.advance().loc;
        // The operand is not evaluated, so its compound literals need not be constant.
        let outer = std::mem::replace(&mut self.in_static_initializer, false);
        let operand = self.unevaluated(|this| this.size_operand(loc));
        self.in_static_initializer = outer;
        let (ty, operand, mut setup) = operand?;
        if self.lacks_layout(ty) && (is_size || operand.is_none()) {
            return self.fail(loc, format!("the type `{}` is incomplete, so its layout is unknown", self.show(ty)));
        }
        if operand.is_some_and(|operand| self.is_lvalue(operand) && self.bit_width(operand).is_some()) {
            return self.fail(loc, "a bit-field has no size or alignment in bytes");
        }
        if !is_size {
            let align = match operand.map(|operand| self.exprs[operand].kind) {
                Some(ExprKind::Local(local)) => self.locals[local].align,
                Some(ExprKind::Global(global)) => self.globals[global].align.max(self.types.align_of(ty)),
                Some(ExprKind::Member(base, index)) => self.types.member(self.ty(base), index).align,
                _ => self.types.align_of(ty),
            };
            return Ok(self.int(align.into(), self.types.size_t(), loc));
        }
        let size = self.size_expression(ty, loc);
        if !self.types.is_variable_length(ty) {
            return Ok(size);
        }
        if let Some(operand) = operand.filter(|&operand| self.exprs[operand].effects != Effects::NONE) {
            setup.push(self.value(operand)?);
        }
        Ok(self.after(&setup, size))
    }

    /// Whether `ty` has no size or alignment. GNU C gives `void` and functions both.
    pub(super) fn lacks_layout(&self, ty: Type) -> bool {
        !self.types.is_complete(ty) && !self.types.is_void(ty) && !self.types.is_function(ty)
    }

    fn size_operand(&mut self, loc: Loc) -> Parsed<(Type, Option<ExprId>, Vec<ExprId>)> {
        let operand = if self.at_parenthesized_type() {
            let (ty, lengths) = self.parenthesized_type()?;
            if !self.at(TokenKind::LeftBrace) {
                return Ok((ty, None, lengths));
            }
            self.compound_literal(ty, &lengths, loc)?
        } else {
            self.unary_expression()?
        };
        Ok((self.ty(operand), Some(operand), Vec::new()))
    }

    /// `postfix-expression: primary-expression ([ expression ] | arguments | . name | -> name | ++ | --)*`
    fn postfix_operators(&mut self, mut expr: ExprId) -> Parsed<ExprId> {
        loop {
            let (kind, loc) = (self.token.kind, self.token.loc);
            expr = match kind {
                TokenKind::LeftBracket => self.subscript(expr)?,
                TokenKind::LeftParen => {
                    let mut args = self.arguments()?;
                    self.call(expr, &mut args, self.exprs[expr].loc)?
                }
                TokenKind::Dot => {
                    self.advance();
                    let name = self.expect_identifier()?;
                    self.member(expr, name)?
                }
                TokenKind::Arrow => {
                    if self.types.record(self.ty(expr)).is_some() {
                        let error = Diagnostic::error(loc, format!("`{}` is not a pointer", self.show(self.ty(expr))));
                        return self.fail_with(error.with_help("use `.` to reach its members"));
                    }
                    self.advance();
                    let (record, name) = (self.dereference(expr, loc)?, self.expect_identifier()?);
                    self.member(record, name)?
                }
                TokenKind::PlusPlus | TokenKind::MinusMinus => {
                    self.advance();
                    self.increment(expr, kind, true, loc)?
                }
                _ => return Ok(expr),
            };
        }
    }

    /// `[ expression ]` after `base`
    pub(super) fn subscript(&mut self, base: ExprId) -> Parsed<ExprId> {
        let loc = self.advance().loc;
        let is_register_array = self.types.is_array(self.ty(base)) && self.is_in_register(base);
        let base = if is_register_array { self.decay(base) } else { self.value(base)? };
        let index = self.nested(Self::value_expression)?;
        // GNU C can index a `register` array, if the index is known.
        if is_register_array && self.integer_constant(index, true).is_none() && !self.is_unevaluated {
            self.forbid(loc, "a `register` array has no address, so its index must be constant");
        }
        self.expect(TokenKind::RightBracket)?;
        let (a, b) = (self.ty(base), self.ty(index));
        if !(self.types.is_pointer(a) && self.types.is_integer(b)
            || self.types.is_integer(a) && self.types.is_pointer(b))
        {
            return self.fail(loc, format!("cannot index `{}` with `{}`", self.show(a), self.show(b)));
        }
        let address = self.binary(BinaryOp::Add, base, index, loc)?;
        match self.types.pointee(self.ty(address)) {
            Some(element) if self.types.is_function(element) => self.forbid(loc, "a function cannot be indexed"),
            Some(element) if self.types.is_void(element) && !self.is_unevaluated => {
                self.warn(Warning::Unnamed, loc, "this indexes a pointer to `void`");
            }
            _ => {}
        }
        self.dereference(address, loc)
    }

    /// `arguments: ( (assignment-expression ,)* )`
    pub(super) fn arguments(&mut self) -> Parsed<Arguments> {
        self.in_parentheses(|this| {
            let mut args = Arguments::new();
            let mut goes_on = !this.at(TokenKind::RightParen);
            while goes_on {
                args.push(this.assignment_expression()?);
                goes_on = this.eat(TokenKind::Comma);
            }
            Ok(args)
        })
    }
}
