//! The index of symbols, against what the headers promise.

use tandem_libc::CURRENT;

#[test]
fn finds_functions_and_variables_but_nothing_private() {
    for symbol in ["printf", "stdout", "tzname", "__flush_at_exit", "__default_fenv", "__descriptor_device", "qsort_r"]
    {
        assert!(CURRENT.source_defining(symbol).is_some(), "{symbol}");
    }
    for symbol in ["main", "put", "chunk", "setjmp", "__tandem_write", "__tandem_sin", "__tandem_heap_limit"] {
        assert_eq!(CURRENT.source_defining(symbol), None, "{symbol}");
    }
    assert!(CURRENT.symbols().is_sorted());
}

#[test]
fn every_declared_function_is_defined() {
    let by_the_compiler = ["setjmp", "_setjmp", "sigsetjmp"];
    for file in CURRENT.headers {
        let starts_declaration = |line: &&str| line.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
        for line in file.text.lines().filter(starts_declaration).filter(|line| !line.starts_with("typedef")) {
            let Some((head, _)) = line.split_once('(') else { continue };
            let Some((_, name)) = head.rsplit_once([' ', '*']) else { continue };
            // A variable that points to a function has its name inside the bracket.
            let name = if name.is_empty() { line.split(['*', ')']).nth(1).unwrap_or_default() } else { name };
            assert!(
                CURRENT.source_defining(name).is_some() || by_the_compiler.contains(&name),
                "{}: {name}",
                file.name
            );
        }
    }
}

#[test]
fn every_include_is_served() {
    for file in CURRENT.headers.iter().chain(CURRENT.sources) {
        for operand in file.text.lines().filter_map(|line| line.strip_prefix("#include ")) {
            let name = &operand[1..operand.len() - 1];
            let found = if operand.starts_with('<') { CURRENT.header(name) } else { CURRENT.private_header(name) };
            assert!(found.is_some(), "{}: {operand}", file.name);
        }
    }
}

/// The names in lower case that are only macros with glibc too. A `*` stands for any ending.
const ONLY_MACROS: &str = "alloca assert offsetof unreachable va_* ckd_* kill_dependency new pthread_cleanup_* \
    atomic_init atomic_is_lock_free atomic_load* atomic_store* atomic_exchange* atomic_compare_* atomic_fetch_* \
    fpclassify isfinite isnormal signbit isgreater* isless* isunordered iszero issubnormal \
    bswap_* htobe* htole* be16toh be32toh be64toh le16toh le32toh le64toh strdupa strndupa \
    timerisset timerclear timercmp timeradd timersub howmany roundup powerof2 setbit clrbit isset isclr \
    major minor makedev assert_perror flock64";

/// A configure script links against such a name without its header, and a program may `#undef` it.
#[test]
fn a_function_that_is_a_macro_is_a_function_too() {
    let is_only_macro = |name: &str| {
        let is_generic = name.starts_with("stdc_") && CURRENT.source_defining(&format!("{name}_ui")).is_some();
        let fits = |pattern: &str| pattern.strip_suffix('*').map_or(name == pattern, |start| name.starts_with(start));
        is_generic || ONLY_MACROS.split(' ').any(fits)
    };
    for file in CURRENT.headers {
        for definition in file.text.lines().filter_map(|line| line.strip_prefix("#define ")) {
            let (name, rest) = definition.split_at(definition.find([' ', '(']).unwrap_or(definition.len()));
            let renames_function =
                CURRENT.source_defining(rest.trim()).is_some() && !file.text.contains(&format!("{rest};"));
            if name.starts_with(|c: char| c.is_ascii_lowercase()) && (rest.starts_with('(') || renames_function) {
                assert!(CURRENT.source_defining(name).is_some() || is_only_macro(name), "{}: {name}", file.name);
            }
        }
    }
}
