"""What must hold for every message."""

from string import Formatter

import msgspec

from abrp_geo.messages import Message
from abrp_geo.messages.message import CATALOGUE
from abrp_geo.messages.stored import is_known
from tests.messages.samples import sample


def placeholders(*templates):
    parsed = (part for template in templates if template for part in Formatter().parse(template))
    return {name for _, name, _, _ in parsed if name is not None}


def test_the_wording_uses_every_parameter_and_no_other():
    for code, definition in CATALOGUE.items():
        text, remedy, one, desk_text, desk_remedy, *_ = definition.wording
        declared = set(definition.parameters)
        assert placeholders(text, remedy, one, desk_text, desk_remedy) <= declared, code
        assert declared - placeholders(text, remedy) <= {"count"}, code
        assert one is None or "count" in declared, code


def test_every_message_renders_and_comes_back_from_json_as_it_was():
    for code, definition in CATALOGUE.items():
        message = sample(definition)
        loaded = msgspec.json.decode(msgspec.json.encode(message), type=Message)
        assert is_known(loaded), code
        assert (loaded, hash(loaded), loaded.text) == (message, hash(message), message.text)
