# shellcheck shell=bash

build() {
    ./configure
    make
}

job() {
    printf 'one two\nthree four\n' >job.txt
    prints 'FOUR three' sed/sed -En '$s/(\w+) (\w+)/\U\2\E \1/p' job.txt
}

own_tests() { automake_tests; }

causes() { echo 'testsuite/panic-tests: root can write to a folder that is read-only, so this fails with gcc too'; }
