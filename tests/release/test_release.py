"""Programs and files made with a release keep working."""

import json
import shutil
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.release import record
from tests.support import FIXTURES

RELEASE = FIXTURES / "release-0.1.0"
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")

# Results that were wrong in the release: its matched regions, and its maps' extremes.
CORRECTED = {
    "matched": (
        "log_threshold",
        "mass_error",
        "volume",
        "log_volume",
        "simultaneous_intervals",
        "matched",
        "is_convex",
    ),
    "map": ("worst", "best"),
}


def stored(name):
    return json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))


def assert_holds(new, old, *, changed=(), values=True, at="result"):
    """`new` has every key of `old`, and its values too but under the keys in `changed`."""
    if isinstance(old, dict):
        for key in old.keys() - {"package_version"}:
            assert key in new, f"{at} lost {key!r}"
            same = values and key not in changed
            assert_holds(new[key], old[key], changed=changed, values=same, at=f"{at}.{key}")
    elif not values:
        assert np.shape(new) == np.shape(old), at
    elif isinstance(old, list):
        assert len(new) == len(old), at
        for ours, theirs in zip(new, old, strict=True):
            assert_holds(ours, theirs, changed=changed, at=at)
    elif isinstance(old, float):
        assert_allclose(new, old, rtol=1e-7, atol=1e-9, err_msg=at)
    else:
        assert new == old, at


def test_every_name_takes_the_calls_that_it_took():
    today = record.interface()
    for name, old in stored("interface").items():
        assert name in today
        if old is None:
            continue
        new = {parameter: (kind, default) for parameter, kind, default in today[name]}
        for position, (parameter, kind, default) in enumerate(old):
            assert new.get(parameter, [None])[0] == kind, (name, parameter)
            assert default in (None, new[parameter][1]), (name, parameter)
            assert kind not in POSITIONAL or list(new).index(parameter) == position, name
        for added in new.keys() - {parameter for parameter, *_ in old}:
            assert new[added][1] is not None or new[added][0].startswith("VAR"), (name, added)


def test_every_flag_takes_the_values_that_it_took():
    today = record.flags()
    for flag, old in stored("flags").items():
        assert today[flag]["nargs"] in (old["nargs"], "+" if old["nargs"] == 2 else old["nargs"])
        assert set(old["choices"]) <= set(today[flag]["choices"]), flag


@pytest.mark.parametrize("name", record.COMMANDS)
def test_stored_inputs_give_the_stored_json(name, command, monkeypatch):
    monkeypatch.chdir(RELEASE)
    found = json.loads(command(*record.COMMANDS[name], "--json"))
    assert_holds(found, stored(f"{name}.result"), changed=CORRECTED.get(name, ()))


@pytest.mark.parametrize("state", ["finished", "half"])
@pytest.mark.parametrize("name", ["study-k2", "study-k4", "map"])
def test_stored_checkpoints_resume(name, state, tmp_path):
    path, seen = shutil.copy(RELEASE / f"{name}.{state}.json", tmp_path), []
    with pytest.warns(UserWarning, match="written by release 0.1.0"):
        found = record.RUNS[name](checkpoint=path, progress=lambda *counts: seen.append(counts))
    new, old, changed = found.to_dict(), stored(f"{name}.result"), CORRECTED.get(name, ())
    if (name, state) == ("study-k4", "half"):
        # The replicates are the same, but Jeffreys' regions are traced by other rays. The stated
        # limit on what that does to a coverage is a fifth of its standard error.
        changed = ("counts", "coverage", "standard_error", "curve", "curve_error")
        assert new["counts"][1] == old["counts"][1]
        assert (np.abs(found.coverage - old["coverage"]) < found.standard_error / 5).all()
        assert (np.abs(found.curve - old["curve"]) < found.curve_error).all()
    assert_holds(new, old, changed=changed)
    done, total = seen[0]
    assert done == total if state == "finished" else 0.45 * total <= done < total


@pytest.mark.parametrize("name", ["matched-study", "matched-map"])
def test_a_finished_checkpoint_of_the_old_matched_region_gives_its_counts(name, tmp_path):
    path = shutil.copy(RELEASE / f"{name}.finished.json", tmp_path / "checkpoint")
    with pytest.warns(UserWarning, match="another release's matched region.*as stored"):
        assert_holds(record.RUNS[name](checkpoint=path).to_dict(), stored(f"{name}.result"))
    assert json.loads(path.read_text()) == stored(f"{name}.finished")


@pytest.mark.parametrize("name", ["matched-study", "matched-map"])
def test_an_unfinished_one_starts_again_and_says_so(name, tmp_path):
    path = shutil.copy(RELEASE / f"{name}.half.json", tmp_path)
    with pytest.warns(UserWarning, match="cannot be mixed"):
        found = record.RUNS[name](checkpoint=path).to_dict()
    assert found == record.RUNS[name]().to_dict()
    with warnings.catch_warnings(action="error"):
        assert record.RUNS[name](checkpoint=path).to_dict() == found
