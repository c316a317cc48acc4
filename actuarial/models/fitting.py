"""Fitting a law of claim size above a threshold."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize import least_squares

from actuarial.errors import require_choice, require_number
from actuarial.models.arrays import Array, as_array, observations
from actuarial.models.derived import Truncated
from actuarial.models.families import Exponential, GeneralisedPareto, Pareto
from actuarial.models.goodness import distances
from actuarial.models.gpd import fit_gpd
from actuarial.models.intervals import ends, tails, wald
from actuarial.models.likelihood import SEARCHES, Mask, Samples, derivatives, maximise
from actuarial.models.severity import Severity
from actuarial.notices import warn
from actuarial.summaries import Fit, Interval
from actuarial.wording import amount

FAMILIES = {
    "pareto": "Pareto",
    "gpd": "generalised Pareto",
    "lognormal": "lognormal",
    "gamma": "gamma",
    "weibull": "Weibull",
    "exponential": "exponential",
    "inverse_gaussian": "inverse Gaussian",
}
_ONE_PARAMETER = ("pareto", "exponential")
_SMALL_SAMPLE = 20
_BATCH_CLAIMS = 200_000


@dataclass(frozen=True)
class SeverityFit(Fit):
    """A fitted law of whole claims above ``threshold``, with the claims that it was fitted to.

    ``status`` is "ok", "boundary" (the likelihood still rises at the edge of the family) or
    "failed".

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """

    family: str
    params: dict[str, float] = field()
    threshold: float
    start: str
    loglik: float
    status: str
    losses: Array = field(repr=False, compare=False)
    censored: Mask = field(repr=False, compare=False)
    method: str = "likelihood"

    @cached_property
    def distribution(self) -> Severity:
        if self.family == "pareto":
            return Pareto(self.params["alpha"], self.threshold)
        if self.family == "gpd":
            return GeneralisedPareto(self.params["xi"], self.params["beta"], self.threshold)
        if self.family == "exponential":
            return Exponential(self.params["scale"], self.threshold)
        law = SEARCHES[self.family].law
        if self.start == "shifted" or not self.threshold:
            return law(**self.params, shift=self.threshold)
        return Truncated(law(**self.params), self.threshold)

    @property
    def aic(self) -> float:
        return 2 * len(self.params) - 2 * self.loglik

    @property
    def bic(self) -> float:
        return len(self.params) * math.log(self.losses.size) - 2 * self.loglik

    @cached_property
    def distances(self) -> dict[str, float]:
        """The "ks", "cvm" and "ad" statistics."""
        return distances(self.distribution.cdf(self.losses), self.censored)

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """From the observed information; NaN for moments, or a fit on a boundary."""
        errors = np.full(len(self.params), np.nan)
        if self.method == "likelihood" and self.status == "ok":
            if self.family in _ONE_PARAMETER:
                errors = np.array([*self.params.values()]) / math.sqrt(np.sum(~self.censored))
            elif self.family == "gpd":
                errors[:] = fit_gpd(self.losses - self.threshold, self.censored).standard_errors
            else:
                errors = self._searched_errors()
        return dict(zip(self.params, errors.tolist(), strict=True))

    def _searched_errors(self) -> Array:
        search = SEARCHES[self.family]
        samples = _samples(self.losses[None], self.censored[None], self.threshold, self.start)
        at = maximise(search, samples)[0]
        hessian = derivatives(search, samples, [0], at)[1][0]
        if not np.isfinite(hessian).all():
            return np.full(2, np.nan)

        def params(point: Array) -> Array:
            return np.array([*search.params(point[0], point[1], samples.unit.item()).values()])

        change = np.array([params(at[0] + h) - params(at[0] - h) for h in 1e-6 * np.eye(2)]) / 2e-6
        with np.errstate(invalid="ignore"):
            return np.sqrt(np.diag(change.T @ np.linalg.pinv(-hessian) @ change))

    def _intervals(self, level: float) -> dict[str, Interval]:
        if self.family in _ONE_PARAMETER and self.method == "likelihood":
            count = np.sum(~self.censored)
            rate = special.gammaincinv(count, tails(level)) / count  # exact, over its estimate
            ratios = rate if self.family == "pareto" else 1 / rate[::-1]
            return {name: ends(value * ratios) for name, value in self.params.items()}
        errors = self.standard_errors if self.method == "likelihood" else self._resampled_errors
        signed = "mu" if self.family == "lognormal" else "xi"
        return {k: wald(v, errors[k], level, k != signed) for k, v in self.params.items()}

    @cached_property
    def _resampled_errors(self) -> dict[str, float]:
        claims = np.random.default_rng(0).choice(self.losses, (60, self.losses.size))
        claims = claims[np.ptp(claims, axis=1) > 0]
        uncensored = np.zeros(claims.shape, bool)
        refits = fit_many(claims, uncensored, self.family, self.threshold, self.start, self.method)
        return pd.DataFrame(fit.params for fit in refits).std().to_dict()

    def _title(self) -> str:
        claims = f"{self.losses.size:,} claims above {amount(self.threshold)}"
        status = f" ({self.status})" * (self.status != "ok")
        return f"The {FAMILIES[self.family]} fit by {self.method} to {claims}{status}"


def fit_severity(
    losses: ArrayLike,
    family: str,
    threshold: float = 0.0,
    *,
    censored: ArrayLike | None = None,
    method: str = "likelihood",
    start: str = "truncated",
) -> SeverityFit:
    """Fit a family to the losses strictly above the threshold.

    Parameters
    ----------
    losses
        The claims' amounts.
    family
        "pareto", "gpd", "lognormal", "gamma", "weibull", "exponential" or "inverse_gaussian".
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
    SeverityFit
        Its ``params``, ``distribution``, ``loglik``, ``aic`` and ``conf_int``.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> from actuarial import Pareto
    >>> losses = Pareto(alpha=2, threshold=10).ppf((np.arange(200) + 0.5) / 200)
    >>> round(fit_severity(losses, "pareto", threshold=10).params["alpha"], 2)
    2.0
    """
    require_choice("family", family, FAMILIES)
    require_choice("method", method, ("likelihood", "moments"))
    require_choice("start", start, ("truncated", "shifted"))
    claims, capped = claims_above(losses, threshold, censored)
    fit = fit_quietly(claims, capped, family, threshold, start, method)
    if claims.size < _SMALL_SAMPLE:
        warn(f"Only {claims.size} claims are above the threshold, so the fit is very uncertain.")
    if fit.status != "ok":
        warn(status_in_words(fit))
    return fit


def status_in_words(fit: SeverityFit) -> str:
    name = FAMILIES[fit.family]
    if fit.status == "failed":
        return f"The {name} fit did not converge, and should not be used."
    return f"The {name} fit sits on the boundary of its parameters: it suits these claims poorly."


def claims_above(
    losses: ArrayLike, threshold: float, censored: ArrayLike | None
) -> tuple[Array, Mask]:
    """The checked losses strictly above the threshold, and which of them are censored."""
    require_number("threshold", threshold, at_least=0)
    losses, censored = observations(losses=losses, censored=censored)
    claims = as_array(losses)
    if claims.ndim != 1 or not np.all(np.isfinite(claims)):
        raise ValueError("losses must be a list of finite amounts, with none missing.")
    capped = censoring_marks(censored, claims)
    if threshold == 0 and np.any(claims <= 0):
        warn(f"{np.sum(claims <= 0)} losses of zero or less were left out of the fit.")
    return claims[claims > threshold], capped[claims > threshold]


def censoring_marks(censored: ArrayLike | None, losses: Array) -> Mask:
    """Which losses stopped at a limit; none, if that is not given."""
    marks = np.zeros(losses.size, bool) if censored is None else np.asarray(censored)
    if marks.shape != losses.shape or (marks.dtype != bool and not np.isin(marks, (0, 1)).all()):
        raise ValueError("censored must hold one True or False per loss.")
    return marks.astype(bool)


def fit_quietly(
    claims: Array, capped: Mask, family: str, threshold: float, start: str, method: str
) -> SeverityFit:
    """One fit to claims that are already checked, leaving its status for the caller to report."""
    needed = 1 if family in _ONE_PARAMETER else 2
    seen = claims[~capped]
    if seen.size < needed or (needed == 2 and seen.min() == seen.max()):
        raise ValueError(
            f"losses: the {FAMILIES[family]} fit needs at least {needed} different uncensored "
            f"amounts above the threshold of {threshold:,.10g}, and has {np.unique(seen).size}."
        )
    if family == "pareto" and threshold == 0:
        raise ValueError("threshold must be above 0 for the Pareto family, which starts there.")
    return fit_many(claims[None], capped[None], family, threshold, start, method)[0]


def _samples(claims: Array, capped: Mask, threshold: float, start: str) -> Samples:
    if start == "shifted":
        return Samples(claims - threshold, capped, 0.0)
    return Samples(claims, capped, threshold)


def fit_many(
    claims: Array,
    capped: Mask,
    family: str,
    threshold: float,
    start: str,
    method: str = "likelihood",
) -> list[SeverityFit]:
    """A fit to each row of claims."""
    found: list[tuple[dict[str, float], float, str]] = []
    if family in SEARCHES:
        search, size = SEARCHES[family], max(_BATCH_CLAIMS // claims.shape[1], 1)
        for first in range(0, len(claims), size):
            batch = slice(first, first + size)
            samples = _samples(claims[batch], capped[batch], threshold, start)
            for at, loglik, converged, unit in zip(
                *maximise(search, samples), samples.unit[:, 0], strict=True
            ):
                edge = np.any(at < np.add(search.lower, 0.01)) or np.any(at >= search.upper)
                status = "failed" if not converged else "boundary" if edge else "ok"
                found.append(
                    (search.params(float(at[0]), float(at[1]), float(unit)), float(loglik), status)
                )
    else:
        found = [
            _direct(x, mask, family, threshold) for x, mask in zip(claims, capped, strict=True)
        ]
    fits = [
        SeverityFit(family, params, threshold, start, loglik, status, x, mask)
        for (params, loglik, status), x, mask in zip(found, claims, capped, strict=True)
    ]
    return [_by_moments(fit) for fit in fits] if method == "moments" else fits


def _direct(
    claims: Array, capped: Mask, family: str, threshold: float
) -> tuple[dict[str, float], float, str]:
    count = int(np.sum(~capped))
    if family == "gpd":
        fit = fit_gpd(claims - threshold, capped)
        return {"xi": fit.xi, "beta": fit.beta}, fit.loglik, "boundary" if fit.on_boundary else "ok"
    if family == "exponential":
        scale = float(np.sum(claims - threshold)) / count
        return {"scale": scale}, -count * (math.log(scale) + 1), "ok"
    alpha = count / float(np.log(claims / threshold).sum())
    loglik = count * (math.log(alpha) - 1) - float(np.log(claims[~capped]).sum())
    return {"alpha": alpha}, loglik, "ok"


def _by_moments(fit: SeverityFit) -> SeverityFit:
    """The member of the family whose mean and variance (divided by n) are the claims'."""
    if fit.censored.any():
        raise ValueError('method "moments" cannot use censored losses. Use "likelihood".')
    excess, spread = float(fit.losses.mean()) - fit.threshold, float(fit.losses.std())
    params, status = fit.params, "ok"
    if fit.family == "pareto":
        params = {"alpha": 1 + fit.threshold / excess}
    elif fit.family == "gpd":
        xi = (1 - (excess / spread) ** 2) / 2
        params = {"xi": xi, "beta": excess * (1 - xi)}
    elif fit.family in SEARCHES:
        search = SEARCHES[fit.family]
        samples = _samples(fit.losses[None], fit.censored[None], fit.threshold, fit.start)

        def member(at: Array) -> dict[str, float]:
            return search.params(float(at[0]), float(at[1]), samples.unit.item())

        def mismatch(at: Array) -> Array:
            try:
                law = replace(fit, params=member(at)).distribution
                ratios = [(law.mean() - fit.threshold) / excess, law.std() / spread]
            except (ValueError, OverflowError):
                return np.full(2, 1e3)
            return np.log(np.clip(ratios, 1e-300, 1e300))

        first = maximise(search, samples)[0][0]
        solved = least_squares(mismatch, first, bounds=(search.lower, search.upper), gtol=1e-14)
        params, status = member(solved.x), "ok" if solved.cost < 1e-10 else "boundary"
    matched = replace(fit, params=params, status=status, method="moments")
    return replace(matched, loglik=float(np.sum(matched.distribution.logpdf(fit.losses))))
