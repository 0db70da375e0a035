// Each stored value takes one instruction or none. What that leaves unused is for `clean` to remove.
void example(unsigned x, unsigned y, unsigned *out) {
    out[0] = x * 8;
    out[1] = (x + y) - y;
    out[2] = x % 16;
    out[3] = x << 5 | x >> 27;
    out[4] = !(x < y);
    out[5] = (x & 0xF0) == 1;
    out[6] = (unsigned)((unsigned long long)x * y);
}
