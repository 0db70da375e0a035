//! The functions that the linker writes: those that run constructors and destructors, and a body for each external
//! function whose address is taken.

use cranelift_entity::PrimaryMap;

use super::{Key, Linker, Use};
use crate::csharpminor::{
    Call, Callee, Definition, Expr, ExprKind, Function, Linkage, Prototype, Shape, Stmt, StmtKind, Symbol, SymbolId,
    Variable,
};
use crate::ops::Chunk;
use crate::sources::Loc;
use crate::value::Signature;

const HOOK_RUNNERS: [&str; 2] = ["__tandem_run_constructors", "__tandem_run_destructors"];

impl Linker {
    pub(super) fn generate(&mut self) {
        for used in self.pending.clone() {
            let symbol = self.symbol(used.key);
            if self.resolve(used.key).is_some() {
                continue;
            }
            let function = if let Some(kind) = HOOK_RUNNERS.iter().position(|&name| name == symbol.name) {
                self.hook_runner(used, kind)
            } else if let Some(external) = self.externals.get(&symbol.name).filter(|_| used.takes_address) {
                let (name, signature) = (symbol.name.clone(), external.signature.clone());
                // An internal symbol without a definition resolves to nothing, and so to the external of its name.
                let callee = self.declare(used, name, Linkage::Internal);
                calls(&signature, &[callee], used.loc)
            } else {
                continue;
            };
            self.units[used.key.unit].symbols[used.key.symbol].definition = Definition::Function(Box::new(function));
            self.define(used.key);
        }
    }

    /// Constructors run by ascending priority and then in the order of the text; destructors the other way round.
    fn hook_runner(&mut self, used: Use, kind: usize) -> Function {
        let mut hooks = self.hooks[kind].clone();
        hooks.sort_unstable();
        if kind == 1 {
            hooks.reverse();
        }
        let export = |(index, (_, key)): (usize, (u16, Key))| {
            let name = format!("{}.{index}", HOOK_RUNNERS[kind]);
            self.definitions.insert(name.clone(), key);
            self.declare(used, name, Linkage::External)
        };
        let callees: Vec<SymbolId> = hooks.into_iter().enumerate().map(export).collect();
        calls(&Signature::default(), &callees, used.loc)
    }

    fn declare(&mut self, beside: Use, name: String, linkage: Linkage) -> SymbolId {
        let symbol = Symbol { name, loc: beside.loc, linkage, definition: Definition::Elsewhere(None) };
        self.units[beside.key.unit].symbols.push(symbol)
    }
}

/// A function that passes its arguments to each callee in turn, and returns the last result.
fn calls(signature: &Signature, callees: &[SymbolId], loc: Loc) -> Function {
    let (mut vars, mut exprs) = (PrimaryMap::new(), PrimaryMap::new());
    let mut variable = |ty| {
        let var = vars.push(Variable { name: None, shape: Shape::Scalar(Chunk::of(ty)), align: ty.size() });
        (var, exprs.push(Expr { kind: ExprKind::Var(var), ty, loc }))
    };
    let args: Vec<_> = signature.params.iter().map(|&ty| variable(ty).1).collect();
    let (result, value) = signature.result.map(variable).unzip();
    let call = |&symbol: &SymbolId| {
        StmtKind::Call(Call { result, callee: Callee::Symbol(symbol), args: args.clone(), prototype: Prototype::Fixed })
    };
    let body = callees.iter().map(call).chain([StmtKind::Return(value)]).map(|kind| Stmt { kind, loc }).collect();
    Function { loc, param_count: args.len(), result: signature.result, vars, exprs, body, ..Function::default() }
}
