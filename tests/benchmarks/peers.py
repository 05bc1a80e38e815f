"""Compares `hetcov cluster` with its peers by accuracy and CPU seconds, in Markdown tables.

    python peers.py build/hetcov [lfr] [real [FOLDER...]]

`lfr` draws LFR graphs. `real` takes every network under the folders, by default those of
$HETCOV_TEST_DATA/data/networks, and also tests hetcov's confidence there.
With neither word, both run.
"""

import argparse
import os
import statistics
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import peer_methods
from labelled_networks import LabelledNetwork, Measure, read_folder, write_lfr, write_thinned
from peer_methods import Fit, Method
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import normalized_mutual_info_score as nmi

ROOT = Path(__file__).resolve().parents[2]
MIXINGS = (0.3, 0.5, 0.6, 0.65, 0.7)
REAL_SEEDS = (1, 2, 3)
SURE = 0.95

Trial = tuple[LabelledNetwork, Fit]


def compare_on_lfr(program: Path, mixings: Sequence[float], graphs: int, first_seed: int) -> None:
    methods: dict[str, Method] = {
        "`refined`, true K": partial(peer_methods.hetcov, program),
        "`refined`, `-k auto`": partial(peer_methods.hetcov, program, choose_k=True),
        "Leiden": peer_methods.leiden,
        **graph_tool_if_present(),
    }
    seeds = range(first_seed, first_seed + graphs)
    print(f"LFR graphs of 1,000 nodes, seeds {seeds[0]} to {seeds[-1]}.")
    print("Means of NMI (clusters found, CPU seconds).")
    print_header(["μ", "K", *methods])
    for mixing in mixings:
        trials: dict[str, list[Trial]] = {name: [] for name in methods}
        ks = []
        for seed in seeds:
            with tempfile.TemporaryDirectory() as scratch:
                write_lfr(Path(scratch), mixing, seed)
                network = read_folder(Path(scratch))
                ks.append(network.k)
                for name, method in methods.items():
                    trials[name] += trials_of(method, network, [seed])
        cells = [score(found, nmi, statistics.mean) for found in trials.values()]
        print_row([f"{mixing:g}", f"{statistics.mean(ks):.0f}", *cells])
    print()


def compare_on_real(program: Path, folders: Sequence[Path], with_graph_tool: bool) -> None:
    methods: dict[str, Method] = {
        "`refined`": partial(peer_methods.hetcov, program),
        "`-k auto`": partial(peer_methods.hetcov, program, choose_k=True),
        "Leiden": peer_methods.leiden,
        "Spectral": peer_methods.spectral,
        **(graph_tool_if_present() if with_graph_tool else {}),
        "Words": peer_methods.words,
        "Smoothed": partial(peer_methods.words, smoothings=2),
    }
    print(f"Real networks, seeds {REAL_SEEDS[0]} to {REAL_SEEDS[-1]}.")
    print("Medians of AMI on the labelled nodes (clusters among them, CPU seconds).")
    print(f"Of the nodes with a confidence of {SURE} or more: their share, how many match their")
    print(
        "class, and how many keep their cluster under another seed, without a tenth of the edges."
    )
    print_header(["Network", "K", *methods, "Sure", "Right", "Kept"])
    for folder in folders:
        network = read_folder(folder)
        trials = [trials_of(method, network, REAL_SEEDS) for method in methods.values()]
        cells = [score(found, ami, statistics.median) for found in trials]
        shares = np.mean(
            [
                of_sure_nodes(program, *trial, seed)
                for seed, trial in enumerate(trials[0], start=100)
            ],
            axis=0,
        )
        print_row([f"`{folder.name}`", str(network.k), *cells, *(f"{x:.3f}" for x in shares)])
    print()


def graph_tool_if_present() -> dict[str, Method]:
    if peer_methods.has_graph_tool():
        return {"graph-tool": peer_methods.graph_tool}
    print(f"graph-tool is left out: {peer_methods.DEBIAN_PYTHON} lacks python3-graph-tool.\n")
    return {}


def trials_of(method: Method, network: LabelledNetwork, seeds: Sequence[int]) -> list[Trial]:
    return [(network, fit) for seed in seeds if (fit := method(network, seed))]


def score(
    trials: Sequence[Trial], measure: Measure, average: Callable[[list[float]], float]
) -> str:
    if not trials:
        return ""
    value = average([network.score(measure, fit.labels) for network, fit in trials])
    clusters = average([len(set(fit.labels[network.truth >= 0])) for network, fit in trials])
    seconds = average([fit.seconds for _, fit in trials])
    return f"{value:.3f} ({clusters:.0f}, {seconds:.2f} s)"


def of_sure_nodes(program: Path, network: LabelledNetwork, fit: Fit, seed: int) -> list[float]:
    assert fit.confidence is not None
    with tempfile.TemporaryDirectory() as scratch:
        thinned = replace(network, folder=Path(scratch))
        write_thinned(network.folder, thinned.folder, seed)
        again = peer_methods.hetcov(program, thinned, seed)
    labelled = network.truth >= 0
    sure = labelled & (fit.confidence >= SURE)
    kept = replace(network, truth=np.where(labelled, fit.labels, -1)).right(again.labels)
    return [sure[labelled].mean(), network.right(fit.labels)[sure].mean(), kept[sure].mean()]


def print_header(names: Sequence[str]) -> None:
    print()
    print_row(names)
    print("|---" * len(names) + "|")


def print_row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def networks_under(parent: Path) -> list[Path]:
    folders = sorted(path.parent for path in parent.resolve().rglob("edges.csv"))
    if not folders:
        sys.exit(f"{parent}: no folder with an edges.csv; give one after `real`")
    return folders


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("program", type=Path)
    parser.add_argument("words", nargs="*", metavar="lfr | real | FOLDER")
    parser.add_argument("--seed", type=int, default=1, help="of the first LFR graph (default 1)")
    parser.add_argument("--graphs", type=int, default=3, help="for each μ (default 3)")
    parser.add_argument("--mu", type=float, action="append", help=f"repeatable; default {MIXINGS}")
    parser.add_argument("--graph-tool", action="store_true", help="on real networks too; slow")
    options = parser.parse_intermixed_args()
    words = options.words or ["lfr", "real"]
    parents = [Path(word) for word in words if word not in ("lfr", "real")]
    if parents and "real" not in words:
        parser.error(f"expected lfr or real before {parents[0]}")
    if options.graphs < 1 or options.seed < 0:
        parser.error("--graphs must be at least 1, and --seed at least 0")
    if not options.program.is_file():
        parser.error(f"{options.program} is not built")
    program = options.program.resolve()

    if "lfr" in words:
        compare_on_lfr(program, options.mu or MIXINGS, options.graphs, options.seed)
    if "real" in words:
        data = Path(os.environ.get("HETCOV_TEST_DATA", ROOT.parent / "shared"))
        parents = parents or [data / "data/networks"]
        folders = [folder for parent in parents for folder in networks_under(parent)]
        compare_on_real(program, folders, options.graph_tool)


if __name__ == "__main__":
    main()
