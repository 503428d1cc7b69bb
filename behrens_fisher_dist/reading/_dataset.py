"""What the readers are asked for, what they return, and the limits that they keep."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from .._core import listing
from ..inference import Summary
from ._account import Account

MAX_ROWS = 20_000_000
MAX_VARIABLES = 200
MAX_COLUMNS = 5_000
MAX_GROUPS = 10_000
MAX_TEXT_BYTES = 64 * 2**30
MAX_WORKBOOK_BYTES = 2**30  # unpacked
MAX_SETTINGS_BYTES = 2**24


@dataclass(frozen=True)
class ReadOptions:
    group: str | None = None
    groups: Sequence[str] | None = None
    columns: Sequence[str] | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class Dataset:
    groups: tuple[str, ...]
    summaries: tuple[Summary, ...]
    account: Account


def tidy(text: str) -> str:
    """A name without stray or invisible spaces."""
    return " ".join(
        unicodedata.normalize("NFC", text).replace("\u200b", "").replace("\ufeff", "").split()
    )


def folded(text: str) -> str:
    """The form in which names are compared."""
    return tidy(text).casefold()


def find(wanted: str, names: Sequence[str], what: str, source: str) -> int:
    """The position of a name that the user typed. Letter case matters only to break a tie."""
    exact = [i for i, name in enumerate(names) if name == tidy(wanted)]
    found = exact or [i for i, name in enumerate(names) if folded(name) == folded(wanted)]
    if not found:
        raise ValueError(f"{source} has no {what} {wanted!r}; it has: {listing(names)}")
    if len(found) > 1:
        raise ValueError(f"{source} has more than one {what} named {wanted!r}; rename one of them")
    return found[0]


def find_all(wanted: Sequence[str], names: Sequence[str], what: str, source: str) -> list[int]:
    found = [find(name, names, what, source) for name in wanted]
    if len(set(found)) < len(found):
        raise ValueError(f"the same {what} is named twice in: {listing(wanted)}")
    return found


def choose_groups(wanted: Sequence[str] | None, names: Sequence[str], source: str) -> list[int]:
    if wanted:
        return find_all(wanted, names, "group", source)
    if len(names) > 2:
        raise ValueError(
            f"{source} has {len(names)} groups: {listing(names)}; choose two with --groups A B"
        )
    if len(names) < 2:
        raise ValueError(
            f"{source} has {'only the group ' + names[0] if names else 'no group with data'}, "
            "and two are needed; check --group, or give one file for each group"
        )
    return [0, 1]


def require_few_variables(count: int, source: str) -> None:
    if count > MAX_VARIABLES:
        raise ValueError(
            f"{source} has {count} variables, and the limit is {MAX_VARIABLES}; "
            "choose some with --columns"
        )
