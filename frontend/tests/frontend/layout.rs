//! Sizes, offsets and the bytes of static objects, on each target.

use tandem_frontend::clight::{Definition, Object};
use tandem_frontend::{ByteOrder, DataModel};

use crate::support::Project;

#[track_caller]
fn holds(model: DataModel, declarations: &str, condition: &str) {
    let source = format!("{declarations}\n_Static_assert({condition});");
    let mut project = Project::new(&source);
    project.options.target.data_model = model;
    project.clight();
}

/// The initial value of `x`, with its trailing zeros.
fn object(source: &str, order: ByteOrder) -> Object {
    let mut project = Project::new(source);
    project.options.target.byte_order = order;
    let unit = project.clight();
    let global = unit.globals.values().find(|global| global.name == "x").unwrap();
    let Definition::Object(mut object) = global.definition.clone() else { panic!("`x` is not an object") };
    object.bytes.resize(object.size as usize, 0);
    object
}

fn bytes(source: &str) -> Vec<u8> {
    object(source, ByteOrder::Little).bytes
}

#[test]
fn data_models_set_the_widths_and_the_macros() {
    let sizes = "sizeof(long) * 100 + sizeof(void *) * 10 + sizeof(__SIZE_TYPE__)";
    holds(DataModel::Ilp32, "", &format!("{sizes} == 444 && __LONG_MAX__ == 0x7fffffff && -1L > 1U"));
    holds(DataModel::Lp64, "", &format!("{sizes} == 888 && __SIZEOF_POINTER__ == 8 && -1L < 1U"));
    holds(DataModel::Llp64, "", &format!("{sizes} == 488 && __SIZE_MAX__ == -1ULL"));
}

#[test]
fn members_are_aligned_naturally_unless_packed() {
    let model = DataModel::Ilp32;
    holds(model, "struct s { char c; double d; short e; };", "sizeof(struct s) == 24 && _Alignof(struct s) == 8");
    holds(model, "struct __attribute__((packed)) s { char c; int i; };", "__builtin_offsetof(struct s, i) == 1");
    holds(model, "#pragma pack(2)\nstruct s { char c; double d; };", "sizeof(struct s) == 10");
    holds(model, "struct s { char c; _Alignas(16) char d; int tail[]; };", "sizeof(struct s) == 32");
    holds(
        model,
        "typedef int loose __attribute__((aligned(1))); struct s { char c; loose i; };",
        "sizeof(struct s) == 5",
    );
}

#[test]
fn bit_fields_do_not_straddle_their_type() {
    let model = DataModel::Ilp32;
    holds(model, "struct s { char a : 5, b : 5, c : 5; };", "sizeof(struct s) == 3");
    holds(model, "struct s { char a; int : 0; char b; };", "sizeof(struct s) == 5");
    holds(model, "struct s { char a : 5, b : 5, c : 5; } __attribute__((packed));", "sizeof(struct s) == 2");
}

#[test]
fn bit_fields_fill_memory_from_its_start_in_either_byte_order() {
    let source = "struct { unsigned a : 4, b : 12; } x = {0x1, 0x234};";
    assert_eq!(object(source, ByteOrder::Little).bytes, [0x41, 0x23, 0, 0]);
    assert_eq!(object(source, ByteOrder::Big).bytes, [0x12, 0x34, 0, 0]);
}

#[test]
fn enumerations_are_as_wide_as_their_values() {
    holds(DataModel::Ilp32, "enum e { big = 1LL << 40 };", "sizeof(enum e) == 8 && (enum e)-1 > 0");
    holds(DataModel::Ilp32, "enum __attribute__((packed)) e { low = -1 };", "sizeof(enum e) == 1 && sizeof low == 4");
    holds(DataModel::Ilp32, "enum e : short { one = 1 };", "sizeof(enum e) == 2");
}

#[test]
fn later_designators_override_earlier_ones() {
    assert_eq!(bytes("char x[] = {[3] = 1, 2, [0 ... 1] = 7, [1] = 8};"), [7, 8, 0, 1, 2]);
    assert_eq!(bytes("struct { char a[2], b; } x = {1, 2, 3, .a = {4}};"), [4, 0, 3]);
    assert_eq!(bytes("struct { char a[2], b; } x = {1, 2, 3, .a[0] = 4};"), [4, 2, 3]);
    assert_eq!(bytes("union { short s; char c; } x = {.s = -1, .c = 1};"), [1, 0]);
    assert_eq!(bytes("struct { char a; struct { char b, c; }; char d; } x = {.c = 1, 2};"), [0, 0, 1, 2]);
}

#[test]
fn strings_and_flexible_members_size_their_objects() {
    assert_eq!(bytes("char x[2] = \"ab\";"), b"ab");
    assert_eq!(bytes("unsigned short x[] = u\"\\U0001F600\";"), [0x3D, 0xD8, 0x00, 0xDE, 0, 0]);
    assert_eq!(bytes("struct { char n, rest[]; } x = {1, {2, 0}};"), [1, 2, 0]);
}

#[test]
fn addresses_become_relocations() {
    let source = "struct { int a, b[4]; } s; void *x[] = {0, &s.b[2], (char *)&s - 1};";
    let relocations = object(source, ByteOrder::Big).relocations;
    assert_eq!(relocations.iter().map(|it| (it.offset, it.addend)).collect::<Vec<_>>(), [(4, 12), (8, -1)]);
}

#[test]
fn constants_fold_as_the_engines_compute() {
    holds(DataModel::Ilp32, "", "1 << 33 == 2 && (int)1e30 == 0x7fffffff && (-0x7fffffff - 1) / -1 < 0");
    holds(
        DataModel::Ilp32,
        "",
        "__builtin_clz(1) == 31 && __builtin_bswap16(0x102) == 0x201 && __builtin_clrsb(-2) == 30",
    );
    holds(DataModel::Ilp32, "", "__builtin_add_overflow_p(-1, 0, 0u) && !__builtin_sub_overflow_p(0ULL, 1ULL, 0)");
    holds(DataModel::Ilp32, "constexpr int n = 3; bool b = true; int a[n];", "sizeof a == 12");
}
