//! Calls that would start a thread. They always fail, which a program can only cope with if it looks at the result.

use super::Parser;
use crate::diagnostic::Diagnostic;
use crate::typed::{Definition, ExprId, ExprKind, Linkage};
use crate::warnings::Warning;

impl Parser<'_> {
    /// The message about `call`, if it is a call that would start a thread.
    fn thread_start(&self, call: ExprId) -> Option<String> {
        let ExprKind::Call(callee, _) = self.exprs[call].kind else { return None };
        let ExprKind::AddressOf(function) = self.exprs[callee].kind else { return None };
        let ExprKind::Global(id) = self.exprs[function].kind else { return None };
        let global = &self.globals[id];
        let starts = matches!(&*global.name, "pthread_create" | "thrd_create")
            && global.linkage == Linkage::External
            && matches!(global.definition, Definition::Declared);
        starts.then(|| format!("threads are not supported: `{}` always fails", global.name))
    }

    pub(super) fn warn_of_thread_start(&mut self, call: ExprId) {
        if let Some(message) = self.thread_start(call) {
            self.warn(Warning::Threads, self.exprs[call].loc, message);
        }
    }

    /// Checks an expression whose value is thrown away.
    pub(super) fn refuse_unchecked_thread_start(&mut self, value: ExprId) {
        let call = if let ExprKind::Cast(operand) = self.exprs[value].kind { operand } else { value };
        if self.thread_start(call).is_some() {
            let error =
                Diagnostic::error(self.exprs[call].loc, "threads are not supported, and this call ignores its failure");
            self.pp.cx.report(error.with_help("call the thread's function directly, at least when this call fails"));
        }
    }
}
