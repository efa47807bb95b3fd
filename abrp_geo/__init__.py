"""Bus evacuation plans that minimise how long people take to arrive.

The names in `__all__`, and those of `abrp_geo.theory`, are the public API. The rest is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from abrp_geo._version import __version__ as __version__
from abrp_geo.errors import AbrpError, AbrpWarning, InputError

if TYPE_CHECKING:
    from abrp_geo.api.allocation import allocate
    from abrp_geo.api.bundled import demo_inputs, write_qgis_plugin
    from abrp_geo.api.forecasts import calibrate, forecast_fleet, study
    from abrp_geo.api.locating import locate
    from abrp_geo.api.matrices import solve_matrix, travel_matrix
    from abrp_geo.api.plans import compare, load_plan, plan
    from abrp_geo.api.replanning import replan
    from abrp_geo.api.roads import find_facilities, load_roads
    from abrp_geo.api.standing import standing_plan
    from abrp_geo.results import Plan

__all__ = [
    "AbrpError",
    "AbrpWarning",
    "InputError",
    "Plan",
    "allocate",
    "calibrate",
    "compare",
    "demo_inputs",
    "find_facilities",
    "forecast_fleet",
    "load_plan",
    "load_roads",
    "locate",
    "plan",
    "replan",
    "solve_matrix",
    "standing_plan",
    "study",
    "travel_matrix",
    "write_qgis_plugin",
]

# Each module is imported on first use, so that `--help` answers at once.
_HOMES = {
    "api.allocation": ("allocate",),
    "api.bundled": ("demo_inputs", "write_qgis_plugin"),
    "api.forecasts": ("calibrate", "forecast_fleet", "study"),
    "api.locating": ("locate",),
    "api.matrices": ("solve_matrix", "travel_matrix"),
    "api.plans": ("compare", "load_plan", "plan"),
    "api.replanning": ("replan",),
    "api.roads": ("find_facilities", "load_roads"),
    "api.standing": ("standing_plan",),
    "results": ("Plan",),
}


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module("abrp_geo.theory")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"abrp_geo.{module}"), name)
    raise AttributeError(f"module 'abrp_geo' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__", "theory"]
