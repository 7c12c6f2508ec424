"""The matrix of Eq. 3.15 for a kernel of which nothing is known, by adaptive quadrature."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import _checks as check
from ._cardinal import TERMS, against_sincs
from ._quadrature import legendre
from ._types import Array, Floats

Kernel = Callable[[Floats, Floats], ArrayLike]

# A Lobatto rule samples the ends of its interval, so no kink or peak can hide beside a node.
_POINTS = 20
_X = np.concatenate([[0], (special.roots_jacobi(_POINTS - 2, 1, 1)[0] + 1) / 2, [1]])
_TO_SERIES = np.linalg.inv(legendre(_X, _POINTS - 1)).T
_WEIGHTS = _TO_SERIES[:, 0]


def sample(name: str, function: Callable[..., ArrayLike], *points: Floats) -> Array:
    """Call a user's function on arrays of one shape, and check what comes back."""
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(function(*points))
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"{name} must work on NumPy arrays (use numpy.where for `if`, and numpy for math), "
            f"but it failed: {error}"
        ) from error
    if values.dtype.kind not in "biufc":
        raise TypeError(f"{name} must return numbers, not values of type {values.dtype}")
    if values.shape not in ((), points[0].shape):
        raise ValueError(
            f"{name} must return the shape that it is given, {points[0].shape}, not {values.shape}"
        )
    values = np.broadcast_to(values, points[0].shape)
    if (bad := ~np.isfinite(values)).any():
        where = ", ".join(f"{array[bad][0]:g}" for array in points)
        raise ValueError(f"{name} must be finite, but is {values[bad][0]} at ({where})")
    return values.astype(np.result_type(values, float), copy=False)


def collocation_matrix(
    kernel: Kernel, nodes: Floats, indices: range, a: float, b: float, h: float
) -> Array:
    """Entry (i, j) is ∫ kernel(nodes[i], t) C_j(t) dt over [a, b], to 1e-10 of the largest."""
    cells = range(indices[0] - 1, indices[-1] + 1)
    edges = np.concatenate([[a], nodes, [b]])
    blocks, doubt = [], 0.0
    for s in np.array_split(nodes, math.ceil(len(nodes) ** 2 / 20_000)):
        moments, left_over = _moments(kernel, s, edges, cells, h)
        blocks.append(against_sincs(moments, cells, indices))
        doubt = max(doubt, left_over)
    matrix = np.vstack(blocks)
    if doubt > 1e-10 * np.abs(matrix).max():
        check.warn(
            f"the kernel could be integrated only to about {doubt:.0e}. It is too singular or "
            "too rough: smooth it by a change of variable, or raise m if it oscillates."
        )
    return matrix


def _moments(
    kernel: Kernel, s: Floats, edges: Floats, cells: range, h: float
) -> tuple[Array, float]:
    """Legendre moments `[point, cell, degree]` of the kernel, and the error left in them.

    An interval is halved until the last terms of the kernel's series on it are negligible.
    """
    inset = 4 * np.spacing(np.abs(edges).max())  # keeps t off s, where a kernel may be infinite
    row, cell = np.nonzero(np.tile(np.diff(edges) > 4 * inset, (len(s), 1)))
    start, width = edges[cell], np.diff(edges)[cell]
    moments, tolerance = np.zeros((len(s), len(cells), TERMS)), 0.0
    while True:
        t = start[:, None] + width[:, None] * _X
        inside = np.clip(t, edges[cell, None] + inset, edges[cell + 1, None] - inset)
        values = sample("kernel(s, t)", kernel, np.repeat(s[row, None], _POINTS, 1), inside)
        values = values * width[:, None]
        error = np.abs(values @ _TO_SERIES[:, -3:]).max(axis=1)
        # The scale leaves out the ends of the intervals, where a singular kernel is huge.
        tolerance = tolerance or 1e-11 * (np.abs(values[:, 1:-1]) @ _WEIGHTS[1:-1]).max()
        done = error <= tolerance
        last = done.all() or width[~done].min() < inset or len(error) > 200_000
        done |= last
        basis = legendre(t[done] / h - (cell[done, None] + cells[0]), TERMS - 1)
        moments = moments.astype(np.result_type(moments, values), copy=False)
        parts = np.einsum("ix,ixn->in", values[done] * _WEIGHTS, basis)
        np.add.at(moments, (row[done], cell[done]), parts)
        if last:
            return moments, float(np.bincount(row, error * (error > tolerance)).max())
        row, cell, start, width = (np.repeat(x[~done], 2) for x in (row, cell, start, width / 2))
        start[1::2] += width[1::2]
