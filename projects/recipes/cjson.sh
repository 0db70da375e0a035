# shellcheck shell=bash

build() {
    cmake -B build -DENABLE_CJSON_UTILS=On
    cmake --build build
}

job() {
    build/cJSON_test >job.txt
    grep -q '"name":	"Jack (\\"Bee\\") Nimble"' job.txt
    gives job.txt build/cJSON_test
}

own_tests() { cmake_tests build; }
