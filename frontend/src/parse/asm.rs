//! `asm` statements. One without instructions is only a barrier. Any other is a call of a function that is its text:
//! operand `n` is in the argument register r`n + 1`, and the outputs come back as the two words of the result.

use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::source::Loc;
use crate::token::{Keyword, TokenKind};
use crate::typed::{BinaryOp, Definition, ExprId, ExprKind, Object, StmtKind};
use crate::types::{Signature, Type};

const MAX_OUTPUTS: usize = 2;
const MAX_OPERANDS: usize = 8;

struct Operand {
    name: String,
    constraint: String,
    value: ExprId,
}

/// `template` with each `%N` and `%[name]` replaced by its operand. `None` if one names no operand.
fn substitute(template: &str, operands: &[(&Operand, String)]) -> Option<String> {
    let (mut text, mut rest) = (String::new(), template);
    while let Some((before, after)) = rest.split_once('%') {
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let named = |name| operands.iter().find(|operand| operand.0.name == name);
        let replacement;
        (replacement, rest) =
            match (after.strip_prefix('%'), after.strip_prefix('[').and_then(|after| after.split_once(']'))) {
                (Some(after), _) => ("%", after),
                (_, Some((name, after))) => (named(name)?.1.as_str(), after),
                _ => (operands.get(after[..digits].parse::<usize>().ok()?)?.1.as_str(), &after[digits..]),
            };
        text.extend([before, replacement]);
    }
    Some(text + rest)
}

impl Parser<'_> {
    /// `asm: asm (volatile | inline | goto)* ( string (: operands (: operands (: clobbers (: labels)?)?)?)? ) ;`
    pub(super) fn asm_statement(&mut self) -> Parsed<()> {
        let loc = self.advance().loc;
        while [Keyword::Volatile, Keyword::Inline, Keyword::Goto].into_iter().any(|word| self.eat_keyword(word)) {}
        self.expect(TokenKind::LeftParen)?;
        let template = self.string_as_name()?;
        let is_basic = !self.at(TokenKind::Colon);
        let outputs = self.asm_operands()?;
        let inputs = self.asm_operands()?;
        while [TokenKind::Colon, TokenKind::Comma, TokenKind::String, TokenKind::Identifier]
            .into_iter()
            .any(|it| self.eat(it))
        {}
        self.expect(TokenKind::RightParen)?;
        if !self.text(template).trim().is_empty() {
            self.asm_call(&self.text(template), is_basic, &outputs, &inputs, loc)?;
            return self.expect(TokenKind::Semicolon);
        }

        let mut unmatched: Vec<Option<ExprId>> = outputs.into_iter().map(|output| Some(output.value)).collect();
        for Operand { constraint, value: input, .. } in inputs {
            let mut effect = self.value(input)?;
            if let Some(output) = constraint.parse().ok().and_then(|index: usize| unmatched.get_mut(index)?.take()) {
                let value = self.cast(effect, self.ty(output), loc)?;
                effect = self.assign(output, value, loc)?;
            }
            self.emit(StmtKind::Expr(effect), loc);
        }
        for output in unmatched.into_iter().flatten() {
            self.emit(StmtKind::Expr(output), loc);
        }
        self.expect(TokenKind::Semicolon)
    }

    /// `file-scope-asm: asm ( string ) ;`. No engine has a place for its text, so it can hold only `.symver`.
    pub(super) fn file_scope_asm(&mut self) -> Parsed<()> {
        let loc = self.advance().loc;
        let text = self.in_parentheses(Self::string_as_name)?;
        let text = self.text(text);
        let mut statements = text.split(['\n', ';']).map(str::trim).filter(|statement| !statement.is_empty());
        if !statements.all(|statement| self.version_directive(statement, loc)) {
            let error = Diagnostic::error(loc, "`asm` outside a function is not supported");
            self.pp.cx.forbid(error.with_help("write its definitions in C or, for DLX, in an assembly file"));
        }
        self.expect(TokenKind::Semicolon)
    }

    fn asm_call(
        &mut self,
        template: &str,
        is_basic: bool,
        outputs: &[Operand],
        inputs: &[Operand],
        loc: Loc,
    ) -> Parsed<()> {
        if outputs.len() > MAX_OUTPUTS || outputs.len() + inputs.len() > MAX_OPERANDS {
            return self.unsupported(loc, "`asm` statements with more than two outputs or eight operands");
        }
        let mut args = vec![self.int(0, Type::UNSIGNED, loc); outputs.len() + inputs.len()];
        let mut spelled = Vec::new();
        for (index, operand) in outputs.iter().chain(inputs).enumerate() {
            let (value, tied) =
                (self.value(operand.value)?, operand.constraint.parse().ok().filter(|&tied| tied < outputs.len()));
            let (ty, register) = (self.ty(value), tied.unwrap_or(index));
            if let Some(number) = self.integer_constant(value, true).filter(|_| operand.constraint.contains(['i', 'n']))
            {
                spelled.push((operand, number.to_string()));
                continue;
            }
            // A pointer of any size holds an address of 32 bits.
            let is_word = self.types.is_pointer(ty) || self.types.is_integer(ty) && self.types.size_of(ty) <= 4;
            if !is_word || tied.is_none() && !operand.constraint.contains(['r', 'g']) {
                return self.unsupported(loc, "`asm` operands other than words in registers and constants");
            }
            if index >= outputs.len() || operand.constraint.contains('+') {
                args[register] = self.cast(value, Type::UNSIGNED, loc)?;
            }
            spelled.push((operand, format!("r{}", register + 1)));
        }
        let Some(text) = (if is_basic { Some(template.to_owned()) } else { substitute(template, &spelled) }) else {
            return self.fail(loc, "a `%` in this `asm` statement names no operand");
        };
        let params = vec![Type::UNSIGNED; args.len()];
        let ty = self.types.function(Signature {
            result: Type::UNSIGNED_LONG_LONG,
            params,
            variadic: false,
            prototyped: true,
        });
        let function = self.new_global("asm".into(), ty, loc);
        self.globals[function].definition = Definition::Object(Object { bytes: text.into(), ..Object::default() });
        let callee = self.node(ExprKind::Global(function), ty, loc);
        let (call, mut effects) = (self.call(callee, &mut args, loc)?, Vec::new());
        let words = self.share(call, &mut effects);
        for (shift, output) in [0, 32].into_iter().zip(outputs) {
            let shift = self.int(shift, Type::INT, loc);
            let word = self.binary(BinaryOp::Shr, words, shift, loc)?;
            let word = self.convert(word, Type::UNSIGNED);
            let value = self.cast(word, self.ty(output.value), loc)?;
            effects.push(self.assign(output.value, value, loc)?);
        }
        effects.into_iter().for_each(|effect| self.emit(StmtKind::Expr(effect), loc));
        Ok(())
    }

    /// `operands: (([ identifier ])? string ( expression ) ,)*`, with the colon before them
    fn asm_operands(&mut self) -> Parsed<Vec<Operand>> {
        let mut operands = Vec::new();
        let mut goes_on = self.eat(TokenKind::Colon) && !self.at(TokenKind::Colon) && !self.at(TokenKind::RightParen);
        while goes_on {
            let mut name = String::new();
            if self.eat(TokenKind::LeftBracket) {
                let token = self.expect_identifier()?;
                name = self.text(token.name);
                self.expect(TokenKind::RightBracket)?;
            }
            let constraint = self.string_as_name()?;
            operands.push(Operand {
                name,
                constraint: self.text(constraint),
                value: self.in_parentheses(Self::expression)?,
            });
            goes_on = self.eat(TokenKind::Comma);
        }
        Ok(operands)
    }
}
