//! The operators and builtins that typed C and Clight share.

/// An operator on one scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    /// `-`, on a promoted integer or a float.
    Negate,
    /// `~`, on a promoted integer.
    Complement,
    /// `!`, on any scalar. The result is an `int`.
    Not,
}

/// An operator on two scalars. Unless it says otherwise, the operands and the result have one type, which is a
/// promoted integer type or a floating type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    /// The count is any promoted integer in typed C, and a 32-bit one in Clight.
    Shl,
    Shr,
    /// Comparisons also take two pointers, which compare as unsigned. The result is an `int`.
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    /// A pointer plus so many times [`crate::types::Types::stride`]. The count is any promoted integer in typed C,
    /// and one as wide as a pointer in Clight.
    PointerAdd,
    /// A pointer minus an integer, likewise.
    PointerSub,
    /// The signed distance between two pointers, in strides of the first, which are not zero.
    PointerDiff,
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge)
    }
}

/// An operation that is not a call and cannot be written in C. The operands are in brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// (a `char *` lvalue) Points it at the function's first variable argument.
    VaStart,
    /// (a `char *` lvalue) Gives the next variable argument and steps over it. The type is the destination's, which
    /// is always there, and is a promoted scalar or an aggregate.
    VaArg,
    /// (a `size_t`) Gives a pointer to so many bytes of stack, aligned to 16.
    Alloca,
    /// () Gives the data stack pointer.
    StackSave,
    /// (a saved pointer) Frees what `Alloca` has given since.
    StackRestore,
    /// (an aggregate lvalue) Sets all its bytes to zero.
    Zero,
    /// () Ends the program with a fault.
    Trap,
    /// (a pointer to the buffer) Gives the `int` 0, and later the value of each `LongJmp` to the buffer.
    SetJmp,
    /// (a pointer to the buffer, an `int`)
    LongJmp,
    /// (a pointer to three words) Calls a function on a new pair of stacks, and does not come back.
    Launch,
    /// () Gives an address in the function's frame.
    FrameAddress,
    /// () Gives the engine's heap pointer.
    HeapPointer,
    /// (a pointer) Sets it.
    SetHeapPointer,
}
