"""The package's source, read for how it uses the catalogue."""

import ast
import re
from pathlib import Path

import abrp_geo
from abrp_geo.messages.message import CATALOGUE

PACKAGE = Path(abrp_geo.__file__).parent


def nodes():
    """Yield each node of the syntax trees with its file. Kept, they would slow every later test."""
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE).as_posix()
        yield from ((name, node) for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def name_of(node):
    return getattr(node, "attr", None) or getattr(node, "id", None)


def test_every_message_in_the_catalogue_is_used():
    templates = "".join(path.read_text("utf-8") for path in PACKAGE.rglob("*.html"))
    on_pages = set(re.findall(r"\bsay\.(\w+)", templates))
    assert CATALOGUE.keys() - {name_of(node) for _, node in nodes()} - on_pages == set()
    assert on_pages <= {code for code, one in CATALOGUE.items() if one.wording.is_translated}


def test_no_error_is_raised_with_words_and_no_code():
    """Mypy holds `warn` to this, but users' programs may give an error anything."""
    calls = [
        (path, node)
        for path, node in nodes()
        if isinstance(node, ast.Call)
        and name_of(node.func) in ("AbrpError", "InputError", "uncoded")
    ]
    worded = (ast.Constant, ast.JoinedStr, ast.BinOp)
    assert len(calls) > 100
    assert [
        f"{path}:{call.lineno}" for path, call in calls if isinstance(call.args[0], worded)
    ] == []
