/* A program for a bare core: it needs no library, and its result is its exit status. */
int numbers[8] = {3, 1, 4, 1, 5, 9, 2, 6};

int main(void) {
    int sum = 0;
    for (int i = 0; i < 8; i++)
        sum += numbers[i];
    return sum;
}
