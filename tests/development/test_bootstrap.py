import numpy as np
import pandas as pd
import pytest

import actuarial as act
from actuarial.development.residuals import pearson_residuals
from actuarial.notices import collect_warnings
from actuarial.simulated.triangles import simulate_triangles


@pytest.fixture(scope="module")
def taylor_ashe(real_data):
    cells = pd.read_csv(real_data("triangle_taylor_ashe.csv"))
    return act.Triangle.from_long(cells, "origin", "dev", "cumulative")


@pytest.fixture(scope="module")
def triangle():
    return simulate_triangles(1, size=10, seed=3)["class_01"]


def poisson_glm(triangle):
    """The over-dispersed Poisson model by statsmodels, with its analytic prediction error."""
    import statsmodels.api as sm

    size = len(triangle.values)
    rows, columns = np.indices((size, size)).reshape(2, -1)
    design = np.hstack([np.eye(size)[rows], np.eye(size)[columns][:, 1:]])
    seen = triangle.observed.ravel()
    model = sm.GLM(triangle.increments.ravel()[seen], design[seen], sm.families.Poisson())
    fit = model.fit(scale="X2")
    future = fit.predict(design[~seen])
    gradient = future @ design[~seen]
    estimation = gradient @ fit.cov_params() @ gradient
    return fit, future.sum(), np.sqrt(estimation), np.sqrt(estimation + fit.scale * future.sum())


def test_taylor_ashe(taylor_ashe, reference):
    expected = reference["taylor_ashe"]["expected"]
    reserves = act.bootstrap({"motor": taylor_ashe}, replicates=20_000, seed=1).reserves["motor"]
    assert reserves.std() == pytest.approx(expected["odp_prediction_error"], rel=0.03)
    assert reserves.mean() == pytest.approx(expected["reserve"], rel=0.02)


def test_residuals_are_those_of_the_poisson_glm(triangle):
    fit, residuals = poisson_glm(triangle)[0], pearson_residuals(triangle)
    ours = np.nan_to_num(residuals.values[triangle.observed])
    assert ours == pytest.approx(fit.resid_pearson, abs=1e-4)
    assert (residuals.freedom, residuals.dispersion) == pytest.approx((fit.df_resid, fit.scale))


def test_errors_agree_with_the_analytic_ones(triangle):
    _, reserve, estimation, prediction = poisson_glm(triangle)
    whole = act.bootstrap({"a": triangle}, seed=1).reserves["a"]
    alone = act.bootstrap({"a": triangle}, seed=1, process_error=False).reserves["a"]
    assert whole.mean() == pytest.approx(reserve, rel=0.003)
    assert (alone.std(), whole.std()) == pytest.approx((estimation, prediction), rel=0.03)


def test_twins_move_as_one_in_any_unit_and_row_order(triangle):
    twin = act.Triangle(triangle.to_frame().iloc[::-1] / 1000)
    result = act.bootstrap({"a": triangle, "b": twin}, replicates=500, seed=1)
    for table in (result.reserves, result.ultimates):
        assert table["a"].to_numpy() == pytest.approx(1000 * table["b"].to_numpy())


def test_a_seed_fixes_the_draws_whatever_the_order_of_the_triangles():
    triangles = simulate_triangles(2, size=8, seed=1)
    first = act.bootstrap(triangles, 100, seed=5).reserves
    second = act.bootstrap(dict(reversed(triangles.items())), 100, seed=5).reserves
    pd.testing.assert_frame_equal(first, second[first.columns])
    assert not first.equals(act.bootstrap(triangles, 100, seed=6).reserves)


@pytest.mark.parametrize("planted", [0.0, 0.7])
def test_replicates_keep_the_correlation_of_the_residuals(planted):
    triangles = simulate_triangles(2, correlation=planted, seed=2)
    residuals = [pd.Series(pearson_residuals(t).values.ravel()) for t in triangles.values()]
    found = act.bootstrap(triangles, 5000, seed=1).reserves.corr().iloc[0, 1]
    assert found == pytest.approx(residuals[0].corr(residuals[1]), abs=0.04)
    assert found == pytest.approx(planted, abs=0.2)


def test_a_younger_class_is_matched_by_label_and_keeps_its_own_error(triangle):
    younger = act.Triangle(triangle.to_frame().iloc[3:, :7])
    mislabelled = act.Triangle(younger.values, origins=triangle.origins[:7])
    triangles = {"old": triangle, "young": younger, "mislabelled": mislabelled}
    together = act.bootstrap(triangles, seed=1).reserves
    assert together["young"].std() == pytest.approx(poisson_glm(younger)[3], rel=0.03)
    _, matched, unmatched = together.corr()["old"]
    assert matched > 3 * abs(unmatched)


def test_falling_and_still_columns_are_values():
    rows = [[100, 90, 86, 86, 86], [120, 104, 102, 102], [0, 0, 0], [90, 83], [110]]
    triangle = act.Triangle([*rows[:2], [130, 119, 112], *rows[3:]])
    reserves = act.bootstrap({"a": triangle}, seed=1).reserves["a"]
    assert reserves.mean() == pytest.approx(act.chain_ladder(triangle).reserve.sum(), rel=0.02)
    assert reserves.mean() < 0 < reserves.std()
    assert np.isfinite(act.bootstrap({"a": act.Triangle(rows)}, 100, seed=1).reserves["a"]).all()


def test_a_triangle_that_fits_exactly_has_no_error():
    exact = act.Triangle([[100, 150, 165], [200, 300], [120]])
    assert act.bootstrap({"a": exact}, 10, seed=1).reserves["a"].tolist() == pytest.approx(
        [108] * 10
    )


def test_doubtful_bootstraps_warn(triangle):
    noisy = act.Triangle([[1, 90, 95, 400], [2, 3, 200], [60, 61], [1]])
    with pytest.warns(act.ActuarialWarning, match="wild: in .* changed sign"):
        act.bootstrap({"wild": noisy}, 1000, seed=1)
    with collect_warnings() as messages:
        act.bootstrap({"a": triangle, "b": act.Triangle(triangle.values)}, 10, seed=1)
    assert "a shares no origin and age" in messages[0]


@pytest.mark.parametrize(
    ("rows", "replicates", "message"),
    [
        ([[1, 2], [3]], 10, "'a'.*no residuals"),
        ([[1, 2, 0], [3, 5], [2]], 10, "factor of zero"),
        ([[1, 2, 3, 4], [3, np.nan, 6], [2, 3], [1]], 10, "gaps"),
        ([[1, 2, 3], [3, 5], [2]], 0, "replicates"),
        ([[1, 2, 3], [3, 5], [2]], 10.5, "replicates"),
    ],
)
def test_refusals_name_the_cause(rows, replicates, message):
    with collect_warnings(), pytest.raises(ValueError, match=message):
        act.bootstrap({"a": act.Triangle(rows)}, replicates)


def test_triangles_must_be_named(triangle):
    with pytest.raises(ValueError, match="triangles must map"):
        act.bootstrap(triangle)
