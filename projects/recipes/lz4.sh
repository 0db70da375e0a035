# shellcheck shell=bash

build() { make; }

job() { packs lz4 programs/lz4 -9; }

own_tests() {
    attempt check make -j1 check
    attempt fuzzer make -C tests test-fuzzer FUZZER_TIME=-T10s
    attempt frametest make -C tests test-frametest FUZZER_TIME=-T10s
    attempt decompress-partial make -C tests test-decompress-partial
}
