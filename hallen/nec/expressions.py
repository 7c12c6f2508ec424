"""4nec2's arithmetic, by recursive descent. Nothing in a deck ever reaches Python's `eval`."""

import math
import re
from collections.abc import Callable, Mapping

MOST_DEPTH, LARGEST = 40, 1e100
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][-+]?[0-9]+)?"
COMMAS = "Write decimal commas as points: 0.25, not 0,25"
NAME = r"[^\W\d]\w*"
LENGTHS = {"m": 1, "cm": 1e-2, "mm": 1e-3, "in": 0.0254, "ft": 0.3048}
_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3}
_ELECTRICAL = {prefix + unit: size for prefix, size in _PREFIXES.items() for unit in "fh"}
UNITS = LENGTHS | _ELECTRICAL
_CONSTANTS = UNITS | {"pi": math.pi}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sin": lambda x: math.sin(math.radians(x)),
    "cos": lambda x: math.cos(math.radians(x)),
    "tan": lambda x: math.tan(math.radians(x)),
    "atn": lambda x: math.degrees(math.atan(x)),
    "sqr": math.sqrt,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "log10": math.log10,
    "abs": abs,
    "sgn": lambda x: (x > 0) - (x < 0),
    "int": math.trunc,
    "fix": math.trunc,
}
_OF_TWO: dict[str, Callable[[float, float], float]] = {"max": max, "min": min, "mod": math.fmod}
_TOKEN = re.compile(rf"(\s*)({NUMBER}|#[0-9]+|{NAME}|\S)")


class Symbols(dict[str, float]):
    """A deck's names so far, and `remarks` on the expressions that have used them."""

    def __init__(self) -> None:
        super().__init__()
        self.remarks: list[str] = []


class Measured(float):
    """A value in which a unit had a part. It stays one when it is given a name."""


def evaluate(text: str, symbols: Mapping[str, float]) -> float:
    """The value of an expression in lower case. A deck's `symbols` hide units of the same name."""
    reader = _Reader(text, symbols)
    try:
        value = reader.sum(0)
        if reader.next:
            raise ValueError(f"{reader.next!r} is out of place")
    except ZeroDivisionError:
        raise ValueError(f"{text!r} divides by zero") from None
    except OverflowError:
        raise ValueError(f"{text!r} passes the limit of {LARGEST:g}") from None
    except ValueError as error:
        raise ValueError(f"{text!r} has no value: {error}") from None
    return Measured(value) if reader.units else value


class _Reader:
    def __init__(self, text: str, symbols: Mapping[str, float]):
        self.tokens, self.symbols = iter(_TOKEN.findall(text)), symbols
        self.next, self.spaced = "", False
        self.units = self.names = 0  # how many have been met so far
        self.take()

    def take(self) -> str:
        token, (space, self.next) = self.next, next(self.tokens, ("", ""))
        self.spaced = bool(space)
        return token

    def sum(self, depth: int) -> float:
        value = self.product(depth)
        while self.next in ("+", "-"):
            value += self.product(depth)  # which takes the sign
        return _bounded(value)

    def product(self, depth: int) -> float:
        units, names = self.units, self.names
        value = self.power(depth)
        while self.next in ("*", "/", "mod") or self.next in LENGTHS:
            if self.next in LENGTHS:
                value *= self.unit()
            elif (operator := self.take()) == "*":
                value *= self.power(depth)
            elif operator == "mod":  # as in BASIC, it binds less tightly than a product
                value = math.fmod(value, self.product(depth + 1))
            else:
                value /= self.divisor(depth, self.units > units, self.names > names)
            _bounded(value)
        return value

    def divisor(self, depth: int, measured: bool, named: bool) -> float:
        """What follows a bar. `measured` and `named` say if units and names came before it.

        1/2 in is half an inch, but 10cm/2mm is 50 and 1/27pF is one over a capacitance.
        """
        value = self.power(depth, bare=True)
        if self.next not in UNITS:
            return value
        electrical = self.next in _ELECTRICAL
        if not measured and (self.spaced if electrical else named and not self.spaced):
            raise ValueError(
                f"{self.next!r} may belong to the number under the bar or to the whole fraction. "
                f"Write a/(b {self.next}) or (a/b) {self.next}"
            )
        return value * self.unit() if measured or electrical else value

    def unit(self) -> float:
        self.units += 1
        return UNITS[self.take()]

    def power(self, depth: int, bare: bool = False) -> float:
        if depth > MOST_DEPTH:
            raise ValueError(f"it is nested more than {MOST_DEPTH} deep")
        if self.next in ("+", "-"):
            return (1 if self.take() == "+" else -1) * self.power(depth + 1, bare)
        value = self.atom(depth)
        if self.next in _ELECTRICAL and not bare:
            value *= self.unit()
        if self.next == "^":
            self.take()
            value = math.pow(value, self.power(depth + 1))
        return _bounded(value)

    def atom(self, depth: int) -> float:
        token = self.take()
        if token == "(":
            value = self.sum(depth + 1)
            if self.take() != ")":
                raise ValueError("a bracket is not closed")
            return value
        if token in _FUNCTIONS and self.next == "(":
            argument = self.atom(depth + 1)
            value, rounded = float(_FUNCTIONS[token](argument)), math.floor(abs(argument) + 0.5)
            if token == "int" and abs(value) != rounded and isinstance(self.symbols, Symbols):
                self.symbols.remarks.append(
                    f"int({argument:.12g}) is truncated to {value:zg}, as in 4nec2; xnec2c would "
                    f"round it to {math.copysign(rounded, argument):g}"
                )
            return value
        if token in _OF_TWO and self.next == "(":
            self.take()
            first, comma, second = self.sum(depth + 1), self.take(), self.sum(depth + 1)
            if comma not in (",", ";") or self.take() != ")":
                raise ValueError(f"{token} takes two values, as in {token}(a, b)")
            return _OF_TWO[token](first, second)
        if re.fullmatch(NUMBER, token):
            return float(token.replace("d", "e"))
        if re.fullmatch("#[0-9]+", token):  # the radius of an American wire gauge; #00 is -1
            gauge = int(token[1:]) or 2 - len(token)
            return 0.127e-3 / 2 * 92 ** ((36 - gauge) / 39)
        if token in self.symbols:
            self.names += 1
            self.units += isinstance(self.symbols[token], Measured)
            return self.symbols[token]
        if token in _CONSTANTS:
            self.units += token in UNITS
            return _CONSTANTS[token]
        if re.fullmatch(NAME, token):
            raise ValueError(f"no SY card before it defines {token!r}")
        raise ValueError(f"{token!r} is out of place" if token else "it ends too soon")


def _bounded(value: float) -> float:
    if not abs(value) <= LARGEST:
        raise OverflowError
    return value
