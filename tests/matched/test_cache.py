import subprocess
import sys

import pytest

import behrens_fisher_dist as bf
from behrens_fisher_dist.matched import _calibration

# Groups so large that their calibration takes no time.
GROUPS = bf.Summary(0, 1, 400), bf.Summary(1, 3, 500)


@pytest.fixture
def afresh(monkeypatch, tmp_path):
    """A region's numbers as a new process would find them, and how many fits that took."""
    monkeypatch.setenv("BEHRENS_FISHER_CACHE", str(tmp_path / "cache"))
    fit = _calibration.fit_rule

    def run(groups=GROUPS):
        fits = []
        monkeypatch.setattr(_calibration, "_IN_MEMORY", {})
        monkeypatch.setattr(_calibration, "fit_rule", lambda *given: fits.append(1) or fit(*given))
        region = bf.matched_region(*groups)
        return (region.log_threshold, region.coverage_range), len(fits)

    return run


def test_a_second_process_reuses_it_for_the_same_design_and_version(afresh, monkeypatch):
    first, fits = afresh()
    assert (fits, afresh()) == (1, (first, 0))
    assert afresh(GROUPS[::-1])[1] == 0
    assert afresh((GROUPS[0], bf.Summary(1, 3, 501)))[1] == 1
    monkeypatch.setattr(_calibration, "VERSION", _calibration.VERSION + 1)
    assert afresh() == (first, 1)


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: "",
        lambda text: text[:300],
        lambda text: "[1]",
        lambda text: text.replace("0.", "1.", 1),
    ],
)
def test_a_damaged_entry_is_replaced(afresh, tmp_path, damage):
    first, _ = afresh()
    for path in (tmp_path / "cache").iterdir():
        path.write_text(damage(path.read_text()))
    assert (afresh(), afresh()) == ((first, 1), (first, 0))


def test_an_entry_under_another_designs_name_is_not_believed(afresh, tmp_path):
    afresh()
    for path in list((tmp_path / "cache").iterdir()):
        path.rename(path.with_name(path.name.replace("500", "501")))
    assert afresh((GROUPS[0], bf.Summary(1, 3, 501)))[1] == 1


def test_with_nowhere_to_write_it_only_costs_time(afresh, tmp_path):
    (tmp_path / "cache").touch()
    first, _ = afresh()
    assert afresh() == (first, 1)


def test_two_processes_at_once(afresh, tmp_path):
    code = (
        "import behrens_fisher_dist as bf;"
        "print(bf.matched_region([1, 2, 4, 7, 3, 1] * 70, [2, 5] * 250).log_threshold)"
    )
    both = [
        subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) for _ in range(2)
    ]
    found = [float(process.communicate()[0]) for process in both]
    (threshold, _), fits = afresh(([1, 2, 4, 7, 3, 1] * 70, [2, 5] * 250))
    assert (found, fits) == ([threshold] * 2, 0)
    assert len(list((tmp_path / "cache").iterdir())) == 2


def test_a_fit_is_repeatable_and_shows_its_progress_once(afresh, tmp_path, monkeypatch, capsys):
    groups = [1, 2, 4, 7, 3], [2, 5, 9, 1, 1]
    first = afresh(groups)
    assert "calibrating: 100%" in capsys.readouterr().err
    bf.matched_region(*groups, 0.99)
    assert capsys.readouterr().err == ""
    monkeypatch.setenv("BEHRENS_FISHER_CACHE", str(tmp_path / "another"))
    assert afresh(groups) == first
