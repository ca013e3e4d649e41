"""Writes numbers as a person would, with few digits and no exponent."""

import math

import numpy as np

_DIGITS = 3


def whole(value: float) -> str:
    rounded = round(value)
    return str(rounded if abs(rounded) < 10**_DIGITS else round(float(f"{value:.{_DIGITS}g}")))


def real(value: float, digits: int = _DIGITS) -> str:
    """Just below 1, it is the distance from 1 that matters."""
    if 0.9 < value < 1:
        digits += math.floor(-math.log10(1 - value)) - 1
    return exact(float(f"{value:.{digits}g}"))


def exact(value: float) -> str:
    return np.format_float_positional(float(value), trim="0")


def log_odds(share: float) -> float:
    return math.log(share / (1 - share))


def share_with(its_log_odds: float) -> float:
    return 1 / (1 + math.exp(-max(-30.0, min(30.0, its_log_odds))))
