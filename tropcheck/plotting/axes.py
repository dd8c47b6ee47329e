"""The part of the plane that a picture shows, and where each exact value lands in it.

An `Axis` is a piecewise linear map from values to positions of about 0 to 1; only positions become
floats. Both axes have one scale unless that would merge vertices, as with 0, 1 and 10^30. Then the
values that matter are evenly spaced, which keeps every incidence but bends diagonals.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

from tropcheck.formats.numbers import format_number
from tropcheck.plotting.shapes import Place, Shape
from tropcheck.problems.rows import Number

_FINEST_DETAIL = Fraction(1, 60)
_RAIL = -0.07
_LABEL_LENGTH = 12


class Axis(NamedTuple):
    """`knots[i]` lands at `positions[i]`. The first and last knots are the edges of the window."""

    knots: Sequence[Number]
    positions: Sequence[Number]
    ticks: Sequence[Number]

    def position(self, value: Number | None) -> float:
        """-inf has a rail of its own before the window. Other values are clamped into it."""
        if value is None:
            return _RAIL
        value = min(max(value, self.knots[0]), self.knots[-1])
        index = min(bisect_right(self.knots, value), len(self.knots) - 1)
        low, high = self.knots[index - 1 : index + 1]
        start, end = self.positions[index - 1 : index + 1]
        return float(start + Fraction(value - low, high - low) * (end - start))

    def shows(self, value: Number | None) -> bool:
        return value is None or self.knots[0] <= value <= self.knots[-1]


class Window(NamedTuple):
    x: Axis
    y: Axis
    to_scale: bool
    mirrored: bool = False

    def label(self, value: Number | None) -> str:
        if not self.mirrored:
            return label(value)
        return "+∞" if value is None else label(-value)

    def position(self, place: Place) -> tuple[float, float]:
        return self.x.position(place[0]), self.y.position(place[1])

    def shows(self, place: Place) -> bool:
        return self.x.shows(place[0]) and self.y.shows(place[1])

    def subdivide(self, start: Place, end: Place) -> list[Place]:
        """The segment's ends and its crossings with knots: it is drawn straight between these."""
        shares = {Fraction(0), Fraction(1)}
        for axis, first, last in zip((self.x, self.y), start, end, strict=True):
            if first is not None and last is not None and first != last:
                shares.update(Fraction(knot - first, last - first) for knot in axis.knots)

        def between(index: int, share: Fraction) -> Number | None:
            first, last = start[index], end[index]
            return None if first is None or last is None else first + share * (last - first)

        return [(between(0, t), between(1, t)) for t in sorted(shares) if 0 <= t <= 1]


def _landmarks(
    shapes: Sequence[Shape], marked: Iterable[Place]
) -> tuple[list[list[Number]], list[Number]]:
    """For each axis the sorted values to show, and the gaps that must stay visible."""
    places = [*marked, *(vertex for shape in shapes for vertex in shape.vertices)]
    heights = []
    for (x0, y0), (x1, y1), _ in (edge for shape in shapes for edge in shape.edges):
        places.append((x0 if x0 == x1 else None, y0 if y0 == y1 else None))
        if x0 != x1 and y0 != y1 and x0 is not None and y0 is not None:
            heights.append(y0 - x0)
    xs, ys = ({value for place in places if (value := place[i]) is not None} for i in (0, 1))
    # A diagonal without a vertex must cross the window too.
    seen = {y - x for x, y in places if x is not None and y is not None}
    for height in heights:
        if height not in seen:
            x = min(xs) if xs else min(ys, default=height) - height
            xs.add(x)
            ys.add(x + height)
    landmarks = [sorted(xs) or [0], sorted(ys) or [0]]
    gaps = [b - a for values in landmarks for a, b in pairwise(values)]
    # A point or a diagonal that is just off another diagonal must not seem to lie on it.
    diagonals = set(heights)
    gaps += (b - a for a, b in pairwise(sorted(seen | diagonals)) if diagonals & {a, b})
    return landmarks, gaps


def _round_step(least: Number) -> Number:
    """The smallest of 1, 2, 5, 10, 20 ... and their tenths that is at least `least`."""
    bits = least.numerator.bit_length() - least.denominator.bit_length()
    power = Fraction(10) ** (bits * 30103 // 100000 - 1)
    return next(power * m for m in (1, 2, 5, 10, 20, 50, 100, 200, 500) if power * m >= least)


def _to_scale(landmarks: list[list[Number]], span: Number) -> list[Axis]:
    ranges = []
    for values in landmarks:
        low, high = values[0], values[-1]
        ranges.append((min(low, 0), max(high, 0)) if max(low, -high) <= span else (low, high))
    widest = max(span, *(high - low for low, high in ranges))
    step = _round_step(Fraction(widest, 9))
    if widest >= 1:
        step = max(step, 1)
    margin = Fraction(3 * step, 2)
    axes = []
    for values, (low, high) in zip(landmarks, ranges, strict=True):
        padding = margin + Fraction(max(widest - 2 * (high - low), 0), 4)
        low, high = low - padding, high + padding
        ticks = [step * i for i in range(ceil(low / step), floor(high / step) + 1)]
        # Vertices off the round values are labelled first.
        ticks = list(dict.fromkeys((*values, *ticks))) if len(values) <= 12 else ticks
        axes.append(Axis((low, high), (0, (high - low) / (widest + 2 * margin)), ticks))
    return axes


def _evenly_spaced(values: list[Number], margin: Number) -> Axis:
    knots = (values[0] - margin, *values, values[-1] + margin)
    return Axis(knots, [Fraction(i, len(knots) - 1) for i in range(len(knots))], values)


def window_for(shapes: Sequence[Shape], marked: Iterable[Place] = ()) -> Window:
    landmarks, gaps = _landmarks(shapes, marked)
    span = max(values[-1] - values[0] for values in landmarks) or 1
    detail = min(gaps, default=span)
    to_scale = detail >= span * _FINEST_DETAIL
    x, y = (
        _to_scale(landmarks, span) if to_scale else (_evenly_spaced(v, detail) for v in landmarks)
    )
    return Window(x, y, to_scale)


def _short_integer(value: int) -> str:
    digits = format_number(value)
    if len(digits) <= _LABEL_LENGTH:
        return digits
    exponent = len(digits.removeprefix("-")) - 3
    leading = round(Fraction(value, 10**exponent))
    rest = value - leading * 10**exponent
    if abs(rest) >= 10**5:
        return f"{digits[:5]}…{digits[-5:]}"
    while leading % 10 == 0:
        leading, exponent = leading // 10, exponent + 1
    return f"{leading}e{exponent}{rest:+}" if rest else f"{leading}e{exponent}"


def label(value: Number | None) -> str:
    """Exact if it fits, like `1e30+1`; else with its middle digits left out."""
    if value is None:
        return "−∞"
    text = _short_integer(value.numerator)
    if value.denominator != 1:
        parts = (text, _short_integer(value.denominator))
        text = "/".join(f"({part})" if "+" in part or "-" in part[1:] else part for part in parts)
    return text.replace("-", "−")
