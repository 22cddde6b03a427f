"""Count the fits that miss the highest peak, against a slow search from many random starts."""

import argparse

import numpy as np
import page
import slow_search
from joblib import Parallel, delayed

import brics_lib as bl
from brics_lib.checks import Array
from brics_lib.display.tables import Table
from brics_lib.statespace.estimation import fit_models

MISS = 0.01  # in log-likelihood
FIRST_SEED = 2_000_000  # the starts of `fit` were tuned on lower seeds
LENGTHS = (60, 120, 200, 311, 311, 311, 500)


def series(seed: int) -> Array:
    """Returns of a random length, scale, model and path of β, at times with what no model allows for."""
    rng = np.random.default_rng([seed, 1])
    n, variance = int(rng.choice(LENGTHS)), np.exp(rng.uniform(np.log(0.01), np.log(0.15))) ** 2
    model, t = str(rng.choice(list(bl.MODELS))), np.arange(n)
    a, share = 0.45 * rng.random() ** 2, rng.random()
    b = (0.995 - a) * rng.choice([0, rng.random(), 1 - 0.2 * rng.random()], p=[0.2, 0.3, 0.5])
    up = 2 * a * share
    params = {
        "sigma2_w": rng.choice([0, 10 ** rng.uniform(-3, -0.7) / n]),
        "sigma2_e": variance,
        "omega": variance * (1 - a - b),
        "a": a - up / 2 if model == "agarch" else a,
        "a_plus": up,
        "a_minus": 2 * a - up,
        "b": b,
        "delta": rng.uniform(-0.15, 0.15) / np.sqrt(variance),
    }
    paths = [0 * t, 1 + 0 * t, np.sign(t - n * rng.random()), np.sin(t / rng.uniform(3, 40))]
    beta = rng.uniform(-0.45, 0.45) * paths[rng.choice(4, p=[0.4, 0.3, 0.15, 0.15])]
    chosen = {name: params[name] for name in bl.MODELS[model].names}
    r = bl.simulate(model, chosen, n, seed=rng, beta=beta)["returns"].to_numpy()
    stretches = [
        1.0,
        np.sqrt(3 / rng.chisquare(5, n)),  # fat tails
        np.where(t < n * rng.uniform(0.1, 0.9), rng.uniform(0.4, 2.5), 1),  # a break in the variance
        np.exp(rng.uniform(-1, 1) * t / n),  # a trend in it
        np.where(t == rng.integers(n), 5, 1),  # an outlier
    ]
    return r * stretches[rng.choice(5, p=[0.55, 0.2, 0.1, 0.08, 0.07])]


def shortfalls(seed: int, convention: str) -> list[list[float]]:
    """For each model, how far the slow search ends above the fit; and whether the fit warns."""
    fits = fit_models(series(seed), bl.MODELS, convention).values()
    gaps = [fit.likelihood(slow_search.highest(fit.likelihood, seed)) - fit.llf for fit in fits]
    return [gaps, [not fit.converged for fit in fits]]


def rows(convention: str, gaps: Array, warned: Array) -> list[list[str]]:
    """One convention's rows, from the shortfalls and warnings by seed and model. GARCH-M has its own."""
    last = np.array([name == "garchm" for name in bl.MODELS])
    found = []
    for label, models in (("All but GARCH-M", ~last), ("GARCH-M", last)):
        part = gaps[:, models]
        misses = int((part > MISS).sum())
        rate, worst = f"{misses / part.size:.2%}", f"{part.max():.2f}" if misses else "none"
        counts = part.size, misses, int(warned[:, models].sum()), (part < -MISS).sum()
        fits, missed, warnings, lower = (f"{count:,}" for count in counts)
        found.append([f"`{convention}`", label, fits, missed, rate, worst, warnings, lower])
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=2000, help="how many (default: 2000)")
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED, help="of a run (default: %(default)s)")
    parser.add_argument("--convention", choices=list(bl.CONVENTIONS), help="one alone (default: all)")
    parser.add_argument("--jobs", type=int, default=-1, help="processes (default: one a core)")
    parser.add_argument("--write", action="store_true", help="update chapters/speed.md")
    options = parser.parse_args()
    if options.series < 1 or options.first_seed < 0 or not options.jobs:
        parser.error("--series must be positive, --first-seed not negative, and --jobs not zero.")
    seeds, found = range(options.first_seed, options.first_seed + options.series), []
    for convention in [options.convention] if options.convention else bl.CONVENTIONS:
        outcomes = Parallel(options.jobs)(delayed(shortfalls)(seed, convention) for seed in seeds)
        gaps, warned = np.swapaxes(outcomes, 0, 1)
        for name, column in zip(bl.MODELS, gaps.T, strict=True):
            worst = f", the largest at seed {seeds[column.argmax()]}" if column.max() > MISS else ""
            print(f"{convention} {name}: {(column > MISS).sum()} missed{worst}", flush=True)
        found += rows(convention, gaps, warned)
    table = Table(
        ["Convention", "Models", "Fits", "Misses", "Rate", "Largest miss", "Warned", "Slow search lower"],
        found,
        f"{len(seeds):,} series, from seeds {seeds[0]:,} to {seeds[-1]:,}.",
        stubs=2,
    )
    print(f"\n{table}")
    if options.write:
        page.write({"peaks": table})


if __name__ == "__main__":
    main()
