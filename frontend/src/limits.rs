//! The limits of a unit. Passing one is an error that names it. Within them, the frontend's recursion fits in a
//! stack of [`STACK_SIZE`] bytes.

/// The stack that a thread needs to run the frontend on any input.
pub const STACK_SIZE: usize = 1 << 30;

/// Statements, brackets, declarators and macro arguments inside one another.
pub const NESTING: u32 = 50_000;

/// Operators on one path from the root of an expression to a leaf.
pub const EXPRESSION_DEPTH: u32 = 250_000;

/// Pointer, array and function derivations in one type.
pub const TYPE_DEPTH: u32 = 1_000;

/// Files that include one another.
pub const INCLUDE_DEPTH: usize = 200;

/// Times that a file is included, apart from those that a guard prevents.
pub const INCLUSIONS: usize = 500_000;

/// Tokens that the expansion of one macro use in a file may handle, nested expansions included.
pub const MACRO_TOKENS: usize = 20_000_000;

/// Source positions: one a byte of every inclusion of a file and of every expansion of a macro.
pub const SOURCE_POSITIONS: u32 = 1 << 31;

/// Bytes in one object or type.
pub const OBJECT_SIZE: u64 = i32::MAX as u64;

/// The alignment of an object or type.
pub const ALIGNMENT: u64 = 1 << 28;

/// Scalars that the ranges of all initialisers set, and bytes that one `#embed` gives.
pub const INITIALIZER_ITEMS: usize = 1 << 25;

/// Scalars in a local's initialiser that has a range. Each may become a statement.
pub const LOCAL_INITIALIZER_ITEMS: usize = 1 << 20;

/// Bytes of initial values, without the zeros at their end. It holds for a linked program too.
pub const INITIAL_DATA: usize = 256 << 20;

/// Variable-length arrays and variables with cleanups in scope at once. Each jump out of them repeats their code.
pub const GUARDED_LOCALS: usize = 500;

/// Errors reported before the frontend gives up on a unit.
pub const ERRORS: usize = 20;

/// Warnings reported for a unit. Later ones are dropped.
pub const WARNINGS: usize = 200;
