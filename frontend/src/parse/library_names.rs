//! What the parser knows about the library without its headers: prototypes, for builtins and for functions called
//! without a declaration, and which header declares a name.
//!
//! A prototype is a string of letters, the result first; see [`letter_type`]. A final `.` stands for `...`.

use crate::types::{IntKind, Qualifiers, Signature, Type, TypeKind, Types};

/// Prototypes, each with the functions that have it, and last the other names of the header.
type Header = (&'static str, &'static [(&'static str, &'static str)], &'static str);

#[rustfmt::skip]
const HEADERS: &[Header] = &[
    ("string.h", &[
        ("ppPz", "memcpy memmove mempcpy"), ("ppiz", "memset"), ("iPPz", "memcmp"), ("pPiz", "memchr"),
        ("zS", "strlen"), ("zSz", "strnlen"), ("ssS", "strcpy strcat stpcpy strtok"), ("sS", "strdup"),
        ("ssSz", "strncpy strncat stpncpy"), ("iSS", "strcmp strcoll"), ("iSSz", "strncmp"), ("sSz", "strndup"),
        ("sSi", "strchr strrchr"), ("sSS", "strstr strpbrk"), ("zSS", "strspn strcspn"), ("si", "strerror"),
    ], ""),
    ("stdlib.h", &[
        ("v", "abort"), ("vi", "exit _Exit"), ("pz", "malloc"), ("pzz", "calloc aligned_alloc"), ("ppz", "realloc"),
        ("vp", "free"), ("ii", "abs"), ("ll", "labs"), ("qq", "llabs"), ("iS", "atoi system"), ("lS", "atol"),
        ("qS", "atoll"), ("dS", "atof"), ("dSp", "strtod"), ("fSp", "strtof"), ("lSpi", "strtol"),
        ("LSpi", "strtoul"), ("qSpi", "strtoll"), ("QSpi", "strtoull"), ("sS", "getenv"), ("i", "rand"),
        ("vu", "srand"), ("vpzzp", "qsort"), ("pPPzzp", "bsearch"), ("ip", "atexit"),
    ], "EXIT_SUCCESS EXIT_FAILURE RAND_MAX div_t ldiv_t"),
    ("stdio.h", &[
        ("iS.", "printf scanf"), ("ipS.", "fprintf fscanf"), ("isS.", "sprintf"), ("iszS.", "snprintf"),
        ("iSS.", "sscanf"), ("iSs", "vprintf"), ("ipSs", "vfprintf"), ("isSs", "vsprintf"), ("iszSs", "vsnprintf"),
        ("iS", "puts remove"), ("ii", "putchar"), ("i", "getchar"), ("iSp", "fputs"), ("iip", "fputc putc ungetc"),
        ("ip", "fclose fflush fgetc getc feof ferror"), ("pSS", "fopen"), ("ssip", "fgets"), ("zPzzp", "fwrite"),
        ("zpzzp", "fread"), ("ipli", "fseek"), ("lp", "ftell"), ("vS", "perror"),
    ], "FILE EOF BUFSIZ stdin stdout stderr SEEK_SET SEEK_CUR SEEK_END"),
    ("strings.h", &[
        ("iPPz", "bcmp"), ("vPpz", "bcopy"), ("vpz", "bzero"), ("sSi", "index rindex"), ("iSS", "strcasecmp"),
        ("iSSz", "strncasecmp"),
    ], ""),
    ("ctype.h", &[
        ("ii", "isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit"),
        ("ii", "tolower toupper"),
    ], ""),
    ("math.h", &[
        ("TT", "acos asin atan cos sin tan acosh asinh atanh cosh sinh tanh exp exp2 expm1 log log10 log1p log2 logb"),
        ("TT", "cbrt fabs sqrt erf erfc lgamma tgamma ceil floor nearbyint rint round trunc"),
        ("TTT", "atan2 hypot pow fmod remainder copysign nextafter fdim fmax fmin"), ("TTTT", "fma"),
        ("TTi", "ldexp scalbn"), ("TTp", "frexp modf"), ("iT", "ilogb"), ("lT", "lrint lround"),
        ("qT", "llrint llround"),
    ], "HUGE_VAL INFINITY NAN M_PI M_E isnan isinf isfinite"),
    ("complex.h", &[
        ("TZ", "cabs carg creal cimag"), ("ZZZ", "cpow"),
        ("ZZ", "conj cproj csqrt cexp clog csin ccos ctan csinh ccosh ctanh casin cacos catan"),
    ], "complex"),
    ("unistd.h", &[("vi", "_exit"), ("tipz", "read"), ("tiPz", "write"), ("ii", "close isatty")], "ssize_t off_t"),
    ("fcntl.h", &[("iSi.", "open"), ("iii.", "fcntl")], "O_RDONLY O_WRONLY O_RDWR O_CREAT"),
    ("time.h", &[("qp", "time")], "time_t clock_t clock CLOCKS_PER_SEC"),
    ("setjmp.h", &[("vpi", "longjmp")], "jmp_buf setjmp"),
    ("stddef.h", &[], "NULL size_t ptrdiff_t wchar_t offsetof max_align_t"),
    ("stdarg.h", &[], "va_list va_start va_arg va_end va_copy"),
    ("stdint.h", &[], "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t intptr_t uintptr_t intmax_t \
        uintmax_t SIZE_MAX INT32_MAX INT32_MIN UINT32_MAX INT64_MAX INT64_MIN UINT64_MAX"),
    ("limits.h", &[], "CHAR_BIT CHAR_MAX UCHAR_MAX SHRT_MAX INT_MAX INT_MIN UINT_MAX LONG_MAX LONG_MIN ULONG_MAX \
        LLONG_MAX LLONG_MIN ULLONG_MAX"),
    ("float.h", &[], "FLT_MAX FLT_MIN FLT_EPSILON DBL_MAX DBL_MIN DBL_EPSILON"),
    ("errno.h", &[], "errno EDOM ERANGE EINVAL ENOENT ENOMEM"),
    ("assert.h", &[], "assert"),
    ("inttypes.h", &[], "PRId32 PRIu32 PRIx32 PRId64 PRIu64 PRIx64 strtoimax strtoumax"),
    ("signal.h", &[], "sig_atomic_t sigset_t signal raise SIGABRT SIGINT SIGTERM SIG_DFL SIG_IGN"),
    ("locale.h", &[], "setlocale LC_ALL LC_CTYPE"),
    ("wchar.h", &[], "wint_t mbstate_t WEOF wcslen wprintf"),
    ("sys/types.h", &[], "pid_t mode_t uid_t gid_t"),
    ("sys/stat.h", &[], "stat fstat mkdir S_ISDIR S_ISREG"),
    ("dirent.h", &[], "DIR opendir readdir closedir"),
    ("pthread.h", &[], "pthread_t pthread_mutex_t pthread_once_t pthread_key_t PTHREAD_MUTEX_INITIALIZER"),
    // The functions behind builtins, which no header declares.
    ("", &[
        ("iu", "__tandem_clz __tandem_ctz __tandem_popcount __tandem_parity __tandem_ffs __tandem_clrsb"),
        ("iQ", "__tandem_clzll __tandem_ctzll __tandem_popcountll __tandem_parityll __tandem_ffsll __tandem_clrsbll"),
        ("hh", "__tandem_bswap16"), ("uu", "__tandem_bswap32"), ("QQ", "__tandem_bswap64"), ("id", "__tandem_signbit"),
        ("Zdddd", "__tandem_complex_multiply __tandem_complex_divide"), ("iQiQi", "__tandem_product_range"),
        ("iQQiQQi", "__tandem_product_range128"), ("ppi", "__tandem_save_signal_mask"),
        ("ii", "__tandem_restore_signal_mask __tandem_after_vfork"), ("p", "__tandem_before_vfork"),
        ("iipz", "__xpg_strerror_r"),
    ], ""),
];

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

/// The header and prototype of a function, and the floating type that `T` stands for in that.
fn find(name: &str) -> Option<(&'static str, &'static str, Type)> {
    let exact = |name: &str| {
        let mut all = HEADERS.iter().flat_map(|(header, groups, _)| groups.iter().map(move |group| (*header, group)));
        all.find(|(_, (_, names))| lists(names, name)).map(|(header, (letters, _))| (header, *letters))
    };
    let variant = |(suffix, float)| {
        let (header, letters) = exact(name.strip_suffix(suffix)?)
            .filter(|(_, letters)| letters.contains('T') || letters.starts_with("ZZ"))?;
        Some((header, letters, float))
    };
    let plain = exact(name).map(|(header, letters)| (header, letters, Type::DOUBLE));
    plain.or_else(|| [('f', Type::FLOAT), ('l', Type::LONG_DOUBLE)].into_iter().find_map(variant))
}

fn letter_type(letter: char, float: Type, types: &mut Types) -> Type {
    match letter {
        'h' => Type::int(IntKind::UnsignedShort),
        'i' => Type::INT,
        'u' => Type::UNSIGNED,
        'l' => Type::LONG,
        'L' => Type::int(IntKind::UnsignedLong),
        'q' => Type::LONG_LONG,
        'Q' => Type::UNSIGNED_LONG_LONG,
        'z' => types.size_t(),
        't' => types.ptrdiff_t(),
        'f' => Type::FLOAT,
        'd' => Type::DOUBLE,
        'T' => float,
        'Z' => types.intern(TypeKind::Complex(float)),
        'p' => Type::VOID_POINTER,
        'P' => types.pointer_to(Type::VOID.qualified(Qualifiers::CONST)),
        's' => Type::CHAR_POINTER,
        'S' => types.pointer_to(Type::CHAR.qualified(Qualifiers::CONST)),
        _ => Type::VOID,
    }
}

pub(super) fn has_function(name: &str) -> bool {
    find(name).is_some()
}

/// The type of a function of the library.
pub(super) fn prototype(name: &str, types: &mut Types) -> Option<Type> {
    let (_, letters, float) = find(name)?;
    let mut params: Vec<Type> =
        letters.trim_end_matches('.').chars().map(|letter| letter_type(letter, float, types)).collect();
    let result = params.remove(0);
    Some(types.function(Signature { result, params, variadic: letters.ends_with('.'), prototyped: true }))
}

/// Whether the library has a function of this name with variable arguments. They all return `int`.
pub(super) fn is_variadic(name: &str) -> bool {
    let mut groups = HEADERS.iter().flat_map(|(_, groups, _)| groups.iter());
    groups.any(|(letters, names)| letters.ends_with('.') && lists(names, name))
}

pub(super) fn never_returns(name: &str) -> bool {
    lists("abort exit _exit _Exit longjmp", name)
}

/// The header that declares or defines `name`.
pub(super) fn header_of(name: &str) -> Option<&'static str> {
    let other = || HEADERS.iter().find(|(.., names)| lists(names, name)).map(|(header, ..)| *header);
    find(name).map(|(header, ..)| header).or_else(other).filter(|header| !header.is_empty())
}

pub(super) fn advice(header: &str) -> String {
    format!("add `#include <{header}>`")
}
