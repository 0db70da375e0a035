#include <stdckdint.h>
#include <stdio.h>

#define SHOW(format, ...) printf(format "\n" __VA_OPT__(,) __VA_ARGS__)

constexpr int size = 0b101;

static const char embedded[] = {
#embed "c23_features.expected" limit(4) suffix(, 0)
};

[[nodiscard]] static int steps(int n, [[maybe_unused]] int unused) {
    int count = 0;
    switch (n) {
    case 2:
        count++;
        [[fallthrough]];
    case 1:
        count++;
    }
    return count;
}

int main(void) {
    bool truth = 256;
    SHOW("bool: %d %d", truth, false);
    int *nothing = nullptr;
    SHOW("nullptr: %d", !nothing);
    typeof(size + 1LL) wide = 1;
    SHOW("typeof: %d", (int)sizeof wide);
    int zeros[size] = {};
    SHOW("constexpr and empty braces: %d %d", (int)(sizeof zeros / sizeof *zeros), zeros[4]);
    SHOW("attributes: %d", steps(2, 0));
    SHOW("embed: %s", embedded);
    SHOW("no arguments");
    unsigned char sum, difference;
    SHOW("checked: %d %d %d", ckd_add(&sum, 200, 55), ckd_sub(&difference, 1, 2), ckd_mul(&wide, 1 << 30, 4));
}
