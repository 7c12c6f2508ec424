"""Mark a student's answers, without giving them away. The right ones are in `answers`."""

import math
import numbers
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..common import checks
from ..common.constants import SPEED_OF_LIGHT
from ..model.dipole import Dipole
from ..paper.dipole import PAPER_ETA
from ..solver.solve import solve
from .answers import ANSWERS, DIAMETER, Choice, Number

_SIGN_OF_J = "Check the sign of j: time goes as exp(+jωt), so a wave goes out as exp(-jβR)."
_DIPOLES = [  # length, radius and gap, in wavelengths
    (0.47, 0.005, 0.01),
    (0.5, 0.001, 0.01),
    (0.25, 0.0005, 0.005),
    (1.0, 0.002, 0.02),
    (1.8, 0.0018, 0.02),
]


def check(exercise: str, answer: object) -> None:
    """Say whether an answer is right; and if it is not, name the slip that would explain it."""
    checks.choice("exercise", exercise, *ANSWERS)
    print(f"Exercise {exercise}: {verdict(exercise, answer)}")


def verdict(exercise: str, answer: Any) -> str:
    """The words that `check` prints."""
    question = ANSWERS[exercise]
    if answer is None:
        return "not tried yet."
    if isinstance(question, Choice):
        letter = str(answer).strip("() ").lower()
        if letter not in ("a", "b", "c"):
            return 'give one of "a", "b" and "c".'
        return "right." if letter == question.letter else f"not yet. {question.hint}"
    value = np.asarray(answer).item() if np.size(answer) == 1 else None
    if isinstance(value, bool) or not isinstance(value, numbers.Complex):
        return "give one number."
    right = question.value()

    def is_near(other: complex) -> bool:
        return abs(complex(value) - other) <= question.rtol * abs(other)

    if is_near(right):
        return "right."
    if slip := next((words for words, wrong in _slips(question, right) if is_near(wrong)), None):
        return f"not yet. {slip}"
    return "not yet, but it is close." if abs(complex(value) / right - 1) < 0.03 else "not yet."


def _slips(question: Number, right: complex) -> Iterator[tuple[str, complex]]:
    """Those of this exercise, and then those that anyone may make, with what each would give."""
    for words, wrong in question.slips.items():
        yield words, wrong()
    yield "Check a sign.", -right
    if right.imag:
        yield _SIGN_OF_J, right.conjugate()
        yield _SIGN_OF_J, -right.conjugate()
        yield "The answer is complex: give its phase too.", abs(right)
    yield "It is upside down.", 1 / right
    for factor in (2, 0.5):
        yield (
            "It is out by a factor of two. Did you count both arms, and only once?",
            factor * right,
        )
    for power in (-12, -9, -6, -3, -2, 2, 3, 6, 9, 12):
        yield "Check the units.", 10.0**power * right


def mark(solver: Callable[[float, float, float], complex] | None) -> None:
    """Try `solver(length, radius, gap)`, in wavelengths, against the converged impedances."""
    if solver is None:
        print("The assignment: not tried yet.")
        return
    digits, slips = [], []
    for length, radius, gap in _DIPOLES:
        found, right = complex(solver(length, radius, gap)), _impedance(length, radius, gap)
        miss = abs(found / right - 1)
        digits.append(-math.log10(min(max(miss, 1e-7), 1)) + 0.0 if math.isfinite(miss) else 0)
        print(f"Length {length:g}, radius {radius:g}, gap {gap:g}: {digits[-1]:.1f} digits")
        wrong = {
            _SIGN_OF_J: right.conjugate(),
            "Check a sign.": -right,
            "That is the admittance.": 1 / right,
            "It is out by a factor of two. Did you count both arms?": 2 * right,
            "It is out by a factor of two. Did you count an arm twice?": right / 2,
            DIAMETER: _impedance(length, 2 * radius, gap),
            "The second argument is the radius already.": _impedance(length, radius / 2, gap),
        }
        slips += [words for words, z in wrong.items() if abs(found / z - 1) < min(miss, 1) / 5]
    # One dipole may fit a slip by chance.
    usual = sorted({words for words in slips if slips.count(words) > len(_DIPOLES) / 2})
    grade = (
        "a distinction" if min(digits) >= 4 else "a pass" if min(digits) >= 2 else "not yet a pass"
    )
    print(" ".join([f"The assignment: {grade}.", *usual]))


def _impedance(length: float, radius: float, gap: float) -> complex:
    return solve(Dipole(length, radius, gap=gap), SPEED_OF_LIGHT, 1e-8, eta=PAPER_ETA).impedance
