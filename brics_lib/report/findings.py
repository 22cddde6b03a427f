"""What the statistics support, in plain words. Each finding has a verdict that a script can test."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..display.labels import date, label
from ..display.tables import cell
from ..efficiency.evolution import FEWEST_MONTHS, with_band
from .analysis import Analysis
from .verdicts import LEVEL

TIE = 2.0  # AIC points


class Finding(NamedTuple):
    """One paragraph of the reading."""

    topic: str
    verdict: str
    heading: str
    text: str


def findings(analysis: Analysis) -> list[Finding]:
    """The reading, with its overall conclusion first."""
    daily = [_evolution] if analysis.source.frequency == "daily" else []
    topics = (_overall, *daily, _whole_sample, _spells, _models, _beta, _fit, _limits)
    return [read(analysis) for read in topics]


def _p(pvalue: float) -> str:
    return "p < 0.001" if pvalue < 0.001 else f"p = {pvalue:.3f}"


def _number(value: float, spec: str = ".2f") -> str:
    return cell(float(value), spec).replace("-", "−")


def _listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]


def _longer_lags(a: Analysis) -> bool:
    return a.portmanteau.lag > 1 and a.portmanteau.pvalue <= LEVEL


def _near_the_line(pvalue: float, error: float) -> str:
    near = abs(pvalue - LEVEL) < 2 * error
    return " That is so near 5% that another --seed could put it on the other side." if near else ""


def _stronger_test(a: Analysis) -> str:
    """A pointer to the evolution test, if the file has the days for it."""
    source, dates = a.source, a.source.returns.index
    if source.price_frequency != "daily" or source.frequency == "daily":
        return ""
    if pd.period_range(dates[0].start_time, dates[-1].end_time, freq="M").size < FEWEST_MONTHS:
        return ""
    return (
        " The file is daily, which allows a much stronger test of whether predictability has changed: "
        "run it with --frequency daily."
    )


def _overall(a: Analysis) -> Finding:
    """Two tests decide, so each is held to half the level (Bonferroni)."""
    smallest = min(a.robust_q.pvalue, a.scan.pvalue)
    text = (
        f"Two tests decide this: one of the whole sample ({_p(a.robust_q.pvalue)}), and the scan test "
        f"of all the rolling windows ({_p(a.scan.pvalue)}). "
    )
    if smallest <= LEVEL / 2:
        text += (
            "The smaller p-value is within 5% even when doubled, to allow for reading two. "
            "That counts against weak-form efficiency as the paper defines it, but does not show that "
            "anyone could have profited."
        )
        if a.source.frequency == "daily":
            text += " In daily index returns the cause may be mechanical, such as stale prices."
        if a.source.market is None and a.source.price_frequency != "daily" and a.summary["rho1"] > 0.1:
            text += (
                " Check that the data come from closes. Averages over each period, which some sources give, "
                "have an autocorrelation of about 0.25 even in an efficient market."
            )
        text += _stronger_test(a)
        return Finding("overall", "evidence", "There is evidence of lag-1 autocorrelation.", text)
    if smallest <= LEVEL:
        verdict, heading = "weak_evidence", "The evidence of lag-1 autocorrelation is weak."
        text += "The smaller p-value is within 5%, but not when doubled, to allow for reading two."
    else:
        verdict, heading = "not_detected", "The main tests detect no lag-1 autocorrelation."
        text += (
            "Neither rejects at the 5% level. That does not show that the market is efficient: "
            "the tests can miss autocorrelation that is weak or brief."
        )
    if _longer_lags(a):
        text += " A further test does point to longer lags."
    if _beta(a).verdict == "movement_favoured":
        text += " The preferred model favours a β that moves, which deserves a closer look."
    return Finding("overall", verdict, heading, text + _stronger_test(a))


def _evolution(a: Analysis) -> Finding:
    if not (test := a.evolution):
        return Finding("evolution", "not_run", "The evolution test could not be run.", a.why_no_evolution)
    beta = with_band(test.beta)
    path, first, last = beta["smoothed"], beta.iloc[0], beta.iloc[-1]

    def estimate(row: pd.Series) -> str:
        return f"{_number(row['smoothed'])} (95% band {_number(row['lower'])} to {_number(row['upper'])})"

    text = (
        "The evolution test asks whether β, the share of one day's return that carries into the next, "
        f"stayed the same through these {len(beta):,} months. It gives {_p(test.pvalue)}."
    ) + _near_the_line(test.pvalue, test.pvalue_error)
    if test.pvalue > LEVEL:
        text += (
            f" The smoothed β ends at {estimate(last)}. A constant β need not be zero, and the test can "
            "miss a change that is small or brief."
        )
        return Finding("evolution", "not_detected", "No change in daily predictability was detected.", text)
    text += (
        f" The smoothed β goes from {estimate(first)} in {date(path.index[0])} to {estimate(last)} in "
        f"{date(path.index[-1])}"
    )
    if abs(path.iloc[-1] - path.iloc[0]) < np.ptp(path) / 2:  # the ends do not tell the story
        text += f", and runs between {_number(path.min())} and {_number(path.max())} on the way."
    elif abs(path.iloc[-1]) < abs(path.iloc[0]):
        text += ", so it ends nearer to zero, where efficiency puts it."
    else:
        text += ", so it ends further from zero, where efficiency would put it."
    text += " The test shows that β moved, but not when or why. More active trading alone can lower it."
    return Finding("evolution", "changed", "There is evidence that daily predictability changed.", text)


def _whole_sample(a: Analysis) -> Finding:
    rejects = a.robust_q.pvalue <= LEVEL
    text = (
        f"The lag-1 autocorrelation is {_number(a.summary['rho1'], '.3f')}. A robust Q-test of it, "
        f"which allows for volatility clustering, gives {_p(a.robust_q.pvalue)}."
    )
    if not rejects:
        x = a.source.returns.to_numpy() - a.summary["mean"]
        error = (x[1:] ** 2 @ x[:-1] ** 2 * len(x) / (len(x) - 1)) ** 0.5 / (x @ x)  # the test's own
        text += f" In this sample, an autocorrelation within ±{1.96 * error:.2g} would usually go unseen."
    if _longer_lags(a):
        text += (
            f" The automatic portmanteau test, which rejects a little too often, points to lags up to "
            f"{a.portmanteau.lag} ({_p(a.portmanteau.pvalue)}). The rest of this report looks only at lag 1."
        )
    elif not rejects and a.summary["rejected_at_some_lag_to_20"]:
        text += (
            " The paper's Ljung-Box test does reject at some lag up to 20, but that is twenty tries, "
            "and volatility clustering makes it reject too often."
        )
    if rejects:
        return Finding("whole_sample", "rejected", "The whole-sample test rejects at 5%.", text)
    return Finding("whole_sample", "not_rejected", "The whole-sample test does not reject at 5%.", text)


def _spells(a: Analysis) -> Finding:
    scan, rho, spells = a.scan, a.rolling["rho"], a.spells
    count = int(spells["windows"].sum())
    text = (
        f"The pointwise Q-test rejects at 5% in {count:,} of {len(rho):,} window{'s' * (len(rho) > 1)} of "
        f"{a.window:,} returns{f', in {len(spells):,} spell' + 's' * (len(spells) > 1) if count else ''}. "
    )
    if count and len(rho) > 1:
        text += "Some rejections are expected by chance, and they come in runs because the windows overlap. "
    text += (
        f"The autocorrelation furthest from zero is {_number(rho[scan.date])}, in the window that ends "
        f"{'in' if a.source.frequency == 'monthly' else 'on'} {date(scan.date)}. The scan test, which allows "
        f"for the number of windows and for volatility clustering, gives {_p(scan.pvalue)}."
    )
    text += _near_the_line(scan.pvalue, scan.pvalue_error)
    if scan.pvalue <= LEVEL:
        beyond = rho.index[rho.abs() > scan.band]
        which = f"{len(beyond):,} windows are, ending between {date(beyond[0])} and {date(beyond[-1])}"
        text += (
            f" Only windows beyond the simultaneous band of ±{scan.band:.2f} count as evidence: "
            f"{which if len(beyond) > 1 else 'that one alone is'}. This does not show that efficiency "
            "changed, since a constant autocorrelation can also cross the band."
        )
        return Finding("spells", "beyond_chance", "At least one window goes beyond chance at 5%.", text)
    text += f" To count as evidence, a window would have had to pass ±{scan.band:.2f}."
    if a.evolution:
        text += " In daily returns a few crash days set that band, so the evolution test sees much more."
    if count:
        return Finding("spells", "within_chance", "The spells of rejection could be chance.", text)
    return Finding("spells", "none", "No rolling window rejects at 5%.", text)


def _models(a: Analysis) -> Finding:
    # Rounded as in the table, since an idle parameter costs exactly 2 points.
    gaps, best = {name: round(gap, 2) for name, gap in a.aic_gaps.items()}, label(a.preferred.model)
    _, *rivals = gaps
    ties = [label(name) for name in rivals if gaps[name] < TIE]
    if ties:
        verdict, heading = "tie", f"{best} has the lowest AIC, but not by a clear margin."
        text = f"{_listed(ties)} {'are' if len(ties) > 1 else 'is'} within 2 points of it, which is a tie."
    else:
        verdict, heading = "clear", f"{best} has the lowest AIC."
        text = f"The next model, {label(rivals[0])}, is {gaps[rivals[0]]:,.1f} points behind."
    if gaps["tvar"] >= TIE:
        text += (
            f" The model with a constant variance trails by {gaps['tvar']:,.1f}, which favours a variance "
            "that changes. That concerns risk, and is no evidence against efficiency."
        )
    else:
        text += " Letting the variance change brings no clear gain."
    if failed := [label(name) for name, fit in a.fits.items() if not fit.converged]:
        verdict = "unreliable"
        text += (
            f" The fit did not converge for {_listed(failed)}. A higher maximum may exist, "
            "so the ranking is not reliable."
        )
    return Finding("models", verdict, heading, text)


def _beta(a: Analysis) -> Finding:
    fit, beta = a.preferred, a.beta
    text = "β is the share of one period's return that carries into the next; efficiency implies zero. "
    if not fit.converged:
        text += f"The {label(fit.model)} fit did not converge, so its path of β may not be the best estimate."
        return Finding("beta", "unreliable", "Nothing can be concluded about β.", text)
    if fit.on_bound["sigma2_w"]:
        last = beta.iloc[-1]
        holds_zero = last["lower"] <= 0 <= last["upper"]
        text += (
            f"Its drift variance σ²_w is estimated at its bound of zero, so β is flat at "
            f"{_number(last['smoothed'], '.3f')}, with a 95% band from {_number(last['lower'], '.3f')} to "
            f"{_number(last['upper'], '.3f')}, which {'includes' if holds_zero else 'excludes'} zero"
            f"{'' if holds_zero else ' if the model is right'}. "
            "This does not show that β is constant: a slow drift is often estimated as none."
        )
        return Finding("beta", "no_movement_detected", "No movement in β was detected.", text)
    outside = int(((beta["lower"] > 0) | (beta["upper"] < 0)).sum())
    text += (
        f"The smoothed β runs between {_number(beta['smoothed'].min())} and "
        f"{_number(beta['smoothed'].max())}, and its 95% band excludes zero at {outside:,} of {len(beta):,} "
        "dates. That band is pointwise and takes the parameters as known, so it cannot date a spell. "
    )
    gain = a.likelihood_ratio - 2  # in AIC, after paying for σ²_w
    if gain >= TIE:
        text += (
            f"Letting β move lowers the AIC by {gain:,.1f} points. That is a guide and not a test: "
            "a few extreme returns can do the same."
        )
        return Finding("beta", "movement_favoured", "The fit favours a β that moves.", text)
    text += "With β held constant the AIC is within 2 points, so the path's shape may be noise."
    return Finding("beta", "movement_unclear", "A constant β fits about as well as one that moves.", text)


def _fit(a: Analysis) -> Finding:
    checks = {
        "p_autocorrelation": "autocorrelation",
        "p_clustering": "volatility clustering",
        "p_normality": "departure from normality",
    }
    failed = [
        f"{name} ({_p(a.diagnostics[key])})" for key, name in checks.items() if a.diagnostics[key] < LEVEL
    ]
    opening = f"In the standardised residuals of {label(a.preferred.model)}, checks at 5% find "
    if failed:
        text = f"{opening}{_listed(failed)}. Read the standard errors, AIC gaps and band for β as rough."
        return Finding("fit", "doubtful", "The model does not describe everything.", text)
    text = f"{opening}no autocorrelation, volatility clustering or departure from normality."
    return Finding("fit", "no_fault_found", "The checks find no fault in the model.", text)


def _limits(a: Analysis) -> Finding:
    returns = a.source.returns
    parts = [
        "This report reads several tests, so one p-value near 5% among them means little. Trying other "
        "windows, periods or frequencies adds more: report all that you try. The tests see only linear "
        "dependence on past returns, and ignore trading costs and changing risk premiums."
    ]
    if a.source.frequency != "monthly":
        parts.append(
            "Daily index returns, and to a lesser degree weekly ones, are autocorrelated for mechanical "
            "reasons, such as stale prices of thinly traded shares, price limits and bid-ask bounce."
        )
    if (unchanged := (returns == 0).mean()) >= 0.05:
        parts.append(f"{unchanged:.0%} of the returns are exactly zero: check for stale or filled-in prices.")
    if len(returns) < 100:
        parts.append(f"With only {len(returns)} returns, the models are poorly estimated and p-values rough.")
    if a.window < 30:
        parts.append(f"In windows of {a.window}, the pointwise bounds are a poor approximation.")
    elif len(returns) > 30 * a.window:
        parts.append("The windows are short for this sample: a longer --window would see weaker spells.")
    return Finding("limits", "caution", "What this cannot show.", " ".join(parts))
