"""The ensemble smoother with multiple data assimilation (ES-MDA, Emerick and Reynolds 2013).

Members are points whose prior is standard normal. In each round all are run, and then moved towards
the data by a Kalman update with an inflated error. The rounds together use the data once.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from covidtown.support.extras import require

_MOST_ROUNDS = 10
_LEAST_CHANCE = 0.06  # stands for the error of the linear fit itself
# An update that is estimated from few members narrows them too much, so they are widened again
# (covariance inflation, Evensen 2009). The size was chosen for the coverage on simulated data.
_SAMPLING_ERROR, _MOST_WIDENING = 4.0, 0.1
_GROWTH = 1.7  # of an update's weight. The first are gentle, as the prior is far from linear.


def check_installed() -> None:
    require("pyesmda", "tune")


def plan(trials: int) -> tuple[int, int]:
    """The rounds and the members that a budget allows. The last round runs the posterior."""
    rounds = 1 if trials < 4 else min(max(round(math.sqrt(trials / 8)), 2), _MOST_ROUNDS)
    return rounds, trials // rounds


def smooth(
    predict: Callable[[np.ndarray, float], np.ndarray],
    data: np.ndarray,
    covariance: np.ndarray,
    moves: np.ndarray,
    rounds: int,
    members: int,
    seed: int,
    chance_in_data: Callable[[float], float] = lambda weight: 1.0,
    carried: np.ndarray | None = None,
) -> np.ndarray:
    """The posterior's points, a row for each member. They have not been run yet.

    Args:
        predict: Given the points and the round's weight against the last's, a row like `data` for
            each; NaN if it fails.
        covariance: Of the data's errors.
        moves: For each coordinate, whether it is updated or stays at its prior.
        chance_in_data: By that weight, the variance that chance gives the data, as a share of a
            member's. A country's have next to none, so the town's must not pass for an explanation.
        carried: Further coordinates of each member, which stay. The others make up for them.
    """
    random = np.random.default_rng(seed)
    points = ndtri(qmc.LatinHypercube(len(moves), seed=random).random(members))
    weights = _GROWTH ** np.arange(rounds - 1)
    widening = min(_SAMPLING_ERROR / members, _MOST_WIDENING)
    for weight in weights:
        inflation, share = weights.sum() / weight, weight / weights[-1]
        predicted = predict(points, share)
        good = ~np.isnan(predicted).any(axis=1)
        if good.sum() >= 2:
            # The smoother inflates the data's error only. Left as it is, the runs' own chance would
            # count as fresh evidence in every round.
            chance = min(inflation, rounds - 1) * max(chance_in_data(share), _LEAST_CHANCE)
            known = points if carried is None else np.column_stack([points, carried])
            noisier = _with_chance(known[good], predicted[good], chance)
            # A few runs die out. If the mean met the data, the typical run would lie above them.
            noisier += np.median(predicted[good], axis=0) - predicted[good].mean(axis=0)
            moved = _update(known[good], noisier, data, inflation * covariance, random)
            moved = _given(moved, known[good, len(moves) :])
            moved += widening * (moved - moved.mean(axis=0))
            points[good] = np.where(moves, moved, points[good])
        if good.any():  # a member that failed starts again from another
            points[~good] = random.choice(points[good], (~good).sum())
    return points


def _with_chance(points: np.ndarray, predicted: np.ndarray, factor: float) -> np.ndarray:
    """Multiply the variance of what a linear function of the points does not explain."""
    design = np.column_stack([np.ones(len(points)), points])
    explained = design @ np.linalg.lstsq(design, predicted)[0]
    return explained + math.sqrt(factor) * (predicted - explained)


def _given(moved: np.ndarray, carried: np.ndarray) -> np.ndarray:
    """Put the last coordinates back to `carried`, and let the others follow by regression.

    Left out of the update, they would pass for noise, and the fit would stop short of the data.
    """
    own, theirs = np.hsplit(moved, [moved.shape[1] - carried.shape[1]])
    if not 0 < carried.shape[1] < len(moved) / 2:
        return own
    slopes = np.linalg.lstsq(theirs - theirs.mean(axis=0), own - own.mean(axis=0))[0]
    return own + (carried - theirs) @ slopes


def _update(
    points: np.ndarray,
    predicted: np.ndarray,
    data: np.ndarray,
    covariance: np.ndarray,
    random: np.random.Generator,
) -> np.ndarray:
    step = require("pyesmda", "tune").ESMDA(
        data,
        points.T,
        require("covmats", "tune").CovViaCholesky(np.linalg.cholesky(covariance)),
        lambda _: predicted.T,
        n_assimilations=1,
        inversion_type="cholesky",
        is_forecast_for_last_assimilation=False,
        random_state=int(random.integers(2**32)),
    )
    step.solve()
    return np.asarray(step.m_posterior).T
