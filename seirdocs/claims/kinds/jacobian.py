"""The Jacobian, and the matrix λI − J."""

import numpy as np
from sympy import ImmutableMatrix, eye

from seirdocs.claims.claim import Claim
from seirdocs.claims.comparison import compare_cells
from seirdocs.claims.entries import as_matrix, matrix_cells
from seirdocs.claims.kinds.polynomial import variable_of
from seirdocs.claims.linearisation import best_of, jacobian_forms, with_stability_verdict
from seirdocs.claims.results import Outcome
from seirdocs.claims.setting import Setting


def check(claim: Claim) -> Outcome:
    setting = Setting.of(claim)
    return best_of((_against(form.matrix, setting), form.note) for form in jacobian_forms(claim))


def _against(matrix: ImmutableMatrix, setting: Setting) -> Outcome:
    cells = matrix_cells(setting.claim, matrix, "the Jacobian")
    return with_stability_verdict(
        compare_cells(cells, setting, as_matrix(*matrix.shape)),
        setting,
        [cell.entry.expression for cell in cells],
        matrix.flat(),
        lambda entries: np.linalg.eigvals(entries.reshape(matrix.shape)),
    )


def check_characteristic_matrix(claim: Claim) -> Outcome:
    setting, variable = Setting.of(claim), variable_of(claim)
    (x,) = variable.values()

    def against(matrix: ImmutableMatrix) -> Outcome:
        cells = matrix_cells(claim, ImmutableMatrix(matrix), "the Jacobian", variable)
        return compare_cells(cells, setting, as_matrix(*matrix.shape))

    return best_of(
        (against(sign * (x * eye(form.matrix.rows) - form.matrix)), form.note)
        for form in jacobian_forms(claim)
        for sign in (1, -1)
    )
