//! Initial values: from bytes and relocations back to initialisers.

use std::ops::Range;

use super::expression::Text;
use super::types::TypeWriter;
use super::{Printer, literal};
use crate::clight::{Object, Relocation};
use crate::types::{BitField, Length, Shape, Type, TypeKind};

/// Lists that are longer than this have one item a line.
const LINE_WIDTH: usize = 100;

pub(super) enum Value {
    Zero,
    /// Complete as it is written.
    Literal(String),
    Address(Relocation, Type),
    /// Each item follows its designator, which may be empty.
    List(Vec<(String, Value)>),
}

/// The value of an object as one of type `ty`, if an initialiser of that type can give all its bytes.
pub(super) fn decode(types: &mut TypeWriter<'_>, object: &Object, ty: Type) -> Option<Value> {
    Decoder { types, object, accounted: 0 }.whole(ty, 0, None, 0..object.size)
}

/// A structure of bytes and pointers that can hold any object.
pub(super) fn raw_type(types: &mut TypeWriter<'_>, object: &Object) -> Type {
    let (mut parts, mut start) = (Vec::new(), 0);
    for end in object.relocations.iter().map(|relocation| relocation.offset).chain([object.size]) {
        if start < end {
            parts.push((types.table.array_of(Type::UNSIGNED_CHAR, Length::Fixed(end - start)), start, None));
        }
        parts.extend((end < object.size).then_some((Type::VOID_POINTER, end, None)));
        start = end + types.table.target.pointer_size();
    }
    types.structure(&parts, object.size)
}

struct Decoder<'d, 'a> {
    types: &'d mut TypeWriter<'a>,
    object: &'d Object,
    /// How many set bits and relocations the values so far stand for.
    accounted: u64,
}

impl Decoder<'_, '_> {
    /// The bytes in `range`, without those that the object leaves out.
    fn bytes(&self, range: Range<u32>) -> &[u8] {
        let known = self.object.bytes.len();
        &self.object.bytes[known.min(range.start as usize)..known.min(range.end as usize)]
    }

    fn relocations(&self, range: Range<u32>) -> &[Relocation] {
        let index = |offset| self.object.relocations.partition_point(|relocation| relocation.offset < offset);
        &self.object.relocations[index(range.start)..index(range.end)]
    }

    fn weight(&self, range: Range<u32>) -> u64 {
        let bits: u64 = self.bytes(range.clone()).iter().map(|byte| u64::from(byte.count_ones())).sum();
        bits + self.relocations(range).len() as u64
    }

    /// The value at `offset`, if it stands for everything in `range`.
    fn whole(&mut self, ty: Type, offset: u32, bits: Option<BitField>, range: Range<u32>) -> Option<Value> {
        let before = self.accounted;
        let value = self.value(ty, offset, bits).filter(|_| self.accounted - before == self.weight(range));
        if value.is_none() {
            self.accounted = before;
        }
        value
    }

    fn value(&mut self, ty: Type, offset: u32, bits: Option<BitField>) -> Option<Value> {
        let range = offset..offset + self.types.table.size_of(ty);
        match self.types.table.kind(ty) {
            TypeKind::Array(element, Length::Fixed(length)) => self.array(element, offset, length, false),
            TypeKind::Array(element, _) => {
                let length = (self.object.size - offset).checked_div(self.types.table.size_of(element))?;
                self.array(element, offset, length, true)
            }
            TypeKind::Record(id) => {
                let (record, mut items) = (self.types.table.records[id].clone(), Vec::new());
                for (index, member) in record.members.into_iter().enumerate() {
                    let (ty, offset) = (self.types.simplify(member.ty), offset + member.offset);
                    let is_flexible = !self.types.table.is_complete(ty);
                    if is_flexible
                        && (range.start != 0 || self.object.size == range.end && self.weight(offset..range.end) == 0)
                    {
                        continue;
                    }
                    let value = match record.is_union {
                        true if items.is_empty() => self.whole(ty, offset, member.bits, range.clone()),
                        true => break,
                        false => Some(self.value(ty, offset, member.bits)?),
                    };
                    if let Some(value) = value.filter(|value| !matches!(value, Value::Zero)) {
                        items.push((format!(".{} = ", self.types.member_name(member, index)), value));
                    }
                }
                Some(if items.is_empty() { Value::Zero } else { Value::List(items) })
            }
            TypeKind::Complex(part) if self.types.table.is_float(part) => {
                let imaginary = offset + self.types.table.size_of(part);
                let [real, imaginary] = [offset, imaginary].map(|offset| match self.scalar(part, offset, None)? {
                    Value::Literal(text) => Some(text),
                    _ => Some(literal::float(0.0, part)),
                });
                Some(Value::Literal(format!("__builtin_complex({}, {})", real?, imaginary?)))
            }
            TypeKind::Complex(_) => Some(Value::Zero),
            _ => self.scalar(ty, offset, bits),
        }
    }

    /// A flexible array keeps its last zeros, since they give it its length.
    fn array(&mut self, element: Type, offset: u32, length: u32, is_flexible: bool) -> Option<Value> {
        let size = self.types.table.size_of(element);
        let bytes = self.bytes(offset..offset + size * length);
        let used = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        if element.unqualified() == Type::CHAR && used > 0 && !is_flexible {
            let text = literal::string(&bytes[..used]);
            self.accounted += bytes.iter().map(|byte| u64::from(byte.count_ones())).sum::<u64>();
            return Some(Value::Literal(text));
        }
        let known = (bytes.len() as u32).div_ceil(size.max(1));
        let (mut items, mut next) = (Vec::new(), 0);
        for index in (0..known).chain((is_flexible && known < length).then(|| length - 1)) {
            let value = self.value(element, offset + index * size, None)?;
            if !matches!(value, Value::Zero) || is_flexible && index == length - 1 {
                items.push((
                    if index == next { String::new() } else { format!("[{index}] = ") },
                    match value {
                        Value::Zero if self.types.table.is_aggregate(element) => Value::List(Vec::new()),
                        value => value,
                    },
                ));
                next = index + 1;
            }
        }
        Some(if items.is_empty() { Value::Zero } else { Value::List(items) })
    }

    fn scalar(&mut self, ty: Type, offset: u32, bits: Option<BitField>) -> Option<Value> {
        let table = &self.types.table;
        let size = bits.map_or(table.size_of(ty), |bits| bits.size.into());
        if let [relocation] = *self.relocations(offset..offset + 1)
            && bits.is_none()
            && size == table.target.pointer_size()
            && !table.is_float(ty)
        {
            self.accounted += 1;
            return Some(Value::Address(relocation, ty.unqualified()));
        }
        let mut bytes = self.bytes(offset..offset + size).to_vec();
        bytes.resize(size as usize, 0);
        let (shift, width) = bits.map_or((0, 8 * size), |bits| (bits.shift, bits.width.into()));
        let unused = 64 - width;
        let raw = ((table.target.decode(&bytes) >> shift) as u64) << unused >> unused;
        let text = match table.shape(ty) {
            _ if raw == 0 => return Some(Value::Zero),
            Shape::Float { size } => {
                let value = if size == 4 { f32::from_bits(raw as u32).into() } else { f64::from_bits(raw) };
                let usual_nan = if size == 4 { 0x7FC0_0000 } else { 0x7FF8 << 48 };
                (!value.is_nan() || raw & !(1 << (width - 1)) == usual_nan).then(|| literal::float(value, ty))?
            }
            Shape::Pointer => format!("(void *){raw}U"),
            Shape::Int { signed: true, .. } => literal::integer(table, ((raw << unused) as i64 >> unused) as u64, ty),
            _ => (raw == 1 || ty.unqualified() != Type::BOOL).then(|| literal::integer(table, raw, ty))?,
        };
        self.accounted += u64::from(raw.count_ones());
        Some(Value::Literal(text))
    }
}

impl Printer<'_> {
    pub(super) fn initializer(&mut self, value: &Value) -> String {
        match *value {
            Value::Zero => "0".into(),
            Value::Literal(ref text) => text.clone(),
            Value::Address(Relocation { target, addend, .. }, ty) => {
                let mut address = self.address_of(self.global(target));
                if addend != 0 {
                    let bytes = self.cast(address, Type::CHAR_POINTER);
                    address = Text::binary(format!("{} + {addend}", bytes.operand()), Type::CHAR_POINTER);
                }
                if self.types.table.is_pointer(ty) { self.assignable(address, ty) } else { self.cast(address, ty).text }
            }
            Value::List(ref items) => {
                let items: Vec<_> = items.iter().map(|(start, item)| start.clone() + &self.initializer(item)).collect();
                match items.join(", ") {
                    line if line.len() <= LINE_WIDTH => format!("{{{line}}}"),
                    _ => format!("{{\n    {}\n}}", items.join(",\n").replace('\n', "\n    ")),
                }
            }
        }
    }
}
