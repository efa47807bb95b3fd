"""`locate`, which finds addresses so that they can be checked before anyone drives to them."""

from typing import TYPE_CHECKING, Unpack

import numpy as np
import pandas as pd

from abrp_geo.api.keywords import LocateOptions, TableInput
from abrp_geo.api.options import checked
from abrp_geo.api.reading import check_columns_were_found
from abrp_geo.model.inputs import CHECK
from abrp_geo.planning.network.addressing import AddressBook
from abrp_geo.read.subjects.any_rows import Whereabouts, read_whereabouts

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_ADDED_COLUMNS = ("lat", "lon", "match", "matched", "problem")


def locate(rows: TableInput, **options: Unpack[LocateOptions]) -> "GeoDataFrame":
    """Find the addresses in a table, and return its rows as a GeoDataFrame.

    The columns `lat`, `lon`, `match`, `matched` and `problem` are added. `match` is number,
    interpolated, junction, place, street, given or none. The position is empty unless it is good
    enough to send a vehicle to. The result can be passed to `plan`.
    """
    import geopandas as gpd

    chosen = checked(options, LocateOptions)
    table, whereabouts = read_whereabouts(rows, chosen.reading)
    check_columns_were_found(chosen)
    known = np.reshape([(row.lon, row.lat) for row in whereabouts if row.lat is not None], (-1, 2))
    book = AddressBook.for_area(chosen.area, known)
    found = pd.DataFrame([_added_cells(row, book) for row in whereabouts], columns=_ADDED_COLUMNS)
    found = found.astype({"lat": float, "lon": float})

    is_earlier_result = "match" in table.roles
    columns: dict[str, pd.Series] = {}
    for column, header in enumerate(table.headers):
        role = next((role for role in _ADDED_COLUMNS if table.roles.get(role) == column), None)
        is_replaced = role is not None and (is_earlier_result or role == header.lower())
        cells = [row.cells[column] for row in table.rows]
        if not is_replaced and (header or any(cell is not None for cell in cells)):
            name = header or f"column_{column + 1}"
            while name.lower() in (*_ADDED_COLUMNS, "geometry", *map(str.lower, columns)):
                name += "_user"
            columns[name] = pd.Series(cells, dtype=object)
    points = gpd.points_from_xy(found.lon, found.lat)
    points[found.lat.isna().to_numpy()] = None
    return gpd.GeoDataFrame(columns | dict(found.items()), geometry=points, crs=4326)


def _added_cells(
    row: Whereabouts, book: AddressBook
) -> tuple[float | None, float | None, str, str, str]:
    """Return one row's cells for the added columns."""
    lat, lon, address, problem = row
    if lat is None and address:
        address, lat, lon, problem = book.find(address)
    problem_text = problem.text if problem else ""
    if address is None:
        return lat, lon, "none" if lat is None else "given", "", problem_text
    matched = f"{address.matched}{CHECK}{address.doubt})" if address.doubt else address.matched
    return lat, lon, address.match, matched, problem_text
