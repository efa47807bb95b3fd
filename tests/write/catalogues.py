"""Bring the template and the shipped catalogues up to date with the messages.

    python -m tests.write.catalogues

A new message gets an empty translation, and one whose English has changed is marked fuzzy.
"""

import io
from string import Formatter

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from abrp_geo.messages.message import CATALOGUE
from abrp_geo.write.catalogues import FOLDER, LANGUAGES, english_forms

SHIPPED = [code for code in LANGUAGES if code != "en"]
HEADER = """\
# {about}
# Keep each msgctxt, and each word in braces. Their order is free.
msgid ""
msgstr ""
"Language: {code}\\n"
"Plural-Forms: {plurals}\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Content-Transfer-Encoding: 8bit\\n"

"""


def bare(template):
    """The template without its format specs."""
    parts = Formatter().parse(template)
    return "".join(text + (f"{{{name}}}" if name else "") for text, name, _, _ in parts)


def updated(code=""):
    """The content that a language's catalogue should have or, with no code, the template."""
    about = "The words of abrp-geo's sheets, radio orders and notices. Set the first two headers."
    plurals, known = "nplurals=2; plural=(n != 1);", {}
    if code:
        old = read_po(io.BytesIO((FOLDER / f"{code}.po").read_bytes()))
        about = "Written by a language model, and not checked by a native speaker."
        plurals, known = old.plural_forms, {entry.context: entry for entry in old}
    catalogue, content = Catalog(), io.BytesIO()
    for name, forms in english_forms().items():
        english = tuple(map(bare, forms)) if forms[1:] else bare(forms[0])
        entry, note = known.get(name), CATALOGUE[name].stub.__doc__
        added = catalogue.add(english, entry and entry.string, context=name)
        added.auto_comments = [" ".join(note.split())] if note else []
        added.flags = {"fuzzy"} if entry and (entry.fuzzy or entry.id != english) else set()
    if code:
        catalogue._num_plurals = old.num_plurals
    write_po(content, catalogue, width=0, omit_header=True)
    header = HEADER.format(about=about, code=code, plurals=plurals)
    return header + content.getvalue().decode().rstrip() + "\n"


if __name__ == "__main__":
    for code in ("", *SHIPPED):
        path = FOLDER / (f"{code}.po" if code else "template.pot")
        path.write_text(updated(code), "utf-8", newline="\n")
