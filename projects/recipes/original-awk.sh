# shellcheck shell=bash

# The makefile sets CC itself.
build() { make -j1 CC="$CC"; }

job() {
    printf 'a 1\nb 2\na 4\n' >job.txt
    prints 'a 5.00' ./a.out '{ sum[$1] += $2 } END { printf "a %.2f\n", sum["a"] }' job.txt
}

# These tests only print what is wrong.
complains_not() {
    "./$1" >"$1.log" 2>&1 || true
    cat "$1.log"
    ! grep -av 'should print a BAD message' "$1.log" | grep -aq BAD
}

# Others compare two builds, and the second is gcc's.
agrees() {
    cmp <(../a.out -f "$@" 2>&1) <(../reference/a.out -f "$@" 2>&1)
}

prints_its_answer() {
    local input=("$1.in")
    [[ -e $1.in ]] || input=()
    cmp "$1.ok" <(../a.out -f "$1.awk" "${input[@]}" 2>&1)
}

own_tests() {
    local test
    mkdir reference
    cp ./*.[chy] makefile reference
    make -j1 -C reference
    cd testdir || return
    "$CC" echo.c -o echo
    export PATH=.:$PATH awk=../a.out oldawk=../reference/a.out
    for test in T.*; do attempt "$test" complains_not "$test"; done
    for test in t.*; do attempt "$test" agrees "$test" test.data; done
    for test in p.*; do attempt "$test" agrees "$test" test.countries; done
    cd ../bugs-fixed || return
    for test in *.awk; do attempt "$test" prints_its_answer "${test%.awk}"; done
}

causes() { echo 'T.arnold|system-status.awk: expects a shell to dump core, which fails with gcc too where that is off'; }
