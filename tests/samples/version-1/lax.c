/* Breaks two constraints that version 1 did not enforce. Its trace and its object were made as those of ledger.c. */
const int three = 3;
int main(void) {
    unsigned unsigned result = 0;
    switch (3) {
    case three:
        result = three;
    }
    return result;
}
