"""Sections as HTML, for notebooks and for the page of a report. All text in them is inert."""

import html
import re
from collections.abc import Iterable

from ._section import Section
from ._words import cell

_WIDE = 38  # characters of a table, beyond which a phone shows each row as a block
_LONG = 28  # characters of a cell, beyond which it may wrap anywhere
_EXPONENT = re.compile(r"-?\b\d[\d.]{0,20}e[-+]\d+")
_FIGURES = re.compile(r"(?:[-+\d.,e%±≤<() ]|to|below|inf)+")


def as_html(sections: Iterable[Section], heading: str = "h2") -> str:
    """The classes are for the report's style sheet. Notebooks have none, and need none."""
    return "\n".join(f"<section>{''.join(_parts(each, heading))}</section>" for each in sections)


def for_notebook(sections: Iterable[Section], details: Iterable[Section]) -> str:
    shown = as_html(sections, "h4")
    if folded := as_html(details, "h4"):
        shown += f"<details><summary>The full report</summary>{folded}</details>"
    # These classes keep MathJax from reading a pair of dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{shown}</div>'


def _parts(section: Section, heading: str) -> list[str]:
    parts = []
    if section.title:
        parts.append(f"<{heading}>{_escape(section.title)}</{heading}>")
    if section.lead:
        parts.append(f'<p class="lead"><strong>{_escape(section.lead)}</strong></p>')
    if len(section.rows):
        parts.append(_table(section))
    parts += [f"<p>{_escape(note)}</p>" for note in section.notes if note]
    parts += [f'<p class="caution"><b>Caution:</b> {_escape(c)}</p>' for c in section.cautions]
    parts += [
        f'<p class="fact"><b>{_escape(label)}.</b> {_escape(text)}</p>'
        for label, text in section.facts
    ]
    return parts


def _table(section: Section) -> str:
    names = [html.escape(cell(name)) for name in section.names()]
    wide = bool(names) and sum(width + 2 for width in section.widths()) > _WIDE

    sides = [_alignment(section, j) for j in range(len(section.widths()))]

    def data(column: int, value: object) -> str:
        attributes = sides[column]
        if wide and column and names[column]:
            attributes += f' data-name="{names[column]}"'
        if len(cell(value)) > _LONG:
            attributes += ' class="long"'
        return f"<td{attributes}>{_escape(value)}</td>"

    head = "".join(f'<th scope="col"{sides[j]}>{name}</th>' for j, name in enumerate(names))
    if head:
        head = f"<thead><tr>{head}</tr></thead>"
    rows = ("".join(data(j, value) for j, value in enumerate(row)) for row in section.rows)
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    kind = ' class="wide"' if wide else ""
    return f'<div class="scroll"><table{kind}>{head}<tbody>{body}</tbody></table></div>'


def _alignment(section: Section, column: int) -> str:
    """Unless the section says otherwise, figures go to the right."""
    is_right = section.is_right(column)
    if not section.align and column:
        texts = [text for row in section.rows if (text := cell(row[column]))]
        is_right = bool(texts) and all(map(_FIGURES.fullmatch, texts))
    return f' style="text-align:{"right" if is_right else "left"}"'


def _escape(value: object) -> str:
    """A browser would break a line inside an exponent."""
    return _EXPONENT.sub(r'<span style="white-space:nowrap">\g<0></span>', html.escape(cell(value)))
