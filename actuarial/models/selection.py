"""Comparing fitted laws on the same claims, and choosing one."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.errors import require_choice
from actuarial.models.arrays import Array, Seed
from actuarial.models.fitting import FAMILIES, SeverityFit, claims_above, fit_many, fit_quietly
from actuarial.models.goodness import DISTANCES, distances_by_row, kaplan_meier
from actuarial.models.likelihood import Mask
from actuarial.summaries import Summarised

AIC_MARGIN = 2.0


@dataclass(frozen=True)
class Comparison(Summarised):
    """Every family's fit, a table of their scores, and the one that the rule picks."""

    fits: dict[str, SeverityFit]
    table: pd.DataFrame
    best: SeverityFit

    def summary(self) -> pd.DataFrame:
        """Each family's scores."""
        return self.table.set_index("family")[["status", "aic", *DISTANCES, "chosen"]]


def rank_and_choose(table: pd.DataFrame) -> pd.DataFrame:
    """Add ``rank_score`` and ``chosen`` to a table of parameters, loglik, aic, ks, cvm and ad.

    The rank score is the sum of squared ranks over the likelihood and the three distances. It
    ignores the number of parameters, so it only breaks ties: the choice is the law with the
    fewest parameters within 2 of the best AIC. Rows with no AIC are never chosen.
    """
    parameters, aic, loglik, *distances = (
        table[name].to_numpy(float) for name in ("parameters", "aic", "loglik", *DISTANCES)
    )
    scores = np.column_stack([-loglik, *distances]).round(7)
    ranks = np.where(np.isnan(scores), np.nan, 1 + (scores[:, None] > scores).sum(axis=1))
    rank_score = (ranks**2).sum(axis=1)
    close = aic <= np.nanmin(aic, initial=np.inf) + AIC_MARGIN
    winner = np.lexsort([aic, rank_score, parameters, ~close])[:1]
    return table.assign(rank_score=rank_score, chosen=close & (np.arange(aic.size) == winner))


def compare_severities(
    losses: ArrayLike,
    families: Sequence[str] = tuple(FAMILIES),
    threshold: float = 0.0,
    *,
    censored: ArrayLike | None = None,
    method: str = "likelihood",
    start: str = "truncated",
) -> Comparison:
    """Fit each family to the losses above the threshold. A failure shows in ``status``.

    Parameters
    ----------
    losses
        The claims' amounts.
    families
        Those to compare.
    threshold
        Losses strictly above it are fitted.
    censored
        Marks the losses that stopped at a policy limit. Two Series are paired by label.
    method
        "likelihood" or "moments".
    start
        With "truncated" the density is f(x)/(1 − F(u)); with "shifted" the family models X − u.

    Returns
    -------
    Comparison
        The ``fits`` by family, their ``table`` of scores, and the ``best``.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """
    claims, capped = claims_above(losses, threshold, censored)
    fits, rows, refusal = {}, [], ValueError("No family could be fitted to the losses.")
    for family in families:
        require_choice("family", family, FAMILIES)
        row: dict[str, object] = {"family": family, "status": "failed"}
        try:
            fit = fit_quietly(claims, capped, family, threshold, start, method)
        except ValueError as error:
            refusal = error
        else:
            if fit.status != "failed" and np.isfinite(fit.loglik):
                fits[family] = fit
                row |= {"status": fit.status, "parameters": len(fit.params), "loglik": fit.loglik}
                row |= {"aic": fit.aic, "bic": fit.bic, **fit.distances}
        rows.append(row)
    if not fits:
        raise refusal
    table = rank_and_choose(pd.DataFrame(rows))
    return Comparison(fits, table, fits[table.loc[table["chosen"], "family"].item()])


def bootstrap_p_values(fit: SeverityFit, resamples: int = 199, seed: Seed = 0) -> dict[str, float]:
    """How often claims drawn from the fit, and refitted, lie as far from it as the real ones.

    Tabulated p-values assume known parameters, and are too kind to fitted ones.

    Parameters
    ----------
    fit
        What :func:`fit_severity` gave.
    resamples
        How many samples are drawn from it.
    seed
        Fixes every random draw.

    Returns
    -------
    dict
        The p-values of "ks", "cvm" and "ad".

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """
    claims, capped = _claims_from_fit(fit, resamples, seed)
    refits = fit_many(claims, capped, fit.family, fit.threshold, fit.start, fit.method)
    kept = [refit.status != "failed" for refit in refits]
    chances = [refit.distribution.cdf(refit.losses) for refit in compress(refits, kept)]
    found = distances_by_row(np.reshape(chances, (-1, claims.shape[1])), capped[kept])
    return {
        name: (1 + int(np.sum(found[name] >= seen))) / (1 + len(chances))
        for name, seen in fit.distances.items()
    }


def _claims_from_fit(fit: SeverityFit, resamples: int, seed: Seed) -> tuple[Array, Mask]:
    """Rows of claims drawn from a fit, and which are censored, leaving out rows too thin to fit."""
    generator = np.random.default_rng(seed)
    shape = (resamples, fit.losses.size)
    drawn = np.maximum(fit.distribution.rvs(shape, generator), fit.threshold * (1 + 1e-12))
    caps = _draw_policy_limits(fit, shape, generator)
    capped = drawn >= caps
    usable = (np.sum(~capped, axis=1) >= 3) & np.isfinite(drawn).all(axis=1)
    return np.minimum(drawn, caps)[usable], capped[usable]


def _draw_policy_limits(
    fit: SeverityFit, shape: tuple[int, int], generator: np.random.Generator
) -> np.ndarray:
    """Limits drawn from their Kaplan–Meier law: an uncensored claim hides a higher limit."""
    if not fit.censored.any():
        return np.full(shape, np.inf)
    order = np.lexsort((fit.censored, fit.losses))
    reached = 1 - kaplan_meier(fit.censored[order])
    return np.append(fit.losses[order], np.inf)[np.searchsorted(reached, generator.random(shape))]
