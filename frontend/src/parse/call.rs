//! Function calls.

use cranelift_entity::EntityList;

use super::{Failed, Parsed, Parser, library_names};
use crate::diagnostic::Diagnostic;
use crate::source::Loc;
use crate::typed::{Builtin, Definition, Expr, ExprId, ExprKind, GlobalId, Linkage};
use crate::types::Type;

impl Parser<'_> {
    /// `callee(args)`
    pub(super) fn call(&mut self, callee: ExprId, args: &mut [ExprId], loc: Loc) -> Parsed<ExprId> {
        let named = if let ExprKind::Global(id) = self.exprs[callee].kind { Some(id) } else { None };
        let mut callee = self.value(callee)?;
        let Some(signature) = self.types.signature(self.ty(callee)) else {
            return self.fail(loc, format!("`{}` is not a function", self.show(self.ty(callee))));
        };
        let is_external = |id: &GlobalId| {
            self.globals[*id].linkage == Linkage::External
                && matches!(self.globals[*id].definition, Definition::Declared)
        };
        if let Some(id) = named.filter(is_external) {
            if let ("alloca", [size]) = (&*self.globals[id].name, &*args) {
                return self.alloca(*size, loc);
            }
            if let ("sigsetjmp", &[buffer, saves_mask]) = (&*self.globals[id].name, &*args)
                && signature.result == Type::INT
                && !self.pp.options.is_for_version_1
            {
                return self.sigsetjmp(buffer, saves_mask, loc);
            }
            if let ("vfork", []) = (&*self.globals[id].name, &*args)
                && signature.result == Type::INT
                && !self.pp.options.is_for_version_1
            {
                return self.vfork(loc);
            }
            // Variable arguments are passed in a way of their own, so `int printf();` is not enough to call it by.
            if !signature.prototyped
                && matches!(signature.result, Type::INT | Type::VOID)
                && library_names::is_variadic(&self.globals[id].name)
                && let Some(known) = library_names::prototype(&self.globals[id].name, &mut self.types)
            {
                let pointer = self.types.pointer_to(known);
                callee = self.convert(callee, pointer);
            }
        }
        let ty = self.ty(callee);
        let signature = self.types.signature(ty).ok_or(Failed)?;
        let (result, wanted) = (signature.result, signature.params.len());
        if args.len() < wanted || args.len() > wanted && signature.prototyped && !signature.variadic {
            return self.wrong_argument_count(named, wanted, signature.variadic, args.len(), loc);
        }
        for (index, arg) in args.iter_mut().enumerate() {
            *arg = match self.types.signature(ty).and_then(|signature| signature.params.get(index)) {
                Some(&param) => self.argument(*arg, param)?,
                None => self.promoted_argument(*arg)?,
            };
        }
        if !self.types.is_void(self.usable(result)?) && !self.types.is_complete(result) {
            return self.fail(loc, format!("this function returns the incomplete type `{}`", self.show(result)));
        }
        if self.pp.cx.gives_warnings() {
            self.check_format(callee, named, args, loc);
            if let Some(id) = named {
                self.check_wide_call(id, loc);
            }
        }
        let args = EntityList::from_slice(args, &mut self.expr_lists);
        Ok(self.node(ExprKind::Call(callee, args), result, loc))
    }

    pub(super) fn wrong_argument_count<T>(
        &mut self,
        callee: Option<GlobalId>,
        wanted: usize,
        variadic: bool,
        given: usize,
        loc: Loc,
    ) -> Parsed<T> {
        let (least, plural) = (if variadic { "at least " } else { "" }, if wanted == 1 { "" } else { "s" });
        let error =
            Diagnostic::error(loc, format!("this function takes {least}{wanted} argument{plural}, not {given}"));
        let declaration = callee.map(|id| self.globals[id].loc).filter(|&declaration| declaration != loc);
        self.fail_with(declaration.into_iter().fold(error, |error, at| error.with_note(at, "it is declared here")))
    }

    fn argument(&mut self, arg: ExprId, param: Type) -> Parsed<ExprId> {
        if self.types.record(param).is_some_and(|record| record.is_transparent) {
            let value = self.value(arg)?;
            let ty = self.ty(value);
            let is_pointer = self.types.is_pointer(ty) || self.is_null_pointer_constant(value);
            let suits = |this: &Self, member| {
                this.types.compatible_unqualified(ty, member) || is_pointer && this.types.is_pointer(member)
            };
            if let Some(member) = self.union_member_for(param, suits) {
                return self.union_value(param, member, value);
            }
        }
        self.check_conversion(arg, param, None);
        self.convert_as_if_assigned(arg, param, "pass")
    }

    fn promoted_argument(&mut self, arg: ExprId) -> Parsed<ExprId> {
        let value = self.value(arg)?;
        let Expr { ty, loc, .. } = self.exprs[value];
        if self.types.is_void(ty) {
            return self.fail(loc, "an argument cannot have type `void`");
        }
        Ok(self.convert(value, self.types.promoted_argument(self.promoted_type(value))))
    }

    /// The function of the library with this name, whatever the program means by the name.
    pub(super) fn library_function(&mut self, name: &str, loc: Loc) -> Option<ExprId> {
        let id = match self.symbols.library.get(name) {
            Some(&id) => id,
            None => {
                let ty = library_names::prototype(name, &mut self.types)?;
                let id = self.new_global(name.into(), ty, loc);
                self.globals[id].linkage = Linkage::External;
                self.globals[id].attributes.noreturn = library_names::never_returns(name);
                self.symbols.library.insert(name.into(), id);
                id
            }
        };
        Some(self.node(ExprKind::Global(id), self.globals[id].ty, loc))
    }

    pub(super) fn call_library(&mut self, name: &str, mut args: Vec<ExprId>, loc: Loc) -> Parsed<ExprId> {
        match self.library_function(name, loc) {
            Some(callee) => self.call(callee, &mut args, loc),
            None => self.fail(loc, format!("the library has no `{name}`")),
        }
    }

    pub(super) fn builtin_node(&mut self, builtin: Builtin, args: &[ExprId], ty: Type, loc: Loc) -> ExprId {
        let args = EntityList::from_slice(args, &mut self.expr_lists);
        self.node(ExprKind::Builtin(builtin, args), ty, loc)
    }

    /// A `setjmp` between the library's two functions for the signal mask.
    fn sigsetjmp(&mut self, buffer: ExprId, saves_mask: ExprId, loc: Loc) -> Parsed<ExprId> {
        let buffer = self.call_library("__tandem_save_signal_mask", vec![buffer, saves_mask], loc)?;
        let value = self.builtin_node(Builtin::SetJmp, &[buffer], Type::INT, loc);
        self.call_library("__tandem_restore_signal_mask", vec![value], loc)
    }

    /// A `setjmp` between the library's two halves of `vfork`, so that it returns twice.
    fn vfork(&mut self, loc: Loc) -> Parsed<ExprId> {
        let buffer = self.call_library("__tandem_before_vfork", Vec::new(), loc)?;
        let value = self.builtin_node(Builtin::SetJmp, &[buffer], Type::INT, loc);
        self.call_library("__tandem_after_vfork", vec![value], loc)
    }

    pub(super) fn alloca(&mut self, size: ExprId, loc: Loc) -> Parsed<ExprId> {
        let size = self.convert_as_if_assigned(size, self.types.size_t(), "pass")?;
        Ok(self.builtin_node(Builtin::Alloca, &[size], Type::VOID_POINTER, loc))
    }
}
