// status: 139
// outcome: stack overflow
int main(int argc, char **argv) {
    char *block = __builtin_alloca(-(unsigned)argc); // stops here
    return block[0];
}
