/* The product and quotient of a + bi and c + di. A number with an infinite part is infinite even if its other part is
   a NaN, so a result of two NaNs is worked out again from the operands' directions. */

#define INFINITE __builtin_inf()

static int is_infinite(double x, double y) {
    return __builtin_isinf(x) || __builtin_isinf(y);
}

static double magnitude(double x) {
    return x < 0 ? -x : x;
}

/* A part as it counts towards the direction of a number: in an infinite number, only an infinite part does. */
static double direction(double part, int of_infinite) {
    if (!of_infinite && part == part)
        return part;
    double size = __builtin_isinf(part) ? 1 : 0;
    return __builtin_signbit(part) ? -size : size;
}

static double _Complex scaled(double scale, double x, double y) {
    return __builtin_complex(scale * x, scale * y);
}

double _Complex __tandem_complex_multiply(double a, double b, double c, double d) {
    double x = a * c - b * d, y = a * d + b * c;
    if (x == x || y == y)
        return __builtin_complex(x, y);

    int left = is_infinite(a, b), right = is_infinite(c, d);
    if (!left && !right && !is_infinite(a * c, b * d) && !is_infinite(a * d, b * c))
        return __builtin_complex(x, y);
    a = direction(a, left), b = direction(b, left);
    c = direction(c, right), d = direction(d, right);
    return scaled(INFINITE, a * c - b * d, a * d + b * c);
}

double _Complex __tandem_complex_divide(double a, double b, double c, double d) {
    /* Dividing through by the larger part of the divisor keeps c * c + d * d from overflowing. */
    double x, y;
    if (magnitude(c) >= magnitude(d)) {
        double ratio = d / c, divisor = c + d * ratio;
        x = (a + b * ratio) / divisor, y = (b - a * ratio) / divisor;
    } else {
        double ratio = c / d, divisor = c * ratio + d;
        x = (a * ratio + b) / divisor, y = (b * ratio - a) / divisor;
    }
    if (x == x || y == y)
        return __builtin_complex(x, y);

    if (c == 0 && d == 0)
        return scaled(1 / c, a, b);
    int left = is_infinite(a, b), right = is_infinite(c, d);
    int other_is_finite = left ? __builtin_isfinite(c) && __builtin_isfinite(d)
                               : __builtin_isfinite(a) && __builtin_isfinite(b);
    if (left == right || !other_is_finite)
        return __builtin_complex(x, y);
    a = direction(a, left), b = direction(b, left);
    c = direction(c, right), d = direction(d, right);
    return scaled(left ? INFINITE : 0, a * c + b * d, b * c - a * d);
}
