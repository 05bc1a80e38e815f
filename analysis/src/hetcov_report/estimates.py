"""Means over replicates with 95% intervals, and quartiles, from incomplete samples."""

import math
from dataclasses import dataclass, replace
from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

from hetcov_report.files import Flags, Floats, Integers

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """An array of sample means. The standard error is NaN below two observations.

    The interval is Student's, cut at `limits`; or Wilson's, if each observation is 0 or 1.
    """

    count: Integers
    mean: Floats
    se: Floats
    limits: tuple[float, float] = (-math.inf, math.inf)
    is_binary: bool = False

    @property
    def margin(self) -> Floats:
        counts, where = np.unique(self.count, return_inverse=True)
        quantiles = np.array([student_quantile(int(count) - 1) for count in counts])
        margin: Floats = quantiles[where].reshape(self.count.shape) * self.se
        return margin

    @property
    def low(self) -> Floats:
        return self._end(-1)

    @property
    def high(self) -> Floats:
        return self._end(1)

    def __getitem__(self, index: Any) -> "Estimate":  # noqa: ANN401 (any NumPy index)
        return replace(self, count=self.count[index], mean=self.mean[index], se=self.se[index])

    def _end(self, side: int) -> Floats:
        if not self.is_binary:
            return np.clip(self.mean + side * self.margin, *self.limits)
        # The roots p of (mean − p)² = z² p (1 − p) / count.
        ratio = NormalDist().inv_cdf((1 + CONFIDENCE) / 2) ** 2 / np.maximum(self.count, 1)
        reach = np.sqrt(ratio * self.mean * (1 - self.mean) + ratio**2 / 4)
        root = (self.mean + ratio / 2 + side * reach) / (1 + ratio)
        return np.where(self.mean == (side > 0), self.mean, root)


def estimate(values: Floats, present: Flags, axis: int) -> Estimate:
    """The mean along `axis` of the values that are present, with its standard error."""
    present = np.broadcast_to(present, values.shape)
    count = present.sum(axis)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = np.where(present, values, 0).sum(axis) / count
        deviations = np.where(present, values - np.expand_dims(mean, axis), 0)
        variance = np.square(deviations).sum(axis) / (count - 1)
        return Estimate(count, mean, np.where(count > 1, np.sqrt(variance / count), np.nan))


def quartiles(values: Floats) -> Floats:
    """The three quartiles along the last axis, stacked first. NaNs are left out.

    Equal to numpy.nanquantile, which loops over rows in Python and warns about empty ones.
    """
    ordered = np.sort(values, axis=-1)
    last = np.maximum(np.count_nonzero(~np.isnan(values), axis=-1, keepdims=True) - 1, 0)
    rank = last * np.array([0.25, 0.5, 0.75])
    below = np.take_along_axis(ordered, np.floor(rank).astype(int), axis=-1)
    above = np.take_along_axis(ordered, np.ceil(rank).astype(int), axis=-1)
    between: Floats = below + (rank % 1) * (above - below)
    return np.moveaxis(between, -1, 0)


@cache
def student_quantile(degrees: int) -> float:
    """The t with P(|T| ≤ t) = CONFIDENCE. Written out because SciPy is slow to load for it."""
    if degrees < 1:
        return math.nan
    low, high = 0.0, math.pi / 2
    for _ in range(50):
        angle = (low + high) / 2
        low, high = (angle, high) if _coverage(angle, degrees) < CONFIDENCE else (low, angle)
    return math.sqrt(degrees) * math.tan(angle)


def _coverage(angle: float, degrees: int) -> float:
    """P(|T| ≤ √degrees · tan(angle)), which is a finite series in cos(angle)."""
    odd = degrees % 2
    cosine = math.cos(angle)
    powers = np.arange(2 + odd, degrees - 1, 2)
    series = 1 + float(np.cumprod((powers - 1) / powers * cosine**2).sum()) if degrees > 1 else 0
    if odd:
        return 2 / math.pi * (angle + math.sin(angle) * cosine * series)
    return math.sin(angle) * series
