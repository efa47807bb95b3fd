"""How many 12-seat buses bring 100 people in Monaco to hospital within two hours?"""

import abrp_geo

question = {
    "people": 100,
    "facility": (43.730405, 7.411408),
    "capacity": 12,
    "deadline": 2 * 3600,
    "roads": abrp_geo.demo_inputs()["roads"],
    "bbox": (7.405, 43.724, 7.44, 43.752),
    "load_time": 30,
}

print(abrp_geo.forecast_fleet(**question))
print(abrp_geo.study(**question, vehicles=range(3, 8), incidents=10, out="abrp-fleet-size"))
