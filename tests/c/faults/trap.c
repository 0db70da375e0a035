// status: 132
int main(void) {
    __builtin_trap(); // stops here
}
