"""Small SVG charts that need no script."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from markupsafe import Markup

from abrp_geo.write.brief import target_text
from abrp_geo.write.templates import render

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 720, 320, 98, 24, 14, 44
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#b0478f", "#8a6d00", "#444444")
_DASHES = ("none", "7 4", "2 3", "10 3 2 3")
_ROUND_NUMBERS = [digit * 10**power for power in range(7) for digit in (1, 2, 5)]
_ROUND_SECONDS = [60 * m for m in (1, 2, 5, 10, 15, 30, 60, 120, 240, 360, 720, 1440, 2880, 14_400)]


@dataclass(frozen=True)
class Series:
    """One line or set of dots in a chart, with an optional shaded band."""

    label: str
    points: Sequence[tuple[float, float]]
    kind: Literal["line", "marked", "dots"] = "line"
    # (x, low, high)
    band: Sequence[tuple[float, float, float]] = ()


@dataclass(frozen=True)
class Axis:
    """An axis: its title, how a tick is worded, and the steps that ticks may be apart."""

    title: str
    text: Callable[[float], str] = "{:,.0f}".format
    steps: Sequence[float] = field(default_factory=_ROUND_NUMBERS.copy)
    from_zero: bool = True

    def ticks(self, values: Sequence[float]) -> list[float]:
        """Return evenly spaced round numbers that span the values."""
        low, high = 0 if self.from_zero else min(values, default=0), max(values, default=0)
        step = next((step for step in self.steps if (high - low) / step <= 8), high / 8)
        first = int(low // step)
        return [step * count for count in range(first, max(first + 1, -int(-high // step)) + 1)]


def time_axis(title: str) -> Axis:
    """Return an axis of durations."""
    return Axis(title, target_text, _ROUND_SECONDS)


def chart(
    title: str, series: Sequence[Series], x: Axis, y: Axis, rule: tuple[float, str] | None = None
) -> Markup:
    """Draw a chart as SVG. `rule` is a labelled horizontal line, such as a deadline."""
    xs = x.ticks([point[0] for each in series for point in each.points])
    heights = [row[-1] for each in series for row in (*each.points, *each.band)]
    ys = y.ticks([*heights, *(rule[:1] if rule else ())])

    def across(value: float) -> float:
        return round(_LEFT + (value - xs[0]) / (xs[-1] - xs[0]) * (_WIDTH - _LEFT - _RIGHT), 1)

    def up(value: float) -> float:
        return round(
            _HEIGHT - _BOTTOM - (value - ys[0]) / (ys[-1] - ys[0]) * (_HEIGHT - _TOP - _BOTTOM), 1
        )

    drawn = [
        {
            "label": each.label,
            "kind": each.kind,
            "colour": _COLOURS[index % len(_COLOURS)],
            "dashes": _DASHES[index % len(_DASHES)],
            "points": [(across(a), up(b)) for a, b in each.points],
            "band": [(across(a), up(b)) for a, b, _ in each.band]
            + [(across(a), up(b)) for a, _, b in each.band[::-1]],
        }
        for index, each in enumerate(series)
    ]
    return Markup(
        render(
            "chart.html",
            title=title,
            series=drawn,
            size=(_WIDTH, _HEIGHT),
            x_title=x.title,
            y_title=y.title,
            x_ticks=[(across(tick), x.text(tick)) for tick in xs],
            y_ticks=[(up(tick), y.text(tick)) for tick in ys],
            rule=rule and (up(rule[0]), rule[1]),
        )
    )
