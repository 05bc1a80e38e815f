"""What the set-up scripts install, with stand-ins for the package manager."""

import shutil
import subprocess

import pytest
from harness import ROOT


@pytest.fixture
def ensure(tmp_path):
    """Calls ensure_packages with only `tools` on the PATH, and returns what it did."""

    def call(packages, **tools):
        for name in ("env", "touch", "chmod"):
            (tmp_path / name).symlink_to(shutil.which(name))
        for name, body in tools.items():
            tool = tmp_path / name.replace("_", "-")
            tool.write_text(f"#!/bin/sh\n{body}\n")
            tool.chmod(0o755)
        script = f'set -eu; source "$0"; ensure_packages {packages}'
        command = [shutil.which("bash"), "-c", script, ROOT / "jobs/lib/packages.sh"]
        return subprocess.run(
            command,
            cwd=tmp_path,
            env={"PATH": str(tmp_path)},
            capture_output=True,
            text=True,
            check=False,
        )

    return call


APT = {
    "sudo": 'exec "$@"',
    "apt_cache": "echo offered",
    "apt_get": 'echo "$@" >> calls; [ "$1" = update ] || { touch cmake; chmod +x cmake; }',
}


def test_nothing_is_installed_where_all_is_present(ensure, tmp_path):
    done = ensure("cmake make", cmake="", make="", **APT)
    assert (done.returncode, done.stderr) == (0, "")
    assert not (tmp_path / "calls").exists()


def test_only_what_is_missing_is_announced_and_installed(ensure, tmp_path):
    done = ensure("cmake make", make="", **APT)
    assert (done.returncode, done.stderr) == (0, "Installing with apt-get: cmake\n")
    assert (tmp_path / "calls").read_text().endswith("--no-install-recommends cmake\n")


def test_elsewhere_the_missing_packages_are_named(ensure):
    done = ensure("cmake make -- libfmt-dev", make="")
    assert done.returncode == 1
    assert "Missing, by their Debian names: cmake." in done.stderr
    assert "CMake will fetch them: libfmt-dev" in done.stderr
