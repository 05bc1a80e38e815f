"""Runs the benchmark's sections, prints their rows and writes them as JSON. See run.sh."""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import open_studies
import packages
import reading
import reporting
import scheduling
import snapshots
import speed

SECTIONS = {
    "paper": speed.at_the_papers_size,
    "scale": speed.at_scale,
    "faint": speed.with_a_faint_signal,
    "million": speed.with_a_faint_million,
    "transition": speed.across_the_transition,
    "wide": speed.with_wide_covariates,
    "many": speed.with_many_communities,
    "snapshots": snapshots.measure,
    "study": speed.of_the_papers_simulations,
    "stages": speed.by_stage,
    "scheduling": scheduling.measure,
    "workers": open_studies.workers,
    "boundary": open_studies.boundary,
    "reading": reading.measure,
    "packages": packages.measure,
    "reporting": reporting.measure,
}


def describe_machine(hetcov: Path) -> dict:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {
        "cpu": model[1] if model else "unknown",
        "cpus": len(os.sched_getaffinity(0)),
        "load": os.getloadavg()[0],
        "build": subprocess.check_output([hetcov, "--version"], text=True),
    }


def main(hetcov: Path, output: Path, names: list[str]) -> None:
    if unknown := set(names) - set(SECTIONS):
        sys.exit(f"no section {', '.join(unknown)}; there are {', '.join(SECTIONS)}")
    results = describe_machine(hetcov) | {"sections": {}}
    print(f"{results['cpus']} × {results['cpu']}")
    output.parent.mkdir(parents=True, exist_ok=True)
    for name in names or SECTIONS:
        print(f"\n{name:<72} {'measured':>10} {'':<6} {'target':<10}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            rows = results["sections"][name] = SECTIONS[name](hetcov, Path(scratch))
        for row in rows:
            figure = f"{row['value']:>10.4g} {row['unit']:<6} {row['target'] or '':<10}"
            print(f"  {row['name']:<70} {figure} {row['detail']}", flush=True)
        output.write_text(json.dumps(results, indent=2, ensure_ascii=False) + "\n")
    print(f"\nWritten to {output}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]), sys.argv[3:])
