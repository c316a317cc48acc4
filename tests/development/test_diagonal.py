"""One triangle, as people really hold it. By hand, its factors are 500/330, 350/320 and 170/165."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import actuarial as act

ROWS = [[100, 150, 165, 170], [110, 170, 185], [120, 180], [130]]
LAST_TWO = 350 / 320 * 170 / 165
RESERVE = 185 * (170 / 165 - 1) + 180 * (LAST_TWO - 1) + 130 * (500 / 330 * LAST_TWO - 1)
YEARS = [2020, 2021, 2022, 2023]
SPELLINGS = {
    "years": YEARS,
    "dates": list(pd.date_range("2020-01-01", periods=4, freq="YS")),
    "year ends": list(pd.date_range("2020-12-31", periods=4, freq="YE")),
    "periods": list(pd.period_range("2020", periods=4, freq="Y")),
    "years to June": list(pd.period_range("2020", periods=4, freq="Y-JUN")),
    "split years": ["2020/21", "2021/22", "2022/23", "2023/24"],
    "named years": ["AY 2020", "AY 2021", "AY 2022", "AY 2023"],
    "quarters": ["Q3-2022", "Q4-2022", "Q1-2023", "Q2-2023"],
    "short quarters": ["3Q22", "4Q22", "1Q23", "2Q23"],
    "quarter periods": list(pd.period_range("2022Q3", periods=4, freq="Q")),
    "halves": ["2022 H1", "2022 H2", "2023 H1", "2023 H2"],
    "yyyymm": [202211, 202212, 202301, 202302],
    "months": ["Nov-22", "Dec-22", "Jan-23", "Feb-23"],
    "numbered": ["Year 8", "Year 9", "Year 10", "Year 11"],
}


def reserve(triangle):
    return act.chain_ladder(triangle).reserve.sum()


def long(rows=ROWS, origins=YEARS, when=lambda i, j: j, cumulative=True):
    cells = [
        (origins[i], when(i, j), value)
        for i, row in enumerate(rows)
        for j, value in enumerate(row if cumulative else np.diff(row, prepend=0))
    ]
    frame = pd.DataFrame(cells, columns=["origin", "development", "value"])
    return frame.sample(frac=1, random_state=1)


@pytest.mark.parametrize("cumulative", [True, False])
@pytest.mark.parametrize("origins", SPELLINGS.values(), ids=SPELLINGS)
def test_any_spelling_of_the_origins(origins, cumulative):
    triangle = act.Triangle.from_long(
        long(origins=origins, cumulative=cumulative), cumulative=cumulative
    )
    assert reserve(triangle) == pytest.approx(RESERVE) == pytest.approx(120.411, abs=5e-4)
    assert list(triangle.origins) == origins


@pytest.mark.parametrize("cumulative", [True, False])
@pytest.mark.parametrize(
    ("origins", "valuations"),
    [
        ("years", [202012, 202112, 202212, 202312]),
        ("years", ["31/12/2020", "31/12/2021", "31/12/2022", "31/12/2023"]),
        ("dates", SPELLINGS["year ends"]),
        ("year ends", SPELLINGS["periods"]),
        ("years", list(pd.date_range("2020-06-30", periods=4, freq="YE-JUN"))),
        ("quarters", list(pd.date_range("2022-09-30", periods=4, freq="QE"))),
        ("quarter periods", [202209, 202212, 202303, 202306]),
        ("yyyymm", SPELLINGS["yyyymm"]),
    ],
)
def test_valuations_in_the_place_of_ages(origins, valuations, cumulative):
    frame = long(ROWS, SPELLINGS[origins], lambda i, j: valuations[i + j], cumulative)
    assert reserve(act.Triangle.from_long(frame, cumulative=cumulative)) == pytest.approx(RESERVE)
    if cumulative:
        wide = frame.pivot(index="origin", columns="development", values="value")
        assert reserve(act.Triangle(wide)) == pytest.approx(RESERVE)


@pytest.mark.parametrize("cumulative", [True, False])
@pytest.mark.parametrize(
    "when",
    [
        lambda i, j: 3 * j + 3,
        lambda i, j: j + 1,
        lambda i, j: j / 4,
        lambda i, j: pd.Period("2020Q1") + 4 * i + j,
    ],
)
def test_yearly_origins_by_quarterly_ages(when, cumulative):
    rows = [10 * np.arange(1, quarters + 1) for quarters in (12, 8, 4)]
    triangle = act.Triangle.from_long(long(rows, YEARS, when, cumulative), cumulative=cumulative)
    assert reserve(triangle) == pytest.approx(40 + 80)


def test_quarterly_origins_by_yearly_ages_are_left_as_they_are():
    rows = [[10, 20]] * 4 + [[10]] * 4
    frame = long(rows, pd.period_range("2022Q1", periods=8, freq="Q"), cumulative=False)
    assert reserve(act.Triangle.from_long(frame, cumulative=False)) == pytest.approx(40)


@pytest.mark.parametrize("origins", list(SPELLINGS)[:8])
def test_increments_with_an_origin_absent(origins):
    frame = long([ROWS[0], [], *ROWS[2:]], SPELLINGS[origins], cumulative=False)
    by_hand = 180 * (170 / 150 - 1) + 130 * (330 / 220 * 170 / 150 - 1)
    assert reserve(act.Triangle.from_long(frame, cumulative=False)) == pytest.approx(by_hand)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([row + [0] * (4 - len(row)) for row in ROWS], "below the diagonal are all zero"),
        ([row + row[-1:] * (4 - len(row)) for row in ROWS], "repeat the diagonal"),
        ([*ROWS, [460, 500, 350, 170]], "is a total"),
        (act.Triangle(ROWS, YEARS).to_frame().T.assign(Total=[1, 2, 3, 4]).T, '"Total" is a total'),
        (
            long().pivot_table("value", "origin", "development", "sum", margins=True),
            '"All" is a total',
        ),
    ],
)
def test_padding_and_totals_are_taken_out_aloud(rows, words):
    with pytest.warns(act.ActuarialWarning, match=words):
        assert reserve(act.Triangle(rows)) == pytest.approx(RESERVE)


def test_increments_padded_with_zeros():
    rows = [row + row[-1:] * (4 - len(row)) for row in ROWS]
    with pytest.warns(act.ActuarialWarning, match="below the diagonal"):
        triangle = act.Triangle.from_long(long(rows, cumulative=False), cumulative=False)
    assert reserve(triangle) == pytest.approx(RESERVE)


def test_a_padded_pattern_in_a_study_is_repaired_aloud():
    claims = pd.DataFrame({"year": [2019, 2020], "amount": [150, 130]})
    keys = {"kind": "treaty", "year": 2021, "claims": {"file": claims}}
    keys["layers"] = [{"limit": 100, "attachment": 100}]
    keys["patterns"] = {"payment": {"triangle": [row + [0] * (4 - len(row)) for row in ROWS]}}
    result = act.run(keys)
    assert result.tables["patterns"]["cumulative_share"][0] == pytest.approx(330 / 500 / LAST_TWO)
    assert "below the diagonal" in " ".join(result.warnings)


def test_masked_cells_are_not_observed():
    padded = np.array([row + [0] * (4 - len(row)) for row in ROWS])
    assert reserve(act.Triangle(np.ma.masked_equal(padded, 0))) == pytest.approx(RESERVE)


@pytest.mark.parametrize("build", [act.Triangle, lambda rows: act.Triangle.from_long(long(rows))])
def test_rows_that_stop_short_are_carried_to_the_diagonal(build):
    with pytest.warns(act.ActuarialWarning, match="stops short of the latest diagonal"):
        triangle = build([ROWS[0], [110, 170], [120], [130]])
    assert reserve(triangle) == pytest.approx(71.54, abs=0.005)


def test_as_given_repairs_nothing():
    triangle = act.Triangle([ROWS[0], [110, 170], [120], [130]], as_given=True)
    assert reserve(triangle) == pytest.approx(204.41, abs=0.005)


@pytest.mark.parametrize(
    "rows", [[[5, 8, 9], [6, 9, 11], [4, 7, 8]], [[5, 5], [6, 6]], [[5, 8, 8, 8]] * 4, ROWS[::-1]]
)
def test_sound_triangles_are_left_alone(rows):
    assert act.Triangle(rows) == act.Triangle(rows, as_given=True)


@pytest.mark.parametrize("cumulative", [True, False])
@pytest.mark.parametrize("dated", [True, False])
def test_a_last_valuation_at_30_june_is_refused_as_a_part_year(dated, cumulative):
    dates = pd.to_datetime(["2020-12-31", "2021-12-31", "2022-12-31", "2023-06-30"])
    rows = [[100, 150, 165, 165], [100, 150, 160], [100, 130], [50]]

    def when(i, j):
        return dates[i + j] if dated else 12 * j + (6 if i + j == 3 else 12)

    with pytest.raises(ValueError, match="30 June 2023, is a part year"):
        act.Triangle.from_long(long(rows, YEARS, when, cumulative), cumulative=cumulative)


def test_a_pivot_is_put_in_order_of_time():
    frame = long(
        [[10, 15, 16], [20, 30], [5]], SPELLINGS["quarters"], lambda i, j: ["12", "24", "108"][j]
    )
    triangle = act.Triangle(frame.pivot(index="origin", columns="development", values="value"))
    assert (triangle.ages, triangle.latest.tolist()) == (("12", "24", "108"), [16, 30, 5])


def test_an_increment_given_as_nan_is_unknown():
    frame = long(cumulative=False).astype({"value": float})
    frame.loc[(frame["origin"] == 2022) & (frame["development"] == 1), "value"] = np.nan
    with pytest.warns(act.ActuarialWarning, match="missing.*2022 at age 1"):
        triangle = act.Triangle.from_long(frame, cumulative=False)
    assert act.chain_ladder(triangle).factors[0] == pytest.approx(320 / 210)


@given(st.integers(3, 7), st.sampled_from([1, 2, 4, 12]), st.integers(0, 999))
def test_sparse_increments_give_the_triangle_that_they_add_up_to(years, steps, seed):
    generator = np.random.default_rng(seed)
    moves = [generator.poisson(1, steps * (years - i)) for i in range(years)]
    moves[0][[0, 1, -1]] = moves[-1][0] = 1
    rows = [np.cumsum(row) for row in moves]
    frame = long(
        rows,
        range(2010, 2020),
        lambda i, j: pd.Period("2010-01") + 12 * i + 12 // steps * (j + 1) - 1,
        False,
    )
    with act.collect_warnings():
        triangle = act.Triangle.from_long(
            frame.query("value > 0 or origin == 2010"), cumulative=False
        )
    np.testing.assert_array_equal(triangle.values, act.Triangle(rows, as_given=True).values)


@pytest.mark.parametrize(
    "other", [{"ages": [1, 2, 3, 4]}, {"ages": [12, 24, 36, 48], "origins": SPELLINGS["periods"]}]
)
def test_the_bootstrap_pairs_cells_however_they_are_labelled(other):
    twins = {
        "one": act.Triangle(ROWS, YEARS),
        "other": act.Triangle(ROWS, **{"origins": YEARS} | other),
    }
    reserves = act.bootstrap(twins, replicates=200).reserves
    assert reserves["one"].tolist() == pytest.approx(reserves["other"].tolist())
    assert act.bootstrap(twins, replicates=200).reserves.equals(reserves)


@pytest.mark.parametrize(
    "factors", [[2, 1.5, 1.1], np.array([2, 1.5, 1.1]), pd.Series({2: 1.1, 0: 2, 1: 1.5})]
)
def test_factors_as_a_list_or_a_series(factors):
    ladder = act.chain_ladder(act.Triangle(ROWS), factors=factors)
    assert ladder.reserve.sum() == pytest.approx(18.5 + 180 * 0.65 + 130 * 2.3)


def test_too_few_factors_are_refused():
    with pytest.raises(ValueError, match="factors must list all 3"):
        act.chain_ladder(act.Triangle(ROWS), factors=[2, 1.5])


@pytest.mark.parametrize("build", [pd.period_range, pd.date_range])
def test_weekly_increments_with_a_week_absent(build):
    weeks = build("2022-11-06", periods=4, freq="W")
    frame = long([ROWS[0], [], *ROWS[2:]], weeks, cumulative=False)
    assert reserve(act.Triangle.from_long(frame, cumulative=False)) == pytest.approx(115)


@pytest.mark.parametrize(
    "rows",
    [
        [row + [0] * (4 - len(row)) for row in ROWS[::-1]],
        [ROWS[0], [*ROWS[1], 0], [*ROWS[2], np.nan, 0], ROWS[3]],
    ],
    ids=["newest first", "zeros among blanks"],
)
def test_other_paddings(rows):
    with pytest.warns(act.ActuarialWarning, match="below the diagonal are all zero"):
        assert reserve(act.Triangle(rows)) == pytest.approx(RESERVE)


def test_a_column_that_is_no_age_is_refused():
    wide = act.Triangle(ROWS, YEARS).to_frame()
    with pytest.raises(ValueError, match='"Ultimate" is not an age'):
        act.Triangle(wide.assign(Ultimate=[170, 190, 202, 222]))


def test_increments_given_as_cumulative_are_doubted():
    for build in (
        lambda: act.Triangle([np.diff(row, prepend=0) for row in ROWS]),
        lambda: act.Triangle.from_long(long(cumulative=False)),
    ):
        with pytest.warns(act.ActuarialWarning, match="look like increments"):
            build()
