"""Results on their way out of Python, and back.

- `_load.py`: opening a saved result, whose own package restores it
- `_html.py`, `report.html`, `_svg.py`: the HTML report, its template, and its pictures
- `_comparison_text.py`, `_coverage_text.py`, `_phrases.py`: its titles and paragraphs of methods
- `_arviz.py`: posterior draws for ArviZ
"""

from ._arviz import to_arviz
from ._html import write_report
from ._load import load

__all__ = ["load", "to_arviz", "write_report"]

# For the other packages:
# isort: split
from ._html import is_report_path
