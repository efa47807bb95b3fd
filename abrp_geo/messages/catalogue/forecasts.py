"""Calibrations, forecasts and studies. The desk never shows these."""

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, Id, UserText


@define("Name the region, with --roads, --place, --bbox or --population.")
def forecast_region_not_named() -> Message: ...


@define("The region holds no street.", "Check --place or --bbox against the roads.")
def no_street_to_sample() -> Message: ...


@define("{file}: nobody in it lives in the region.", "Check both.")
def population_outside_region(file: File) -> Message: ...


@define("{file}: no request can be reached.", "Check them against the roads.")
def no_request_to_calibrate_on(file: File) -> Message: ...


@define("A forecast is for one facility.", "Give LAT,LON; `study` compares several.")
def forecast_needs_one_facility() -> Message: ...


@define(
    "Hardly anyone in the region can be brought to the facility.",
    "Check that the roads, the facility and the population cover the same place.",
)
def too_few_reached_to_forecast() -> Message: ...


@define(
    "The facility has {beds:,} beds for {people:,} people, so no fleet is enough. The forecast "
    "takes no account of that.",
    "`standing-plan` shares people among several facilities.",
)
def forecast_ignores_beds(beds: int, people: int) -> Message: ...


@define("{facility}, with closures {closures}: {problem}")
def no_forecast_for_case(facility: Id, closures: File, problem: Message) -> Message: ...


@define("That makes {count:,} runs, and the limit is {limit:,}.", "List fewer options.")
def study_too_large(count: int, limit: int) -> Message: ...


@define("Another study is running in {folder}.", "Wait, or choose another --out.")
def study_already_running(folder: File) -> Message: ...


@define("A worker died.", "Run the study again: it goes on where it stopped.")
def study_worker_died() -> Message: ...


@define("Give an executor or a scheduler, not both.")
def executor_and_scheduler() -> Message: ...


@define("--scheduler needs Dask.", 'Install the package with its "dask" extra.')
def dask_not_installed() -> Message: ...


@define("No Dask scheduler answers at {address}.", "Check that it runs.")
def scheduler_not_answering(address: UserText) -> Message: ...
