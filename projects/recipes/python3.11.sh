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

# Of the other modules, the tests with sockets are left out too, and one that would wait for ever for `fork`.
run_module() {
    if [[ ${1#test_} =~ ^($LEFT_OUT)$ ]]; then
        note SKIP "$1"
    else
        timeout 900 ./python -m test -v -i '*ocket*' -i TestSendfile -i test_HOST -i test_forkinthread "$1" \
            >"$1.log" 2>&1
        awk -v module="$1" -v status=$? -f "$RECIPES/unittest.awk" "$1.log" >"$1.results"
    fi
}

own_tests() {
    export LEFT_OUT
    export -f run_module note
    ./python -m test --list-tests | xargs -n 1 -P "$(nproc)" bash -c 'run_module "$0"'
    cat test_*.results >>"$RESULTS"
}

causes() {
    cat <<'END'
.*(\[Errno 38\]|fork).*: `fork` or `socket` fails
test_stat with .*: `socket` fails while the module is loaded
.*_testinternalcapi.*|test_capi with .*: needs `_testinternalcapi`, which must be loaded
test_(embed.test_set_config|exceptions.test_recursion_normalizing_exception) .*: needs `_testinternalcapi` in a child
test_imp\..*|test_importlib\..* AssertionError: needs dynamic loading
test_faulthandler.test_(sigfpe|read_null|stack_overflow) .*: a fault reaches no handler
test_mmap.test_around_[24]GB .*: a program has under 4 GiB of memory
test_posix.test_(setgroups|initgroups) .*: root cannot change its groups
test_posix.test_get_and_set_scheduler_and_param .*: a program cannot ask how its parent is scheduled
test_subprocess.test_empty_env .*: a child without TANDEM_RUN_FLAGS is in the sandbox
test_time.test_pthread_getcpuclockid .*: all threads share one clock of processor time
END
}
