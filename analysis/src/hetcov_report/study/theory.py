"""The bounds of the paper's Theorems 2 to 4, beside what the networks of each cell did."""

from dataclasses import dataclass

import numpy as np

from hetcov_report.estimates import estimate
from hetcov_report.files import Flags, Floats, Integers, ResultFile

CONDITIONS = ("lemma1_holds", "degree_condition", "covariate_condition", "gap_condition")


@dataclass(frozen=True)
class Bound:
    """One theorem's claim, by cell. `observed` is [cell, replicate], NaN where nothing ran.

    From `trivial` upwards a bound says nothing. `applies` is whether the theorem's conditions hold.
    """

    theorem: int
    quantity: str
    observed: Floats
    bound: Floats
    trivial: Floats
    applies: Flags

    @property
    def vacuous(self) -> Flags:
        return ~(self.bound < self.trivial)

    @property
    def mean(self) -> Floats:
        return estimate(self.observed, ~np.isnan(self.observed), axis=1).mean

    @property
    def extremes(self) -> tuple[Floats, Floats]:
        return np.fmin.reduce(self.observed, axis=1), np.fmax.reduce(self.observed, axis=1)


class Theory:
    """Arrays are indexed by cell. `bounds` has Theorems 2 and 3, then Theorem 4 for each type."""

    def __init__(self, file: ResultFile, blocks: Integers) -> None:
        self.alpha = file.floats("theory_alpha", "cell")
        self.gap = file.floats("theory_gap", "cell")
        self.eigenvalues = file.floats("theory_eigenvalues", "cell", "eigenvalue")
        self.conditions = {name: file.flags(f"theory_{name}", "cell") for name in CONDITIONS}
        self.failures = _failures(file)
        lemma, degree, covariate, gap = self.conditions.values()
        concentrates = degree & covariate
        all_hold = concentrates & lemma & gap
        shares = file.floats("theory_misclustering", "cell", "replicate", "node_type")
        share_bounds = file.floats("theory_misclustering_bound", "cell", "node_type")
        self.bounds = [
            Bound(
                2,
                "deviation",
                file.floats("theory_deviation", "cell", "replicate"),
                file.floats("theory_deviation_bound", "cell"),
                self.eigenvalues[:, :1].reshape(len(blocks)),
                concentrates,
            ),
            Bound(
                3,
                "eigenvector distance",
                file.floats("theory_eigenvector_distance", "cell", "replicate"),
                file.floats("theory_eigenvector_bound", "cell"),
                np.sqrt(2.0 * blocks),
                all_hold,
            ),
            *(
                Bound(
                    4,
                    f"misclustering, type {t + 1}",
                    shares[..., t],
                    bound,
                    np.ones(len(bound)),
                    all_hold,
                )
                for t, bound in enumerate(share_bounds.T)
            ),
        ]

    def bound(self, theorem: int, type_index: int = 0) -> Bound:
        if theorem not in (2, 3, 4):
            raise ValueError(f"theorem must be 2, 3 or 4, not {theorem}")
        return self.bounds[theorem - 2 + (type_index if theorem == 4 else 0)]


def _failures(file: ResultFile) -> list[str]:
    """Each distinct reason for which a network was not measured."""
    messages = file.texts("message")
    notes = file.indices("theory_note", "cell", "replicate", allowed=range(len(messages)))
    unmeasured = np.isnan(file.floats("theory_deviation", "cell", "replicate"))
    return [messages[note] for note in np.unique(notes[unmeasured]) if note]
