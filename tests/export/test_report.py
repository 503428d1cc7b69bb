"""The HTML report: self-contained, whole, true to the analysis, and safe for any names."""

import ast
import json
import re
import warnings
from html.parser import HTMLParser
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import behrens_fisher_dist as bf
from behrens_fisher_dist._cli import main
from behrens_fisher_dist._export._flags import in_words
from behrens_fisher_dist._export._svg import as_picture, report_style
from behrens_fisher_dist._report import cell
from tests.export.results import NEWER, RELEASE, groups, made
from tests.support import FIXTURES

FLAG = re.compile(r"--(?!width)[a-z]")  # --width is in the style sheet


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.pieces, self.drawn = [], [], [], []
        self.source = path.read_text(encoding="utf-8")
        self.feed(re.sub('<span style="white-space:nowrap">([^<]*)</span>', r"\1", self.source))
        self.text = " ".join(" ".join(self.pieces).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        (self.drawn if self.lasttag == "text" else self.pieces).append(data)

    def assert_self_contained(self):
        assert not {"script", "link", "iframe", "object", "img", "a"} & set(self.tags)
        assert "://" not in re.sub('base64,[^"]*', "", self.source)
        ids = [value for key, value in self.attributes if key == "id"]
        assert len(ids) == len(set(ids))
        for key, value in self.attributes:
            assert not key.startswith(("on", "src"))
            targets = [value] if key.endswith("href") else re.findall(r"url\((.*?)\)", value)
            assert all(own[1:] in ids or own.startswith("data:image/png") for own in targets)


def methods(result):
    return result._methods()


def lead(result):
    return result._sections()[0].lead


@pytest.fixture
def report(tmp_path):
    def write(result):
        bf.write_report(result, tmp_path / "report.html")
        return Page(tmp_path / "report.html")

    return write


@pytest.mark.slow
@pytest.mark.parametrize("name", ["frame", "one-group", "control", "study", "map", "plan", *NEWER])
def test_a_report_has_all_that_is_printed_and_loads_nothing(name, report):
    page = report(made(name))
    page.assert_self_contained()
    for section in (*made(name)._sections(), *made(name)._details()):
        facts = [text for _, text in section.facts]
        rows = [" ".join(map(cell, row)) for row in section.rows]
        for text in (section.title, section.lead, *rows, *section.notes, *section.cautions, *facts):
            assert " ".join(in_words(text).split()) in page.text
    assert not FLAG.search(page.text)
    assert page.source.index('id="answer"') < page.source.index("<svg")
    assert f"version {bf.__version__}." in page.text


def test_names_stay_text(report):
    names = ["<script>a()</script>", r"$\frac{x$ --&gt; ]]>", '"><img src=x> 体重\uffff']
    x1, x2 = (pd.DataFrame(rows, columns=names[1:]) for rows in groups(2))
    with warnings.catch_warnings(action="error"):
        page = report(bf.compare(x1, x2, groups=(names[0], "{{ 7*7 }}</svg>-->")))
    page.assert_self_contained()
    assert all(name in page.text for name in [*names, "{{ 7*7 }}</svg>-->"])
    assert all(any(name[:16] in text for text in page.drawn) for name in names)


def test_the_users_settings_change_nothing(report, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = report(made("map")).source
    with matplotlib.rc_context({"svg.image_inline": False, "text.usetex": True}):
        assert report(made("map")).source == first
        assert matplotlib.rcParams["text.usetex"]


def test_many_points_make_a_small_picture():
    with report_style():
        figure = Figure()
        ax, points = figure.subplots(), np.random.default_rng(0).normal(size=(2, 20_000))
        ax.scatter(*points)
        ax.plot(*points, "x")
        assert len(as_picture("", figure, "a").svg) < 300_000


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("frame", "ctl (n = 8)|Jeffreys|95% highest|±5 and ±500|found in trt", "Monte Carlo"),
        ("all-tests", "difference of (1, 0)|bootstrap (199 resamples)", "Equivalence"),
        ("no-tests", "numerical integration", "test|Normality"),
        ("ghosh-kim", "Ghosh and Kim|90% highest", "Jeffreys|multivariate"),
        ("power", "(−2.33333), for group 1|Geisser–Cornfield|quasi-Monte Carlo", "Jeffreys"),
        (
            "conjugate",
            "mean (0, 1), κ = 2.5, 5 degrees|[1.5, 0.5; 0.5, 1.5]|Jeffreys",
            "each group",
        ),
        ("monte-carlo", "Monte Carlo sampling", "quasi"),
        ("matched", "calibrated by simulation to be a 95% confidence region", "95% highest"),
        ("paired", "in 9 pairs|t distribution|Hotelling", "Behrens|Krishnamoorthy"),
        ("one-group", "the known mean, (1, 2)|Wishart", "Behrens|Jeffreys"),
        ("several", "Every pair|3 regions hold together|Zhang", "Bonferroni's for a family"),
        ("control", "compared with b|2 regions|Zhang's test and the large-sample", "bootstrap"),
        ("several-matched", "98.33%, which is Bonferroni's", "hold together"),
        ("study", "t with 5 degrees|diag(1, 9) in group 2|999 data sets|was (1, 2)", "normal"),
        ("conditional", "James's test|multivariate normal|conditional estimator", "Power"),
    ],
)
def test_the_methods_say_what_was_done(name, said, unsaid):
    text = " ".join(made(name)._methods())
    assert [words for words in said.split("|") if words not in text] == []
    assert [words for words in unsaid.split("|") if words in text] == []


def test_a_study_begins_with_who_falls_short():
    assert re.match(r"At the 95% level, coverage is too low for chi2 \(8", lead(made("study")))
    assert lead(bf.load(RELEASE / "study-k2.result.json")) == (
        "At the 95% level, coverage is within 3 standard errors of the level for proportional "
        "(94.94%); and above the level for jeffreys (99.14%) and yao (96.21%)."
    )


@pytest.mark.parametrize(
    "path", [RELEASE / "matched.result.json", FIXTURES / "conjugate-0.1.0.json"]
)
def test_an_old_result_keeps_its_caution_and_its_release(path, report):
    with pytest.warns(UserWarning, match="saved by release 0.1.0"):
        page = report(bf.load(path))
    assert page.source.index("result was saved by") < page.source.index('id="answer"')
    assert "version 0.1.0." in page.text
    assert "svg" in page.tags


@pytest.mark.parametrize(
    "arguments",
    [
        ("compare", RELEASE / "summaries.toml"),
        ("coverage", RELEASE / "study.toml", "--replicates", 200, "--methods", "yao"),
        ("plan", "--cov1", 1, "--cov2", 4, "--difference", 1),
    ],
    ids=lambda arguments: arguments[0],
)
def test_every_command_writes_it(arguments, command, tmp_path):
    printed = command(*arguments, "--output", tmp_path / "r.HTML")
    assert printed.splitlines()[0] in Page(tmp_path / "r.HTML").text
    assert "folder" in command(*arguments, "--output", tmp_path / "no" / "r.html", fails=True)


def test_mistakes_name_the_remedy(tmp_path):
    with pytest.raises(ValueError, match="use write_report"):
        made("plan").save(tmp_path / "r.html")
    with pytest.raises(ValueError, match="in .html"):
        bf.write_report(made("plan"), tmp_path / "data.csv")
    with pytest.raises(ValueError, match="load opens a saved one"):
        bf.write_report("result.json", tmp_path / "r.html")
    assert not list(tmp_path.iterdir())


def test_the_methods_count_incomplete_rows_and_no_others():
    rows = np.random.default_rng(0).normal(size=(24, 2))
    frame = pd.DataFrame(rows, columns=["x", "y"]).assign(g=[*"abc"] * 8)
    frame.loc[[0, 4, 5], "x"] = np.nan
    options = {"group": "g", "nan_policy": "omit"}
    two = methods(bf.compare(frame, groups=("a", "b"), **options))
    assert "We left out 2 rows with missing values." in two
    assert "We left out 3 rows with missing values." in methods(bf.compare_groups(frame, **options))
    assert "left out" not in " ".join(methods(bf.compare(rows[:9], rows[9:])))
    values = frame[["x", "y"]].to_numpy()
    paired = bf.compare(values[:12], values[12:], paired=True, nan_policy="omit")
    assert "Incomplete pairs were left out." in methods(paired)


def test_a_page_shows_neither_the_senders_folders_nor_the_flags_that_chose_columns(tmp_path):
    paths = [tmp_path / "My private work" / name / "rows.csv" for name in ("north", "south")]
    for path in paths:
        path.parent.mkdir(parents=True)
        path.write_text("x,y\n1.5,2\n,3\n2.5,1\n4.1,7\n3.2,4\n")
    saved, page = tmp_path / "result.json", tmp_path / "page.html"
    arguments = ["compare", *map(str, paths), "--columns", "x", "--groups", "n", "s"]
    assert main([*arguments, "--output", str(saved)]) == 0
    bf.write_report(bf.load(saved), page)
    text = Page(page).text
    assert "private" not in text
    assert "--columns" not in text
    assert f"{Path('south', 'rows.csv')}: missing values" in text
    assert bf.load(saved).to_dict()["rows_dropped"][0]["source"] == str(paths[0])


def test_a_page_says_its_remedies_in_words(command, tmp_path):
    values = np.exp(1.5 * np.random.default_rng(1).normal(size=(80, 2)))
    frame = pd.DataFrame(values, columns=["x", "y--log"])
    frame.loc[:9, "x"] = np.nan
    frame = frame.assign(site=["a"] * 40 + ["b"] * 40, id=[f"s{i % 40}" for i in range(80)])
    frame.to_csv(tmp_path / "rows.csv", index=False)
    printed = command("compare", tmp_path / "rows.csv", "--full", "--output", tmp_path / "r.html")
    text = Page(tmp_path / "r.html").text
    remedies = {
        "Use --log to": "Take logarithms to compare ratios.",
        "--incomplete model": "keep the incomplete rows in the model.",
        "--margin": "an equivalence margin tests that.",
        "--paired id": "if so, pair the rows by those values.",
        "--group chooses": "another can be chosen.",
    }
    for flag, words in remedies.items():
        assert flag in " ".join(printed.split())
        assert words in text
    assert "y--log" in text
    assert not FLAG.search(text.replace("y--log", ""))


def sentences_in(node, shown):
    """The texts in some source that can reach a report: a finding's, and an account's notes."""
    if isinstance(node, ast.Call) and getattr(node.func, "attr", "").startswith(("note", "warn")):
        shown = True
    if isinstance(node, ast.JoinedStr | ast.Constant):
        parts = [part for part in getattr(node, "values", [node]) if isinstance(part, ast.Constant)]
        if shown:
            yield "".join(str(part.value) for part in parts)
    elif not isinstance(node, ast.Raise):
        for child in ast.iter_child_nodes(node):
            yield from sentences_in(child, shown)


def test_every_flag_that_a_report_can_name_has_its_words():
    sentences = [
        sentence
        for path in Path(bf.__file__).parent.rglob("*.py")
        for sentence in sentences_in(ast.parse(path.read_bytes()), path.parent.name == "_findings")
    ]
    assert sum(bool(FLAG.search(sentence)) for sentence in sentences) > 20
    assert [text for text in map(in_words, sentences) if FLAG.search(text)] == []


NORTH, SOUTH = (Path("/Dept of private work", name, "rows.csv") for name in ("north", "south"))


@pytest.mark.parametrize(
    "name", ["0.1.0/rows", "0.2.0/rows", "0.2.0/doses", "0.2.0/visits", "0.2.0/pilot"]
)
def test_an_old_result_shows_no_folders_and_keeps_them(name, report, tmp_path):
    old = (FIXTURES / f"release-{name}.result.json").read_text(encoding="utf-8")
    old = re.sub(r"\w+\.csv", f"sheet A of {NORTH.as_posix()}", old)
    (tmp_path / "old.json").write_text(old, encoding="utf-8")
    with warnings.catch_warnings(action="ignore"):
        result = bf.load(tmp_path / "old.json")
    text = report(result).text
    assert "private" not in text
    assert "of sheet A of rows.csv" in text
    assert result.to_dict() == json.loads(old)
    assert (tmp_path / "old.json").read_text(encoding="utf-8") == old


@pytest.mark.parametrize(
    "note",
    [
        "{} is not UTF-8 and was read as cp1252; if names look wrong, pass --encoding.",
        "{} has no header: line 1 was read as data, and the columns go by position.",
        "Read numbers with three digits after their mark as decimals in {}; if they are thousands",
        "Filled the labels of g down into the blank or merged cells below them, in {}.",
        "Took line 1 of {} as the header, though it has numbers; if it is data",
        "Skipped the text above the header of {} (line 1).",
        "Read the commas in the numbers of {} as decimal marks.",
        "All of {} was taken as one group, though g could hold several",
        "Named the groups so that n is {}, and s is {}.",
        "Gave the columns of {} the names of {}, in order.",
        "Analysed the rows of {} marked 'total' (line 9); if they are summaries, delete them.",
        "Line 9 of {} equals the mean or sum of the rows above it, and was analysed",
        "Read the groups of {} side by side: a, b.",
        "Read the sheets A and B of {}.",
        "Skipped the hidden sheets of {}: C.",
        "Skipped the sheets of {} with no table of numbers: C.",
        "The hidden rows of sheet A of {} were read like the others (line 3)",
        "The hidden columns of sheet A of {} were read too: D.",
    ],
)
def test_an_old_note_shows_only_the_folders_that_tell_files_apart(note, tmp_path):
    old = json.loads((FIXTURES / "release-0.2.0/doses.result.json").read_text(encoding="utf-8"))
    old["notes"] = [note.format(NORTH, SOUTH)]
    (tmp_path / "old.json").write_text(json.dumps(old), encoding="utf-8")
    shown = ["rows.csv"]
    if note.count("{}") == 2:
        shown = [Path("north", "rows.csv"), Path("south", "rows.csv")]
    assert note.format(*shown) in bf.load(tmp_path / "old.json")._details()[0].notes
