// Neither structure needs memory.
struct point { int x, y; };

int example(int x, int y) {
    struct point first = {x, y}, second = first;
    return second.x - second.y;
}
