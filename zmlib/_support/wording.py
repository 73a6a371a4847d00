"""Counts and lists of labels, as messages and summaries word them."""

from collections.abc import Hashable, Sequence


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(labels: Sequence[Hashable], most: int = 6) -> str:
    """The first few labels, and how many more there are."""
    shown = ", ".join(text if len(text) <= 60 else text[:59] + "…" for text in map(str, labels[:most]))
    return shown + f" and {len(labels) - most:,} more" if len(labels) > most else shown or "none"
