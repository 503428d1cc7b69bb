"""Names and values as they would stand in a paper."""

from collections.abc import Iterable

import numpy as np

from .._core import Array

PAPER = "Girón and del Castillo, 2010"
REGION = "highest posterior density region"

_MOST_WRITTEN = 4  # rows of a matrix

_TESTS = {
    "hotelling": "Hotelling's T² test",
    "chi2": "the large-sample χ² test",
    "james": "James's test",
    "yao": "Yao's test",
    "johansen": "Johansen's test",
    "johansen-variant": "a variant of Johansen's test",
    "nel-van-der-merwe": "Nel and van der Merwe's test",
    "nel-van-der-merwe-h": "Nel and van der Merwe's test with their last h rule",
    "krishnamoorthy-yu": "Krishnamoorthy and Yu's test",
    "yanagihara-yuan": "Yanagihara and Yuan's test",
    "oyeyemi-adebayo": "Oyeyemi and Adebayo's test",
    "bartlett": "the Bartlett-corrected test",
    "modified-bartlett": "the modified Bartlett-corrected test",
    "gamage": "Gamage's generalised test",
    "zhang": "Zhang's test",
    "bootstrap": "the nonparametric bootstrap",
    "parametric-bootstrap": "the parametric bootstrap",
}
_PRIORS = {
    "jeffreys": "the Jeffreys prior",
    "geisser-cornfield": "the Geisser–Cornfield prior",
    "ghosh-kim": "Ghosh and Kim's prior",
    "proportional": "the Jeffreys prior for covariances known up to a factor",
    "proportional-ghosh-kim": "Ghosh and Kim's prior for covariances known up to a factor",
}


def test_name(name: str) -> str:
    return _TESTS.get(name, name)


def region_name(method: str) -> str:
    """The region that a study or a plan calls `method`."""
    if method in _TESTS:
        return f"the confidence region of {_TESTS[method]}"
    if method == "matched":
        return f"the matched region (a Jeffreys {REGION} whose mass is calibrated by simulation)"
    return f"the {REGION} under {_PRIORS.get(method, f'the prior {method}')}"


def and_list(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def vector(values: Array) -> str:
    text = ", ".join(f"{value:zg}" for value in values).replace("-", "−").replace("e−", "e-")
    return f"({text})" if len(values) > 1 else text


def matrix(name: str, values: Array) -> str:
    if len(values) == 1:
        return f"{name} {vector(values[0])}"
    if (values == np.diag(np.diag(values))).all():
        return f"{name} matrix diag{vector(np.diag(values))}"
    if len(values) > _MOST_WRITTEN:
        return f"a full {name} matrix whose diagonal is {vector(np.diag(values))}"
    return f"{name} matrix [{'; '.join(vector(row)[1:-1] for row in values)}]"
