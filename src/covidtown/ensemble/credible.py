"""Takes the town's chance out of the spread of runs, and leaves that of the parameters.

A run's figure is a smooth function of its draw of the parameters, plus chance. A Gaussian process
tells the two apart. It is averaged over which parameters matter and over the share of the variance
that they explain, so few runs give a middling share and not an extreme one. Runs on the same draw
show the chance directly.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri, softmax, stdtrit
from scipy.stats import rankdata

TAIL = 0.05  # on each side of an interval

_MOST_RUNS = 300  # from which the shape is learnt; all count toward the mean
_SMOOTHNESS = 2.0  # in standard deviations of a parameter's rank
# The prior of the parameters' share of the variance is uniform. The steps are finer at its ends.
_EDGES = np.sin(np.linspace(0, math.pi / 2, 21)) ** 2
_EDGES = np.concatenate([_EDGES[:-1], 1 - np.logspace(-3, -7, 5)])
_SHARES, _SHARE_PRIOR = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES)
_STANDARD_ERRORS = 2.5  # an effect of so many shows its sign four times in five


class Estimate(NamedTuple):
    """An expected value with its 90% credible interval. One run gives neither that nor an error."""

    mean: float
    low: float
    high: float
    error: float  # the Monte Carlo standard error of the mean
    chance_below_zero: float
    runs: np.ndarray  # as they came out
    expected: np.ndarray  # the same without the town's chance: a sample from the interval

    def times(self, factor: float) -> "Estimate":
        low, high = sorted((factor * self.low, factor * self.high))
        below = self.chance_below_zero if factor > 0 else 1 - self.chance_below_zero
        scaled = factor * self.runs, factor * self.expected
        return Estimate(factor * self.mean, low, high, abs(factor) * self.error, below, *scaled)

    @property
    def is_settled(self) -> bool:
        """Whether the runs are enough to tell the sign of the mean."""
        runs = len(self.runs)
        return runs > 1 and bool(abs(self.mean) >= stdtrit(runs - 1, 1 - TAIL) * self.error)

    @property
    def is_noise(self) -> bool:
        """Whether more runs could well turn the mean round, and the chance of either sign too."""
        return not self.is_settled and not 10 * self.error < self.high - self.low

    @property
    def runs_needed(self) -> float:
        """To settle the sign, if the mean is as large as it seems."""
        return (
            len(self.runs) * (_STANDARD_ERRORS * self.error / self.mean) ** 2
            if self.mean
            else math.inf
        )


class Design:
    """The parameters of a set of runs.

    Args:
        draws: A row for each run, and a column for each uncertain parameter.
        listed: The number of different rows that there are to draw, if a posterior lists them.
    """

    def __init__(self, draws: np.ndarray, listed: int = 0) -> None:
        runs, learnt = len(draws), min(len(draws), _MOST_RUNS)
        # Seeds take a posterior's draws in turn, so only the last, unfinished turn is a sample.
        left = runs % listed if listed else runs
        self._sampled = left * (1 - left / listed) / runs if listed else 1.0
        ranks = rankdata(draws[:learnt], axis=0)
        ranks = np.unique(ranks[:, np.ptp(ranks, axis=0) > 0], axis=1)
        contrasts = np.linalg.svd(np.ones((learnt, 1)))[0][:, 1:]  # all but the mean
        self._models = []
        for prior, kernel in _kernels((ranks - ranks.mean(axis=0)) / ranks.std(axis=0)):
            sizes, shapes = np.linalg.eigh(contrasts.T @ kernel @ contrasts)
            self._models.append((prior, sizes.clip(0) / sizes.mean(), contrasts @ shapes))

    def estimate(self, values: np.ndarray) -> list[Estimate]:
        """For each column of a table that has a row for each run."""
        runs, mean = len(values), values.mean(axis=0)
        if runs < 2:
            none = math.nan
            return [
                Estimate(float(each[0]), none, none, none, none, each, each) for each in values.T
            ]
        variance = values.var(axis=0, ddof=1) * (np.ptp(values, axis=0) > 0)
        unit = np.sqrt(variance) + (variance == 0)
        fitted, share = self._explain((values - mean) / unit)
        error = np.sqrt(variance * (1 - share + share * self._sampled) / runs)

        # Each run's fitted value is blurred by what the fit leaves open, and by the mean's error.
        open_share = (share - fitted.var(axis=0, ddof=1)).clip(0)
        for_few = stdtrit(runs - 1, 1 - TAIL) / ndtri(1 - TAIL)
        wider = 1 + (for_few * math.sqrt(runs / (runs - 1)) - 1) * self._sampled
        centres = mean + wider * unit * fitted
        blur = for_few * np.sqrt(variance * open_share + error**2)
        low, high = (_quantile(centres, blur, each) for each in (TAIL, 1 - TAIL))
        below = np.where(variance > 0, _share_below(centres, blur, 0), (1 - np.sign(mean)) / 2)

        rest = (values - mean)[: len(fitted)] / unit - fitted
        rest -= rest.mean(axis=0)
        expected = centres + blur * rest / np.maximum(rest.std(axis=0), 1e-9)
        figures = (each.tolist() for each in (mean, low, high, error, below))
        return [Estimate(*each) for each in zip(*figures, values.T, expected.T, strict=True)]

    def _explain(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What the parameters add to each run, and their share of the variance."""
        values = values[:_MOST_RUNS]
        if not self._models:
            return np.zeros_like(values), np.zeros(values.shape[1])
        free, evidence, fits = len(values) - 1, [], []
        for prior, sizes, shapes in self._models:
            signal, parts = np.outer(_SHARES, sizes), shapes.T @ values
            total = signal + (1 - _SHARES)[:, np.newaxis]  # [share, shape]
            scale, kept = (1 / total) @ parts**2 / free + 1e-300, signal / total
            fit = -(np.log(total).sum(axis=1, keepdims=True) + free * np.log(scale)) / 2
            evidence.append(np.log(prior * _SHARE_PRIOR)[:, np.newaxis] + fit)
            unsure = ((1 - _SHARES) * kept.sum(axis=1))[:, np.newaxis] * scale
            fits.append((kept, parts, shapes, (kept**2 @ parts**2 + unsure) / free))
        fitted, explained = np.zeros_like(values), np.zeros(values.shape[1])
        weights = softmax(np.array(evidence), axis=(0, 1))
        for weight, (kept, parts, shapes, variance) in zip(weights, fits, strict=True):
            fitted += shapes @ (kept.T @ weight * parts)
            explained += (weight * variance).sum(axis=0)
        return fitted, (explained / np.maximum(values.var(axis=0, ddof=1), 1e-300)).clip(0, 1)


def _kernels(points: np.ndarray) -> Iterator[tuple[float, np.ndarray]]:
    """With their priors: parameters that add up or that interact, or one that matters most."""
    if not (count := points.shape[1]):
        return
    distances = [np.subtract.outer(each, each) ** 2 / (2 * _SMOOTHNESS**2) for each in points.T]
    alone = [np.exp(-each) for each in distances]
    added = np.mean(alone, axis=0)
    yield 0.25, added
    yield 0.25, np.exp(-np.sum(distances, axis=0) / math.sqrt(count))
    for own in alone:
        yield 0.35 / count, (own + added) / 2
        yield 0.15 / count, own


def _share_below(centres: np.ndarray, blur: np.ndarray, value: np.ndarray | float) -> np.ndarray:
    with np.errstate(over="ignore"):
        return ndtr((value - centres) / (blur + 1e-300)).mean(axis=0)


def _quantile(centres: np.ndarray, blur: np.ndarray, share: float) -> np.ndarray:
    low, high = centres.min(axis=0) - 2 * blur, centres.max(axis=0) + 2 * blur
    for _ in range(40):
        middle = (low + high) / 2
        is_below = _share_below(centres, blur, middle) < share
        low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
    return (low + high) / 2
