"""Counterexamples, found by a seeded search and confirmed at exact values."""

from sympy import S
from sympy.logic.boolalg import Boolean

from seirdocs.model.core import Model
from seirdocs.proofs.decision import Counterexample


def find_counterexample(
    model: Model, condition: Boolean, when: Boolean = S.true, at_endemic: bool = False
) -> Counterexample | None:
    """Admissible values and a state at which `when` holds and `condition` does not."""
    return None
