// undefined: division
// status: 136
int main(int argc, char **argv) {
    long long divisor = argc - 1;
    return 10 % divisor; // stops here
}
