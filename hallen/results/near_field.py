"""The electric and magnetic fields of the currents, at any points outside the wires.

With G = exp(-jkR)/4πR averaged over a ring of the tube, and a piece along ẑ,

    E = -jηk ẑ ∫ I G dz + (η/jk) ∇ ∫ I' G dz,        H = ∇ × ẑ ∫ I G dz.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..common import checks as check
from ..common.quadrature import composite, gauss, legendre
from ..common.types import Array, Complexes, Floats
from ..model.ground import complex_permittivity, is_mirror
from ..model.layout.layout import Layout
from .axial_pattern import waves_degree
from .current import PanelSeries, condensing, panel_starts
from .soil_field import soil_field


def near_field(
    layout: Layout, currents: Sequence[PanelSeries], k: float, eta: float, points: ArrayLike
) -> tuple[Complexes, Complexes]:
    """E in V/m and H in A/m, each in the shape of `points`, whose last axis is x, y and z."""
    given, ground = check.reals("points", points), layout.ground
    if given.shape[-1:] != (3,):
        raise ValueError(
            f"points must have (x, y, z) along their last axis, not shape {given.shape}"
        )
    if ground and ground.pattern_only and ground.conductivity < math.inf:
        raise ValueError(
            "pattern_only ground has no near field, for its soil shapes only the far one. Leave "
            "pattern_only out (GN 2 in a deck), and earth any wire that stands on it."
        )
    flat, structure = given.reshape(-1, 3), layout.structure
    if ground and (under := flat[:, 2] < 0).any():
        raise ValueError(f"the point {tuple(flat[under][0].tolist())} is under the ground")
    if (
        ground
        and not is_mirror(ground)
        and k * abs(flat - structure.points[0]).max(initial=0) > 2e4
    ):
        raise ValueError("over soil, the points must lie within 3,000 wavelengths; use far_field")
    if (inside := enclosing(layout, flat)).max(initial=-1) >= 0:
        n = np.argmax(inside >= 0)
        raise ValueError(f"the point {tuple(flat[n].tolist())} is inside element {inside[n]}")
    on_pieces = [
        part
        for strand, whole in zip(layout.strands, currents, strict=True)
        for part in whole.divided(strand.edges)
    ]

    e, h = np.zeros(flat.shape, complex), np.zeros(flat.shape, complex)
    for mirror in np.array([[1, 1, 1], [1, 1, -1]])[: 1 + bool(ground and is_mirror(ground))]:
        for n in np.flatnonzero(~structure.buried):
            current, (centre, axis, _, radius) = on_pieces[n], layout.pieces.take(n)
            offsets = flat * mirror - centre
            outward = offsets - np.outer(z := offsets @ axis, axis)
            rho = np.linalg.norm(outward, axis=1)
            outward /= rho[:, None] + 1e-300
            potential, swirl, sideways, endways = _integrals(current, float(radius), k, rho, z)[
                ..., None
            ]
            field = eta / (1j * k) * (sideways * outward + (endways + k * k * potential) * axis)
            # The image's field is the wire's own at the mirrored point, mirrored.
            e += field * mirror * mirror[2]
            h += swirl * np.cross(outward, axis) * mirror
    if ground and not is_mirror(ground) and len(flat):
        soil = complex_permittivity(ground, k)
        for some in filter(len, map(np.flatnonzero, (~structure.buried, structure.buried))):
            added = soil_field(
                layout.pieces.take(some), [on_pieces[n] for n in some], soil, k, eta, flat
            )
            e, h = e + added[0], h + added[1]
    return e.reshape(given.shape), h.reshape(given.shape)


def enclosing(layout: Layout, points: Floats) -> Array:
    """The element that each of `points[point, xyz]` lies inside, or -1."""
    found, structure = np.full(len(points), -1), layout.structure
    tubes = layout.pieces._replace(radii=structure.outer_radii)
    for i, centre, axis, length, radius in zip(structure.element, *tubes, strict=True):
        inside = np.linalg.norm(np.cross(points - centre, axis), axis=1) <= radius * (1 + 1e-9)
        found[inside & (abs((points - centre) @ axis) <= length * (0.5 + 1e-12))] = i
    return found


def _integrals(current: PanelSeries, radius: float, k: float, rho: Floats, z: Floats) -> Complexes:
    """∫ I G, ∫ I ∂G/∂ρ, ∫ I' ∂G/∂ρ and ∫ I' ∂G/∂z at each point."""
    both = np.stack([current.coefficients, current.slope().coefficients], axis=-1)
    length, widths, degree = current.length, current.widths, both.shape[1] - 1
    clear = np.hypot(rho - radius, np.maximum(abs(z) - length / 2, 0))
    total = np.zeros((len(z), 4), complex)

    # From afar, a few point currents stand for the wire.
    if len(far := np.flatnonzero(clear > length / 6)):
        count = 64 + waves_degree(k * length / 2)
        strengths = condensing(widths, degree, count) @ both.reshape(-1, 2)
        places = (gauss(count)[0] - 0.5) * length
        for part in np.array_split(far, 1 + len(far) * count // 20_000):
            total[part] = _sums(strengths, z[part, None] - places, rho[part], radius, k)

    # Nearer, each panel is halved until it is no wider than its distance from the point.
    near, starts = np.flatnonzero(clear <= length / 6), panel_starts(widths)
    x, w = gauss(degree // 2 + 8 + int(k * widths.max() / 2))
    for part in np.array_split(near, 1 + len(near) * len(widths) // 2000):
        point, panel = np.repeat(part, len(widths)), np.tile(np.arange(len(widths)), len(part))
        low, share = np.zeros(len(point)), 1.0
        while len(point):
            width, ahead = share * widths[panel], z[point] - starts[panel] - low * widths[panel]
            beyond = np.maximum(abs(ahead - width / 2) - width / 2, 0)
            done = width <= np.hypot(rho[point] - radius, beyond)
            strengths = legendre(low[done, None] + share * x, degree) @ both[panel[done]]
            strengths *= (width[done, None] * w)[..., None]
            u = ahead[done, None] - width[done, None] * x
            np.add.at(total, point[done], _sums(strengths, u, rho[point[done]], radius, k))
            point, panel = np.repeat(point[~done], 2), np.repeat(panel[~done], 2)
            low = np.repeat(low[~done], 2)
            low[1::2] += (share := share / 2)
    return total.T


def _sums(strengths: Complexes, u: Floats, rho: Floats, radius: float, k: float) -> Complexes:
    """The four integrals from rings of given strengths, I dz and I' dz, a distance u behind."""
    strengths = np.broadcast_to(strengths, (*u.shape, 2))
    clear = np.hypot(rho - radius, abs(u).min(axis=1, initial=np.inf)) / radius
    # Evenly spaced angles, fewer with distance; or close to the tube, graded ones.
    rate = np.minimum(np.log1p(clear), -math.log(k * radius / 4))
    kinds = np.where(clear > 0.5, np.ceil(10 / rate) + 1, np.floor(np.log(clear) / 1.1) - 1)
    sums = np.empty((len(u), 4), complex)
    for kind in np.unique(kinds).astype(int):
        here: Array = kinds == kind
        if kind > 0:
            angles, shares = np.pi * (np.arange(kind) + 0.5) / kind, np.full(kind, np.pi / kind)
        else:
            angles, shares = composite(np.append(0, np.pi * 3.0 ** np.arange(kind, 1)), 10)
        at, behind, sag = rho[here, None, None], u[here, :, None], 2 * np.sin(angles / 2) ** 2
        r = np.sqrt(behind**2 + (at - radius) ** 2 + 2 * at * radius * sag)
        wave = np.exp(-1j * k * r) / r * (shares / (4 * np.pi**2))
        slope = -(1j * k + 1 / r) * wave / r
        outward = (slope * (at - radius + radius * sag)).sum(axis=-1)
        kernels = [wave.sum(axis=-1), outward, outward, slope.sum(axis=-1) * u[here]]
        sums[here] = np.einsum("cpx,pxc->pc", kernels, strengths[here][..., [0, 0, 1, 1]])
    return sums
