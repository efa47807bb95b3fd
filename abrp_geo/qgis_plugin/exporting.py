"""A QGIS layer as a file that the program can read."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsVectorFileWriter,
)


def export(source: Any, path: Path, context: Any) -> None:
    """Copy a layer to a GeoPackage.

    A copy serves for every kind of layer, and holds selections and unsaved edits too.
    """
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerOptions = "GPKG", ["FID=abrp_geo_row"]
    writer = QgsVectorFileWriter.create(
        str(path),
        source.fields(),
        source.wkbType(),
        source.sourceCrs(),
        context.transformContext(),
        options,
    )
    # Processing could otherwise skip a feature with a flawed shape, and with it a person.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    if not all(map(writer.addFeature, source.getFeatures(QgsFeatureRequest(), unchecked))):
        raise QgsProcessingException(f"{path.stem} could not be copied: {writer.errorMessage()}")
    # The file is closed when the writer goes.
    del writer
