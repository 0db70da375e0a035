# shellcheck shell=bash

build() {
    ./configure
    make
}

job() { packs xz src/xz/xz -1 -T2; }

own_tests() { automake_tests; }
