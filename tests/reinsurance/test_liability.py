import numpy as np
import pytest
from scipy import stats

import actuarial as act


def test_riebesell_gives_the_second_million_a_sixth_of_a_two_million_policy():
    rating = act.LiabilityRating([2e6, 1e6], [1, 1], act.Riebesell(0.2), 1)
    assert rating.shares(act.Layer(1e6, 1e6)) == pytest.approx([1 / 6, 0])


def test_an_attachment_moves_the_policy_up_the_curve():
    rating = act.LiabilityRating([3e6], [1], act.Riebesell(0.2), 1, attachments=[1e6])
    assert rating.shares(act.Layer(5e6, 1e6)) == pytest.approx([(1.44 - 1.2) / (1.44 - 1)])


def test_a_distribution_gives_the_shares_of_simulated_policies():
    claims = stats.lognorm(1.5, scale=1e5).ppf((np.arange(400_000) + 0.5) / 400_000)
    paid, layer = np.clip(claims - 2.5e5, 0, 2e6), act.Layer(1e6, 5e5)
    rating = act.LiabilityRating([2e6], [1], act.Lognormal(np.log(1e5), 1.5), 1, [2.5e5])
    assert rating.shares(layer) == pytest.approx([layer.ceded(paid).sum() / paid.sum()], rel=1e-4)


def test_annual_terms_apply_to_the_count_and_sizes_that_the_profile_implies():
    sizes, layer = act.Lognormal(11, 1.5), act.Layer(1e6, 5e5, aad=5e5, reinstatements=[1.0])
    rating = act.LiabilityRating([np.inf], [30 * sizes.mean()], sizes, 1)
    expected = act.Compound(act.Poisson(30), sizes).ceded(layer).mean()
    assert rating.expected_recovery(layer) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "curve", [act.Riebesell(0.3), act.IlfTable([1e6, 2e6, 3e6, 6e6], [1, 1.25, 1.45, 1.8])]
)
@pytest.mark.parametrize("attachment", [0, 1e6, 2.5e6])
def test_that_model_has_the_layers_loss(curve, attachment):
    rating = act.LiabilityRating([2e6, 5e6], [4e6, 6e6], curve, 0.7, [0, 1e6])
    layer = act.Layer(2e6, attachment)
    modelled = rating.model(attachment).ceded(layer).mean()
    assert modelled == pytest.approx(rating.band_losses(layer).sum(), rel=1e-3)


@pytest.mark.parametrize(
    ("limits", "factors", "cause"),
    [
        ([1, 2, 3], [1, 1.3, 1.2], "must rise with the limit, but go from 1.3 at 2 to 1.2 at 3"),
        ([1, 2, 3], [1, 1.1, 1.3], "speed up from 1.1 at 2 to 1.3 at 3"),
        ([1, 2], [1, 2.5], "speed up from 1 at 1 to 2.5 at 2"),
        ([1, 1], [1, 1.2], "has 1 twice"),
        ([1], [1], "two or more pairs"),
    ],
)
def test_a_table_that_no_claims_could_give_is_refused(limits, factors, cause):
    with pytest.raises(ValueError, match=cause):
        act.IlfTable(limits, factors)


def test_a_table_is_not_read_beyond_its_end():
    with pytest.raises(ValueError, match="a limit of 3 is beyond the table, which ends at 2"):
        act.IlfTable([1, 2], [1, 1.2]).lev(3)
