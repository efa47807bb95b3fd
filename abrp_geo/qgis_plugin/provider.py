"""Registers the algorithms and their one setting."""

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication, QgsProcessingProvider

from .algorithm import PlanEvacuation
from .locating import LocateAddresses
from .program import SETTING
from .standing import StandingPlan


class Provider(QgsProcessingProvider):
    """The abrp-geo group in the Processing toolbox."""

    def id(self) -> str:
        return "abrp_geo"

    def name(self) -> str:
        return "abrp-geo"

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        ProcessingConfig.addSetting(
            Setting(self.name(), SETTING, "The abrp-geo program", "", Setting.FILE)
        )
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(SETTING)

    def loadAlgorithms(self) -> None:
        self.addAlgorithm(PlanEvacuation())
        self.addAlgorithm(LocateAddresses())
        self.addAlgorithm(StandingPlan())


class Plugin:
    """Adds the provider when QGIS loads the plugin, and removes it again."""

    def initProcessing(self) -> None:
        self.provider = Provider()
        QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        QgsApplication.processingRegistry().removeProvider(self.provider)
