"""The vectors and matrices of the next-generation method."""

from dataclasses import replace

from sympy import ImmutableMatrix, eye

from seirdocs.analysis.algebra.matrices import rows_of, solve
from seirdocs.analysis.algebra.ratios import Ring
from seirdocs.analysis.algebra.tidy import written
from seirdocs.analysis.derivatives import jacobian_of
from seirdocs.analysis.threshold import threshold
from seirdocs.claims.claim import Claim
from seirdocs.claims.comparison import compare_cells
from seirdocs.claims.entries import as_matrix, matrix_cells
from seirdocs.claims.linearisation import chosen_states
from seirdocs.claims.results import Outcome
from seirdocs.claims.setting import ANYWHERE, DISEASE_FREE, Setting
from seirdocs.document import Text

VECTORS = ("new infections", "transfers")
MATRICES = ("F", "V", "V inverse", "next-generation matrix")
_SPLIT = Text("This follows the split into new infections and transfers that the analysis shows.")


def check(claim: Claim, quantity: str) -> Outcome:
    setting = Setting.of(claim, ANYWHERE if quantity in VECTORS else DISEASE_FREE)
    infected = threshold(claim.model).infected
    rows = [infected.index(state) for state in chosen_states(claim, infected)]
    whole = _derived(claim, quantity, setting)
    matrix = whole.extract(rows, [0] if quantity in VECTORS else rows)
    cells = matrix_cells(claim, matrix, f"'{quantity}' in the infected states")
    outcome = compare_cells(cells, setting, as_matrix(*matrix.shape))
    if outcome.verdict.wrong and claim.model.new_infections is None and len(rows) > 1:
        return replace(outcome, evidence=(*outcome.evidence, _SPLIT))
    return outcome


def _derived(claim: Claim, quantity: str, setting: Setting) -> ImmutableMatrix:
    found = threshold(claim.model)
    vectors = [
        [rates[s] for s in found.infected] for rates in (found.new_infections, found.transfers)
    ]
    if quantity in VECTORS:
        return ImmutableMatrix(vectors[VECTORS.index(quantity)])
    new, transfer = found.F, found.V
    if setting.at != DISEASE_FREE:
        new, transfer = (jacobian_of([*map(claim.expand, v)], found.infected) for v in vectors)
    if quantity in ("F", "V"):
        return new if quantity == "F" else transfer
    ring = Ring(transfer.flat())
    rows = solve(rows_of(transfer, ring), rows_of(eye(transfer.rows), ring))
    inverse = ImmutableMatrix([[written(entry, ring) for entry in row] for row in rows])
    return inverse if quantity == "V inverse" else new * inverse
