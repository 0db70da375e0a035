//! Statements. Each rule appends what it reads to the block that is being built.

use cranelift_entity::EntityList;

use super::attribute::Attributes;
use super::barriers::{Barrier, Enclosure};
use super::scope::Symbol;
use super::{Failed, Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::fold::fits_with_either_sign;
use crate::names::Name;
use crate::options::Edition;
use crate::source::Loc;
use crate::token::{Keyword, TokenKind};
use crate::typed::{Case, ExprId, ExprKind, LabelId, Stmt, StmtId, StmtKind, Switch};
use crate::types::Type;
use crate::warnings::Warning;

/// A `switch` whose body is being read.
pub(super) struct SwitchState {
    ty: Type,
    enclosure: Enclosure,
    cases: Vec<(Case, Loc)>,
    default: Option<(LabelId, Loc)>,
}

impl Parser<'_> {
    pub(super) fn emit(&mut self, kind: StmtKind, loc: Loc) {
        self.block.push(self.stmts.push(Stmt { kind, loc }));
    }

    fn take_statements(&mut self, start: usize) -> EntityList<StmtId> {
        let list = EntityList::from_slice(&self.block[start..], &mut self.stmt_lists);
        self.block.truncate(start);
        list
    }

    /// Makes a block of the statements from `start` on.
    pub(super) fn close_block(&mut self, start: usize, loc: Loc) -> StmtId {
        let kind = StmtKind::Block(self.take_statements(start));
        self.block_ends.extend(self.pp.options.strict.then_some((self.stmts.next_key(), self.previous.loc)));
        self.stmts.push(Stmt { kind, loc })
    }

    /// `compound-statement: { block-item* }`, in the current scope. Gives the place of the closing brace.
    pub(super) fn block_items(&mut self) -> Parsed<Loc> {
        let open = self.token.loc;
        self.expect(TokenKind::LeftBrace)?;
        while !self.at(TokenKind::RightBrace) {
            if self.at(TokenKind::End) {
                return Err(self.give_up(Diagnostic::error(open, "this `{` is never closed")));
            }
            self.recovering(|this| this.block_item(true));
        }
        Ok(self.advance().loc)
    }

    /// `block-item: (attributes label)* attributes (declaration | statement)`. Labels may also end a block.
    /// Unless it `is_in_block`, it is the body of another statement, and must be a statement itself.
    fn block_item(&mut self, is_in_block: bool) -> Parsed<()> {
        let mut attributes = Attributes::default();
        loop {
            self.attributes(&mut attributes)?;
            if !self.eat_keyword(Keyword::Extension) && !self.label()? {
                break;
            }
        }
        if self.at(TokenKind::RightBrace) && self.previous.kind == TokenKind::Colon {
            if !is_in_block {
                self.forbid(self.token.loc, "expected a statement after the label");
            }
            Ok(())
        } else if self.at_declaration() {
            if !is_in_block && !self.at_unknown_type() {
                let error = Diagnostic::error(self.token.loc, "a declaration cannot be the body of a statement");
                if self.pp.cx.forbid(error.with_help("put it in braces, with the statements that use it")) {
                    return Err(Failed);
                }
            }
            self.declaration(attributes)
        } else {
            self.statement()
        }
    }

    fn at_declaration(&mut self) -> bool {
        self.starts_specifiers(self.token)
            || self.keyword(self.token) == Some(Keyword::StaticAssert)
            || self.at_unknown_type()
    }

    /// The statement inside another, which is a scope of its own.
    fn substatement(&mut self) -> Parsed<StmtId> {
        let (start, loc) = (self.block.len(), self.token.loc);
        self.scoped(|this| {
            if this.at(TokenKind::RightBrace) || this.at(TokenKind::End) {
                return this.expected("a statement");
            }
            this.recovering(|this| this.block_item(false));
            Ok(())
        })?;
        if self.block.len() == start + 1
            && let StmtKind::Block(_) | StmtKind::Expr(_) | StmtKind::If(..) | StmtKind::Return(_) =
                self.stmts[self.block[start]].kind
        {
            return self.block.pop().ok_or(Failed);
        }
        Ok(self.close_block(start, loc))
    }

    /// `label: identifier : | case constant-expression (... constant-expression)? : | default :`, if one is next
    fn label(&mut self) -> Parsed<bool> {
        let token = self.token;
        let kind = match token.kind {
            TokenKind::Identifier if self.peek().kind == TokenKind::Colon => {
                self.advance();
                StmtKind::Label(self.define_label(token)?)
            }
            TokenKind::Keyword(Keyword::Case) => {
                self.advance();
                let low = self.constant_expression_bits()?;
                let high = if self.eat(TokenKind::Ellipsis) { self.constant_expression_bits()? } else { low };
                StmtKind::Case(self.case(Some([low, high]), token.loc)?)
            }
            TokenKind::Keyword(Keyword::Default) => {
                self.advance();
                StmtKind::Case(self.case(None, token.loc)?)
            }
            _ => return Ok(false),
        };
        self.expect(TokenKind::Colon)?;
        self.emit(kind, token.loc);
        Ok(true)
    }

    /// The ends of `range` are constants with their types. Without one, the label is `default`.
    fn case(&mut self, range: Option<[(u128, Type); 2]>, loc: Loc) -> Parsed<LabelId> {
        let label = self.new_label(Name::EMPTY);
        let Some(function) = self.function.as_mut().filter(|function| !function.switches.is_empty()) else {
            return self.fail(loc, "this label is not inside a `switch`");
        };
        let switch = function.switches.last_mut().ok_or(Failed)?;
        let from = switch.enclosure;
        if let Some(ends) = range {
            let width = self.types.width(switch.ty);
            if !ends.iter().all(|&(bits, ty)| fits_with_either_sign(self.types.number(bits, ty), width)) {
                self.pp.cx.warning(
                    Warning::Overflow,
                    loc,
                    "this value does not fit the type of the `switch`, and loses its high bits",
                );
            }
            let [low, high] = ends.map(|(bits, _)| self.types.extend(bits, switch.ty));
            if self.types.order_key(low, switch.ty) <= self.types.order_key(high, switch.ty) {
                switch.cases.push((Case { low, high, label }, loc));
            } else {
                self.pp.cx.warning(Warning::Unnamed, loc, "this range is empty");
            }
        } else if let Some((_, earlier)) = switch.default.replace((label, loc)) {
            let error = Diagnostic::error(loc, "this `switch` already has a `default`");
            self.pp.cx.report(error.with_note(earlier, "the first is here"));
        }
        self.refuse_jump_past_barrier(loc, from, self.barriers.enclosure());
        Ok(label)
    }

    /// `statement: compound | selection | iteration | jump | asm | local-labels | expression? ;`
    fn statement(&mut self) -> Parsed<()> {
        let loc = self.token.loc;
        let kind = match self.token.kind {
            TokenKind::LeftBrace => {
                let start = self.block.len();
                self.scoped(Self::block_items)?;
                StmtKind::Block(self.take_statements(start))
            }
            TokenKind::Keyword(Keyword::If) => self.scoped(Self::if_statement)?,
            TokenKind::Keyword(Keyword::Switch) => self.scoped(Self::switch_statement)?,
            TokenKind::Keyword(Keyword::While) => self.scoped(Self::while_statement)?,
            TokenKind::Keyword(Keyword::Do) => self.scoped(Self::do_statement)?,
            TokenKind::Keyword(Keyword::For) => self.scoped(Self::for_statement)?,
            TokenKind::Keyword(Keyword::Goto | Keyword::Break | Keyword::Continue | Keyword::Return) => {
                let kind = self.jump_statement()?;
                self.expect(TokenKind::Semicolon)?;
                kind
            }
            TokenKind::Keyword(Keyword::Asm) => return self.asm_statement(),
            TokenKind::Keyword(Keyword::Label) => return self.local_labels(),
            TokenKind::Keyword(Keyword::Else) => return self.fail(loc, "this `else` has no `if`"),
            TokenKind::Semicolon => return self.expect(TokenKind::Semicolon),
            _ => {
                let value = self.value_expression()?;
                self.expect(TokenKind::Semicolon)?;
                StmtKind::Expr(value)
            }
        };
        self.emit(kind, loc);
        Ok(())
    }

    /// `local-labels: __label__ (identifier ,)+ ;`
    fn local_labels(&mut self) -> Parsed<()> {
        self.advance();
        loop {
            let token = self.expect_identifier()?;
            let label = self.new_label(token.name);
            self.scopes.bind(token.name, Symbol::Label(label), token.loc);
            if !self.eat(TokenKind::Comma) {
                return self.expect(TokenKind::Semicolon);
            }
        }
    }

    /// An expression that `rule` reads and `follower` ends. After an error in it, the statement is still read.
    fn clause(&mut self, follower: TokenKind, rule: fn(&mut Self) -> Parsed<ExprId>) -> Parsed<ExprId> {
        let value = self.recovering_before(&[follower], rule)?;
        // The widest type, so that the cases of a `switch` stay apart.
        let widest = if self.types.has_int128() { Type::INT128 } else { Type::LONG_LONG };
        let value = value.unwrap_or_else(|| self.zero(widest, self.token.loc));
        self.expect(follower)?;
        Ok(value)
    }

    fn controlling_expression(&mut self) -> Parsed<ExprId> {
        let value = self.expression()?;
        self.truth_value(value)
    }

    /// `keyword ( expression )`
    fn keyword_and_condition(&mut self) -> Parsed<ExprId> {
        self.advance();
        self.expect(TokenKind::LeftParen)?;
        self.clause(TokenKind::RightParen, Self::controlling_expression)
    }

    /// `if ( expression ) statement (else statement)?`
    fn if_statement(&mut self) -> Parsed<StmtKind> {
        let condition = self.keyword_and_condition()?;
        let then = self.substatement()?;
        let otherwise = if self.eat_keyword(Keyword::Else) { Some(self.substatement()?) } else { None };
        Ok(StmtKind::If(condition, then, otherwise))
    }

    /// `switch ( expression ) statement`
    fn switch_statement(&mut self) -> Parsed<StmtKind> {
        let loc = self.advance().loc;
        self.expect(TokenKind::LeftParen)?;
        let value = self.clause(TokenKind::RightParen, |this| {
            let value = this.expression()?;
            this.integer_value(value, "the value of a `switch`")
        })?;
        let ty = self.ty(value);
        let enclosure = self.barriers.enclosure();
        self.current_function(loc)?.switches.push(SwitchState { ty, enclosure, cases: Vec::new(), default: None });
        let body = self.substatement();
        let SwitchState { mut cases, default, .. } = self.current_function(loc)?.switches.pop().ok_or(Failed)?;
        cases.sort_by_key(|(case, _)| self.types.order_key(case.low, ty));
        for &[(first, first_loc), (second, loc)] in cases.array_windows() {
            if self.types.order_key(second.low, ty) <= self.types.order_key(first.high, ty) {
                let value =
                    if self.types.is_signed(ty) { (second.low as i128).to_string() } else { second.low.to_string() };
                let error = Diagnostic::error(loc, format!("this `switch` has two cases for {value}"));
                self.pp.cx.report(error.with_note(first_loc, "the other is here"));
            }
        }
        let (cases, default) = (cases.into_iter().map(|(case, _)| case).collect(), default.map(|(label, _)| label));
        Ok(StmtKind::Switch(self.switches.push(Switch { value, body: body?, cases, default })))
    }

    fn loop_body(&mut self) -> Parsed<StmtId> {
        let loc = self.token.loc;
        self.current_function(loc)?.loops += 1;
        let body = self.substatement();
        self.current_function(loc)?.loops -= 1;
        body
    }

    /// `while ( expression ) statement`
    fn while_statement(&mut self) -> Parsed<StmtKind> {
        let condition = Some(self.keyword_and_condition()?);
        Ok(StmtKind::While { condition, step: None, body: self.loop_body()? })
    }

    /// `do statement while ( expression ) ;`
    fn do_statement(&mut self) -> Parsed<StmtKind> {
        self.advance();
        let body = self.loop_body()?;
        if !self.at(TokenKind::Keyword(Keyword::While)) {
            return self.expected("`while`");
        }
        let condition = self.keyword_and_condition()?;
        self.expect(TokenKind::Semicolon)?;
        Ok(StmtKind::DoWhile(body, condition))
    }

    /// `for ( (declaration | expression? ;) expression? ; expression? ) statement`
    fn for_statement(&mut self) -> Parsed<StmtKind> {
        let (start, loc) = (self.block.len(), self.advance().loc);
        self.expect(TokenKind::LeftParen)?;
        self.eat_keyword(Keyword::Extension);
        if self.at_declaration() || self.at_attribute() {
            self.declaration(Attributes::default())?;
            self.require_only_variables();
        } else if let Some(first) = self.optional_clause(TokenKind::Semicolon, Self::value_expression)? {
            self.emit(StmtKind::Expr(first), self.exprs[first].loc);
        }
        let condition = self.optional_clause(TokenKind::Semicolon, Self::controlling_expression)?;
        let step = self.optional_clause(TokenKind::RightParen, Self::value_expression)?;
        let body = self.loop_body()?;
        self.emit(StmtKind::While { condition, step, body }, loc);
        Ok(StmtKind::Block(self.take_statements(start)))
    }

    /// Before C23, the first clause of a `for` can declare nothing but automatic variables.
    fn require_only_variables(&mut self) {
        let is_allowed = |symbol| match symbol {
            Symbol::Local(_) | Symbol::Unknown | Symbol::Typedef(Type::ERROR) => true,
            Symbol::Global(id) => self.symbols.facts[id].is_constexpr,
            _ => false,
        };
        let other = self.scopes.here().iter().find(|binding| !is_allowed(binding.symbol)).copied();
        if let Some(other) = other.filter(|_| self.pp.options.standard.edition < Edition::C23) {
            let message =
                format!("a `for` can declare only automatic variables, and `{}` is none", self.text(other.name));
            self.forbid(other.loc, message);
        }
    }

    fn optional_clause(
        &mut self,
        follower: TokenKind,
        rule: fn(&mut Self) -> Parsed<ExprId>,
    ) -> Parsed<Option<ExprId>> {
        if self.eat(follower) { Ok(None) } else { self.clause(follower, rule).map(Some) }
    }

    /// `jump: goto identifier | goto * expression | continue | break | return expression?`
    fn jump_statement(&mut self) -> Parsed<StmtKind> {
        let keyword = self.advance();
        let function = self.current_function(keyword.loc)?;
        let (in_loop, in_switch, result) = (function.loops > 0, !function.switches.is_empty(), function.result);
        match keyword.kind {
            TokenKind::Keyword(Keyword::Break) if in_loop || in_switch => Ok(StmtKind::Break),
            TokenKind::Keyword(Keyword::Break) => self.fail(keyword.loc, "`break` is not inside a loop or `switch`"),
            TokenKind::Keyword(Keyword::Continue) if in_loop => Ok(StmtKind::Continue),
            TokenKind::Keyword(Keyword::Continue) => self.fail(keyword.loc, "`continue` is not inside a loop"),
            TokenKind::Keyword(Keyword::Return) => self.return_value(result, keyword.loc).map(StmtKind::Return),
            _ if self.eat(TokenKind::Star) => {
                let address = self.value_expression()?;
                Ok(StmtKind::ComputedGoto(self.cast(address, Type::VOID_POINTER, keyword.loc)?))
            }
            _ => {
                let label = self.expect_identifier()?;
                self.goto_target(label).map(StmtKind::Goto)
            }
        }
    }

    fn return_value(&mut self, result: Type, loc: Loc) -> Parsed<Option<ExprId>> {
        let returns_void = self.types.is_void(self.usable(result)?);
        if self.at(TokenKind::Semicolon) {
            if !returns_void {
                self.warn(Warning::ReturnType, loc, format!("this function should return `{}`", self.show(result)));
            }
            return Ok(None);
        }
        let value = self.value_expression()?;
        if !returns_void {
            self.check_conversion(value, result, None);
            return self.convert_as_if_assigned(value, result, "return").map(Some);
        }
        if !self.types.is_void(self.ty(value)) {
            self.warn(Warning::ReturnType, loc, "this function returns `void`, so the value is dropped");
        }
        self.emit(StmtKind::Expr(value), loc);
        Ok(None)
    }

    /// `statement-expression: ( compound-statement )`, at its brace
    pub(super) fn statement_expression(&mut self) -> Parsed<ExprId> {
        let (start, loc) = (self.block.len(), self.token.loc);
        self.current_function(loc)?;
        let outer_deepest = std::mem::take(&mut self.deepest);
        let abandoned = self.damage.abandoned;
        self.scoped(|this| {
            this.barriers.raise(Barrier::StatementExpression, loc);
            this.block_items()
        })?;
        // The statement that gives the value may be one that was abandoned.
        if self.damage.abandoned > abandoned {
            return Err(Failed);
        }
        let mut value = None;
        if let Some(StmtKind::Expr(last)) = self.block[start..].last().map(|&last| self.stmts[last].kind) {
            self.block.pop();
            value = Some(last);
        }
        let kind = ExprKind::Statements(self.take_statements(start), value);
        let expr = self.node(kind, value.map_or(Type::VOID, |value| self.ty(value)), loc);
        self.deepest = self.deepest.max(outer_deepest);
        Ok(expr)
    }
}
