"""What the public functions return: the model's data, with the means to show and save it."""

import html
import os
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, get_args

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.comparison import ComparisonData
from abrp_geo.model.plan import PlanData
from abrp_geo.model.settings import Units
from abrp_geo.model.standing import Home, StandingData
from abrp_geo.model.study import ForecastData, StudyData
from abrp_geo.write.folder import check_folder, write_folder
from abrp_geo.write.plan_text import plan_text
from abrp_geo.write.report_text import comparison_text, forecast_text
from abrp_geo.write.standing_text import standing_text
from abrp_geo.write.study_text import study_text

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame

Result = TypeVar("Result")


def promote(data: Any, kind: type[Result], **changes: Any) -> Result:
    """Copy model data into its result class, such as `PlanData` into `Plan`, with any changes."""
    return kind(**({field.name: getattr(data, field.name) for field in fields(data)} | changes))


def _framed(page: str) -> str:
    """Wrap a page for a notebook, apart from the notebook's own scripts and styles."""
    style = "width: 100%; height: 620px; border: 0"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


class _ResultBase:
    """What every result shares: it can be given as JSON, and its `repr` is its text."""

    def to_json(self) -> str:
        """Return the result as JSON. For a plan, this is the text of `plan.json`."""
        from abrp_geo.write.pack import as_json

        return as_json(self).decode()

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan(_ResultBase, PlanData):
    """An evacuation plan. Its attributes are the keys of `plan.json`; printing it gives a table."""

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        units: Units = "km",
        geojson: bool = False,
        anonymous: bool = False,
        language: str | os.PathLike[str] | None = None,
    ) -> None:
        """Write `plan.json`, the map, the situation, the sheets, GPX, the lists and the layers.

        `language` is for the sheets, the radio orders and the notices: a code such as "es", or a
        `.po` file. By default it is that of the pack from which the plan comes, or else English.
        """
        from abrp_geo.read.subjects.plan_file import holds_plan
        from abrp_geo.write.anonymity import anonymised
        from abrp_geo.write.catalogues import load_language
        from abrp_geo.write.pack import pack_files

        if units not in get_args(Units):
            raise InputError(messages.option_not_a_choice("units", get_args(Units), repr(units)))
        words = load_language(self.language if language is None else language)
        shown: PlanData = replace(self, language=words.name)
        shown = anonymised(shown) if anonymous else shown
        holds_this_plan = holds_plan(Path(folder), self)
        if holds_this_plan and shown != self:
            raise InputError(messages.anonymous_copy_would_replace_plan(folder))
        files = pack_files(shown, units=units, geojson=geojson, language=words)
        write_folder(Path(folder), "plan", files, adopt=["plan.json"] if holds_this_plan else [])

    def layers(self) -> dict[str, "GeoDataFrame"]:
        """Return GeoDataFrames: routes, legs, stops, facilities, unserved, closures, any zones."""
        from abrp_geo.write.layers import plan_layers
        from abrp_geo.write.shapes import exact_shapes

        return plan_layers(self, exact_shapes(self))

    def __str__(self) -> str:
        return plan_text(self)

    def _repr_html_(self) -> str:
        from abrp_geo.write.map_page import map_html

        summary = f"<pre>{html.escape(str(self))}</pre>"
        return summary + _framed(map_html(self, "km")) if self.roads else summary


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(_ResultBase, ComparisonData):
    """The methods side by side."""

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write `compare.html` and `compare.json`."""
        files = {"compare.html": self._page().encode(), "compare.json": self.to_json().encode()}
        write_folder(Path(folder), "compare", files)

    def _page(self) -> str:
        from abrp_geo.write.reports import comparison_html

        return comparison_html(self)

    def __str__(self) -> str:
        return comparison_text(self)

    def _repr_html_(self) -> str:
        return _framed(self._page())


@dataclass(frozen=True, kw_only=True, repr=False)
class Forecast(_ResultBase, ForecastData):
    """Expected times for several fleets, from the calibration alone."""

    def __str__(self) -> str:
        return forecast_text(self)


@dataclass(frozen=True, kw_only=True, repr=False)
class Study(_ResultBase, StudyData):
    """Many incidents, each planned in full under every option."""

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write `study.csv` and `report.html`."""
        from abrp_geo.write.reports import study_html
        from abrp_geo.write.spreadsheets import study_csv

        files = {"study.csv": study_csv(self), "report.html": study_html(self).encode()}
        write_folder(Path(folder), "study", files)

    def table(self) -> "DataFrame":
        """Return the rows of `study.csv` as a DataFrame."""
        import pandas as pd

        from abrp_geo.write.spreadsheets import study_records

        return pd.DataFrame(study_records(self))

    def __str__(self) -> str:
        return study_text(self)


@dataclass(frozen=True, kw_only=True, repr=False)
class StandingPlan(_ResultBase, StandingData):
    """A city's standing plan. Its attributes are the keys of `standing.json`, and these two."""

    plan: Plan
    homes: tuple[Home, ...]

    def to_json(self) -> str:
        """Return the text of `standing.json`."""
        from abrp_geo.write.pack import as_json

        return as_json({f.name: getattr(self, f.name) for f in fields(StandingData)}).decode()

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        units: Units = "km",
        geojson: bool = False,
        language: str | os.PathLike[str] | None = None,
    ) -> None:
        """Write the plan's pack, `standing.json`, `standing.gpkg` and `report.html`."""
        from abrp_geo.write.gis_files import geojson_files, geopackage

        layers = self.layers()
        files = {"report.html": self._page().encode(), "standing.gpkg": geopackage(layers)}
        files |= geojson_files(layers) if geojson else {}
        files["standing.json"] = self.to_json().encode()
        check_folder(Path(folder), "standing", files, files)
        self.plan.save(folder, units=units, geojson=geojson, language=language)
        write_folder(Path(folder), "standing", files)

    def layers(self) -> dict[str, "GeoDataFrame"]:
        """Return GeoDataFrames named points, catchments, left_out, shelters and critical_roads."""
        from abrp_geo.write.standing_layers import standing_layers

        return standing_layers(self, self.homes)

    def _page(self) -> str:
        from abrp_geo.write.standing_report import standing_html

        return standing_html(self, self.plan, self.homes)

    def __str__(self) -> str:
        return standing_text(self, self.plan)

    def _repr_html_(self) -> str:
        return _framed(self._page())
