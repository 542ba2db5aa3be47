"""Times SciPy's differential_evolution. Prints lines in the form of native.cpp."""
import math
import statistics
import time

import numpy as np
from scipy.optimize import NonlinearConstraint, differential_evolution, rosen

SEEDS = 5
ROOT2 = math.sqrt(2)


def vessel(shell, head, radius, length):
    volume = math.pi * radius**2 * (length + 4 / 3 * radius)
    cost = 0.6224 * shell * radius * length + 1.7781 * head * radius**2 + shell**2 * (3.1661 * length + 19.84 * radius)
    return cost, [0.0193 * radius - shell, 0.00954 * radius - head, 1 - volume / 1296000, length / 240 - 1]


def truss(outer, middle):
    stiffness = ROOT2 * outer**2 + 2 * outer * middle
    return 100 * (2 * ROOT2 * outer + middle), [(ROOT2 * outer + middle) / stiffness - 1, middle / stiffness - 1, 1 / (outer + ROOT2 * middle) - 1]


def beam(h, l, t, b):
    bar, depth = 0.04811 * t * b * (14 + l), ((h + t) / 2) ** 2
    radius, primary = math.sqrt(l * l / 4 + depth), 6000 / (ROOT2 * h * l)
    torsional = 6000 * (14 + l / 2) * radius / (2 * ROOT2 * h * l * (l * l / 12 + depth))
    shear = math.sqrt(primary**2 + primary * torsional * l / radius + torsional**2)
    buckling = 4.013 * 30e6 * t * b**3 / 6 / 196 * (1 - t / 28 * math.sqrt(30 / 48))
    limits = [shear / 13600, 16.8 / (b * t * t), 8.7808 / (t**3 * b), h / b, 6000 / buckling, 0.125 / h, (0.10471 * h * h + bar) / 5]
    return 1.10471 * h * h * l + bar, [ratio - 1 for ratio in limits]


def spring(wire, coil, turns):
    shear = (4 * coil**2 - wire * coil) / (12566 * wire**3 * (coil - wire)) + 1 / (5108 * wire**2)
    limits = [1 - coil**3 * turns / (71785 * wire**4), shear - 1, 1 - 140.45 * wire / (coil**2 * turns), (wire + coil) / 1.5 - 1]
    return (turns + 2) * coil * wire**2, limits


def reducer(b, m, z, l1, l2, d1, d2):
    size = m * z
    weight = (0.7854 * b * m * m * (3.3333 * z * z + 14.9334 * z - 43.0934) - 1.508 * b * (d1**2 + d2**2)
              + 7.4777 * (d1**3 + d2**3) + 0.7854 * (l1 * d1**2 + l2 * d2**2))
    limits = [27 / (b * m * size), 397.5 / (b * size**2), 1.93 * l1**3 / (size * d1**4), 1.93 * l2**3 / (size * d2**4),
              math.sqrt((745 * l1 / size) ** 2 + 16.9e6) / (110 * d1**3), math.sqrt((745 * l2 / size) ** 2 + 157.5e6) / (85 * d2**3),
              size / 40, 5 * m / b, b / (12 * m), (1.5 * d1 + 1.9) / l1, (1.1 * d2 + 1.9) / l2]
    return weight, [ratio - 1 for ratio in limits]


SAMPLES = [
    (vessel, 5885.332774, [(0, 100), (0, 100), (10, 200), (10, 200)]),
    (truss, 263.8958434, [(0, 1), (0, 1)]),
    (beam, 1.724852309, [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)]),
    (spring, 0.01266523279, [(0.05, 2), (0.25, 1.3), (2, 15)]),
    (reducer, 2994.471066, [(2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)]),
]


class Reached(Exception):
    pass


def time_to_target(model, best, bounds, seed):
    """Default settings, but for the tolerance, which would stop it short of the target."""
    def objective(x):
        value, limits = model(*x.tolist())
        if value <= best * (1 + 1e-6) and max(limits) <= 0:
            raise Reached
        return value

    start = time.perf_counter_ns()
    try:
        differential_evolution(objective, bounds, constraints=NonlinearConstraint(lambda x: model(*x.tolist())[1], -np.inf, 0), tol=0, polish=False, seed=seed)
    except Reached:
        return time.perf_counter_ns() - start
    return math.inf


def time_per_evaluation(dimension, generations):
    """Its quickest form: whole generations, evaluated as arrays."""
    population = np.random.default_rng(0).uniform(-30, 30, (100, dimension))
    start = time.perf_counter_ns()
    differential_evolution(rosen, [(-30, 30)] * dimension, strategy="rand1bin", mutation=0.5, recombination=0.9, init=population,
                           maxiter=generations - 1, tol=0, polish=False, seed=0, vectorized=True, updating="deferred")
    return (time.perf_counter_ns() - start) / (100 * generations)


for size in (30, 1000):
    print(f"scipy-de rosenbrock{size} {min(time_per_evaluation(size, 100) for _ in range(3)):.0f}")
for sample in SAMPLES:
    times = [time_to_target(*sample, seed) for seed in range(SEEDS)]
    print(f"scipy-target {sample[0].__name__} {statistics.median(times):.0f} {sum(map(math.isfinite, times))}/{SEEDS}")
