//! The members of gcc's families `-W`, `-f`, `-m` and `-g` that tandem has nothing to do for, and why it cannot follow
//! some others.

use tandem_frontend::Warning;

/// The warnings that gcc has for C. tandem gives only some, and a missing warning changes no program.
const WARNINGS: &str = include_str!("warnings.txt");

/// The flags that tune gcc's code, harden it, or allow what tandem does not make use of. Each is harmless with any
/// value and in its `no-` form.
const TUNING: &str = include_str!("tuning.txt");

/// The starts of other harmless flags.
const HARMLESS_STARTS: [&str; 5] = ["-Wno-", "-mno-", "-fno-builtin-", "-fanalyzer-", "-fno-sanitize"];

/// The processors that promise no instructions by name, so that no program concludes from `-march=` that it has some.
const PLAIN_PROCESSORS: &str = "native x86-64 i386 i486 i586 i686";

/// What may follow `-g`, before any number.
const DEBUG_FORMATS: &str = " gdb dwarf dwarf- stabs stabs+ btf ctf z z=none z=zlib split-dwarf strict-dwarf \
    column-info pubnames gnu-pubnames record-gcc-switches inline-points statement-frontiers \
    variable-location-views toggle";

/// Each reason, with the starts of the flags that it is for. Their `no-` forms are harmless.
const REASONS: [(&str, &str); 7] = [
    ("tandem has no sanitizers; `tandem run --engine strict` finds undefined behaviour", "-fsanitize -ftrapv"),
    ("tandem ignores the pragmas of OpenMP and OpenACC, and has no library for them", "-fopenmp -fopenacc"),
    ("tandem does not instrument programs", "-fprofile -ftest-coverage -finstrument-functions -mfentry"),
    ("tandem does not write this listing", "-fdump- -fopt-info -fstack-usage -fcallgraph-info -ftime-report"),
    ("tandem does not have this dialect", "-fms-extensions -fplan9-extensions -fsingle-precision-constant -fgnu-tm"),
    ("tandem does not have this layout", "-mms-bitfields -fsso-struct -mlong-double- -m128bit -m96bit -mx32 -m16"),
    ("tandem does not fill the variables that a program leaves unset", "-ftrivial-auto-var-init"),
];

/// The starts of the flags that turn on a part of the x86 instruction set.
const X86: &str = "-march= -mmmx -msse -mssse -mavx -mfma -mbmi -maes -mvaes -msha -mpclmul -mvpclmul -mpopcnt -mlzcnt \
    -mcrc32 -mf16c -madx -mcx16 -mmovbe -mrdrnd -mrdseed -mxsave -mxop -mgfni -m3dnow -mshstk";

fn lists(list: &str, word: &str) -> bool {
    list.split([' ', '\n']).any(|listed| listed == word)
}

pub fn is_harmless(flag: &str) -> bool {
    if HARMLESS_STARTS.iter().any(|start| flag.starts_with(start)) {
        return true;
    }
    if let Some(option) = flag.strip_prefix("-W") {
        let option = option.strip_prefix("error=").or(option.strip_prefix("error-")).unwrap_or(option);
        let (name, _level) = option.split_once('=').unwrap_or((option, ""));
        return ["", "error"].contains(&name)
            || name.starts_with("larger-than-")
            || lists(WARNINGS, name)
            || Warning::is_name(name);
    }
    if let Some(format) = flag.strip_prefix("-g") {
        let format = format.strip_prefix("no-").unwrap_or(format);
        return lists(DEBUG_FORMATS, format.trim_end_matches(|last: char| last.is_ascii_digit()));
    }
    if let Some(positive) = flag.strip_prefix("-fno-").map(|name| format!("-f{name}")) {
        return is_tuning(&positive) || reason_against(&positive).is_some();
    }
    let is_plain_processor = flag.strip_prefix("-march=").is_some_and(|name| lists(PLAIN_PROCESSORS, name));
    is_plain_processor || is_tuning(flag) || ["-pedantic", "-pedantic-errors"].contains(&flag)
}

fn is_tuning(flag: &str) -> bool {
    let (name, _value) = flag.split_once('=').unwrap_or((flag, ""));
    lists(TUNING, name.trim_start_matches('-'))
}

/// Why a flag is left out, if gcc knows it.
pub fn reason_against(flag: &str) -> Option<&'static str> {
    let reasons = REASONS.into_iter().chain([("tandem has no x86 instructions or intrinsics", X86)]);
    reasons.into_iter().find(|(_, starts)| starts.split(' ').any(|start| flag.starts_with(start))).map(|it| it.0)
}
