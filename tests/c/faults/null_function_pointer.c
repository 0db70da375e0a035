// undefined: invalid-pointer
// status: 139
// outcome: null function pointer
void (*hook)(void);

int main(void) {
    hook(); // stops here
}
