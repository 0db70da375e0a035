//! Types in a form that units share, so that a call can be compared with the definition that it reaches.

use rustc_hash::FxHashMap;
use tandem_frontend::typed::Unit;
use tandem_frontend::types::{FloatKind, IntKind, Length, Qualifiers, Type, TypeKind};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FormId(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    Void,
    Int(IntKind),
    Float(FloatKind),
    Complex(FormId),
    Pointer(FormId, Qualifiers),
    Array(FormId, Option<u32>),
    /// By its tag, and whether it is a union.
    Record(String, bool),
    /// The parameters are `None` without a prototype.
    Function {
        result: FormId,
        params: Option<Vec<FormId>>,
        is_variadic: bool,
    },
}

#[derive(Default)]
pub struct Forms {
    /// Each with how C spells a type of that form.
    forms: Vec<(Form, String)>,
    ids: FxHashMap<Form, FormId>,
    known: FxHashMap<(usize, Type), FormId>,
}

impl Forms {
    fn intern(&mut self, form: Form, spelling: impl FnOnce() -> String) -> FormId {
        *self.ids.entry(form).or_insert_with_key(|form| {
            self.forms.push((form.clone(), spelling()));
            FormId(self.forms.len() as u32 - 1)
        })
    }

    /// The form of a type of the unit with this index, without its own qualifiers.
    pub fn of(&mut self, unit: (usize, &Unit), ty: Type) -> FormId {
        let (types, ty) = (&unit.1.types, ty.unqualified());
        if let Some(&id) = self.known.get(&(unit.0, ty)) {
            return id;
        }
        let form = match types.kind(ty) {
            TypeKind::Error | TypeKind::Void => Form::Void,
            TypeKind::Int(kind) => Form::Int(kind),
            TypeKind::Enum(id) => Form::Int(types.enums[id].underlying),
            TypeKind::Float(kind) => Form::Float(kind),
            TypeKind::Complex(part) => Form::Complex(self.of(unit, part)),
            TypeKind::Pointer(target) => Form::Pointer(self.of(unit, target), target.qualifiers()),
            TypeKind::Array(element, Length::Fixed(length)) => Form::Array(self.of(unit, element), Some(length)),
            TypeKind::Array(element, _) => Form::Array(self.of(unit, element), None),
            TypeKind::Record(id) => {
                Form::Record(unit.1.names.text(types.records[id].tag).into(), types.records[id].is_union)
            }
            TypeKind::Function(_) => {
                let signature = types.signature(ty).expect("a function has a signature");
                self.function(unit, ty, signature.prototyped.then_some(&signature.params))
            }
        };
        let id = self.intern(form, || types.display(ty, &unit.1.names));
        *self.known.entry((unit.0, ty)).or_insert(id)
    }

    fn function(&mut self, unit: (usize, &Unit), ty: Type, params: Option<&[Type]>) -> Form {
        let signature = unit.1.types.signature(ty).expect("a function has a signature");
        let params = params.map(|params| params.iter().map(|&param| self.of(unit, param)).collect());
        Form::Function { result: self.of(unit, signature.result), params, is_variadic: signature.variadic }
    }

    /// The form of a definition, which has parameters even if its type does not say so.
    pub fn of_definition(&mut self, unit: (usize, &Unit), ty: Type, params: &[Type]) -> FormId {
        let form = self.function(unit, ty, Some(params));
        self.intern(form, || unit.1.types.display(ty, &unit.1.names))
    }

    fn form(&self, id: FormId) -> &Form {
        &self.forms[id.0 as usize].0
    }

    fn spelling(&self, id: FormId) -> &str {
        &self.forms[id.0 as usize].1
    }

    fn are_compatible(&self, x: FormId, y: FormId) -> bool {
        match (self.form(x), self.form(y)) {
            _ if x == y => true,
            (Form::Pointer(x, first), Form::Pointer(y, second)) => first == second && self.are_compatible(*x, *y),
            (Form::Array(x, m), Form::Array(y, n)) => {
                m.zip(*n).is_none_or(|(m, n)| m == n) && self.are_compatible(*x, *y)
            }
            (Form::Function { result: x, params: None, .. }, Form::Function { result: y, .. })
            | (Form::Function { result: x, .. }, Form::Function { result: y, params: None, .. }) => {
                self.are_compatible(*x, *y)
            }
            (Form::Function { .. }, Form::Function { .. }) => self.mismatch(x, &[], y).is_none(),
            _ => false,
        }
    }

    /// What 6.5.2.2p6 lets a call without a prototype pass for a parameter of another type.
    fn are_interchangeable(&self, x: FormId, y: FormId) -> bool {
        let is_byte = |id| {
            matches!(self.form(id), Form::Void | Form::Int(IntKind::Char | IntKind::SignedChar | IntKind::UnsignedChar))
        };
        match (self.form(x), self.form(y)) {
            (Form::Int(x), Form::Int(y)) => x.to_unsigned() == y.to_unsigned(),
            (&Form::Pointer(x, _), &Form::Pointer(y, _)) => is_byte(x) && is_byte(y) || self.are_compatible(x, y),
            _ => false,
        }
    }

    /// What is wrong with calling a definition at the type `called`, with arguments of these forms.
    pub fn mismatch(&self, called: FormId, args: &[FormId], definition: FormId) -> Option<String> {
        let (
            Form::Function { result, params: declared, is_variadic },
            Form::Function { result: gives, params: Some(params), is_variadic: takes_more },
        ) = (self.form(called), self.form(definition))
        else {
            return None;
        };
        let passed = declared.as_deref().unwrap_or(args);
        let fits = |&(x, y): &(&FormId, &FormId)| {
            self.are_compatible(*x, *y) || declared.is_none() && self.are_interchangeable(*x, *y)
        };
        let (what, at, defined) = if !self.are_compatible(*result, *gives) {
            ("the result is".to_owned(), *result, *gives)
        } else if is_variadic != takes_more {
            return Some("only one of the call's type and the definition has `...`".into());
        } else if passed.len() != params.len() {
            return Some(format!(
                "the call has {} arguments, and the definition {} parameters",
                passed.len(),
                params.len()
            ));
        } else {
            let (number, (&at, &defined)) = (1..).zip(passed.iter().zip(params)).find(|(_, pair)| !fits(pair))?;
            (format!("argument {number} is"), at, defined)
        };
        Some(format!("{what} `{}` in the call, and `{}` in the definition", self.spelling(at), self.spelling(defined)))
    }
}
