"""Figures as SVG that can stand inside a page, beside others."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from xml.etree import ElementTree

from markupsafe import Markup
from matplotlib import style
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

_MOST_MARKS = 500  # of one artist; more become an image inside the SVG
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "report"}


class Picture(NamedTuple):
    """`width` is the natural one, in inches."""

    caption: str
    svg: Markup
    width: float


@contextmanager
def report_style() -> Iterator[None]:
    """Matplotlib's own defaults, with text left as text, so the browser's fonts supply glyphs."""
    with style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|(no font that )?Matplotlib ")
        yield


def as_picture(caption: str, figure: Figure, prefix: str) -> Picture:
    """Every id starts with `prefix`. Call it under `report_style`."""
    for artist in figure.findobj(lambda artist: _marks(artist) > _MOST_MARKS):
        artist.set_rasterized(True)
    stream = io.StringIO()
    figure.savefig(stream, format="svg", dpi=150)
    # Parsing drops the comments, and writing escapes all text again.
    root = ElementTree.fromstring(re.sub("[\ufffe\uffff]", "\ufffd", stream.getvalue()))
    for element in root.iter():
        element.tag = _local(element.tag)
        element.attrib = {
            _local(key): _prefixed(_local(key), value, prefix) for key, value in element.items()
        }
        # A style sheet here would act on the whole page, which has its one rule instead.
        element[:] = [each for each in element if _local(each.tag) not in ("metadata", "style")]
        element.tail = None
        if len(element):
            element.text = None
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": caption}
    return Picture(caption, Markup(ElementTree.tostring(root, "unicode")), figure.get_figwidth())


def _marks(artist: object) -> int:
    if isinstance(artist, Line2D) and artist.get_marker() not in ("None", "none", "", " "):
        return len(artist.get_path())
    if isinstance(artist, Collection):
        return max(len(artist.get_paths()), len(artist.get_offsets()))  # type: ignore[arg-type]
    return 0


def _local(name: str) -> str:
    """HTML needs no namespaces."""
    return name.rpartition("}")[2]


def _prefixed(key: str, value: str, prefix: str) -> str:
    if key == "id":
        return prefix + value
    if key == "href":
        return re.sub("^#", f"#{prefix}", value)
    if key == "d":  # a hundredth of a point is finer than any screen or printer
        return " ".join(re.sub(r"(\.\d\d)\d+", r"\1", value).split())
    return value.replace("url(#", f"url(#{prefix}")
