/* The builtins that reverse the bytes of an integer. */

unsigned short __tandem_bswap16(unsigned short x) {
    return x << 8 | x >> 8;
}

unsigned __tandem_bswap32(unsigned x) {
    return x << 24 | (x & 0xFF00) << 8 | (x >> 8 & 0xFF00) | x >> 24;
}

unsigned long long __tandem_bswap64(unsigned long long x) {
    return (unsigned long long)__tandem_bswap32(x) << 32 | __tandem_bswap32(x >> 32);
}
