"""A fit's dates as plain values, so that a stored fit opens under any pandas, with or without pyarrow."""

from contextlib import suppress
from datetime import timezone
from typing import Any

import numpy as np
import pandas as pd


def pack(index: Any) -> dict[str, Any]:
    """What :func:`unpack` needs to make an index again, in the types of Python and NumPy."""
    parts = {"names": [_pack_label(name) for name in index.names], "dtype": str(index.dtype)}
    if isinstance(index, pd.MultiIndex):
        return parts | {"levels": [pack(index.get_level_values(i)) for i in range(index.nlevels)]}
    if isinstance(index, pd.IntervalIndex):
        return parts | {"left": pack(index.left), "right": pack(index.right), "closed": index.closed}
    if isinstance(index, pd.CategoricalIndex):
        return parts | {"codes": index.codes, "categories": pack(index.categories), "ordered": index.ordered}
    if isinstance(index, pd.PeriodIndex):
        return parts | {"ordinals": index.array.view(np.dtype(np.int64)), "freq": index.freqstr}
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        zone = getattr(index, "tz", None)
        times = index.to_numpy(f"{index.dtype.kind}8[{index.unit}]")  # in UTC
        if zone is not None:  # by its offset or name, since pandas 2 takes zones from pytz and 3 does not
            fixed, name = zone.utcoffset(None), getattr(zone, "key", getattr(zone, "zone", None))
            zone = timezone(fixed) if fixed is not None else name or zone
        return parts | {"times": times, "zone": zone, "freq": index.freqstr}
    if isinstance(index, pd.RangeIndex):
        return parts | {"labels": range(index.start, index.stop, index.step)}
    return parts | {"labels": [_pack_label(label) for label in index]}


def unpack(parts: dict[str, Any]) -> pd.Index:
    """The index that was packed. A type or a calendar that cannot be had here is left off its labels."""
    index: Any
    if "levels" in parts:
        index = pd.MultiIndex.from_arrays([unpack(level) for level in parts["levels"]])
    elif "closed" in parts:
        index = pd.IntervalIndex.from_arrays(unpack(parts["left"]), unpack(parts["right"]), parts["closed"])
    elif "codes" in parts:
        index = pd.Index(
            pd.Categorical.from_codes(parts["codes"], unpack(parts["categories"]), parts["ordered"])
        )
    elif "ordinals" in parts:
        index = pd.PeriodIndex.from_ordinals(parts["ordinals"], freq=parts["freq"])
    elif "times" in parts:
        index = pd.Index(parts["times"])
        index = index.tz_localize("UTC").tz_convert(parts["zone"]) if parts["zone"] else index
        with suppress(ValueError):
            index.freq = parts["freq"]
    elif isinstance(labels := parts["labels"], range):
        index = pd.Index(labels)
    else:
        index = pd.Index([_unpack_label(label) for label in labels], dtype=object, tupleize_cols=False)
        try:
            index = index.astype(parts["dtype"])
        except (ImportError, NameError, NotImplementedError, TypeError):  # one of pyarrow's
            index = index.infer_objects()
    return index.set_names([_unpack_label(name) for name in parts["names"]])


def _pack_label(label: Any) -> Any:
    """One of pandas' own scalars is packed as an index of one. No label is a dictionary otherwise."""
    if isinstance(label, pd.Timestamp | pd.Timedelta | pd.Period | pd.Interval):
        return pack(pd.Index([label]))
    return None if label is pd.NA or label is pd.NaT else label


def _unpack_label(label: Any) -> Any:
    return unpack(label)[0] if isinstance(label, dict) else label
