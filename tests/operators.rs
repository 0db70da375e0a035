//! Every operator and conversion on every engine, at edge values and at seeded random ones, against the Cminor
//! interpreter. Each is tried on variables, with a constant on either side, and as a condition, since the code
//! generators treat those apart.

use std::fmt::Write;

use fastrand::Rng;
use tandem::{Capture, Compiler, Engine, Machine, Outcome, Sandbox};

const INTEGERS: [&str; 4] = ["int", "unsigned", "long long", "unsigned long long"];
const FLOATS: [&str; 2] = ["float", "double"];
const NARROW: [&str; 5] = ["_Bool", "signed char", "unsigned char", "short", "unsigned short"];
const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

const PRELUDE: &str = "
    int printf(const char *, ...);
    static unsigned hash;
    static void note(unsigned long long bits) { hash = (hash << 5 | hash >> 27) + (unsigned)bits * 3 + (bits >> 32); }
    static void note_real(double x) { union { double d; unsigned long long u; } v = {x}; note(x != x ? 1 : v.u); }
    #define NOTE(x) _Generic(x, float: note_real, double: note_real, default: note)(x)
    #define EACH(x) for (__typeof__(values[0]) *x = values; x != values + sizeof values / sizeof *values; x++)
";

fn values(ty: &str, random: &mut Rng) -> Vec<String> {
    if FLOATS.contains(&ty) {
        let edges = "0.0 -0.0 1.0 -1.5 0x1p-149 0x1p-1074 0x1.fffffep127 0x1p31 -0x1p31 0x1p32 0x1p63 -0x1p63 0x1p64 1e308 \
            __builtin_inf() -__builtin_inf() __builtin_nan(\"\")";
        let drawn = (0..3).map(|_| format!("{:e}", (random.f64() - 0.5) * 10f64.powi(random.i32(-3..20))));
        return edges.split(' ').map(String::from).chain(drawn).collect();
    }
    let width = if ty.contains("long") { 64 } else { 32 };
    let (sign, small) =
        (1u64 << (width - 1), [0, 1, 2, 3, 7, 10, 31, 32, 33, 56, 64, 0x2C30, 0x7FFE, 0x7FFF, 0x8000, 0xFFFF, 1 << 16]);
    let edges = small.into_iter().chain([sign, sign - 1, sign + 1, u64::MAX, !1, !0x7FFF, 0xFFFF_FFFF, 1 << 31]);
    edges.chain((0..3).map(|_| random.u64(..) >> random.u32(..64))).map(|bits| format!("{bits:#x}ULL")).collect()
}

/// The statements that note the result of one operator.
fn apply(op: &str, is_float: bool, x: &str, y: &str) -> String {
    match op {
        "/" | "%" if !is_float => format!("if ({y}) NOTE({x} {op} {y});"),
        _ if COMPARISONS.contains(&op) => format!("NOTE({x} {op} {y}); if ({x} {op} {y}) note(5);"),
        _ => format!("NOTE({x} {op} {y});"),
    }
}

/// What the optimiser may compute in 32 bits: the low half of a 64-bit result, and a comparison of extended words.
fn mixed_widths(ty: &str, values: &[String]) -> Vec<(String, String)> {
    let constants = || values.iter().map(|value| format!("({ty}){value}"));
    let mut parts = Vec::new();
    for op in ["+", "-", "*", "&", "|", "^", "<<", ">>"] {
        let low_half = |y: &str| format!("NOTE((int)(*x {op} {y})); NOTE((int)((({ty})(int)*x {op} {y}) + 1));");
        let fixed: String = constants().map(|value| low_half(&value)).collect();
        parts.push((format!("(int){op}"), format!("EACH(y) {{ {} }} {fixed}", low_half("*y"))));
    }
    let extensions = ["int", "unsigned", "unsigned short"].map(|word| format!("({ty})({word})"));
    for op in COMPARISONS {
        for left in &extensions {
            let compare = |y: String| format!("NOTE({left}*x {op} {y});");
            let varying: String = extensions.iter().map(|right| compare(format!("{right}*y"))).collect();
            let fixed: String = constants().map(compare).collect();
            parts.push((format!("{left}{op}"), format!("EACH(y) {{ {varying} }} {fixed}")));
        }
    }
    parts
}

/// A program that prints a hash of the results of each operator on one type.
fn program(ty: &str, random: &mut Rng) -> String {
    let (values, is_float) = (values(ty, random), FLOATS.contains(&ty));
    let mut parts = Vec::new();
    let arithmetic = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"];
    for op in arithmetic[..if is_float { 4 } else { 10 }].iter().chain(&COMPARISONS) {
        let apply = |x: &str, y: &str| apply(op, is_float, x, y);
        let constants = values.iter().map(|value| format!("({ty}){value}"));
        let fixed: String = constants.map(|value| apply("*x", &value) + &apply(&value, "*x")).collect();
        parts.push((op.to_string(), format!("EACH(y) {{ {} }} {fixed}", apply("*x", "*y"))));
    }
    if ty.contains("long") {
        parts.extend(mixed_widths(ty, &values));
    }
    let casts = INTEGERS.iter().chain(&FLOATS).chain(&NARROW).map(|to| format!("({to})"));
    let unary = casts.chain(["-", "!", "~"][..if is_float { 2 } else { 3 }].iter().map(|op| op.to_string()));
    parts.extend(unary.map(|op| (op.clone(), format!("NOTE({op}*x);"))));

    let (mut text, mut main) = (format!("{PRELUDE} {ty} values[] = {{{}}};\n", values.join(", ")), String::new());
    for (index, (name, body)) in parts.iter().enumerate() {
        writeln!(text, "void part{index}(void) {{ EACH(x) {{ {body} }} }}").unwrap();
        writeln!(main, "hash = 0; part{index}(); printf(\"%s %x\\n\", \"{name}\", hash);").unwrap();
    }
    format!("{text} int main(void) {{ {main} }}")
}

fn run(compiler: Compiler, engine: Engine) -> String {
    let output = Capture::default();
    let outcome = compiler.check_passes(true).compile().unwrap().run(engine, &Sandbox::new().stdout(&output));
    assert_eq!(outcome.unwrap(), Outcome::Exit(0));
    String::from_utf8(output.contents()).unwrap()
}

fn engines_agree(types: &[&str]) {
    for ty in types {
        let vamp = Compiler::new().source("operators.c", program(ty, &mut Rng::with_seed(9)));
        let (textbook, expected) = (vamp.clone().machine(Machine::Textbook), run(vamp.clone(), Engine::Cminor));
        for (name, compiler, engine) in [
            ("jit", vamp.clone(), Engine::Jit),
            ("jit -O0", vamp.clone().optimise(false), Engine::Jit),
            ("clight", vamp.clone(), Engine::Clight),
            ("dlx", vamp.clone(), Engine::Dlx),
            ("dlx-jit", vamp.clone(), Engine::DlxJit),
            ("soft float", vamp.soft_float(true), Engine::Dlx),
            ("textbook", textbook.clone(), Engine::Dlx),
            ("textbook translated", textbook, Engine::DlxJit),
        ] {
            let found = run(compiler, engine);
            assert_eq!(found.lines().zip(expected.lines()).find(|(x, y)| x != y), None, "{ty} on {name}");
        }
    }
}

#[test]
fn on_words() {
    engines_agree(&INTEGERS[..2]);
}

#[test]
fn on_pairs_of_words() {
    engines_agree(&INTEGERS[2..]);
}

#[test]
fn on_floats() {
    engines_agree(&FLOATS);
}
