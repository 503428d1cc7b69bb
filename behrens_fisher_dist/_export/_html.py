"""A result as one HTML page: the tables of its printed report, its pictures and its methods."""

from importlib import resources
from pathlib import Path

from .._core import Recorded, __version__, files, page_of
from .._report import as_html, cell
from ..comparison import PAPER
from ._flags import without_flags


def write_report(result: Recorded, path: files.PathLike) -> None:
    """Write a report to send to a colleague: one HTML file that loads nothing from outside.

    It has the answer, the pictures, the tables of the printed report, what was read and left out,
    and a paragraph of methods to paste into a paper. It has no scripts, and it prints.

    Parameters
    ----------
    result : any comparison, study, map or plan
        New, or from `load`. The pictures show a comparison's rows, if it has them.
    path : str or path
        The file to write, whose name ends in .html. It is replaced whole or not at all.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import behrens_fisher_dist as bf
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "report.html")
    ...     bf.write_report(bf.compare([9, 10, 11, 14], [1, 2, 3, 6]), path)
    ...     "the Jeffreys prior" in path.read_text(encoding="utf-8")
    True
    """
    if not isinstance(result, Recorded):
        raise ValueError(
            "result must be a comparison, a coverage study, a map or a plan (load opens a saved "
            f"one); got {type(result).__name__}"
        )
    if not is_report_path(path):
        raise ValueError(f"a report is HTML, so end the name {path} in .html")
    files.require_writable(path)
    page = _page(result)
    with files.replacing(path) as stream:
        stream.write(page.encode())


def is_report_path(path: files.PathLike) -> bool:
    return Path(path).suffix.lower() in (".html", ".htm")


def _page(result: Recorded) -> str:
    # Jinja2 and Matplotlib are slow to import, and `load` needs neither.
    import jinja2

    from ..plots import report_figures
    from ._svg import as_picture, report_style

    with report_style():
        pictures = [
            as_picture(cell(caption), figure, f"f{number}-")
            for number, (caption, figure) in enumerate(report_figures(result), 1)
        ]
    page = page_of(result)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["cell"] = cell
    environment.filters["sections"] = lambda sections: as_html(map(without_flags, sections))
    template = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    methods = " ".join(page.methods)
    return environment.from_string(template).render(
        page=page, pictures=pictures, methods=methods, cited=PAPER in methods, version=__version__
    )
