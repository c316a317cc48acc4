"""The collective model: a random number of claims, each of a random size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from actuarial.errors import require_choice, require_number
from actuarial.models.annual import AnnualLoss, Law
from actuarial.models.approximations import NormalPowerLaw, SampleLaw
from actuarial.models.arrays import Seed
from actuarial.models.derived import paid
from actuarial.models.frequency import Frequency
from actuarial.models.from_scipy import as_frequency, as_severity
from actuarial.models.grid_law import GridLaw
from actuarial.models.layer import Layer
from actuarial.models.payoff import WHOLE, Payoff
from actuarial.models.severity import Severity
from actuarial.models.simulation import simulate_years
from actuarial.notices import warn
from actuarial.wording import amount

METHODS = ("fft", "panjer", "normal", "normal_power", "simulation")
_YEARS = 100_000


@dataclass(frozen=True, init=False)
class Compound:
    """S = X₁ + … + X_N, with the claims independent of each other and of their number.

    Parameters
    ----------
    frequency
        The distribution of N: ours, or scipy's frozen poisson, nbinom or binom.
    severity
        The distribution of X: ours, or any frozen, positive one from scipy.

    Notes
    -----
    ``gross``, ``ceded`` and ``net`` each return an :class:`AnnualLoss`. Their ``method`` is "fft"
    (the default), "panjer", "normal", "normal_power" or "simulation". For the first two, ``step``
    fixes the grid; left out, the grid is refined until each answer is settled to four figures, and
    warns if it is not. A simulation takes ``years`` (100,000) and a ``seed``.

    References
    ----------
    Panjer (1981); Benseyed and Diouri, chapter 3; this book, "The annual loss".

    Examples
    --------
    >>> from actuarial import Layer, Pareto, Poisson
    >>> model = Compound(Poisson(5), Pareto(alpha=2, threshold=1e6))
    >>> layer = Layer(limit=3e6, attachment=1e6, aad=1e6, reinstatements=[1.0, 1.0])
    >>> round(model.ceded(layer).mean(), -3), round(model.deposit_premium(layer), -3)
    (2777000.0, 1484000.0)
    """

    frequency: Frequency
    severity: Severity

    def __init__(self, frequency: Frequency | Any, severity: Severity | Any) -> None:
        object.__setattr__(self, "frequency", as_frequency(frequency))
        object.__setattr__(self, "severity", as_severity(severity))

    def per_claim(self, payoff: Payoff) -> "Compound":
        """The model of what the payoff pays of each claim."""
        return Compound(self.frequency, paid(self.severity, payoff))

    def scaled(self, factor: float) -> "Compound":
        """The model with its mean number of claims times ``factor``."""
        return Compound(self.frequency.scaled(factor), self.severity)

    def gross(
        self, method: str = "fft", *, step: float | None = None, years: int = _YEARS, seed: Seed = 0
    ) -> AnnualLoss:
        """The year's loss before reinsurance."""
        require_choice("method", method, METHODS)
        if step is not None:
            require_number("step", step, above=0)
            if method not in ("fft", "panjer"):
                raise ValueError(f'step is for "fft" and "panjer", not for "{method}".')
            self._check_step(step)
        law: Law
        if method == "simulation":
            totals = simulate_years(self.frequency, self.severity, [WHOLE], years, seed)
            law = SampleLaw(totals[0], self.severity.tail_index)
        elif method in ("fft", "panjer"):
            law = GridLaw(self.frequency, self.severity, method, step)
        else:
            law = self._from_moments(method)
        return AnnualLoss(law, method)

    def ceded(
        self,
        layer: Layer,
        method: str = "fft",
        *,
        step: float | None = None,
        years: int = _YEARS,
        seed: Seed = 0,
    ) -> AnnualLoss:
        """The year's recovery from a layer, after its annual terms."""
        in_layer = self.per_claim(_checked(layer).per_claim)
        return in_layer.gross(method, step=step, years=years, seed=seed).through(layer.per_year)

    def net(
        self,
        layer: Layer | Sequence[Layer],
        method: str = "fft",
        *,
        step: float | None = None,
        years: int = _YEARS,
        seed: Seed = 0,
    ) -> AnnualLoss:
        """The year's loss net of a layer, or of a tower whose layers all see the same claims.

        Under annual terms this is not a sum of net claims. It is then simulated, with a warning,
        though its mean stays exact.
        """
        tower = [_checked(one) for one in (layer if isinstance(layer, Sequence) else [layer])]
        kept = reduce(add, (one.per_claim for one in tower), Payoff.share(0)).rest()
        if not any(one.has_annual_terms for one in tower):
            return self.per_claim(kept).gross(method, step=step, years=years, seed=seed)
        require_choice("method", method, METHODS)
        payoffs = [kept, *(one.per_claim for one in tower)]
        retained, *in_layers = simulate_years(self.frequency, self.severity, payoffs, years, seed)
        returned = [one.per_year.rest() for one in tower]
        total = retained + sum(back(sums) for back, sums in zip(returned, in_layers, strict=True))
        bounded = not kept.slopes[-1] and all(
            math.isfinite(one.limit) or math.isinf(one.annual_limit) for one in tower
        )
        mean = None
        if method != "simulation":
            mean = self.per_claim(kept).gross().mean() + sum(
                self.per_claim(one.per_claim).gross().through(back).mean()
                for one, back in zip(tower, returned, strict=True)
            )
        law = SampleLaw(total, math.inf if bounded else self.severity.tail_index, mean)
        net = AnnualLoss(law, "simulation")
        if method != "simulation":
            warn(
                f"The loss net of annual terms was simulated over {years:,} years. Its mean is "
                f"exact; its 99.5% VaR has a standard error of "
                f"{amount(net.value_at_risk_error() or 0)}."
            )
        return net

    def deposit_premium(self, layer: Layer, method: str = "fft") -> float:
        """The pure premium P at which P and its reinstatement premiums meet expected recoveries."""
        recovery = self.ceded(layer, method)
        return recovery.mean() / (1 + recovery.through(layer.reinstating).mean())

    def _check_step(self, step: float) -> None:
        # Sharing a claim between two nodes keeps its mean but adds to its variance.
        cells = self.severity.area(0.0, step * np.arange(1025))
        on_grid = step * float(np.diff(cells) @ (2 * np.arange(1024) + 1))
        exact = self.severity.layer_moment(0.0, 1024 * step, 2)
        if on_grid > 1.02 * exact:
            warn(
                f"A step of {amount(step)} is coarse for these claims: it adds "
                f"{on_grid / exact - 1:.0%} to their second moment, and so widens the annual loss."
            )

    def _from_moments(self, method: str) -> NormalPowerLaw:
        exact = self.gross()
        name = "normal" if method == "normal" else "Normal Power"
        skewness = exact.skewness()
        if math.isinf(exact.std()) or (math.isinf(skewness) and method == "normal_power"):
            missing = "variance" if math.isinf(exact.std()) else "skewness"
            raise ValueError(f'method "{method}" needs a finite {missing}. Use "fft".')
        if abs(skewness) > 1:
            warn(
                f"The annual loss has a skewness of {skewness:.1f}. The {name} approximation is "
                "not reliable above 1: use the FFT's figure."
            )
        return NormalPowerLaw(exact.mean(), exact.std(), 0.0 if method == "normal" else skewness)


def _checked(layer: Layer) -> Layer:
    if not isinstance(layer, Layer):
        raise ValueError(f"layer must be a Layer, not {layer!r}.")
    return layer
