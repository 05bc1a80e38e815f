"""Known labels and missing edges on real networks, in a Markdown table.

    python with_help.py build/hetcov FOLDER... [--seed S]

Accuracy is on the other nodes when a tenth of each class is known, with K left out. AUC is that
of a hidden tenth of the edges against as many pairs without an edge, from a fit that is told K.
"""

import argparse
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from labelled_networks import LabelledNetwork, read_folder
from sklearn.metrics import roc_auc_score


def read_text_table(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])


def cluster(program: Path, folder: Path, *options: str) -> None:
    features = ["--features", "features.csv"] if (folder / "features.csv").exists() else []
    command = [program, "cluster", "edges.csv", "--nodes", "nodes.csv", *features, *options]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def accuracy(program: Path, network: LabelledNetwork, folder: Path, seed: int) -> float:
    nodes = read_text_table(network.folder / "nodes.csv")
    shuffled = nodes.sample(frac=1, random_state=seed).groupby("label")["label"]
    is_known = shuffled.cumcount() < np.maximum((shuffled.transform("size") / 10).round(), 1)
    nodes.assign(label=nodes["label"].where(is_known)).to_csv(folder / "nodes.csv", index=False)
    cluster(program, folder, "--known", "label", "--seed", str(seed), "-o", "found.csv")
    is_right = read_text_table(folder / "found.csv")["cluster"] == nodes["label"]
    return float(is_right[nodes["label"].notna() & ~is_known].mean())


def auc(program: Path, network: LabelledNetwork, folder: Path, seed: int) -> float:
    ids = read_text_table(network.folder / "nodes.csv")["id"].to_numpy()
    edges = read_text_table(network.folder / "edges.csv")
    hidden = edges.sample(frac=0.1, random_state=seed)
    edges.drop(hidden.index).to_csv(folder / "edges.csv", index=False)
    ends = np.random.default_rng(seed).integers(len(ids), size=(2, 10 * len(hidden)))
    is_absent = (ends[0] != ends[1]) & (network.adjacency[ends[0], ends[1]] == 0)
    absent = ends[:, is_absent][:, : len(hidden)]
    others = pd.DataFrame({"source": ids[absent[0]], "target": ids[absent[1]]})
    pd.concat([hidden[["source", "target"]], others]).to_csv(folder / "pairs.csv", index=False)
    k = str(network.k)
    cluster(program, folder, "--ignore", "label", "-k", k, "--seed", str(seed), "-o", "fit.h5")
    command = [program, "predict", "fit.h5", "--pairs", "pairs.csv", "-o", "scored.csv"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    scores = pd.read_csv(folder / "scored.csv")["probability"]
    return float(roc_auc_score(np.arange(len(scores)) < len(hidden), scores))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("program", type=Path)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print("| Network | Accuracy | AUC |\n|---|---|---|")
    rows = []
    for source in options.folders:
        network, row = read_folder(source), []
        for task in accuracy, auc:
            with tempfile.TemporaryDirectory() as scratch:
                for table in source.glob("*.csv"):
                    shutil.copyfile(table, Path(scratch) / table.name)
                row.append(task(options.program.resolve(), network, Path(scratch), options.seed))
        rows.append(row)
        print(f"| {source.name} | {row[0]:.3f} | {row[1]:.3f} |", flush=True)
    print("| Mean | {:.3f} | {:.3f} |".format(*np.mean(rows, axis=0)))


if __name__ == "__main__":
    main()
