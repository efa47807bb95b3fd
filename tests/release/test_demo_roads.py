from dataclasses import replace

import abrp_geo

# Of `data/monaco.osm.pbf` in release 1.
FIRST_KEY = "be20a2902a837059cb7ba39a543ab5d5b17462e8a1de9f4de295a816c2af8ac1"


def test_a_plan_made_on_the_first_demo_file_can_be_revised(demo_plan):
    old = replace(demo_plan, roads=replace(demo_plan.roads, key=FIRST_KEY))
    assert abrp_geo.replan(old, 600).summary.people == 60
