"""Each result's whole figure, as the command writes it, chosen by the result's type."""

import warnings
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from .._core import files
from . import _style as style
from ._comparison import comparison
from ._fonts import GLYPH_WARNINGS, with_fonts
from ._means import is_adjusted, means
from ._rows import Compared
from ._studies import study_figure

_FORMATS = (".png", ".svg", ".pdf")


@with_fonts
def figure_of(result: Any, probs: Any = None) -> Figure:
    """A result's picture, on a figure that pyplot does not know of."""
    with style.off_screen():
        if not isinstance(result, Compared):
            return study_figure(result)
        if is_adjusted(result) and probs is None:
            return style.figure_with(means(result))
        # Shadows, since the verdict is about the joint region.
        return style.figure_with(comparison(result, probs, kind="shadow"))


def require_picture_path(path: files.PathLike) -> str:
    """The format of a path that a picture can be saved to."""
    suffix = Path(path).suffix.lower()
    if suffix not in _FORMATS:
        raise ValueError(f"cannot tell the format of {path}; end its name in .png, .svg or .pdf")
    files.require_writable(path)
    return suffix[1:]


def save(picture: Any, path: files.PathLike, *, dpi: float = 150) -> None:
    """Write a figure, or the figure of some axes, as PNG, SVG or PDF: whole or not at all."""
    kind = require_picture_path(path)
    with files.replacing(path) as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", GLYPH_WARNINGS)  # said once, when the picture was drawn
        style.figure_with(picture).savefig(stream, format=kind, dpi=dpi)
