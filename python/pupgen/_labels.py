"""The user's labels for customers and sites, and the ids that stand for them in files."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from ._program import InputError

Row = TypeVar("Row")


class Labels:
    """The labels of one kind, in order. Without any, ids stand for themselves."""

    def __init__(self, noun: str, index: Iterable[Hashable] | None = None) -> None:
        self.noun, self._index = noun, index
        self.labels = [] if index is None else list(index)
        self.position = {label: k for k, label in enumerate(self.labels)}
        if len(self.position) < len(self.labels):
            twice = Counter(self.labels).most_common(1)[0][0]
            raise InputError(f"the {noun} {twice!r} occurs twice; expected each once")
        self.ids = unique_ids(self.labels)
        self._label = dict(zip(self.ids, self.labels))

    def id(self, label: Hashable) -> str:
        """Return the id for a label."""
        if self._index is None:
            return str(label)
        if not isinstance(label, Hashable) or label not in self.position:
            some = ", ".join(map(repr, self.labels[:3]))
            raise InputError(f"there is no {self.noun} {label!r}; the first are {some}")
        return self.ids[self.position[label]]

    def label(self, id: str) -> Hashable:
        """Return the label for an id."""
        return self._label.get(id, id)

    def order_of(self, index: Iterable[Hashable], keyword: str) -> list[int]:
        """Return where each label stands in an index that must have just the same."""
        other = Labels(self.noun, index).position
        for have, lack, where in (
            (self.position, other, f"is missing from {keyword}"),
            (other, self.position, f"is in {keyword}, but not in the other data"),
        ):
            for label in have:
                if label not in lack:
                    raise InputError(f"the {self.noun} {label!r} {where}")
        return [other[label] for label in self.labels]

    def sort(self, rows: list[Row], label: Callable[[Row], Hashable]) -> list[Row]:
        """Return the rows in the order of their labels."""
        return sorted(rows, key=lambda row: self.position.get(label(row), 0))

    def index(self, labels: list[Hashable]) -> Any:
        """Return the labels as an index of pandas, like the one that they came from."""
        import pandas

        if isinstance(self._index, pandas.Index):
            return self._index[[self.position[label] for label in labels]]
        return pandas.Index(labels, name=self.noun, tupleize_cols=False)


def unique_ids(labels: list[Hashable]) -> list[str]:
    """Spell each label as it prints, with its position if that would not tell it apart."""
    texts = [spell(label) for label in labels]
    while True:
        uses = Counter(texts)
        if len(uses) == len(texts) and "" not in uses:
            return texts
        texts = [
            text if text and uses[text] == 1 else f"{text} ({k})".strip()
            for k, text in enumerate(texts)
        ]


def spell(label: Hashable) -> str:
    """Return a text that the program keeps as it is, and takes for no other."""
    text = " ".join(str(label).split())
    if text.isascii() and text.isprintable():
        return text
    visible = "".join(c for c in text if c.isprintable())
    visible = visible.replace("\u2010", "-").replace("\u2011", "-")
    return unicodedata.normalize("NFC", visible).strip()
