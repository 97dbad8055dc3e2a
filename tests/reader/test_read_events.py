"""Several columns of one file, kept aligned."""

import datetime as dt
import inspect

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tailcore as tc

CLAIMS = """Claims of the year

day,Paid,cap,open,excess
2001-03-04,120.5,500,no,10
# checked up to here
2001-12-31,500,500,No,20

2003-07-25,75,1000,YES,10
"""


@pytest.fixture
def events(tmp_path):
    def events(text, *args, **options):
        (tmp_path / "claims.csv").write_text(text)
        return tc.read_events(tmp_path / "claims.csv", *args, **options)

    return events


def column(record, name):
    return record.to_frame()[name].tolist()


def test_the_record_is_the_one_stated_by_hand(events):
    names = {"time": "day", "limit": "cap", "censored": "open", "entry": "excess"}
    found = events(CLAIMS, "paid", period=(2000, 2004), **names)
    expected = tc.Events(
        pd.Series([120.5, 500, 75], name="Paid"),
        time=np.array(["2001-03-04", "2001-12-31", "2003-07-25"], "datetime64[D]"),
        censored=[False, True, True],
        entry=[10, 20, 10],
        period=(2000, 2004),
    )
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame())
    assert repr(found) == repr(expected)


def test_positions_and_numbers(events):
    found = events(CLAIMS, np.int64(1), time=0, limit=500, entry={2000: 9, 2002: 3})
    assert column(found, "censored") == [False, True, False]
    assert column(found, "entry") == [9, 9, 3]
    assert column(events(CLAIMS, 1, entry=2), "entry") == [2, 2, 2]


def test_it_takes_every_option_of_read_sample():
    ours = inspect.signature(tc.read_events).parameters
    for option in [*inspect.signature(tc.read_sample).parameters.values()][2:]:
        assert ours[option.name] == option


def test_gaps_in_different_columns_drop_whole_rows(events):
    text = "year,x\n2001,5\n2002,\nNA,7\n2004,8\n"
    with pytest.raises(ValueError, match=r"claims\.csv.*size is missing.*on line 3"):
        events(text, "x", time="year")
    with pytest.warns(tc.DroppedValuesWarning, match="2 of 4.*line 3.*line 4") as seen:
        found = events(text, "x", time="year", nan_policy="omit")
    assert found.to_frame().to_numpy().tolist() == [[5, 2001], [8, 2004]]
    assert seen[0].filename == __file__


def test_an_empty_limit_is_no_limit(events):
    with pytest.warns(tc.TailWarning, match="1 event.*line 3.*no limit"):
        found = events("x,cap\n5,5\n900,\n3,5\n", "x", limit="cap")
    assert column(found, "censored") == [True, False, False]


def test_dayfirst_settles_the_order(events):
    text = "day;x\n04/03/2001;1,5\n05/03/2001;2,5\n"
    with pytest.raises(ValueError, match=r"'04/03/2001' on line 2.*dayfirst=True"):
        events(text, "x", time="day")
    for dayfirst, first in [(True, "2001-03-04"), (False, "2001-04-03")]:
        found = events(text, "x", time="day", dayfirst=dayfirst)
        assert column(found, "time")[0] == pd.Timestamp(first)
    with pytest.raises(ValueError, match=r"line 4.*dayfirst=False"):
        events(text + "25/03/2001;7\n", "x", time="day", dayfirst=False)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limit": 400}, "500 on line 6 lies above its limit, 400"),
        ({"entry": 100}, "75 on line 8 lies below its entry"),
        ({"time": "day", "period": (2001, 2002)}, "2003-07-25 on line 8 lies outside"),
        ({"time": "open"}, "'no' on line 4, which is no date"),
        ({"censored": "cap"}, "'500' on line 4.*limit="),
        ({"limit": "open"}, "'no' on line 4 is not a number"),
        ({"time": "date"}, "No column is named 'date'.*'day'"),
        ({"time": 1}, "holds the sizes"),
        ({"limit": "cap", "censored": "open", "skip": [4]}, "All 2 events"),
    ],
)
def test_errors_give_the_line(events, options, message):
    with pytest.raises(ValueError, match=message):
        events(CLAIMS, "paid", **options)


@pytest.mark.parametrize("name", ["time", "limit", "censored", "entry", "dayfirst"])
def test_values_in_place_of_a_name_are_refused(events, name):
    with pytest.raises(TypeError, match=f"{name} must be"):
        events(CLAIMS, "paid", **{name: [1, 0, 1]})


def test_a_totals_row_is_refused_and_can_be_skipped(events):
    text = CLAIMS + "Total,695.5,,,\n"
    with pytest.raises(ValueError, match=r"Line 9 looks like a totals row.*skip=\[9\]"):
        events(text, "paid", time="day")
    assert len(events(text, "paid", time="day", skip=[9])) == 3


def test_row_names_move_every_column(events):
    text = '"year" "x"\n"1" 2001 5.5\n"2" 2003 7.5\n'
    assert column(events(text, "x", time="year"), "time") == [2001, 2003]


def test_a_workbook_with_dates_too_old_for_it(tmp_path):
    book = openpyxl.Workbook()
    days = [dt.datetime(2001, 3, 4, 17, 30), dt.date(1950, 1, 2), "23/01/1556"]
    rows = zip(days, [5, 6.5, 7], [True, False, 0], strict=True)
    for row in [("day", "x", "open"), *rows]:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    found = tc.read_events(tmp_path / "book.xlsx", "x", time="day", censored="open")
    written = found.to_frame()["time"].to_numpy("datetime64[m]").astype(str).tolist()
    assert written == ["2001-03-04T17:30", "1950-01-02T00:00", "1556-01-23T00:00"]
    assert column(found, "censored") == [True, False, False]


def workbook(path, days, code):
    book = openpyxl.Workbook()
    for row in [("day", "x"), *zip(days, [5, 6.5], strict=True)]:
        book.active.append(row)
    book.active["A2"].number_format = book.active["A3"].number_format = code
    book.save(path)
    return path


@pytest.mark.parametrize("code", ['yyyy-mm-dd hh:mm "UTC"', 'd/m/yy h:mm:ss.000" GMT"'])
def test_a_zone_in_a_cell_format_is_no_currency(tmp_path, code):
    days = [dt.datetime(2001, 12, 31, 23, 30), dt.datetime(2002, 1, 1, 0, 30)]
    found = tc.read_events(workbook(tmp_path / "a.xlsx", days, code), "x", time="day")
    assert column(found, "time") == days


def test_a_date_before_a_workbooks_first_day_is_named(tmp_path):
    days = [dt.date(1950, 1, 2), dt.date(1858, 7, 4)]
    with pytest.raises(ValueError, match=r"Line 3 .* too early for a workbook"):
        tc.read_events(workbook(tmp_path / "a.xlsx", days, "yyyy-mm-dd"), 1, time=0)


def test_flags_with_a_decimal_comma(events):
    found = events("x;open\n5,5;1,00\n6,5;0,00\n", "x", censored="open")
    assert column(found, "censored") == [True, False]
