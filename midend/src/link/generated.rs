//! The functions that the linker writes: those that run constructors and destructors, and a body for each external
//! function whose address is taken.

use cranelift_entity::PrimaryMap;

use super::resolver::Use;
use super::{Hook, Key, Linker};
use crate::csharpminor::{
    Call, Callee, Definition, Expr, ExprKind, Function, Linkage, Prototype, Shape, Stmt, StmtKind, Symbol, SymbolId,
    Variable,
};
use crate::ops::Chunk;
use crate::sources::Loc;
use crate::value::Signature;

const HOOK_RUNNERS: [(&str, Hook); 2] =
    [("__tandem_run_constructors", Hook::Constructor), ("__tandem_run_destructors", Hook::Destructor)];

impl Linker {
    pub(super) fn generate(&mut self) {
        for used in self.resolver.pending.clone() {
            let symbol = self.resolver.symbol(used.key);
            if self.resolver.resolve(used.key).is_some() {
                continue;
            }
            let function = if let Some(&(name, kind)) = HOOK_RUNNERS.iter().find(|&&(name, _)| name == symbol.name) {
                self.hook_runner(used, name, kind)
            } else if let Some(external) = self.resolver.external(&symbol.name).filter(|_| used.takes_address) {
                let (name, signature) = (symbol.name.clone(), external.signature.clone());
                // An internal symbol without a definition resolves to nothing, and so to the external of its name.
                let callee = self.declare(used, name, Linkage::Internal);
                calls(&signature, &[callee], used.loc)
            } else {
                continue;
            };
            self.resolver.units[used.key.unit].symbols[used.key.symbol].definition =
                Definition::Function(Box::new(function));
            self.resolver.define(used.key);
        }
    }

    /// A hook may be `static`, so each gets a shared name by which the runner's unit can call it.
    fn hook_runner(&mut self, used: Use, runner: &str, kind: Hook) -> Function {
        let hooks = self.resolver.hooks(kind);
        let export = |(index, key): (usize, Key)| {
            let name = format!("{runner}.{index}");
            self.resolver.definitions.insert(name.clone(), key);
            self.declare(used, name, Linkage::External)
        };
        let callees: Vec<SymbolId> = hooks.into_iter().enumerate().map(export).collect();
        calls(&Signature::default(), &callees, used.loc)
    }

    fn declare(&mut self, beside: Use, name: String, linkage: Linkage) -> SymbolId {
        let symbol = Symbol { name, loc: beside.loc, linkage, definition: Definition::Elsewhere(None) };
        self.resolver.units[beside.key.unit].symbols.push(symbol)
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
