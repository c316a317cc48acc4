"""Fitting the tail model: which claims are in the tail, and how far each choice is trusted."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.errors import require_number
from actuarial.models.arrays import Array, as_array, observations
from actuarial.models.fitting import censoring_marks
from actuarial.models.likelihood import Mask
from actuarial.models.posterior import Posterior, TailPrior
from actuarial.models.tail import Stage, TailModel
from actuarial.wording import amount

CAP_OVER_LARGEST = 100
GOOD_FIT, POOR_FIT = 0.10, 0.25  # Cramér–von Mises distances
_FEWEST_IN_TAIL = 20
_TIED, _FEWEST_ABOVE_TIES = 1.005, 8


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
    This book, "Frequency and severity".

    Examples
    --------
    Fifty claims in ten years, at the quantiles of a Pareto whose 5 xs 5 costs 0.5 a year:

    >>> claims = ((np.arange(50) + 0.5) / 50) ** -0.5
    >>> tail = fit_tail(claims, complete_above=1, weights=np.full(50, 1 / 10))
    >>> from actuarial import Layer
    >>> layer = Layer(limit=5, attachment=5)
    >>> low, high = tail.loss_interval(layer)
    >>> round(tail.expected_loss(layer), 1), low < 0.5 < high
    (0.5, True)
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
    chances = np.ones(rates.size) if ids is None else rates / np.bincount(ids, rates)[ids]

    def counts_from(cut: int) -> Array:
        """A path counts as that part of a claim, so that their number is of no account."""
        return rates * rates[cut:].sum() / (rates[cut:] @ (rates / chances)[cut:])

    prior, stages, left = prior or TailPrior(), [], 1.0
    cuts = [first]
    if threshold is None:
        by_rank = _cuts(counts_from(first), capped_ones, first)
        cuts = list(dict.fromkeys(_clear_of_ties(amounts, cut, first, level) for cut in by_rank))
    for cut in cuts:
        start = level if cut == first else float(amounts[cut - 1])
        # The floor leaves a scale even where every claim in the tail ties with its start.
        excesses = np.maximum(amounts[cut:] - start, 1e-7 * start)
        counts = counts_from(cut)[cut:]
        sample = excesses, capped_ones[cut:], counts
        posterior = Posterior.of(*sample, prior)
        distance = posterior.distance(*sample)
        kept = min(max((POOR_FIT - distance) / (POOR_FIT - GOOD_FIT), 0.0), 1.0)
        weight = left if cut == cuts[-1] else left * kept
        stages.append(Stage(cut, start, float(counts.sum()), distance, weight, posterior))
        if not (left := left - weight):
            break
    return TailModel(amounts, capped_ones, rates, prior, float(cap), tuple(stages), chances)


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
    marks = censoring_marks(censored, amounts)
    rates = np.ones(amounts.size) if weights is None else as_array(weights)
    if rates.shape != amounts.shape or not np.all(np.isfinite(rates) & (rates >= 0)):
        raise ValueError("weights must give one number, not negative, per loss.")
    if ids is not None and (np.shape(ids) != amounts.shape or np.any(pd.isna(ids))):
        raise ValueError("claim_ids must give one id per loss.")
    order = np.lexsort((rates, marks, amounts))
    order = order[rates[order] > 0]
    numbered = None if ids is None else pd.factorize(np.asarray(ids))[0][order]
    return amounts[order], marks[order], rates[order], numbered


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
    return np.maximum(counts.size - 1 - rows, first).tolist()


def _clear_of_ties(amounts: Array, cut: int, first: int, level: float) -> int:
    """The cut, moved so that at most a quarter of the tail ties with its start.

    Rounded amounts can put most of a tail at an excess of nil, which would shrink its scale to nil.
    """
    while True:
        start = level if cut == first else amounts[cut - 1]
        clear = int(np.searchsorted(amounts, _TIED * start, side="right"))
        above = amounts.size - clear
        if clear - cut <= above // 3:
            return cut
        if above >= _FEWEST_ABOVE_TIES or cut == first:
            return clear - above // 3 if above else cut
        cut = max(min(int(np.searchsorted(amounts, start / _TIED)), cut - 1), first)
