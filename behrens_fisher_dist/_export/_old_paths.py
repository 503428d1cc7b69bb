"""The files that a result of 0.1.0 or 0.2.0 was read from.

Those releases saved no list of them, so they are found in the sentences that those releases wrote.
"""

import re
from collections.abc import Iterable

# Each has a source in place of {}: a path, which may have spaces, or "sheet NAME of" a path.
_NOTES = (
    r"^{} (?:is not UTF-8|has no header:)",
    r"Dropped \d+ rows? of {}: ",
    r"as decimals in {}; if",
    r"the only column of {} that can hold",
    r"merged cells below them, in {}\.$",
    r"Took line \d+ of {} as the header",
    r"Skipped the text above the \w+ of {} \(line",
    r"the commas in the numbers of {} as decimal",
    r"All of {} was taken",
    r"(?:Named the groups so that|, and) .{1,99}? is {}(?=, and |\.$)",
    r"Gave the columns of {} the names of {}, in order",
    r"Analysed the rows of {} marked",
    r"(?:Line|Row) \d+ of {} equals",
    r"Read the groups of {} side by side",
    r"Read the sheets? .{1,999}? of {}\.$",
    r"Skipped the (?:hidden )?sheets of {}(?:: | with no table)",
    r"The hidden (?:rows|columns) of {} were read",
)
_SOURCE = "(.{1,999}?)"


def paths_in(notes: Iterable[str], sources: Iterable[str] = ()) -> list[str]:
    """Those that the notes name, and those of the `sources` of dropped rows."""
    found = list(sources)
    for note in notes:
        for sentence in _NOTES:
            for match in re.finditer(sentence.replace("{}", _SOURCE), note):
                found += match.groups()
    return list(dict.fromkeys(re.sub("^sheet .+? of ", "", source) for source in found))
