"""What the runs of one option show: the smallest fleet, and how that agrees with the forecast."""

from collections.abc import Sequence

import numpy as np

from abrp_geo.clock import duration_text
from abrp_geo.model.inputs import MAX_VEHICLES, Facility
from abrp_geo.model.study import SURE_ENOUGH, Finding, Run, TourFit, no_fleet_would_do


def _bracket(runs: Sequence[Run], deadline_s: int) -> tuple[int, int | None]:
    """Return the fleet tried before the smallest that was enough, or 0, and that one, or None."""
    fleets = sorted({run.vehicles for run in runs})
    for below, fleet in zip([0, *fleets], fleets, strict=False):
        if np.mean([r.meets(deadline_s) for r in runs if r.vehicles == fleet]) >= SURE_ENOUGH:
            return below, fleet
    return fleets[-1], None


def next_fleets(runs: Sequence[Run], deadline_s: int | None) -> tuple[int, ...]:
    """Return the next fleet to try in the search for the smallest, or none if that is over."""
    if deadline_s is None or no_fleet_would_do(runs):
        return ()
    too_few, enough = _bracket(runs, deadline_s)
    if enough is not None:
        return ((too_few + enough) // 2,) if enough - too_few > 1 else ()
    most = min(len(runs[0].arrivals_s), MAX_VEHICLES)
    return (min(2 * too_few, most),) if too_few < most else ()


def finding_of(
    runs: Sequence[Run], deadline_s: int | None, fit: TourFit | None, facilities: Sequence[Facility]
) -> Finding:
    """Find the smallest fleet that was enough for one option, and set it beside the forecast's."""
    too_few, smallest = (0, None) if deadline_s is None else _bracket(runs, deadline_s)
    # A forecast knows nothing of beds.
    forecast = fit.smallest_fleet if fit and not no_fleet_would_do(runs) else None
    remark = ""
    if not any(run.people for run in runs):
        remark = "Nobody can be brought to this facility."
    elif deadline_s is not None and fit and not no_fleet_would_do(runs):
        remark = _remark(runs, too_few, smallest, forecast)
    return Finding(
        option=runs[0].option,
        smallest_fleet=smallest,
        forecast_fleet=forecast,
        remark=remark,
        fit=fit,
        too_few=too_few,
        facilities=tuple(facility.id for facility in facilities),
    )


def _remark(runs: Sequence[Run], too_few: int, smallest: int | None, forecast: int | None) -> str:
    """Say whether study and forecast agree and, if not, what reason the runs show."""
    if forecast is None:
        return "The forecast finds no fleet that is enough."
    if smallest is None or smallest - too_few > 1:
        if too_few < forecast <= (smallest or forecast):
            return f"The forecast's {forecast} lies in the range that the study leaves open."
    elif abs(smallest - forecast) <= 1:
        return "The study and the forecast agree to within one vehicle."
    if (method := runs[0].option.method) != "gr" and smallest is not None and smallest < forecast:
        return f"They differ because the forecast is for gr, and {method} needs fewer."
    nearest = min((run.vehicles for run in runs), key=lambda fleet: abs(fleet - forecast))
    last_s = [run.last_arrival_s for run in runs if run.vehicles == nearest]
    return (
        f"They differ: with {nearest} vehicles, 9 in 10 of the {len(last_s)} incidents were "
        f"cleared within {duration_text(float(np.quantile(last_s, SURE_ENOUGH)))}. Near the "
        "deadline a few minutes move the answer; more incidents narrow it."
    )
