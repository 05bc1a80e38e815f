"""jobs/unga.sh and its download, against a server on loopback. No test reaches the publishers."""

import csv
import io
import json
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import made_up_assembly as made_up
import pytest
from harness import ROOT, environment

GDP = "API_NY.GDP.PCAP.CD_DS2_en_csv_v2.csv"
MAP = "ne_110m_admin_0_countries.geojson"
IDEAL_POINTS = "IdealpointestimatesAll_Apr2020.csv"


def as_published(data):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        zipped.writestr("Metadata_Country_API_NY.GDP.PCAP.CD.csv", "Country Code\n")
        (table,) = (data / "worldbank").iterdir()
        zipped.write(table, table.name)
    countries = [
        {"id": iso3, "iso2Code": iso2, "name": name, "region": {"value": f"{region} "}}
        for iso3, iso2, name, region in csv.reader(
            (data / "wdi_country.csv").read_text().splitlines()[1:]
        )
    ]
    return {
        "unvotes.csv": (data / "un_votes.csv").read_bytes(),
        "roll_calls.csv": (data / "un_roll_calls.csv").read_bytes(),
        "issues.csv": (data / "un_roll_call_issues.csv").read_bytes(),
        "wdi_country.csv": json.dumps([{"pages": 1}, countries]).encode(),
        GDP: archive.getvalue(),
        IDEAL_POINTS: (data / IDEAL_POINTS).read_bytes(),
        MAP: (data / MAP).read_bytes(),
    }


class Publisher(BaseHTTPRequestHandler):
    """Serves `server.files`, after playing each of a file's `server.faults` once."""

    def do_GET(self):
        name = self.path.rsplit("/", 1)[1]
        self.server.requests.append(name)
        fault = self.server.faults[name].pop() if self.server.faults.get(name) else None
        body = (
            b"<html>No rcid or country_code here</html>"
            if fault == "page"
            else self.server.files[name]
        )
        self.send_response(fault if isinstance(fault, int) else 200)
        self.send_header("Location", f"/moved/{name}")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path):
    with HTTPServer(("127.0.0.1", 0), Publisher) as server:
        server.files = as_published(made_up.write_assembly(tmp_path / "published"))
        server.faults, server.requests = {}, []
        server.environment = environment() | {
            "HETCOV_UNGA_MIRROR": f"http://127.0.0.1:{server.server_port}",
            "no_proxy": "*",
        }
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def download(server, folder):
    command = [sys.executable, ROOT / "jobs/lib/download_unga.py", folder]
    return subprocess.run(
        command, env=server.environment, capture_output=True, text=True, check=False
    )


def test_the_job_downloads_analyses_and_reports(server, program, tmp_path):
    server.faults = {"unvotes.csv": [302], GDP: ["cut"], "issues.csv": [503]}
    config = tmp_path / "config.json"
    config.write_text(json.dumps(made_up.CONFIG))
    report = tmp_path / "report"
    report.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m hetcov_report "$@"\n')
    report.chmod(0o755)
    variables = server.environment | {
        "HETCOV": str(program),
        "HETCOV_REPORT": str(report),
        "HETCOV_UNGA_CONFIG": str(config),
    }

    def job(*options):
        command = [ROOT / "jobs/unga.sh", "my data", "my results", *options]
        return subprocess.run(
            command, cwd=tmp_path, env=variables, capture_output=True, text=True, check=False
        )

    run = job("--set", "K=3", "--set", 'methods=["het_cov"]')
    assert run.returncode == 0, run.stderr
    assert (tmp_path / "my data/unvotes.csv").read_bytes() == server.files["unvotes.csv"]
    assert "given the mean of the voters in Northland\n" in run.stderr
    assert (tmp_path / "my results/report/index.html").is_file()

    server.requests.clear()
    assert job("--set", "years=1900").returncode == 2
    assert server.requests == []


@pytest.mark.parametrize(
    ("name", "faults", "message"),
    [
        ("issues.csv", [404], "404"),
        ("issues.csv", ["page"], "something else"),
        (GDP, ["page"], "something else"),
        ("issues.csv", ["cut"] * 3, "the connection was cut"),
    ],
)
def test_a_failed_download_leaves_no_data_and_resumes(server, tmp_path, name, faults, message):
    server.faults = {name: list(faults)}
    run = download(server, tmp_path / "data")
    assert run.returncode == 1
    assert f"cannot download {name}" in run.stderr
    assert message in run.stderr
    assert [path.name for path in (tmp_path / "data").iterdir()] == [".partial"]

    assert download(server, tmp_path / "data").returncode == 0
    assert server.requests.count("unvotes.csv") == 1
    assert {path.name for path in (tmp_path / "data").iterdir()} == set(server.files)


def test_the_download_goes_on_without_an_optional_file(server, tmp_path):
    server.faults = {MAP: [404]}
    run = download(server, tmp_path / "data")
    assert run.returncode == 0
    assert f"going on without {MAP}" in run.stderr
    assert {path.name for path in (tmp_path / "data").iterdir()} == set(server.files) - {MAP}
