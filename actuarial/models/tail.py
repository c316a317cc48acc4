"""The tail model: a generalised Pareto averaged over its posterior, above the observed claims."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.errors import require_number
from actuarial.models.arrays import Array, Seed, as_array, observations
from actuarial.models.derived import Mixture, capped
from actuarial.models.families import GeneralisedPareto
from actuarial.models.goodness import kaplan_meier
from actuarial.models.intervals import DRAWS, ends, even_draws, gamma_draws, tails
from actuarial.models.layer import Layer
from actuarial.models.likelihood import Mask
from actuarial.models.posterior import Posterior, TailPrior, hazard, layer_means
from actuarial.models.severity import Severity
from actuarial.models.splice import with_body
from actuarial.models.tabulated import Tabulated
from actuarial.summaries import Fit, Interval
from actuarial.wording import amount

CAP_OVER_LARGEST = 100
GOOD_FIT, POOR_FIT = 0.10, 0.25  # Cramér–von Mises distances
_FEWEST_IN_TAIL = 20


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

    References
    ----------
    Coles (2001), chapters 4 and 9; this book, "Frequency and severity".
    """

    losses: Array
    censored: Mask
    weights: Array
    prior: TailPrior
    cap: float
    stages: tuple[Stage, ...] = field(compare=False)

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
        shares = np.array([one.weight * self.exceeding[one.first] for one in self._used])
        parts = [_predictive(one, self.cap) for one in self._used]
        in_body = np.zeros(self.losses.size)
        for one in self._used:
            in_body[: one.first] += one.weight
        tail = parts[0] if len(parts) == 1 else Mixture(parts, shares)
        return with_body(np.minimum(self.losses, self.cap), self._masses * in_body, tail)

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
        sums = [(ceded[: s.first].sum(), ceded[: s.first] @ ceded[: s.first]) for s in self._used]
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

    def survival_band(self, amounts: ArrayLike, level: float = 0.9) -> Array:
        """Two rows, low and high, for the share of claims above each amount."""
        stage, xi, beta, shares = self._draws
        x, starts = as_array(amounts)[:, None], np.array([one.start for one in self._used])[stage]
        seen = np.append(self.exceeding, 0)[np.searchsorted(self.losses, x, side="right")]
        body = np.maximum(seen - np.array([self.exceeding[s.first] for s in self._used])[stage], 0)
        each = body + shares * np.exp(-hazard(xi, np.maximum(x - starts, 0) / beta))
        return np.quantile(np.minimum(each, 1) * (x < self.cap), tails(level), axis=1)


def _predictive(stage: Stage, cap: float) -> Severity:
    """The posterior's average, as a table: a thousand curves would be slow on an FFT's grid."""
    scale = stage.posterior.centre[1]
    reach = math.log1p(max(cap - stage.start, 0) / scale)
    if not reach:
        return Tabulated(np.array([cap]), np.ones(1))
    # The knots do not depend on the cap, so nothing below the cap does.
    coarse, fine = (np.arange(math.sqrt(reach) / step + 1) * step for step in (8e-3, 1e-3))
    chances = np.maximum(stage.posterior.survival(scale * np.expm1(coarse**2)), 1e-300)
    places = np.append(fine[fine**2 < reach] ** 2, reach)
    survival = np.exp(np.interp(places, coarse**2, np.log(chances)))
    amounts = np.append(stage.start + scale * np.expm1(places[:-1]), cap)
    return Tabulated(amounts, np.where(survival < 1e-100, 0, survival))


def fit_tail(
    losses: ArrayLike,
    threshold: float | None = None,
    *,
    complete_above: float = 0.0,
    censored: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    claim_ids: ArrayLike | None = None,
    prior: TailPrior | None = None,
    cap: float | None = None,
) -> TailModel:
    """Model the large claims by a generalised Pareto distribution, averaged over its posterior.

    Of n complete claims the tail is the k = min(n, 5√n) largest, and the others stand as observed.
    With W² the Cramér–von Mises distance of its fit, that k keeps the weight
    clip((0.25 − W²)/0.15, 0, 1), and passes the rest to two thirds of k, down to 20 claims.

    Parameters
    ----------
    losses
        The claims' amounts, as-if.
    threshold
        Fixes the tail as the claims strictly above it.
    complete_above
        The list lacks some claims below this amount, so the tail starts no lower.
    censored
        Marks the losses that stopped at a policy limit. Series are paired by label.
    weights
        Each claim's rate, such as one over the years in which it would have been listed. The
        claims then count for their effective number, (Σw)²/Σw².
    claim_ids
        Rows with the same id are outcomes of one claim, which share its weight and count once.
    prior
        On the shape; by default ξ is normal, with mean 0.4 and standard deviation 0.3.
    cap
        The largest possible claim; by default 100 times the largest loss. It cannot be infinite,
        as the mean would be.

    Returns
    -------
    TailModel
        Its ``distribution`` of a claim, and any layer's ``expected_loss`` and ``loss_interval``.

    References
    ----------
    Coles (2001), chapters 4 and 9; this book, "Frequency and severity".

    Examples
    --------
    Fifty claims in ten years, at the quantiles of a Pareto whose 5 xs 5 costs 0.5 a year:

    >>> claims = ((np.arange(50) + 0.5) / 50) ** -0.5
    >>> tail = fit_tail(claims, complete_above=1, weights=np.full(50, 1 / 10))
    >>> layer = Layer(limit=5, attachment=5)
    >>> low, high = tail.loss_interval(layer)
    >>> round(tail.expected_loss(layer), 1), low < 0.5 < high
    (0.6, True)
    """
    amounts, capped_ones, rates, ids = _ordered(losses, censored, weights, claim_ids)
    require_number("complete_above", complete_above, at_least=0)
    if threshold is None:
        level = complete_above
        first = int(np.searchsorted(amounts, level * (1 - 1e-12)))
    else:
        require_number("threshold", threshold, at_least=0)
        level, first = threshold, int(np.searchsorted(amounts, threshold * (1 + 1e-12), "right"))
    seen = amounts[first:][~capped_ones[first:]]
    if not seen.size or seen[0] == seen[-1]:
        raise ValueError(
            f"losses: a tail needs at least 2 different uncensored amounts above {amount(level)}."
        )
    cap = CAP_OVER_LARGEST * float(amounts[-1]) if cap is None else cap
    require_number("cap", cap, above=level)
    by_claim = rates[first:] if ids is None else np.bincount(ids[first:], rates[first:])
    counts = rates * by_claim.sum() / (by_claim @ by_claim)
    prior, stages, left = prior or TailPrior(), [], 1.0
    cuts = [first] if threshold is not None else _cuts(counts, capped_ones, first)
    for cut in cuts:
        start = level if cut == first else float(amounts[cut - 1])
        # The floor leaves a scale even where every claim in the tail ties with its start.
        excesses = np.maximum(amounts[cut:] - start, 1e-7 * start)
        sample = excesses, capped_ones[cut:], counts[cut:]
        posterior = Posterior.of(*sample, prior)
        distance = posterior.distance(*sample)
        kept = min(max((POOR_FIT - distance) / (POOR_FIT - GOOD_FIT), 0.0), 1.0)
        weight = left if cut == cuts[-1] else left * kept
        stages.append(Stage(cut, start, float(counts[cut:].sum()), distance, weight, posterior))
        if not (left := left - weight):
            break
    return TailModel(amounts, capped_ones, rates, prior, float(cap), tuple(stages))


def _ordered(
    losses: ArrayLike, censored: ArrayLike | None, weights: ArrayLike | None, ids: ArrayLike | None
) -> tuple[Array, Mask, Array, np.ndarray | None]:
    """The rows that have a weight, checked, in an order that does not depend on the one given."""
    losses, censored, weights, ids = observations(
        losses=losses, censored=censored, weights=weights, claim_ids=ids
    )
    amounts = as_array(losses)
    if amounts.ndim != 1 or not np.all(np.isfinite(amounts) & (amounts >= 0)):
        raise ValueError("losses must be a list of finite amounts, none missing or negative.")
    marks = np.zeros(amounts.size, bool) if censored is None else np.asarray(censored)
    if marks.shape != amounts.shape or (marks.dtype != bool and not np.isin(marks, (0, 1)).all()):
        raise ValueError("censored must hold one True or False per loss.")
    rates = np.ones(amounts.size) if weights is None else as_array(weights)
    if rates.shape != amounts.shape or not np.all(np.isfinite(rates) & (rates >= 0)):
        raise ValueError("weights must give one number, not negative, per loss.")
    if ids is not None and (np.shape(ids) != amounts.shape or np.any(pd.isna(ids))):
        raise ValueError("claim_ids must give one id per loss.")
    order = np.lexsort((rates, marks, amounts))
    order = order[rates[order] > 0]
    numbered = None if ids is None else pd.factorize(np.asarray(ids))[0][order]
    return amounts[order], marks[order].astype(bool), rates[order], numbered


def _cuts(counts: Array, censored: Mask, first: int) -> list[int]:
    """The position of each candidate tail's smallest claim, from the widest tail."""
    from_top = np.cumsum(counts[first:][::-1])
    seen_from_top = np.cumsum((counts * ~censored)[first:][::-1])
    sizes = [round(min(from_top[-1], 5 * math.sqrt(from_top[-1])))]
    if sizes[0] > from_top[-1] - 0.5:
        sizes = [from_top[-1]]
    while sizes[-1] > _FEWEST_IN_TAIL + 1e-6:
        sizes.append(max(round(2 / 3 * sizes[-1]), _FEWEST_IN_TAIL))
    # Claims at a policy limit say little of the shape, so at least half must be below it.
    wanted = np.array(sizes) * (1 - 1e-9)
    rows = np.maximum(np.searchsorted(from_top, wanted), np.searchsorted(seen_from_top, wanted / 2))
    return list(dict.fromkeys(np.maximum(counts.size - 1 - rows, first).tolist()))
