"""The statistics that people add below their data: their names, and whether a row holds one."""

import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np

from ..._core import Array
from .._cells import Column

Statistic: TypeAlias = Callable[[Array], Array]


def _sd(x: Array) -> Array:
    return np.asarray(np.nanstd(x, axis=0, ddof=1))


def _count(x: Array) -> Array:
    return np.asarray(np.isfinite(x).sum(axis=0))


_MEAN: list[Statistic] = [lambda x: np.nanmean(x, axis=0)]
_SUM: list[Statistic] = [lambda x: np.nansum(x, axis=0)]
_SD: list[Statistic] = [_sd, lambda x: np.nanstd(x, axis=0)]
_SE: list[Statistic] = [lambda x: _sd(x) / np.sqrt(_count(x))]
_VARIANCE: list[Statistic] = [lambda x: _sd(x) ** 2]
MEAN_OR_SUM, SPREAD = _MEAN + _SUM, _SD + _SE + _VARIANCE

# The clear names mean little else; the short ones are also rats, states, people and answers.
_CLEAR: dict[str, list[Statistic]] = {
    r"means?|averages?|avg|avrg|ave|mittelwert|moyenne|promedio|média|gemiddelde": _MEAN,
    r"(sub)?totals?|sum|summe|somme|suma|gesamt": MEAN_OR_SUM,
    r"median": [lambda x: np.nanmedian(x, axis=0)],
    r"st(d|andard)?[ ._]*dev[\w.]*|standardabweichung|stabw|[ée]cart.type": _SD,
    r"st(d|andard)?[ ._]*err[\w.]*": _SE,
    r"variance": _VARIANCE,
}
_SHORT: dict[str, list[Statistic]] = {
    r"s\.?d|std": _SD,
    r"s\.?e(\.?m)?": _SE,
    r"var": _VARIANCE,
    r"min(imum)?": [lambda x: np.nanmin(x, axis=0)],
    r"max(imum)?": [lambda x: np.nanmax(x, axis=0)],
    r"n|count": [_count],
    r"range|iqr|%? ?(c\.?v|rsd) ?%?|(95 ?% )?ci": [],
}
ANY = [statistic for some in (_CLEAR | _SHORT).values() for statistic in some]

_WORD = re.compile(rf"(?<![^\W_])({'|'.join([*_CLEAR, *_SHORT])})(?![^\W_])")
_FILLER = re.compile(r"\(.*\)|±.*|\bn ?=.*|\b(grand|overall|all|group|column|of|values?)\b|[\W_]")
_LONGEST_LABEL = 40

# The columns of a table of summaries. A spread is a standard deviation or a standard error.
STANDARD_ERROR = r"s\.?e\.?(m\.?)?|st(d|andard)?[ ._]*err[a-z.]*( (of (the )?)?mean)?"
_SUMMARY_COLUMNS = (
    (r"means?|average|avg|^m$",),
    (r"s\.?d\.?|^std$|st(d|andard)?[ ._]*dev[a-z.]*", STANDARD_ERROR),
    (r"n|count|sample size|^size$",),
)


def summary_columns(names: Sequence[str]) -> list[list[int]]:
    """Which names are of a mean, which of a spread, and which of a number of subjects.

    A name that is only the word goes before one such as "95% CI of mean", and an SD before an SE.
    """
    found = []
    for words in _SUMMARY_COLUMNS:
        patterns = [f"^({word})$" for word in words]
        patterns += [rf"(?<![^\W_])({word})(?![^\W_])" for word in words]
        each = ([j for j, name in enumerate(names) if re.search(p, name.lower())] for p in patterns)
        found.append(next(filter(None, each), []))
    return found


def names_statistic(text: str) -> bool:
    """Whether the text has a word such as Mean or SD."""
    return len(text) <= _LONGEST_LABEL and bool(_WORD.search(text.lower()))


def statistics_named(text: str) -> list[Statistic]:
    word = _word(text)
    return next(some for name, some in (_CLEAR | _SHORT).items() if re.fullmatch(name, word))


def is_clear(text: str) -> bool:
    return any(re.fullmatch(name, _word(text)) for name in _CLEAR)


def is_bare(text: str, groups: Iterable[str]) -> bool:
    """Whether the text says no more than "Mean (n = 4)" or "Control SD" does."""
    rest = _FILLER.sub("", _WORD.sub(" ", text.lower(), count=1))
    return not rest or any(rest == _FILLER.sub("", name.lower()) for name in groups)


def _word(text: str) -> str:
    return next(_WORD.finditer(text.lower()))[0]


def chance_of_match(
    columns: Sequence[Column], row: int, others: Array, statistics: Sequence[Statistic]
) -> float:
    """Roughly the chance that an observation would be as close to a statistic of the `others`.

    It is infinite unless the row's numbers are one of the `statistics`, as far as they are rounded.
    """
    columns = [c for c in columns if np.isfinite(c.numbers[row]) and _count(c.numbers[others]) > 1]
    if not columns:
        return np.inf
    values = np.column_stack([column.numbers[others] for column in columns])
    values[np.isinf(values)] = np.nan
    found = np.array([column.numbers[row] for column in columns])
    usual = np.array([min(_last_place(c, r) for r in others[-20:]) for c in columns])
    written = np.array([_last_place(column, row) for column in columns])
    place = np.maximum(np.minimum(written, usual), 1e-9 * np.abs(found))
    with warnings.catch_warnings(action="ignore"):
        if not any((np.abs(f(values) - found) <= 0.5001 * place).all() for f in statistics):
            return np.inf
        spread = _sd(values)
        chances = np.minimum(place / (2.5 * spread), 1)
    # An observation would hardly have more decimals than all the others, unless it is a half.
    chances[written < usual] *= np.where(found % 1 == 0.5, 0.1, 0.001)[written < usual]
    return float(np.prod(chances[spread > 0]))


def _last_place(column: Column, row: int) -> float:
    """The unit of the cell's last decimal."""
    found = re.search(r"[.,](\d*)(?:[eE]([-+]?\d+))?\s?%?$", column.written(row))
    return 10.0 ** max(min(int(found[2] or 0) - len(found[1]), 300), -300) if found else 1.0
