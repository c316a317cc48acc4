import numpy as np
import pandas as pd
import pytest

from actuarial import MBBEFD
from actuarial.bundled import bundled
from actuarial.simulated import market


def test_the_bundled_files_are_the_generators(tmp_path, published):
    index = published("nordic_cpi.csv", index_col="year")
    for name, table in market.simulate_market(index=index).items():
        table.to_csv(
            tmp_path / f"{name}.csv", index=False, float_format="%.0f", lineterminator="\n"
        )
    assert pd.read_csv(bundled("data", "market", "cpi.csv"), index_col="year").equals(index)
    files = list(tmp_path.iterdir())
    assert len(files) == 4
    for file in files:
        kept = pd.read_csv(bundled("data", "market", file.name))
        pd.testing.assert_frame_equal(pd.read_csv(file), kept, rtol=1e-6)


def test_all_the_claims_add_up_to_the_loss_ratio():
    cedant = market.Cedant("A", "Norway", 2015, threshold=0, commercial=25000)
    tables = market.simulate_market([cedant], 1, {"commercial": market.swiss_re(2)})
    premium = tables["premiums"].query("year < 2020")["premium"].sum()
    amounts = tables["claims"]["amount"]
    error = np.sqrt(np.sum(amounts**2)) / premium
    assert error < 0.02
    assert amounts.sum() / premium == pytest.approx(0.7, abs=3 * error)


def test_its_own_formula_for_b_and_g_agrees_with_the_package():
    curve = MBBEFD.swiss_re(4)
    assert market.swiss_re(4) == pytest.approx((curve.b, curve.g))
