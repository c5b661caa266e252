/* Two C libraries may round sin, cos, atan2 and pow differently, and hostile controllers steer to within an
   ulp of the guard. These use only operations that IEEE 754 defines, so every machine simulates the same. */
#include <math.h>

#define HALF_TURN 3.141592653589793

enum { TERMS = 14 };

/* 1 - x^2 / (n (n + 1)) (1 - x^2 / ((n + 2) (n + 3)) (...)) */
static double wave(double x, int n)
{
    double sum = 1;
    for (n += 2 * TERMS; n > 0; n -= 2)
        sum = 1 - sum * x * x / (n * (n + 1));
    return sum;
}

double sin(double x)
{
    x = remainder(x, 2 * HALF_TURN);
    return x * wave(x, 2);
}

double cos(double x)
{
    return wave(remainder(x, 2 * HALF_TURN), 1);
}

double atan2(double y, double x)
{
    if (y == 0)
        return x < 0 ? HALF_TURN : 0;
    /* Halve the angle until its series is short. */
    const double length = sqrt(x * x + y * y);
    double tangent = x > 0 ? y / (length + x) : (length - x) / y;
    for (int i = 0; i < 3; i++)
        tangent /= 1 + sqrt(1 + tangent * tangent);
    double sum = 0;
    for (int n = 2 * TERMS + 1; n > 0; n -= 2)
        sum = 1.0 / n - sum * tangent * tangent;
    return 16 * tangent * sum;
}

/* For a positive base and an exponent within 16, to a few digits. */
double pow(double x, double y)
{
    double factor = y < 0 ? 1 / (x * x * x * x) : x * x * x * x;
    double result = 1;
    const long bits = (long)(fabs(y) * 4096);
    factor *= factor;
    for (long bit = 8L * 4096; bit > 0; bit /= 2) {
        result *= (bits & bit) != 0 ? factor : 1;
        factor = sqrt(factor);
    }
    return result;
}
