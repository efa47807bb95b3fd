"""The terminal's summary gives a responder's part first, and an analyst's last."""

import abrp_geo


def order_of(text, *parts):
    return sorted(parts, key=text.index)


def test_it_leads_with_who_is_served_and_what_needs_attention(town):
    calls = town.table(
        (100, 195), (700, 595), (5000, 5000), id=list("abc"), deadline=[1, None, None]
    )
    plan = town.grid().plan(calls)
    text = str(plan)
    assert text.startswith("The plan serves 2 people in 1 trip, and leaves out 1 person.\n90% are")
    parts = [
        "UNSERVED: 1",
        "LATE: 1",
        "Read 2 warnings",
        "Vehicle  To",
        "Understood",
        "β =",
        "Planned  P",
    ]
    assert order_of(text, *parts) == parts

    revised = str(abrp_geo.replan(plan, 10, cancel=["c"]))
    assert revised.startswith("The plan serves everyone: 2 people in 1 trip.")
    parts = ["of 3 people: 2 waiting", "What changed", "Vehicle  To", "β ="]
    assert order_of(revised, *parts) == parts
