"""One replicate, sampling included, against its peers; and where its time goes."""

import json
import math
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
GOALS = {"AVX2": "≥ 50", "AVX-512": "≥ 80"}
STAGES = [
    "sampling",
    "checks and set-up",
    "graph eigenvectors",
    "subspace",
    "embeddings",
    "k-means",
]


def figures(*command: object, threads: int = 1) -> dict:
    limits = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], str(threads))
    return json.loads(subprocess.check_output([*map(str, command)], env=os.environ | limits))


def probe(hetcov: Path, *arguments: object, threads: int = 1) -> dict:
    return figures(hetcov.parent / "tests/hetcov_probe", *arguments, threads=threads)


def row(name: str, value: float, unit: str, target: str = "", detail: str = "") -> dict:
    return {"name": name, "value": value, "unit": unit, "target": target, "detail": detail}


def speed_up(name: str, own: dict, peer: dict, target: str) -> dict:
    detail = (
        f"{own['seconds']:.3g} s against {peer['seconds']:.3g} s; "
        f"error {own['error']:.4f} against {peer['error']:.4f}"
    )
    if "error_se" in peer:
        detail += f" ± {peer['error_se']:.4f}, on {peer['blas']}"
    return row(name, peer["seconds"] / own["seconds"], "×", target, detail)


def median_run(runs: list[dict]) -> dict:
    return runs[0] | {"seconds": statistics.median(run["seconds"] for run in runs)}


def instruction_sets(hetcov: Path) -> list[str]:
    """Those that this CPU runs, the widest first."""
    listed = subprocess.check_output([hetcov.parent / "tests/hetcov_probe", "sets"], text=True)
    return [name for name in dict.fromkeys(listed.split()) if name not in ("SCALAR", "EMU128")]


def at_the_papers_size(hetcov: Path, _: Path) -> list[dict]:
    rows = []
    sets = instruction_sets(hetcov)
    for n, peer_replicates in ((250, 10), (500, 5)):
        own, peer, refined = {name: [] for name in sets}, [], []
        for _turn in range(3):  # In turns, so that a slow spell of the machine hits all alike.
            for name in sets:
                own[name].append(probe(hetcov, name, "replicates", "paper", n, 200, "het_cov"))
            peer.append(figures("Rscript", HERE / "peer.R", n, peer_replicates))
            refined.append(probe(hetcov, "replicates", "paper", n, 100, "refined"))
        for name in sets:
            title = f"het_cov against R + RSpectra, n = {n}, one core, {name}"
            rows.append(
                speed_up(title, median_run(own[name]), median_run(peer), GOALS.get(name, ""))
            )
        rows.append(cost_of_refined(n, median_run(refined), median_run(own[sets[0]])))
    return rows


def of_the_papers_simulations(hetcov: Path, scratch: Path) -> list[dict]:
    """Each config, from the program's start to the saved file."""
    start = time.perf_counter()
    for config in sorted((HERE.parents[1] / "configs").glob("simulation*.json")):
        subprocess.run([hetcov, "run", config], cwd=scratch, check=True, capture_output=True)
    return [row("The paper's four simulations, two cores", time.perf_counter() - start, "s")]


def cost_of_refined(n: int, refined: dict, het_cov: dict) -> dict:
    detail = (
        f"{refined['seconds']:.3g} s, {refined['peak_bytes'] / 1e6:.0f} MB; "
        f"error {refined['error']:.4f} against {het_cov['error']:.4f}"
    )
    ratio = refined["seconds"] / het_cov["seconds"]
    return row(f"refined over het_cov, n = {n:,}", ratio, "×", "≤ 3" if n < 1e6 else "≤ 2", detail)


def at_scale(hetcov: Path, _: Path) -> list[dict]:
    def large(n: int, count: int, method: str) -> dict:
        return probe(hetcov, "replicates", "large", n, count, method, threads=2)

    small, million = large(100_000, 3, "het_cov"), large(1_000_000, 1, "het_cov")
    peer = figures(sys.executable, HERE / "peer.py", 100_000, threads=2)
    return [
        speed_up(
            "het_cov against SciPy + scikit-learn, n = 100,000, two cores", small, peer, "≥ 10"
        ),
        row(
            "het_cov, n = 1,000,000, two cores",
            million["seconds"],
            "s",
            "≤ 60",
            f"error {million['error']:.4f}",
        ),
        row("  its peak memory", million["peak_bytes"] / 1e9, "GB", "≤ 2"),
        row("  time over that at n = 100,000", million["seconds"] / small["seconds"], "×", "≤ 15"),
        row(
            "  memory over that at n = 100,000",
            million["peak_bytes"] / small["peak_bytes"],
            "×",
            "≤ 11",
        ),
        *(
            row(
                f"a round of refined, n = {n:,}",
                1e9 * probe(hetcov, "rounds", "large", n, 1)["seconds_per_edge"],
                "ns",
                "level",
                "per edge",
            )
            for n in (10_000, 100_000, 1_000_000)
        ),
        cost_of_refined(1_000_000, large(1_000_000, 1, "refined"), million),
    ]


def describe(run: dict) -> str:
    return f"{run['seconds']:.3g} s, error {run['error']:.4f}, {run['warnings']:g} warning(s)"


def with_a_faint_signal(hetcov: Path, _: Path) -> list[dict]:
    """The paper's model at mean degree 20, whose communities lie within the graph's noise."""
    faint, clear = (
        probe(hetcov, "replicates", model, 100_000, 3, "het_cov", threads=2)
        for model in ("faint", "large")
    )
    name = "het_cov, the faint model over the clear one, n = 100,000, two cores"
    ratio = faint["seconds"] / clear["seconds"]
    return [row(name, ratio, "×", "≤ 5", f"{describe(faint)}; against {describe(clear)}")]


def with_a_faint_million(hetcov: Path, _: Path) -> list[dict]:
    faint, clear = (
        probe(hetcov, "replicates", model, 1_000_000, 1, "het_cov", threads=2)
        for model in ("faint", "large")
    )
    name = "het_cov, the faint model over the clear one, n = 1,000,000, two cores"
    detail = f"{describe(faint)}, {faint['peak_bytes'] / 1e9:.2f} GB; against {describe(clear)}"
    return [row(name, faint["seconds"] / clear["seconds"], "×", "no warning", detail)]


def across_the_transition(hetcov: Path, _: Path) -> list[dict]:
    """What stopping at the level of the noise costs in accuracy, where it could cost most."""
    rows, count = [], 16
    for r3 in (0.28, 0.30, 0.32, 0.34):
        found = probe(hetcov, "paired", f"faint={r3}", 10_000, count, "het")
        variance = max(found["squared_difference"] - found["difference"] ** 2, 0)
        detail = f"± {math.sqrt(variance / (count - 1)):.4f}, on an error of {found['error']:.4f}"
        name = f"het's error less that with Spectra, n = 10,000, r3 = {r3}"
        rows.append(row(name, found["difference"], "", "0", detail))
    return rows


def with_wide_covariates(hetcov: Path, _: Path) -> list[dict]:
    arguments = ("replicates", "wide", 10_000, 2, "het_cov")
    own, spectra = probe(hetcov, *arguments), probe(hetcov, *arguments, "spectra")
    return [
        speed_up("auto against spectra, 2,000 sparse covariates, n = 10,000", own, spectra, "≥ 10")
    ]


def with_many_communities(hetcov: Path, _: Path) -> list[dict]:
    own = probe(hetcov, "replicates", "many", 20_000, 1, "het_cov", threads=2)
    peer = figures(sys.executable, HERE / "peer.py", 20_000, 50, threads=2)
    return [
        speed_up("het_cov against SciPy + scikit-learn, K = 50, n = 20,000", own, peer, "≥ 20"),
        row("  its error less theirs", own["error"] - peer["error"], "", "≤ 0"),
    ]


def by_stage(hetcov: Path, _: Path) -> list[dict]:
    rows = []
    for model, n, count in (("paper", 250, 300), ("paper", 500, 200), ("large", 1_000_000, 1)):
        found = probe(hetcov, "stages", model, n, count)
        total = sum(found[stage] for stage in STAGES)
        rows += [
            row(
                f"n = {n:,}, one core: {stage}",
                1e3 * found[stage],
                "ms",
                "",
                f"{found[stage] / total:.0%}",
            )
            for stage in STAGES
        ]
        share = 100 * found["kmeans_flops"] / found["k-means"] / found["peak_flops"]
        rows.append(
            row(
                "  k-means, of the arithmetic peak",
                share,
                "%",
                "",
                f"of {found['peak_flops'] / 1e9:.0f} GFLOP/s",
            )
        )
        if model == "large":
            share = 100 * found["product_bytes"] / found["product_seconds"] / found["bandwidth"]
            detail = (
                f"of {found['bandwidth'] / 1e9:.1f} GB/s; streamed bytes, not the scattered reads"
            )
            rows.append(row("  sparse product, of the memory bandwidth", share, "%", "", detail))
    return rows
