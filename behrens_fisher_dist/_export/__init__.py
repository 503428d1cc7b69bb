"""Results on their way out of Python, and back.

- `_load.py`: opening a saved result, whose own class restores it
- `_migrations.py`, `_old_paths.py`: all that concerns the files of earlier releases
- `_html.py`, `report.html`, `_svg.py`: the HTML report, its template, and its pictures
- `_flags.py`: that report's words for the command's flags
- `_arviz.py`: posterior draws for ArviZ
"""

from ._arviz import to_arviz
from ._html import write_report
from ._load import load

__all__ = ["load", "to_arviz", "write_report"]

# For the other packages:
# isort: split
from ._html import is_report_path
