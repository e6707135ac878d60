"""Two solvers on the same instances: is one better, and by how much?"""

from collections.abc import Sequence

import numpy as np

from ftfvs.instance import Floats


def signed_rank_test(differences: Floats) -> tuple[int, float]:
    """The sign of the larger rank sum, and the two-sided p of Wilcoxon's test.

    Zeros are left out. An infinite difference ranks above every other.
    """
    from scipy.stats import rankdata, wilcoxon  # slow to import

    differing = differences[differences != 0]
    if not len(differing):
        return 0, 1.0
    signed_ranks = np.copysign(rankdata(np.abs(differing)), differing)
    return int(np.sign(signed_ranks.sum())), float(wilcoxon(signed_ranks).pvalue)


def holm(p_values: Sequence[float] | Floats) -> Floats:
    """Holm's step-down correction for having made all of these tests."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values, dtype=np.float64)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(scaled).clip(max=1)
    return corrected


def geometric_mean_interval(log_ratios: Floats) -> tuple[float, float, float]:
    """The geometric mean and the ends of its 95% interval, by Student's t. NaN with too few values."""
    from scipy.special import stdtrit

    count = len(log_ratios)
    mean = log_ratios.mean() if count else np.nan
    reach = stdtrit(count - 1, 0.975) * log_ratios.std(ddof=1) / np.sqrt(count) if count > 1 else np.nan
    with np.errstate(over="ignore"):
        return float(np.exp(mean)), float(np.exp(mean - reach)), float(np.exp(mean + reach))
