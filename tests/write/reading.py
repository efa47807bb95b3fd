"""Read the files of a pack back."""

import csv
import html
import re


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def cells(path, *columns):
    return [tuple(row[column] for column in columns) for row in rows(path)]


def table(pack, name):
    """The rows of a table in `situation.html`, without its heading, as lists of text."""
    page = (pack / "situation.html").read_text("utf-8")
    body = re.search(f'(?s)<table id="{name}"(.*?)</table>', page)[1].split("</thead>")[-1]
    return [
        [
            " ".join(html.unescape(re.sub("<[^>]*>", "", cell)).split())
            for cell in re.findall("(?s)<t[dh][^>]*>(.*?)</t[dh]>", row)
        ]
        for row in body.split("</tr>")[:-1]
    ]


def text_of(page):
    """The words of some HTML, or of a file of it."""
    page = page if isinstance(page, str) else page.read_text("utf-8")
    page = re.sub(r"(?s)<style>.*?</style>|</?(b|bdi|u)\b[^>]*>", "", page)
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def saved(plan, folder):
    plan.save(folder, geojson=True)
    return folder
