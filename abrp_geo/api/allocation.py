"""The paper's trip sizes, for a satisfaction curve that may be in a file."""

from typing import TYPE_CHECKING

from abrp_geo import messages, theory
from abrp_geo.errors import InputError
from abrp_geo.model.curves import is_line

if TYPE_CHECKING:
    from abrp_geo.api.keywords import SatisfactionInput


def allocate(
    people: int,
    capacity: float | None = None,
    *,
    exact: bool = False,
    satisfaction: "SatisfactionInput" = (1.0, 0.01),
    kappa: float = 1.0,
) -> theory.Allocation:
    """Size the trips of one vehicle by the golden-ratio rule or, with `exact`, optimally.

    `satisfaction` is as for `plan`. The people have no triage class, so they count as green.
    """
    if not callable(satisfaction) and not is_line(satisfaction):
        # Only a table needs the readers, which take a second to load.
        from abrp_geo.read.subjects.curves import read_curves
        from abrp_geo.read.table import ReadOptions

        curves = read_curves(satisfaction, ReadOptions())
        if "green" not in curves:
            raise InputError(messages.no_curve_for(["green"]))
        satisfaction = curves["green"]
    return theory.allocate(people, capacity, exact=exact, satisfaction=satisfaction, kappa=kappa)
