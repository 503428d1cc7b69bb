"""Fonts for names in scripts that Matplotlib's own font lacks, such as Chinese."""

import functools
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

from matplotlib import font_manager
from matplotlib.figure import Figure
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
        wanted = frozenset(text.get_text()) - {"\n"}
        added, missing = _fallbacks(tuple(text.get_fontfamily()), wanted)
        if added:
            text.set_fontfamily([*text.get_fontfamily(), *added])
        lacking |= missing
    return lacking


def _fallbacks(own: tuple[str, ...], wanted: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    for family in own:
        wanted -= _held(family, wanted)
    if not wanted:
        return [], wanted
    upright = (f for f in font_manager.fontManager.ttflist if f.style == "normal")
    families = sorted({font.name for font in upright}, key=lambda name: ("Sans" not in name, name))
    added = []
    for family in families:
        if wanted and not family.startswith(_BOXES) and (held := _held(family, wanted)):
            added.append(family)
            wanted -= held
    return added + [name for name in families if wanted and name.startswith(_BOXES)], wanted


def _held(family: str, wanted: frozenset[str]) -> set[str]:
    if family.startswith(_BOXES):
        return set()
    try:
        font = font_manager.get_font(_path(family))
    except (OSError, RuntimeError, ValueError):  # a font that was removed, or cannot be scaled
        return set()
    return {character for character in wanted if font.get_char_index(ord(character))}


def _path(family: str) -> str:
    properties = font_manager.FontProperties(family=[family])
    return font_manager.findfont(properties, fallback_to_default=False, rebuild_if_missing=False)
