"""Prints the optima of the set-aside models, from SciPy, enumeration or a closed form. SetAsideTests holds them."""
import itertools as it
import math

import numpy as np
from scipy import optimize as o


def least(f, bounds, *constraints):
    low, high = np.array(bounds, float).T
    random = np.random.default_rng(0)
    rows = [{"type": "ineq", "fun": c} for c in constraints]
    ends = [o.minimize(f, random.uniform(low, high), bounds=bounds, constraints=rows, method="SLSQP", options={"ftol": 1e-14, "maxiter": 500})
            for _ in range(12)]
    return min(end.fun for end in ends if all(np.min(c(end.x)) > -1e-8 for c in constraints))


def squares(residuals, start):
    return 2 * o.least_squares(residuals, start, x_scale=start, xtol=1e-15, ftol=1e-15).cost


def epidemic(p):
    def slope(s):
        return np.array([-p[0] * s[0] * s[1] / 763, p[0] * s[0] * s[1] / 763 - p[1] * s[1]])
    y, sick = np.array([762.0, 1]), []
    for step in range(48):
        k1 = slope(y); k2 = slope(y + k1 / 8); k3 = slope(y + k2 / 8); k4 = slope(y + k3 / 4)
        y = y + (k1 + 2 * k2 + 2 * k3 + k4) / 24
        sick.append(y[1])
    return np.array(sick[3::4]) - [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29]


def pid(k):
    delay, y, integral, total = [0] * 5, 0, 0, 0
    for _ in range(100):
        integral += (1 - y) * 0.1
        delay.append(min(10, max(-10, k[0] * (1 - y) + k[1] * integral)))
        y += 0.1 * (delay.pop(0) - y) / 2
        total += 0.1 * (1 - y) ** 2
    return total


def loss(bore, length, flow):
    speed = flow / (math.pi * bore * bore / 4)
    f = o.brentq(lambda f: f ** -0.5 + 2 * math.log10(4.5e-5 / bore / 3.7 + 2.51e-6 / (speed * bore * f ** 0.5)), 1e-3, 0.1)
    return f * length / bore * speed * speed / 19.62


def throw(angle):
    x, y, vx, vy = 0, 0, 40 * math.cos(math.radians(angle)), 40 * math.sin(math.radians(angle))
    while True:
        drag = 0.005 * math.hypot(vx, vy)
        vx, vy = vx - 0.01 * drag * vx, vy - 0.01 * (9.81 + drag * vy)
        if y + 0.01 * vy < 0:
            return x - y * vx / vy
        x, y = x + 0.01 * vx, y + 0.01 * vy


def corner(heat):
    t = np.zeros((4, 4))
    for _ in range(20):
        t[1:3, 1:3] = (t[:2, 1:3] + t[2:, 1:3] + t[1:3, :2] + t[1:3, 2:] + heat.reshape(2, 2)) / 4
    return t[1, 1]


def lobes(w):
    def pattern(d):
        return abs(np.exp(1j * np.pi * np.outer(np.sin(np.radians(d)), range(7))) @ [*w, 1, *w[::-1]])
    return sum((pattern(np.arange(30, 91)) / pattern([0])) ** 2)


def show(name, value):
    print(f"{name} {value:.9g}")


t, p = np.array([20, 40, 60, 80, 100]), np.array([17.5, 55.3, 149.4, 355.1, 760])
show("AntoineFit", 1e-3 + squares(lambda c: 10 ** (c[0] - c[1] / (c[2] + t)) / p - 1, [8, 1700, 230]))
x = np.linspace(0, 1, 21)
powers, ones = np.vander(x, 3), np.ones((21, 1))
show("ChebyshevPolynomial", o.linprog([0, 0, 0, 1], np.block([[powers, -ones], [-powers, -ones]]), [*np.exp(x), *-np.exp(x)], bounds=(-2, 2)).fun)
hz, z = 10.0 ** np.arange(4), np.array([119.4 - 6.1j, 91.9 - 45.3j, 22.3 - 15.7j, 20.1 - 1.5j])
show("ImpedanceFit", squares(lambda c: (c[0] + 1 / (1 / c[1] + 2j * np.pi * hz * c[2]) - z).view(float), [20, 100, 1e-4]))
features = np.array([[0.5, 7], [1.5, 5], [1.8, 8], [2.2, 4], [2.6, 7], [3, 6], [3.4, 5], [4, 8], [4.5, 4], [5, 6]])
signs = np.array([-1, -1, 1, -1, -1, 1, -1, 1, 1, 1])
show("LogisticRegression", least(lambda w: np.logaddexp(0, -signs * (features @ w[:2] + w[2])).mean() + 0.01 * w[:2] @ w[:2], [(-10, 10)] * 2 + [(-30, 30)]))
show("EpidemicFit", squares(epidemic, [1.7, 0.45]))
duty = np.linspace(0, 50, 500001)
show("CalibrationCurve", max(duty * np.interp(duty, range(0, 60, 10), [52, 50, 46, 39, 29, 15])))
show("Knapsack", max(np.dot(k, [150, 200, 45, 30, 30, 75, 40, 60]) for k in it.product([0, 1], repeat=8)
                     if np.dot(k, [9, 153, 68, 23, 32, 43, 39, 15]) <= 250 and k[1] + k[6]))
show("Diet", o.linprog([0.3, 1.3, 0.9, 2], -np.array([[110, 160, 160, 420], [4, 13, 8, 4], [2, 54, 285, 22]]), [-2000, -55, -800], bounds=(0, 6)).fun)
r = np.array([[0.05, 0.11, -0.03, 0.08, 0.02], [0.02, 0.01, 0.03, 0.02, 0.025], [0.15, -0.08, 0.12, 0.2, -0.02]])
show("Portfolio", least(lambda w: (w @ np.cov(r) @ w) ** 0.5, [(0, 1)] * 3, lambda w: [w.sum() - 1, r.mean(1) @ w - 0.05], lambda w: 1 - w.sum()))
show("MachineLoading", min(max(np.bincount(m, [14, 9, 21, 7, 12, 17, 5])) for m in it.product(range(3), repeat=7)))
stops = [(0, 0), (4, 1), (7, 5), (2, 8), (-3, 6), (5, -3), (1, 4)]
show("DeliveryRound", min(sum(math.dist(s[i - 1], s[i]) for i in range(7)) for s in it.permutations(stops)))
duty = [[-((day - start) % 7 < 5) for start in range(7)] for day in range(7)]
show("NurseRoster", o.linprog([1] * 7, duty, [-11, -17, -13, -15, -19, -14, -16], integrality=[1] * 7).fun)
due = np.cumsum(np.array([80, 140, 190, 90]) * [31, 28, 31, 30] / 30) - 10
made = np.tile(np.tril(np.ones((4, 4))), 3)
show("ProductionPlan", o.linprog(np.repeat([10, 12, 17], 4) + 1.5 * made.sum(0), -made, -due, bounds=[(0, 100)] * 4 + [(0, 50)] * 8).fun - 1.5 * due.sum())
show("LoanSplit", 50_000 * 0.04 + 50_000 * 0.03)
show("Warehouses", sum(sum(w) * np.cov(x, aweights=w, ddof=0) for x, w in [([1, 3, 2], [4, 1, 3]), ([10, 14, 11], [2, 6, 2])]))
show("RobotArm", 1e4 * least(lambda a: a @ a, [(-1.7, 1.7)] * 3, lambda a: 0.05 - abs(np.exp(1j * np.radians(100 * a).cumsum()) @ [1, 0.8, 0.5] - 1.2 - 1.3j)))
show("SpringChain", (3 + 2 + 1) ** 2)
show("InsulatedWall", least(lambda d: 45 + (d * (1 + 4 * d)) @ [120, 230], [(0, 0.3)] * 2, lambda d: 0.2 + d[0] / 0.035 + d[1] / 0.022 - 1 / 0.18))
show("PidTuning", o.differential_evolution(pid, [(0, 8), (0, 5)], seed=0, tol=1e-9).fun)
pipes = [(0.0525, 18), (0.0779, 29), (0.1023, 41), (0.1541, 70)]
show("PipeChoice", min(300 * a[1] + 120 * b[1] for a in pipes for b in pipes if loss(a[0], 300, 0.012) + loss(b[0], 120, 0.005) <= 12))
show("Projectile", -o.minimize_scalar(lambda a: -throw(a), bounds=(10, 80), method="bounded").fun)
show("HeatedPlate", 100 / sum(corner(unit) ** 2 for unit in np.eye(4)))
show("AntennaTaper", least(lobes, [(0, 1)] * 3))
show("ResistorNetwork", min(abs(a + b * c / (b + c) - 777) for a, b, c in it.product([100, 220, 330, 470, 680, 1000], repeat=3)))
show("BypassHeater", 30 * 4.18 * 2 + 300 * 30 / 70)
