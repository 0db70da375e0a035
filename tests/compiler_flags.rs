//! Each of gcc's flags is obeyed, is harmless, or is reported.

mod support;

use support::Folder;

const EMPTY: (&str, &str) = ("a.c", "int main(void) { return 0; }");

/// The output of `-E -P`, without white space.
fn preprocessed(folder: &Folder, arguments: &str) -> String {
    folder.shell(&format!("$TANDEM cc -E -P {arguments}")).exits(0).stdout.split_whitespace().collect()
}

#[test]
fn harmless_flags_pass_in_silence() {
    let flags = "-O3 -g3 -ggdb -gdwarf-4 -pipe -pedantic -W -Wall -Wformat=2 -Wno-anything -Werror=vla -Wshort-wchar \
        -fPIC -fno-common -fno-builtin-memcpy -fstack-protector-strong -flto=auto -fno-sanitize=all -march=native \
        -mtune=generic -mno-avx --param x=1 -rdynamic -s -Wa,--noexecstack -Wl,-z,now,-O1,--build-id=sha1 \
        -Wl,--start-group -lm -Wl,--end-group -Xlinker -rpath -Xlinker /lib -Werror";
    let folder = Folder::with(&[EMPTY]);
    for command in ["cc", "run"] {
        assert_eq!(folder.tandem(&format!("{command} {flags} a.c")).exits(0).stderr, "");
    }
    assert_eq!(folder.tandem("cc -Werror -Wl,--bogus,word -c -x c /dev/null -o /dev/null").exits(0).stderr, "");
}

#[test]
fn other_flags_are_reported_in_gccs_words() {
    let folder = Folder::with(&[EMPTY]);
    let flags = "-fbogus -Wbogus -Werror=bogus -gbogus -mbogus -mavx2 -march=haswell -fopenmp -fsanitize=address \
        --coverage -nostdlib --sysroot=/x -Wl,--bogus -Wl,-dead_strip -Wl,-z,muldefs -Wl,--defsym,a=1 \
        -Wp,-bogus -Wa,-a";
    for flag in flags.split(' ') {
        let message = format!("unrecognized command-line option '{flag}'");
        folder.tandem(&format!("cc {flag} a.c")).exits(0).says(&[&format!("warning: {message}")]);
        folder.tandem(&format!("cc -Werror {flag} a.c")).exits(2).says(&[&format!("error: {message}")]);
    }
    folder.tandem("run -Werror -mavx2 a.c").exits(0).says(&["'-mavx2'", "no x86 instructions"]);
    folder.tandem("cc -x c++ a.c").exits(0).says(&["'-x c++'"]);
    folder.tandem("cc -Wl,--fatal-warnings,--bogus a.c").exits(2);
    for flag in ["-qbogus", "--bogus"] {
        folder
            .tandem(&format!("cc {flag} a.c"))
            .exits(2)
            .says(&[&format!("unrecognized command-line option '{flag}'")]);
    }
    folder.tandem("cc -S a.c").exits(2).says(&["tandem emit dlx"]);
}

#[test]
fn the_preprocessors_flags_are_obeyed() {
    let folder = Folder::with(&[
        ("dir/a.c", "A B __FILE__ __STDC_HOSTED__"),
        ("macros.h", "#include \"inner.h\"\ndropped"),
        ("inner.h", "#define A 1\ndropped"),
        ("forced.h", "A"),
        ("outer", "@inner"),
        ("inner", "-DB=2"),
    ]);
    assert_eq!(preprocessed(&folder, "-Wp,-DA=1,-UB -DB -Xpreprocessor -DC dir/a.c"), "1B\"dir/a.c\"1");
    assert_eq!(preprocessed(&folder, "-include forced.h -imacros macros.h @outer dir/a.c"), "112\"dir/a.c\"1");
    assert_eq!(preprocessed(&folder, "-ffile-prefix-map=dir=. -ffreestanding dir/a.c"), "AB\"./a.c\"0");
}

#[test]
fn headers_are_searched_for_as_gcc_does() {
    let folder = Folder::with(&[
        ("a.c", "#include <x.h>"),
        ("one/x.h", "one\n#include_next <x.h>"),
        ("two/x.h", "two\n#include_next <x.h>"),
        ("last/x.h", "last"),
        ("last/stdbool.h", "#error"),
        ("bool.c", "#include <stdbool.h>"),
    ]);
    assert_eq!(preprocessed(&folder, "-idirafter last -Ione -I./one -Itwo a.c"), "onetwolast");
    assert_eq!(preprocessed(&folder, "-Ione -Itwo -isystem one -idirafter last a.c"), "twoonelast");
    folder.shell("C_INCLUDE_PATH=one:last CPATH=two $TANDEM cc -E -P a.c").prints("two\none\nlast\n");
    folder.tandem("cc -idirafter last -c bool.c").exits(0);
    folder.tandem("cc -nostdinc -c bool.c").exits(2).says(&["stdbool.h"]);
    folder.tandem("cc -v -Ione -c bool.c").exits(0).says(&["<...> search starts here:\n one\n"]);
}

#[test]
fn pragma_once_goes_by_contents_and_time() {
    let header = "#pragma once\nword";
    let includes = "#include \"x.h\"\n#include \"link.h\"\n#include \"old/x.h\"";
    let folder = Folder::with(&[("x.h", header), ("old/x.h", header), ("a.c", includes)]);
    folder.shell("ln -s x.h link.h; touch -t 200001010000 old/x.h").exits(0);
    assert_eq!(preprocessed(&folder, "a.c"), "wordword");
}

#[test]
fn macros_can_be_listed() {
    let text = "#define F(a, ...) a ## x  __VA_OPT__(#__VA_ARGS__)\n#define GONE\nint\n#undef GONE\nx;";
    let folder = Folder::with(&[("a.c", text)]);
    let definition = "#define F(a,...) a ## x __VA_OPT__(#__VA_ARGS__)\n";
    let all = folder.tandem("cc -m64 -E -dM a.c").exits(0).stdout;
    for line in [definition, "#define __GNUC__ 7\n", "#define __SIZEOF_LONG__ 8\n", "#define __LP64__ 1\n"] {
        assert!(all.contains(line), "no {line} in {all}");
    }
    assert!(all.lines().all(|line| line.starts_with("#define ") && !line.contains("GONE")), "{all}");
    let in_place = folder.tandem("cc -E -dD -P a.c").exits(0).stdout;
    assert!(in_place.ends_with(&format!("{definition}#define GONE \nint\n#undef GONE\nx;\n")), "{in_place}");
}

#[test]
fn make_rules_follow_their_flags() {
    let folder = Folder::with(&[("a.c", "#include <x.h>\n#include \"y.h\""), ("sys/x.h", ""), ("y.h", "")]);
    folder.tandem("cc -isystem sys -M a.c").prints("a.o: a.c \\\n sys/x.h \\\n y.h\n");
    folder.tandem("cc -isystem sys -MM -MQ $a -MT $b a.c").prints("$$a $b: a.c \\\n y.h\n");
    folder.shell("$TANDEM cc -isystem sys -c -Wp,-MMD,rule,-MP a.c; cat rule").prints("a.o: a.c \\\n y.h\ny.h:\n");
}

#[test]
fn an_object_keeps_the_old_meaning_of_inline() {
    let folder = Folder::with(&[
        ("a.c", "inline int three(void) { return 3; }"),
        ("main.c", "int three(void); int main(void) { return three(); }"),
    ]);
    folder.shell("$TANDEM cc -c -fgnu89-inline a.c; $TANDEM run main.c a.o").exits(3);
    folder.tandem("cc main.c a.c").exits(2).says(&["undefined symbol `three`"]);
}

#[test]
fn the_language_follows_the_name_or_the_flag() {
    let assembly = "#ifdef __ASSEMBLER__\n# a comment\n.global five\nfive: jr r31\naddi r1,r0,VALUE\n#endif\n";
    let folder = Folder::with(&[
        ("main.i", "int five(void), VALUE; int main(void) { return five() + VALUE; }"),
        ("five.S", assembly),
        ("five.txt", assembly),
        ("c.s", "int five(void) { return 5; }"),
        ("nothing.S", "#if 0\nmov %eax, %ebx\n#endif\n.section .note.GNU-stack,\"\",%progbits\n"),
    ]);
    for inputs in ["five.S", "-x assembler-with-cpp five.txt -x none", "-xc c.s -xnone nothing.S"] {
        folder.shell(&format!("$TANDEM cc -DVALUE=5 {inputs} main.i; ./a.out")).exits(5);
        folder.tandem(&format!("run -DVALUE=5 {inputs} main.i")).exits(5);
    }
}

#[test]
fn another_processors_assembly_is_refused_at_once() {
    let folder = Folder::with(&[("a.c", "void f(void) {\n__asm__(\"cpuid\"); }"), ("b.s", "movl %eax, %ebx\n")]);
    folder.tandem("cc -c a.c").exits(2).says(&["not DLX assembly", "cpuid", "a.c:2"]);
    folder.tandem("cc -c b.s").exits(2).says(&["only DLX", "b.s:1"]);
}

#[test]
fn a_probe_fails_to_link_even_if_it_would_not_reach_the_missing_name() {
    let probe = "int absent(void); int test(void) { return absent(); } int main(void) { return 0; }";
    let folder = Folder::with(&[("a.c", probe)]);
    folder.tandem("cc a.c").exits(2).says(&["undefined symbol `absent`"]);
    folder.tandem("cc a.c -Wl,--gc-sections").exits(0);
}

#[test]
fn libraries_are_found_by_the_variable_and_the_hosts_own_are_passed_over() {
    let folder = Folder::with(&[EMPTY, ("host/libm.so", "GROUP ( libm.so.6 )"), ("lib/x.c", "int x;")]);
    folder.tandem("cc -shared lib/x.c -o lib/libx.so").exits(0);
    folder.shell("LIBRARY_PATH=lib $TANDEM cc a.c -lx -Lhost -lm host/libm.so").exits(0);
    folder.tandem("cc a.c -lx").exits(2).says(&["-lx"]);
}

#[test]
fn queries_are_answered() {
    let folder = Folder::with(&[]);
    for (query, part) in [
        ("--version", "tandem-cc 0."),
        ("-m64 -v", "tandem version 0."),
        ("-Wl,--version", "GNU"),
        ("-print-search-dirs", "\nlibraries: =\n"),
        ("--print-multi-os-directory", ".\n"),
        ("-print-prog-name=ld", "ld\n"),
    ] {
        assert!(folder.tandem(&format!("cc {query}")).exits(0).stdout.contains(part), "{query}");
    }
}
