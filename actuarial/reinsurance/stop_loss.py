"""The price of a stop loss, from the year's claims that reach it."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from actuarial.models.annual import AnnualLoss
from actuarial.models.approximations import SampleLaw
from actuarial.models.compound import Compound
from actuarial.models.counts import fit_frequency
from actuarial.models.derived import Discrete
from actuarial.models.families import Gamma
from actuarial.models.payoff import WHOLE, Payoff
from actuarial.models.splice import observed_law
from actuarial.notices import collect_warnings, warn
from actuarial.reinsurance.claims_model import ClaimsModel
from actuarial.reinsurance.events import by_event, fit_events
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.model_choices import ModelChoices
from actuarial.reinsurance.pricing import Loading
from actuarial.reinsurance.programme import Step
from actuarial.reinsurance.treaties import QuotaShare, StopLoss, Tower
from actuarial.summaries import Summarised, named_values

_YEARS = 400_000
_SIMULATED_CLAIMS = 20_000_000


def annual_claims(
    model: ClaimsModel | None,
    steps: Sequence[Step],
    experience: Experience,
    premium: float,
    small: tuple[float, float] = (0.0, 0.0),
    seed: int = 0,
    choices: ModelChoices | None = None,
) -> AnnualLoss:
    """The law of the year's claims that ``steps``, the layers and what follows them, leave.

    ``experience`` and ``premium`` are what is left by those steps, but for any stop loss.
    ``small`` is the mean and the standard deviation of the unlisted claims' loss ratio.
    """
    per_claim = [step for step in steps if not isinstance(step.treaty, StopLoss)]
    tower, shares = per_claim[0].treaty, [step.treaty for step in per_claim[1:]]
    if model and isinstance(tower, Tower) and all(isinstance(one, QuotaShare) for one in shares):
        law = model.compound()
        years = int(np.clip(_SIMULATED_CLAIMS / law.frequency.mean, 5000, _YEARS))
        with collect_warnings():  # that it is simulated shows as the standard error
            listed = law.net(list(tower.layers), years=years, seed=seed)
        listed = listed.through(
            Payoff.share(math.prod(1 - getattr(one, "cession", 0) for one in shares))
        )
    elif net := fit_events(events := by_event(experience), choices):
        listed = net.compound().gross()
    else:
        warn(
            "the events are too few for a model, so the year's claims are resampled from them, and "
            "none is larger than those seen. Add years, or load the price."
        )
        counts = fit_frequency(events.counts, events.years["volume"])
        sizes = observed_law(events.claims["as_if"], events.rates) if len(events.claims) else None
        listed = Compound(counts.distribution, sizes or Discrete([0])).gross()
    return _with_small_claims(listed, premium, *small, seed).through(
        _after_stop_losses(steps, premium)
    )


def _with_small_claims(
    listed: AnnualLoss, premium: float, ratio: float, std: float, seed: int
) -> AnnualLoss:
    """Small claims follow a gamma law, independent of the listed ones."""
    if not ratio:
        return listed
    generator = np.random.default_rng([seed, 1])
    years = listed.law.years if isinstance(listed.law, SampleLaw) else _YEARS
    totals = listed.ppf((np.arange(years) + 0.5) / years)
    if std:
        shape = (ratio / std) ** 2
        totals += premium * Gamma(shape, ratio / shape).rvs(years, generator)
    else:
        totals += premium * ratio
    tail_index = 1 if math.isinf(listed.mean()) else 2 if math.isinf(listed.std()) else math.inf
    return AnnualLoss(SampleLaw(totals, tail_index), "simulation")


def _after_stop_losses(steps: Sequence[Step], premium: float) -> Payoff:
    """A quota share scales claims and premium alike, so it can be moved ahead of a stop loss."""
    kept = WHOLE
    for step in steps:
        if isinstance(step.treaty, StopLoss):
            kept = kept.then(step.treaty.payoff(premium).rest())
    return kept


@dataclass(frozen=True)
class StopLossPrice(Summarised):
    """The ``expected_loss``, its ``standard_error`` if it was simulated, and the ``premium``."""

    expected_loss: float
    premium: float
    standard_error: float = math.nan

    def summary(self) -> pd.DataFrame:
        """The three figures."""
        return named_values(**asdict(self))


def price_stop_loss(
    treaty: StopLoss, claims: AnnualLoss, premium: float, loading: Loading | None = None
) -> StopLossPrice:
    """(expected recovery + risk load)/(1 − expenses); NaN if no year reaches the priority.

    Parameters
    ----------
    treaty
        Its terms.
    claims
        The year's claims that it sees.
    premium
        The subject premium.
    loading
        Expenses and the risk load; by default, none.

    Returns
    -------
    StopLossPrice
        The ``expected_loss`` and the ``premium``.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".
    """
    recovery, loading = claims.through(treaty.payoff(premium)), loading or Loading()
    expected, error = recovery.mean(), recovery.standard_error
    if expected == 0:
        warn("no modelled year reaches it, so there is no price.")
        return StopLossPrice(0.0, math.nan)
    if error and error > 0.1 * expected:
        warn("so few simulated years reach it that its loss is only a rough figure.")
    price = loading.discount * (expected + loading.risk_load(recovery)) / (1 - loading.expenses)
    return StopLossPrice(expected, price, math.nan if error is None else error)
