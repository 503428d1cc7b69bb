"""Names in scripts that the default font lacks."""

import warnings

import numpy as np
import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import behrens_fisher_dist as bf
from tests.support import X1, X2

NAMES = ["身高", "体重"]


@pytest.fixture
def result(monkeypatch):
    """With only the fonts that come with Matplotlib."""
    own = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    return bf.compare(pd.DataFrame(X1, columns=NAMES), X2)


def test_one_note_without_a_font(result, tmp_path):
    with warnings.catch_warnings(record=True, action="always") as caught:
        ax = bf.plots.comparison(result)
        for suffix in ("png", "pdf", "svg"):
            bf.plots.save(ax, tmp_path / f"a.{suffix}", dpi=30)
    (note,) = caught
    assert all(character in str(note.message) for character in "".join(NAMES))
    assert note.filename == __file__
    assert ax.get_xlabel() == "difference in 身高"


def test_an_installed_font_is_used(result, tmp_path):
    pen, builder = TTGlyphPen(None), FontBuilder(1000)
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    builder.setupGlyphOrder([".notdef", "mark"])
    builder.setupCharacterMap(dict.fromkeys(map(ord, "".join(NAMES)), "mark"))
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "mark": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (900, 0), "mark": (900, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Test Han", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "han.ttf")
    font_manager.fontManager.addfont(tmp_path / "han.ttf")

    with warnings.catch_warnings(action="error"):
        ax = np.ravel(bf.plots.data(result))[2]
        ax.figure.savefig(tmp_path / "a.png", dpi=30)
    assert ax.xaxis.label.get_fontfamily()[-1] == "Test Han"
