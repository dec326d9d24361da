"""A dispatch as a DataFrame. This is the client's only use of pandas, which it does not require."""

from typing import TYPE_CHECKING

from hotwell._output import TIME_COLUMN
from hotwell_proto.v1.result_pb2 import Result

if TYPE_CHECKING:
    import pandas as pd


def to_pandas(result: Result) -> "pd.DataFrame":
    """The columns of dispatch.csv, indexed by the start of each step, or by its number where the series have no times.

    The frame is empty for a result without a design. Raises ImportError where pandas is not installed.
    """
    try:
        import pandas as pd
    except ImportError:
        raise ImportError("to_pandas needs pandas: run `pip install pandas`", name="pandas") from None
    frame = pd.DataFrame({column.name: list(column.values) for column in result.dispatch.columns}, dtype=float)
    if not (times := list(result.dispatch.times)):
        return frame.rename_axis("step")
    # An index has one time zone, so times whose offsets differ are given in UTC.
    offsets = {time[-6:] for time in times if time[-6:-5] in ("+", "-") and "T" in time[:-6]}
    return frame.set_axis(pd.to_datetime(times, format="ISO8601", utc=len(offsets) > 1).rename(TIME_COLUMN))
