//! The predefined macros, with the names that gcc gives them. Each is worked out from its name when first met.

use crate::literal::Encoding;
use crate::options::{Edition, Options};
use crate::target::{ByteOrder, DataModel};
use crate::types::IntKind;

/// The names that `constant` knows.
const CONSTANTS: &str = "tandem unix linux STDC STDC_HOSTED STDC_UTF_16 STDC_UTF_32 STDC_VERSION STDC_EMBED_NOT_FOUND \
    STDC_EMBED_FOUND STDC_EMBED_EMPTY STRICT_ANSI GNUC GNUC_MINOR GNUC_PATCHLEVEL GNUC_GNU_INLINE GNUC_STDC_INLINE \
    ASSEMBLER VERSION USER_LABEL_PREFIX REGISTER_PREFIX ILP32 LP64 CHAR_UNSIGNED CHAR_BIT FLT_EVAL_METHOD FLT_RADIX \
    FINITE_MATH_ONLY DECIMAL_DIG BIGGEST_ALIGNMENT ORDER_LITTLE_ENDIAN ORDER_BIG_ENDIAN ORDER_PDP_ENDIAN BYTE_ORDER \
    FLOAT_WORD_ORDER";

/// The families of predefined macros. Each is a pattern, and the words that can stand for its `*`.
const FAMILIES: [(&str, &str); 14] = [
    ("_*", "ILP32 LP64 _unix _linux _GCC_ATOMIC_TEST_AND_SET_TRUEVAL"),
    ("__*__", CONSTANTS),
    ("__ATOMIC_*", "RELAXED CONSUME ACQUIRE RELEASE ACQ_REL SEQ_CST"),
    ("__GCC_ATOMIC_*_LOCK_FREE", "BOOL CHAR CHAR16_T CHAR32_T WCHAR_T SHORT INT LONG LLONG POINTER"),
    ("__GCC_HAVE_SYNC_COMPARE_AND_SWAP_*", "1 2 4 8"),
    (
        "__SIZEOF_*__",
        "SHORT INT LONG LONG_LONG INT128 POINTER FLOAT DOUBLE LONG_DOUBLE SIZE_T PTRDIFF_T WCHAR_T WINT_T",
    ),
    ("__FLT_*__", FLOAT_PROPERTIES),
    ("__DBL_*__", FLOAT_PROPERTIES),
    ("__LDBL_*__", FLOAT_PROPERTIES),
    ("__*_MAX__", "SCHAR SHRT INT LONG LONG_LONG SIZE PTRDIFF WCHAR WINT SIG_ATOMIC"),
    ("__*_WIDTH__", "SCHAR SHRT INT LONG LONG_LONG SIZE PTRDIFF WCHAR WINT SIG_ATOMIC"),
    ("__*_MIN__", "WCHAR WINT SIG_ATOMIC"),
    ("__*_TYPE__", "SIZE PTRDIFF WCHAR WINT SIG_ATOMIC CHAR16 CHAR32"),
    ("__*_C", "INT8 INT16 INT32 INT64 INTMAX UINT8 UINT16 UINT32 UINT64 UINTMAX"),
];

const FLOAT_PROPERTIES: &str = "MANT_DIG DIG DECIMAL_DIG MIN_EXP MAX_EXP MIN_10_EXP MAX_10_EXP HAS_DENORM HAS_INFINITY \
    HAS_QUIET_NAN MAX NORM_MAX MIN EPSILON DENORM_MIN";

/// What follows `INT` or `UINT` in the names for the types of `<stdint.h>`.
const SIZED_TYPES: &str = "8 16 32 64 _LEAST8 _LEAST16 _LEAST32 _LEAST64 _FAST8 _FAST16 _FAST32 _FAST64 MAX PTR";

/// The names that a listing of all macros asks about.
pub(super) fn candidates() -> impl Iterator<Item = String> {
    let sized = ["__INT*_TYPE__", "__INT*_MAX__", "__INT*_WIDTH__", "__UINT*_TYPE__", "__UINT*_MAX__"];
    let families = FAMILIES.into_iter().chain(sized.map(|pattern| (pattern, SIZED_TYPES)));
    families.flat_map(|(pattern, words)| words.split(' ').map(move |word| pattern.replace('*', word)))
}

/// What would follow `#define` for the predefined macro `name`, if there is one.
pub(super) fn definition(name: &str, options: &Options) -> Option<String> {
    if matches!(name, "_ILP32" | "_LP64") {
        return constant(&name[1..], options).map(|body| format!("{name} {body}"));
    }
    let stem = name.strip_prefix("__")?;
    if let Some(kind) = stem.strip_suffix("_C").and_then(|stem| integer_type(stem, options)) {
        let suffix = suffix(kind);
        return Some(format!("{name}(value) value {}{suffix}", if suffix.is_empty() { "" } else { "## " }));
    }
    let body = match stem.strip_suffix("__") {
        Some(stem) => constant(stem, options).map(String::from).or_else(|| limit(stem, options))?,
        None => unsuffixed(stem)?.into(),
    };
    Some(format!("{name} {body}"))
}

fn unsuffixed(stem: &str) -> Option<&'static str> {
    Some(match stem {
        "unix" | "linux" | "ATOMIC_CONSUME" => "1",
        "ATOMIC_RELAXED" => "0",
        "ATOMIC_ACQUIRE" => "2",
        "ATOMIC_RELEASE" => "3",
        "ATOMIC_ACQ_REL" => "4",
        "ATOMIC_SEQ_CST" => "5",
        "GCC_ATOMIC_TEST_AND_SET_TRUEVAL" => "1",
        _ if stem.starts_with("GCC_ATOMIC_") && stem.ends_with("_LOCK_FREE") => "2",
        _ if matches!(stem.strip_prefix("GCC_HAVE_SYNC_COMPARE_AND_SWAP_"), Some("1" | "2" | "4" | "8")) => "1",
        _ => return None,
    })
}

fn constant(stem: &str, options: &Options) -> Option<&'static str> {
    let Options { target, standard, .. } = *options;
    Some(match stem {
        "tandem" | "unix" | "linux" | "STDC" | "STDC_HOSTED" | "STDC_UTF_16" | "STDC_UTF_32" => "1",
        "STDC_VERSION" => match standard.edition {
            Edition::C89 => return None,
            Edition::C99 => "199901L",
            Edition::C11 => "201112L",
            Edition::C17 => "201710L",
            Edition::C23 => "202311L",
        },
        "STDC_EMBED_NOT_FOUND" | "GNUC_PATCHLEVEL" | "FLT_EVAL_METHOD" | "FINITE_MATH_ONLY" => "0",
        "STDC_EMBED_FOUND" => "1",
        "STDC_EMBED_EMPTY" | "FLT_RADIX" => "2",
        "STRICT_ANSI" if !standard.gnu => "1",
        "GNUC" => "7",
        "GNUC_MINOR" => "5",
        "GNUC_GNU_INLINE" if options.has_gnu_inline() => "1",
        "GNUC_STDC_INLINE" if !options.has_gnu_inline() => "1",
        "ASSEMBLER" if options.is_assembly => "1",
        "VERSION" => concat!("\"tandem ", env!("CARGO_PKG_VERSION"), "\""),
        "USER_LABEL_PREFIX" | "REGISTER_PREFIX" => "",
        "ILP32" if target.data_model == DataModel::Ilp32 => "1",
        "LP64" if target.data_model == DataModel::Lp64 => "1",
        "CHAR_UNSIGNED" if target.unsigned_char => "1",
        "CHAR_BIT" | "SIZEOF_DOUBLE" | "SIZEOF_LONG_DOUBLE" => "8",
        "SIZEOF_FLOAT" => "4",
        "SIZEOF_INT128" if IntKind::Int128.exists(target) => "16",
        "BIGGEST_ALIGNMENT" => "16",
        "ORDER_LITTLE_ENDIAN" => "1234",
        "ORDER_BIG_ENDIAN" => "4321",
        "ORDER_PDP_ENDIAN" => "3412",
        "BYTE_ORDER" | "FLOAT_WORD_ORDER" => match target.byte_order {
            ByteOrder::Little => "__ORDER_LITTLE_ENDIAN__",
            ByteOrder::Big => "__ORDER_BIG_ENDIAN__",
        },
        "DECIMAL_DIG" => "17",
        _ => return None,
    })
}

/// The macros that describe a type: `__SIZEOF_T__`, `__T_TYPE__`, `__T_MAX__` and the like.
fn limit(stem: &str, options: &Options) -> Option<String> {
    let target = options.target;
    if let Some(name) = stem.strip_prefix("SIZEOF_") {
        return integer_type(name.trim_end_matches("_T"), options).map(|kind| kind.size(target).to_string());
    }
    if let Some((prefix @ ("FLT" | "DBL" | "LDBL"), property)) = stem.split_once('_') {
        return float_limit(prefix, property);
    }
    let (name, property) = stem.rsplit_once('_')?;
    let kind = integer_type(name, options)?;
    let width = 8 * kind.size(target);
    Some(match (property, kind.is_signed(target)) {
        ("TYPE", _) => kind.spelling().into(),
        ("WIDTH", _) => width.to_string(),
        ("MAX", signed) => format!("{}{}", u64::MAX >> (64 - width + u32::from(signed)), suffix(kind)),
        ("MIN", true) => format!("(-__{name}_MAX__ - 1)"),
        ("MIN", false) => format!("0{}", suffix(kind)),
        _ => return None,
    })
}

fn float_limit(prefix: &str, property: &str) -> Option<String> {
    let (single, double) = match property {
        "MANT_DIG" => ("24", "53"),
        "DIG" => ("6", "15"),
        "DECIMAL_DIG" => ("9", "17"),
        "MIN_EXP" => ("(-125)", "(-1021)"),
        "MAX_EXP" => ("128", "1024"),
        "MIN_10_EXP" => ("(-37)", "(-307)"),
        "MAX_10_EXP" => ("38", "308"),
        "HAS_DENORM" | "HAS_INFINITY" | "HAS_QUIET_NAN" => ("1", "1"),
        "MAX" | "NORM_MAX" => ("3.4028234663852886e+38F", "1.7976931348623157e+308"),
        "MIN" => ("1.1754943508222875e-38F", "2.2250738585072014e-308"),
        "EPSILON" => ("1.1920928955078125e-7F", "2.2204460492503131e-16"),
        "DENORM_MIN" => ("1.4012984643248171e-45F", "4.9406564584124654e-324"),
        _ => return None,
    };
    Some(match prefix {
        "FLT" => single.into(),
        "LDBL" if double.contains('.') => format!("{double}L"),
        _ => double.into(),
    })
}

fn integer_type(name: &str, options: &Options) -> Option<IntKind> {
    let word = IntKind::pointer_sized(options.target);
    let widest = IntKind::of_64_bits(options.target);
    Some(match name {
        "SCHAR" | "INT8" | "INT_LEAST8" | "INT_FAST8" => IntKind::SignedChar,
        "SHRT" | "SHORT" | "INT16" | "INT_LEAST16" => IntKind::Short,
        "INT" | "INT32" | "INT_LEAST32" | "SIG_ATOMIC" => IntKind::Int,
        "WCHAR" => Encoding::Wide.under(options.layout).unit(),
        "LONG" => IntKind::Long,
        "LONG_LONG" => IntKind::LongLong,
        "INT64" | "INT_LEAST64" | "INT_FAST64" | "INTMAX" => widest,
        "PTRDIFF" | "INTPTR" | "POINTER" | "INT_FAST16" | "INT_FAST32" => word,
        "SIZE" => word.to_unsigned(),
        "CHAR8" => IntKind::UnsignedChar,
        "CHAR16" => IntKind::UnsignedShort,
        "CHAR32" | "WINT" => IntKind::UnsignedInt,
        _ if name.starts_with("UINT") && name != "UINT" => integer_type(&name[1..], options)?.to_unsigned(),
        _ => return None,
    })
}

/// What a constant needs after it to have the type that `kind` promotes to.
fn suffix(kind: IntKind) -> &'static str {
    match kind {
        IntKind::UnsignedInt => "U",
        IntKind::Long => "L",
        IntKind::UnsignedLong => "UL",
        IntKind::LongLong => "LL",
        IntKind::UnsignedLongLong => "ULL",
        _ => "",
    }
}
