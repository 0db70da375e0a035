//! C#minor and Cminor as text, for `tandem emit`. The two share their statements, so they share a printer.

use std::fmt::{self, Formatter};

use cranelift_entity::PrimaryMap;

use crate::cminor::{self, Builtin, Expr, ExprId, ExprKind, Stmt, StmtKind, Var};
use crate::csharpminor::{self, Definition, Shape};
use crate::value::Type;

/// What differs between the two languages.
trait Language: Sized {
    type Address: Copy;
    type Call;
    fn exprs(&self) -> &PrimaryMap<ExprId, Expr<Self::Address>>;
    fn var_name(&self, var: Var) -> Option<&str>;
    fn address(&self, f: &mut Formatter<'_>, address: Self::Address) -> fmt::Result;
    fn call(&self, f: &mut Formatter<'_>, call: &Self::Call) -> fmt::Result;

    fn var(&self, var: Var) -> impl fmt::Display {
        fmt::from_fn(move |f| write!(f, "{}.{}", self.var_name(var).unwrap_or("t"), var.as_u32()))
    }

    fn expr(&self, id: ExprId) -> Shown<'_, Self> {
        Shown { language: self, id, nested: false }
    }

    fn application(
        &self,
        f: &mut Formatter<'_>,
        result: Option<Var>,
        callee: impl fmt::Display,
        args: &[ExprId],
    ) -> fmt::Result {
        if let Some(result) = result {
            write!(f, "{} = ", self.var(result))?;
        }
        write!(f, "{callee}({})", list(args.iter().map(|&arg| self.expr(arg))))
    }

    fn block(&self, f: &mut Formatter<'_>, body: &[Stmt<Self::Call>], depth: usize) -> fmt::Result {
        writeln!(f, "{{")?;
        for stmt in body {
            write!(f, "{}", indent(depth + 1))?;
            self.stmt(f, &stmt.kind, depth + 1)?;
            writeln!(f)?;
        }
        write!(f, "{}}}", indent(depth))
    }

    fn stmt(&self, f: &mut Formatter<'_>, stmt: &StmtKind<Self::Call>, depth: usize) -> fmt::Result {
        match stmt {
            StmtKind::Assign(var, value) => write!(f, "{} = {}", self.var(*var), self.expr(*value)),
            StmtKind::Store { access, address, value } => {
                write!(f, "{access}[{}] = {}", self.expr(*address), self.expr(*value))
            }
            StmtKind::Call(call) => self.call(f, call),
            StmtKind::Builtin { result, builtin, args } => self.application(f, *result, builtin, args),
            StmtKind::If { condition, then, otherwise, .. } => {
                write!(f, "if {} ", self.expr(*condition))?;
                self.block(f, then, depth)?;
                if !otherwise.is_empty() {
                    write!(f, " else ")?;
                    self.block(f, otherwise, depth)?;
                }
                Ok(())
            }
            StmtKind::Loop(body) => write!(f, "loop ").and_then(|()| self.block(f, body, depth)),
            StmtKind::Block(body) => write!(f, "block ").and_then(|()| self.block(f, body, depth)),
            StmtKind::Exit(blocks) => write!(f, "exit {blocks}"),
            StmtKind::Switch(value, cases) => {
                writeln!(f, "switch {} {{", self.expr(*value))?;
                for case in &cases.ranges {
                    let high = if case.low == case.high { String::new() } else { format!("..={}", case.high) };
                    writeln!(f, "{}{}{high} => {}", indent(depth + 1), case.low, case.target)?;
                }
                write!(f, "{}_ => {}\n{}}}", indent(depth + 1), cases.default, indent(depth))
            }
            StmtKind::Label(label) => write!(f, "{label}:"),
            StmtKind::Goto(label) => write!(f, "goto {label}"),
            StmtKind::Return(None) => write!(f, "return"),
            StmtKind::Return(Some(value)) => write!(f, "return {}", self.expr(*value)),
        }
    }
}

/// Indentation stops growing, so that the text of a long `else if` chain stays linear in size.
fn indent(depth: usize) -> String {
    "    ".repeat(depth.min(24))
}

pub(crate) fn list(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

pub(crate) fn result(ty: Option<Type>) -> String {
    ty.map_or(String::new(), |ty| format!(" -> {ty}"))
}

pub(crate) fn constant(ty: Type, bits: u64) -> String {
    match ty {
        Type::I32 => format!("{}", bits as i32),
        Type::I64 => format!("{}L", bits as i64),
        Type::F32 => format!("{:?}f", f32::from_bits(bits as u32)),
        Type::F64 => format!("{:?}", f64::from_bits(bits)),
    }
}

struct Shown<'a, L> {
    language: &'a L,
    id: ExprId,
    nested: bool,
}

impl<L: Language> fmt::Display for Shown<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let language = self.language;
        let Expr { kind, ty, .. } = language.exprs()[self.id];
        let operand = |id| Shown { language, id, nested: true };
        match kind {
            ExprKind::Const(bits) => f.write_str(&constant(ty, bits)),
            ExprKind::Var(var) => write!(f, "{}", language.var(var)),
            ExprKind::Address(address) => language.address(f, address),
            ExprKind::Unary(op, x) => write!(f, "{op}.{ty}({})", language.expr(x)),
            ExprKind::Binary(op, x, y) if self.nested => write!(f, "({} {op} {})", operand(x), operand(y)),
            ExprKind::Binary(op, x, y) => write!(f, "{} {op} {}", operand(x), operand(y)),
            ExprKind::Load(access, address) => write!(f, "{access}[{}]", language.expr(address)),
        }
    }
}

impl fmt::Display for Builtin {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Copy { size, align } => write!(f, "@copy<{size}, {align}>"),
            Self::Zero { size, align } => write!(f, "@zero<{size}, {align}>"),
            Self::Alloca => f.write_str("@alloca"),
            Self::SaveStack => f.write_str("@save_stack"),
            Self::RestoreStack => f.write_str("@restore_stack"),
            Self::HeapPointer => f.write_str("@heap_pointer"),
            Self::SetHeapPointer => f.write_str("@set_heap_pointer"),
            Self::Setjmp => f.write_str("@setjmp"),
            Self::Longjmp => f.write_str("@longjmp"),
            Self::Launch => f.write_str("@launch"),
            Self::Trap => f.write_str("@trap"),
        }
    }
}

impl Language for (&cminor::Program, &cminor::Function) {
    type Address = cminor::Address;
    type Call = cminor::Call;

    fn exprs(&self) -> &PrimaryMap<ExprId, Expr> {
        &self.1.exprs
    }

    fn var_name(&self, var: Var) -> Option<&str> {
        self.1.vars[var].name.as_deref()
    }

    fn address(&self, f: &mut Formatter<'_>, address: cminor::Address) -> fmt::Result {
        match address {
            cminor::Address::Global(global) => write!(f, "&{}", self.0.globals[global].name),
            cminor::Address::Stack(slot) => write!(f, "stack({})", self.1.slots[slot].offset),
        }
    }

    fn call(&self, f: &mut Formatter<'_>, call: &cminor::Call) -> fmt::Result {
        let callee = match call.callee {
            cminor::Callee::Function(id) => self.0.functions[id].name.clone(),
            cminor::Callee::External(id) => self.0.externals[id].name.clone(),
            cminor::Callee::Pointer(pointer) => format!("({})", self.expr(pointer)),
        };
        self.application(f, call.result, callee, &call.args)
    }
}

impl fmt::Display for cminor::Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for external in self.externals.values() {
            let signature = &external.signature;
            writeln!(f, "external {}({}){}", external.name, list(signature.params.iter()), result(signature.result))?;
        }
        for global in self.globals.values() {
            writeln!(f, "global {}[{}] at {:#010x}", global.name, global.size, global.address)?;
        }
        for function in self.functions.values() {
            let language = (self, function);
            let mut vars = function.vars.iter().map(|(id, var)| format!("{}: {}", language.var(id), var.ty));
            let params = list(vars.by_ref().take(function.signature.params.len()));
            writeln!(f, "\nfunction {}({params}){}", function.name, result(function.signature.result))?;
            vars.try_for_each(|var| writeln!(f, "    var {var}"))?;
            for object in function.slots.values() {
                let name = object.name.as_deref().unwrap_or("t");
                writeln!(f, "    stack({}): {name}[{}]", object.offset, object.size)?;
            }
            language.block(f, &function.body, 0)?;
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Language for (&csharpminor::Unit, &csharpminor::Function) {
    type Address = csharpminor::Address;
    type Call = csharpminor::Call;

    fn exprs(&self) -> &PrimaryMap<ExprId, csharpminor::Expr> {
        &self.1.exprs
    }

    fn var_name(&self, var: Var) -> Option<&str> {
        self.1.vars[var].name.as_deref()
    }

    fn address(&self, f: &mut Formatter<'_>, address: csharpminor::Address) -> fmt::Result {
        match address {
            csharpminor::Address::Symbol(symbol) => write!(f, "&{}", self.0.symbols[symbol].name),
            csharpminor::Address::Var(var) => write!(f, "&{}", self.var(var)),
            csharpminor::Address::VariableArguments => f.write_str("&..."),
        }
    }

    fn call(&self, f: &mut Formatter<'_>, call: &csharpminor::Call) -> fmt::Result {
        let callee = match call.callee {
            csharpminor::Callee::Symbol(symbol) => self.0.symbols[symbol].name.clone(),
            csharpminor::Callee::Pointer(pointer) => format!("({})", self.expr(pointer)),
        };
        self.application(f, call.result, callee, &call.args)
    }
}

impl fmt::Display for csharpminor::Unit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for symbol in self.symbols.values() {
            let linkage = format!("{:?}", symbol.linkage).to_lowercase();
            match &symbol.definition {
                Definition::Elsewhere(_) => {}
                Definition::Alias(other, _) => {
                    writeln!(f, "{linkage} {} = {}", symbol.name, self.symbols[*other].name)?
                }
                Definition::Object(object) => writeln!(f, "{linkage} global {}[{}]", symbol.name, object.size)?,
                Definition::Function(function) => {
                    let language = (self, &**function);
                    let mut vars = function.vars.iter().map(|(id, var)| match var.shape {
                        Shape::Scalar(chunk) => format!("{}: {}", language.var(id), crate::ops::Access::from(chunk)),
                        Shape::Bytes(size) => format!("{}[{size}]", language.var(id)),
                    });
                    let params = vars.by_ref().take(function.param_count);
                    let params = list(params.chain(function.variadic.then(|| "...".to_owned())));
                    writeln!(f, "\n{linkage} function {}({params}){}", symbol.name, result(function.result))?;
                    vars.try_for_each(|var| writeln!(f, "    var {var}"))?;
                    language.block(f, &function.body, 0)?;
                    writeln!(f)?;
                }
            }
        }
        Ok(())
    }
}
