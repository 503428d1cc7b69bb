import pytest
from matplotlib.figure import Figure

import behrens_fisher_dist as bf
from tests.support import samples


@pytest.mark.parametrize("dim", [1, 2])
def test_a_single_picture_refuses_an_array_of_axes(dim):
    with pytest.raises(ValueError, match=r"ax must be one Axes; got an array of shape \(2, 2\)"):
        bf.plots.comparison(bf.compare(*samples(0, dim, 8, 9)), ax=Figure().subplots(2, 2))
