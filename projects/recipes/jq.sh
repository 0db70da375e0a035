# shellcheck shell=bash

# Regular expressions need a library of the host's.
build() {
    autoreconf -fi
    ./configure --with-oniguruma=no --disable-valgrind
    make
}

job() {
    echo '[{"a": 1.5}, {"a": 4}]' >job.json
    prints '{"sum":5.5,"day":"1970-01-02"}' ./jq -c '{sum: map(.a) | add, day: 86400 | strftime("%F")}' job.json
}

own_tests() { automake_tests; }

causes() { echo 'tests/onigtest: regular expressions are not built'; }
