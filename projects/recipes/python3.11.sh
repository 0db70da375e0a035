# shellcheck shell=bash

# Modules are linked into the interpreter, since there is no dynamic loading.
build() {
    ./configure MODULE_BUILDTYPE=static --without-ensurepip --with-pkg-config=no
    cp Modules/Setup.stdlib Modules/Setup.local
    make
}

job() { prints '{"root": "1.414213562373095048801688724"}' ./python -c '
import decimal, json
print(json.dumps({"root": str(decimal.Decimal(2).sqrt())}))'; }

own_tests() { :; }
