"""Which of PrefLib's named categories make a link."""

import json
import re

from ..._support import wording

_WILLING = {"yes", "maybe", "approved", "approve", "acceptable", "preferred", "eager", "willing"}
_SILENT = {"no answer", "no response", "no bid"}
_UNWILLING = re.compile(r"no|disapproved?|not (approved|willing)|unacceptable|coi|conflicts?( of interest)?")


def category_ranks(names: list[str], accept: list[str] | None) -> tuple[list[int | None], str]:
    """The rank of each category, or None if it makes no link; and the same in words."""
    keys = [name.casefold() for name in names]
    possible = [name for name, key in zip(names, keys) if not _UNWILLING.fullmatch(key)]
    example = json.dumps(possible[:1], ensure_ascii=False)
    advice = f"Name those that make a link, best first, as in accept={example}."
    advice = advice if possible else "Rename those that make a link."
    if accept is None:
        accept = [name for name in possible if name.casefold() not in _SILENT]
        if not accept or any(name.casefold() not in _WILLING for name in accept):
            raise ValueError(
                f"it is not clear which categories are links: {wording.some(names, 12)}. {advice}"
            )
    accepted = list(dict.fromkeys(name.strip().casefold() for name in accept))
    for key in accepted:
        if key not in keys:
            raise ValueError(f"{key!r} is not among the categories: {wording.some(names, 12)}. {advice}")
        if _UNWILLING.fullmatch(key):
            raise ValueError(f"the category {key!r} is a refusal, and never makes a link. {advice}")
    ranks = [accepted.index(key) + 1 if key in accepted else None for key in keys]
    links = ", then ".join(names[keys.index(key)] for key in accepted)
    others = wording.some([name for name, rank in zip(names, ranks) if not rank])
    return ranks, f"categories (links: {links}; left out: {others})"
