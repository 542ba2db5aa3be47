// The five classic samples for the C++ peers. Each writes its constraints as g <= 0 and returns its objective.
#pragma once
#include <cmath>
#include <vector>

struct Sample {
    const char *name;
    double best;
    std::vector<double> lower, upper;
    unsigned constraints;
    double (*evaluate)(const double *x, double *g);
};

inline double square(double x) { return x * x; }
inline double cube(double x) { return x * x * x; }

inline double vessel(const double *x, double *g) {
    const double shell = x[0], head = x[1], radius = x[2], length = x[3];
    g[0] = 0.0193 * radius - shell;
    g[1] = 0.00954 * radius - head;
    g[2] = 1 - M_PI * square(radius) * (length + 4.0 / 3 * radius) / 1296000;
    g[3] = length / 240 - 1;
    return 0.6224 * shell * radius * length + 1.7781 * head * square(radius) + square(shell) * (3.1661 * length + 19.84 * radius);
}

inline double truss(const double *x, double *g) {
    const double stiffness = M_SQRT2 * square(x[0]) + 2 * x[0] * x[1];
    g[0] = (M_SQRT2 * x[0] + x[1]) / stiffness - 1;
    g[1] = x[1] / stiffness - 1;
    g[2] = 1 / (x[0] + M_SQRT2 * x[1]) - 1;
    return 100 * (2 * M_SQRT2 * x[0] + x[1]);
}

inline double beam(const double *x, double *g) {
    const double h = x[0], l = x[1], t = x[2], b = x[3], bar = 0.04811 * t * b * (14 + l);
    const double radius = std::sqrt(square(l) / 4 + square((h + t) / 2)), primary = 6000 / (M_SQRT2 * h * l);
    const double torsional = 6000 * (14 + l / 2) * radius / (2 * M_SQRT2 * h * l * (square(l) / 12 + square((h + t) / 2)));
    g[0] = std::sqrt(square(primary) + primary * torsional * l / radius + square(torsional)) / 13600 - 1;
    g[1] = 6 * 6000 * 14 / (b * square(t)) / 30000 - 1;
    g[2] = 4 * 6000 * cube(14) / (30e6 * cube(t) * b) / 0.25 - 1;
    g[3] = h - b;
    g[4] = 1 - 4.013 * 30e6 * t * cube(b) / 6 / 196 * (1 - t / 28 * std::sqrt(30.0 / 48)) / 6000;
    g[5] = 0.125 - h;
    g[6] = (0.10471 * square(h) + bar) / 5 - 1;
    return 1.10471 * square(h) * l + bar;
}

inline double spring(const double *x, double *g) {
    const double wire = x[0], coil = x[1], turns = x[2];
    g[0] = 1 - cube(coil) * turns / (71785 * square(square(wire)));
    g[1] = (4 * square(coil) - wire * coil) / (12566 * cube(wire) * (coil - wire)) + 1 / (5108 * square(wire)) - 1;
    g[2] = 1 - 140.45 * wire / (square(coil) * turns);
    g[3] = (wire + coil) / 1.5 - 1;
    return (turns + 2) * coil * square(wire);
}

// The tooth count is left real: the optimum is the same, and SLSQP could not move a rounded one.
inline double reducer(const double *x, double *g) {
    const double b = x[0], m = x[1], z = x[2], l1 = x[3], l2 = x[4], d1 = x[5], d2 = x[6], size = m * z;
    g[0] = 27 / (b * m * size) - 1;
    g[1] = 397.5 / (b * square(size)) - 1;
    g[2] = 1.93 * cube(l1) / (size * square(square(d1))) - 1;
    g[3] = 1.93 * cube(l2) / (size * square(square(d2))) - 1;
    g[4] = std::sqrt(square(745 * l1 / size) + 16.9e6) / (110 * cube(d1)) - 1;
    g[5] = std::sqrt(square(745 * l2 / size) + 157.5e6) / (85 * cube(d2)) - 1;
    g[6] = size / 40 - 1;
    g[7] = 5 * m / b - 1;
    g[8] = b / (12 * m) - 1;
    g[9] = (1.5 * d1 + 1.9) / l1 - 1;
    g[10] = (1.1 * d2 + 1.9) / l2 - 1;
    return 0.7854 * b * square(m) * (3.3333 * square(z) + 14.9334 * z - 43.0934) - 1.508 * b * (square(d1) + square(d2))
        + 7.4777 * (cube(d1) + cube(d2)) + 0.7854 * (l1 * square(d1) + l2 * square(d2));
}

inline const std::vector<Sample> samples = {
    {"vessel", 5885.332774, {0, 0, 10, 10}, {100, 100, 200, 200}, 4, vessel},
    {"truss", 263.8958434, {0, 0}, {1, 1}, 3, truss},
    {"beam", 1.724852309, {0.1, 0.1, 0.1, 0.1}, {2, 10, 10, 2}, 7, beam},
    {"spring", 0.01266523279, {0.05, 0.25, 2}, {2, 1.3, 15}, 4, spring},
    {"reducer", 2994.471066, {2.6, 0.7, 17, 7.3, 7.3, 2.9, 5}, {3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5}, 11, reducer},
};
