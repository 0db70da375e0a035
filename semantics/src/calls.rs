//! What calls need in either language: the function behind a pointer, passing values, and variable arguments.

use tandem_frontend::types::{Type, Types};
use tandem_midend::sources::Loc;
use tandem_runtime::{Fault, Limit};

use crate::arithmetic::convert;
use crate::block_memory::{Access, Memory, Origin, Shape};
use crate::undefined::{Kind, Kinds, Step, fault, limit, refuse};
use crate::value::{CLASSES, Format, Scalar, Value};

/// The deepest that calls may nest.
pub const MAX_DEPTH: usize = 1_000_000;
/// The alignment of variable arguments.
pub const WORD: u32 = 8;
const HEADER: Scalar = Scalar { format: Format::Unsigned, size: 8, class: 0 };

/// How an argument or a result travels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passed {
    Nothing,
    Scalar(Scalar),
    /// As a pointer to so many bytes, which the receiver copies.
    Aggregate(u32),
}

impl Passed {
    pub fn of(types: &Types, ty: Type) -> Self {
        match Scalar::of(types, ty) {
            Some(scalar) => Self::Scalar(scalar),
            None if types.is_aggregate(ty) => Self::Aggregate(types.size_of(ty)),
            None => Self::Nothing,
        }
    }

    /// Whether a machine would pass the two alike.
    pub fn is_like(self, other: Self) -> bool {
        let shape = |scalar: Scalar| (scalar.size.max(4), scalar.format == Format::Float);
        matches!((self, other), (Self::Scalar(x), Self::Scalar(y)) if shape(x) == shape(y)) || self == other
    }

    fn size(self) -> u32 {
        if let Self::Aggregate(size) = self { size.next_multiple_of(WORD) } else { WORD }
    }

    /// As the word before a variable argument.
    fn encode(self) -> u64 {
        match self {
            Self::Nothing => 0,
            Self::Scalar(Scalar { format, size, class }) => u32::from_le_bytes([1, format as u8, size, class]).into(),
            Self::Aggregate(size) => u64::from(size) << 32 | 2,
        }
    }

    fn decode(word: u64) -> Self {
        let formats = [Format::Bool, Format::Signed, Format::Unsigned, Format::Float, Format::Pointer];
        match word.to_le_bytes() {
            [1, format @ ..5, size @ (4 | 8), class @ ..11, ..] => {
                Self::Scalar(Scalar { format: formats[usize::from(format)], size, class })
            }
            [2, ..] => Self::Aggregate(((word >> 32) as u32).min(i32::MAX as u32)),
            _ => Self::Nothing,
        }
    }

    fn name(self) -> String {
        match self {
            Self::Nothing => "nothing".into(),
            Self::Scalar(scalar) => CLASSES[usize::from(scalar.class)].into(),
            Self::Aggregate(size) => format!("an aggregate of {size} bytes"),
        }
    }
}

impl Memory {
    /// The index of the `Callable` that a pointer stands for.
    #[inline]
    pub fn callee(&self, pointer: Value) -> Step<usize> {
        let pointer = self.for_access(pointer);
        let block = self.block(pointer.provenance.block);
        match block.shape.origin {
            Origin::Function(index) if pointer.bits == block.address => Ok(index as usize),
            _ => {
                let what = if pointer.bits == 0 { "a null pointer" } else { "a pointer that is not to a function" };
                refuse!(self.reported, Kind::InvalidPointer, "call through {what}");
                Err(fault(Fault::BadIndirectCall { address: pointer.bits }))
            }
        }
    }

    /// A value as its receiver takes it, if the two differ on its type. What cannot be converted is zero.
    #[inline]
    pub fn adapt(&mut self, (passed, value): (Passed, Value), wanted: Passed) -> Step<Value> {
        match (passed, wanted) {
            _ if passed == wanted || value.why_indeterminate().is_some() => Ok(value),
            (Passed::Scalar(from), Passed::Scalar(to)) => {
                let reported = std::mem::replace(&mut self.reported, Kinds::BASIC);
                let converted = convert(self, from, to, value);
                self.reported = reported;
                converted
            }
            _ => Ok(Value::ZERO),
        }
    }

    /// Initialises a new object with a value as it was passed.
    pub fn receive(&mut self, object: Value, passed: Passed, value: Value) -> Step {
        match passed {
            Passed::Scalar(scalar) => self.store(object, &Access { is_lenient: true, ..Access::plain(scalar) }, value),
            Passed::Aggregate(size) if value.block().is_some() => self.copy(object, value, size.into(), true),
            _ => Ok(()),
        }
    }

    /// Makes the block that a `va_list` points into. It holds the type and the value of each argument.
    pub fn make_arguments(&mut self, args: &[(Passed, Value)], loc: Loc) -> Step<Value> {
        let size = args.iter().map(|arg| u64::from(WORD + arg.0.size())).sum::<u64>();
        let size = size.try_into().map_err(|_| limit(Limit::Stack))?;
        let block = self.push(Shape::new(Origin::Temporary, size, WORD, loc), &[])?;
        self.write_bytes(block, size.into(), true, |_| ())?;
        args.iter().try_fold(block, |next, &(passed, value)| {
            self.receive(next, Passed::Scalar(HEADER), Value::int(passed.encode()))?;
            self.receive(next.plus(WORD.into()), passed, value).map(|()| next.plus((WORD + passed.size()).into()))
        })?;
        Ok(block)
    }

    /// Takes the next argument of the `va_list` that is `list`, and gives it with the list after it. Types must be the
    /// same if `is_exact`, but for signedness and what pointers point to; otherwise they need only be alike.
    pub fn next_argument(&mut self, list: Value, wanted: Passed, kind: Kind, is_exact: bool) -> Step<(Value, Value)> {
        let taker = if kind == Kind::Format { "the format" } else { "`va_arg`" };
        if list.block().is_some_and(|block| self.block(block).ended.is_none()) && self.room(list) == 0 {
            refuse!(self.reported, kind, "{taker} asks for {}, but there are no more arguments", wanted.name());
            return Ok((Value::ZERO, list));
        }
        let passed = Passed::decode(self.load(list, &Access::plain(HEADER))?.bits);
        let matches = match (passed, wanted) {
            (Passed::Scalar(x), Passed::Scalar(y)) if is_exact => x.class == y.class,
            (Passed::Scalar(x), Passed::Scalar(y)) => {
                passed.is_like(wanted) && (x.format == Format::Pointer) == (y.format == Format::Pointer)
            }
            _ => passed == wanted,
        };
        if !matches {
            refuse!(self.reported, kind, "{taker} asks for {}, but the argument is {}", wanted.name(), passed.name());
        }
        let mut value = list.plus(WORD.into());
        if let Passed::Scalar(scalar) = passed {
            value = self.load(value, &Access { is_lenient: true, through_union: true, ..Access::plain(scalar) })?;
        }
        Ok((self.adapt((passed, value), wanted)?, list.plus((WORD + passed.size()).into())))
    }

    /// The value, unless it is indeterminate.
    #[inline]
    pub fn determinate(&self, value: Value, what: &str) -> Step<Value> {
        if value.why_indeterminate().is_some() { self.use_indeterminate(value, what, None) } else { Ok(value) }
    }
}

/// The blocks that `alloca` has made in all calls in progress, with those of their variable arguments.
#[derive(Clone, Default)]
pub struct Allocas(pub Vec<Value>);

impl Allocas {
    pub fn make(&mut self, memory: &mut Memory, size: u64, loc: Loc) -> Step<Value> {
        let shape = Shape::new(Origin::Automatic, size.min(i32::MAX as u64) as u32, 16, loc);
        memory.push(shape, &[]).inspect(|&block| self.0.push(block))
    }

    /// Ends all but the first so many.
    #[inline]
    pub fn release(&mut self, memory: &mut Memory, kept: usize, loc: Loc) {
        self.0.drain(kept.min(self.0.len())..).for_each(|block| memory.end(block, loc));
    }
}

/// The places that `longjmp` can go to. A `jmp_buf` holds the number of one.
#[derive(Clone)]
pub struct JumpPoints<T> {
    /// Each with its number and the depth of its call.
    pub points: Vec<(u64, usize, T)>,
    made: u64,
}

const JUMP_NUMBER: Access =
    Access { scalar: HEADER, bits: None, align: 1, through_union: true, volatile: true, is_lenient: false };

impl<T> Default for JumpPoints<T> {
    fn default() -> Self {
        Self { points: Vec::new(), made: 0 }
    }
}

impl<T> JumpPoints<T> {
    /// `is_same` says whether an earlier point of the same call is this one again.
    pub fn set(
        &mut self,
        memory: &mut Memory,
        buffer: Value,
        depth: usize,
        point: T,
        is_same: impl Fn(&T) -> bool,
    ) -> Step {
        let earlier = self.points.iter().rev().take_while(|known| known.1 == depth).position(|known| is_same(&known.2));
        self.made += u64::from(earlier.is_none());
        let number = earlier.map_or(self.made, |back| self.points.remove(self.points.len() - 1 - back).0);
        self.points.push((number, depth, point));
        memory.store(buffer, &JUMP_NUMBER, Value::int(number))
    }

    pub fn find(&self, memory: &mut Memory, buffer: Value) -> Step<(usize, &T)> {
        let number = memory.load(buffer, &Access { is_lenient: true, ..JUMP_NUMBER })?;
        if let Some((_, depth, point)) = self.points.iter().rfind(|known| Value::int(known.0) == number) {
            return Ok((*depth, point));
        }
        refuse!(memory.reported, Kind::Longjmp, "{}", Fault::BadLongjmp);
        Err(fault(Fault::BadLongjmp))
    }

    /// Forgets those of the calls from this depth on.
    #[inline]
    pub fn leave(&mut self, depth: usize) {
        while self.points.pop_if(|known| known.1 >= depth).is_some() {}
    }
}
