"""The HTML, CSS and JS in `assets`. Users' text is only ever a value, never a template."""

import re
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, FunctionLoader, StrictUndefined

from abrp_geo.clock import duration_text
from abrp_geo.write.wording import counted, people_text


def asset(name: str) -> str:
    """Return the text of a file in `assets`."""
    return (files("abrp_geo.write") / "assets" / name).read_text("utf-8")


def _without_indents(name: str) -> str:
    """Return a template with no indents or blank lines, which a large pack would repeat."""
    return re.sub(r"(?m)^\s+", "", asset(name))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(_without_indents),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"duration": duration_text, "people": people_text, "counted": counted}
    return environment


def render(template: str, /, **values: Any) -> str:
    """Fill a template from `assets`, escaping the values."""
    return _environment().get_template(template).render(**values)
