# shellcheck shell=bash

build() {
    ./configure
    make
}

job() { prints '1 4 9' ./jimsh -e 'lmap n [lsort {3 1 2}] {expr {$n * $n}}'; }

# A file is one test here. Three of them use the network, and are left out.
passes() {
    ../jimsh "$1" >"$1.log" 2>&1 || true
    cat "$1.log"
    grep -Eq 'Failed +0$|--- skipped' "$1.log"
}

own_tests() {
    local test
    cd tests || return
    for test in *.test; do
        case $test in
        event.test | socket.test | ssl.test) note SKIP "$test" ;;
        *) attempt "$test" passes "$test" ;;
        esac
    done
}
