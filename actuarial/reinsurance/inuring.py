"""What a treaty sees, once the treaties that inure to its benefit have paid."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

import numpy as np
import pandas as pd

from actuarial.models.payoff import Payoff
from actuarial.reinsurance.experience import AMOUNTS, Experience
from actuarial.reinsurance.exposure import Rating
from actuarial.reinsurance.programme import business_of
from actuarial.reinsurance.treaties import Business, QuotaShare, Surplus, Tower, Treaty
from actuarial.summaries import Summarised


@dataclass(frozen=True)
class Subject(Summarised):
    """The business that a treaty covers: its as-if experience and, if given, its profile."""

    experience: Experience
    rating: Rating | None

    def summary(self) -> pd.DataFrame:
        """Each year's claims and premium, as-if."""
        return self.experience.summary()


def inure(
    treaties: Iterable[Treaty], experience: Experience, rating: Rating | None = None
) -> Subject:
    """The claims, premiums and profile that are left for the next treaty.

    Parameters
    ----------
    treaties
        In the order in which they apply.
    experience
        The past years, as :func:`as_if` gives them.
    rating
        The risk profile under its curve.

    Returns
    -------
    Subject
        The ``experience`` and the ``rating``, net.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".
    """
    subject = Subject(experience, rating)
    for treaty in treaties:
        subject = passed_through(treaty, subject)[1]
    return replace(subject, experience=subject.experience.summed())


def passed_through(treaty: Treaty, subject: Subject) -> tuple[Treaty, Subject]:
    """The treaty, with a surplus's share of the premium settled, and what it leaves."""
    experience, rating = subject.experience, subject.rating
    business = business_of(experience)
    of_claim = of_premium = 1.0
    of_band = np.ones(rating.premiums.size if rating else 0)
    if isinstance(treaty, QuotaShare):
        of_claim = of_premium = 1 - treaty.cession
        of_band *= of_claim
    elif isinstance(treaty, Surplus):
        share = treaty.claims_share(business)
        if rating:
            of_band -= treaty.share(rating.sums_insured)
            share = 1 - float(of_band @ rating.premiums / rating.premiums.sum())
        treaty = replace(treaty, premium_share=share) if treaty.premium_share is None else treaty
        of_premium = 1 - (treaty.premium_share or 0)
    net = treaty.net(business)
    claims, years = experience.claims.copy(), experience.years.copy()
    shared = list(claims.filter(AMOUNTS))
    claims[shared] = claims[shared].mul(net.amounts / business.amounts, axis=0)
    claims["as_if"] = net.amounts
    if not isinstance(treaty, QuotaShare):
        # What is left of a claim at its limit is known in full, and no longer the largest possible.
        claims["censored"] &= net.amounts == business.amounts
    if net.sums_insured is not None:
        claims["sum_insured"] = net.sums_insured / claims["index_factor"]
    years["as_if_threshold"] *= of_claim
    years[["premium", "as_if_premium"]] *= of_premium
    left = replace(
        experience,
        claims=claims[net.amounts > 0].reset_index(drop=True),
        years=years,
        estimate=experience.estimate and experience.estimate * of_premium,
        largest_possible=experience.largest_possible * of_claim,
    )
    bound = _largest_net_claim(treaty, subject, business)
    if bound < left.largest_possible:
        left = left.bounded(max(bound, net.amounts.max(initial=0)))
    if rating:
        rating = replace(rating.scaled(of_band), premiums=rating.premiums * of_band)
    return treaty, Subject(left, rating)


def _largest_net_claim(treaty: Treaty, subject: Subject, business: Business) -> float:
    """The most that the treaty can leave of one claim; infinite if it sets no bound."""
    bound = subject.experience.largest_possible
    if isinstance(treaty, Surplus) and business.sums_insured is not None:
        # It leaves one line, and whatever of the largest risk known is beyond its capacity.
        known = [*business.sums_insured, *(subject.rating.sums_insured if subject.rating else ())]
        largest = max(*known, treaty.retention, bound if math.isfinite(bound) else 0.0)
        return largest * (1 - treaty.share(largest))
    if isinstance(treaty, Tower) and business.groups is None:
        # A layer with an annual limit can run out, and one claim can bear the whole of an AAD.
        sure = [layer for layer in treaty.layers if math.isinf(layer.annual_limit)]
        kept = reduce(add, (layer.per_claim for layer in sure), Payoff.share(0)).rest()
        return float(kept(bound)) + sum(layer.aad for layer in sure)
    return math.inf
