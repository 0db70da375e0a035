//! The strict engine: each kind of undefined behaviour, and what must not be taken for one.

mod support;

use support::{Finished, Folder, c_program};

fn strict(options: &str, text: &str) -> Finished {
    Folder::with(&[("a.c", &c_program(text))]).tandem(&format!("run -w --timeout 60 --engine strict {options} a.c"))
}

#[track_caller]
fn is_undefined(kind: &str, text: &str) -> Finished {
    strict("", text).exits(132).says(&[&format!("its kind is `{kind}`")])
}

#[test]
fn each_kind_has_an_example_in_the_manual_and_can_be_allowed() {
    let sections = include_str!("../docs/undefined.md").split("### `").skip(1);
    let mut kinds = Vec::new();
    for section in sections {
        let kind = section.split('`').next().unwrap();
        let examples: Vec<&str> = section.split("```c").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
        assert!(!examples.is_empty(), "{kind}");
        for example in examples {
            is_undefined(kind, example).says(&["C11 ", "a.c:"]);
            let allowed = strict(&format!("--allow {kind}"), example);
            assert!(allowed.status.is_some() && !allowed.stderr.contains("undefined behaviour"), "{kind}: {allowed:?}");
        }
        kinds.push(kind);
    }
    strict("--allow nothing", "").exits(125).says(&[&format!("[possible values: {}]", kinds.join(", "))]);
}

#[test]
fn a_report_shows_the_access_the_object_and_the_calls() {
    let text = "#include <stdlib.h>\nint get(int *p) { return p[1]; }\nint main(void) {\n    int *p = calloc(2, 4);\n    free(p);\n    return get(p);\n}\n";
    let report = Folder::with(&[("a.c", text)]).tandem("run --engine strict a.c").exits(132).stderr;
    assert_eq!(report, include_str!("samples/use_after_free.txt"));
}

/// The cases of sections 2 and 3.3 of Krebbers and Wiedijk's "A Typed C11 Semantics for Interactive Theorem Proving".
/// Those with several orders are with the tests of `explore`.
mod ch2o {
    use super::{is_undefined, strict};

    const UNION: &str = "union both { int wide; short narrow; };";

    #[test]
    fn sequence_points() {
        is_undefined("unsequenced", "int n; return (n = 1) * (n = 2);");
        is_undefined("unsequenced", "int n = 0; return n - (n = 7);");
        strict("", "int n = 0, m = (n++, n++) ? n++ && n++ : 0; return n + m;").exits(5);
    }

    #[test]
    fn a_goto_ends_the_objects_of_the_blocks_that_it_leaves() {
        let text = "int *last = 0; again: if (last) return *last; { int inner = 4; last = &inner; goto again; }";
        is_undefined("dangling", text);
        strict("--allow dangling", text).says(&["`use-after-scope`"]);
    }

    #[test]
    fn a_freed_pointer_cannot_be_compared() {
        is_undefined("dangling", "char *old = malloc(8); free(old); char *new = malloc(8); return old == new;");
    }

    #[test]
    fn pointers_of_one_type_may_alias_and_those_of_two_may_not() {
        let same = "int swap(int *to, int *from) { int old = *from; *to = 9; return old; }";
        strict("", &format!("{same} int main(void) {{ int n = 2; return swap(&n, &n); }}")).exits(2);
        let mixed = "int swap(int *to, short *from) { int old = *from; *to = 9; return old; }";
        let main = "int main(void) { union both u = { .narrow = 2 }; return swap(&u.wide, &u.narrow); }";
        is_undefined("aliasing", &format!("{UNION} {mixed} {main}"));
    }

    #[test]
    fn punning_needs_the_union_itself() {
        strict("", &format!("{UNION} union both u; u.wide = 6; return u.narrow;")).exits(6);
        is_undefined("aliasing", &format!("{UNION} union both u; short *part = &u.narrow; u.wide = 6; return *part;"));
    }

    #[test]
    fn bytes_can_be_copied_with_padding_and_pointers() {
        let text = "struct { char tag, *self; } from, to; from.tag = 8; from.self = &from.tag;
            for (size_t i = sizeof to; i--;) ((unsigned char *)&to)[i] = ((unsigned char *)&from)[i];
            return *to.self;";
        strict("", text).exits(8);
    }

    #[test]
    fn a_store_to_a_member_spoils_the_padding() {
        let start = "struct { char tag, *self; } s = {1}; unsigned char *bytes = (void *)&s; bytes[2] = 5;";
        strict("", &format!("{start} return bytes[2];")).exits(5);
        is_undefined("padding", &format!("{start} s.tag = 2; return bytes[2];"));
    }

    #[test]
    fn overflow_depends_on_promotions_and_conversions() {
        is_undefined("overflow", "int grows(int n) { return n + 1 > n; } int main(void) { return grows(INT_MAX); }");
        strict("", "short n = SHRT_MAX; return n + 1 > n;").exits(1);
        strict("", "int n = INT_MAX; n += INT_MAX + 5U; return n;").exits(3);
        // CH2O calls this conversion undefined, as it does whatever an implementation may trap on. C11 6.3.1.3p3
        // leaves it to the implementation, and here it wraps, so that the sum then fits.
        strict("", "int n = INT_MAX; n += (int)(INT_MAX + 5U); return n;").exits(3);
    }

    #[test]
    fn the_end_of_an_array_may_be_compared_only_within_it() {
        strict("", "int a[3] = {1, 2, 3}, sum = 0; for (int *p = a; p < a + 3; p++) sum += *p; return sum;").exits(6);
        is_undefined("comparison", "long first, second; return &first + 1 == &second;");
    }
}

#[test]
fn undefined_behaviour_is_found_in_its_less_plain_forms() {
    for (kind, text) in [
        ("member-bounds", "int grid[2][3] = {0}; return grid[0][4];"),
        ("member-bounds", "struct { int a[2], b; } s = {0}; int *p = s.a, *kept[1] = {p}; return kept[0][2];"),
        ("out-of-bounds", "char text[3] = \"abc\"; return strlen(text);"),
        ("out-of-bounds", "char *p = malloc(2); return read(0, p, 3);"),
        ("out-of-bounds", "int n = 3, a[n]; a[n] = 1;"),
        ("pointer-arithmetic", "int a[2] = {0}, far = 1 << 30; return a[far];"),
        ("use-after-free", "char *p = malloc(1), *q = realloc(p, 9); *p = 1;"),
        ("use-after-scope", "int *p; for (int i = 0; i < 2; i++) { int x = i; if (i) return *p; p = &x; }"),
        ("use-after-scope", "int *p; { p = (int[]){1}; } return *p;"),
        ("bad-free", "void *p = malloc(1); free(p); free(p);"),
        ("uninitialised", "for (int i = 0; i < 2; i++) { int x; if (i) return x; x = 1; }"),
        ("uninitialised", "char a[2], b[2]; b[0] = a[0]; return b[0];"),
        ("uninitialised", "struct { int a, b; } s, t; s.a = 1; t = s; return t.b;"),
        ("unsequenced", "int a[2] = {0}, *p = a, *q = a; return (*p)++ + (*q)++;"),
        ("unsequenced", "int i = 0; i = i++;"),
        ("aliasing", "int *p = malloc(8); *(float *)p = 1; return *p;"),
        ("overflow", "long long least = LLONG_MIN; return least % -1;"),
        ("format", "printf(\"%d %d\", 1);"),
        ("format", "printf(\"%s\", 1);"),
        ("call", "int add(); int main(void) { return add(1); } int add(int a, int b) { return a + b; }"),
    ] {
        is_undefined(kind, text);
    }
}

#[test]
fn defined_programs_that_look_doubtful_pass() {
    for text in [
        "int x = 7; uintptr_t address = (uintptr_t)&x ^ 1; return *(int *)(address ^ 1);",
        "struct { int a, b; } s = {1, 7}; return *(int *)((char *)&s.a + sizeof s.a);",
        "struct s { int n; char rest[]; } *p = malloc(sizeof *p + 9); p->rest[8] = 7; return p->rest[8];",
        "void *p = malloc(8); *(float *)p = 1; *(int *)p = 7; return *(int *)p;",
        "struct { unsigned a : 3, b : 3; } s; s.a = s.b = 7; return s.a;",
        "char room[16]; int *p = (int *)(((uintptr_t)room + 3) & -4); memset(p, 0, 4); return 7;",
        "typedef int __attribute__((may_alias)) word; float f = 0; return *(word *)&f + 7;",
        "int i = 6; i = abs(i++) + 1; return i;",
        "struct { int a, *b; } s, *p = &s; (void)p->a, (void)p->b; return 7;",
        "int none(void) {} int main(void) { none(); return (none(), 7); }",
        "int x = 7, *p = &x, *q; memcpy(&q, &p, 2); memcpy((char *)&q + 2, (char *)&p + 2, 2); return *q;",
    ] {
        strict("", text).exits(7);
    }
}

#[test]
fn the_address_of_an_array_member_confines_accesses() {
    let start = "struct record { char tag[4]; int count; short pair[2]; int last; } r = {\"\", 7};";
    for misuse in [
        "memcpy(&r.pair, \"abcdefg\", 8);",
        "fgets((void *)&r.tag, 8, fmemopen(\"abcdefg\", 7, \"r\"));",
        "void *p = &r.tag; for (char *c = p; *c == 0; c++) ;",
        "void *p = &r.pair; return ((short *)p)[-1];",
        "return (*&r.pair)[2];",
    ] {
        is_undefined("member-bounds", &format!("{start} {misuse}"));
    }
    for way_out in [
        "return ((struct record *)&r.tag)->count;",
        "void *p = &r.tag; struct record *whole = p; return whole->count;",
        "return ((struct record *)((char *)&r.pair - __builtin_offsetof(struct record, pair)))->count;",
        "void *p = &r.pair; return ((struct record *)(p - __builtin_offsetof(struct record, pair)))->count;",
        "void *p = &r.pair; char *bytes = p; return *(int *)(bytes - sizeof(int));",
        "memset(&r.pair, 0, sizeof r.pair); return r.count;",
        "memset(&r.count, 0, sizeof r - __builtin_offsetof(struct record, count)); return 7;",
        "struct open { int n; char rest[]; } *p = malloc(16); memset(&p->rest, 7, 12); return p->rest[11];",
    ] {
        strict("", &format!("{start} {way_out}")).exits(7);
    }
}

#[test]
fn a_null_pointer_has_no_order() {
    let start = "int cell, *some = &cell, *none = 0;";
    for operation in ["none < some", "some >= none", "none <= none", "none - none", "some - none", "none - some"] {
        is_undefined("comparison", &format!("{start} return {operation};")).says(&["a null pointer"]);
    }
    strict("", &format!("{start} return (none != some) + (none == none) + (some - some) + (some <= some);")).exits(3);
}

#[test]
fn a_temporary_can_be_read_but_not_modified() {
    let program = |body| {
        format!(
            "struct box {{ char v[2]; }} a = {{7}}, b; struct box make(void) {{ return a; }}
            void clear(char *v) {{ *v = 0; }}
            void take(int n, ...) {{ va_list list; va_start(list, n); va_arg(list, struct box).v[0] = 1; }}
            int main(void) {{ {body}; }}"
        )
    };
    for write in [
        "make().v[0]++",
        "clear(make().v)",
        "strcpy(make().v, \"\")",
        "memset(make().v, 0, 1)",
        "(b = a).v[0] = 1",
        "(0, a).v[0] = 1",
        "(a.v[0] ? a : b).v[0] = 1",
        "({ a; }).v[0] = 1",
        "take(1, a)",
    ] {
        is_undefined("constant", &program(write)).says(&["a temporary object"]);
    }
    strict("", &program("(struct box){0}.v[0] = 1; return strlen(make().v) + (b = a).v[0] - 1")).exits(7);
}

#[test]
fn the_two_sides_of_an_assignment_may_overlap_only_exactly() {
    let start = "struct two { int a[2]; };
        union {
            long long wide; int whole, ints[3]; unsigned plain; float real; char bytes[8]; double _Complex z;
            struct { unsigned low : 4, high : 4; }; struct { unsigned both : 8; };
            struct two first; struct { int skip; struct two second; };
        } u;
        memset(&u, 0, sizeof u); u.whole = 7;";
    for assignment in [
        "u.wide = u.whole",
        "u.bytes[3] = u.whole",
        "u.real = u.whole",
        "u.both = u.high",
        "u.z = u.whole",
        "u.first = u.second",
        "struct two copy = (u.second = u.first)",
        "int *p = &u.whole; char *c = (char *)p; *p = *c",
    ] {
        is_undefined("overlap", &format!("{start} {assignment};"));
    }
    for assignment in [
        "u.whole = u.ints[0]",
        "u.plain = u.whole",
        "u.ints[1] = u.whole",
        "u.high = u.low; u.high = 0",
        "u.first = u.first",
        "u.wide = (long long)u.whole",
        "u.wide = +u.whole",
        "u.wide |= u.whole",
    ] {
        strict("", &format!("{start} {assignment}; return u.whole;")).exits(7);
    }
}

/// A program that calls `f(0, 7, 7)`, which has these parameters and this body.
fn with_list(parameters: &str, body: &str) -> String {
    format!(
        "va_list *kept; jmp_buf back;
        int next(va_list list) {{ return va_arg(list, int); }}
        int next_through(va_list *list) {{ return va_arg(*list, int); }}
        void end(va_list list) {{ va_end(list); }}
        int f({parameters}, ...) {{ va_list v, w; int x = 7; {body} return x; }}
        int main(void) {{ return setjmp(back) ? 7 : f(0, 7, 7); }}"
    )
}

#[test]
fn each_misuse_of_a_va_list_is_reported() {
    for (body, message) in [
        ("va_arg(v, int);", "has not been started"),
        ("va_copy(w, v);", "has not been started"),
        ("va_end(v);", "has not been started"),
        ("va_start(v, n);", "returns without `va_end`"),
        ("va_start(v, n); va_copy(w, v); va_end(v);", "returns without `va_end`"),
        ("va_start(v, n); va_start(v, n);", "has had no `va_end`"),
        ("va_start(v, n); va_start(w, n); va_copy(w, v);", "has had no `va_end`"),
        ("va_start(v, n); va_end(v); va_end(v);", "has been ended"),
        ("va_start(v, n); va_end(v); va_arg(v, int);", "has been ended"),
        ("va_start(v, n); va_end(v); vprintf(\"%d\", v);", "has been ended"),
        ("va_start(v, n); end(v);", "another call started"),
        ("va_start(v, n); next(v); va_arg(v, int);", "read through another copy"),
        ("va_start(v, n); next(v); next(v);", "read through another copy"),
        ("va_start(v, n); vsnprintf(0, 0, \"%d\", v); vprintf(\"%d\", v);", "read through another copy"),
        ("va_start(v, x);", "is not the last parameter"),
    ] {
        is_undefined("variadic", &with_list("int n", body)).says(&[message]);
    }
    for (parameters, message) in [
        ("int n, int last", "is not the last parameter"),
        ("register int n", "`register`"),
        ("char n[]", "an array or a function"),
        ("char n", "promotions"),
        ("float n", "promotions"),
    ] {
        let program = with_list(parameters, "va_start(v, n); va_end(v);");
        is_undefined("variadic", &program).says(&[message]);
        strict("-std=c23", &program).exits(7);
    }
}

#[test]
fn a_va_list_can_be_copied_passed_restarted_and_left_by_longjmp() {
    for body in [
        "va_start(v, n); next(v); va_end(v); va_start(v, n); x = va_arg(v, int); va_end(v);",
        "va_start(v, n); va_copy(w, v); next(v); va_end(v); x = next(w); va_end(w);",
        "va_start(v, n); next_through(&v); x = va_arg(v, int); va_end(v);",
        "kept = malloc(sizeof *kept); va_start(*kept, n); x = next_through(kept); va_end(*kept);",
        "for (int i = 0; i < 5000; i++) { va_start(v, n); vsnprintf(0, 0, \"%d\", v); va_end(v); }",
        "va_start(v, n); longjmp(back, 1);",
    ] {
        strict("", &with_list("int n", body)).exits(7);
    }
}

#[test]
fn the_target_can_be_chosen() {
    let text = "union { long l; char c[8]; } u = {0}; u.l = 1;
        printf(\"%zu %zu %d %d %jd %p\", sizeof(long), sizeof(void *), u.c[0], (char)-1, (intmax_t)-5, NULL);";
    strict("", text).prints("4 4 1 -1 -5 (nil)");
    strict("--data-model lp64 --big-endian", text).prints("8 8 0 -1 -5 (nil)");
    strict("--data-model llp64 --unsigned-char", text).prints("4 8 1 255 -5 (nil)");
    strict("--data-model lp64", "printf(\"%ld\", 1);").exits(132);
    Folder::with(&[("a.c", "int main(void) {}")]).tandem("run --big-endian a.c").exits(125).says(&["--engine strict"]);
}

#[test]
fn leaks_are_listed_on_request() {
    let text = "static void *kept; kept = malloc(5); for (int i = 0; i < 3; i++) strdup(\"lost\"); free(malloc(9));";
    assert_eq!(strict("", text).exits(0).stderr, "");
    let report = strict("--leaks", text).exits(0).says(&["15 bytes in 3 blocks"]).stderr;
    assert_eq!(report.matches("leak:").count(), 1, "{report}");
}

#[test]
fn what_is_unsupported_is_not_undefined() {
    let report = strict("", "printf(\"before\"); __asm__(\"add r1,r1,r1\");").exits(125).prints("before");
    assert!(!report.says(&["unsupported"]).stderr.contains("undefined"));
}

#[test]
fn an_iso_dialect_refuses_what_only_gnu_c_defines() {
    strict("", "struct none {}; return 0;").exits(0);
    strict("-std=c11", "struct none {}; return 0;").exits(125).says(&["6.7.2.1p8"]);
    strict("-std=c11", "return 18446744073709551616 > 0;").exits(125).says(&["6.4.4p2"]);
}

#[test]
fn an_ended_object_is_remembered_however_many_follow() {
    let text = "int *old = malloc(4); free(old); for (int i = 0; i < 50000; i++) free(malloc(4)); return *old;";
    is_undefined("use-after-free", text).says(&["it was freed here"]);
}

#[test]
fn a_check_blames_the_program_where_it_is_at_fault() {
    let folder = Folder::with(&[("a.c", &c_program("char *p = calloc(8, 1); return *(volatile int *)(p + 1);"))]);
    folder.tandem("check a.c").exits(1).says(&["the program is at fault", "`misaligned`"]);
    folder.write("a.c", c_program("int n = INT_MAX; printf(\"%d\", n + 1);"));
    folder.tandem("check a.c").exits(0);
    folder.tandem("check --all-stages a.c").exits(1).says(&["`overflow`"]);
    folder.write("a.c", c_program("int n; printf(\"%p\", &n);"));
    folder.tandem("check --all-stages a.c").exits(1).says(&["disagree", "strict: write"]);
    folder.write("a.c", c_program("printf(\"%d\", 6 * 7);"));
    folder.tandem("check --all-stages a.c").exits(0).prints("42").says(&["all 5 engines agree"]);
}

#[test]
fn integers_of_128_bits_are_held_to_the_same_rules() {
    let run = |text: &str| {
        let values = "__int128 one = 1, top = (unsigned __int128)-1 >> 1, zero = 0;";
        strict("--data-model lp64", &format!("{values} {text}"))
    };
    let cases = [
        ("overflow", "return top + one > 0;"),
        ("overflow", "return -top - 2 > 0;"),
        ("overflow", "return (one << 64) * (one << 63) > 0;"),
        ("overflow", "return -~top > 0;"),
        ("overflow", "return ~top % -one;"),
        ("division", "return one / zero;"),
        ("shift", "return one << 127 > 0;"),
        ("shift", "return -one << 1;"),
        ("shift", "return one >> 128;"),
        ("shift", "return 1 << (one << 64);"),
        ("conversion", "double d = 0x1p127; return (__int128)d > 0;"),
        ("conversion", "double d = -1; return (unsigned __int128)d > 0;"),
        ("pointer-arithmetic", "char a[2] = {0}; return a[one << 64];"),
        ("uninitialised", "__int128 x; return x > 0;"),
        ("uninitialised", "union { long half; __int128 whole; } u; u.half = 1; return u.whole;"),
        ("unsequenced", "return one++ + one;"),
        ("misaligned", "__int128 a[2] = {0}; return *(__int128 *)((char *)a + 8);"),
    ];
    for (kind, text) in cases {
        run(text).exits(132).says(&[&format!("its kind is `{kind}`")]);
    }
    run("__int128 unset; (void)unset; double d = -0x1p127; return (__int128)d == ~top && top + zero > one << 126;")
        .exits(1);
}
