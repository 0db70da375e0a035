// undefined: division
// status: 136
// outcome: division by zero
static int share(int total, int people) {
    return total / people; // stops here
}

int main(int argc, char **argv) { return share(10, argc - 1); }
