//! The project in `tests/shapes` under the build systems, which are told only `CC`. It fails to compile if one of its
//! probes gets the wrong answer.

mod support;

use support::{Finished, Folder};

/// Runs a script in a copy of the project. `CC` is this one of the commands beside `tandem`.
fn build(compiler: &str, script: &str) -> Finished {
    let copy = format!("cp '{}'/tests/shapes/* .", env!("CARGO_MANIFEST_DIR"));
    Folder::with(&[]).shell(&format!("{copy}; export CC=\"$TANDEM{compiler}\"; {script}")).exits(0)
}

#[test]
#[ignore = "needs autoconf, automake and libtool"]
fn libtool_builds_shared_and_static_libraries() {
    let script = "{ autoreconf -i; ./configure --prefix=$PWD/out; make check install-strip; } >&2
        ./app; out/bin/app
        nm -D --defined-only out/lib/libshapes.so | grep -o ' T .*'
        $CC -I. main.c -static -Lout/lib -lshapes -lunit -o static; ./static";
    build("-cc", script).prints("3 9 4\n3 9 4\n T shapes_area\n3 9 4\n");
}

#[test]
#[ignore = "needs CMake"]
fn cmake_builds_installs_and_exports_its_commands() {
    let script = "{ cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DCMAKE_C_FLAGS=-Werror; cmake --build build
            cmake --install build --prefix out --strip; } >&2
        build/app; out/bin/app
        readelf -d out/bin/app | grep -o '\\[.*\\]'
        sed -i s/helper/unit_helper/ unit.c; $TANDEM check build/compile_commands.json";
    build("-cc64", script).prints("3 9 8\n3 9 8\n[$ORIGIN/../lib]\n3 9 8\n");
    build(" cc", "{ cmake -B build; cmake --build build; } >&2; build/app").prints("3 9 4\n");
}

#[test]
#[ignore = "needs CMake"]
fn cmake_takes_a_name_for_a_library_that_has_no_file() {
    let script =
        "sed -i 's/square m)/square ${MATH_LIBRARY})/; 3i find_library(MATH_LIBRARY m REQUIRED)' CMakeLists.txt
        { cmake -B build -DMATH_LIBRARY:STRING=m; cmake --build build; } >&2; build/app";
    build("-cc64", script).prints("3 9 8\n");
}

#[test]
#[ignore = "needs Meson"]
fn meson_builds_installs_and_links_again_when_a_library_changes() {
    let script = "{ meson setup build --prefix=$PWD/out --strip; meson test -C build; meson install -C build; } >&2
        out/bin/app
        sed -i 's/return 3/return 4/' unit.c; ninja -C build >&2; build/app";
    build("-cc64", script).prints("3 9 8\n4 16 8\n");
}
