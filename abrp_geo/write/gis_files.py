"""The layers as a styled GeoPackage, and as GeoJSON."""

import io
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio

from abrp_geo import messages
from abrp_geo.errors import AbrpError
from abrp_geo.write.templates import render

_GEOMETRY_TYPES = {
    **dict.fromkeys(("routes", "legs", "critical_roads"), "LineString"),
    **dict.fromkeys(("stops", "facilities", "unserved", "points", "shelters", "left_out"), "Point"),
}
_TRIP_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#b0478f",
    "#8a6d00",
    "#5b4fc4",
    "#00838f",
    "#6d4c41",
)
# A longer legend is of no use, and takes a kilobyte for each trip.
_MOST_TRIPS_IN_A_LEGEND = 100
_GDAL_OPTIONS = {
    # So that the same plan gives the same file.
    "OGR_CURRENT_DATE": "2000-01-01T00:00:00.000Z",
    # The temporary file is only read back, so it need not reach the disk after each layer.
    "OGR_SQLITE_SYNCHRONOUS": "OFF",
}


def geopackage(layers: Mapping[str, Any]) -> bytes:
    """Return a GeoPackage of the layers, each with a default style for QGIS."""
    with tempfile.TemporaryDirectory() as folder, _gdal_options():
        path, styles = Path(folder, "plan.gpkg"), []
        try:
            for name, frame in layers.items():
                kinds = {kind.removeprefix("Multi") for kind in frame.geom_type.dropna()}
                mixed = len(kinds) > 1 or "GeometryCollection" in kinds
                kind = _GEOMETRY_TYPES.get(name) or (
                    "Unknown" if mixed else f"Multi{min(kinds, default='Polygon')}"
                )
                # Version 1.2 opens without a warning in older QGIS too.
                pyogrio.write_dataframe(
                    frame,
                    path,
                    layer=name,
                    geometry_type=kind,
                    promote_to_multi=kind.startswith("Multi"),
                    dataset_options={"VERSION": "1.2"},
                )
                styles.append(_style(name, frame, kind))
            pyogrio.write_dataframe(pd.DataFrame(styles), path, layer="layer_styles")
        except RuntimeError as error:
            raise AbrpError(messages.geopackage_not_written(folder, error)) from error
        return path.read_bytes()


def geojson_files(layers: Mapping[str, Any]) -> dict[str, bytes]:
    """Return a GeoJSON file for each layer, by its path in the pack."""
    files = {}
    for name, frame in layers.items():
        file = io.BytesIO()
        pyogrio.write_dataframe(frame, file, layer=name, driver="GeoJSON", RFC7946="YES")
        files[f"geojson/{name}.geojson"] = file.getvalue()
    return files


def _style(name: str, frame: Any, kind: str) -> dict[str, object]:
    """Return a row of the table in which QGIS looks for a layer's default style."""
    trips = sorted(set(frame["trip"])) if "trip" in frame else []
    is_grouped = len(trips) > _MOST_TRIPS_IN_A_LEGEND
    style = render(
        "layer.qml",
        layer=name,
        kind=kind,
        trips=trips[: len(_TRIP_COLOURS)] if is_grouped else trips,
        is_grouped=is_grouped,
        colours=_TRIP_COLOURS,
    )
    return {
        "f_table_catalog": "",
        "f_table_schema": "",
        "f_table_name": name,
        "f_geometry_column": "geom",
        "styleName": name,
        "styleQML": style,
        "styleSLD": "",
        "useAsDefault": True,
        "description": "Written by abrp-geo",
        "owner": "",
        "ui": "",
        "update_time": pd.Timestamp(2000, 1, 1, tz="UTC"),
    }


@contextmanager
def _gdal_options() -> Iterator[None]:
    """Set GDAL's options, which are global, and put the caller's back afterwards."""
    previous = {name: pyogrio.get_gdal_config_option(name) for name in _GDAL_OPTIONS}
    pyogrio.set_gdal_config_options(_GDAL_OPTIONS)
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options(previous)
