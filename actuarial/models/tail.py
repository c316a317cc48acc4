"""The tail model: a generalised Pareto averaged over its posterior, above the observed claims."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.errors import require_number
from actuarial.models.arrays import Array, Seed, as_array
from actuarial.models.derived import Discrete, capped
from actuarial.models.families import GeneralisedPareto, gpd_hazard
from actuarial.models.goodness import kaplan_meier
from actuarial.models.intervals import DRAWS, ends, even_draws, gamma_draws, tails
from actuarial.models.layer import Layer
from actuarial.models.likelihood import Mask
from actuarial.models.posterior import Posterior, TailPrior, layer_means
from actuarial.models.severity import Severity
from actuarial.models.splice import equally_weighted, observed_law, with_body
from actuarial.models.tabulated import Tabulated
from actuarial.summaries import Fit, Interval
from actuarial.wording import amount


@dataclass(frozen=True, eq=False)
class Stage:
    """One choice of where the tail starts: the claims from position ``first`` up."""

    first: int
    start: float
    claims: float
    distance: float
    weight: float
    posterior: Posterior


@dataclass(frozen=True)
class TailModel(Fit):
    """A list of claims as a distribution that reaches beyond them. :func:`fit_tail` makes one.

    ``params`` are the posterior's centre for the tail that has the most weight, and ``conf_int``
    gives its credible intervals. Prices rest on ``distribution``, not on that one curve.

    Attributes
    ----------
    losses
        Every claim, in rising order.
    cap
        The largest possible claim.
    chances
        The part of one claim that each of ``losses`` is: 1, unless it is one of several outcomes.

    References
    ----------
    This book, "Frequency and severity".
    """

    losses: Array
    censored: Mask
    weights: Array
    prior: TailPrior
    cap: float
    stages: tuple[Stage, ...] = field(compare=False)
    chances: Array = field(compare=False)

    @property
    def main(self) -> Stage:
        """The choice of start that has the most weight."""
        return max(self.stages, key=lambda stage: stage.weight)

    @property
    def threshold(self) -> float:
        """Where the tail that has the most weight starts."""
        return self.main.start

    @property
    def starts(self) -> pd.DataFrame:
        """Each start that was tried, with its claims, its distance from them and its weight."""
        rows = [
            (one.start, one.claims, *one.posterior.centre, one.distance, one.weight)
            for one in self.stages
        ]
        return pd.DataFrame(rows, columns=["threshold", "claims", "xi", "beta", "cvm", "weight"])

    @property
    def params(self) -> dict[str, float]:
        """The shape ``xi`` and the scale ``beta``."""
        return dict(zip(("xi", "beta"), self.main.posterior.centre, strict=True))

    def _intervals(self, level: float) -> dict[str, Interval]:
        posterior, found = self.main.posterior, {}
        for name, values in (("xi", posterior.xi), ("beta", posterior.beta)):
            points, position = np.unique(values, return_inverse=True)
            chances = np.bincount(position, posterior.probabilities)
            found[name] = ends(np.interp(tails(level), np.cumsum(chances) - chances / 2, points))
        return found

    def _title(self) -> str:
        claims = f"{self.main.claims:,.0f} claims from {amount(self.threshold)}"
        return f"The tail model of {claims}, capped at {amount(self.cap)}"

    @cached_property
    def exceeding(self) -> Array:
        """The Kaplan–Meier share of claims at or above each of ``losses``."""
        return np.append(1, kaplan_meier(~self.censored, self.weights)[:-1])

    @cached_property
    def _masses(self) -> Array:
        return -np.diff(self.exceeding, append=0)

    @property
    def _used(self) -> list[Stage]:
        return [stage for stage in self.stages if stage.weight]

    @cached_property
    def distribution(self) -> Severity:
        """The distribution of one claim, of any size in the list."""
        shares = [one.weight * float(self.exceeding[one.first]) for one in self._used]
        parts: list[Tabulated | Discrete] = [_predictive(one, self.cap) for one in self._used]
        body = np.zeros(max(one.first for one in self._used))
        for one in self._used:
            body[: one.first] += one.weight * self._masses[: one.first]
        if body.any():
            parts.append(observed_law(np.minimum(self.losses[: body.size], self.cap), body))
            shares.append(body.sum())
        return Tabulated.mixed(parts, shares)

    def expected_loss(self, layer: Layer) -> float:
        """The layer's loss, before annual terms, on as many claims as the weights add up to."""
        return float(self.weights.sum()) * self.distribution.layer_moment(
            layer.attachment, layer.limit, 1
        )

    def loss_interval(self, layer: Layer, level: float = 0.9) -> Interval:
        """The credible interval of :meth:`expected_loss`, for the count and the sizes together."""
        require_number("level (0.9 is 90%)", level, at_least=0.5, below=1)
        return ends(np.quantile(self.loss_draws(layer), tails(level)))

    def _picked(self, levels: Array) -> tuple[Array, Array, Array]:
        """The stage, ξ and β at each level of the whole posterior."""
        parts = [
            (np.full(post.xi.size, number), post.xi, post.beta, one.weight * post.probabilities)
            for number, one in enumerate(self._used)
            for post in [one.posterior]
        ]
        stage, xi, beta, chances = map(np.concatenate, zip(*parts, strict=True))
        at = np.searchsorted(np.cumsum(chances), levels * chances.sum())
        return stage[at], xi[at], beta[at]

    @cached_property
    def _draws(self) -> tuple[Array, Array, Array, Array]:
        """Also the share of claims in the tail, whose number has a gamma posterior."""
        stage, xi, beta = self._picked(even_draws(0))
        shares, claims = np.array([(self.exceeding[s.first], s.claims) for s in self._used])[
            stage
        ].T
        return stage, xi, beta, shares * gamma_draws(1 / claims, 1)

    def loss_draws(self, layer: Layer) -> Array:
        """Equally likely values of :meth:`expected_loss`, spread evenly and not at random."""
        stage, xi, beta, shares = self._draws
        starts = np.array([one.start for one in self._used])[stage]
        bottom, top = np.minimum([layer.attachment, layer.attachment + layer.limit], self.cap)
        low, high = np.maximum(bottom - starts, 0), np.maximum(top - starts, 0)
        in_tail = np.clip(starts, bottom, top) - bottom + layer_means(xi, beta, low, high)
        ceded = self._masses * (np.clip(self.losses, bottom, top) - bottom)
        squared = ceded**2 / self.chances
        sums = [(ceded[: one.first].sum(), squared[: one.first].sum()) for one in self._used]
        body, squares = np.array(sums)[stage].T
        if body.any():
            body = body * gamma_draws(
                np.divide(squares, body**2, np.zeros(DRAWS), where=body > 0), 2
            )
        return self.weights.sum() * (body + shares * in_tail)

    def plausible(self, count: int, seed: Seed = 0) -> Iterator[tuple[float, Severity]]:
        """Equally likely truths: the number of claims, over that seen, and their distribution."""
        generator = np.random.default_rng(seed)
        for number, xi, beta in zip(*self._picked((np.arange(count) + 0.5) / count), strict=True):
            one = self._used[number]
            share = self.exceeding[one.first] * generator.gamma(one.claims) / one.claims
            body = self._masses[: one.first] * generator.exponential(size=one.first)
            tail = capped(GeneralisedPareto(xi, beta, one.start), self.cap)
            total, small = share + body.sum(), np.minimum(self.losses[: one.first], self.cap)
            yield float(total), with_body(small, body / total, tail)

    def curves(self) -> list[tuple[float, Severity]]:
        """The main tail's plausible curves, on a coarse grid, each with its probability."""
        posterior, start = self.main.posterior, self.threshold
        xi, beta, chances = (
            one[posterior.coarse] for one in (posterior.xi, posterior.beta, posterior.probabilities)
        )
        return [
            (chance, capped(GeneralisedPareto(shape, scale, start), self.cap))
            for shape, scale, chance in zip(xi, beta, chances / chances.sum(), strict=True)
        ]

    def survival_band(self, amounts: ArrayLike, level: float = 0.9) -> Array:
        """Two rows, low and high, for the share of claims above each amount."""
        stage, xi, beta, shares = self._draws
        x, starts = as_array(amounts)[:, None], np.array([one.start for one in self._used])[stage]
        seen = np.append(self.exceeding, 0)[np.searchsorted(self.losses, x, side="right")]
        body = np.maximum(seen - np.array([self.exceeding[s.first] for s in self._used])[stage], 0)
        each = body + shares * np.exp(-gpd_hazard(xi, np.maximum(x - starts, 0) / beta))
        return np.quantile(np.minimum(each, 1) * (x < self.cap), tails(level), axis=1)

    def claims_above(self, threshold: float) -> tuple[Array, Mask]:
        """Claims of equal weight that stand for those strictly above it, and which are censored."""
        above = self.losses > threshold * (1 + 1e-12)
        rows = self.losses[above], self.censored[above], self.weights[above]
        return equally_weighted(*rows, self.chances[above].sum())


def _predictive(stage: Stage, cap: float) -> Tabulated:
    """The posterior's average, as a table: a thousand curves would be slow on an FFT's grid."""
    scale = stage.posterior.centre[1]
    reach = math.log1p(max(cap - stage.start, 0) / scale)
    if not reach:
        return Tabulated(np.array([cap, cap]), np.array([1.0, 0.0]))
    # The knots do not depend on the cap, so nothing below the cap does.
    coarse, fine = (np.arange(math.sqrt(reach) / step + 1) * step for step in (8e-3, 1e-3))
    chances = np.maximum(stage.posterior.survival(scale * np.expm1(coarse**2)), 1e-300)
    places = np.append(fine[fine**2 < reach * (1 - 1e-9)] ** 2, reach)
    survival = np.exp(np.interp(places, coarse**2, np.log(chances)))
    amounts = np.append(stage.start + scale * np.expm1(places[:-1]), [cap, cap])
    return Tabulated(amounts, np.append(np.where(survival < 1e-100, 0, survival), 0))
