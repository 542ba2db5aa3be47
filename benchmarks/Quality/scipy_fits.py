"""For each fit on standard input, prints the least time that least_squares takes to its first sum below the target, or else to its end."""
import json
import sys
import time

import numpy
from numpy import arctan, cos, exp, pi, sin
from scipy.optimize import least_squares


def wave(cosine, sine, turns):
    return cosine * cos(2 * pi * turns) + sine * sin(2 * pi * turns)


CURVES = {
    "Bennett5": lambda b, x: b[0] * (b[1] + x) ** (-1 / b[2]),
    "BoxBOD Misra1a": lambda b, x: b[0] * (1 - exp(-b[1] * x)),
    "Chwirut1 Chwirut2": lambda b, x: exp(-b[0] * x) / (b[1] + b[2] * x),
    "DanWood": lambda b, x: b[0] * x ** b[1],
    "ENSO": lambda b, x: b[0] + wave(b[1], b[2], x / 12) + wave(b[4], b[5], x / b[3]) + wave(b[7], b[8], x / b[6]),
    "Eckerle4": lambda b, x: b[0] / b[1] * exp(-0.5 * ((x - b[2]) / b[1]) ** 2),
    "Gauss1 Gauss2 Gauss3": lambda b, x: (
        b[0] * exp(-b[1] * x) + b[2] * exp(-(((x - b[3]) / b[4]) ** 2)) + b[5] * exp(-(((x - b[6]) / b[7]) ** 2))),
    "Hahn1 Thurber": lambda b, x: (b[0] + x * (b[1] + x * (b[2] + x * b[3]))) / (1 + x * (b[4] + x * (b[5] + x * b[6]))),
    "Kirby2": lambda b, x: (b[0] + x * (b[1] + x * b[2])) / (1 + x * (b[3] + x * b[4])),
    "Lanczos1 Lanczos2 Lanczos3": lambda b, x: b[0] * exp(-b[1] * x) + b[2] * exp(-b[3] * x) + b[4] * exp(-b[5] * x),
    "MGH09": lambda b, x: b[0] * x * (x + b[1]) / (x * (x + b[2]) + b[3]),
    "MGH10": lambda b, x: b[0] * exp(b[1] / (x + b[2])),
    "MGH17": lambda b, x: b[0] + b[1] * exp(-x * b[3]) + b[2] * exp(-x * b[4]),
    "Misra1b": lambda b, x: b[0] * (1 - (1 + b[1] * x / 2) ** -2),
    "Misra1c": lambda b, x: b[0] * (1 - (1 + 2 * b[1] * x) ** -0.5),
    "Misra1d": lambda b, x: b[0] * b[1] * x / (1 + b[1] * x),
    "Nelson": lambda b, x, z: b[0] - b[1] * x * exp(-b[2] * z),
    "Rat42": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)),
    "Rat43": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)) ** (1 / b[3]),
    "Roszman1": lambda b, x: b[0] - b[1] * x - arctan(b[2] / (x - b[3])) / pi,
}


class Reached(Exception):
    pass


def timed(fit):
    curve = next(curve for names, curve in CURVES.items() if fit["Name"] in names.split())
    measured, *inputs = numpy.array(fit["Rows"]).T.copy()

    def residuals(b):
        errors = curve(b, *inputs) - measured
        if errors @ errors <= fit["Target"]:
            raise Reached
        return errors

    start = time.perf_counter()
    try:
        least_squares(residuals, fit["NearStart"])
    except Reached:
        return time.perf_counter() - start, True
    return time.perf_counter() - start, False


numpy.seterr(all="ignore")
for each in json.load(sys.stdin):
    print(*min(timed(each) for _ in range(each["Repeats"])))
