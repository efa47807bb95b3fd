"""The words of one typed address, and which of them name towns."""

from collections.abc import Iterator

from abrp_geo.addresses.names import parts_of
from abrp_geo.addresses.towns import TownIndex
from abrp_geo.addresses.words import Word, significant_words

_LONGEST_NAME, _MOST_WORDS = 9, 60
SHORTEST_POSTCODE = 4
EDGE = Word(",", "")


class Line:
    """The words of an address, which are told by their index."""

    def __init__(self, words: list[Word], towns: TownIndex) -> None:
        self.words, self._towns = words[:_MOST_WORDS], towns
        self.texts = tuple(word.text for word in self.words)
        self.town_spans = [
            range(start, end)
            for start, end in self.spans()
            if towns.is_town(key := self.key(start, end)) or towns.is_region(key)
        ]

    def at(self, index: int) -> Word:
        """Return the word at an index. Beyond either end of the address it is a comma."""
        return self.words[index] if 0 <= index < len(self.words) else EDGE

    def key(self, start: int, end: int) -> str:
        """Return the key by which a run of words is compared with towns."""
        return "".join(significant_words(self.texts[start:end]))

    def written(self, span: range) -> str:
        """Return some of the words as they were typed."""
        return " ".join(self.words[index].written for index in span)

    def spans(self) -> Iterator[tuple[int, int]]:
        """Yield the start and end of each run of words that could be a name."""
        for start in range(len(self.words)):
            for end in range(start + 1, min(start + _LONGEST_NAME, len(self.words)) + 1):
                if self.words[end - 1].is_sign:
                    break
                yield start, end

    def has_type(self, start: int, end: int) -> bool:
        """Tell whether a run of words has a street's type, such as "Road"."""
        return bool(parts_of(self.texts[start:end]).types)

    def is_postcode(self, index: int) -> bool:
        """Tell whether the number at an index is a postcode, and no house number."""
        text = self.texts[index]
        is_before_town = any(span.start == index + 1 for span in self.town_spans)
        is_apart = self.at(index - 1).text == ","
        return len(text) > 3 and (
            text[0] == "0" or (is_apart and is_before_town) or self._towns.is_postcode(text)
        )
