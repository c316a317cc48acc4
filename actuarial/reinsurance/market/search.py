"""Finding the member of a family that best meets a target, for one sample or for hundreds."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar

from actuarial.errors import require_number
from actuarial.models.arrays import Array
from actuarial.reinsurance.market.families import Family
from actuarial.reinsurance.market.targets import Target

_LATTICE = {1: 101, 2: 13}
_STARTS = 4
_ITERATIONS = 150
_NUDGE = 1e-5
_VALUES_AT_ONCE = 500_000


@dataclass(frozen=True, eq=False)
class Search:
    """A target, a family of curves and a loss ratio. Points are rows, in the family's box."""

    target: Target
    family: Family
    loss_ratio: float

    def __post_init__(self) -> None:
        require_number("loss_ratio", self.loss_ratio, above=0)

    def expected(self, points: Array) -> Array:
        exposures = self.family.exposures(points, self.target.nodes)
        return self.target.expected(exposures, self.loss_ratio)

    def misfits(self, points: Array) -> Array:
        """How far each point's curve is from the market's own claims."""
        observed = self.target.observed()
        batches = np.array_split(points, 1 + len(points) * observed.size // _VALUES_AT_ONCE)
        return np.concatenate([self.target.misfit(observed, self.expected(p)) for p in batches])

    def best(self, start: Array | None = None) -> Array:
        """The best point. The box is scanned first, because the misfit can have several dips."""
        size = len(self.family.lower)
        lattice = self.family.lattice(*[_LATTICE.get(size, 6)] * size)
        order, observed = np.argsort(self.misfits(lattice)), self.target.observed()
        if size == 1:
            around = lattice[np.clip(order[0] + np.array([-1, 1]), 0, len(lattice) - 1), 0]
            found = minimize_scalar(
                lambda c: self.target.misfit(observed, self.expected(np.array([[c]])))[0],
                bounds=around,
                method="bounded",
                options={"xatol": 1e-7},
            )
            return np.array([found.x])
        starts = lattice[order[:_STARTS]]
        if start is not None:
            starts = np.vstack([start, starts])
        ends = self._descend(np.repeat(observed, len(starts), axis=0), starts, 1e-8)
        found = ends[np.argmin(self.misfits(ends))]
        return self._end_of_ridge(found) if size > 2 else found

    def _end_of_ridge(self, point: Array) -> Array:
        """Each coordinate goes to its lower bound, if the fit is no worse there.

        Where the claims cannot tell points apart, rounding would otherwise choose among them.
        """
        search, observed = self, self.target.observed()
        as_good = self.misfits(point[None])[0] * (1 + 1e-6)
        for at, lowest in enumerate(self.family.lower):
            upper = (*search.family.upper[:at], lowest, *search.family.upper[at + 1 :])
            held = replace(search, family=replace(search.family, upper=upper))
            end = held._descend(observed, np.minimum(point, upper)[None], 1e-10)
            if self.misfits(end)[0] <= as_good:
                search, point = held, end[0]
        return point

    def refit(self, samples: Array, candidates: Array) -> Array:
        """The best point for each sample, reached from the candidate that suits it best."""
        scores = [self.target.misfit(samples, curve) for curve in self.expected(candidates)]
        return self._descend(samples, candidates[np.argmin(scores, axis=0)], 1e-6)

    def _descend(self, samples: Array, starts: Array, tolerance: float) -> Array:
        """Levenberg–Marquardt within the box, on all the samples at once.

        scipy would take them one by one, which is too slow for resampling.
        """
        points, fitted = starts.copy(), self.expected(starts)
        misfit = self.target.misfit(samples, fitted)
        damping, rows = np.full(len(points), 1e-3), np.arange(len(points))
        for _ in range(_ITERATIONS):
            trial = self._step(samples[rows], points[rows], fitted[rows], damping[rows])
            expected = self.expected(trial)
            gain = misfit[rows] - self.target.misfit(samples[rows], expected)
            better, moved = gain > 0, rows[gain > 0]
            still = np.abs(trial - points[rows]).max(axis=1) < tolerance
            points[moved], fitted[moved] = trial[better], expected[better]
            misfit[moved] -= gain[better]
            damping[rows] = np.maximum(damping[rows] * np.where(better, 0.2, 4), 1e-12)
            rows = rows[~(still | (better & (gain < tolerance * misfit[rows])))]
            if not rows.size:
                break
        return points

    def _step(self, samples: Array, points: Array, fitted: Array, damping: Array) -> Array:
        lower, upper = np.array(self.family.lower), np.array(self.family.upper)
        identity = np.eye(lower.size)
        slopes = np.stack([self.expected(points + _NUDGE * way) - fitted for way in identity], 1)
        weighted = slopes * self.target.weights(samples, fitted)[:, None]
        pull = (weighted @ (samples - fitted)[..., None])[..., 0]
        free = ~(((points <= lower) & (pull < 0)) | ((points >= upper) & (pull > 0)))
        curvature = weighted @ slopes.transpose(0, 2, 1) * free[:, None] * free[..., None]
        ridge = damping * np.trace(curvature, axis1=1, axis2=2) + 1e-200
        step = np.linalg.solve(
            curvature + ridge[:, None, None] * identity, (pull * free)[..., None]
        )
        return np.clip(points + _NUDGE * step[..., 0], lower, upper)
