import json

import pandas as pd
import pytest

import behrens_fisher_dist as bf
from behrens_fisher_dist._cli import main
from tests.support import COV1, COV2, EXAMPLE, ROOT, X1, X2

TABLE_1 = ROOT / "examples" / "table-1.toml"
SMALL = ("--replicates", "2000", "--seed", "1", "--json")


def test_options_and_a_study_file_agree_with_the_library(command):
    expected = bf.coverage_study(COV1, COV2, 4, 4, replicates=2000, rng=1).to_dict()
    design = "--n1", "4", "--n2", "4", "--cov1", "5,-3;-3,2", "--cov2", "2 3; 3 5"
    assert json.loads(command("coverage", *design, *SMALL)) == expected
    assert json.loads(command("coverage", TABLE_1, *SMALL)) == expected


def test_the_design_of_a_data_file(command):
    found = json.loads(
        command("coverage", EXAMPLE, "--methods", "all", "power:1.75", "--volume", *SMALL)
    )
    first, second = map(bf.Summary.from_data, (X1, X2))
    assert (
        found["counts"][:2]
        == bf.coverage_study(first.cov, second.cov, 4, 4, replicates=2000, rng=1).counts.tolist()
    )
    assert len(found["mean_volume"]) == 13
    assert (
        json.loads(command("coverage", ROOT / "examples" / "electricity.toml", *SMALL))["n2"] == 55
    )


@pytest.mark.parametrize("options", [(), ("--map", "--grid", "4")])
def test_table_progress_csv_and_picture(capsys, tmp_path, options):
    outputs = ["--output", f"{tmp_path}/a.csv", "--plot", f"{tmp_path}/a.png"]
    assert (
        main(
            ["coverage", str(TABLE_1), "--replicates", "500", "--probs", "0.9", *options, *outputs]
        )
        == 0
    )
    out, err = capsys.readouterr()
    assert "geisser-cornfield" in out
    assert "100%" in err
    assert pd.read_csv(tmp_path / "a.csv")["coverage"].between(0.6, 1).all()
    assert (tmp_path / "a.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--n1", "4"), "lacks --n2, --cov1, --cov2"),
        ((TABLE_1, "--n1", "2"), "at least 3 rows"),
        ((TABLE_1, "--cov1", "a"), "write a matrix"),
        ((TABLE_1, "--grid", "5"), "needs --map"),
        ((TABLE_1, "--map", "--volume"), "does not apply"),
        ((TABLE_1, "--map", "--population", "lognormal"), "normal populations only"),
        ((TABLE_1, "--population", "row"), "did you mean 'rows'"),
        ((TABLE_1, "--population", "rows"), "resamples a data file"),
        ((TABLE_1, "--checkpoint", TABLE_1), "overwrite the input"),
        ((TABLE_1, "--checkpoint", "a.json", "--output", "a.json"), "two different outputs"),
    ],
)
def test_bad_input_gets_one_message(command, arguments, message):
    assert message in command("coverage", *arguments, fails=True)


def test_a_mistyped_key_in_a_study_file(command, tmp_path):
    (tmp_path / "a.toml").write_text(TABLE_1.read_text().replace("replicates", "replicate"))
    assert "did you mean 'replicates'" in command("coverage", tmp_path / "a.toml", fails=True)


def test_a_population_by_flag_and_in_a_study_file(command, tmp_path):
    expected = bf.coverage_study(COV1, COV2, 4, 4, replicates=2000, rng=1, population="t:4")
    (tmp_path / "a.toml").write_text(TABLE_1.read_text() + 'population = "t:4"\n')
    for arguments in ((TABLE_1, "--population", "t:4"), (tmp_path / "a.toml",)):
        assert json.loads(command("coverage", *arguments, *SMALL)) == expected.to_dict()
    assert "Population: t:4" in str(expected)


def test_resampling_the_rows_of_a_data_file(command):
    covs = (bf.Summary.from_data(x).cov for x in (X1, X2))
    expected = bf.coverage_study(
        *covs, 9, 4, methods="bootstrap", draws=99, replicates=2000, rng=1, population=(X1, X2)
    )
    options = "--population", "rows", "--n1", "9", "--methods", "bootstrap", "--draws", "99"
    assert json.loads(command("coverage", EXAMPLE, *options, *SMALL)) == expected.to_dict()
