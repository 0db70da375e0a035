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
