// undefined: constant
// status: 139
// outcome: invalid memory access
int main(void) {
    char *text = "fixed";
    text[0] = 'm'; // stops here
    return text[0];
}
