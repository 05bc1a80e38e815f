"""Puts a study's figures and tables in order, with the words that go between them."""

import numpy as np

from hetcov_report.document import Chapter, Section, counted
from hetcov_report.drawing.style import Palette
from hetcov_report.files import FileName, Integers, journal_advice
from hetcov_report.study import figures, tables
from hetcov_report.study.comparison import NO_LEADER, winners
from hetcov_report.study.results import Study, read_study
from hetcov_report.study.search import Outcome, Search
from hetcov_report.study.theory import Theory


def study_chapter(path: FileName, palette: Palette) -> Chapter:
    study = read_study(path, palette)
    sections = []
    if study.done.any():
        sections = [_boundaries(study, study.search)] if study.search else _results(study)
    if study.theory is not None:
        sections.append(_theory(study, study.theory))
    sections.append(_completeness(study))
    title = study.name or study.origin.path.stem
    return Chapter(title, _summary(study), study.origin, sections, _notices(study))


def _summary(study: Study) -> str:
    axes = [f"{' with '.join(axis.names)} ({len(axis):,} values)" for axis in study.sweep.varied]
    sweep = f", sweeping {' × '.join(axes)}" if axes else ""
    known_sizes = study.nodes[study.nodes > 0]
    sizes = f" on networks of {_span(known_sizes, 'node')}" if known_sizes.size else ""
    return (
        f"{counted(study.cells, 'cell')} of {_span(study.planned, 'replicate')}{sweep}; "
        f"{counted(len(study.methods), 'method')}{sizes}."
    )


def _span(counts: Integers, noun: str) -> str:
    least, most = counts.min(), counts.max()
    return ("" if least == most else f"{least:,} to ") + counted(most, noun)


def _notices(study: Study) -> list[str]:
    notices = []
    if not study.is_complete:
        planned = study.needed.sum()
        notices.append(
            f"Partial results: {study.missing.sum():,} of {planned:,} planned runs (a method on a "
            "network) are missing. Figures and tables show only what is done."
        )
    notices += [
        f"{method.label} holds the results of another revision of its method. They may cover fewer "
        "networks, and take no part in the choice of a winner."
        for method in study.methods
        if method.is_retired
    ]
    if advice := journal_advice(study.origin.path):
        notices.append(f"A later run has not ended; {advice}.")
    if study.theory is not None and study.theory.failures:
        reasons = "; ".join(study.theory.failures)
        notices.append(f"The theorems’ quantities are missing for some networks: {reasons}")
    if study.repeats_networks:
        notices.append(
            "The model gave the same network again and again, so the intervals are too narrow. "
            "Does it ignore its seed?"
        )
    if study.failed.any():
        notices.append(f"{counted(study.failed.sum(), 'run')} failed; the means leave them out.")
    if study.hit_max.any():
        cells = counted(study.hit_max.sum(), "cell")
        target = "the tolerance" if study.search else "the target standard error"
        notices.append(f"{cells} hit the most replicates allowed before {target}.")
    return notices


def _boundaries(study: Study, search: Search) -> Section:
    meanings = {
        Outcome.FOUND: f"found the crossing to within {search.tolerance:g}",
        Outcome.STAYS_ABOVE: f"found no crossing, as the error stays above {search.level:g}",
        Outcome.STAYS_BELOW: f"found no crossing, as the error stays below {search.level:g}",
        Outcome.HIT_MAX: "hit the most replicates allowed",
        Outcome.FAILED: "gave up, as most replicates failed",
        Outcome.SEARCHING: "had not ended",
    }
    counts = {text: np.count_nonzero(search.outcome == code) for code, text in meanings.items()}
    text = (
        f"Of {counted(search.outcome.size, 'search', 'searches')} for {search.vary} from "
        f"{search.start:g} to {search.end:g}, "
        f"{'; '.join(f'{count:,} {text}' for text, count in counts.items() if count)}."
    )
    plots = figures.boundary_plots(study, search)
    return Section("The phase boundary", text, plots, [tables.boundary_table(study, search)])


def _results(study: Study) -> list[Section]:
    error_tables = [tables.errors_table(study), tables.summary_table(study)]
    sections = [Section("Errors", "", figures.error_plots(study), error_tables)]
    if study.drawn_measures:
        text = "The summary table above has their means. Undefined values are left out."
        sections.append(Section("Further measures", text, figures.measure_plots(study)))
    if len(study.methods) > 1:
        shown = [tables.winners_table(study)] if len(study.contenders) > 1 else []
        shown.append(tables.differences_table(study))
        plots = figures.comparison_plots(study)
        sections.append(Section("Which method wins", _verdict(study), plots, shown))
    if plots := figures.alpha_plots(study):
        sections.append(
            Section("The choice of α", _ends(study), plots, [tables.alpha_table(study)])
        )
    sections.append(Section("Time", "", figures.time_plots(study), [tables.time_table(study)]))
    return sections


def _verdict(study: Study) -> str:
    text = "All methods saw the same networks, so they are compared network by network."
    if len(study.contenders) < 2:
        return text
    result = winners(study)
    wins = {m.label: np.sum(result.decided & (result.leader == m.index)) for m in study.contenders}
    tally = [
        f"{label} wins {count:,}"
        for label, count in sorted(wins.items(), key=lambda item: -item[1])
        if count
    ]
    contests = np.count_nonzero(result.leader != NO_LEADER)
    undecided = contests - result.decided.sum()
    tally.append(f"{counted(undecided, 'is', 'are')} undecided")
    return (
        f"{text} Of {counted(contests, 'comparison')} (a cell and a node type), {'; '.join(tally)}."
        " Each interval is at 95% by itself, so among many cells a few are decided by luck."
    )


def _ends(study: Study) -> str:
    alpha = study.alpha
    searches = alpha.searched.sum()
    return (
        f"Of {counted(searches, 'search', 'searches')}, {alpha.at_lower_end.sum() / searches:.1%} "
        f"chose the lower end of the range and {alpha.at_upper_end.sum() / searches:.1%} the "
        "upper. There the range, and not a minimum of Φ(α) inside it, settled the choice."
    )


def _theory(study: Study, theory: Theory) -> Section:
    vacuous = np.array([bound.vacuous for bound in theory.bounds])
    applies = np.array([bound.applies for bound in theory.bounds])
    text = (
        f"Of {vacuous.size:,} bounds, {counted(vacuous.sum(), 'is', 'are')} vacuous, and "
        f"{counted((~applies).sum(), 'rests', 'rest')} on a condition that fails."
    )
    shown = [tables.conditions_table(study, theory), tables.bounds_table(study, theory)]
    return Section("Theory", text, figures.bound_plots(study, theory), shown)


def _completeness(study: Study) -> Section:
    text = (
        f"Runs of a method on a network: {study.done.sum():,} done, {study.failed.sum():,} failed, "
        f"{study.missing.sum():,} missing."
    )
    shown = [tables.replicates_table(study), tables.messages_table(study)]
    return Section("Failed and missing replicates", text, [], [t for t in shown if len(t)])
