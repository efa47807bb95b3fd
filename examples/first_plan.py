"""Plan the demo's made-up casualties, and see what regrouping would gain."""

import abrp_geo

inputs = abrp_geo.demo_inputs()

plan = abrp_geo.plan(**inputs)
plan.save("abrp-first-plan")
print(plan)

print(abrp_geo.compare(**inputs, max_delay=1800))
