"""Arithmetic typed by the user. It is parsed into steps on a stack, and never run as code."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from warranty.life.table import Floats

MAX_LENGTH, MAX_DEPTH = 2000, 30
CONSTANTS = {"pi": np.pi}
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_OF_ONE = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "ln": np.log,
    "log": np.log,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
}
_OF_SEVERAL = {"min": np.minimum, "max": np.maximum}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*)"
    r"|(?P<symbol>\*\*|\S)"
)
_TYPOGRAPHY = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{MULTIPLICATION SIGN}": "*"}
)


class FormulaError(ValueError):
    """The text is no formula. The message says where."""


class _Apply(NamedTuple):
    function: Callable[..., Floats]
    arguments: int


# Push a number, push a name's value, or replace the top of the stack by a function of it.
_Step = float | str | _Apply


@dataclass(frozen=True)
class Formula:
    steps: tuple[_Step, ...]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(step for step in self.steps if isinstance(step, str)))

    @np.errstate(all="ignore")
    def evaluate(self, values: Mapping[str, Floats | float]) -> Floats:
        """Return its value, which is NaN wherever it is undefined."""
        stack: list[Floats | float] = []
        for step in self.steps:
            if isinstance(step, _Apply):
                stack[-step.arguments :] = [step.function(*stack[-step.arguments :])]
            else:
                stack.append(values[step] if isinstance(step, str) else step)
        return np.asarray(stack.pop())


def parse(text: str) -> Formula:
    """Parse numbers, names, `+ - * / ^`, brackets and a few functions.

    Raises:
        FormulaError: On anything else, or a formula that is too long or too deep.
    """
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"is longer than {MAX_LENGTH:,} characters")
    return _Parser(text.translate(_TYPOGRAPHY)).formula()


class _Parser:
    """Recursive descent: a sum of products of signed powers of operands."""

    def __init__(self, text: str) -> None:
        self._tokens = list(_TOKEN.finditer(text))[::-1]  # The next one is last.
        self._steps: list[_Step] = []
        self._depth = 0

    def formula(self) -> Formula:
        self._sum()
        if self._tokens:
            raise self._expected("an operator")
        return Formula(tuple(self._steps))

    def _sum(self) -> None:
        self._product()
        while operator := self._take("+", "-"):
            self._product()
            self._steps.append(_Apply(_OPERATORS[operator], 2))

    def _product(self) -> None:
        self._signed_power()
        while operator := self._take("*", "/"):
            self._signed_power()
            self._steps.append(_Apply(_OPERATORS[operator], 2))

    def _signed_power(self) -> None:
        """As in algebra, `-a^2` is `-(a^2)`, and `a^b^c` is `a^(b^c)`."""
        # Every kind of nesting passes through here.
        if self._depth > MAX_DEPTH:
            raise FormulaError(f"is nested more than {MAX_DEPTH} deep")
        self._depth += 1
        if sign := self._take("+", "-"):
            self._signed_power()
            if sign == "-":
                self._steps.append(_Apply(np.negative, 1))
        else:
            self._operand()
            if self._take("^", "**"):
                self._signed_power()
                self._steps.append(_Apply(np.power, 2))
        self._depth -= 1

    def _operand(self) -> None:
        if self._take("("):
            self._sum()
            self._close()
            return
        if not self._tokens or self._tokens[-1].lastgroup == "symbol":
            raise self._expected('a number, a name or "("')
        token = self._tokens.pop()
        if token.lastgroup == "number":
            self._steps.append(float(token.group()))
        elif self._take("("):
            self._call(token.group().lower())
        else:
            self._steps.append(token.group())

    def _call(self, function: str) -> None:
        if function in _OF_ONE:
            self._sum()
            self._steps.append(_Apply(_OF_ONE[function], 1))
        elif function in _OF_SEVERAL:
            self._sum()
            while self._take(","):
                self._sum()
                self._steps.append(_Apply(_OF_SEVERAL[function], 2))
        else:
            known = ", ".join([*_OF_ONE, *_OF_SEVERAL])
            raise FormulaError(f'"{function}" is no function; these are: {known}')
        self._close()

    def _close(self) -> None:
        if not self._take(")"):
            raise self._expected('an operator or ")"')

    def _take(self, *symbols: str) -> str | None:
        if self._tokens and self._tokens[-1].group() in symbols:
            return self._tokens.pop().group()
        return None

    def _expected(self, what: str) -> FormulaError:
        if not self._tokens:
            return FormulaError(f"ends where it needs {what}")
        token = self._tokens[-1]
        return FormulaError(
            f'has "{token.group()}" at character {token.start() + 1}, where it needs {what}'
        )
