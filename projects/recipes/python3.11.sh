# shellcheck shell=bash

# The modules are linked into the interpreter, and none comes from a library of the host's. The rest of `make` would
# build them again for dynamic loading.
build() {
    ./configure MODULE_BUILDTYPE=static --with-pkg-config=no --disable-test-modules
    cp Modules/Setup.stdlib Modules/Setup.local
    make python pybuilddir.txt
}

job() {
    prints '{"root": "1.414213562373095048801688724"}' ./python -I -c '
import decimal, json
print(json.dumps({"root": str(decimal.Decimal(2).sqrt())}))'
}

# The tests of the network, those that are made of `fork`, and those of tools that are no part of the interpreter.
LEFT_OUT='asyn.*|.*(ftp|http|imap|nntp|pop|smtp|telnet|url|xmlrpc|socket|wsgi|ssl).*|logging|robotparser|timeout|pydoc'
LEFT_OUT+='|.*multiprocessing.*|concurrent_futures|fork1|wait[34]|eintr|pty'
LEFT_OUT+='|distutils|ensurepip|gdb|idle|lib2to3|peg_generator|regrtest|tools|venv|cppext'

# A module is one test here. It counts as skipped if it needs a part that was not built.
run_module() {
    local log=$1.log
    if [[ ${1#test_} =~ ^($LEFT_OUT)$ ]]; then
        note SKIP "$1"
    elif ! timeout 900 ./python -m test -v "$1" >"$log" 2>&1; then
        note FAIL "$1"
    elif grep -Eq '^1 test (skipped|run no tests)' "$log"; then
        note SKIP "$1"
    else
        note PASS "$1"
    fi
}

own_tests() {
    export LEFT_OUT
    export -f run_module note
    ./python -m test --list-tests | xargs -n 1 -P "$(nproc)" bash -c 'run_module "$0"'
}
