//! C#minor to Cminor, for one linked function. A scalar whose address is never taken stays a variable, and the
//! others move to the stack block. Calls take the form in which their callees expect them.

mod calls;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

pub use self::calls::Convention;
use crate::address_map::STACK_ALIGN;
use crate::cminor::{
    Address, Arithmetic, Builtin, Expr, ExprId, ExprKind, ExternalId, FuncId, Function, GlobalId, Slot, StackObject,
    Stmt, StmtKind, Var, Variable,
};
use crate::csharpminor::{self as source, Shape, SymbolId};
use crate::link::data::natural_alignment;
use crate::ops::{Binary, Chunk, Unary};
use crate::sources::Loc;
use crate::stacks::{JMP_BUF_STACK_OFFSET, RunningStack};
use crate::value::{External, Signature, Type};

/// The largest stack block. Sums of a few such sizes stay within 32 bits.
const MAX_STACK_BLOCK: u64 = 1 << 30;

/// What the linker found a symbol to be.
#[derive(Clone, Copy)]
pub enum Resolved {
    Function(FuncId),
    /// A global, and an offset in it.
    Global(GlobalId, u32),
    /// A thread-local object: its address in the first thread, and the word that leads from there to the running one's.
    ThreadLocal {
        first: u32,
        shift: GlobalId,
    },
    External(ExternalId),
    Absolute(u32),
}

pub struct Callable {
    pub convention: Convention,
    /// It is assembly code, and has no signature of its own.
    pub untyped: bool,
    /// It is one of the library's stand-ins for the scheduler, with an empty body. Calls of it are left out.
    pub does_nothing: bool,
    /// 0 if it is never taken.
    pub address: u32,
}

pub struct Context<'a> {
    pub symbols: &'a PrimaryMap<SymbolId, Resolved>,
    pub functions: &'a PrimaryMap<FuncId, Callable>,
    pub externals: &'a PrimaryMap<ExternalId, External>,
    /// The variadic functions whose address is taken.
    pub variadic: &'a [FuncId],
    pub pointer_type: Type,
    /// Whether a call through a pointer has a [`Convention`] that is `widened`.
    pub widens_indirect_calls: bool,
    pub running_stack: Option<RunningStack>,
    /// What to add to the unit's `Loc`s.
    pub base: u32,
}

#[derive(Clone, Copy)]
enum Home {
    Var(Var),
    /// The alignment is kept because one beyond the stack's own is met by rounding the address up.
    Stack {
        slot: Slot,
        chunk: Chunk,
        align: u32,
    },
}

/// Fails with a description of the stack block if that is too large.
pub fn place_variables(
    id: FuncId,
    name: String,
    function: source::Function,
    context: &Context<'_>,
) -> Result<Function, String> {
    let signature: Signature = context.functions[id].convention.signature();
    let loc = function.loc.moved(context.base);
    let mut placer = Placer {
        context,
        vars: signature.params.iter().map(|&ty| Variable { name: None, ty }).collect(),
        slots: PrimaryMap::new(),
        stack_size: 0,
        exprs: PrimaryMap::with_capacity(function.exprs.len()),
        arithmetic: SecondaryMap::new(),
        homes: PrimaryMap::with_capacity(function.vars.len()),
        translated: PrimaryMap::with_capacity(function.exprs.len()),
        variable_arguments: Home::Var(Var::new(function.param_count)),
        outgoing: None,
        result: signature.result,
        loc,
    };
    let mut body = Vec::with_capacity(function.body.len());

    // After a `longjmp`, an engine has nothing left of a function but its stack block.
    let mut in_memory = vec![function.traits.calls_setjmp; function.vars.len()];
    for expr in function.exprs.values() {
        if let ExprKind::Address(source::Address::Var(var)) = expr.kind {
            in_memory[var.index()] = true;
        }
    }
    for (var, variable) in function.vars {
        let param = (var.index() < function.param_count).then_some(var);
        let home = placer.home(variable, param, in_memory[var.index()], &mut body);
        placer.homes.push(home);
    }
    if function.variadic {
        let pointer = source::Variable { name: Some("...".into()), shape: Shape::Scalar(Chunk::I32), align: 4 };
        let param = Some(Var::new(function.param_count));
        placer.variable_arguments = placer.home(pointer, param, function.traits.calls_setjmp, &mut body);
    }
    for (id, expr) in &function.exprs {
        let translated = placer.expr(expr);
        if function.arithmetic[id] != Arithmetic::Numbers {
            placer.arithmetic[translated] = function.arithmetic[id];
        }
        placer.translated.push(translated);
    }
    placer.statements(function.body, &mut body);

    if let Some((slot, size)) = placer.outgoing {
        placer.slots[slot] = placer.reserve(None, size, 8);
    }
    if placer.stack_size > MAX_STACK_BLOCK {
        return Err(format!("the local variables of `{name}`"));
    }
    Ok(Function {
        name,
        loc,
        traits: function.traits,
        signature,
        vars: placer.vars,
        slots: placer.slots,
        // A `jmp_buf` tells activations apart by their stack blocks, so one that calls `setjmp` is never empty.
        stack_size: (placer.stack_size as u32).max(function.traits.calls_setjmp.into()).next_multiple_of(STACK_ALIGN),
        exprs: placer.exprs,
        arithmetic: placer.arithmetic,
        outgoing: placer.outgoing.map(|(slot, _)| slot),
        label_count: function.label_count,
        body,
        assembly: function.assembly,
    })
}

struct Placer<'a> {
    context: &'a Context<'a>,
    vars: PrimaryMap<Var, Variable>,
    slots: PrimaryMap<Slot, StackObject>,
    stack_size: u64,
    exprs: PrimaryMap<ExprId, Expr>,
    arithmetic: SecondaryMap<ExprId, Arithmetic>,
    homes: PrimaryMap<Var, Home>,
    translated: PrimaryMap<ExprId, ExprId>,
    variable_arguments: Home,
    /// The last slot, which all calls share for their variable arguments, and the size that it needs so far.
    outgoing: Option<(Slot, u32)>,
    /// The type in which the function's result travels.
    result: Option<Type>,
    /// The place of whatever is being translated.
    loc: Loc,
}

impl Placer<'_> {
    fn home(&mut self, variable: source::Variable, param: Option<Var>, in_memory: bool, entry: &mut Vec<Stmt>) -> Home {
        let source::Variable { name, shape, align } = variable;
        let home = match (shape, param) {
            (Shape::Scalar(chunk), Some(param)) if !in_memory && self.vars[param].ty == chunk.ty() => {
                self.vars[param].name = name;
                return Home::Var(param);
            }
            (Shape::Scalar(chunk), _) if !in_memory => Home::Var(self.vars.push(Variable { name, ty: chunk.ty() })),
            (Shape::Scalar(chunk), _) => self.stack_home(name, chunk, chunk.size(), align.max(chunk.size())),
            (Shape::Bytes(size), _) => self.stack_home(name, Chunk::U8, size, align.max(natural_alignment(size))),
        };
        if let Some(param) = param {
            let value = self.read(Home::Var(param));
            let value = self.resized(value, self.home_type(home));
            self.write(home, value, entry);
        }
        home
    }

    fn stack_home(&mut self, name: Option<String>, chunk: Chunk, size: u32, align: u32) -> Home {
        let object = self.reserve(name, size.saturating_add(align.saturating_sub(STACK_ALIGN)), align.min(STACK_ALIGN));
        Home::Stack { slot: self.slots.push(object), chunk, align }
    }

    fn reserve(&mut self, name: Option<String>, size: u32, align: u32) -> StackObject {
        let offset = self.stack_size.next_multiple_of(align.into());
        self.stack_size = offset + u64::from(size);
        StackObject { name, offset: offset as u32, size, align }
    }

    fn temporary(&mut self, ty: Type) -> Var {
        self.vars.push(Variable { name: None, ty })
    }

    fn make(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        self.exprs.push(Expr { kind, ty, loc: self.loc })
    }

    fn with_constant(&mut self, op: Binary, x: ExprId, y: u32) -> ExprId {
        let y = self.make(ExprKind::Const(y.into()), Type::I32);
        self.make(ExprKind::Binary(op, x, y), Type::I32)
    }

    /// An `I32` extended with zeros or an `I64` cut in half, if `ty` is the other. Any other value stays as it is.
    fn resized(&mut self, value: ExprId, ty: Type) -> ExprId {
        match (self.exprs[value].ty, ty) {
            (Type::I32, Type::I64) => self.make(ExprKind::Unary(Unary::ConvertUnsigned, value), ty),
            (Type::I64, Type::I32) => self.make(ExprKind::Unary(Unary::Convert, value), ty),
            _ => value,
        }
    }

    /// The address of a part of an object.
    fn within(&mut self, start: ExprId, offset: u32) -> ExprId {
        let address = self.with_constant(Binary::Add, start, offset);
        self.arithmetic[address] = Arithmetic::PointerStep;
        address
    }

    fn stack_address(&mut self, slot: Slot, align: u32) -> ExprId {
        let address = self.make(ExprKind::Address(Address::Stack(slot)), Type::ADDRESS);
        if align <= STACK_ALIGN {
            return address;
        }
        let beyond = self.with_constant(Binary::Add, address, align - STACK_ALIGN);
        self.with_constant(Binary::And, beyond, align.wrapping_neg())
    }

    fn read(&mut self, home: Home) -> ExprId {
        match home {
            Home::Var(var) => self.make(ExprKind::Var(var), self.vars[var].ty),
            Home::Stack { slot, chunk, align } => {
                let address = self.stack_address(slot, align);
                self.make(ExprKind::Load(chunk.into(), address), chunk.ty())
            }
        }
    }

    fn write(&mut self, home: Home, value: ExprId, out: &mut Vec<Stmt>) {
        let kind = match home {
            Home::Var(var) => StmtKind::Assign(var, value),
            Home::Stack { slot, chunk, align } => {
                StmtKind::Store { access: chunk.into(), address: self.stack_address(slot, align), value }
            }
        };
        out.push(Stmt { kind, loc: self.loc });
    }

    fn home_type(&self, home: Home) -> Type {
        match home {
            Home::Var(var) => self.vars[var].ty,
            Home::Stack { chunk, .. } => chunk.ty(),
        }
    }

    fn symbol_address(&mut self, symbol: SymbolId) -> ExprId {
        let kind = match self.context.symbols[symbol] {
            Resolved::Global(global, 0) => ExprKind::Address(Address::Global(global)),
            Resolved::Global(global, offset) => {
                let start = self.make(ExprKind::Address(Address::Global(global)), Type::ADDRESS);
                return self.within(start, offset);
            }
            Resolved::ThreadLocal { first, shift } => {
                let shift = self.make(ExprKind::Address(Address::Global(shift)), Type::ADDRESS);
                let shift = self.make(ExprKind::Load(Chunk::I32.into(), shift), Type::I32);
                return self.with_constant(Binary::Add, shift, first);
            }
            Resolved::Function(id) => ExprKind::Const(self.context.functions[id].address.into()),
            Resolved::Absolute(address) => ExprKind::Const(address.into()),
            Resolved::External(_) => ExprKind::Const(0),
        };
        self.make(kind, Type::ADDRESS)
    }

    fn expr(&mut self, expr: &source::Expr) -> ExprId {
        self.loc = expr.loc.moved(self.context.base);
        let kind = match expr.kind {
            ExprKind::Const(bits) => ExprKind::Const(bits),
            ExprKind::Var(var) => return self.read(self.homes[var]),
            ExprKind::Address(source::Address::VariableArguments) => return self.read(self.variable_arguments),
            ExprKind::Address(source::Address::Symbol(symbol)) => return self.symbol_address(symbol),
            ExprKind::Address(source::Address::Var(var)) => match self.homes[var] {
                Home::Stack { slot, align, .. } => return self.stack_address(slot, align),
                Home::Var(_) => unreachable!("a variable whose address is taken is in the stack block"),
            },
            ExprKind::Unary(op, x) => ExprKind::Unary(op, self.translated[x]),
            ExprKind::Binary(op, x, y) => ExprKind::Binary(op, self.translated[x], self.translated[y]),
            ExprKind::Load(access, address) => ExprKind::Load(access, self.translated[address]),
        };
        self.make(kind, expr.ty)
    }

    /// Writes to a `jmp_buf` which stack it belongs to, so that the library's `longjmp` can go there from another.
    fn note_stack(&mut self, buffer: ExprId, stack: RunningStack, out: &mut Vec<Stmt>) {
        let number = self.make(ExprKind::Const(stack.number().into()), Type::ADDRESS);
        let value = self.make(ExprKind::Load(Chunk::I32.into(), number), Type::I32);
        let address = self.within(buffer, JMP_BUF_STACK_OFFSET);
        out.push(Stmt { kind: StmtKind::Store { access: Chunk::I32.into(), address, value }, loc: self.loc });
    }

    fn nested(&mut self, body: Vec<source::Stmt>) -> Vec<Stmt> {
        let mut out = Vec::with_capacity(body.len());
        self.statements(body, &mut out);
        out
    }

    fn statements(&mut self, body: Vec<source::Stmt>, out: &mut Vec<Stmt>) {
        for stmt in body {
            let loc = stmt.loc.moved(self.context.base);
            self.loc = loc;
            let kind = match stmt.kind {
                StmtKind::Assign(var, value) => {
                    self.write(self.homes[var], self.translated[value], out);
                    continue;
                }
                StmtKind::Call(call) => {
                    self.call(call, out);
                    continue;
                }
                StmtKind::Builtin { result, builtin, mut args } => {
                    args.iter_mut().for_each(|arg| *arg = self.translated[*arg]);
                    if let (Builtin::Setjmp, Some(stack)) = (builtin, self.context.running_stack) {
                        self.note_stack(args[0], stack, out);
                    }
                    let result = result.map(|var| self.homes[var]);
                    self.with_result(
                        result,
                        Some(Type::I32),
                        |result| StmtKind::Builtin { result, builtin, args },
                        out,
                    );
                    continue;
                }
                StmtKind::Store { access, address, value } => {
                    StmtKind::Store { access, address: self.translated[address], value: self.translated[value] }
                }
                StmtKind::If { condition, likely, then, otherwise } => {
                    let (then, otherwise) = (self.nested(then), self.nested(otherwise));
                    StmtKind::If { condition: self.translated[condition], likely, then, otherwise }
                }
                StmtKind::Loop(body) => StmtKind::Loop(self.nested(body)),
                StmtKind::Block(body) => StmtKind::Block(self.nested(body)),
                StmtKind::Exit(blocks) => StmtKind::Exit(blocks),
                StmtKind::Switch(value, cases) => StmtKind::Switch(self.translated[value], cases),
                StmtKind::Label(label) => StmtKind::Label(label),
                StmtKind::Goto(label) => StmtKind::Goto(label),
                StmtKind::Return(value) => {
                    StmtKind::Return(value.zip(self.result).map(|(value, ty)| self.resized(self.translated[value], ty)))
                }
            };
            out.push(Stmt { kind, loc });
        }
    }
}
