import re

import pytest
from sympy import Eq, ImmutableMatrix

from seirdocs.document import Text
from seirdocs.model.core import symbol
from seirdocs.notation.difference import differences
from seirdocs.notation.tex import tex

a, b, c, x = map(symbol, "abcx")


def boxed(shown, other):
    return re.findall(r"\\boxed\{(.*?)\}", tex(shown, marked=differences(shown, other)))


@pytest.mark.parametrize(
    ("printed", "correct", "in_printed", "in_correct"),
    [
        (a + 3 * b, a + 3 * c, ["3 b"], ["3 c"]),
        (a + b, a - b, ["b"], ["b"]),
        (a + b, a + b + c, [], ["c"]),
        # Only where it is wrong, though the same term stands elsewhere.
        ((a + b) * x + (b + 1) * c, (a + c) * x + (b + 1) * c, ["b"], ["c"]),
        (a * (b + 1), a * (c + 1), ["b"], ["c"]),
        (a / (b + 1), a / (c + 1), ["b"], ["c"]),
        (ImmutableMatrix([[a, b]]), ImmutableMatrix([[a, b * c]]), ["b"], ["b c"]),
        (Eq(a + b, c), Eq(a + b, x), ["c"], ["x"]),
        # A box round the whole would say nothing.
        (a * b, c + x, [], []),
        (a + b, a + b, [], []),
    ],
)
def test_only_what_differs_is_marked(printed, correct, in_printed, in_correct):
    assert boxed(printed, correct) == in_printed
    assert boxed(correct, printed) == in_correct


def test_sentences_of_one_shape_are_compared_value_by_value():
    printed, correct = (Text("{p} and {q}", p=a, q=q) for q in (b, c))
    assert differences(printed, correct) == {(None, b)}
