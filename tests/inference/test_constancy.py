import numpy as np
import pytest

import brics_lib as bl


def test_the_statistic_is_the_gain_between_two_fits():
    r = bl.load_returns("brazil")
    gain = bl.fit(r, "tvar").llf - bl.fit(r, "tvar", constant_beta=True).llf
    assert gain > 0.1
    assert bl.likelihood_ratio(r, "tvar") == pytest.approx(2 * gain, abs=1e-6)


def test_a_jump_is_found(examples):
    jump = np.where(np.arange(311) < 155, -0.4, 0.4)
    y = bl.simulate("garch", examples["garch"] | {"sigma2_w": 0}, beta=jump)["returns"]
    result = bl.constancy_test(y, draws=39)
    assert result.pvalue == 1 / 40
    assert result.statistic > result.critical


def test_no_gain_is_no_evidence_and_the_null_is_not_chi_squared(india):
    result = bl.constancy_test(india, "tvar", draws=199)
    assert (result.statistic, result.pvalue) == (0, 1)
    assert np.mean(result.simulated == 0) > 0.5
    assert result.critical < 3.84
