"""The scripts in jobs/, under a real sbatch."""

import json
import os
import pty
import shutil
import subprocess

import h5py
import pytest
from harness import LONG, QUICK, ROOT, assert_same_results, wait_for_records, wait_until
from private_slurm import missing_programs, private_slurm

STUDY = QUICK | {"replicates": 100, "sweep": {"r3": [0.1, 0.4]}, "methods": ["het_cov"]}


@pytest.fixture(scope="module")
def slurm(mpi):
    if missing := missing_programs():
        pytest.skip(f"needs Slurm: {', '.join(missing)} not found")
    with private_slurm() as cluster:
        yield cluster


@pytest.fixture
def submit(slurm, hetcov):
    """Submits a copy of a script, with hetcov on the PATH, as after an install."""

    def submit(script, *arguments, options=(), **env):
        shutil.copy(ROOT / "jobs" / script, hetcov.folder)
        env |= {
            "HETCOV": "",
            "PATH": f"{hetcov.program.parent}{os.pathsep}{slurm.environment['PATH']}",
        }
        return slurm(
            "sbatch", "--parsable", *options, script, *arguments, cwd=hetcov.folder, env=env
        )

    return submit


def logs(folder):
    return "".join(path.read_text() for path in sorted(folder.glob("slurm-*.out")))


def test_hybrid_under_srun_and_mpirun(slurm, submit, hetcov, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os\ndef f(network, seed):\n"
        " assert not [x for x in os.environ if x.startswith(('PMI', 'OMPI_', 'SLURM_STEP'))]\n"
        " return network.covariates.argmax(axis=1)\n"
    )
    config = hetcov.config(STUDY | {"methods": ["het_cov", {"python": "mine.py:f"}]})
    jobs = {
        launcher: submit(
            "hybrid.sbatch", config, "-o", f"{launcher}.h5",
            options=["--cpus-per-task=2", "--export=ALL,OMP_NUM_THREADS=2"], LAUNCHER=launcher,
        )
        for launcher in ("srun", "mpirun")
    }  # fmt: skip
    hetcov("run", config)
    for launcher, job in jobs.items():
        assert slurm.wait_for(job) == {"COMPLETED"}, logs(tmp_path)
        assert_same_results(tmp_path / f"{launcher}.h5", tmp_path / "study.h5")
        with h5py.File(tmp_path / f"{launcher}.h5") as file:
            assert (file.attrs["ranks"], file.attrs["threads"]) == (2, 2)
            assert (file["status"][...] == 1).all()


def test_an_array_merges_its_shards_also_when_resubmitted_in_part(slurm, submit, hetcov, tmp_path):
    config = hetcov.config(STUDY)
    hetcov("run", config, "-o", "whole.h5")
    for options in ([], ["--array=1"]):
        submit("array.sbatch", config, "-o", "my study.h5", options=options)
        wait_until(lambda: not slurm("squeue", "--noheader"), pause=0.1)
        assert (tmp_path / "my study.h5").exists(), logs(tmp_path)
        assert_same_results(tmp_path / "my study.h5", tmp_path / "whole.h5")
        (tmp_path / "my study.h5").unlink()
        (tmp_path / "my study.parts" / "1.h5").unlink()


def test_an_array_may_count_from_one_and_its_merge_gets_its_time(slurm, submit, hetcov, tmp_path):
    config = hetcov.config(STUDY)
    hetcov("run", config, "-o", "whole.h5")
    submit("array.sbatch", config, options=["--array=1-2", "--time=7"])
    wait_until(lambda: not slurm("squeue", "--noheader"), pause=0.1)
    assert_same_results(tmp_path / "study.h5", tmp_path / "whole.h5")
    assert "hetcov-merge 7:00" in slurm("squeue", "--states=all", "--format=%j %l")

    job = submit("array.sbatch", config, "-o", "gaps.h5", options=["--array=0,2"])
    assert slurm.wait_for(job) == {"FAILED"}
    assert "needs consecutive tasks" in logs(tmp_path)
    assert not list(tmp_path.glob("gaps*"))


def run_with_stand_ins(hetcov, script, commands, **variables):
    """Runs a script without Slurm, and with lines of shell in place of some commands."""
    folder = hetcov.folder / "bin"
    folder.mkdir()
    for name, line in commands.items():
        (folder / name).write_text(f"#!/bin/sh\n{line}\n")
        (folder / name).chmod(0o755)
    launcher = ["bash", "-c", 'HETCOV=$1 exec bash "$0" "${@:2}"', ROOT / "jobs" / script]
    variables["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"
    return hetcov(hetcov.config(STUDY), launcher=launcher, env=variables)


def test_a_task_computes_though_its_merge_is_refused(hetcov, tmp_path):
    array = {"TASK_ID": "0", "TASK_MIN": "0", "TASK_MAX": "0", "TASK_COUNT": "1", "JOB_ID": "5"}
    done = run_with_stand_ins(
        hetcov, "array.sbatch", {"sbatch": 'echo "$@"; exit 1', "squeue": "echo 1-00:00:00"},
        SLURM_JOB_PARTITION="test", SLURM_JOB_QOS="long",
        **{f"SLURM_ARRAY_{name}": value for name, value in array.items()},
    )  # fmt: skip
    assert "--time=1-00:00:00 --qos=long" in done.stdout
    advice = done.stderr.partition("run: ")[2].splitlines()[0]
    subprocess.run(["bash", "-c", advice], cwd=tmp_path, check=True)
    with h5py.File(tmp_path / "study.h5") as file:
        assert file.attrs["complete"] == 1


@pytest.mark.parametrize("script", ["hybrid.sbatch", "requeue.sbatch"])
def test_mpirun_needs_no_count_of_tasks_and_pins_no_threads(hetcov, script):
    commands = {"srun": "true", "mpirun": 'echo "$OMP_PROC_BIND $*"'}
    done = run_with_stand_ins(hetcov, script, commands, OMP_PROC_BIND="close")
    assert done.stdout == f"false --bind-to none {hetcov.program} run study.json\n"


@pytest.mark.parametrize("plugin", ["none", "pmix"])
def test_an_interactive_shell_is_no_rank_but_may_start_some(slurm, hetcov, tmp_path, plugin):
    (tmp_path / "typed.sh").write_text("""
        "$1" run study.json -o 1.h5
        srun --overlap --mpi=pmix -n 2 sh -c '"$0" run study.json -o 2.h5; exit' "$1"
    """)
    hetcov.config(STUDY)
    ours, theirs = pty.openpty()
    with os.fdopen(ours), os.fdopen(theirs) as terminal:
        subprocess.run(
            ["srun", "-n", "2", f"--mpi={plugin}", "--pty", "sh", "-c",
             '[ "$SLURM_PROCID" != 0 ] || sh typed.sh "$0" >log 2>&1', hetcov.program],
            stdin=terminal, stdout=terminal, cwd=tmp_path, env=slurm.environment, timeout=300,
        )  # fmt: skip
    for ranks in (1, 2):
        assert f"on {ranks} rank" in (tmp_path / "log").read_text()
        assert (tmp_path / f"{ranks}.h5").exists()


def test_an_array_redoes_a_method_that_has_changed(slurm, submit, hetcov, tmp_path):
    config = hetcov.config(STUDY)
    change = ["--set", "clustering.kmeans_starts=1"]
    hetcov("run", config, *change, "-o", "whole.h5")
    for arguments in ([], [*change, "--redo", "het_cov"]):
        submit("array.sbatch", config, *arguments, options=["--array=0-1"])
        wait_until(lambda: not slurm("squeue", "--noheader"), pause=0.1)
    assert_same_results(tmp_path / "study.h5", tmp_path / "whole.h5")


def test_a_signalled_job_requeues_itself_and_finishes(slurm, submit, hetcov, tmp_path):
    pilot = hetcov("run", hetcov.config(STUDY), "-o", "whole.h5", "--threads", 1, "--timings")
    in_three_seconds = 3 * STUDY["replicates"] / json.loads(pilot.stdout)["compute_seconds"]
    config = hetcov.config(STUDY | {"replicates": max(500, round(in_three_seconds))})
    job = submit("requeue.sbatch", config, "--overwrite")
    wait_for_records(tmp_path / "study.h5")
    slurm("scancel", "--batch", "--signal=USR1", job)
    hetcov("run", config, "-o", "whole.h5")
    assert slurm.wait_for(job) == {"COMPLETED"}, logs(tmp_path)
    assert "Restarts=1" in slurm("scontrol", "show", "job", job)
    assert "stopped by SIGUSR1" in logs(tmp_path)
    assert "done before" in logs(tmp_path)
    assert_same_results(tmp_path / "study.h5", tmp_path / "whole.h5")


@pytest.mark.skipif(not LONG, reason="waits a minute for Slurm's clock; set HETCOV_LONG_TESTS=1")
@pytest.mark.parametrize("launcher", ["srun", "mpirun"])
def test_the_wall_time_itself_brings_the_requeue(slurm, submit, hetcov, tmp_path, launcher):
    config = hetcov.config(STUDY | {"replicates": 50_000, "model": {"n": 1000}})
    job = submit(
        "requeue.sbatch", config, options=["--time=3", "--ntasks-per-node=1"], LAUNCHER=launcher
    )
    wait_until(lambda: "done before" in logs(tmp_path), seconds=180, pause=0.2)
    assert "stopped by SIGUSR1" in logs(tmp_path)
    slurm("scancel", job)
    assert slurm.wait_for(job) == {"CANCELLED"}
