"""Worked solutions to the exercises of notebook 18."""

import numpy as np
from scipy.special import ellipkm1

from hallen.lessons.exercises import check, mark

beta, eta = 2 * np.pi, 120 * np.pi


def gauss(edges, points):
    x, w = np.polynomial.legendre.leggauss(points)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (x + 1)).ravel(), (half * w).ravel()


def homework(length, a, N):
    def K(d, radius=a):
        return np.exp(-1j * beta * np.hypot(d, radius)) / (4 * np.pi * np.hypot(d, radius))

    def slope(d):
        return -(1 + 1j * beta * np.hypot(d, a)) * d / (d * d + a * a) * K(d)

    h = length / N
    z, (t, dt) = (np.arange(N) - N // 2) * h, gauss(np.linspace(-h / 2, h / 2, 41), 8)
    d = z[:, None] - z
    Z = 1j * eta / beta * (beta**2 * K(d[..., None] - t) @ dt + slope(d + h / 2) - slope(d - h / 2))
    return 1 / np.linalg.solve(Z, 2 * np.pi / np.log(2.3) * (K(z) - K(z, 2.3 * a)))[N // 2]


# 1. With the same steps, the thinner wire's resistance falls to a fraction of the true one.
check("18.1", "c" if homework(0.47, 0.0005, 51).real < homework(0.47, 0.005, 51).real / 2 else "b")
check("18.2", homework(0.5, 0.005, 51))


def my_solver(length, a, gap, z_i=0):
    """Galerkin's method with triangles, on panels that crowd towards the tips and the gap."""
    phi, dphi = gauss(np.array([0, np.pi]), 4)

    def K(d):
        R, far = np.hypot(d[:, None], 2 * a * np.sin(phi / 2)), np.hypot(d, 2 * a)
        static = 2 * ellipkm1((d / far) ** 2) / far
        return (static + np.expm1(-1j * beta * R) / R @ dphi) / (4 * np.pi**2)

    u = np.linspace(0, 1, 24 + int(24 * length))
    arm = np.r_[gap / 4, gap / 2 + (length - gap) / 2 * u**2.5 / (u**2.5 + (1 - u) ** 2.5)]
    edges = np.r_[-arm[::-1], 0, arm]
    widths, (z, dz) = np.diff(edges), gauss(edges, 4)
    W = np.array([np.interp(z, edges, row) for row in np.eye(len(edges))[1:-1]])
    slopes = np.diff(np.eye(len(edges))[1:-1]) / widths  # [triangle, panel]

    # For each z, the kernel's integral over each panel, and its moment about the lower end.
    whole, moment = np.zeros((2, len(z), len(widths)), complex)
    shrinking = length * 0.2 ** np.arange(14)
    for i, here in enumerate(z):
        cuts = np.r_[edges - here, -shrinking, 0, shrinking].clip(edges[0] - here, edges[-1] - here)
        d, weights = gauss(np.unique(cuts), 4)
        panel, k_dz = np.searchsorted(edges[1:-1], here + d), K(d) * weights
        np.add.at(whole[i], panel, k_dz)
        np.add.at(moment[i], panel, k_dz * (here + d - edges[panel]) / widths[panel])
    of_current = moment[:, :-1] + whole[:, 1:] - moment[:, 1:]
    of_charge = whole @ slopes.T
    Z = (
        1j
        * eta
        * (beta * (W * dz) @ of_current - (slopes.repeat(4, axis=1) * dz) @ of_charge / beta)
    )
    Z += z_i * (W * dz) @ W.T  # the metal, for exercise 3
    V = W @ (dz * (abs(z) < gap / 2) / gap)
    return 1 / (V @ np.linalg.solve(Z, V))


check("18.3", my_solver(0.47, 0.005, 0.01, z_i=100))
mark(my_solver)
