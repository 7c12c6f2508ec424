"""Solve a large conductor's equations by GMRES, in place of factoring its whole matrix.

The hat functions carry the current along the wires and round the joints, so their matrix holds
the resonances. It is small, and is factored. Each higher shape acts mostly on itself. Together
those two make a rough inverse, which GMRES corrects in a dozen steps or so.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, gmres

from ..common.quadrature import slices
from ..common.types import Array, Complexes

_MOST_STEPS = 60  # beyond these, factoring costs less
_STRIP = 40_000  # entries of the matrix; so many stay in the processor's cache


def exact_inverse(upper: Complexes, spread: sparse.csr_array) -> Callable[[Array], Complexes]:
    """From fields on the shapes to their coefficients, among the currents that `spread` allows."""
    # The matrix is symmetric, and its transpose is in the order that LAPACK factors with no copy.
    factors = linalg.lu_factor(_joined(upper, spread).T, overwrite_a=True, check_finite=False)
    return lambda fields: spread @ linalg.lu_solve(factors, spread.T @ fields, check_finite=False)


def _joined(upper: Complexes, spread: sparse.csr_array) -> Complexes:
    """Sᵀ(U + Uᵀ)S: the matrix between the continuous currents that S `spread`s over the shapes."""
    gather = spread.T.tocsr()
    matrix = np.zeros((gather.shape[0], gather.shape[0]), complex)
    for rows in slices(len(matrix), 48):  # in strips, which need no copy of the whole
        strip = gather @ (gather[rows] @ upper).T
        matrix[:, rows] += strip
        matrix[rows] += strip.T
    return matrix


def _product(upper: Complexes, terms: int, x: Complexes) -> Complexes:
    """(U + Uᵀ)x. Each strip of U is fetched once, and its empty blocks of `terms` not at all."""
    total = np.zeros_like(x)
    for rows in slices(len(upper), terms * (2 + _STRIP // (terms * len(upper)))):
        strip = upper[rows, rows.start :]
        total[rows] += strip @ x[rows.start :]
        total[rows.start :] += strip.T @ x[rows]
    return total


def iterated(
    upper: Complexes, terms: int, spread: sparse.csr_array, applied: Array, tolerance: float
) -> Complexes | None:
    """The shapes' coefficients, for each column of `applied`. None, if they come too slowly."""
    inverse = _rough_inverse(upper, terms, spread)
    # GMRES sees all the columns as one vector, in which each shape counts as its energy does.
    rough, weights = inverse(applied), np.sqrt(abs(upper.diagonal()))[:, None]
    weights = weights / np.linalg.norm(weights * rough, axis=0).clip(1e-100)

    def corrected(weighted: Complexes) -> Complexes:
        coefficients = weighted.reshape(weights.shape) / weights
        return (weights * inverse(_product(upper, terms, coefficients))).ravel()

    operator = LinearOperator((weights.size, weights.size), corrected, dtype=complex)
    found, failed = gmres(
        operator, (weights * rough).ravel(), rtol=tolerance, restart=_MOST_STEPS, maxiter=1
    )
    return None if failed else found.reshape(weights.shape) / weights


def _rough_inverse(
    upper: Complexes, terms: int, spread: sparse.csr_array
) -> Callable[[Array], Complexes]:
    """From fields on the shapes to their coefficients, if the higher shapes each acted alone."""
    is_higher = np.arange(len(upper)) % terms > 1
    hats = spread[:, : spread.shape[1] - np.count_nonzero(is_higher)]
    on_hats, alone = exact_inverse(upper, hats), (is_higher / (2 * upper.diagonal()))[:, None]
    return lambda fields: on_hats(fields) + alone * fields
