from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from actuarial.bundled import example_study
from actuarial.simulated.insurer import class_history, write_insurer
from actuarial.simulated.insurer_classes import BUNDLED, example_classes
from actuarial.simulated.insurer_truth import true_scr

CLASSES = {line.name: line for line in BUNDLED}


def test_the_bundled_files_are_the_generators(tmp_path):
    write_insurer(tmp_path)
    bundled = example_study("capital").parent
    for name in ("exposures.csv", "indices.csv", "history.parquet"):
        read = pd.read_csv if name.endswith("csv") else pd.read_parquet
        # Another processor may round an amount the other way.
        pd.testing.assert_frame_equal(
            read(tmp_path / name), read(bundled / name), check_exact=False, rtol=0, atol=1
        )


def test_it_scales_to_the_number_of_claims_asked_for():
    lines = example_classes(15, claims=60_000)
    assert len({line.name for line in lines}) == 15
    claims = sum(class_history(line)["claim_id"].nunique() for line in lines)
    assert claims == pytest.approx(60_000, rel=0.06)


def test_one_class_has_recoveries_and_falling_incurred_amounts():
    history = class_history(CLASSES["motor_damage"]).query("origin_year < 2010")
    incurred = history.eval("paid + outstanding - recovered").groupby(history["claim_id"])
    assert incurred.last().sum() < 0.85 * incurred.first().sum()


def test_only_classes_with_one_source_share_their_bad_years():
    def counts(name):
        histories = [class_history(replace(CLASSES[name], growth=0), seed) for seed in range(6)]
        years = [one.groupby("origin_year")["claim_id"].nunique()[:16] for one in histories]
        return np.concatenate(years)

    home = counts("home")
    assert np.corrcoef(home, counts("commercial_property"))[0, 1] > 0.5
    assert abs(np.corrcoef(home, counts("legal_expenses"))[0, 1]) < 0.25


def test_the_truth_of_a_class_whose_law_is_known():
    """With claims of one size and no shocks, the year's loss is a Poisson count."""
    line = replace(CLASSES["legal_expenses"], count=10_000, mean=1, sigma=1e-6, volatility=0)
    expected = stats.poisson.ppf(0.995, 10_000) - 10_000
    assert true_scr(line, None).attritional == pytest.approx(expected, rel=0.015)
