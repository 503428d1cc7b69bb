"""Fonts for names in scripts that Matplotlib's own font lacks, such as Chinese."""

import contextlib
import functools
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from . import _style as style

P = ParamSpec("P")
T = TypeVar("T")

GLYPH_WARNINGS = r"Glyph \d+ .*missing from|Matplotlib currently does not support"

# Newer Matplotlibs draw a missing character from this font, and are silent if it was asked for.
_BOXES = "Last Resort"

_drawing = ContextVar("drawing", default=False)


def with_fonts(draw: Callable[P, T]) -> Callable[P, T]:
    """Give a finished picture's text the fonts that it needs, or warn once that none has it."""

    @functools.wraps(draw)
    def drawn(*args: P.args, **kwargs: P.kwargs) -> T:
        if _drawing.get():
            return draw(*args, **kwargs)
        token = _drawing.set(True)
        try:
            picture = draw(*args, **kwargs)
        finally:
            _drawing.reset(token)
        parts: Any = picture
        figures = [f for _, f in parts] if isinstance(parts, list) else [style.figure_with(parts)]
        if lacking := "".join(sorted(set().union(*map(_fit, figures)))):
            warnings.warn(
                f"no font that Matplotlib knows has the characters {style.short(lacking, 12)}, so "
                "they may be drawn as boxes; install one that has them (such as Noto Sans CJK) and "
                "clear Matplotlib's cache folder, or use other names",
                stacklevel=2,
            )
        return picture

    return drawn


def _fit(figure: Figure) -> set[str]:
    """Add to each text's fonts, and give the characters that are still missing."""
    lacking: set[str] = set()
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        added, missing = _fallbacks(text.get_fontfamily(), set(text.get_text()) - {"\n"})
        if added:
            text.set_fontfamily([*text.get_fontfamily(), *added])
        lacking |= missing
    return lacking


def _fallbacks(families: list[str], wanted: set[str]) -> tuple[list[str], set[str]]:
    """Fonts for the characters that these families lack, and the characters that none has."""
    for family in families:
        with contextlib.suppress(ValueError):  # a family that is not installed
            properties = font_manager.FontProperties(family=[family])
            path = font_manager.findfont(properties, fallback_to_default=False)
            if not family.startswith(_BOXES):
                wanted -= _held(path, wanted)
    if not wanted:
        return [], wanted
    upright = [font for font in font_manager.fontManager.ttflist if font.style == "normal"]
    upright.sort(key=lambda font: (font.weight != 400, "Sans" not in font.name, font.name))
    added = []
    for font in upright:
        if wanted and not font.name.startswith(_BOXES) and (held := _held(font.fname, wanted)):
            added.append(font.name)
            wanted -= held
    boxes = [font.name for font in upright if wanted and font.name.startswith(_BOXES)]
    return added + boxes[:1], wanted


def _held(path: str, wanted: set[str]) -> set[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):  # a font that was removed, or cannot be scaled
        return set()
    return {character for character in wanted if font.get_char_index(ord(character))}
