//! Functions and objects of static storage duration: a unit's symbol table, in typed C and in Clight.

use cranelift_entity::entity_impl;

use crate::source::Loc;
use crate::types::Type;

/// A global of one unit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GlobalId(u32);
entity_impl!(GlobalId, "global");

/// Who can refer to a global by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    /// Only this unit. The name is for people, and need not be unique.
    Internal,
    External,
}

/// What a shared library lets the rest of a program do with a name that it defines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    /// Use it, and override it.
    #[default]
    Default,
    /// Use it. The library itself always uses its own.
    Protected,
    Hidden,
}

impl Visibility {
    /// As the attribute, the pragma and `-fvisibility=` spell it.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "default" => Some(Self::Default),
            "protected" => Some(Self::Protected),
            "hidden" | "internal" => Some(Self::Hidden),
            _ => None,
        }
    }
}

/// What declarations say about a global beside its type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// A definition gives way to any other; a declaration that nothing defines has address 0.
    pub weak: bool,
    /// Runs before `main`, lower priorities first. Without a stated priority it is 65535.
    pub constructor: Option<u16>,
    /// Runs at exit, lower priorities last.
    pub destructor: Option<u16>,
    /// `None` leaves it to the command line.
    pub visibility: Option<Visibility>,
    /// Declared `inline`.
    pub inline: bool,
    pub noinline: bool,
    pub always_inline: bool,
    pub noreturn: bool,
    pub cold: bool,
    /// Each thread has an object of its own.
    pub thread_local: bool,
}

/// A function or an object. String literals, static locals and compound literals at file scope are internal ones.
#[derive(Clone, Debug)]
pub struct Global<F> {
    /// The name that the linker sees.
    pub name: String,
    /// A function type for a function. A volatile object has a volatile type.
    pub ty: Type,
    pub linkage: Linkage,
    pub attributes: Attributes,
    /// Whether the program may not write to it: a string literal, or an object that is `const` and not `volatile`.
    pub read_only: bool,
    pub align: u32,
    /// The definition, or else the first declaration.
    pub loc: Loc,
    pub definition: Definition<F>,
}

/// What a unit gives for a global.
#[derive(Clone, Debug)]
pub enum Definition<F> {
    /// Nothing: another unit defines it.
    Declared,
    /// With a function type, this is an `asm` statement, and the bytes are its DLX text.
    Object(Object),
    Function(F),
    /// Another name for a global that this unit defines, which is not itself an alias.
    Alias(GlobalId),
}

/// The initial value of an object.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Object {
    /// Exceeds the size of the type when a flexible array member is initialised.
    pub size: u32,
    /// The first bytes, in the target's order. The rest are zero.
    pub bytes: Vec<u8>,
    /// In order of offset. Each lies within `bytes`, which are zero there.
    pub relocations: Vec<Relocation>,
    /// It has no initialiser, so it merges with other units' definitions of the name, as a common symbol does.
    pub tentative: bool,
}

/// A pointer in an initial value, perhaps misaligned: the address of `target` plus `addend` bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relocation {
    pub offset: u32,
    pub target: GlobalId,
    pub addend: i64,
}
