"""The commands, and which flags each takes."""

import argparse
import re
from typing import Any

from abrp_geo._version import __version__
from abrp_geo.cli.flags import CAPACITY, LATE, NUMBER_OR_FILE, NUMBERS, SATISFACTION, add_flags

_AREA = "roads place bbox refresh"
_READING = "column value where crs layer encoding date-order timezone"
_DRIVING = f"{_AREA} {_READING} vehicle stop-side drive-on snap-limit slowdown emergency"
_SEARCH = "objective max-delay time-limit"
_SOLVING = f"capacity vehicles {_SEARCH} seed load-time unload-time start satisfaction trips"
_TRIAGE = "weights seats extra-load-time"
_PLANNING = f"{_DRIVING} {_SOLVING} {_TRIAGE} closures zones walk"
_PACK = "units language geojson anonymous"
_FACILITY: dict[str, Any] = {
    "metavar": "LAT,LON|FILE",
    "help": "where people are taken; or an address",
}
_REQUESTS: dict[str, Any] = {"metavar": "REQUESTS", "help": "CSV, Excel, or any usual GIS file"}
_ON_MATRIX: dict[str, Any] = {"metavar": "FILE", "help": "their ids name rows of the matrix"}
_POPULATION: dict[str, Any] = {
    "metavar": "FILE",
    "help": "where people live; default: residential streets",
}
_PLAN: dict[str, Any] = {"metavar": "PLAN", "help": "a plan.json, or its folder"}
_EPILOG = """\
example:
  abrp-geo demo

exit status:
  0 everyone is served, or listed for follow-up
  3 the plan is written, and someone is unserved
  2 the input cannot be used, and nothing is written    1 anything else"""


class _Parser(argparse.ArgumentParser):
    """A parser that leaves out the flags that were not given, so that the API's defaults apply."""

    def __init__(self, **options: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        # An abbreviation that works today would break when a later flag begins alike.
        super().__init__(
            allow_abbrev=False,
            argument_default=argparse.SUPPRESS,
            formatter_class=formatter,
            **options,
        )
        # So that -30.03,-51.23 is a value and not a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")


class _Commands:
    """The sub-commands of a parser."""

    def __init__(self, parser: argparse.ArgumentParser) -> None:
        self._commands = parser.add_subparsers(
            dest="command", required=True, metavar="COMMAND", title="commands", prog="abrp-geo"
        )

    def add(
        self,
        usage: str,
        summary: str,
        example: str,
        flags: str,
        arguments: dict[str, dict[str, Any]],
    ) -> None:
        """Add a command. `flags` names shared ones from `cli.flags`; `arguments` are its own."""
        name = usage.split()[0]
        parser = self._commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}. Times are in seconds.",
            usage=f"abrp-geo {usage} [options]",
            epilog=f"example:\n  abrp-geo {name} {example}",
        )
        for argument, options in arguments.items():
            parser.add_argument(argument, **options)
        add_flags(parser, flags.split())


def _out(default: str, metavar: str = "DIR") -> dict[str, Any]:
    """Define an `--out` that has a default."""
    return {"metavar": metavar, "default": default, "help": f"default: {default}"}


def build_parser() -> argparse.ArgumentParser:
    """Build the parser for `abrp-geo` and all its commands."""
    parser = _Parser(
        prog="abrp-geo",
        description="Bus evacuation plans on real roads that minimise how long people take "
        "to arrive.",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action="version", version=f"abrp-geo {__version__}")
    commands = _Commands(parser)
    _add_incident_commands(commands)
    _add_preparation_commands(commands)
    _add_tools(commands)
    return parser


def _add_incident_commands(commands: _Commands) -> None:
    commands.add(
        "demo",
        "plan a made-up incident in Monaco, offline",
        "--out demo",
        "",
        {"--out": _out("abrp-demo")},
    )
    commands.add(
        "serve [FOLDER]",
        "run an incident from a browser on this machine",
        "river-flood",
        "timezone language",
        {
            "folder": {
                "nargs": "?",
                "metavar": "FOLDER",
                "default": "abrp-desk",
                "help": "where the incident is kept; default: abrp-desk",
            },
            "--port": {"type": int, "metavar": "N", "help": "default: any free port"},
            "--no-browser": {"action": "store_true", "help": "only print the address"},
        },
    )
    commands.add(
        "plan REQUESTS --facility LAT,LON|FILE --capacity C",
        "plan the trips, and write the map, the driver sheets and the layers",
        "calls.xlsx --facility 45.508,9.186 --capacity 20 --roads milan.osm.pbf",
        f"{_PLANNING} method {_PACK} json",
        {
            "requests": _REQUESTS,
            "--facility": _FACILITY | {"required": True},
            "--out": _out("abrp-plan"),
        },
    )
    ids: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "ID"}
    commands.add(
        "replan PLAN --at TIME",
        "keep what has happened, and fit the news into the rest",
        "abrp-plan --at 10:15 --requests new.csv --broken-down bus-2 --late bus-3=600",
        f"roads refresh closures method max-delay time-limit seed {_READING} {_PACK} json",
        {
            "plan": _PLAN,
            "--at": {"required": True, "metavar": "TIME", "help": "seconds, or a time of day"},
            "--requests": {"metavar": "FILE", "help": "new requests; a known id is updated"},
            "--vehicles": {"metavar": "FILE", "help": "vehicles that join, return or change"},
            "--facility": _FACILITY | {"help": "facilities that open, fill or close"},
            "--reports": {
                "metavar": "FILE",
                "help": "what really happened: columns time, event (boarded, no_answer, refused, "
                "waiting or arrived), request, vehicle, facility and people",
            },
            "--retract": ids
            | {"metavar": "EVENT", "help": "mistakes, by their ids in events.csv, such as e3"},
            "--cancel": ids | {"help": "requests that no longer need a vehicle"},
            "--out-of-service": ids | {"help": "vehicles that begin no further trip"},
            "--broken-down": ids | {"help": "vehicles that stop where they are"},
            "--late": ids
            | {
                "type": LATE,
                "metavar": "VEHICLE=S",
                "help": "seconds behind the plan; negative if ahead",
            },
            "--reopen": ids | {"help": "closures that have ended, by id or name"},
            "--afresh": {"action": "store_true", "help": "take no account of the old promises"},
            "--out": {"metavar": "DIR", "help": "default: a new folder beside the old one"},
        },
    )
    commands.add(
        "compare REQUESTS --facility LAT,LON|FILE --capacity C",
        "show what each method gains, and who loses by it",
        "calls.csv --facility 45.508,9.186 --capacity 20 --out comparison",
        f"{_PLANNING} json",
        {
            "source": _REQUESTS | {"help": "requests; a matrix with --requests or no --facility"},
            "--requests": _ON_MATRIX,
            "--facility": _FACILITY,
            "--out": {"metavar": "DIR", "help": "also write compare.html and compare.json"},
        },
    )
    commands.add(
        "render PLAN",
        "write a saved plan's map, sheets and layers again",
        "abrp-plan --anonymous --out to-share",
        f"{_PACK} timezone",
        {"plan": _PLAN, "--out": {"metavar": "DIR", "help": "default: the plan's own folder"}},
    )
    commands.add(
        "locate FILE",
        "find the rows' addresses on the map, offline, and say how each was found",
        "calls.xlsx --roads milan.osm.pbf --out located.csv",
        f"{_AREA} {_READING}",
        {
            "rows": {"metavar": "FILE", "help": "requests, facilities or vehicles, with addresses"},
            "--out": {"metavar": "FILE", "help": ".csv, .gpkg or .geojson; default: print them"},
        },
    )
    commands.add(
        "facilities",
        "list the hospitals and shelters that OSM knows, as a file to edit",
        "--place Vaduz --out facilities.csv",
        _AREA,
        {"--out": {"metavar": "FILE.csv", "help": "default: print them"}},
    )


def _add_preparation_commands(commands: _Commands) -> None:
    region = f"{_DRIVING} seed load-time unload-time"
    commands.add(
        "standing-plan --population FILE --facility FILE --capacity C --deadline S",
        "choose a city's pick-up points, shelters and fleet, and find its critical roads",
        "--population grid.gpkg --share 0.03 --zones flood.geojson --facility shelters.csv "
        "--capacity 50 --deadline 10800",
        f"{region} closures zones start seats extra-load-time units language geojson json",
        {
            "--population": {"required": True, "metavar": "FILE", "help": "where people live"},
            "--share": {"type": float, "metavar": "X", "help": "how many need a bus (default 1)"},
            "--facility": _FACILITY | {"required": True, "help": "the candidate shelters"},
            "--open": {"type": int, "metavar": "K", "help": "how many of them (default: all)"},
            "--walk": {"type": float, "metavar": "M", "help": "to a pick-up point (default 400)"},
            "--points": {
                "type": NUMBER_OR_FILE,
                "metavar": "K|FILE",
                "help": "how many, or the city's own; default: the fewest that cover everyone",
            },
            "--requests": {"metavar": "FILE", "help": "a register of those to fetch from the door"},
            "--capacity": {"type": int, "required": True, "metavar": "C", "help": "seats in a bus"},
            "--deadline": {
                "type": int,
                "required": True,
                "metavar": "S",
                "help": "by when all should be in a shelter",
            },
            "--out": _out("abrp-standing-plan"),
        },
    )
    shared: dict[str, dict[str, Any]] = {
        "--people": {
            "type": int,
            "required": True,
            "metavar": "N",
            "help": "how many need a vehicle",
        },
        "--facility": _FACILITY | {"required": True},
        "--capacity": {"type": NUMBERS, "required": True, "metavar": "C,...", "help": "seats"},
        "--vehicles": {
            "type": NUMBERS,
            "metavar": "N,...",
            "help": "fleet sizes, such as 4,6 or 4-8",
        },
        "--deadline": {
            "type": int,
            "metavar": "S",
            "help": "find the smallest fleet that meets it",
        },
        "--population": _POPULATION,
    }
    example = "--roads city.osm.pbf --facility -30.03,-51.22 --people 500 --capacity 20"
    commands.add(
        "forecast --people N --facility LAT,LON --capacity C",
        "estimate how long a fleet needs, from the calibration alone",
        f"{example} --deadline 14400",
        f"{region} closures json",
        shared
        | {"--beta": {"type": float, "metavar": "B", "help": "the tour constant; default: fitted"}},
    )
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    commands.add(
        "study --people N --facility LAT,LON|FILE --capacity C",
        "plan many made-up incidents across fleets, methods, facilities and closures",
        f"{example} --vehicles 6-12 --method gr,regroup",
        f"{region} {_SEARCH} walk zones start",
        shared
        | {
            "--facility": _FACILITY
            | {"required": True, "help": "each row of a file is a candidate"},
            "--method": {
                "type": lambda text: text.split(","),
                "metavar": "M,...",
                "help": "default: gr",
            },
            "--closures": several
            | {"metavar": "FILE", "help": "each is a case; `none` for no closure"},
            "--together": {"action": "store_true", "help": "use all the facilities at once"},
            "--incidents": {"type": int, "metavar": "N", "help": "default 20"},
            "--scheduler": {"metavar": "ADDRESS", "help": "run on Dask; default: on all cores"},
            "--out": _out("abrp-study"),
        },
    )
    commands.add(
        "calibrate [REQUESTS] --facility LAT,LON|FILE",
        "fit the tour constant for a region",
        "--place Vaduz --facility 47.135,9.523",
        f"{_DRIVING} closures seed json",
        {
            "requests": _REQUESTS | {"nargs": "?", "help": "their hull is the region"},
            "--facility": _FACILITY | {"required": True},
            "--capacity": {"type": int, "metavar": "C", "help": "stops in a tour (default 20)"},
            "--population": _POPULATION,
        },
    )


def _add_tools(commands: _Commands) -> None:
    commands.add(
        "solve MATRIX.csv --capacity C",
        "plan on a matrix of travel times",
        "matrix.csv --capacity 20 --method ordered --json",
        f"{_SOLVING} {_TRIAGE} method column value where layer encoding date-order timezone json",
        {
            "matrix": {
                "metavar": "MATRIX.csv",
                "help": "seconds from row to column",
            },
            "--requests": _ON_MATRIX | {"help": "their ids name rows; default: one person at each"},
            "--facility": {"metavar": "ID|FILE", "help": "their ids name rows; default: the first"},
        },
    )
    commands.add(
        "matrix REQUESTS --facility LAT,LON --out MATRIX.csv",
        "write the travel times between the facility and the requests",
        "calls.csv --facility 45.508,9.186 --roads milan.osm.pbf --out matrix.csv",
        f"{_DRIVING} closures",
        {
            "requests": _REQUESTS,
            "--facility": _FACILITY | {"required": True},
            "--out": {"required": True, "metavar": "MATRIX.csv", "help": "the file to write"},
        },
    )
    commands.add(
        "allocate N",
        "size the trips as the paper does, with no roads",
        "100 --capacity 20 --exact",
        "json",
        {
            "people": {"type": int, "metavar": "N", "help": "how many people"},
            "--capacity": {"type": CAPACITY, "metavar": "C", "help": "default: no limit"},
            "--exact": {"action": "store_true", "help": "the optimum, not the golden-ratio rule"},
            "--satisfaction": {
                "type": SATISFACTION,
                "metavar": "A,B|FILE",
                "help": "A - B*t (default 1,0.01), or a curve with the columns seconds and "
                "satisfaction",
            },
            "--kappa": {
                "type": float,
                "metavar": "K",
                "help": "n stops take K*sqrt(n) (default 1)",
            },
        },
    )
    commands.add(
        "qgis-plugin",
        "write the zip for QGIS's Install from ZIP",
        "--out abrp-geo-qgis.zip",
        "",
        {"--out": _out("abrp-geo-qgis.zip", "FILE.zip")},
    )
