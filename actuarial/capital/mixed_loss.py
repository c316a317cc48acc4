"""A year's loss when one of several claim-size distributions holds for all of its claims."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from actuarial.capital.class_model import SCR_LEVEL
from actuarial.models.arrays import Array, as_array, unwrap
from actuarial.models.frequency import Frequency
from actuarial.models.lattice import Lattice, by_fft, rough_quantile
from actuarial.models.severity import Severity

_ROUGH_NODES, _MOST_NODES = 384, 2**17
_STEPS_IN_SCR = 600
_ADDED_VARIANCE = 2e-3  # as a share of the year's, at worst, by sharing claims between nodes
_RAREST = 5e-6


@dataclass(frozen=True)
class _Curve:
    """The chance that the year's loss exceeds each of the amounts 0, step, 2·step and so on."""

    step: float
    any_claim: float
    survival: Array

    @cached_property
    def corners(self) -> tuple[Array, Array]:
        """A node's chance is read as spread over the half step on each side."""
        amounts = np.append(0, (np.arange(self.survival.size) + 0.5) * self.step)
        return amounts, np.minimum.accumulate(np.append(self.any_claim, self.survival))

    @property
    def top(self) -> float:
        return self.step * self.survival.size

    @property
    def value_at_risk(self) -> float:
        amounts, survival = self.corners
        return float(np.interp(SCR_LEVEL - 1, -survival, amounts, right=np.inf))

    @property
    def limited_mean(self) -> float:
        areas = np.append(0, np.cumsum(self.survival) * self.step)
        return float(np.interp(self.value_at_risk, np.arange(areas.size) * self.step, areas))


@dataclass(frozen=True, eq=False)
class MixedLoss:
    """The weighted average of compound distributions, each by FFT on one lattice.

    Averaging the claim-size distributions first would let each claim draw its own parameters, and
    their error would diversify away. The SCR is good to about 0.2%, times ``roughness``.
    """

    frequency: Frequency
    severities: Sequence[tuple[float, Severity]]
    roughness: float = 1.0

    def _curve(self, top: float, nodes: int) -> _Curve:
        step, survival = top / nodes, np.zeros(nodes)
        for weight, severity in self.severities:
            lattice = Lattice(self.frequency, severity, step, nodes, by_fft)
            survival += weight * lattice.survival
        return _Curve(step, lattice.any_claim, survival)

    @cached_property
    def _near(self) -> _Curve:
        """A lattice that reaches past the 99.5% point, and is fine enough for the SCR."""
        count, likeliest = self.frequency, max(self.severities, key=lambda one: one[0])[1]
        rough = rough_quantile(count.mean + 3 * count.std(), likeliest, 1 - SCR_LEVEL)
        top, nodes = 3 * rough, _ROUGH_NODES
        trial = replace(self, severities=[(1.0, likeliest)]) if len(self.severities) > 1 else self
        while True:
            curve = trial._curve(top, nodes)
            if math.isinf(at_risk := curve.value_at_risk):
                top *= 4
                continue
            scr = at_risk - curve.limited_mean
            smooth = math.sqrt(4 * self.roughness * _ADDED_VARIANCE / count.mean) / 2.6
            step = scr * min(self.roughness / _STEPS_IN_SCR, smooth)
            if not at_risk or (
                trial is self and (curve.step <= 1.5 * step or nodes == _MOST_NODES)
            ):
                return curve
            # One curve has sized the lattice, and the mixture will reach further than it does.
            top, trial = at_risk + scr * (0.5 if trial is self else 1.5) + 2 * curve.step, self
            nodes = min(math.ceil(top / step), _MOST_NODES) if step > 0 else _MOST_NODES

    @cached_property
    def _whole(self) -> tuple[Array, Array]:
        """The far tail is joined on from ever coarser lattices."""
        curve = self._near
        amounts, survival = curve.corners
        while curve.survival[-1] > _RAREST:
            curve = self._curve(4 * curve.top, curve.survival.size)
            beyond = curve.corners[0] > amounts[-1]
            amounts = np.append(amounts, curve.corners[0][beyond])
            survival = np.append(survival, curve.corners[1][beyond])
        return amounts, np.minimum.accumulate(survival)

    def ppf(self, probability: ArrayLike) -> Any:
        """The quantile function, as far as a chance of about one in 200,000."""
        levels = as_array(probability)
        amounts, survival = self._near.corners if levels.max() <= SCR_LEVEL else self._whole
        return unwrap(np.interp(levels - 1, -survival, amounts))

    def mean(self) -> float:
        """E[min(S, Q)], with Q the 99.5% point. The whole mean is set by remote claims."""
        return self._near.limited_mean
