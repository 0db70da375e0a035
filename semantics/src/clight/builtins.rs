//! Clight's builtins. Each takes one step.

use tandem_frontend::clight::{Builtin, Destination, ExprId, Stmt, StmtKind};
use tandem_runtime::Fault;

use super::{Frame, JumpPoint, Machine};
use crate::calls::Passed;
use crate::undefined::{Kind, NO_THREADS, Step, fault, unsupported};
use crate::value::Value;

impl<'p> Machine<'p, '_, '_> {
    pub(super) fn builtin(
        &mut self,
        stmt: &'p Stmt,
        result: Option<Destination>,
        builtin: Builtin,
        args: &[ExprId],
    ) -> Step {
        let Frame { unit, loc, variable_arguments, continuations, allocas, .. } = *self.frame();
        let wanted = result.map_or(Passed::Nothing, |result| self.wanted(result));
        let value = match builtin {
            Builtin::VaStart => return self.assign(args[0], variable_arguments),
            Builtin::VaArg => {
                let (list, kind) =
                    (self.operand(args[0])?.1, if unit.is_library { Kind::Format } else { Kind::Variadic });
                let (value, rest) = self.memory.next_argument(list, wanted, kind, false)?;
                self.assign(args[0], rest).map(|()| value)?
            }
            Builtin::Alloca => {
                self.operand(args[0]).and_then(|size| self.allocas.make(&mut self.memory, size.1.bits, loc))?
            }
            Builtin::FrameAddress => self.allocas.make(&mut self.memory, 0, loc)?,
            Builtin::StackSave => Value::int(self.allocas.0.len() as u64),
            Builtin::StackRestore => {
                let kept = self.operand(args[0])?.1.bits as usize;
                self.allocas.release(&mut self.memory, kept.max(allocas), loc);
                Value::ZERO
            }
            Builtin::Zero => {
                let (Passed::Aggregate(size), object) = (self.passed(args[0]), self.address(args[0])?) else {
                    return Ok(());
                };
                return self.memory.write_bytes(object, size.into(), false, |bytes| bytes.fill(0));
            }
            Builtin::Trap => return Err(fault(Fault::IllegalInstruction)),
            Builtin::SetJmp => {
                let (buffer, continuation) = (self.operand(args[0])?.1, self.continuation[continuations..].to_vec());
                let point = JumpPoint { statement: stmt, continuation, allocas: self.allocas.0.len() };
                let is_same = |known: &JumpPoint<'_>| std::ptr::eq(known.statement, stmt);
                self.jumps.set(&mut self.memory, buffer, self.frames.len(), point, is_same).map(|()| Value::ZERO)?
            }
            Builtin::LongJmp => return self.longjmp(args),
            Builtin::Launch => return Err(unsupported(NO_THREADS)),
            Builtin::HeapPointer | Builtin::SetHeapPointer => {
                return Err(unsupported("block memory has no heap pointer"));
            }
        };
        self.deliver(result, wanted, value)
    }

    fn longjmp(&mut self, args: &[ExprId]) -> Step {
        let (buffer, (ty, value), loc) = (self.operand(args[0])?.1, self.operand(args[1])?, self.site());
        let (depth, point) = self.jumps.find(&mut self.memory, buffer)?;
        self.frames.truncate(depth);
        self.continuation.truncate(self.frames[depth - 1].continuations);
        self.continuation.extend(&point.continuation);
        self.allocas.release(&mut self.memory, point.allocas, loc);
        let StmtKind::Builtin { result, .. } = point.statement.kind else { unreachable!("`setjmp` is a builtin") };
        self.jumps.leave(depth + 1);
        self.deliver(result, Passed::Scalar(ty), value)
    }
}
