"""Rows of text as columns of numbers, a batch at a time."""

import itertools
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from .._core import Array, listing
from ._account import Account
from ._dataset import (
    MAX_GROUPS,
    MAX_VARIABLES,
    ReadOptions,
    find,
    find_all,
    folded,
    require_few_variables,
    tidy,
)
from ._header import find_header
from ._numbers import TEXT, guess_decimal, parse
from ._rows import Row, read_rows
from ._source import Source

_HEAD_ROWS = 500
_BATCH_CELLS = 2**15
_TOTALS = ("total", "totals", "sum", "mean", "average", "median", "sd", "stdev")


class Table:
    """One file's candidate columns.

    `values[j]` holds column `names[j]`: numbers, NaN for missing, and TEXT. `codes` indexes each
    row's entry in `labels`, the group column's spellings. `oddities[j][code]` is the line and the
    content of that group's first TEXT cell in that column.
    """

    def __init__(
        self, source: Source, options: ReadOptions, grouped: bool, account: Account
    ) -> None:
        self.source, self._account = source.name, account
        rows, delimiter = read_rows(source, options, account.notes)
        self._empty: list[int] = []
        head = list(itertools.islice(self._not_empty(rows), _HEAD_ROWS))
        position, header = find_header(
            head, options.group or ("group" if grouped else None), self.source
        )
        if position:
            above = listing([line for line, _ in head[:position]])
            account.notes.append(
                f"Skipped the text above the header of {self.source} (line {above})."
            )
        self._width = len(header)
        self._choose_columns(header, options, grouped)

        body = head[position + 1 :]
        self._stated = options.decimal is not None
        sample = (
            (line, cells[j]) for line, cells in body for j in self._positions if j < len(cells)
        )
        self._decimal = options.decimal or guess_decimal(sample, delimiter, self.source)
        if self._decimal == "," and not self._stated:
            account.notes.append(
                f"Read the commas in the numbers of {self.source} as decimal marks."
            )
        self._read(itertools.chain(body, rows))
        account.drop(
            self.source,
            "empty line",
            [n for n in self._empty if head[position][0] < n < self.lines[-1]],
        )

    def _choose_columns(self, header: list[str], options: ReadOptions, grouped: bool) -> None:
        names = [name or f"column {j + 1}" for j, name in enumerate(header)]
        self._group = None
        if grouped and options.group is None and "group" not in map(folded, names):
            raise ValueError(
                f"say which column of {self.source} holds the groups, with --group; "
                f"its columns are: {listing(names)}"
            )
        if grouped or options.group is not None:
            self._group = find(options.group or "group", names, "column", self.source)
        self._positions = [j for j in range(len(names)) if j != self._group]
        if options.columns:
            chosen = find_all(options.columns, names, "column", self.source)
            if self._group in chosen:
                raise ValueError(f"{names[self._group]} holds the groups; take it out of --columns")
            require_few_variables(len(chosen), "--columns")
            for j in self._positions:
                if j not in chosen and header[j]:
                    self._account.columns_left_out[names[j]] = "not in --columns"
            self._positions = chosen
        self.names = [names[j] for j in self._positions]
        self.unnamed = [not header[j] for j in self._positions]

    def _not_empty(self, rows: Iterator[Row]) -> Iterator[Row]:
        for line, cells in rows:
            if "".join(cells).strip():
                yield line, cells
            else:
                self._empty.append(line)

    def _read(self, rows: Iterator[Row]) -> None:
        spellings: dict[str, int] = {}
        self.oddities: list[dict[int, tuple[int, str]]] = [{} for _ in self.names]
        parts: list[list[Array]] = [[] for _ in range(len(self.names) + 2)]
        rows = self._not_empty(rows)
        while batch := list(itertools.islice(rows, max(64, _BATCH_CELLS // self._width))):
            cells = [
                row if len(row) == self._width else self._fitted(line, row) for line, row in batch
            ]
            lines = np.fromiter(map(itemgetter(0), batch), np.int32)
            codes = self._codes(cells, spellings)
            columns = [self._column(i, cells, lines, codes) for i in range(len(self.names))]
            if not parts[0]:
                # An early refusal; the exact count is checked once the columns are chosen.
                numeric = sum(bool(np.isfinite(column).all()) for column in columns)
                if numeric > MAX_VARIABLES + 10:
                    require_few_variables(numeric, self.source)
            for part, array in zip(parts, [lines, codes, *columns], strict=True):
                part.append(array)
            last = batch
        if not parts[0]:
            raise ValueError(f"{self.source} has a header but no rows of data")
        if self._group is None:
            self._refuse_totals(last)
        self.labels = [tidy(spelling) for spelling in spellings]
        self.lines, self.codes, *self.values = (
            np.concatenate(parts.pop(0)) for _ in range(len(parts))
        )

    def _refuse_totals(self, last: list[Row]) -> None:
        """With no group column to give it away, a row of totals would pass for an observation."""
        for line, cells in last[-10:]:
            if folded(cells[0]).rstrip(":") in _TOTALS:
                raise ValueError(
                    f"{self.source}, line {line}: {cells[0].strip()!r} looks like a summary of "
                    "the rows above, not an observation; remove that row"
                )

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        """A row of another width, if that is only trailing delimiters or a one-cell remark."""
        if len(cells) == 1 or (
            len(cells) > self._width and not "".join(cells[self._width :]).strip()
        ):
            return (cells + [""] * self._width)[: self._width]
        raise ValueError(
            f"{self.source}, line {line} has {len(cells)} cells, but the header has {self._width}; "
            "look for a missing or extra delimiter, or a decimal comma without quotes"
        )

    def _codes(self, cells: list[list[str]], spellings: dict[str, int]) -> Array:
        if self._group is None:
            return np.zeros(len(cells), np.int32)
        labels = list(map(itemgetter(self._group), cells))
        for label in dict.fromkeys(labels):
            spellings.setdefault(label, len(spellings))
        if len(spellings) > MAX_GROUPS:
            raise ValueError(
                f"the group column of {self.source} has over {MAX_GROUPS:,} values; check --group"
            )
        return np.fromiter(map(spellings.__getitem__, labels), np.int32)

    def _column(self, index: int, cells: list[list[str]], lines: Array, codes: Array) -> Array:
        texts = list(map(itemgetter(self._positions[index]), cells))
        values = parse(texts, self._decimal, self._stated)
        odd = np.flatnonzero(values == TEXT)
        for row in odd[np.unique(codes[odd], return_index=True)[1]]:
            self.oddities[index].setdefault(int(codes[row]), (int(lines[row]), texts[row].strip()))
        return values
