import numpy as np
import pandas as pd
import pytest

from actuarial.reinsurance.market import profiles
from actuarial.reinsurance.market.pool import LayerGrid

UPPER = np.array([1, 2, 5, 10, 20, 40.0])
SHAPES = {
    "logarithmic": lambda eml: 0.6 - 0.08 * np.log(eml),
    "linear": lambda eml: 0.5 - 0.005 * eml,
    "quadratic": lambda eml: 0.5 - 0.01 * eml + 0.0001 * eml**2,
}


def eml_bands(shape):
    lower = np.append(0, UPPER[:-1])
    eml = 10 * (0.6 * lower + 0.4 * UPPER)
    columns = {"lower": lower, "upper": UPPER, "risks": 10, "eml": eml, "premium": 1.0}
    return pd.DataFrame(columns | {"total_sum_insured": eml / shape(UPPER)})


@pytest.mark.parametrize("form", SHAPES)
@pytest.mark.parametrize("per_risk", [False, True])
def test_eml_limits_are_divided_by_the_form_that_made_them(form, per_risk):
    bands = eml_bands(SHAPES[form])
    bands["eml"] /= 10 if per_risk else 1
    assert profiles.outside_limits(bands)[0] > 3
    ratio = profiles.fit_eml_ratio(bands)
    converted = profiles.limits_as_sums_insured(bands, ratio)
    assert ratio.form == form
    assert converted["upper"].tolist() == pytest.approx(UPPER / SHAPES[form](UPPER))
    assert converted["lower"].tolist() == [0, *converted["upper"][:-1]]
    assert profiles.outside_limits(converted) == (0, 0)


def test_without_emls_the_midpoints_stand_for_them():
    bands = eml_bands(SHAPES["linear"]).drop(columns="eml")
    bands["total_sum_insured"] = 10 * (bands["lower"] + bands["upper"]) / 2 / 0.25
    assert profiles.fit_eml_ratio(bands)(UPPER) == pytest.approx(0.25)


def test_two_bands_cannot_be_converted():
    with pytest.raises(ValueError, match="too few"):
        profiles.fit_eml_ratio(eml_bands(SHAPES["linear"])[:2])


def test_grossing_up_keeps_the_averages():
    bands = eml_bands(SHAPES["linear"])
    full = profiles.gross_up(bands, 0.5)
    assert full["premium"].sum() == 12
    assert full["risks"].sum() == 120
    assert profiles.stated_averages(full).equals(profiles.stated_averages(bands))


@pytest.mark.parametrize(
    ("limits", "top_average", "share"),
    [
        ([0, 5, 10, 25, 50, 100], 70, 0),
        ([0, 37, 75], 50, 0.5),
        ([0, 1, 10, 100], 30, 1),
        ([0, 10, np.inf], 45, 1),
        ([0, 10, 25, 50, np.inf], 90, 0),
        ([0, 2, 10], 4, 0),
    ],
)
def test_wide_bands(limits, top_average, share):
    bands = pd.DataFrame({"lower": limits[:-1], "upper": limits[1:]})
    bands = bands.assign(premium=1.0, sum_insured=top_average)
    assert profiles.wide_band_share(bands, LayerGrid(12, 75, 1)) == share
