import mpmath
import numpy as np
import pytest
from references import within

from hallen.kernels.exact import exact_kernel


@pytest.mark.parametrize("radius", [1e-7, 1e-3, 0.05])
@pytest.mark.parametrize("in_radii", [1e-12, 1e-3, 0.7, 3, 11.99, 12.01, 40, 4000])
def test_exact_kernel_is_the_mean_over_the_ring(radius, in_radii):
    def integrand(phi):
        r = radius * mpmath.hypot(in_radii, 2 * mpmath.sin(phi / 2))
        return mpmath.expj(-2 * mpmath.pi * r) / (4 * mpmath.pi * r)

    with mpmath.workdps(25):
        cuts = [0, *np.logspace(-12, 0, 7), mpmath.pi]
        expected = complex(mpmath.quad(integrand, cuts) / mpmath.pi)
    assert exact_kernel(np.array([in_radii * radius]), radius, 2 * np.pi)[0] == within(
        expected, 1e-12
    )
