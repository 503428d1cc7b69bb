"""Remedies in words, for the reader of a page, who may never have run the command.

Many of these sentences are stored in results, of this release and of earlier ones, so they can only
be reworded as the page is written. Whole phrases are matched, which leaves users' own names alone.
"""

import re
from dataclasses import replace

from .._report import Section

_IN_WORDS = {
    # The findings' remedies.
    r" with --(at|columns|decimal|difference|exclude|where)\b": "",
    r"--output FILE\.csv, or to_frame\(\), has": "the result saved as CSV has",
    r"--json has all": "the result saved as JSON has all",
    r"\(see --json\)": "(see the result saved as JSON)",
    r"--full has": "the full report has",
    r"--margin tests that": "an equivalence margin tests that",
    r"leave out --prior": "use the default method",
    r"with --prior jeffreys": "from Jeffreys' credible region",
    r": use --at\b": ": compare them there",
    r'pass --incomplete model \(nan_policy="model"\)': "keep the incomplete rows in the model",
    r"Use --log to": "Take logarithms to",
    r"Use --log (.+) to compare": r"Take logarithms of \1 to compare",
    r"try --log\b": "try logarithms",
    r"with (--groups A B )?--tests bootstrap": "with a bootstrap test",
    r"that --robust compares": "that the robust model compares",
    # What was assumed in reading the table.
    r"--mean0 (is in the units analysed, so) after --log": r"The known mean \1",
    r"--range reads one part": "one part can be read alone",
    r"--group chooses another": "another can be chosen",
    r"--groups chooses one|--where chooses among them": "one of them can be chosen",
    r"--groups can make each column a group": "each column could be a group instead",
    r"--factors tells them apart": "a factor can tell them apart",
    r"--where kept the rows": "A filter kept the rows",
    r"or use --where": "or filter the rows",
    r"(groups|each) in --(groups|where)\b": r"\1",
    r"name it in --columns": "name it as a variable",
    r"not in --(columns|long)\b": "not chosen",
    r"the identifier of --(paired|long)\b": "an identifier",
    r"--exclude it\b": "leave it out",
    r"give them to --missing": "declare them so",
    r"pass --header": "read it as the header",
    r"pass --no-header": "read the table as having none",
    r"pass --encoding": "name the file's encoding",
    r"pass (--groups A B )?--paired .+?\.(?= |$)": "pair the rows by those values.",
    r"see --transpose": "transpose the table",
    r"leave out --wide": "take them from that column",
}


def without_flags(section: Section) -> Section:
    def cell(value: object) -> object:
        return in_words(value) if isinstance(value, str) else value

    return replace(
        section,
        rows=[[cell(value) for value in row] for row in section.rows],
        notes=[in_words(note) for note in section.notes],
        cautions=[in_words(caution) for caution in section.cautions],
        facts=[(label, in_words(text)) for label, text in section.facts],
    )


def in_words(text: str) -> str:
    if "--" in text:
        for phrase, words in _IN_WORDS.items():
            text = re.sub(phrase, words, text)
    return text
