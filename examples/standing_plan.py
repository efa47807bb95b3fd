"""A standing plan for Monaco's seafront. The roads are real, and everything else is made up."""

from pathlib import Path

import abrp_geo

files = Path(__file__).with_name("standing")

standing = abrp_geo.standing_plan(
    files / "population.csv",
    files / "shelters.csv",
    capacity=40,
    share=0.03,
    zones=files / "zones.geojson",
    open=2,
    walk=400,
    load_time=10,
    deadline=2 * 3600,
    roads=abrp_geo.demo_inputs()["roads"],
)
print(standing)
standing.save("abrp-standing-plan")
