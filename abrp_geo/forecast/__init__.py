"""Calibrations, forecasts and what-if studies, all on made-up people.

`calibration` fits the tour constant β to the `tours` through people that `sampling` draws. `fleets`
forecasts from such a fit for a `region`, with no routing. `study` plans many incidents in full:
each `task` is run by `workers`, or on a Dask `cluster`, and saved in a `journal`. `findings` sums
the runs up.
"""
