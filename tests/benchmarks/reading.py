"""Times `hetcov cluster` on large and on real networks, and `hetcov unga` on the real votes."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("HETCOV_TEST_DATA", ROOT.parent / "shared")) / "data"
REAL_NETWORKS = {"acm": 3, "cora": 7, "polblogs": 2}


def row(name, value, unit, target, detail):
    return {"name": name, "value": value, "unit": unit, "target": target, "detail": detail}


def seconds(*command):
    """The least wall time of three runs."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        subprocess.run([str(word) for word in command], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def peak_mebibytes(*command):
    """From a small parent: a child's peak counts that of the process that it was forked from."""
    probe = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    result = subprocess.run(
        [sys.executable, "-S", "-c", probe, *map(str, command)], check=True, capture_output=True
    )
    return int(result.stdout) / 1024


def write_random_edges(path, count):
    """Mean degree 20, in no order, so that nearly every id misses the cache."""
    generator = np.random.default_rng(1)
    with path.open("w") as file:
        file.write("source,target\n")
        for _ in range(count // 100_000):
            ends = generator.integers(count // 10, size=200_000).tolist()
            file.write("%d,%d\n" * 100_000 % tuple(ends))


def measure_reading(hetcov, scratch):
    path = scratch / "random_edges.csv"
    command = (hetcov, "cluster", path, "-k", 2, "--dry-run")
    costs = []
    for count in (1_000_000, 10_000_000):
        write_random_edges(path, count)
        costs.append((seconds(*command), peak_mebibytes(*command)))
    path.unlink()
    (small_time, small_memory), (time_taken, memory) = costs
    return [
        row("read 10 million edges", time_taken, "s", "< 5", "1 million nodes, integer ids"),
        row(
            "reading time, 10 million edges over 1 million",
            time_taken / small_time,
            "ratio",
            "about 10",
            f"{time_taken:.2f} s and {small_time:.2f} s",
        ),
        row(
            "reading memory, 10 million edges over 1 million",
            memory / small_memory,
            "ratio",
            "about 10",
            f"{memory:.0f} MiB and {small_memory:.0f} MiB",
        ),
    ]


def measure_real_network(hetcov, name, k):
    folder = DATA / "networks" / name
    command = [hetcov, "cluster", folder / "edges.csv", "--nodes", folder / "nodes.csv"]
    if (folder / "features.csv").exists():
        command += ["--features", folder / "features.csv"]
    time_taken = seconds(*command, "-k", k, "--truth", "label")
    return row(f"cluster {name}", time_taken, "s", "< 10", f"K = {k}, default settings")


def measure(hetcov: Path, scratch: Path) -> list[dict]:
    """The rows that need the real data are left out without it."""
    rows = measure_reading(hetcov, scratch)
    if (DATA / "networks").is_dir():
        rows += [measure_real_network(hetcov, name, k) for name, k in REAL_NETWORKS.items()]
    if (DATA / "unga").is_dir():
        config, output = ROOT / "configs" / "unga.json", scratch / "unga.h5"
        time_taken = seconds(hetcov, "unga", config, "--data", DATA / "unga", "-o", output)
        rows.append(row("UNGA analysis", time_taken, "s", "< 30", "11 years, 3 K, 6 methods"))
    return rows
