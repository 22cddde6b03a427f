"""Log returns from closing prices: one close per period, and no gap passed over in silence."""

import logging
from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd

from ..messages import option, some

FREQUENCIES = ("daily", "weekly", "monthly")

logger = logging.getLogger("brics_lib")

_DAY = pd.Timedelta(days=1)
# Steps between closes, in days or weeks: one that is noted as a closure, and the longest that is kept.
_CLOSURE = {"daily": (7, 14), "weekly": (2, 3)}
# Days from a month's last close to its end. Shanghai's New Year closure of 1999 left 19.
_EARLY, _TOO_EARLY = 7, 21


def log_returns(prices: pd.Series, frequency: str = "monthly") -> pd.Series:
    """Log returns between the last closes of successive months, weeks or days.

    An unfinished last period is dropped, and a missing month is an error. A daily or weekly return across
    a closure of up to two weeks is kept, and one across a longer hole is left out; both are noted.

    Parameters
    ----------
    prices
        Closes on a DatetimeIndex or a PeriodIndex, in any order. A time zone does not change a date.
    frequency
        "monthly", "weekly" or "daily"; not finer than the prices.

    Returns
    -------
    pandas.Series
        On a PeriodIndex, or a DatetimeIndex if daily. Its ``attrs`` are those of the prices, with
        ``frequency``, ``price_frequency`` and further ``notes``. New notes are also logged as warnings.
    """
    if frequency not in FREQUENCIES:
        raise ValueError(f"The frequency must be 'monthly', 'weekly' or 'daily', not {frequency!r}.")
    notes: list[str] = []
    closes = _daily_closes(prices, notes)
    spacing = _spacing(_dates(closes))
    if FREQUENCIES.index(frequency) < FREQUENCIES.index(spacing):
        raise ValueError(
            f"The prices are {spacing}, so they give no {frequency} returns. "
            f"Pass {option('frequency', spacing)}, or download daily prices."
        )
    is_dated = isinstance(prices.index, pd.DatetimeIndex)
    if is_dated and spacing == "weekly" and np.mean(_dates(closes).day_of_week == 6) > 0.5:
        notes.append(
            "Each Sunday was taken to end its week. If it begins the week, as at Investing.com, every close "
            "is five days later than its date. Daily or monthly prices leave no doubt."
        )
    if frequency != "daily":
        # If read_prices stopped before the end of its file, it knows when trading went on.
        is_whole = prices.attrs.get("last_date") == f"{closes.index[-1]:%Y-%m-%d}"
        following = prices.attrs.get("next_date") if is_whole else None
        closes = _period_closes(closes, frequency, spacing, following, notes)

    returns = pd.Series(np.diff(np.log(closes.to_numpy())), index=closes.index[1:], name="return")
    if frequency != "monthly":
        returns = returns[_spans_no_hole(closes.index, frequency, notes)]
    if returns.empty:
        raise ValueError(f"The prices give no {frequency} return: that takes two finished periods in a row.")
    earlier = list(prices.attrs.get("notes", []))
    returns.attrs = prices.attrs | {
        "frequency": frequency,
        "price_frequency": spacing,
        "notes": earlier + notes,
    }
    for note in notes:
        logger.warning("%s", note)
    return returns


def _daily_closes(prices: pd.Series, notes: list[str]) -> pd.Series:
    """One positive close per local date, oldest first."""
    if not isinstance(prices, pd.Series) or not isinstance(prices.index, pd.DatetimeIndex | pd.PeriodIndex):
        raise ValueError("The prices must be a Series with a DatetimeIndex or a PeriodIndex.")
    index = prices.index
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end" if index.freqstr.startswith("W") else "start")
    if index.hasnans:
        raise ValueError(f"Price number {index.isna().argmax() + 1} has no date.")
    try:
        values = prices.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise ValueError("The prices must be numbers. read_prices converts the text in a file.") from None
    closes = pd.Series(values, index=index.tz_localize(None)).sort_index(kind="stable")
    if closes.hasnans:
        notes.append(f"Skipped dates without a price: {_some(_dates(closes[closes.isna()]).date)}.")
        closes = closes.dropna()
    if len(bad := closes[(closes <= 0) | np.isinf(closes)]):
        raise ValueError(
            f"Prices must be finite and above zero, but {bad.index[0]:%Y-%m-%d} has {bad.iloc[0]:g}. "
            "If these are returns already, use them as they are."
        )
    if len(clashes := closes[closes.index.duplicated() & (closes.diff() != 0)]):
        raise ValueError(f"There are different prices for {clashes.index[0]:%Y-%m-%d}. Keep one per date.")
    daily = closes.groupby(_dates(closes).normalize()).last().rename_axis("date")
    if len(daily) < closes.index.nunique():
        notes.append("Some days have prices at several times; the latest of each day was used.")
    if len(daily) < 2:
        raise ValueError("A return takes prices on at least two dates.")
    return daily


def _spacing(dates: pd.DatetimeIndex) -> str:
    """The frequency of the prices, from the usual step between their dates."""
    step = _median(np.asarray((dates[1:] - dates[:-1]).days))
    if step > 80:
        kind = "quarterly" if step < 100 else "annual" if 360 < step < 370 else f"{step} days apart"
        raise ValueError(f"The prices are {kind}. Download monthly, weekly or daily prices.")
    if step > 20 or (len(dates) <= 4 and dates.to_period("M").nunique() >= max(3, len(dates) - 1)):
        return "monthly"
    return "weekly" if step > 4 else "daily"


def _period_closes(
    closes: pd.Series, frequency: str, spacing: str, following: str | None, notes: list[str]
) -> pd.Series:
    """The last close of each finished month or week."""
    dates, unit = _dates(closes), frequency.removesuffix("ly")
    if (spacing, frequency) == ("weekly", "monthly"):
        notes.append("The prices are weekly, so each month ends at its last weekly close, not its last day.")
        if np.mean(dates.day_of_week == 0) > 0.5:  # a row dated Monday holds Friday's close
            dates += pd.to_timedelta(np.where(dates.day_of_week == 0, 4, 0), unit="D")
    trading = _trading_weekdays(dates) if spacing == "daily" else [0, 1, 2, 3, 4]
    week = "W-SAT" if 6 in trading and 4 not in trading else "W-SUN"  # Cairo trades from Sunday to Thursday
    periods = dates.to_period("M" if unit == "month" else week).rename(unit)
    last = periods[-1]
    # Many vendors date a row of a monthly or weekly file by the day on which its period begins.
    offsets = np.asarray((dates - periods.start_time).days)
    labelled = spacing == frequency and _median(offsets) < (20 if unit == "month" else 3)

    if following and pd.Period(following, last.freqstr) > last:
        finished = True
    elif labelled and not _has_extra_row(periods, offsets):
        finished = not last.start_time <= _today() <= last.end_time
    elif spacing == frequency and _is_still_open(dates[-1], last, unit):
        finished = False
    elif (spacing, frequency) == ("weekly", "monthly"):
        finished = (dates[-1] + 7 * _DAY).month != last.month
    else:
        finished = _ends_period(dates, last, trading, notes)

    table = pd.DataFrame({"date": dates, "close": closes.to_numpy()}, index=periods)
    if labelled:
        _check_one_row_each(table[periods != last])
    table = table[~periods.duplicated(keep="last")]
    if not finished:
        notes.append(
            f"Dropped the unfinished {unit} {last}, whose last price is dated {_dates(closes).date[-1]}."
        )
        table = table.iloc[:-1]
    if unit == "month":
        _check_no_missing_month(pd.PeriodIndex(table.index))
        if not labelled:
            _check_month_ends(pd.DatetimeIndex(table["date"]), notes)
    return table["close"]


def _has_extra_row(periods: pd.PeriodIndex, offsets: np.ndarray) -> bool:
    """Whether rows dated by the start of their period end with one for the day of the download."""
    latest = offsets[:-1].max()  # a first trading day varies with weekends; the 1st does not
    return bool(periods[-2] == periods[-1] or offsets[-1] > (latest + 2 if latest else 0))


def _is_still_open(dated: pd.Timestamp, period: pd.Period, unit: str) -> bool:
    """Whether a row is dated by an end that is still to come, or by the Sunday before this week."""
    if unit == "week" and dated.day_of_week == 6 and dated <= _today() < dated + 6 * _DAY:
        return True
    return period.start_time <= _today() < dated


def _trading_weekdays(dates: pd.DatetimeIndex) -> list[int]:
    """The days of the week on which the market usually trades, with Monday as 0."""
    counts = np.bincount(dates[-250:].day_of_week, minlength=7)
    return [day for day in range(7) if (counts[day] > counts.max() / 2 if len(dates) > 14 else day < 5)]


def _ends_period(dates: pd.DatetimeIndex, period: pd.Period, trading: list[int], notes: list[str]) -> bool:
    """Whether only weekends and usual holidays are left of the period after the last date."""
    left = [day for day in pd.date_range(dates[-1] + _DAY, period.end_time) if day.day_of_week in trading]
    closed: set[pd.Timestamp] = set()
    for holiday in zip(*map(_holidays, range(dates[0].year, period.end_time.year + 1)), strict=True):
        past = [
            day in dates for day in holiday if dates[0] <= day <= dates[-1] and day.day_of_week in trading
        ]
        if not past or not all(past):  # otherwise this market always trades on that day
            closed.update(holiday)
    if left and closed.issuperset(left):
        notes.append(f"Took {period} as finished, with {_some([day.date() for day in left])} as a holiday.")
    return closed.issuperset(left)


def _holidays(year: int) -> list[pd.Timestamp]:
    """Days that end a month or a week, and on which many exchanges close."""
    new_year = pd.Timestamp(year, 1, 1)
    good_friday, last_weekday = new_year + pd.offsets.Easter() - 2 * _DAY, new_year + pd.offsets.BYearEnd()
    return [new_year, good_friday, last_weekday, *(pd.Timestamp(year, 12, day) for day in (24, 25, 31))]


def _check_one_row_each(table: pd.DataFrame) -> None:
    clashes = table[table.index.duplicated() & (table["close"].diff() != 0)]
    if len(clashes):
        raise ValueError(
            f"The {table.index.name} {clashes.index[0]} has a second, different price, dated "
            f"{clashes['date'].iloc[0]:%Y-%m-%d}, though the others have one each. Keep only its close."
        )


def _check_no_missing_month(months: pd.PeriodIndex) -> None:
    if len(months) and len(missing := pd.period_range(months[0], months[-1]).difference(months)):
        raise ValueError(
            f"There is no price for {_some(missing)}, and a return across a gap is not one month's. "
            f"Fill it, or use --end or {option('start', str(missing[-1] + 1))}."
        )


def _check_month_ends(dates: pd.DatetimeIndex, notes: list[str]) -> None:
    short = dates.days_in_month - dates.day
    if len(empty := dates[short >= _TOO_EARLY]):
        raise ValueError(
            f"The prices of {empty[-1]:%Y-%m} stop on {empty[-1]:%Y-%m-%d}, so that month has no close. "
            f"Fill it, or use --end or {option('start', str(empty[-1].to_period('M') + 1))}."
        )
    if len(early := dates[short >= _EARLY]):
        notes.append(
            f"Some months close a week or more early, from a holiday or missing data: {_some(early.date)}."
        )


def _spans_no_hole(index: pd.Index, frequency: str, notes: list[str]) -> np.ndarray:
    """Which daily or weekly returns to keep."""
    periods = index.to_period("D") if isinstance(index, pd.DatetimeIndex) else pd.PeriodIndex(index)
    steps, ends = np.diff(periods.astype("int64")), periods[1:]
    noted, longest = _CLOSURE[frequency]
    if len(closures := ends[(steps >= noted) & (steps <= longest)]):
        notes.append(
            f"Kept returns that span a week or two without prices, as in a closure: {_some(closures)}."
        )
    if len(holes := ends[steps > longest]):
        notes.append(f"Dropped returns that span more than two weeks without prices: {_some(holes)}.")
    return steps <= longest


def _median(days: np.ndarray) -> int:
    return int(np.quantile(days, 0.5, method="lower"))


def _today() -> pd.Timestamp:
    return pd.Timestamp(date.today())


def _dates(closes: pd.Series) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(closes.index)


def _some(items: Iterable[object]) -> str:
    return some(list(items), limit=3)
