// The dense cases get a table, and the far one gets a test.
int example(int x) {
    switch (x) {
    case 10: return 5;
    case 11: return 3;
    case 12: return 8;
    case 13: return 1;
    case 14: return 9;
    case 15: return 4;
    case 100000: return 2;
    }
    return 0;
}
