"""Short lists and quotations for messages about a file."""

from collections.abc import Sequence

MOST_LISTED = 8


class Few:
    """Counts items, and keeps only the first few, since a file may give a million."""

    def __init__(self, most: int = MOST_LISTED) -> None:
        self.first, self.count, self._most = list[str](), 0, most

    def add(self, item: str) -> None:
        self.count += 1
        if self.count <= self._most:
            self.first.append(item)


def listed(items: Sequence[object], noun: str = "", total: int | None = None) -> str:
    """The first few of ``total`` items, and how many more there are.

    >>> listed([3], "row"), listed(range(1, 11), "row")
    ('row 3', 'rows 1, 2, 3, 4, 5, 6, 7, 8 and 2 more')
    """
    total = total or len(items)
    more = f" and {total - MOST_LISTED:,} more" if total > MOST_LISTED else ""
    text = ", ".join(map(str, items[:MOST_LISTED])) + more
    return f"{noun}{'' if total == 1 else 's'} {text}" if noun else text


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def yes_or_no(value: object) -> str:
    """A truth value in a word, and nothing for any other value."""
    return "yes" if value is True else "no" if value is False else ""


def quoted(cell: object) -> str:
    text = " ".join(str(cell).split())
    return repr(text if len(text) <= 40 else f"{text[:37]}...")
