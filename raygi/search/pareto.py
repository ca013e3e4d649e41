"""Orders scores by Pareto front, and within a front by how much room each has around it."""

from collections.abc import Sequence

import numpy as np

from raygi.search.objectives import Score


def fronts(scores: Sequence[Score]) -> list[list[int]]:
    """Indexes, front by front. Whatever breaks the constraints less dominates."""
    table = np.array(scores, dtype=float).reshape(len(scores), -1)
    row, column = table[:, None, :], table[None, :, :]
    beats = (row[..., 0] < column[..., 0]) | ((row <= column).all(axis=2) & (row < column).any(axis=2))
    left, found = np.arange(len(scores)), []
    while left.size:
        beaten = beats[np.ix_(left, left)].any(axis=0)
        found.append(left[~beaten].tolist())
        left = left[beaten]
    return found


def best_first(scores: Sequence[Score]) -> list[int]:
    order: list[int] = []
    for front in fronts(scores):
        table = np.array([scores[index][1:] for index in front])
        room = np.zeros(len(front))
        for values in table.T:
            ranked = np.argsort(values, kind="stable")
            room[ranked[1:-1]] += (values[ranked[2:]] - values[ranked[:-2]]) / (np.ptp(values) or 1)
            room[ranked[[0, -1]]] = np.inf
        order += [front[place] for place in np.argsort(-room, kind="stable")]
    return order
