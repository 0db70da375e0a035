//! Lvalues: from offsets back to members, or to casts where no member fits.

use super::expression::Text;
use super::function::{FunctionPrinter, Variable};
use super::types::TypeWriter;
use crate::clight::{BinaryOp, Expr, ExprId, ExprKind};
use crate::types::{BitField, Length, Type, TypeKind};

/// One step from an aggregate to a part of it.
enum Step {
    Member(String),
    Element(u32),
    /// `__real__` or `__imag__`.
    Part(&'static str),
}

/// The part that is sought.
#[derive(Clone, Copy)]
struct Wanted {
    ty: Type,
    /// The first bit, from the start of the aggregate in hand.
    start: u64,
    width: Option<u8>,
}

impl TypeWriter<'_> {
    /// Whether an lvalue of one type can stand for one of the other.
    fn stands_for(&self, found: Type, wanted: Type) -> bool {
        let table = &self.table;
        let is_scalar = table.is_real(wanted) || table.is_pointer(wanted);
        found.unqualified() == wanted.unqualified()
            || is_scalar && table.shape(found) == table.shape(wanted) && found.unqualified() != Type::BOOL
    }

    /// The steps from `ty` to a part, the last first, and the type of the part.
    fn path(&mut self, ty: Type, wanted: Wanted) -> Option<(Vec<Step>, Type)> {
        let within = |this: &mut Self, step, part: Type, start: u64, width: Option<u8>| {
            let (part, start) = (this.simplify(part).qualified(ty.qualifiers()), wanted.start.checked_sub(start)?);
            let (mut steps, found) = match start == 0 && width == wanted.width && this.stands_for(part, wanted.ty) {
                true => (Vec::new(), part),
                false => this.path(part, Wanted { start, ..wanted })?,
            };
            steps.push(step);
            Some((steps, found))
        };
        let index = |size: u32| wanted.start.checked_div(8 * u64::from(size)).map(|it| (it, it * 8 * u64::from(size)));
        match self.table.kind(ty) {
            TypeKind::Record(id) => (0..self.table.records[id].members.len()).find_map(|index| {
                let member = self.table.records[id].members[index];
                let (step, start) =
                    (Step::Member(self.member_name(member, index)), self.first_bit(member.offset, member.bits));
                within(self, step, member.ty, start, member.bits.map(|bits| bits.width))
            }),
            TypeKind::Array(element, Length::Fixed(length)) => {
                let (index, start) = index(self.table.size_of(element)).filter(|it| it.0 < length.into())?;
                within(self, Step::Element(index as u32), element, start, None)
            }
            TypeKind::Complex(part) => {
                let (index, start) = index(self.table.size_of(part))?;
                within(self, Step::Part(["__real__ ", "__imag__ "].get(index as usize)?), part, start, None)
            }
            _ => None,
        }
    }
}

impl FunctionPrinter<'_, '_> {
    pub(super) fn place(&mut self, id: ExprId) -> Text {
        self.aligned_place(id, self.function.exprs[id].misaligned)
    }

    /// An lvalue of which only the address matters.
    pub(super) fn addressed_place(&mut self, id: ExprId) -> Text {
        match self.function.exprs[id].kind {
            ExprKind::Global(global) => self.file.global(global),
            ExprKind::Local(local) => self.variable(Variable::Local(local)),
            _ => self.aligned_place(id, false),
        }
    }

    fn aligned_place(&mut self, id: ExprId, misaligned: bool) -> Text {
        let Expr { kind, ty, .. } = self.function.exprs[id];
        let ty = self.file.types.simplify(ty);
        let misaligned = misaligned && self.file.types.table.align_of(ty) > 1;
        let variable = match kind {
            ExprKind::Temp(temp) => return self.variable(Variable::Temp(temp)),
            ExprKind::Local(local) => self.variable(Variable::Local(local)),
            ExprKind::Global(global) => self.file.global(global),
            ExprKind::Deref(pointer) => return self.dereference(pointer, ty, misaligned),
            ExprKind::Field { base, offset, bits } => return self.field(base, offset, bits, ty, misaligned),
            _ => unreachable!("{kind:?} is not an lvalue"),
        };
        if self.file.types.stands_for(variable.ty, ty) {
            return variable;
        }
        let address = self.file.address_of(variable);
        self.at(address, ty, misaligned)
    }

    /// Whether what a pointer of type `pointer` points to can stand for an aligned `ty`.
    fn points_to(&self, pointer: Type, ty: Type) -> Option<Type> {
        let types = &self.file.types;
        let fits =
            |found: &Type| types.stands_for(*found, ty) && found.is_volatile() == ty.is_volatile() && !found.is_const();
        types.table.pointee(pointer).filter(fits)
    }

    /// The lvalue of type `ty` at an address.
    fn at(&mut self, address: Text, ty: Type, misaligned: bool) -> Text {
        if let Some(found) = self.points_to(address.ty, ty).filter(|_| !misaligned) {
            return address.target(found);
        }
        let table = &mut self.file.types.table;
        let pointee = if misaligned { table.with_alignment(ty, 1) } else { ty };
        let pointer = table.pointer_to(pointee);
        Text::prefix("*", self.file.cast(address, pointer), ty)
    }

    fn dereference(&mut self, pointer: ExprId, ty: Type, misaligned: bool) -> Text {
        let ExprKind::Binary(BinaryOp::PointerAdd, array, index) = self.function.exprs[pointer].kind else {
            let address = self.value(pointer);
            return self.at(address, ty, misaligned);
        };
        let (array, index) = (self.strided(array), self.value(index));
        if let Some(found) = self.points_to(array.ty, ty).filter(|_| !misaligned) {
            return Text::postfix(format!("{}[{}]", array.base(), index.text), found);
        }
        let pointer = array.ty;
        self.at(Text::binary(format!("{} + {}", array.operand(), index.operand()), pointer), ty, misaligned)
    }

    fn field(&mut self, base: ExprId, offset: u32, bits: Option<BitField>, ty: Type, misaligned: bool) -> Text {
        let (base, types) = (self.aligned_place(base, misaligned), &mut self.file.types);
        let wanted = Wanted { ty, start: types.first_bit(offset, bits), width: bits.map(|bits| bits.width) };
        if let Some((steps, found)) = types.path(base.ty, wanted) {
            return steps.into_iter().rev().fold(base, |base, step| match step {
                Step::Member(name) => Text::postfix(base.before_member() + &name, found),
                Step::Element(index) => Text::postfix(format!("{}[{index}]", base.base()), found),
                Step::Part(operator) => Text::prefix(operator, base, found),
            });
        }
        let address = self.file.address_of(base);
        let bytes = self.file.cast(address, Type::CHAR_POINTER);
        let address = Text::binary(format!("{} + {offset}", bytes.operand()), Type::CHAR_POINTER);
        let Some(field) = bits else { return self.at(address, ty, misaligned) };
        let container = self.file.types.structure(&[(ty, 0, bits)], field.size.into());
        Text::postfix(self.at(address, container, false).before_member() + "member_0", ty)
    }
}
