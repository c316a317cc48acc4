import numpy as np
import pytest
from scipy import stats

import actuarial as act
from actuarial.capital.joint_loss import Marginal, law_of_sum, sample_scr, scr_of_sum
from actuarial.capital.link import FitRules, fit_link, join
from actuarial.capital.pairing import PairedSample
from actuarial.models.copula import FAMILIES, INDEPENDENCE, Copula
from actuarial.notices import collect_warnings

Z = stats.norm.ppf(0.995)
NORMALS = Marginal.of(stats.norm(100, 3)), Marginal.of(stats.norm(50, 4))
QUICK = FitRules(p_values="none")


@pytest.mark.parametrize(
    ("name", "copula"),
    [
        ("Accident", Copula("gumbel", 1.55)),
        ("Auto_Mat_Part", Copula("gaussian", 0.43)),
        ("Dommages_Pro", Copula("student", 0.76, 33)),
    ],
)
def test_class_copulas(reference, name, copula):
    case = reference["class_copulas"]["expected"][name]
    large = reference["large_claims_scr"]["expected"][name]
    sigma = np.sqrt(np.log1p(case["cv"] ** 2))
    unit = stats.lognorm(sigma)
    attritional = stats.lognorm(
        sigma, scale=case["scr_attritional"] / (unit.ppf(0.995) - unit.mean())
    )
    (mean, sd), (count, *spread) = large["severity"], large["counts"]
    counts = act.NegativeBinomial(count, spread[0] ** 2) if spread else act.Poisson(count)
    loss = act.Compound(counts, act.Gamma(shape=(mean / sd) ** 2, scale=sd**2 / mean)).gross()
    assert scr_of_sum(attritional, loss, copula) == pytest.approx(case["scr"], rel=0.01)


@pytest.mark.parametrize("rho", [-0.6, 0.0, 0.5, 0.99])
def test_normal_losses_give_back_the_gaussian_parameter(rho):
    link = join(*NORMALS, Copula("gaussian", rho))
    assert link.scr == pytest.approx(Z * np.sqrt(25 + 24 * rho), rel=1e-4)
    assert link.correlation == pytest.approx(rho, abs=2e-4)


def test_the_whole_law_of_independent_gammas_is_a_gamma():
    law = law_of_sum(stats.gamma(2), stats.gamma(7), INDEPENDENCE)
    levels = np.array([0.001, 0.1, 0.5, 0.9, 0.995, 0.9995])
    assert law.ppf(levels) == pytest.approx(stats.gamma(9).ppf(levels), rel=1e-3)
    assert law.scr == pytest.approx(stats.gamma(9).ppf(0.995) - 9, rel=2e-4)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_integral_agrees_with_reordering_by_ranks(family):
    """The large claims are zero in six years out of ten, and heavy-tailed in the others."""
    copula = Copula.from_tau(family, 0.45, 4 if family == "student" else None)
    generator, years = np.random.default_rng(1), 150_000
    counts = generator.poisson(0.5, years)
    claims = 2 * (1 + generator.pareto(2.5, counts.sum()))
    large = np.bincount(np.repeat(np.arange(years), counts), claims, years)
    small = generator.lognormal(3, 0.2, years)
    first, second = copula.rvs(years, generator).argsort().argsort()
    totals = np.sort(small)[first] + np.sort(large)[second]
    simulated, error = sample_scr(totals, np.exp(3.02) + 0.5 * 2 * 2.5 / 1.5)
    losses = (
        stats.lognorm(0.2, scale=np.exp(3)),
        act.Compound(act.Poisson(0.5), act.Pareto(2.5, 2)).gross(),
    )
    exact = scr_of_sum(*losses, copula)
    assert exact == pytest.approx(simulated, abs=3 * error)
    assert law_of_sum(*losses, copula).scr == pytest.approx(exact)


@pytest.mark.parametrize("unit", [1e-3, 1e9])
def test_the_unit_changes_nothing(unit):
    def total(scale):
        losses = stats.lognorm(0.3, scale=scale), stats.gamma(2, scale=scale)
        return scr_of_sum(*losses, Copula("gumbel", 1.5)) / scale

    assert total(unit) == pytest.approx(total(1.0), rel=1e-7)


def test_an_implied_correlation_above_one_is_kept_and_flagged():
    # Each loses 100 with a chance of 0.4%: under the 99.5% point alone, and over it together.
    class RareDisaster:
        def ppf(self, p):
            return 10 * np.asarray(p) + 100 * (np.asarray(p) > 0.996)

        def mean(self):
            return 5.4

    margin = Marginal.of(RareDisaster())
    with collect_warnings() as messages:
        link = join(margin, margin, INDEPENDENCE)
    assert link.scr > 100
    assert link.correlation > 1
    assert "outside -1 to 1" in messages[0]


def test_negative_dependence_earns_credit_only_on_request():
    sample = PairedSample("yearly", *Copula("gaussian", -0.6).rvs(400, seed=1), 400)
    plain = fit_link(*NORMALS, sample, QUICK)
    assert (plain.family, plain.scr) == ("independent", pytest.approx(5 * Z, rel=1e-4))
    rules = FitRules(choose="gaussian", p_values="none", negative_credit=True)
    credited = fit_link(*NORMALS, sample, rules)
    assert credited.correlation_low < -0.6 < credited.correlation_high < -0.5
    with pytest.warns(act.ActuarialWarning, match="Gumbel copula that was asked for cannot"):
        fit_link(*NORMALS, sample, FitRules(choose="gumbel", p_values="none"))


def test_the_interval_of_the_implied_correlation_follows_the_real_size():
    draws = Copula("gaussian", 0.5).rvs(2000, seed=1)
    rules = FitRules(choose="gaussian", p_values="none")
    sure, vague = (
        fit_link(*NORMALS, PairedSample("replicates", *draws, size), rules) for size in (2000, 80)
    )
    for link, size in ((sure, 2000), (vague, 80)):
        low, high = link.choice.best.intervals["rho"]
        # Pearson's standard error is (1 - rho squared) / root n.
        assert high - low == pytest.approx(2 * 1.645 * 0.75 / np.sqrt(size), rel=0.15)
    ends = sure.correlation_low, sure.correlation_high
    assert ends == pytest.approx(sure.choice.best.intervals["rho"], abs=1e-3)
    # Eighty pairs cannot rule out the Gumbel copula, which implies more than any of those rhos.
    gumbel = join(*NORMALS, vague.choice.fits["gumbel"].copula)
    assert vague.correlation_high >= gumbel.correlation > high


def test_a_loss_with_no_mean_is_refused():
    with pytest.raises(ValueError, match="finite mean"):
        Marginal.of(stats.pareto(0.9))
