"""What can be proved of a model about which nothing is claimed."""

from sympy import And, S
from sympy.logic.boolalg import Boolean

from seirdocs.model.core import Model
from seirdocs.proofs import statements as says
from seirdocs.proofs.decide import decide
from seirdocs.proofs.decision import Decision
from seirdocs.proofs.natural import at_most, shares, unstated_ranges
from seirdocs.proofs.prover import prove
from seirdocs.proofs.setting import passes, setting_of, threshold_symbol, without_counters


def survey(model: Model, variant: str | None = None) -> tuple[Decision, ...]:
    """The theorems that papers usually state."""

    def decided(statement: str, when: Boolean = S.true) -> Decision:
        stated = (at_most(f, strict=True) for f in unstated_ranges(model) if f not in shares(model))
        return decide(model, statement, when if when is S.true else And(when, *stated), variant)

    found = [decided(says.POSITIVE), decided(says.BOUNDED)]
    if passes(lambda: setting_of(model, S.true).threshold):
        r0 = threshold_symbol(model)
        found += [decided(says.FREE_LOCAL, r0 < 1), decided(says.FREE_GLOBAL, r0 < 1)]
        if prove(setting_of(without_counters(model), S.true), says.NO_ENDEMIC).proof:
            found.append(decided(says.NO_ENDEMIC))
        else:
            found += [decided(says.UNIQUE, r0 > 1), decided(says.ENDEMIC_GLOBAL, r0 > 1)]
    return tuple(found)
