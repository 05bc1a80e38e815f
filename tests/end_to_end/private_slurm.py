"""A one-node Slurm on loopback, with its own munge key, socket, ports and folders."""

import contextlib
import getpass
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from harness import environment, wait_until

SEARCH_PATH = f"{os.environ['PATH']}:/usr/sbin"
PROGRAMS = (
    "munged",
    "slurmctld",
    "slurmd",
    "sbatch",
    "srun",
    "scontrol",
    "squeue",
    "scancel",
    "sinfo",
)

SLURM_CONF = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket,cred_expire=5
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=16
PartitionName=test Nodes={host} Default=YES State=UP
"""


def missing_programs():
    return [name for name in PROGRAMS if not shutil.which(name, path=SEARCH_PATH)]


def free_ports(count):
    with contextlib.ExitStack() as stack:
        return [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
            for _ in range(count)
        ]


class Slurm:
    def __init__(self, folder):
        self.environment = environment() | {
            "SLURM_CONF": str(folder / "slurm.conf"),
            "PATH": SEARCH_PATH,
        }

    def __call__(self, *command, cwd=None, env=None):
        """Runs a Slurm command, and returns what it prints."""
        variables = self.environment | (env or {})
        return subprocess.check_output(
            list(map(str, command)), cwd=cwd, env=variables, text=True
        ).strip()

    def states(self, job):
        return set(
            self("squeue", "--noheader", "--states=all", "--format=%T", "--jobs", job).split()
        )

    def wait_for(self, job):
        """Waits until the job has ended, and returns the states of its tasks."""
        wait_until(lambda: not self("squeue", "--noheader", "--jobs", job), seconds=300, pause=0.1)
        return self.states(job)


@contextlib.contextmanager
def private_slurm():
    with tempfile.TemporaryDirectory(prefix="slurm") as name, contextlib.ExitStack() as daemons:
        folder = Path(name)
        folder.chmod(0o755)
        for part in ("state", "spool"):
            (folder / part).mkdir()
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        host = socket.gethostname().split(".")[0]
        settings = SLURM_CONF.format(
            host=host, ports=free_ports(2), user=getpass.getuser(), folder=folder
        )
        (folder / "slurm.conf").write_text(settings)
        slurm = Slurm(folder)

        def start(*command):
            daemon = subprocess.Popen(command, env=slurm.environment, stdin=subprocess.DEVNULL)
            daemons.callback(daemon.wait)
            daemons.callback(daemon.terminate)

        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        start("munged", "--foreground", f"--socket={folder}/munge.socket", *files)
        wait_until((folder / "munge.socket").exists, seconds=30)
        start("slurmctld", "-D")
        start("slurmd", "-D", "-N", host)
        wait_until(
            lambda: slurm("sinfo", "--noheader", "--format=%T") == "idle", seconds=60, pause=0.1
        )
        try:
            yield slurm
        finally:
            slurm("scancel", "--partition=test")
            wait_until(lambda: not slurm("squeue", "--noheader"), pause=0.1)
