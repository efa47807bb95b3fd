"""Runs in QGIS's own Python: report each layer's style, draw them all, and try Cancel."""

import json
import sys

from qgis.core import (
    QgsApplication,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingFeedback,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

package, picture, plugins = sys.argv[1:]
application = QgsApplication([], False)
application.initQgis()
names = ["unserved", "facilities", "stops", "routes", "closures"]
layers = [QgsVectorLayer(f"{package}|layername={name}", name) for name in names]
settings = QgsMapSettings()
settings.setLayers(layers)
settings.setDestinationCrs(layers[3].crs().fromEpsgId(3857))
settings.setOutputSize(QSize(1100, 800))
settings.setExtent(settings.fullExtent())
job = QgsMapRendererSequentialJob(settings)
job.start()
job.waitForFinished()
job.renderedImage().save(picture)

sys.path += [plugins, f"{QgsApplication.pkgDataPath()}/python/plugins"]
from abrp_geo_qgis.program import run  # noqa: E402

feedback = QgsProcessingFeedback()
feedback.progressChanged.connect(feedback.cancel)
finished = run(
    [sys.executable, "-uc", "import time; print('Regrouping: 40%'); time.sleep(600)"], feedback
)
styles = {layer.name(): [layer.renderer().type(), layer.labelsEnabled()] for layer in layers}
print(json.dumps({"styles": styles, "finished": finished, "progress": feedback.progress()}))
