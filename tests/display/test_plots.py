import matplotlib as mpl
import numpy as np

import brics_lib as bl
from brics_lib.display import plots


def test_the_rolling_figure_draws_the_test_and_both_bands(india):
    scan, test = bl.scan_test(india, draws=99), bl.rolling_test(india)
    left, right = plots.rolling(india, scan=scan).axes
    np.testing.assert_array_equal(left.lines[0].get_ydata(), test["rho"])
    np.testing.assert_array_equal(right.lines[0].get_ydata(), test["pvalue"])
    bound = test["upper"].iloc[0]
    assert {line.get_ydata()[0] for line in left.lines[1:]} == {0, bound, -bound, scan.band, -scan.band}


def test_drawing_leaves_the_users_style_alone(india):
    with mpl.rc_context({"font.size": 17}):
        assert plots.beta(bl.fit(india.to_numpy(), "garch"))._repr_png_().startswith(b"\x89PNG")
        assert mpl.rcParams["font.size"] == 17
