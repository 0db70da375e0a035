//! The few functions of the C library that cannot be C over block memory, and so are built into the interpreters.

use tandem_midend::sources::Loc;

use crate::block_memory::{Access, Memory, Origin, Shape};
use crate::calls::Passed;
use crate::link::Globals;
use crate::undefined::{Kind, Step, refuse};
use crate::value::{Format, Scalar, Value};

const HEAP_ALIGN: u64 = 16;
const ENOMEM: u64 = 12;
const EINVAL: u64 = 22;

/// The allocator makes and ends blocks. The library's own versions of the others work a word at a time, and so read
/// past the ends of objects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Native {
    Malloc,
    AllocateZeroed,
    Calloc,
    AlignedAlloc,
    Realloc,
    Free,
    UsableSize,
    Memcpy,
    Memmove,
    Memset,
    Memcmp,
    Strlen,
    Strcmp,
    /// A `memcpy` whose result is plain data, whatever the state and the type of the bytes that it copies.
    CopyAsData,
    /// Gives a constructor or a destructor by its index.
    Hook,
}

impl Native {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "malloc" => Self::Malloc,
            "__allocate_zeroed" => Self::AllocateZeroed,
            "calloc" => Self::Calloc,
            "aligned_alloc" => Self::AlignedAlloc,
            "realloc" => Self::Realloc,
            "free" | "__release" => Self::Free,
            "malloc_usable_size" => Self::UsableSize,
            "memcpy" => Self::Memcpy,
            "memmove" => Self::Memmove,
            "memset" => Self::Memset,
            "memcmp" => Self::Memcmp,
            "strlen" => Self::Strlen,
            "strcmp" => Self::Strcmp,
            "__tandem_copy_as_data" => Self::CopyAsData,
            "__tandem_hook" => Self::Hook,
            _ => return None,
        })
    }

    pub fn allocates(self) -> bool {
        matches!(self, Self::Malloc | Self::AllocateZeroed | Self::Calloc | Self::AlignedAlloc | Self::Realloc)
    }
}

/// One call of a native function.
pub struct NativeCall<'a> {
    pub globals: &'a Globals,
    pub memory: &'a mut Memory,
    /// The innermost call in the program's own code.
    pub loc: Loc,
    /// Whether memory counts as full.
    pub fails: bool,
}

impl NativeCall<'_> {
    fn error(&mut self, number: u64) -> Step<Value> {
        self.memory.store(self.globals.errno, &Access::plain(Scalar::INT), Value::int(number)).map(|()| Value::ZERO)
    }

    fn allocate(&mut self, size: u64, align: u64, zeroed: bool) -> Step<Value> {
        let shape = i32::try_from(size).ok().zip(i32::try_from(align).ok()).filter(|_| !self.fails);
        let shape = shape.map(|(size, align)| Shape::new(Origin::Heap, size as u32, align as u32, self.loc));
        let Some(block) = shape.and_then(|shape| self.memory.make(shape, &[])) else { return self.error(ENOMEM) };
        self.memory.write_bytes(block, if zeroed { size } else { 0 }, true, |_| ()).map(|()| block)
    }

    /// The size of the block that `free` may end. `None` if there is none, and that is allowed.
    fn allocated(&self, pointer: Value) -> Step<Option<u64>> {
        let (memory, number) = (&*self.memory, pointer.provenance.block);
        let block = memory.block(number);
        let problem = match (block.shape.origin, block.ended) {
            _ if pointer.bits == 0 => return Ok(None),
            (Origin::Heap, None) if pointer.bits == block.address => return Ok(Some(block.shape.size.into())),
            (Origin::Heap, None) => "is not to the start of its allocation",
            (Origin::Heap, Some(_)) => "has been freed already",
            _ => "did not come from an allocation",
        };
        let notes = pointer.block().map(|block| memory.history(block)).unwrap_or_default();
        refuse!(memory.reported, Kind::BadFree, [notes], "the pointer to free {problem}");
        Ok(None)
    }

    fn reallocate(&mut self, old: Value, size: u64) -> Step<Value> {
        let Some(old_size) = self.allocated(old)? else { return self.allocate(size, HEAP_ALIGN, false) };
        let new = if size == 0 { Value::ZERO } else { self.allocate(size, HEAP_ALIGN, false)? };
        if new.bits != 0 || size == 0 {
            let old = self.memory.widen(old);
            self.memory.copy(new, old, size.min(old_size), true)?;
            self.memory.end(old, self.loc);
        }
        Ok(new)
    }

    /// The difference of the first bytes that differ.
    fn compare(&mut self, x: Value, y: Value, limit: u64, is_string: bool) -> Step<Value> {
        for index in 0..limit {
            let (x, y) = (self.memory.load_byte(x, index)?, self.memory.load_byte(y, index)?);
            if x != y || is_string && x == 0 {
                return Ok(Value::int((i64::from(x) - i64::from(y)) as u64));
            }
        }
        Ok(Value::ZERO)
    }

    pub fn run(mut self, native: Native, args: &[(Passed, Value)]) -> Step<(Passed, Value)> {
        let pointer = Scalar::pointer(self.memory.target.pointer_size());
        let size_t = Scalar { format: Format::Unsigned, class: Scalar::INT.class, ..pointer };
        let mut values = [Value::ZERO; 3];
        for (value, &(_, arg)) in values.iter_mut().zip(args) {
            *value = self.memory.determinate(arg, "an argument")?;
        }
        let [x, y, _] = values;
        let [first, second, size] = values.map(|value| size_t.wrap(value.bits));
        let (ty, result) = match native {
            Native::Malloc | Native::AllocateZeroed => {
                (pointer, self.allocate(first, HEAP_ALIGN, native == Native::AllocateZeroed)?)
            }
            Native::Calloc => (pointer, self.allocate(first.saturating_mul(second), HEAP_ALIGN, true)?),
            Native::AlignedAlloc if !first.is_power_of_two() => (pointer, self.error(EINVAL)?),
            Native::AlignedAlloc => (pointer, self.allocate(second, first.max(HEAP_ALIGN), false)?),
            Native::Realloc => (pointer, self.reallocate(x, second)?),
            Native::Free => {
                self.allocated(x)?.inspect(|_| self.memory.end(x, self.loc));
                return Ok((Passed::Nothing, Value::ZERO));
            }
            Native::UsableSize => (size_t, Value::int(self.allocated(x)?.unwrap_or(0))),
            Native::Memcpy | Native::Memmove => {
                self.memory.require_apart(x, y, if native == Native::Memcpy { size } else { 0 })?;
                (pointer, self.memory.copy(x, y, size, false).map(|()| x)?)
            }
            Native::CopyAsData => {
                let data = self.memory.read_bytes(y, size)?.to_vec();
                self.memory.write_bytes(x, size, false, |to| to[..data.len()].copy_from_slice(&data))?;
                (pointer, x)
            }
            Native::Memset => {
                (pointer, self.memory.write_bytes(x, size, false, |to| to.fill(second as u8)).map(|()| x)?)
            }
            Native::Memcmp => (Scalar::INT, self.compare(x, y, size, false)?),
            Native::Strcmp => (Scalar::INT, self.compare(x, y, u64::MAX, true)?),
            Native::Strlen => (size_t, Value::int(self.memory.string_length(x)?)),
            Native::Hook => {
                let hooks = &self.globals.hooks[usize::from(first != 0)];
                (pointer, hooks.get(second as usize).copied().unwrap_or_default())
            }
        };
        Ok((Passed::Scalar(ty), result))
    }
}
