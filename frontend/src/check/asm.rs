//! `asm` statements. Only those without instructions mean anything here: they are barriers for an optimiser.

use super::{Checked, Checker};
use crate::token::{Keyword, TokenKind};
use crate::typed::{ExprId, StmtKind};

impl Checker<'_> {
    /// `asm: asm (volatile | inline | goto)* ( string (: operands (: operands (: clobbers (: labels)?)?)?)? ) ;`
    pub(super) fn asm_statement(&mut self) -> Checked<()> {
        let loc = self.advance().loc;
        while [Keyword::Volatile, Keyword::Inline, Keyword::Goto].into_iter().any(|word| self.eat_keyword(word)) {}
        self.expect(TokenKind::LeftParen)?;
        let template = self.string_as_name()?;
        if !self.text(template).trim().is_empty() {
            return self.unsupported(loc, "`asm` statements with instructions");
        }
        let outputs = self.asm_operands()?;
        let inputs = self.asm_operands()?;
        while [TokenKind::Colon, TokenKind::Comma, TokenKind::String, TokenKind::Identifier]
            .into_iter()
            .any(|it| self.eat(it))
        {}
        self.expect(TokenKind::RightParen)?;

        let mut unmatched: Vec<Option<ExprId>> = outputs.into_iter().map(|(_, output)| Some(output)).collect();
        for (constraint, input) in inputs {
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

    /// `operands: (([ identifier ])? string ( expression ) ,)*`, with the colon before them
    fn asm_operands(&mut self) -> Checked<Vec<(String, ExprId)>> {
        let mut operands = Vec::new();
        let mut goes_on = self.eat(TokenKind::Colon) && !self.at(TokenKind::Colon) && !self.at(TokenKind::RightParen);
        while goes_on {
            if self.eat(TokenKind::LeftBracket) {
                self.expect_identifier()?;
                self.expect(TokenKind::RightBracket)?;
            }
            let constraint = self.string_as_name()?;
            operands.push((self.text(constraint), self.in_parentheses(Self::expression)?));
            goes_on = self.eat(TokenKind::Comma);
        }
        Ok(operands)
    }
}
