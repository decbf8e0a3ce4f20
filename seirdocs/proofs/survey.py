"""What can be proved of a model about which nothing is claimed."""

from sympy import S

from seirdocs.model.core import Model, symbol
from seirdocs.proofs import statements as says
from seirdocs.proofs.decide import decide
from seirdocs.proofs.decision import Decision


def survey(model: Model) -> tuple[Decision, ...]:
    r0 = symbol("R0")
    usual = ((says.POSITIVE, S.true), (says.FREE_GLOBAL, r0 < 1), (says.ENDEMIC_GLOBAL, r0 > 1))
    return tuple(decide(model, statement, when) for statement, when in usual)
