import ast
import subprocess
import sys

import pytest

from tests.support import ROOT

PACKAGE = ROOT / "behrens_fisher_dist"
RANKS = {"distribution": 1, "inference": 2, "hpd": 3, "classical": 3, "coverage": 4}
EDGES = {"plots", "_cli", "_reading", "_compare", "_report", "_arviz"}


@pytest.mark.parametrize("layer", RANKS)
def test_imports_point_one_way(layer):
    for path in (PACKAGE / layer).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == 2 and node.module:
                target = node.module.split(".")[0]
                assert target not in EDGES, path
                assert RANKS.get(target, 0) < RANKS[layer], path


def test_the_numerical_work_loads_no_heavy_library():
    code = (
        "import sys, behrens_fisher_dist as bf; bf.compare([1, 2, 4], [2, 5, 9]);"
        "bf.coverage_study(1, 2, 4, 4, replicates=9);"
        "print({'matplotlib', 'pandas', 'arviz', 'xarray', 'dask'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
