import gzip
import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import behrens_fisher_dist as bf
from tests.hpd.laws import TwoModes

DRAWS = TwoModes().rvs(600, np.random.default_rng(0)).round(6)
FRAME = pd.DataFrame(DRAWS, columns=["a", "b"])


def cmdstan(path, draws, warmup):
    """With `warmup`, 21 iterations thinned by 2 come first, far from the rest."""

    def rows(values):
        return "".join(f"-7.5,0.9,0,{a},{b},{a * b},1,2\n" for a, b in values)

    path.write_text(
        "# stan_version_major = 2\n# method = sample (Default)\n#   sample\n#     num_warmup = 21\n"
        f"#     save_warmup = {str(warmup).lower()}\n#     thin = 2\n#     algorithm = hmc\n"
        "lp__,accept_stat__,divergent__,theta.1,theta.2,tau,y_rep.1,y_rep.2\n"
        + rows(draws[: 11 * warmup] + 50)
        + "# Adaptation terminated\n# Diagonal elements of inverse mass matrix:\n# 0.5, 0.4, 1\n"
        + rows(draws)
        + "# \n#  Elapsed Time: 0.01 seconds (Warm-up)\n# \n"
    )
    return path


@pytest.mark.parametrize("warmup", [False, True])
def test_cmdstans_chains(warmup, command, tmp_path):
    chains = [cmdstan(tmp_path / f"{i}.csv", x, warmup) for i, x in enumerate(np.split(DRAWS, 2))]
    found = json.loads(command("region", *chains, "--columns", "theta", "--json", "--point", 3, 3))
    region = bf.hpd_region(DRAWS)
    assert (found["variables"], found["draws"]) == (["theta.1", "theta.2"], 600)
    assert found["volume"] == pytest.approx(region.volume)
    assert_allclose(found["simultaneous_intervals"], region.intervals())
    assert (len(found["pieces"]), found["in_region"]) == (2, False)
    assert "5 (theta.1, theta.2, tau" in command("region", *chains, fails=True)
    assert "y_rep.1 is constant" in command("region", *chains, "--exclude", "theta", fails=True)


def in_netcdf(path):
    posterior = xr.Dataset({x: (("chain", "draw"), FRAME[x].values.reshape(2, -1)) for x in "ab"})
    pytest.importorskip("h5py")
    xr.DataTree.from_dict({"posterior": posterior}).to_netcdf(path, engine="h5netcdf")


WRITERS = {
    "index.csv": FRAME.to_csv,
    "counted.csv": lambda path: pd.DataFrame(DRAWS).to_csv(path, index=False),
    "commas.csv": lambda path: FRAME.to_csv(path, sep=";", decimal=",", index=False),
    "packed.tsv.gz": lambda path: path.write_bytes(gzip.compress(FRAME.to_csv(sep="\t").encode())),
    "bare.txt": lambda path: np.savetxt(path, DRAWS),
    "headed.txt": lambda path: np.savetxt(path, DRAWS, header="a b"),
    "draws.npy": lambda path: np.save(path, DRAWS.reshape(2, 300, 2)),
    "draws.parquet": FRAME.to_parquet,
    "draws.nc": in_netcdf,
}


@pytest.mark.parametrize("name", WRITERS)
def test_other_files_give_the_same_region(name, command, tmp_path):
    WRITERS[name](tmp_path / name)
    command("region", tmp_path / name, "--output", tmp_path / "out.json")
    found = json.loads((tmp_path / "out.json").read_text())
    assert found["draws"] == 600
    assert found["log_threshold"] == pytest.approx(bf.hpd_region(DRAWS).log_threshold)


@pytest.mark.parametrize(
    ("header", "row"),
    [("a,b", "{a},{b},"), ("a\tb", "{a}\t{b}\t"), ("a,b", "{i},{a},{b}"), ("a,b", "{i},{a},NA")],
)
def test_rows_longer_than_the_header_keep_their_columns(header, row, command, tmp_path):
    """They end in a delimiter, or start with R's row names."""
    rows = [row.format(i=i, a=a, b=b) for i, (a, b) in enumerate(DRAWS, 1)]
    (tmp_path / "draws.csv").write_text("\n".join([header, "# Adaptation terminated", *rows]))
    found = json.loads(command("region", tmp_path / "draws.csv", "--columns", "a", "--json"))
    assert_allclose(found["simultaneous_intervals"], bf.hpd_region(DRAWS[:, 0]).intervals())


@pytest.mark.parametrize("columns", ["2", "a b", pytest.param("a b c", marks=pytest.mark.slow)])
def test_weights_and_pictures(columns, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = FRAME.assign(c=DRAWS[::-1, 0], w=1.0 * (FRAME["a"] < 3))
    frame.to_csv("draws.csv", index=False)
    flags = ["--weights", "w", "--prob", 0.9, "--columns", *columns.split()]
    report = command("region", "draws.csv", *flags, "--plot")
    region = bf.hpd_region(frame[frame["w"] > 0], 0.9, var_names=columns.replace("2", "b").split())
    assert str(region) in report
    assert (tmp_path / "region.png").read_bytes().startswith(b"\x89PNG")


def test_decimal_commas_are_found_after_a_row_of_whole_numbers(command, tmp_path):
    rows = FRAME.to_csv(sep=";", decimal=",", index=False, header=False)
    (tmp_path / "draws.csv").write_text("a;b\n0;1\n" + rows)
    found = json.loads(command("region", tmp_path / "draws.csv", "--columns", "a", "--json"))
    expected = bf.hpd_region(np.append(0, DRAWS[:, 0])).intervals()
    assert_allclose(found["simultaneous_intervals"], expected)


def test_bad_files(command, tmp_path):
    path, other = tmp_path / "draws.csv", tmp_path / "other.csv"
    FRAME.rename(columns={"b": "c"}).to_csv(other, index=False)
    for text, message in [
        ("# nothing\n", "cannot read draws"),
        ("a,b\n1,2\n", "at least 100"),
        (FRAME.to_csv(index=False) + "0.5\n", "b is NaN or infinite in 1 of 601"),
        (FRAME.to_csv(index=False) + "0.5,1,2\n", "line 602"),
        (FRAME.to_csv(index=False) + "0.5,oops\n", "b is not numeric"),
    ]:
        path.write_text(text)
        assert message in command("region", path, fails=True)
    assert "differ in the columns b, c" in command("region", path, other, fails=True)
    assert "length 2" in command("region", other, "--point", 1, fails=True)
    assert "did you mean 'c'" in command("region", other, "--columns", "cc", fails=True)
    assert ".json" in command("region", other, "--output", tmp_path / "x.html", fails=True)
