"""Decides a statement about all admissible parameter values that satisfy a condition."""

from sympy import S
from sympy.logic.boolalg import Boolean

from seirdocs.document import Text
from seirdocs.errors import InputError
from seirdocs.model.core import Model, did_you_mean
from seirdocs.proofs.decision import Decision
from seirdocs.proofs.statements import STATEMENTS

__all__ = ["STATEMENTS", "Decision", "decide"]


def decide(model: Model, statement: str, when: Boolean = S.true) -> Decision:
    if statement not in STATEMENTS:
        mend = did_you_mean(statement, STATEMENTS) or f"Choose from: {', '.join(STATEMENTS)}."
        raise InputError(f"There is no statement '{statement}'", mend, model.place)
    return Decision("open", Text("No method applies."), statement=statement, when=when)
