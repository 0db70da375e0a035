# shellcheck shell=bash

build() {
    ./configure
    make
}

job() {
    printf 'a (b (c) d) e\n' >job.txt
    prints '(b (c) d)' ./pcre2grep -o '\((?:[^()]++|(?R))*\)' job.txt
}

own_tests() { automake_tests; }

causes() { echo 'RunGrepTest: its callouts to scripts need `fork`'; }
