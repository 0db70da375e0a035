# shellcheck shell=bash

build() {
    cmake -B out -DCMAKE_BUILD_TYPE=Release
    cmake --build out
}

job() { packs brotli out/brotli -q 5; }

own_tests() { cmake_tests out; }
