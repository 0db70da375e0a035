/* The builtins that count bits. They use no multiplication, which DLX does in software. Zero has as many leading and
   trailing zeros as it has bits. */

int __tandem_popcount(unsigned x) {
    x = (x & 0x55555555) + (x >> 1 & 0x55555555);
    x = (x & 0x33333333) + (x >> 2 & 0x33333333);
    x = (x + (x >> 4)) & 0x0F0F0F0F;
    x += x >> 8;
    return (x + (x >> 16)) & 63;
}

int __tandem_popcountll(unsigned long long x) {
    return __tandem_popcount(x) + __tandem_popcount(x >> 32);
}

int __tandem_clz(unsigned x) {
    int count = 32;
    for (int step = 16; step > 0; step >>= 1) {
        if (x >> step) {
            x >>= step;
            count -= step;
        }
    }
    return count - x;
}

int __tandem_clzll(unsigned long long x) {
    unsigned high = x >> 32;
    return high ? __tandem_clz(high) : 32 + __tandem_clz(x);
}

int __tandem_ctz(unsigned x) {
    return __tandem_popcount(~x & (x - 1));
}

int __tandem_ctzll(unsigned long long x) {
    unsigned low = x;
    return low ? __tandem_ctz(low) : 32 + __tandem_ctz(x >> 32);
}

int __tandem_parity(unsigned x) {
    return __tandem_popcount(x) & 1;
}

int __tandem_parityll(unsigned long long x) {
    return __tandem_parity(x ^ x >> 32);
}

int __tandem_ffs(unsigned x) {
    return x ? __tandem_ctz(x) + 1 : 0;
}

int __tandem_ffsll(unsigned long long x) {
    return x ? __tandem_ctzll(x) + 1 : 0;
}

int __tandem_clrsb(unsigned x) {
    return __tandem_clz((int)x < 0 ? ~x : x) - 1;
}

int __tandem_clrsbll(unsigned long long x) {
    return __tandem_clzll((long long)x < 0 ? ~x : x) - 1;
}
