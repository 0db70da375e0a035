// Three copies of the body, and no way back.
void example(int *p) {
    for (int i = 0; i < 3; i++)
        p[i] = i;
}
