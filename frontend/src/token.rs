//! Tokens, as the preprocessor handles them and the parser receives them.

use crate::names::{Name, Names};
use crate::options::{Edition, Standard};
use crate::source::Loc;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub after_space: bool,
    pub starts_line: bool,
    /// A macro's name that was met within its own expansion, and so is never expanded.
    pub painted: bool,
    /// The spelling, unless the kind implies it.
    pub name: Name,
    pub loc: Loc,
}

impl Token {
    pub fn new(kind: TokenKind, name: Name, loc: Loc) -> Self {
        Self { kind, after_space: false, starts_line: false, painted: false, name, loc }
    }

    pub fn spelling(self, names: &Names) -> &[u8] {
        if self.name == Name::EMPTY { self.kind.spelling().as_bytes() } else { names.bytes(self.name) }
    }

    /// Whether it is an identifier or a keyword.
    pub fn is_word(self) -> bool {
        matches!(self.kind, TokenKind::Identifier | TokenKind::Keyword(_))
    }
}

macro_rules! token_kinds {
    ($($punctuator:ident $spelling:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum TokenKind {
            /// The end of the unit; inside the preprocessor, also of a directive or a macro argument.
            End,
            Identifier,
            /// Only in the preprocessor's output.
            Keyword(Keyword),
            Number,
            Character,
            String,
            /// A whole pragma. Its spelling is what follows `#pragma`.
            Pragma,
            /// A character that starts no token, or a literal without its closing quote.
            Stray,
            /// Stands for the use of a macro that had an error, which has been reported.
            Invalid,
            /// The start of a comment that the file does not close.
            OpenComment,
            /// In a macro's body, the parameter with the index that `name` has.
            Parameter,
            /// In a macro's body, `__VA_OPT__`.
            VaOpt,
            /// An empty operand of `##`.
            Placemarker,
            /// Follows the expansion of the macro `name`. It is `after_space` if that ends in white space.
            EndOfMacro,
            $($punctuator,)*
        }

        impl TokenKind {
            /// The text of a punctuator.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Self::$punctuator => $spelling,)*
                    _ => "",
                }
            }
        }
    };
}

token_kinds! {
    LeftParen "(" RightParen ")" LeftBracket "[" RightBracket "]" LeftBrace "{" RightBrace "}"
    Dot "." Arrow "->" Ellipsis "..." Comma "," Colon ":" Semicolon ";" Question "?" Hash "#" HashHash "##"
    Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Amp "&" Pipe "|" Caret "^" Tilde "~" Bang "!"
    Shl "<<" Shr ">>" PlusPlus "++" MinusMinus "--" AmpAmp "&&" PipePipe "||"
    Less "<" Greater ">" LessEqual "<=" GreaterEqual ">=" EqualEqual "==" BangEqual "!="
    Equal "=" PlusEqual "+=" MinusEqual "-=" StarEqual "*=" SlashEqual "/=" PercentEqual "%="
    AmpEqual "&=" PipeEqual "|=" CaretEqual "^=" ShlEqual "<<=" ShrEqual ">>="
}

impl TokenKind {
    /// How tightly a binary operator binds, from 1 for `||`. Other tokens have 0.
    pub fn precedence(self) -> u8 {
        match self {
            Self::PipePipe => 1,
            Self::AmpAmp => 2,
            Self::Pipe => 3,
            Self::Caret => 4,
            Self::Amp => 5,
            Self::EqualEqual | Self::BangEqual => 6,
            Self::Less | Self::Greater | Self::LessEqual | Self::GreaterEqual => 7,
            Self::Shl | Self::Shr => 8,
            Self::Plus | Self::Minus => 9,
            Self::Star | Self::Slash | Self::Percent => 10,
            _ => 0,
        }
    }
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Auto, Constexpr, Extern, Register, Static, ThreadLocal, Typedef, Inline, Noreturn,
    Atomic, Const, Restrict, Volatile, Alignas, Attribute,
    AutoType, Bool, Char, Complex, Double, Enum, Float, Int, Int128, Long, Short, Signed, Struct, Typeof,
    TypeofUnqual, Union, Unsigned, VaList, Void,
    /// `__int128_t` and `__uint128_t`.
    Int128Name, UnsignedInt128Name,
    /// A type that tandem does not have.
    UnsupportedType,
    Asm, Break, Case, Continue, Default, Do, Else, For, Goto, If, Label, Return, StaticAssert, Switch, While,
    Alignof, Extension, False, Generic, Imag, Nullptr, Real, Sizeof, True,
}

impl Keyword {
    pub fn from_spelling(spelling: &[u8], standard: Standard) -> Option<Self> {
        let c23 = standard.edition >= Edition::C23;
        let c99 = standard.edition >= Edition::C99;
        Some(match spelling {
            b"auto" => Self::Auto,
            b"break" => Self::Break,
            b"case" => Self::Case,
            b"char" => Self::Char,
            b"const" | b"__const" | b"__const__" => Self::Const,
            b"continue" => Self::Continue,
            b"default" => Self::Default,
            b"do" => Self::Do,
            b"double" => Self::Double,
            b"else" => Self::Else,
            b"enum" => Self::Enum,
            b"extern" => Self::Extern,
            b"float" => Self::Float,
            b"for" => Self::For,
            b"goto" => Self::Goto,
            b"if" => Self::If,
            b"int" => Self::Int,
            b"long" => Self::Long,
            b"register" => Self::Register,
            b"return" => Self::Return,
            b"short" => Self::Short,
            b"signed" | b"__signed" | b"__signed__" => Self::Signed,
            b"sizeof" => Self::Sizeof,
            b"static" => Self::Static,
            b"struct" => Self::Struct,
            b"switch" => Self::Switch,
            b"typedef" => Self::Typedef,
            b"union" => Self::Union,
            b"unsigned" => Self::Unsigned,
            b"void" => Self::Void,
            b"volatile" | b"__volatile" | b"__volatile__" => Self::Volatile,
            b"while" => Self::While,
            b"_Alignas" => Self::Alignas,
            b"_Alignof" | b"__alignof" | b"__alignof__" => Self::Alignof,
            b"_Atomic" => Self::Atomic,
            b"_Bool" => Self::Bool,
            b"_Complex" | b"__complex" | b"__complex__" => Self::Complex,
            b"_Generic" => Self::Generic,
            b"_Noreturn" => Self::Noreturn,
            b"_Static_assert" => Self::StaticAssert,
            b"_Thread_local" | b"__thread" => Self::ThreadLocal,
            b"__asm" | b"__asm__" => Self::Asm,
            b"__attribute" | b"__attribute__" => Self::Attribute,
            b"__auto_type" => Self::AutoType,
            b"__builtin_va_list" => Self::VaList,
            b"__extension__" => Self::Extension,
            b"__imag" | b"__imag__" => Self::Imag,
            b"__inline" | b"__inline__" => Self::Inline,
            b"__label__" => Self::Label,
            b"__real" | b"__real__" => Self::Real,
            b"__restrict" | b"__restrict__" => Self::Restrict,
            b"__typeof" | b"__typeof__" => Self::Typeof,
            b"__typeof_unqual" | b"__typeof_unqual__" => Self::TypeofUnqual,
            b"__int128" | b"__int128__" => Self::Int128,
            b"_BitInt" | b"_Imaginary" | b"_Float16" | b"_Float128" | b"__float128" | b"_Decimal32" | b"_Decimal64"
            | b"_Decimal128" => Self::UnsupportedType,
            b"asm" if standard.gnu => Self::Asm,
            b"typeof" if standard.gnu || c23 => Self::Typeof,
            b"inline" if standard.gnu || c99 => Self::Inline,
            b"restrict" if c99 => Self::Restrict,
            _ if c23 => return Self::from_c23_spelling(spelling),
            _ => return None,
        })
    }

    /// Whether only a statement can start with it.
    pub fn starts_statement(self) -> bool {
        use Keyword::*;
        matches!(self, Break | Case | Continue | Default | Do | Else | For | Goto | If | Return | Switch | While)
    }

    /// The keyword that a name acts as where the program has not declared it.
    pub fn from_undeclared_spelling(spelling: &[u8]) -> Option<Self> {
        match spelling {
            b"__int128_t" => Some(Self::Int128Name),
            b"__uint128_t" => Some(Self::UnsignedInt128Name),
            _ => Self::from_c23_spelling(spelling),
        }
    }

    /// The keywords that C23 adds.
    fn from_c23_spelling(spelling: &[u8]) -> Option<Self> {
        Some(match spelling {
            b"alignas" => Self::Alignas,
            b"alignof" => Self::Alignof,
            b"bool" => Self::Bool,
            b"constexpr" => Self::Constexpr,
            b"false" => Self::False,
            b"nullptr" => Self::Nullptr,
            b"static_assert" => Self::StaticAssert,
            b"thread_local" => Self::ThreadLocal,
            b"true" => Self::True,
            b"typeof_unqual" => Self::TypeofUnqual,
            _ => return None,
        })
    }
}
