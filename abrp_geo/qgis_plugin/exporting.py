"""Layers on their way from QGIS to the program, and back."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingContext,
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
    is_whole = all(map(writer.addFeature, source.getFeatures(QgsFeatureRequest(), unchecked)))
    problem = writer.errorMessage()
    # The file is closed when the writer goes.
    del writer
    if not is_whole:
        raise QgsProcessingException(f"{path.stem} could not be copied: {problem}")


def load_layers(
    path: Path, names: Sequence[str], context: Any, unloaded: Sequence[str] = ()
) -> dict[str, str]:
    """Have QGIS load a GeoPackage's layers, the first at the bottom. Return them as outputs."""
    outputs = {}
    for order, name in enumerate(names):
        key = f"{name.upper()}_LAYER"
        outputs[key] = f"{path}|layername={name}"
        details = QgsProcessingContext.LayerDetails(name, context.project(), key)
        details.forceName, details.layerSortKey = True, order
        if name not in unloaded:
            context.addLayerToLoadOnCompletion(outputs[key], details)
    return outputs
