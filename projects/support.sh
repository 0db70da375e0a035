# shellcheck shell=bash
# What recipes share. A recipe is named for its source package, runs in the package's folder with CC set, and defines:
#
#   build       builds the project as its README says
#   job         has the result do its main job, in the sandbox, through `gives`
#   own_tests   runs the project's tests, and passes each result to `note`
#   causes      if any test fails: prints lines of a pattern for the tests' names, a colon and the cause

MAKEFLAGS=-j$(nproc)
export MAKEFLAGS

causes() { :; }

# gives EXPECTED PROGRAM ARGUMENT...: the program prints what that file holds, and does so under `tandem check` too.
gives() {
    local expected=$1 program=$2
    shift 2
    "$program" "$@" | cmp - "$expected"
    if [[ $CC == tandem-* ]]; then
        # libtool leaves a script in the program's place.
        local linked
        linked=$(dirname "$program")/.libs/$(basename "$program")
        [[ -e $linked ]] || linked=$program
        tandem check "$linked" -- "$@" | cmp - "$expected"
    fi
}

# prints TEXT PROGRAM ARGUMENT...: the same for a line of text.
prints() {
    printf '%s\n' "$1" >job.expected
    shift
    gives job.expected "$@"
}

# packs UNPACKER PROGRAM OPTION...: with `-c`, the program compresses a text so that the unpacker restores it. With `-d`
# as well, it restores the text itself.
packs() {
    local unpacker=$1
    shift
    seq 30000 >job.txt
    "$@" -c job.txt >job.packed
    "$unpacker" -d -c <job.packed | cmp - job.txt
    gives job.packed "$@" -c job.txt
    gives job.txt "$1" -d -c job.packed
}

# note PASS|SKIP|FAIL NAME
note() {
    echo "$1 $2" >>"$RESULTS"
}

# attempt NAME COMMAND...: a test that passes if the command does.
attempt() {
    local name=$1
    shift
    if "$@"; then note PASS "$name"; else note FAIL "$name"; fi
}

# `make check` under Automake, which leaves a file with the result of each test.
automake_tests() {
    make -k check || true
    find . -name '*.trs' -print0 | sort -z | xargs -0 grep '^:test-result:' |
        sed -E 's/^\.\/(.*)\.trs::test-result: ([A-Z]+).*/\2 \1/; s/^XFAIL/PASS/; s/^(XPASS|ERROR)/FAIL/' >>"$RESULTS"
}

# cmake_tests FOLDER
cmake_tests() {
    ctest --test-dir "$1" --output-on-failure | tee ctest.log || true
    sed -En 's/^ *[0-9]+\/[0-9]+ Test +#[0-9]+: ([^ ]+) [. ]*(.*)/\2 \1/p' ctest.log |
        sed -E 's/^Passed.* /PASS /; t; s/.* /FAIL /' >>"$RESULTS"
}

# The rest is for `run`.

run_tests() {
    export TANDEM_RUN_FLAGS=--trusted
    own_tests
    grep -q '^PASS' "$RESULTS"
}

count_results() {
    awk '{ count[$1]++ } END { print count["PASS"] + 0, "|", count["SKIP"] + 0, "|", count["FAIL"] + 0 }' "$RESULTS"
}

cause_of() {
    local line
    while read -r line; do
        if [[ $1 =~ ^(${line%%: *})$ ]]; then
            echo "${line#*: }"
            return
        fi
    done < <(causes)
    echo "NO KNOWN CAUSE"
    return 1
}

explain_failures() {
    local name cause status=0
    while read -r name; do
        cause=$(cause_of "$name") || status=1
        echo "    $name: $cause"
    done < <(sed -n 's/^FAIL //p' "$RESULTS")
    return $status
}
