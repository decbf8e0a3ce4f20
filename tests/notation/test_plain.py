from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Max, Piecewise, Rational, exp, log, sqrt

from seirdocs.model.core import symbol
from seirdocs.model.expressions import parse_expression
from seirdocs.notation.plain import plain

NAMES = {name: symbol(name) for name in ("S", "I", "S*", "beta", "lambda", "mu1")}
POINT = {name: Rational(3 + 2 * index, 7) for index, name in enumerate(NAMES.values())}


def combined(parts):
    shapes = [
        lambda a, b: a + b,
        lambda a, b: a - b,
        lambda a, b: -a * b,
        lambda a, b: a / (1 + b**2),
        lambda a, b: a * (1 + b**2) ** Rational(-3, 2),
        lambda a, b: a * exp(-1 / (1 + b**2)),
        lambda a, b: a - sqrt(1 + b**2) * log(2 + a**2),
        lambda a, b: Max(a, b, evaluate=False),
        lambda a, b: Piecewise((a, NAMES["S"] > 1), (b, True)),
    ]
    return st.builds(lambda shape, a, b: shape(a, b), st.sampled_from(shapes), parts, parts)


NUMBERS = [Rational(*pair) for pair in [(1, 2), (-4, 5), (1, 14), (3, 10**9), (10**12, 1), (2, 1)]]
FORMULAS = st.recursive(st.sampled_from([*NAMES.values(), *NUMBERS]), combined, max_leaves=5)


@settings(derandomize=True, max_examples=120, deadline=None, database=None)
@given(FORMULAS)
def test_a_written_formula_reads_back_with_the_same_value(formula):
    read = parse_expression(plain(formula), NAMES)
    value = formula.xreplace(POINT).evalf(60)
    assert abs(read.xreplace(POINT).evalf(60) - value) <= 1e-30 * (1 + abs(value))
