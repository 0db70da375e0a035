//! The expressions of `#if`, evaluated as they are read, in 64 bits.

use super::Preprocessor;
use crate::literal::{self, Number};
use crate::options::Edition;
use crate::token::{Token, TokenKind};
use crate::warnings::Warning;

#[derive(Clone, Copy)]
struct Value {
    bits: i64,
    unsigned: bool,
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self { bits: truth.into(), unsigned: false }
    }
}

/// Its methods give `None` after reporting an error. `live` says whether their result can matter.
struct Evaluator<'p, 'a> {
    pp: &'p mut Preprocessor<'a>,
    token: Token,
    depth: u32,
}

impl Preprocessor<'_> {
    /// Whether the rest of the line is an expression other than zero.
    pub(super) fn condition(&mut self) -> bool {
        let line = self.rest_of_line();
        self.evaluate(&line).is_some_and(|value| value != 0)
    }

    pub(super) fn evaluate(&mut self, tokens: &[Token]) -> Option<i64> {
        self.push_fenced(tokens, self.lexer.loc());
        let token = self.expanded_token();
        let mut evaluator = Evaluator { pp: self, token, depth: 0 };
        let value = evaluator.expression(true);
        if value.is_some() && evaluator.token.kind != TokenKind::End {
            evaluator.fail("expected an operator or the end of the condition");
        }
        while evaluator.token.kind != TokenKind::End {
            evaluator.token = evaluator.pp.raw_token();
        }
        value.map(|value| value.bits)
    }
}

impl Evaluator<'_, '_> {
    fn advance(&mut self) {
        if self.token.kind != TokenKind::End {
            self.token = self.pp.expanded_token();
        }
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    fn fail(&mut self, message: impl Into<String>) -> Option<Value> {
        if self.token.kind != TokenKind::Invalid {
            self.pp.cx.error(self.token.loc, message);
        }
        // Neither group can be trusted to be the one that was meant.
        self.pp.cx.stopped = true;
        None
    }

    fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Option<Value>) -> Option<Value> {
        if self.depth == crate::limits::NESTING {
            self.pp.cx.limit_passed(self.token.loc, crate::limits::NESTING, "levels of nesting");
            return None;
        }
        self.depth += 1;
        let value = rule(self);
        self.depth -= 1;
        value
    }

    /// `expression: conditional (, conditional)*`
    fn expression(&mut self, live: bool) -> Option<Value> {
        loop {
            let value = self.conditional(live)?;
            if !self.eat(TokenKind::Comma) {
                return Some(value);
            }
        }
    }

    /// `conditional: binary (? expression : conditional)?`
    fn conditional(&mut self, live: bool) -> Option<Value> {
        let condition = self.binary(1, live)?;
        if !self.eat(TokenKind::Question) {
            return Some(condition);
        }
        let holds = condition.bits != 0;
        let then = self.nested(|this| this.expression(live && holds))?;
        if !self.eat(TokenKind::Colon) {
            return self.fail("expected `:`");
        }
        let otherwise = self.nested(|this| this.conditional(live && !holds))?;
        Some(Value {
            bits: if holds { then.bits } else { otherwise.bits },
            unsigned: then.unsigned || otherwise.unsigned,
        })
    }

    /// `binary: unary (operator unary)*`, with the operators of at least this precedence
    fn binary(&mut self, precedence: u8, live: bool) -> Option<Value> {
        let mut left = self.unary(live)?;
        while self.token.kind.precedence() >= precedence {
            let operator = self.token;
            self.advance();
            let is_decided = operator.kind == if left.bits == 0 { TokenKind::AmpAmp } else { TokenKind::PipePipe };
            let right = self.binary(operator.kind.precedence() + 1, live && !is_decided)?;
            if live && right.bits == 0 && matches!(operator.kind, TokenKind::Slash | TokenKind::Percent) {
                self.pp.stop(operator.loc, "division by zero in a condition");
                return None;
            }
            let overflows;
            (left, overflows) = apply(operator.kind, left, right);
            if live && overflows {
                self.pp.cx.warning(Warning::Unnamed, operator.loc, "this overflows the 64 bits of a condition");
            }
        }
        Some(left)
    }

    /// `unary: (+ | - | ~ | !) unary | ( expression ) | constant | defined | identifier`
    fn unary(&mut self, live: bool) -> Option<Value> {
        let token = self.token;
        let target = self.pp.options.target;
        let value = match token.kind {
            TokenKind::Plus | TokenKind::Minus | TokenKind::Tilde | TokenKind::Bang => {
                self.advance();
                let value = self.nested(|this| this.unary(live))?;
                return Some(match token.kind {
                    TokenKind::Minus => Value { bits: value.bits.wrapping_neg(), ..value },
                    TokenKind::Tilde => Value { bits: !value.bits, ..value },
                    TokenKind::Bang => (value.bits == 0).into(),
                    _ => value,
                });
            }
            TokenKind::LeftParen => {
                self.advance();
                let value = self.nested(|this| this.expression(live))?;
                return if self.eat(TokenKind::RightParen) { Some(value) } else { self.fail("expected `)`") };
            }
            TokenKind::Number => match literal::number(self.pp.spelling(token), target) {
                Ok((Number::Int { value, has_unsigned_suffix, imaginary: false, .. }, flaw)) => {
                    self.pp.cx.report_flaw(token.loc, flaw);
                    Value { bits: value as i64, unsigned: has_unsigned_suffix || value > i64::MAX as u64 }
                }
                Ok(_) => return self.fail("a condition can only have integers"),
                Err(message) => return self.fail(message),
            },
            TokenKind::Character => match literal::character(self.pp.spelling(token), self.pp.options) {
                Ok((bits, kind, flaw)) => {
                    self.pp.cx.report_flaw(token.loc, flaw);
                    Value { bits, unsigned: !kind.is_signed(target) }
                }
                Err(message) => return self.fail(message),
            },
            TokenKind::Identifier => match self.pp.spelling(token) {
                b"defined" => self.defined()?,
                word => (word == b"true" && self.pp.options.standard.edition >= Edition::C23).into(),
            },
            _ => return self.fail("expected a value in the condition"),
        };
        self.advance();
        Some(value)
    }

    /// `defined: defined identifier | defined ( identifier )`. Stops at its last token.
    fn defined(&mut self) -> Option<Value> {
        self.token = self.pp.raw_token();
        let has_parentheses = self.token.kind == TokenKind::LeftParen;
        if has_parentheses {
            self.token = self.pp.raw_token();
        }
        if self.token.kind != TokenKind::Identifier {
            return self.fail("`defined` needs the name of a macro");
        }
        let is_defined = self.pp.is_defined(self.token.name);
        if has_parentheses {
            self.token = self.pp.raw_token();
            if self.token.kind != TokenKind::RightParen {
                return self.fail("expected `)`");
            }
        }
        Some(is_defined.into())
    }
}

/// The result of a binary operator, and whether it is a signed one that has overflowed.
fn apply(operator: TokenKind, left: Value, right: Value) -> (Value, bool) {
    let truth = |holds: bool| (holds.into(), false);
    let is_shift = matches!(operator, TokenKind::Shl | TokenKind::Shr);
    let unsigned = left.unsigned || right.unsigned && !is_shift;
    let widen = |bits: i64, unsigned| if unsigned { i128::from(bits as u64) } else { i128::from(bits) };
    let (a, b) = (widen(left.bits, unsigned), widen(right.bits, if is_shift { right.unsigned } else { unsigned }));
    let bits = match operator {
        TokenKind::Plus => a + b,
        TokenKind::Minus => a - b,
        TokenKind::Star => a.wrapping_mul(b),
        TokenKind::Slash => a.checked_div(b).unwrap_or(0),
        TokenKind::Percent => a.checked_rem(b).unwrap_or(0),
        TokenKind::Amp => a & b,
        TokenKind::Pipe => a | b,
        TokenKind::Caret => a ^ b,
        // A negative count shifts the other way.
        TokenKind::Shl | TokenKind::Shr if (operator == TokenKind::Shl) == (b >= 0) => a << b.abs().min(64),
        TokenKind::Shl | TokenKind::Shr => a >> b.abs().min(64),
        TokenKind::Less => return truth(a < b),
        TokenKind::Greater => return truth(a > b),
        TokenKind::LessEqual => return truth(a <= b),
        TokenKind::GreaterEqual => return truth(a >= b),
        TokenKind::EqualEqual => return truth(a == b),
        TokenKind::BangEqual => return truth(a != b),
        TokenKind::AmpAmp => return truth(a != 0 && b != 0),
        _ => return truth(a != 0 || b != 0),
    };
    (Value { bits: bits as i64, unsigned }, !unsigned && i64::try_from(bits).is_err())
}
