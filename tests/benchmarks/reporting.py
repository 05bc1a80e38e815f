"""Times hetcov-report on the quickstart's results and on studies of a million networks.

The large studies are made up, by the report's own test helper: the report's time depends on their
shape and not on their numbers, and simulating them would take an hour each.
"""

import runpy
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LARGE_SWEEPS = {
    "40 × 25": {"r3": 40, "d_cov": 25},
    "10 × 10 × 10": {"r3": 10, "d_cov": 10, "r1": 10},
}


def measure(hetcov: Path, scratch: Path) -> list[dict]:
    results = scratch / "quickstart.h5"
    run = [hetcov, "run", ROOT / "configs/quickstart.json", "-o", results, "--overwrite", "--quiet"]
    subprocess.run(run, check=True, capture_output=True)
    rows = [_time_report("Report on the quickstart", results, runs=3, target=10)]

    make_study = runpy.run_path(str(ROOT / "analysis/tests/made_up.py"))["study"]
    for shape, levels in LARGE_SWEEPS.items():
        sweep = {name: [level / 100 for level in range(count)] for name, count in levels.items()}
        results = make_study(scratch / f"large{len(levels)}.h5", sweep, replicates=1000)
        name = f"Report on {shape} cells × 1,000 replicates × 4 methods (made-up results)"
        rows.append(_time_report(name, results, runs=1, target=60))
        results.unlink()
    return rows


def _time_report(name: str, results: Path, runs: int, target: float) -> dict:
    folder = results.with_suffix("")
    command = [sys.executable, "-m", "hetcov_report", results, "-o", folder]
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds.append(time.perf_counter() - start)
    figures = len(list(folder.glob("*.png")))
    megabytes = (folder / "index.html").stat().st_size / 1e6
    return {
        "name": name,
        "value": statistics.median(seconds),
        "unit": "s",
        "target": f"< {target}",
        "detail": f"wall time, median of {runs}; {figures} figures; a page of {megabytes:.1f} MB",
    }
