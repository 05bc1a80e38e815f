"""Which method wins, and is that real?

All methods see the same networks, so two are compared by their difference on each network. That
removes the variation between networks, which is most of the width of each method's own interval.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from hetcov_report.estimates import Estimate, estimate
from hetcov_report.files import Flags, Integers
from hetcov_report.study.results import Method, Study

NO_LEADER = -1

_known_differences = WeakKeyDictionary[Study, dict[tuple[Method, Method], Estimate]]()


@dataclass(frozen=True)
class Winners:
    """By [cell, node type]: the index of the contender with the least mean error, and whether its
    paired interval against every other contender excludes zero."""

    leader: Integers
    decided: Flags


def paired_difference(study: Study, method: Method, versus: Method) -> Estimate:
    """The error of `method` less that of `versus` [cell, node type], where both are done."""
    known = _known_differences.setdefault(study, {})
    if (method, versus) not in known:
        both = study.done[:, method.index] & study.done[:, versus.index]
        differences = study.misclustering[:, method.index] - study.misclustering[:, versus.index]
        forward = estimate(differences, both[..., None], axis=1)
        known[method, versus] = forward
        known[versus, method] = Estimate(forward.count, 0 - forward.mean, forward.se)
    return known[method, versus]


def winners(study: Study) -> Winners:
    means = np.full(study.error.mean.shape, np.inf)
    for method in study.contenders:
        means[:, method.index] = np.nan_to_num(study.error.mean[:, method.index], nan=np.inf)
    leader = np.where(np.isfinite(means.min(axis=1)), means.argmin(axis=1), NO_LEADER)
    decided = leader != NO_LEADER
    for method in study.contenders:
        for rival in study.contenders:
            if rival != method:
                beats = paired_difference(study, method, rival).high < 0
                decided &= beats | (leader != method.index)
    return Winners(leader, decided)


def reference_method(study: Study) -> Method:
    """What the others are drawn against: the paper's method, or else the first contender."""
    contenders = study.contenders or study.methods
    return next((method for method in contenders if method.label == "het_cov"), contenders[0])
