"""Sinc collocation for any Fredholm equation of the first kind (Section 3.2 of the paper)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize
from scipy.sparse.linalg import lsqr

from . import _checks as check
from ._collocation import Kernel, collocation_matrix, sample
from ._result import Result
from ._types import Array, Floats

_EPS = float(np.finfo(float).eps)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FirstKindSolution(Result):
    """The series of Eq. 3.12. Call it to evaluate x(t)."""

    nodes: Floats
    spacing: float  # h
    coefficients: Array
    condition_number: float  # of the matrix of Eq. 3.15, in the 2-norm, unregularised
    residual: float  # 2-norm of the misfit at the nodes
    alpha: float  # the Tikhonov parameter that was used
    iterations: int | None  # of conjugate gradients

    def __call__(self, t: ArrayLike) -> Array:
        """The solution at t, in the shape of t."""
        points = check.reals("t", t)
        parts = np.array_split(points.ravel(), 1 + points.size * len(self.nodes) // 2_000_000)
        sincs = (np.sinc((part[:, None] - self.nodes) / self.spacing) for part in parts)
        return np.concatenate([s @ self.coefficients for s in sincs]).reshape(points.shape)[()]

    def _rows(self) -> dict[str, str]:
        rows = {
            "nodes": f"{len(self.nodes)}, from {self.nodes[0]:g} to {self.nodes[-1]:g}",
            "condition number": f"{self.condition_number:.2g}",
            "alpha": f"{self.alpha:.2g}",
        }
        return rows if self.iterations is None else rows | {"iterations": str(self.iterations)}


def solve_first_kind(
    kernel: Kernel,
    rhs: Callable[[Floats], ArrayLike],
    a: float,
    b: float,
    m: int,
    *,
    alpha: float | None = None,
    noise: float | None = None,
    solver: str = "direct",
) -> FirstKindSolution:
    """Solve ∫ kernel(s, t) x(t) dt = rhs(s) on [a, b] (Eq. 3.11), with h = (b - a)/m.

    Both functions take arrays, and may be real or complex. `alpha` asks for the minimum of
    |Ax - f|² + alpha |x|². `noise`, the standard deviation of each sample of `rhs`, picks
    alpha by the discrepancy principle, or with `solver="cg"` picks when to stop.
    """
    for name, function in (("kernel", kernel), ("rhs", rhs)):
        if not callable(function):
            raise TypeError(f"{name} must be a function, not {type(function).__name__}")
    a, b, m = check.real("a", a), check.real("b", b), check.intervals(m)
    if not b - a > 1e-9 * max(abs(a), abs(b)):
        raise ValueError(f"a must be less than b, and clearly so, but a = {a} and b = {b}")
    check.choice("solver", solver, "direct", "cg")
    if alpha is not None and noise is not None:
        raise ValueError(f"give alpha or noise, not both (alpha={alpha!r}, noise={noise!r})")
    alpha = 0.0 if alpha is None else check.real("alpha", alpha)
    noise = 0.0 if noise is None else check.real("noise", noise)
    if min(alpha, noise) < 0:
        raise ValueError(f"{'alpha' if alpha else 'noise'} must be 0 or more, not {alpha or noise}")

    h = (b - a) / m
    guard = 1e-9 + 4 * _EPS * abs(a / h)  # a/h may be whole but for rounding
    indices = range(math.ceil(a / h - guard), math.floor(b / h + guard) + 1)
    nodes = np.clip(h * np.array(indices), a, b)
    f = sample("rhs(s)", rhs, nodes.copy())
    matrix = collocation_matrix(kernel, nodes, indices, a, b, h)

    # The squared norm of the noise has mean nσ² and deviation √(2n) σ². Aim two deviations
    # high, for a misfit below the true noise is paid for with huge, spurious terms.
    misfit = noise * math.sqrt(len(f) + 2 * math.sqrt(2 * len(f)))
    u, sigma, vh = np.linalg.svd(matrix)
    kept = sigma > len(f) * _EPS * sigma[0]
    if not (kept.all() or alpha or noise):
        check.warn(
            f"the system is numerically singular (rank {kept.sum()} of {len(f)}), so this is "
            "a least-squares answer. Regularise it with alpha= or noise=, or lower m."
        )
    iterations = None
    if solver == "cg":
        x, iterations = _conjugate_gradients(matrix, f, alpha, misfit)
    else:
        data, usable = u.conj().T @ f, np.where(kept, sigma, 0)
        if noise:
            alpha = _discrepancy_alpha(usable, np.abs(data), misfit)
        x = vh[kept].conj().T @ (data[kept] / (sigma[kept] + alpha / sigma[kept]))
    return FirstKindSolution(
        nodes=nodes,
        spacing=h,
        coefficients=x,
        condition_number=float(sigma[0]) / float(sigma[-1]) if sigma[-1] else math.inf,
        residual=float(np.linalg.norm(matrix @ x - f)),
        alpha=alpha,
        iterations=iterations,
    )


def _discrepancy_alpha(sigma: Floats, data: Floats, misfit: float) -> float:
    """The alpha whose residual is `misfit`, from singular values and the data in their basis."""
    if np.linalg.norm(data) <= misfit or not sigma[0]:
        check.warn(
            "rhs holds nothing above the noise that the kernel can make, so x is 0. Check noise=."
        )
        return math.inf

    def excess(log_alpha: float) -> float:
        return float(
            np.linalg.norm(data / (1 + (sigma / sigma[0]) ** 2 / math.exp(log_alpha))) - misfit
        )

    low, high = 2 * math.log(_EPS), -2 * math.log(_EPS)
    if (least := excess(low)) > 0:
        check.warn(
            f"no solution fits rhs to within the noise: the residual is at least "
            f"{least + misfit:.2g}, not {misfit:.2g}. Raise noise=, or give alpha=."
        )
        return 0.0
    return float(math.exp(optimize.brentq(excess, low, high)) * sigma[0] ** 2)


def _conjugate_gradients(matrix: Array, f: Array, alpha: float, misfit: float) -> tuple[Array, int]:
    """Conjugate gradients on the normal equations, in their stable form, LSQR."""
    size, limit = float(np.linalg.norm(f)), 100 * len(f)
    if size <= misfit:
        if misfit:
            check.warn("rhs holds nothing above the noise, so x is 0. Check noise=.")
        return np.zeros_like(f), 0
    scale = float(np.abs(matrix).max()) or 1.0  # LSQR's stopping tests assume sizes near 1
    x, _, iterations, residual, *_ = lsqr(
        matrix / scale,
        f / size,
        damp=math.sqrt(alpha) / scale,
        atol=1e-14,
        btol=max(misfit / size, 1e-14),
        conlim=0,
        iter_lim=limit,
    )
    if iterations == limit or 0 < misfit < 0.999 * residual * size:
        check.warn(
            f"conjugate gradients stopped after {iterations} steps with the residual still "
            f"{residual * size:.2g}. Raise noise= or alpha=, or use solver='direct'."
        )
    return x * (size / scale), iterations
