"""Prints scipy-cases.json: inputs to the rank tests, with what SciPy gives for them.

Where nothing differs SciPy gives NaN or refuses; that is stored as null.
"""
import json
import warnings

import numpy as np
import scipy
from scipy import stats

warnings.simplefilter("ignore")
random = np.random.default_rng(1)


def smooth(*shape):
    return random.normal(size=shape).round(6)


def tied(*shape):
    return random.integers(0, 4, size=shape).astype(float)


def p_of(test, *samples, **options):
    try:
        p = test(*samples, **options).pvalue
    except ValueError:
        return None
    return None if np.isnan(p) else float(p)


def signed_rank(x, y):
    d = (x - y)[x != y]
    ranks = stats.rankdata(abs(d))
    p = {
        "Normal": p_of(stats.wilcoxon, x, y, method="approx"),
        "NormalCorrected": p_of(stats.wilcoxon, x, y, method="approx", correction=True),
    }
    # With ties SciPy's exact method uses the table for no ties, so its permutation test is the reference there.
    has_ties = len(set(ranks)) < len(d)
    p["Automatic"] = p["Normal"] if has_ties else p_of(stats.wilcoxon, x, y)
    if 2 <= len(d) <= 12:
        p["Exact"] = p_of(stats.permutation_test, (ranks * np.sign(d),), np.sum, permutation_type="samples", n_resamples=np.inf)
    return {"test": "signed-rank", "rows": [list(x), list(y)], "statistic": ranks[d > 0].sum(), "p": p}


def rank_sum(x, y):
    p = {
        "Automatic": p_of(stats.mannwhitneyu, x, y),
        "Normal": p_of(stats.mannwhitneyu, x, y, method="asymptotic", use_continuity=False),
        "NormalCorrected": p_of(stats.mannwhitneyu, x, y, method="asymptotic"),
    }
    if min(len(x), len(y)) >= 2 and len(x) + len(y) <= 14:
        ranks = stats.rankdata(np.r_[x, y])
        p["Exact"] = p_of(stats.permutation_test, (ranks[:len(x)], ranks[len(x):]), lambda a, b: a.sum(), n_resamples=np.inf)
    return {"test": "rank-sum", "rows": [list(x), list(y)], "statistic": stats.mannwhitneyu(x, y).statistic, "p": p}


def friedman(rows):
    n, k = rows.shape
    means, error = stats.rankdata(rows, axis=1).mean(axis=0), np.sqrt(k * (k + 1) / (6 * n))
    raw = 2 * stats.norm.sf((means - means.min()) / error)
    holm, order = np.ones(k), [column for column in np.argsort(raw, kind="stable") if column != means.argmin()]
    holm[order] = np.minimum(1, np.maximum.accumulate(raw[order] * np.arange(k - 1, 0, -1)))
    return {
        "test": "friedman", "rows": rows.tolist(), "statistic": np.nan_to_num(stats.friedmanchisquare(*rows.T).statistic),
        "p": {"Automatic": p_of(stats.friedmanchisquare, *rows.T)}, "meanRanks": list(means), "holm": list(holm),
        "criticalDifference": stats.studentized_range.ppf(0.95, k, np.inf) / np.sqrt(2) * error,
    }


def summary(x):
    return {"test": "summary", "rows": [list(x)], "moments": [np.mean(x), np.median(x), np.std(x, ddof=1)]}


cases = [signed_rank(draw(n), draw(n)) for draw in (smooth, tied) for n in (1, 2, 3, 7, 12, 29, 50, 51)]
cases += [signed_rank(np.r_[smooth(8), 1, 2], np.r_[smooth(8), 1, 2]), signed_rank(np.ones(6), np.ones(6)), signed_rank(smooth(60) + 9, smooth(60))]
cases += [rank_sum(draw(m), draw(n)) for draw in (smooth, tied) for m, n in ((1, 1), (1, 5), (2, 2), (3, 9), (8, 6), (30, 8), (9, 9), (20, 31))]
cases += [rank_sum(np.ones(5), np.ones(7)), rank_sum(smooth(51) + 9, smooth(51))]
cases += [friedman(draw(n, k)) for draw in (smooth, tied) for n, k in ((1, 3), (2, 3), (5, 4), (29, 10))]
cases += [friedman(np.ones((4, 3))), friedman(np.c_[np.ones((6, 2)), smooth(6)]), friedman((smooth(40, 5) + 2 * np.arange(5)).round(6))]
cases += [summary(x) for x in (smooth(2), smooth(21), tied(20), smooth(10) + 1e6)]
print('{"scipy": "%s", "cases": [\n%s\n]}' % (scipy.__version__, ",\n".join(json.dumps(case, allow_nan=False) for case in cases)))
