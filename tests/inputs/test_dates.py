import datetime

import pandas as pd
import pytest
from hypothesis import given, strategies as st

from actuarial.inputs.layouts import CLAIMS
from actuarial.inputs.layouts.columns import Column, Layout
from actuarial.inputs.tables import Source, read_table

FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
SPELLINGS = [
    ("%Y-%m-%d", None), ("%Y/%m/%d", None), ("%Y%m%d", None), ("%d %B %Y", None),
    ("%b %d, %Y", None), ("%A, %B %d, %Y", None), ("%d-%b-%y", None), ("%d%b%Y", None),
    ("%Y-%m-%dT23:59:00+01:00", None), ("%d/%m/%Y", "dmy"), ("%d.%m.%y", "dmy"),
    ("%m/%d/%Y 1:05 PM", "mdy"), ("%y-%m-%d", "ymd"), ("french", None), ("serial", None),
]  # fmt: skip


def claims(*dates, heading="date"):
    return pd.DataFrame({heading: list(dates), "amount": 100})


@pytest.mark.parametrize(("spelling", "order"), SPELLINGS)
@given(
    st.lists(st.dates(datetime.date(1960, 1, 1), datetime.date(2040, 1, 1)), min_size=1, max_size=8)
)
def test_any_date_in_any_spelling_reads_back_equal(spelling, order, dates):
    def typed(date):
        if spelling == "french":
            return f"{date.day} {FRENCH.split()[date.month - 1]} {date.year}"
        if spelling == "serial":
            return (date - datetime.date(2000, 1, 1)).days + 36526  # Excel's 1 January 2000
        return date.strftime(spelling)

    frame = read_table(Source(claims(*map(typed, dates)), date_order=order), CLAIMS).frame
    assert frame["date"].dt.date.tolist() == dates
    assert frame["year"].tolist() == [date.year for date in dates]


@pytest.mark.parametrize(
    "typed",
    ["1er mars 2016", "mardi 1 mars 2016", "March 1st, 2016", "1. März 2016", "01MAR2016:00:00:00",
     "Tue, 01 Mar 2016 10:00:00 GMT", "Tue Mar  1 10:00:00 2016", "2016-03-01 00:00:00.000",
     "01/03/2016 à 14h30", "42430.75", "2016-3-1", "2016-Mar-01", "01032016"],
)  # fmt: skip
def test_rarer_spellings(read, typed):
    assert read(claims(typed)).frame["date"][0] == pd.Timestamp("2016-03-01")


@pytest.mark.parametrize(
    "typed",
    [2016, 2016.0, "2016.0", "2 016", "2,016", "2016/17", "2016-2017", "FY2016", "2016*",
     "2016¹", "2.016E+03", "2016 Q3", "03/2016", "Mar-16", "mars 2016", "31/12/2016"],
)  # fmt: skip
def test_years(read, typed):
    assert read(claims(typed, heading="year")).frame["year"].tolist() == [2016]


@pytest.mark.parametrize(
    "typed",
    ["31/02/2017", "29/02/2019", "14-Mar", "14/03", "16", "2016-2020", "2016.5", "01/01/1900",
     "9999-12-31", "14/03/216", "March 16", "various", "13/13/2016", ""],
)  # fmt: skip
def test_what_is_not_a_date_is_refused(refusal, typed):
    assert 'row 2, column "date"' in refusal(claims("2016-01-01", typed, "2017-01-01"))


def test_a_mistyped_year_is_not_a_day_number(refusal):
    assert '"20166"' in refusal(claims("2015", "20166", heading="year"))


def test_one_cell_settles_the_order_of_the_whole_column(read):
    assert read(claims("01/02/2016", "03/14/2016")).frame["date"].dt.month.tolist() == [1, 3]
    assert read(claims("01/02/2016", "14/03/2016")).frame["date"].dt.month.tolist() == [2, 3]


def test_an_order_that_leaves_the_years_alone_needs_no_setting(read):
    table = read(claims("01/02/2016", "03/04/2017"))
    assert table.frame["year"].tolist() == [2016, 2017]
    assert any("same years" in note for note in table.reading.notes)


def test_an_order_that_changes_the_years_names_the_setting(read, refusal):
    assert 'claims.date_order = "ymd"' in refusal(claims("14/03/16", "02/11/17"))
    assert read(claims("14/03/16"), date_order="ymd").frame["year"][0] == 2014


def test_a_doubtful_column_follows_the_other_dates_in_the_file(read):
    frame = read("date,amount,reported\n03/04/16,5,12/25/17").frame
    assert frame["date"][0] == pd.Timestamp("2016-03-04")


def test_where_the_day_matters_any_doubt_names_the_setting(refusal):
    loans = Layout("loans", [Column("end", "date", required=True), Column("amount", "amount")])
    assert "loans.date_order" in refusal("end,amount\n03/04/2030,5", loans)
    assert "loans.date_order" in refusal("end,amount\n30-03-14,5", loans)
    assert "not a whole date" in refusal("end,amount\n2030,5", loans)


def test_two_orders_in_one_column_are_refused(refusal):
    message = refusal(claims("14/03/2016", "15/03/2016", "03/16/2016"))
    assert "row 3" in message and "claims.date_order" in message


def test_a_time_zone_does_not_move_a_claim_into_another_year(read):
    assert (
        read(claims(pd.Timestamp("2017-01-01 00:30", tz="Europe/Paris"))).frame["year"][0] == 2017
    )


def test_reported_becomes_a_year_and_may_be_unknown(read):
    frame = read("year,amount,Date reported\n2016,1,14/03/2018\n2016,2,2017\n2016,3,").frame
    assert frame["reported"].fillna(0).tolist() == [2018, 2017, 0]
