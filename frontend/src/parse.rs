//! The parser and type checker, which are one pass from tokens to typed C.
//!
//! Any error, of syntax or of type, is reported where it is found and returned as [`Failed`]. That abandons the
//! enclosing condition, initialiser, statement or declaration, after which reading goes on: see [`recovery`].

mod asm;
mod atomic;
mod attribute;
mod barriers;
mod build;
mod builtin;
mod call;
mod complex;
mod constant;
mod conversion;
mod cplusplus;
mod declaration;
mod declarator;
mod enumeration;
mod error_texts;
mod expression;
mod format;
mod function;
mod generic;
mod initializer;
mod int128;
mod internal_uses;
mod known_values;
mod layout_flags;
mod library_names;
mod linkage;
mod long_types;
mod lost_bits;
mod numeric;
mod operator;
mod parameters;
mod place;
mod pragma;
mod primary;
mod recovery;
mod redeclaration;
mod scope;
mod specifier;
mod specifier_rules;
mod statement;
mod static_data;
mod tagged;
mod tokens;
mod undefined;
mod variadic;
mod versions;

use std::cell::Cell;
use std::sync::Arc;

pub(crate) use attribute::{is_attribute, is_standard_attribute};
pub(crate) use builtin::is_builtin;
use cranelift_entity::{ListPool, PrimaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Report;
use crate::context::Mark;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::fold::Scalar;
use crate::limits;
use crate::names::Name;
use crate::options::LayoutFlags;
use crate::preprocess::Preprocessor;
use crate::source::Loc;
use crate::token::{Token, TokenKind};
use crate::typed::{
    Expr, ExprId, Global, GlobalId, InitItem, InitializerId, Label, LabelId, Local, LocalId, Remark, Stmt, StmtId,
    Switch, SwitchId, Unit,
};
use crate::types::{RecordId, Type, Types};
use crate::warnings::Warning;

/// An error has been reported.
#[derive(Clone, Copy, Debug)]
struct Failed;

type Parsed<T> = Result<T, Failed>;

struct Parser<'a> {
    pp: Preprocessor<'a>,
    token: Token,
    peeked: Option<Token>,
    previous: Token,
    open: tokens::Brackets,
    nesting: u32,
    pragmas: pragma::Pragmas,
    /// The flags of the command line, unless a pragma has cancelled them.
    layout: LayoutFlags,
    damage: recovery::Damage,

    scopes: scope::Scopes,
    symbols: linkage::Symbols,
    function: Option<function::FunctionState>,
    barriers: barriers::Barriers,
    /// The structures, unions and enumerations whose definitions have begun.
    defined_tags: FxHashSet<Type>,
    /// For each parameter list that is being read, the place of a `[*]` in it.
    prototypes: Vec<Option<Loc>>,
    /// Whether this is inside an operand that is not evaluated, such as that of `sizeof`.
    is_unevaluated: bool,
    /// The first flaw that `evaluate` has met since this was last emptied.
    constant_flaw: Cell<Option<(Loc, Flaw)>>,
    /// The statements of the blocks that are being read.
    block: Vec<StmtId>,
    /// Assignments to the hidden lengths of variable-length arrays, which the construct that has the type must run.
    lengths: Vec<ExprId>,
    /// The member of a record that has a name, or the anonymous one that the name is in.
    member_indices: FxHashMap<(RecordId, Name), u32>,
    /// The values of `const` locals with constant initialisers.
    local_constants: FxHashMap<LocalId, Scalar>,
    /// The literals that initialise `const` arrays of `char` in functions.
    local_strings: FxHashMap<LocalId, GlobalId>,
    /// The operators whose values a warning has asked for.
    known_values: FxHashMap<ExprId, Option<known_values::Known>>,
    /// The results of the casts to `long` and to the library's types of that kind, with the types as written.
    long_casts: FxHashMap<ExprId, Type>,
    /// The typedefs that say `signed`, by their names and places, if that matters to bit-fields.
    signed_typedefs: FxHashSet<(Name, Loc)>,
    /// Compound literals have static storage here even within a function.
    in_static_initializer: bool,
    /// What counts towards `limits::INITIALIZER_ITEMS` and `limits::INITIAL_DATA`.
    repeated_items: usize,
    initial_data: usize,
    /// The greatest depth of an expression since the innermost statement expression began.
    deepest: u32,

    types: Types,
    globals: PrimaryMap<GlobalId, Global>,
    locals: PrimaryMap<LocalId, Local>,
    labels: PrimaryMap<LabelId, Label>,
    exprs: PrimaryMap<ExprId, Expr>,
    expr_lists: ListPool<ExprId>,
    stmts: PrimaryMap<StmtId, Stmt>,
    stmt_lists: ListPool<StmtId>,
    initializers: PrimaryMap<InitializerId, Vec<InitItem>>,
    switches: PrimaryMap<SwitchId, Switch>,
    block_ends: FxHashMap<StmtId, Loc>,
    remarks: FxHashMap<ExprId, Remark>,
}

/// Reads the unit that `pp` gives.
pub(crate) fn parse(pp: Preprocessor<'_>) -> Report<Unit> {
    let start = Token::new(TokenKind::End, Name::EMPTY, Loc::NONE);
    let mut parser = Parser {
        types: Types::new(pp.options.target),
        layout: pp.options.layout,
        pp,
        token: start,
        peeked: None,
        previous: start,
        open: Default::default(),
        nesting: 0,
        pragmas: Default::default(),
        damage: Default::default(),
        scopes: Default::default(),
        symbols: Default::default(),
        function: None,
        barriers: Default::default(),
        defined_tags: FxHashSet::default(),
        prototypes: Vec::new(),
        is_unevaluated: false,
        constant_flaw: Cell::new(None),
        block: Vec::new(),
        lengths: Vec::new(),
        member_indices: FxHashMap::default(),
        local_constants: FxHashMap::default(),
        local_strings: FxHashMap::default(),
        known_values: FxHashMap::default(),
        long_casts: FxHashMap::default(),
        signed_typedefs: FxHashSet::default(),
        in_static_initializer: false,
        repeated_items: 0,
        initial_data: 0,
        deepest: 0,
        globals: PrimaryMap::new(),
        locals: PrimaryMap::new(),
        labels: PrimaryMap::new(),
        exprs: PrimaryMap::new(),
        expr_lists: ListPool::new(),
        stmts: PrimaryMap::new(),
        stmt_lists: ListPool::new(),
        initializers: PrimaryMap::new(),
        switches: PrimaryMap::new(),
        block_ends: FxHashMap::default(),
        remarks: FxHashMap::default(),
    };
    parser.advance();
    parser.translation_unit();
    // What is missing at the end may only have been lost to an error.
    if !parser.pp.cx.has_errors() {
        parser.warn_of_internal_uses();
        parser.finish_globals();
    }
    parser.pp.cx.into_report(|names| Unit {
        names: Arc::new(names),
        types: parser.types,
        globals: parser.globals,
        locals: parser.locals,
        labels: parser.labels,
        exprs: parser.exprs,
        expr_lists: parser.expr_lists,
        stmts: parser.stmts,
        stmt_lists: parser.stmt_lists,
        initializers: parser.initializers,
        switches: parser.switches,
        block_ends: parser.block_ends,
        remarks: parser.remarks,
    })
}

impl Parser<'_> {
    #[cold]
    fn fail<T>(&mut self, loc: Loc, message: impl Into<String>) -> Parsed<T> {
        self.fail_with(Diagnostic::error(loc, message))
    }

    #[cold]
    fn fail_with<T>(&mut self, diagnostic: Diagnostic) -> Parsed<T> {
        self.pp.cx.report(diagnostic);
        Err(Failed)
    }

    /// Refuses a feature by its name, which is a plural.
    #[cold]
    fn unsupported<T>(&mut self, loc: Loc, features: &str) -> Parsed<T> {
        self.fail(loc, format!("{features} are not supported"))
    }

    /// Gives up on the unit if `amount` is more than `limit` of `what`.
    fn within_limit(&mut self, amount: usize, limit: usize, what: &str, loc: Loc) -> Parsed<()> {
        if amount > limit {
            self.pp.cx.limit_passed(loc, limit, what);
            return Err(Failed);
        }
        Ok(())
    }

    /// Reports an error that leaves the construct readable.
    #[cold]
    fn error(&mut self, loc: Loc, message: impl Into<String>) {
        self.pp.cx.error(loc, message);
    }

    /// Reports the breach of a constraint that leaves the construct a meaning; see `Context::forbid`.
    #[cold]
    fn forbid(&mut self, loc: Loc, message: impl Into<String>) {
        self.pp.cx.forbid(Diagnostic::error(loc, message));
    }

    /// The same, where reading on with that meaning could lead to more errors.
    #[cold]
    fn forbid_and_fail(&mut self, loc: Loc, message: impl Into<String>) -> Parsed<()> {
        if self.pp.cx.forbid(Diagnostic::error(loc, message)) { Err(Failed) } else { Ok(()) }
    }

    #[cold]
    fn warn(&mut self, kind: Warning, loc: Loc, message: impl Into<String>) {
        self.pp.cx.warning(kind, loc, message);
    }

    fn show(&self, ty: Type) -> String {
        self.types.display(ty, &self.pp.cx.names)
    }

    fn text(&self, name: Name) -> String {
        self.pp.cx.names.text(name).into_owned()
    }

    fn remark(&mut self, expr: ExprId, remark: Remark) {
        if self.pp.options.strict {
            self.remarks.insert(expr, remark);
        }
    }

    /// Reads `rule` as an operand that is not evaluated.
    fn unevaluated<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_unevaluated, true);
        let start = self.pp.cx.mark();
        let result = rule(self);
        self.withdraw_since(start);
        self.is_unevaluated = outer;
        result
    }

    /// Says that what has been read since `start` is never evaluated.
    fn withdraw_since(&mut self, start: Mark) {
        self.pp.cx.withdraw(start, self.pp.cx.mark());
    }

    /// Reads `rule` as an operand that is evaluated only if `condition` has this truth.
    #[inline]
    fn evaluated_if<T>(&mut self, condition: ExprId, truth: bool, rule: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.pp.cx.mark();
        let result = rule(self);
        if self.pp.cx.mark() != start && self.known_truth(condition) == Some(!truth) {
            self.withdraw_since(start);
        }
        result
    }

    /// Reads `rule` one level deeper, unless that passes the limit.
    #[inline]
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == limits::NESTING {
            self.pp.cx.limit_passed(self.token.loc, limits::NESTING, "levels of nesting");
            return Err(Failed);
        }
        self.nesting += 1;
        let result = rule(self);
        self.nesting -= 1;
        result
    }
}
