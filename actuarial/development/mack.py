"""Mack's (1993) mean squared error of chain-ladder reserves."""

import numpy as np
from numpy.typing import NDArray

from actuarial.development.triangle import Triangle
from actuarial.models.arrays import Array
from actuarial.notices import warn


def mack_variances(
    triangle: Triangle, factors: Array, used: NDArray[np.bool_]
) -> tuple[Array, float]:
    """The mean squared error of each origin's ultimate, and of their total.

    The variance of a step from C is σ²·|C|, which is Mack's model wherever C is positive.
    The recursive form needs no division by a factor or by a cell, so zeros are safe.
    """
    before = np.where(used, triangle.values[:, :-1], 0.0)
    after = np.where(used, triangle.values[:, 1:], 0.0)
    if ((before < 0) | ((before == 0) & (after != 0))).any():
        warn(
            "Mack's model does not allow for development from a cell that is zero or negative, "
            "as happens in this triangle, so its standard error is only a guide."
        )
    sigma2 = step_variances(before, after)
    totals = before.sum(axis=0)
    factor_variance = sigma2 * _ratio(np.abs(before).sum(axis=0), totals**2)

    latest, start = triangle.latest, triangle.latest_column
    projected, process, estimation = np.zeros((3, len(latest)))
    shared = 0.0
    for column, factor in enumerate(factors):
        projected = np.where(start == column, latest, projected)
        process = factor**2 * process + sigma2[column] * np.abs(projected)
        estimation = factor**2 * estimation + factor_variance[column] * projected**2
        shared = factor**2 * shared + factor_variance[column] * projected.sum() ** 2
        projected = projected * factor
    return process + estimation, float(process.sum() + shared)


def step_variances(before: Array, after: Array) -> Array:
    """σ² of each step. With a single origin it is min(σ⁴₋₁/σ²₋₂, σ²₋₂, σ²₋₁), Mack's rule."""
    fitted = _ratio(after.sum(axis=0), before.sum(axis=0)) * before
    freedom = np.count_nonzero(before, axis=0) - 1.0
    sigma2 = _ratio(_ratio((after - fitted) ** 2, np.abs(before)).sum(axis=0), freedom)
    known = freedom > 0
    if not known.any():
        if before.any():
            warn(
                "No step of the triangle has been seen twice, so the standard error treats each "
                "whole movement as noise. It is only a guide."
            )
        return _ratio((after - before) ** 2, np.abs(before)).sum(axis=0)
    first = int(known.argmax())
    sigma2[:first] = sigma2[first]
    for column in range(first + 1, len(sigma2)):
        if not known[column]:
            last, previous = sigma2[column - 1], sigma2[max(column - 2, 0)]
            sigma2[column] = min(last, previous, last**2 / previous if previous else 0.0)
    return sigma2


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom != 0)
