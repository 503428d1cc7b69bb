"""Finding the header among the first rows, or that there is none."""

from collections.abc import Sequence

from .._cells import spelling
from .._names import folded
from .._numbers import is_mistyped
from .._options import ReadOptions
from ._first_row import header_word, is_header
from ._head import Head, Row


def find_header(
    rows: Sequence[Row], lines: Sequence[int], options: ReadOptions, place: str
) -> tuple[int | None, int]:
    """Which of a table's first `rows`, empty ones aside, is its header, and which starts its data.

    The rows between the two are units. In a message, `place` goes before a row's number.
    """
    head = Head(rows, options)
    if not head.numeric:
        fullest = max(range(len(rows)), key=head.filled.__getitem__)
        return (None, 0) if options.header is False else (fullest, fullest + 1)
    first = _first_numbers(head)
    if options.header is False:
        return None, _first_data(head, first)

    row = _fullest_above(head, first)
    near = (
        i for i in range(row or 0, min(first + 10, len(rows) - 1)) if i <= first or head.words(i)
    )
    row = next((i for i in near if _is_named(head, i)), row)
    if row is None:
        # Before --transpose, an empty corner had samples to its right and variables below it.
        named = options.header or (options.transpose and rows[first][0] == "")
        if not named and not is_header(head, first, f"{place} {lines[first]}"):
            return None, _first_data(head, first)
        row = first
    row = next((i for i in (row + 1, first) if _outranks(head, i, row)), row)
    return row, _after_units(head, row)


def _first_numbers(head: Head) -> int:
    """The first row with numbers, passing over lines such as "Exported,2024" above a header."""
    numbered = [i for i in range(len(head.rows)) if head.numbers(i)]
    full = (i for i in numbered if head.filled[i] >= head.typical and not head.words(i))
    plain = next(full, numbered[0])
    headers = (
        i
        for i in range(plain)
        if head.filled[i] >= head.typical
        and (len(head.words(i)) == len(head.numeric) or _is_named(head, i))
        and not _is_gap(head, i)
    )
    start = next(headers, 0)
    return next(i for i in numbered if i >= start and not (i < plain and _is_comment(head, i)))


def _is_comment(head: Head, i: int) -> bool:
    """Whether the row is a "#" line or a sentence, which its delimiter has cut into words."""
    start = str(head.rows[i][0])
    sentence = bool(head.words(i)) and abs(head.widths[i] - head.widths[-1]) > 1
    return head.widths[i] != head.widths[-1] and (
        start[:1] == "#" or start.lower() == "table" or (sentence and not _is_named(head, i))
    )


def _fullest_above(head: Head, first: int) -> int | None:
    """The best header among the rows above the first numbers."""
    candidates = [
        i
        for i in range(first)
        if head.words(i) and head.filled[i] >= head.typical / 2 and not _is_gap(head, i)
    ]
    fitting = [
        i for i in candidates if head.widths[first] - 1 <= head.widths[i] <= head.widths[first]
    ]
    if head.typical == 1:  # a lone column's header is below any title, and above its units
        bare = [i for i in fitting or candidates if str(head.rows[i][0])[:1] not in "(["]
        return max(bare or candidates, default=None)
    uncommented = [i for i in candidates if not str(head.rows[i][0]).startswith("#")]
    sentences = [i for i in uncommented if i not in fitting]
    best = fitting + [i for i in sentences if not fitting or i > fitting[-1]]
    return max(best or candidates[::-1], key=head.filled.__getitem__, default=None)


def _is_gap(head: Head, i: int) -> bool:
    """Whether a row without numbers is an observation all the same, such as "A,n.d.,<0.1"."""
    words = head.words(i)
    if all(map(is_mistyped, words)):
        return head.label_recurs(i) or any(word[0] in "<>≤≥" for word in words)
    return False


def _is_named(head: Head, i: int) -> bool:
    """Whether the row has "group" or a name that the user gave, and no row below it has."""
    if head.filled[i] < head.typical - 1:
        return False
    return any(
        name in head.asked | {"group"}
        and all(name != folded(spelling(row[j])) for row in head.below(i))
        for j, name in enumerate(folded(spelling(cell)) for cell in head.rows[i])
    )


def _outranks(head: Head, i: int, above: int) -> bool:
    """Whether row i, as in "sample,450,550", is the header, and the row `above` only a title."""
    if not above < i < len(head.rows) - 1 or head.filled[i] < head.filled[above]:
        return False
    if _is_named(head, above) or header_word(head, above) or head.label_recurs(i):
        return False
    if head.filled[i] == head.filled[above]:
        return header_word(head, i) and not head.numbers(i)
    return header_word(head, i) or (bool(head.words(i)) and head.widths[above] == 1)


def _after_units(head: Head, header: int) -> int:
    row = header + 1
    while row < min(header + 4, len(head.rows) - 1) and _is_units(head, row):
        row += 1
    return row


def _is_units(head: Head, i: int) -> bool:
    """Whether a row below the header has words where numbers belong, and is no observation."""
    words = head.words(i)
    if not words or head.numbers(i) or head.label_recurs(i):
        return False
    return not any(map(is_mistyped, words))


def _first_data(head: Head, first: int) -> int:
    """The first row of data, counting those just above `first` that lack their numbers."""
    while first and (head.label_recurs(first - 1) or _is_gap(head, first - 1)):
        first -= 1
    return first
