# shellcheck shell=bash

unset "${!PYTHON@}"

# The modules are linked into the interpreter, but for those that must be loaded and one that only links so. None comes
# from a library of the host's. The rest of `make` would build modules for dynamic loading.
build() {
    ./configure MODULE_BUILDTYPE=static --with-pkg-config=no
    sed '/^_testinternalcapi/d; /^\*shared\*/,$d' Modules/Setup.stdlib >Modules/Setup.local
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

# The one that is ignored would wait for ever for its child of `fork`.
run_module() {
    if [[ ${1#test_} =~ ^($LEFT_OUT)$ ]]; then
        note SKIP "$1"
    else
        timeout 900 ./python -m test -v --ignore test_forkinthread "$1" >"$1.log" 2>&1
        awk -v module="$1" -v status=$? -f "$RECIPES/unittest.awk" "$1.log" >"$1.results"
    fi
}

own_tests() {
    export LEFT_OUT
    export -f run_module note
    ./python -m test --list-tests | xargs -n 1 -P "$(nproc)" bash -c 'run_module "$0"'
    cat test_*.results >>"$RESULTS"
}
