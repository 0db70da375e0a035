# shellcheck shell=bash

build() {
    ./configure
    make
}

job() { packs gzip ./gzip -9; }

own_tests() { automake_tests; }
