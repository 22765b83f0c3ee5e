"""Exact arithmetic on fractions, which shares nothing with the library."""

import math
from fractions import Fraction
from itertools import permutations


def valuation(x, p):
    if x == 0:
        return math.inf
    x, count = Fraction(x), 0
    while x.numerator % p == 0:
        x, count = x / p, count + 1
    while x.denominator % p == 0:
        x, count = x * p, count - 1
    return count


def holds(ball, x):
    """Whether a ball over Q_p has the fraction x, by its digits alone."""
    p, start = ball.prime, ball.valuation() or 0
    centre = sum(digit * Fraction(p) ** (start + k) for k, digit in enumerate(ball.digits()))
    return centre == x if ball.precision() is None else valuation(centre - x, p) >= ball.precision()


def all_hold(balls, rows):
    return all(holds(ball, x) for line, row in zip(balls, rows, strict=True) for ball, x in zip(line, row, strict=True))


def det(m):
    def sign(order):
        return (-1) ** sum(a > b for k, a in enumerate(order) for b in order[k + 1 :])

    orders = permutations(range(len(m)))
    return sum(sign(order) * math.prod(row[j] for row, j in zip(m, order, strict=True)) for order in orders)


def minor(m, rows, cols):
    return Fraction(det([[m[i][j] for j in cols] for i in rows]))


def adjugate(m):
    def without(k):
        return [i for i in range(len(m)) if i != k]

    return [[(-1) ** (i + j) * minor(m, without(j), without(i)) for j in range(len(m))] for i in range(len(m))]


def inverse(m):
    return [[x / det(m) for x in row] for row in adjugate(m)]


def product(a, b):
    return [[sum(x * y for x, y in zip(row, column, strict=True)) for column in zip(*b, strict=True)] for row in a]


def l_factor(m):
    def entry(i, j):
        return minor(m, [*range(j), i], range(j + 1)) / minor(m, range(j + 1), range(j + 1))

    return [[entry(i, j) if j < i else int(i == j) for j in range(len(m))] for i in range(len(m))]


def charpoly(m):
    """Constant term first."""
    subsets = [[i for i in range(len(m)) if mask >> i & 1] for mask in range(1 << len(m))]
    return [(-1) ** k * sum(minor(m, s, s) for s in subsets if len(s) == k) for k in range(len(m), -1, -1)]
