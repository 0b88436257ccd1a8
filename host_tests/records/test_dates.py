from datetime import datetime, timedelta

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from adiabat.errors import Refused
from adiabat.records import dates

EPOCH = datetime(2000, 1, 1)


@given(st.datetimes(EPOCH, datetime(2099, 12, 31, 23, 59, 59)))
@example(datetime(2000, 12, 31, 23, 59, 59))
@example(datetime(2028, 2, 29))
@example(datetime(2029, 1, 1))
def test_dates_agree_with_the_standard_library(moment):
    text, seconds = moment.isoformat(timespec="seconds"), (moment - EPOCH) // timedelta(seconds=1)
    assert dates.from_text(text) == seconds
    assert dates.to_text(seconds) == text


@pytest.mark.parametrize("text", ["2026-12-21 00:00", "2026-12-21", "2026-12-21t0:00:00"])
def test_seconds_and_time_may_be_left_out(text):
    assert dates.to_text(dates.from_text(text)) == "2026-12-21T00:00:00"


@pytest.mark.parametrize(
    "text",
    ["", "2026-02-29", "21-12-2026", "1999-12-31", "2026-12-21T24:00", "2026-12-21T10", "²-1-1"],
)
def test_what_is_no_date_is_refused_with_an_example(text):
    with pytest.raises(Refused, match="2026-12-21T10:00:00"):
        dates.from_text(text)
