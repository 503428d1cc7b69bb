"""The command answers before anything slow is imported."""

import pickle
import subprocess
import sys

import pytest

import behrens_fisher_dist as bf
from behrens_fisher_dist._cli import _compare_flags, _coverage_flags
from tests.support import ROOT


def python(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, **options)


@pytest.mark.parametrize("words", ["--version", "--help", "compare -h", "coverage -h", "plan -h"])
def test_help_and_the_version_import_nothing_slow(words):
    done = python("-X", "importtime", "-m", "behrens_fisher_dist", *words.split(), text=True)
    assert (done.returncode, "behrens-fisher" in done.stdout) == (0, True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert imported & {"argparse", "numba", "scipy"} == {"argparse"}


def test_the_flags_offer_what_the_library_has():
    assert _compare_flags.METHODS == bf.hpd.METHODS
    assert _compare_flags.TEST_NAMES == bf.classical.TEST_NAMES
    assert _compare_flags.ONE_WAY_TESTS == bf.classical.ONE_WAY_TESTS
    assert _coverage_flags.ESTIMATORS == bf.coverage.ESTIMATORS


def test_names_are_there_before_they_are_imported():
    code = """
import pickle, sys, behrens_fisher_dist as bf
assert "numpy" not in sys.modules and {*bf.__all__, "hpd"} <= set(dir(bf))
assert pickle.load(sys.stdin.buffer).n == 3 and not hasattr(bf, "Plan")
assert bf.coverage.coverage_map is bf.coverage_map and "matplotlib" not in sys.modules
from behrens_fisher_dist import *
assert set(bf.__all__) <= set(globals())
"""
    done = python("-c", code, input=pickle.dumps(bf.Summary(0, 1, 3)))
    assert done.returncode == 0, done.stderr
