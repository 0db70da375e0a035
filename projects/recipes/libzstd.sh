# shellcheck shell=bash

build() { make; }

job() { packs zstd programs/zstd -T2; }

own_tests() {
    attempt check make check
    attempt invalidDictionaries make -C tests test-invalidDictionaries
    attempt pool make -C tests test-pool
    attempt fuzzer make -C tests test-fuzzer FUZZERTEST=-i50
}
