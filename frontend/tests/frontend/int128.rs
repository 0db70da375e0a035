//! The 128-bit integer types: where they exist, their layout, their constants and their Clight.

use tandem_frontend::clight::{Definition, StmtKind, Unit};
use tandem_frontend::{ByteOrder, DataModel};

use crate::support::{Project, headlines, rendered};

fn lp64(source: &str) -> Project<'_> {
    let mut project = Project::new(source);
    project.options.target.data_model = DataModel::Lp64;
    project
}

#[track_caller]
fn holds(declarations: &str, condition: &str) {
    let names = "typedef __int128 S; typedef unsigned __int128 U;";
    lp64(&format!("{names}\n{declarations}\n_Static_assert({condition});")).clight();
}

#[track_caller]
fn says(source: &str, message: &str) {
    assert_eq!(headlines(&lp64(source).parse()), [message]);
}

fn names(unit: &Unit) -> Vec<&str> {
    unit.globals.values().map(|global| &*global.name).collect()
}

#[test]
fn every_spelling_needs_pointers_of_eight_bytes() {
    let sources = [
        "unsigned __int128 x;",
        "__int128_t x;",
        "int x = sizeof(__uint128_t);",
        "typedef int t __attribute__((mode(TI)));",
        "int x = __builtin_bswap128(0);",
    ];
    for source in sources {
        let report = Project::new(source).parse();
        assert!(report.diagnostics.len() == 1 && rendered(&report).contains("`-m64`"), "{}", rendered(&report));
        assert_eq!(headlines(&lp64(source).parse()), [""; 0]);
    }
    Project::new("#ifdef __SIZEOF_INT128__\n#error\n#endif\ntypedef struct { int a[4]; } __uint128_t;").clight();
    holds("typedef U __uint128_t;", "__SIZEOF_INT128__ == 16 && (__uint128_t)-1 > 0");
}

#[test]
fn the_types_rank_above_long_long() {
    let has_type = |value: &str, ty: &str| holds("", &format!("_Generic({value}, {ty}: 1, default: 0)"));
    has_type("(S)1 + 1ULL", "signed __int128");
    has_type("(S)1 + (U)1", "__uint128_t");
    has_type("1 << (U)1", "int");
    has_type("(U)1 + 1.0f", "float");
    has_type("9223372036854775808", "__int128_t");
    holds("typedef unsigned t __attribute__((mode(TI)));", "__builtin_types_compatible_p(t, U)");
    holds("enum __attribute__((mode(TI))) e { low = -1 };", "sizeof(enum e) == 16 && (enum e)low < 0");
}

#[test]
fn a_large_decimal_constant_is_unsigned_in_c89() {
    let mut project = lp64("_Static_assert(_Generic(9223372036854775808, unsigned long: 1));");
    project.options.standard = "gnu89".parse().unwrap();
    project.clight();
}

#[test]
fn layouts_are_those_of_x86_64() {
    holds("struct s { char c; S x; };", "sizeof(struct s) == 32 && _Alignof(struct s) == 16");
    holds("struct __attribute__((packed)) s { char c; S x; };", "sizeof(struct s) == 17");
    holds("#pragma pack(8)\nstruct s { char c; S x; };", "sizeof(struct s) == 24");
    holds("struct s { U a : 100, b : 28; };", "sizeof(struct s) == 16");
    holds("struct s { U a : 100, b : 29; };", "sizeof(struct s) == 32");
    holds("struct s { char a; U : 0; char b; };", "sizeof(struct s) == 17");
    holds("", "sizeof(_Complex __int128) == 32");
}

#[test]
fn memory_has_the_byte_order_of_the_target() {
    let bytes = |order| {
        let mut project = lp64("__int128 x = (__int128)0x0102030405060708 << 64 | 0x090A0B0C0D0E0F10;");
        project.options.target.byte_order = order;
        let unit = project.clight();
        let Some(Definition::Object(object)) = unit.globals.values().next().map(|x| &x.definition) else { panic!() };
        object.bytes.clone()
    };
    assert_eq!(bytes(ByteOrder::Big), Vec::from_iter(1..=16));
    assert_eq!(bytes(ByteOrder::Little), Vec::from_iter((1..=16).rev()));
}

#[test]
fn constants_fold_at_full_width() {
    holds("", "(U)-1 / 3 >> 120 == 0x55 && (U)-1 > (U)1 << 127 && (S)((U)1 << 127) < 0");
    holds("", "(S)1 << 129 == 2 && (S)((U)1 << 127) / -1 < 0 && (U)1e40 == (U)-1 && (S)-1e40 == (S)((U)1 << 127)");
    holds("char a[((U)5 << 100) >> 100]; enum { e = (S)-7 * 3 };", "sizeof a == 5 && e == -21");
    holds("", "(U)1 << 64");
    holds("", "__builtin_constant_p((U)1 << 99) && __builtin_bswap128(1) == (U)1 << 120");
    holds("", "__builtin_add_overflow_p((U)-1, 1, (U)0) && !__builtin_mul_overflow_p(-1ULL, -1ULL, (U)0)");
}

#[test]
fn mistakes_are_reported() {
    says("long __int128 x;", "error: these type specifiers do not go together");
    says("__int128_t unsigned x;", "error: these type specifiers do not go together");
    says("struct { __int128 x : 129; } s;", "error: the width of this bit-field must be from 1 to 128");
    says("enum { e = (__uint128_t)-1 };", "error: the value of an enumerator must fit in 64 bits");
    says("char a[-((__int128)1 << 64)];", "error: the length of an array cannot be negative");
    says("int y; __int128 x = (__int128)(long)&y;", "error: the initialiser of a static object must be constant");
    says(
        "__int128 x = ((__int128)1 << 126) * 2;",
        "warning: this constant expression overflows `__int128`, and gives -170141183460469231731687303715884105728",
    );
    says("struct s { int a; } s; __uint128_t x = s;", "error: cannot initialise `unsigned __int128` with `struct s`");
    says(
        "void f(__uint128_t x) { switch (x) { case -2 ... -1: case ~(__uint128_t)0:; } }",
        &format!("error: this `switch` has two cases for {}", u128::MAX),
    );
}

#[test]
fn only_products_quotients_and_floats_need_the_library() {
    let calls = |body: &str| {
        let unit = lp64(&format!("long f(long a, unsigned long b) {{ __int128 x = a, y = b; {body} }}")).clight();
        let Some(Definition::Function(f)) = unit.globals.values().next().map(|f| &f.definition) else { panic!() };
        let has_aggregate = f.locals.values().any(|local| unit.types.is_aggregate(local.ty));
        let count = f.body.iter().filter(|statement| matches!(statement.kind, StmtKind::Call { .. })).count();
        (names(&unit)[1..].join(" "), count, has_aggregate)
    };
    assert_eq!(calls("x += y; x ^= -y << a; return x < y ? x >> 64 : ~x;"), (String::new(), 0, false));
    assert_eq!(calls("return (__uint128_t)b * b >> 64;"), ("__tandem_multiply_high".into(), 1, false));
    assert_eq!(calls("return (__int128)a * a >> 64;"), ("__tandem_multiply_high_signed".into(), 1, false));
    assert_eq!(calls("return x % y;"), ("__tandem_remainder128_signed".into(), 1, true));
}
