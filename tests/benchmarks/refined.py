"""Whether the confidence of `refined` is calibrated, how often `-k auto` finds K, and what it
makes of random graphs.

Run as `python refined.py build/hetcov [NETWORKS]`. By default it takes 200 networks a cell for the
first, a quarter of that for the second and a fiftieth for the third, and about ten minutes of one
core. Each network goes through `hetcov cluster`, as a user's would.
"""

import csv
import io
import itertools
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

Row = dict[str, str]
Model = dict[str, float]

CONFIDENCE_BINS = [(0.75, 0.85), (0.85, 0.95), (0.98, 0.999)]
CALIBRATION_MODELS: list[Model] = [{"r3": 0.2}, {"r3": 0.15}]
NO_STRUCTURE: Model = {"n": 600, "r1": 0, "r2": 0, "r3": 0, "d_cov": 0}
K_MODELS: list[tuple[Model, int]] = [
    *(({"n": 200 * k, "K": k, "r3": 0.3}, k) for k in (2, 3, 4)),
    (NO_STRUCTURE, 1),
    (NO_STRUCTURE | {"degree_spread": 0.5}, 1),
]


def clustered_types(program: str, model: Model, networks: int, k: str) -> Iterator[list[list[Row]]]:
    """For each network and type, the rows of `hetcov cluster` with the true `label` added."""
    with tempfile.TemporaryDirectory() as scratch:
        config = Path(scratch, "config.json")
        config.write_text(json.dumps({"model": model, "replicates": networks}))
        for replicate in range(networks):
            folder = Path(scratch, str(replicate))
            generate = [
                program,
                "generate",
                str(config),
                "--replicate",
                str(replicate),
                "-o",
                str(folder),
            ]
            subprocess.run(generate, check=True, capture_output=True)
            files = [
                str(folder / "edges.csv"),
                "--nodes",
                str(folder / "nodes.csv"),
                "--ignore",
                "label",
            ]
            cluster = [program, "cluster", *files, "-k", k, "--seed", str(replicate), "-o", "-"]
            found = subprocess.run(cluster, check=True, capture_output=True, text=True).stdout
            truth = csv.DictReader(io.StringIO((folder / "nodes.csv").read_text()))
            rows = [
                node | row
                for node, row in zip(truth, csv.DictReader(io.StringIO(found)), strict=True)
            ]
            yield [list(group) for _, group in itertools.groupby(rows, key=lambda row: row["type"])]


def outcomes(rows: list[Row]) -> list[tuple[float, bool]]:
    """Each node's confidence, and whether it is right under the best matching of labels."""
    overlap = Counter((row["cluster"], row["label"]) for row in rows)
    labels = sorted({row["label"] for row in rows})
    matchings = (set(zip(order, labels, strict=True)) for order in itertools.permutations(labels))
    best = max(matchings, key=lambda matching: sum(overlap[pair] for pair in matching))
    return [(float(row["confidence"]), (row["cluster"], row["label"]) in best) for row in rows]


def print_calibration(program: str, networks: int) -> None:
    for model in CALIBRATION_MODELS:
        types = itertools.chain.from_iterable(clustered_types(program, model, networks, "3"))
        nodes = [outcome for rows in types for outcome in outcomes(rows)]
        for low, high in CONFIDENCE_BINS:
            inside = [
                (confidence, right) for confidence, right in nodes if low <= confidence < high
            ]
            claimed, right = (sum(column) / len(inside) for column in zip(*inside, strict=True))
            print(f"{model}: {len(inside)} nodes given {claimed:.3f} on average, {right:.3f} right")


def print_choice_of_k(program: str, networks: int) -> None:
    for model, k in K_MODELS:
        right = sum(
            all(len({row["cluster"] for row in rows}) == k for rows in types)
            for types in clustered_types(program, model, networks, "auto")
        )
        print(f"{model}: K = {k} for both types in {right} of {networks} networks")


def random_edges(nodes: int, degree: int, hubs: bool, draw: random.Random) -> set[tuple[int, int]]:
    """Uniform pairs, or preferential attachment."""
    if not hubs:
        return {(draw.randrange(nodes), draw.randrange(nodes)) for _ in range(nodes * degree // 2)}
    edges, ends = set(), [0]
    for node in range(1, nodes):
        for other in {draw.choice(ends) for _ in range(degree // 2)}:
            edges.add((node, other))
            ends += [node, other]
    return edges


def print_random_graphs(program: str, networks: int) -> None:
    kinds = itertools.product((300, 1500), (2, 4, 20), (False, True), (0, 5), range(networks))
    warned, single = [], []
    with tempfile.TemporaryDirectory() as scratch:
        edge_file, node_file = Path(scratch, "edges.csv"), Path(scratch, "nodes.csv")
        command = [program, "cluster", str(edge_file), "--nodes", str(node_file), "-o", "-", "-k"]
        for seed, (nodes, degree, hubs, columns, _) in enumerate(kinds):
            draw = random.Random(seed)
            edges = sorted(random_edges(nodes, degree, hubs, draw))
            edge_file.write_text("source,target\n" + "".join(f"{a},{b}\n" for a, b in edges))
            rows = [["id", *(f"x{column}" for column in range(columns))]]
            rows += [[str(n), *(str(draw.gauss()) for _ in range(columns))] for n in range(nodes)]
            node_file.write_text("".join(",".join(row) + "\n" for row in rows))
            told, chosen = (
                subprocess.run([*command, k], check=True, capture_output=True, text=True)
                for k in ("3", "auto")
            )
            warned.append("no clear evidence" in told.stderr)
            single.append(
                {r["cluster"] for r in csv.DictReader(io.StringIO(chosen.stdout))} == {"1"}
            )
    print(f"{len(warned)} random graphs: {sum(warned)} get the warning, and {sum(single)} K = 1")


if __name__ == "__main__":
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 200
    print_calibration(sys.argv[1], count)
    print_choice_of_k(sys.argv[1], count // 4)
    print_random_graphs(sys.argv[1], max(count // 50, 1))
