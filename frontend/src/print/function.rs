//! Function definitions and their statements.
//!
//! Variables and labels are named and declared in the order of their first use in the text, which does not change
//! when the text is read and printed again.

use rustc_hash::FxHashMap;

use super::expression::Text;
use super::identifiers::Identifiers;
use super::{Printer, literal};
use crate::clight::{Builtin, Destination, ExprId, Function, LabelId, LocalId, Stmt, StmtKind, Switch, TempId};
use crate::names::Name;
use crate::types::Type;

/// Deeper statements are indented no further, or the text could grow with the square of the input.
const INDENT_LIMIT: usize = 32;

const SETJMP: &str = "extern int __set_jump(void *) __asm__(\"_setjmp\") __attribute__((returns_twice));\n";
const LONGJMP: &str = "extern void __long_jump(void *, int) __asm__(\"_longjmp\");\n";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Variable {
    Local(LocalId),
    Temp(TempId),
}

impl From<Destination> for Variable {
    fn from(destination: Destination) -> Self {
        match destination {
            Destination::Local(local) => Self::Local(local),
            Destination::Temp(temp) => Self::Temp(temp),
        }
    }
}

/// How a `Continue` gets to the step of its loop.
#[derive(Clone, Copy)]
enum Continuation {
    /// The step is empty.
    Keyword,
    Label(LabelId),
}

pub(super) struct FunctionPrinter<'p, 'a> {
    pub file: &'p mut Printer<'a>,
    pub function: &'a Function,
    result: Type,
    identifiers: Identifiers,
    variables: FxHashMap<Variable, String>,
    reads: FxHashMap<Variable, u32>,
    declarations: Vec<String>,
    labels: FxHashMap<LabelId, usize>,
    label_count: u32,
    continuation: Continuation,
    body: String,
    depth: usize,
}

impl<'p, 'a> FunctionPrinter<'p, 'a> {
    pub fn print(file: &'p mut Printer<'a>, function: &'a Function, name: &str, ty: Type) -> String {
        let mut this = Self {
            result: file.types.signature(ty).result,
            file,
            function,
            identifiers: Identifiers::default(),
            variables: FxHashMap::default(),
            reads: super::reads::count(function),
            declarations: Vec::new(),
            labels: FxHashMap::default(),
            label_count: function.label_count,
            continuation: Continuation::Keyword,
            body: String::new(),
            depth: 0,
        };
        function.params.iter().for_each(|&param| _ = this.variable(Variable::Local(param)));
        let params = std::mem::take(&mut this.declarations);
        let head = this.file.types.declare_function(ty, name, Some(params));
        this.block(&function.body);
        let declarations: String = this.declarations.iter().map(|line| format!("    {line};\n")).collect();
        format!("{head} {{\n{declarations}{}}}\n", this.body)
    }

    pub fn variable(&mut self, variable: Variable) -> Text {
        let (name, ty, align) = match variable {
            Variable::Temp(temp) => (Name::EMPTY, self.function.temps[temp], 1),
            Variable::Local(id) => {
                let local = self.function.locals[id];
                (local.name, local.ty, if self.function.params.contains(&id) { 1 } else { local.align })
            }
        };
        let Printer { types, identifiers, .. } = &mut *self.file;
        let ty = types.simplify(ty);
        let name = self.variables.entry(variable).or_insert_with(|| {
            let name = if name == Name::EMPTY { "t".into() } else { types.names.text(name) };
            let name = self.identifiers.fresh(&name, Some(identifiers));
            let declaration = types.declare(ty, &name);
            self.declarations.push(match align > types.table.align_of(ty) {
                true => format!("{declaration} __attribute__((aligned({align})))"),
                false => declaration,
            });
            name
        });
        Text::postfix(name.clone(), ty)
    }

    fn label(&mut self, label: LabelId) -> String {
        let next = self.labels.len() + 1;
        format!("label{}", self.labels.entry(label).or_insert(next))
    }

    fn line(&mut self, text: &str) {
        self.body.extend(std::iter::repeat_n("    ", self.depth.min(INDENT_LIMIT)).chain([text, "\n"]));
    }

    fn block(&mut self, mut block: &[Stmt]) {
        self.depth += 1;
        while let [statement, rest @ ..] = block {
            let target = rest.first().and_then(|next| self.forwarded(&statement.kind, &next.kind));
            self.statement(&statement.kind, target);
            block = &rest[usize::from(target.is_some())..];
            // Reading `main` adds a `return` to it.
            if let (StmtKind::Return(_), [Stmt { kind: StmtKind::Return(_), .. }]) = (&statement.kind, block) {
                break;
            }
        }
        self.depth -= 1;
    }

    /// Where `next` copies the result of `statement` to, if that is the result's only use. The two are printed as
    /// one, or each reading of the text would add a temporary.
    fn forwarded(&self, statement: &StmtKind, next: &StmtKind) -> Option<Variable> {
        let named = |id: ExprId| super::reads::variable(self.function.exprs[id].kind);
        let result = match *statement {
            StmtKind::Set(temp, _) => Variable::Temp(temp),
            StmtKind::Call { result, .. } | StmtKind::Builtin { result, .. } => result?.into(),
            _ => return None,
        };
        let (target, source) = match *next {
            StmtKind::Assign(target, source) => (named(target)?, named(source)?),
            StmtKind::Set(temp, source) => (Variable::Temp(temp), named(source)?),
            _ => return None,
        };
        (source == result && self.reads.get(&result) == Some(&1)).then_some(target)
    }

    /// `target` takes the place of the statement's own destination.
    fn statement(&mut self, statement: &StmtKind, target: Option<Variable>) {
        let text = match *statement {
            StmtKind::Assign(place, value) => self.assignment(place, value),
            StmtKind::Set(temp, value) => {
                let value = self.value(value);
                self.store(target.or(Some(Variable::Temp(temp))), value)
            }
            StmtKind::Call { result, callee, ref args } => {
                let value = self.call(callee, args);
                self.store(target.or(result.map(Variable::from)), value)
            }
            StmtKind::Builtin { result, builtin, ref args } => {
                let value = self.builtin(builtin, args, result);
                self.store(target.or(result.map(Variable::from)), value)
            }
            StmtKind::If { condition, ref then, ref otherwise, .. } => return self.branch(condition, then, otherwise),
            StmtKind::Loop { ref body, ref step } => return self.repeat(body, step),
            StmtKind::Switch(ref switch) => return self.switch(switch),
            StmtKind::Break => "break".into(),
            StmtKind::Continue => match self.continuation {
                Continuation::Keyword => "continue".into(),
                Continuation::Label(label) => format!("goto {}", self.label(label)),
            },
            StmtKind::Label(label) => self.label(label) + ":",
            StmtKind::Goto(label) => format!("goto {}", self.label(label)),
            StmtKind::Return(None) => "return".into(),
            StmtKind::Return(Some(value)) => {
                let value = self.value(value);
                format!("return {}", self.file.assignable(value, self.result))
            }
        };
        self.line(&(text + ";"));
    }

    fn store(&mut self, target: Option<Variable>, value: Text) -> String {
        let Some(target) = target.map(|target| self.variable(target)) else { return value.text };
        format!("{} = {}", target.text, self.file.assignable(value, target.ty))
    }

    fn assignment(&mut self, place: ExprId, value: ExprId) -> String {
        let (ty, table) = (self.function.exprs[place].ty, &self.file.types.table);
        if table.is_array(ty) {
            let size = table.size_of(ty);
            return format!("__builtin_memcpy({}, {}, {size}U)", self.bytes_of(place), self.bytes_of(value));
        }
        let (value, place) = (self.value(value), self.place(place));
        format!("{} = {}", place.text, self.file.assignable(value, place.ty))
    }

    /// The address of an lvalue, as an argument of `memcpy` or `memset`.
    fn bytes_of(&mut self, place: ExprId) -> String {
        let place = self.addressed_place(place);
        let address = self.file.address_of(place);
        self.file.assignable(address, Type::VOID_POINTER)
    }

    fn call(&mut self, callee: ExprId, args: &[ExprId]) -> Text {
        let (ty, callee) = (self.file.types.value_type(self.function.exprs[callee].ty), self.value(callee));
        let (callee, signature) = (self.file.cast(callee, ty), self.file.types.signature(ty));
        let args = args.iter().enumerate().map(|(index, &arg)| match (self.value(arg), signature.params.get(index)) {
            (value, Some(&param)) => self.file.assignable(value, param),
            (value, None) => value.text,
        });
        Text::postfix(format!("{}({})", callee.base(), args.collect::<Vec<_>>().join(", ")), signature.result)
    }

    fn builtin(&mut self, builtin: Builtin, args: &[ExprId], result: Option<Destination>) -> Text {
        let mut texts: Vec<String> = match builtin {
            Builtin::Zero => vec![self.bytes_of(args[0])],
            _ => args.iter().map(|&arg| self.value(arg).text).collect(),
        };
        let mut ty = self.file.types.value_type(match result {
            Some(Destination::Temp(temp)) => self.function.temps[temp],
            Some(Destination::Local(local)) => self.function.locals[local].ty,
            None => Type::VOID,
        });
        let name = match builtin {
            Builtin::VaStart => {
                let last = self.function.params.last().map(|&last| self.variable(Variable::Local(last)).text);
                texts.extend(last);
                "__builtin_va_start"
            }
            Builtin::VaArg => {
                texts.push(self.file.types.declare(ty, ""));
                "__builtin_va_arg"
            }
            Builtin::Zero => {
                texts.push(format!("0, {}U", self.file.types.table.size_of(self.function.exprs[args[0]].ty)));
                "__builtin_memset"
            }
            Builtin::SetJmp => {
                self.file.support.insert(SETJMP);
                "__set_jump"
            }
            Builtin::LongJmp => {
                self.file.support.insert(LONGJMP);
                "__long_jump"
            }
            Builtin::FrameAddress => {
                texts.push("0".into());
                "__builtin_frame_address"
            }
            Builtin::Launch => "__builtin_launch",
            Builtin::Alloca => "__builtin_alloca",
            Builtin::StackSave => "__builtin_stack_save",
            Builtin::StackRestore => "__builtin_stack_restore",
            Builtin::Trap => "__builtin_trap",
            Builtin::HeapPointer => "__builtin_heap_pointer",
            Builtin::SetHeapPointer => "__builtin_set_heap_pointer",
        };
        if builtin != Builtin::VaArg && self.file.types.table.is_pointer(ty) {
            ty = Type::VOID_POINTER;
        }
        Text::postfix(format!("{name}({})", texts.join(", ")), ty)
    }

    fn branch(&mut self, condition: ExprId, then: &[Stmt], otherwise: &[Stmt]) {
        let condition = self.value(condition);
        let (condition, then, otherwise) = match then.is_empty() && !otherwise.is_empty() {
            true => (Text::prefix("!", condition, Type::INT), otherwise, then),
            false => (condition, then, otherwise),
        };
        self.line(&format!("if ({}) {{", condition.text));
        self.block(then);
        if !otherwise.is_empty() {
            self.line("} else {");
            self.block(otherwise);
        }
        self.line("}");
    }

    fn repeat(&mut self, body: &[Stmt], step: &[Stmt]) {
        let label = LabelId::from_u32(self.label_count);
        self.label_count += 1;
        let inner = if step.is_empty() { Continuation::Keyword } else { Continuation::Label(label) };
        let outer = std::mem::replace(&mut self.continuation, inner);
        self.line("for (;;) {");
        self.block(body);
        self.continuation = outer;
        if self.labels.contains_key(&label) {
            let text = format!("    {}:;", self.label(label));
            self.line(&text);
        }
        self.block(step);
        self.line("}");
    }

    fn switch(&mut self, switch: &Switch) {
        let (ty, value) = (self.function.exprs[switch.value].ty, self.value(switch.value));
        let mut labels = vec![Vec::new(); switch.arms.len()];
        for case in &switch.cases {
            let [low, high] = [case.low, case.high].map(|value| literal::integer(&self.file.types.table, value, ty));
            let label = if low == high { format!("case {low}:") } else { format!("case {low} ... {high}:") };
            labels[case.arm as usize].push(label);
        }
        switch.default.iter().for_each(|&arm| labels[arm as usize].push("default:".into()));
        self.line(&format!("switch ({}) {{", value.text));
        for (arm, labels) in switch.arms.iter().zip(labels) {
            labels.iter().for_each(|label| self.line(label));
            if arm.is_empty() && !labels.is_empty() {
                self.line("    ;");
            }
            self.block(arm);
        }
        self.line("}");
    }
}
