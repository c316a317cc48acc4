"""Treaties in a stated order, each applied to the net of those before it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial.models.arrays import Array
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.treaties import Business, Treaty
from actuarial.summaries import Summarised


@dataclass(frozen=True)
class Step(Summarised):
    """One treaty of a programme, with the business that it saw and the business that it left."""

    treaty: Treaty
    subject: Business
    net: Business

    @property
    def ceded(self) -> Array:
        """What the treaty pays of each claim."""
        return self.subject.amounts - self.net.amounts

    @property
    def recoveries(self) -> Array:
        """What the treaty pays each year."""
        return self.subject.by_year(self.ceded) + self.subject.unlisted - self.net.unlisted

    @property
    def ceded_premiums(self) -> Array:
        """Each year's premium to a proportional treaty. The others are priced, not shared."""
        return self.subject.premiums - self.net.premiums

    @property
    def commissions(self) -> Array:
        return getattr(self.treaty, "commission", 0.0) * self.ceded_premiums

    def summary(self) -> pd.DataFrame:
        """Each year's claims, recovery and net claims."""
        claims, net = self.subject.totals, self.net.totals
        return pd.DataFrame({"claims": claims, "recovery": self.recoveries, "net": net})

    def _title(self) -> str:
        return str(self.treaty)


def business_of(experience: Experience, unlisted_ratio: float = 0.0) -> Business:
    """The as-if years. One whose claims are not all reported has only that share of its premium.

    Parameters
    ----------
    experience
        The past years, as :func:`as_if` gives them.
    unlisted_ratio
        The cost of the claims too small to be listed, as a share of the premium.

    Returns
    -------
    Business
        What :func:`apply_programme` takes.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".
    """
    claims, years = experience.claims, experience.years
    premiums = years["as_if_premium"] * years["reported_share"]
    premiums = premiums.fillna(years["volume"] * (experience.estimate or np.nan))
    as_if = claims.filter(["year", "event", "event_year", "group", "path", "chance"])
    as_if["amount"] = claims["as_if"]
    if "sum_insured" in claims:
        as_if["sum_insured"] = claims["sum_insured"] * claims["index_factor"]
    elif claims.empty:
        as_if["sum_insured"] = as_if["amount"]
    business = Business.of(as_if, premiums)
    return replace(business, unlisted=unlisted_ratio * business.premiums if unlisted_ratio else 0.0)


def apply_programme(treaties: Sequence[Treaty], business: Business) -> list[Step]:
    """Pass the business through each treaty in turn.

    A recovery that belongs to an event or a year is shared among its claims pro rata.

    Parameters
    ----------
    treaties
        In the order in which they apply.
    business
        The gross claims and premiums.

    Returns
    -------
    list
        For each treaty, what it ``ceded`` of each claim, and its yearly ``recoveries``.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".

    Examples
    --------
    >>> import pandas as pd
    >>> from actuarial import Layer
    >>> from actuarial.reinsurance.treaties import QuotaShare, Tower
    >>> claims = pd.DataFrame({"year": [2020, 2020], "amount": [100, 900]})
    >>> business = Business.of(claims, premiums=pd.Series({2020: 1000}))
    >>> steps = apply_programme([QuotaShare(0.5), Tower([Layer(600, 200)])], business)
    >>> [step.ceded.tolist() for step in steps]
    [[50.0, 450.0], [0.0, 250.0]]
    """
    steps = []
    for treaty in treaties:
        steps.append(Step(treaty, business, treaty.net(business)))
        business = steps[-1].net
    return steps
