//! What to say of a header that is not found. For many no `-I` can help, because they belong to another language or
//! system, or to a part of the C library that tandem lacks.

use crate::diagnostic::Diagnostic;
use crate::source::Loc;

/// Headers that are absent for one reason.
struct Family {
    /// Parted by spaces. A `*` at the start or the end of one stands for any text.
    names: &'static str,
    /// Completes "`name` is …".
    cause: &'static str,
    way_out: &'static str,
    /// Whether a program may well have a header of its own by such a name. Then only `<name>` means this one.
    has_common_names: bool,
}

pub(super) const HOST_HEADERS: &str = "/usr/include";

const CPLUSPLUS: &str = "a C++ header, and tandem compiles only C";
const CONSOLE: &str = "a header of DOS and Windows compilers, and tandem's library is that of Linux";

/// The C headers that C++ has as `<cname>`.
const WRAPPED_BY_CPLUSPLUS: &str = "assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp \
    signal stdalign stdarg stdbool stddef stdint stdio stdlib string tgmath time uchar wchar wctype";

const FAMILIES: &[Family] = &[
    Family {
        names: "iostream istream ostream fstream sstream iomanip ios iosfwd streambuf strstream syncstream spanstream \
            format print iostream.h fstream.h iomanip.h",
        cause: CPLUSPLUS,
        way_out: "build the program with a C++ compiler, or use `<stdio.h>`, with `printf` and `scanf`",
        has_common_names: false,
    },
    Family {
        names: "algorithm any array atomic barrier bit bitset charconv chrono codecvt compare complex concepts \
            condition_variable coroutine deque exception execution expected filesystem flat_map flat_set forward_list \
            functional future generator initializer_list iterator latch limits list locale map mdspan memory \
            memory_resource mutex new numbers numeric optional queue random ranges ratio regex scoped_allocator \
            semaphore set shared_mutex source_location span stack stacktrace stdexcept stdfloat stop_token string \
            string_view system_error thread tuple type_traits typeindex typeinfo unordered_map unordered_set utility \
            valarray variant vector version bits/stdc++.h bits/extc++.h boost/* *.hpp *.hh *.hxx",
        cause: CPLUSPLUS,
        way_out: "build the program with a C++ compiler, or rewrite it in C",
        has_common_names: true,
    },
    Family {
        names: "conio.h",
        cause: CONSOLE,
        way_out: "remove the line; write `getchar()` for `getch()`, and `printf(\"\\033[2J\\033[H\")` for `clrscr()`",
        has_common_names: false,
    },
    Family {
        names: "dos.h bios.h windows.h windef.h winbase.h winuser.h wincon.h winnt.h winsock.h winsock2.h ws2tcpip.h \
            shellapi.h shlobj.h mmsystem.h tchar.h crtdbg.h",
        cause: CONSOLE,
        way_out: "remove the line and use standard or POSIX functions, such as `usleep` of `<unistd.h>` for `Sleep` or \
            `delay`",
        has_common_names: false,
    },
    Family {
        names: "io.h direct.h process.h dir.h alloc.h mem.h share.h",
        cause: CONSOLE,
        way_out: "use `<stdlib.h>`, `<string.h>`, `<unistd.h>` or `<sys/stat.h>`, whichever has the functions",
        has_common_names: true,
    },
    Family {
        names: "graphics.h winbgim.h",
        cause: "the header of Borland's graphics library, and a program in tandem has no screen",
        way_out: "print text, or write the picture to a file in a simple format such as PPM",
        has_common_names: true,
    },
    Family {
        names: "*intrin.h cpuid.h mm_malloc.h arm_neon.h arm_acle.h arm_sve.h altivec.h riscv_vector.h wasm_simd128.h",
        cause: "a header for one processor's own instructions, and tandem's target has none of them",
        way_out: "build the program's portable code instead; a macro or a build option usually selects it",
        has_common_names: false,
    },
    Family {
        names: "omp.h",
        cause: "the header of OpenMP, which tandem does not have",
        way_out: "put the line and the `omp_` calls under `#ifdef _OPENMP`; `#pragma omp` is ignored",
        has_common_names: false,
    },
    Family {
        names: "devctl.h ndbm.h stropts.h trace.h",
        cause: "a POSIX header that tandem's library lacks",
        way_out: "build without the code that needs it; the system's own copy would not link, so -I cannot help",
        has_common_names: true,
    },
    Family {
        names: "argp.h crypt.h elf.h link.h obstack.h shadow.h termio.h utmp.h arpa/* asm/* bits/* gnu/* linux/* \
            net/* netinet/* sys/*",
        cause: "a system header that tandem's library lacks",
        way_out: "build without the code that needs it; the system's own copy would not link, so -I cannot help",
        has_common_names: true,
    },
];

fn is_among(name: &str, patterns: &str) -> bool {
    patterns.split(' ').any(|pattern| match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
        (Some(end), _) => name.ends_with(end),
        (_, Some(start)) => name.starts_with(start),
        _ => name == pattern,
    })
}

/// The error for a header that no folder has. It was named as `<name>` if `is_angled`.
pub(super) fn explain(name: &str, is_angled: bool, is_on_host: bool, loc: Loc) -> Diagnostic {
    let because = |cause: &str| Diagnostic::error(loc, format!("`{name}` is {cause}"));
    if let Some(stem) = name.strip_prefix('c').filter(|stem| is_among(stem, WRAPPED_BY_CPLUSPLUS)) {
        return because(CPLUSPLUS).with_help(format!("in C, write `#include <{stem}.h>`"));
    }
    // Programs from Windows spell the names of headers in any case.
    let lower_case = name.to_ascii_lowercase();
    let mut families = FAMILIES.iter().filter(|family| is_angled || !family.has_common_names);
    match families.find(|family| is_among(&lower_case, family.names)) {
        Some(family) => because(family.cause).with_help(family.way_out),
        None => Diagnostic::error(loc, format!("cannot find `{name}`")).with_help(if is_on_host {
            "the host has this header, but its library is machine code; build that with `tandem cc` too and name its \
             folder with -I, or build without it"
        } else {
            "if it is in another folder, name that with -I"
        }),
    }
}
