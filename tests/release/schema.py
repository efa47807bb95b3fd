"""Derive the published JSON Schema from the model. To refresh it: python -m tests.release.schema"""

import json
from pathlib import Path

import msgspec

import abrp_geo
from abrp_geo.model.plan import FORMAT, PlanData

PATH = Path(abrp_geo.__file__).with_name("plan.schema.json")


def current_schema():
    schema = msgspec.json.schema(PlanData)
    plan = schema["$defs"].pop("PlanData")
    plan["properties"]["format"] = {"const": FORMAT}
    plan["required"] = ["format", *plan["required"]]
    header = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "An abrp-geo plan",
    }
    return json.loads(json.dumps(header | plan | header | {"$defs": schema["$defs"]}))


if __name__ == "__main__":
    PATH.write_text(json.dumps(current_schema(), indent=1) + "\n")
