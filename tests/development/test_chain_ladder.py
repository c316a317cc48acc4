import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from actuarial import ActuarialWarning, Triangle, chain_ladder
from actuarial.development.checks import step_regressions
from actuarial.notices import collect_warnings

SMALL = Triangle([[100, 150, 165], [200, 360], [120]], origins=[2016, 2017, 2018])


@pytest.fixture(scope="module")
def peer():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pytest.importorskip("chainladder")


def test_taylor_ashe(reference, real_data):
    frame = pd.read_csv(real_data("triangle_taylor_ashe.csv"))
    result = chain_ladder(Triangle.from_long(frame, "origin", "dev", "cumulative"))
    expected = reference["taylor_ashe"]["expected"]
    assert result.reserve.sum() == pytest.approx(expected["reserve"], abs=1)
    assert result.standard_error == pytest.approx(expected["mack_standard_error"], abs=1)


def test_taylor_ashe_by_origin_as_the_peer_has_it(reference, peer):
    sample = peer.load_sample("genins")
    result = chain_ladder(Triangle(sample.values[0, 0]))
    developed = peer.Development(sigma_interpolation="mack").fit_transform(sample)
    theirs = peer.MackChainladder().fit(developed).summary_.values[0, 0, :, -1]
    np.testing.assert_allclose(result.standard_errors, np.nan_to_num(theirs), rtol=1e-9)
    expected = reference["taylor_ashe"]["expected"]["mack_standard_error"]
    assert result.standard_error == pytest.approx(expected, abs=1)


def test_zero_cell(reference):
    case = reference["zero_cell"]
    result = chain_ladder(Triangle(case["inputs"]["cumulative"]))
    assert result.factors.tolist() == case["expected"]["factors"]
    assert result.reserve.sum() == pytest.approx(case["expected"]["reserve"], abs=1e-12)
    with pytest.warns(ActuarialWarning, match="only a guide"):
        assert result.standard_error > 0


def test_factors_may_be_below_one():
    assert chain_ladder(Triangle([[100, 80], [50]])).reserve.tolist() == [0, -10]


def test_overrides_exclusions_and_tail():
    assert chain_ladder(SMALL).factors == pytest.approx([1.7, 1.1])
    assert chain_ladder(SMALL, exclude=[(2017, 0)]).factors == pytest.approx([1.5, 1.1])
    result = chain_ladder(SMALL, factors={1: 1.25}, tail=2)
    assert result.ultimate.tolist() == pytest.approx([330, 900, 120 * 1.7 * 2.5])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"factors": {2: 1.1}}, "factors: no step starts at age 2"),
        ({"factors": {0: -1}}, "above 0"),
        ({"exclude": [(2018, 0)]}, "exclude: origin 2018"),
        ({"tail": 0}, "tail"),
    ],
)
def test_a_wrong_choice_is_named(options, words):
    with pytest.raises(ValueError, match=words):
        chain_ladder(SMALL, **options)


def test_growth_from_nothing_is_refused_unless_the_factor_is_given():
    triangle = Triangle([[0, 10], [5]])
    with pytest.raises(ValueError, match="no factor from age 0 to 1"):
        chain_ladder(triangle)
    assert chain_ladder(triangle, factors={0: 3}).reserve.sum() == 10


def test_a_gap_is_skipped_with_a_warning():
    with pytest.warns(ActuarialWarning, match="gaps"):
        result = chain_ladder(Triangle([[np.nan, 100, 110], [50, 100], [40]]))
    assert result.factors == pytest.approx([2, 1.1])


@given(st.integers(0, 10**6), st.floats(1e-3, 1e9))
def test_the_unit_does_not_matter(seed, unit):
    values = np.random.default_rng(seed).gamma(2, size=(6, 6)).cumsum(axis=1)
    rows = [row[: 6 - i] for i, row in enumerate(values)]
    plain, scaled = (chain_ladder(Triangle([row * k for row in rows])) for k in (1, unit))
    assert scaled.standard_error == pytest.approx(unit * plain.standard_error, rel=1e-9)
    assert scaled.reserve.sum() == pytest.approx(unit * plain.reserve.sum(), rel=1e-9)


def test_the_regression_check_agrees_with_statsmodels():
    import statsmodels.api as sm

    x = np.array([10.0, 14, 19, 25, 31, 40])
    y = 20 + x + np.array([1, -1, 2, 0, -2, 1])
    row = step_regressions(chain_ladder(Triangle([*zip(x, y, strict=True), [9]]))).iloc[0]
    assert row["slope"] == pytest.approx(sm.OLS(y, x).fit().params[0])
    with_intercept = sm.OLS(y, sm.add_constant(x)).fit()
    assert row["intercept_p_value"] == pytest.approx(with_intercept.pvalues[0])


@pytest.fixture(scope="module")
def schedule_p(peer):
    from importlib.resources import files

    frame = pd.read_csv(files("chainladder") / "utils/data/clrd.csv")
    return dict(list(frame.groupby(["GRCODE", "LOB"])))


@pytest.mark.parametrize("measure", ["CumPaidLoss", "IncurLoss"])
def test_every_schedule_p_triangle_is_finite_or_refused(schedule_p, measure):
    assert len(schedule_p) == 779
    refused = 0
    for frame in schedule_p.values():
        with collect_warnings():
            triangle = Triangle.from_long(frame, "AccidentYear", "DevelopmentLag", measure)
            try:
                result = chain_ladder(triangle)
            except ValueError as error:
                assert "has no factor from age" in str(error)
                refused += 1
            else:
                assert np.isfinite([*result.factors, *result.reserve, result.standard_error]).all()
    assert refused < 78


def test_schedule_p_agrees_with_the_peer_where_no_cell_is_zero_or_negative(peer):
    """The peer reads a zero as a gap, so only triangles without one share our conventions."""
    paid = peer.load_sample("clrd")["CumPaidLoss"]
    values = paid.set_backend("numpy").values[:, 0]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        developed = peer.Development(sigma_interpolation="mack").fit_transform(paid)
        theirs = peer.MackChainladder().fit(developed)
        ultimates = theirs.ultimate_.set_backend("numpy").values[:, 0, :, 0]
        errors = theirs.total_mack_std_err_.to_numpy().ravel()
    positive = np.flatnonzero((values > 0).sum(axis=(1, 2)) == 55)
    assert len(positive) > 300
    compared = 0
    for company in positive:
        ours = chain_ladder(Triangle(values[company]))
        np.testing.assert_allclose(ours.ultimate, ultimates[company], rtol=1e-9)
        # The peer also takes a step in which nothing varied for a missing one.
        if (np.nanstd(values[company, :, 1:-1] / values[company, :, :-2], axis=0) > 1e-9).all():
            assert ours.standard_error == pytest.approx(errors[company], rel=1e-6)
            compared += 1
    assert compared > 150
