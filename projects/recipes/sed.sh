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
