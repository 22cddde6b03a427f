import numpy as np
import pytest
from statsmodels.tools.numdiff import approx_hess3

import brics_lib as bl


def test_criteria_and_labels(india):
    result = bl.fit(india, "tgarch")
    assert list(result.params.index) == ["sigma2_w", "omega", "a_plus", "a_minus", "b"]
    assert (result.model, result.convention, result.nobs) == ("tgarch", "standard", 310)
    assert result.aic == pytest.approx(10 - 2 * result.llf)
    assert result.bic == pytest.approx(5 * np.log(310) - 2 * result.llf)
    assert list(result.beta) == ["filtered", "smoothed", "smoothed_se"]
    assert result.beta.index.equals(india.index[1:])


def test_standard_errors_against_a_numerical_hessian():
    result = bl.fit(bl.load_returns("south_africa"), "garch")
    theta = result.theta
    assert not result.on_bound.any()
    hessian = approx_hess3(np.ones(4), lambda z: result.likelihood(z * theta), epsilon=1e-3)
    np.testing.assert_allclose(result.bse, theta * np.sqrt(np.diag(np.linalg.inv(-hessian))), rtol=5e-3)


@pytest.mark.parametrize(
    ("market", "model", "bound"),
    [("india", "garch", ["sigma2_w"]), ("south_africa", "tgarch", ["a_minus", "b"])],
)
def test_an_estimate_on_a_bound_is_marked_and_has_no_error(market, model, bound):
    result = bl.fit(bl.load_returns(market), model, "paper")
    assert list(result.params.index[result.on_bound]) == bound
    assert result.bse.isna().equals(result.on_bound)
    assert result.summary().count("on a bound") == len(bound)
    assert "paper convention" in result.summary()


def test_residuals_rebuild_the_likelihood(india):
    result = bl.fit(india, "garchm")
    variance = (result.resid / result.std_resid) ** 2
    assert -0.5 * (np.log(2 * np.pi * variance) + result.std_resid**2).sum() == pytest.approx(result.llf)
    assert (variance >= result.conditional_variance * (1 - 1e-12)).all()


def test_smoothing_ends_at_the_filter_and_never_loses_precision(india, examples):
    result = bl.evaluate(india, "garch", examples["garch"])
    assert result.beta["smoothed"].iloc[-1] == pytest.approx(result.beta["filtered"].iloc[-1])
    assert (result.beta["smoothed_se"] <= result.filtered_se + 1e-12).all()


def test_a_result_keeps_its_own_copy_of_the_returns(india):
    values = india.to_numpy(copy=True)
    result = bl.fit(values, "garch", bl.Convention(centre=False))
    expected = bl.fit(india, "garch", bl.Convention(centre=False)).beta.to_numpy()
    values[:] = 0
    np.testing.assert_array_equal(result.beta, expected)
