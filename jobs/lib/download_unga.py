"""Downloads the public files that `hetcov unga` reads: python3 download_unga.py FOLDER.

Files wait in FOLDER/.partial until all that are needed have come whole. So a failed run leaves
nothing that looks like data, and the next run fetches only the rest.
"""

import csv
import http.client
import io
import json
import os
import sys
import time
import urllib.error
import urllib.request
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

GITHUB = "https://raw.githubusercontent.com"
VOTES = f"{GITHUB}/rfordatascience/tidytuesday/main/data/2021/2021-03-23"
WORLD_BANK = "https://api.worldbank.org/v2"
ATTEMPTS = 3
MOST_BYTES = 256 << 20


class DownloadError(Exception):
    """The message says what came in place of the file."""


def unchanged(body: bytes) -> bytes:
    return body


def gdp_table(body: bytes) -> bytes:
    """The table in the World Bank's archive, whose name changes with every release."""
    with zipfile.ZipFile(io.BytesIO(body)) as archive:
        for member in archive.infolist():
            if member.filename.startswith("API_") and member.file_size <= MOST_BYTES:
                return archive.read(member)
    raise DownloadError("the archive holds no API_*.csv")


def country_table(body: bytes) -> bytes:
    """The World Bank's JSON list of countries, with the columns of the R package WDI."""
    paging, countries = json.loads(body)
    if int(paging["pages"]) != 1:
        raise DownloadError("the list of countries has more than one page")
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["iso3c", "iso2c", "country", "region"])
    table.writerows(
        [entry["id"], entry["iso2Code"], entry["name"], entry["region"]["value"].strip()]
        for entry in countries
    )
    return text.getvalue().encode()


def whole_json(body: bytes) -> bytes:
    json.loads(body)
    return body


@dataclass(frozen=True)
class Source:
    name: str  # In the data folder, and on a mirror.
    url: str
    marker: bytes  # Near the start of the real file, and of no error page.
    convert: Callable[[bytes], bytes] = unchanged
    needed: bool = True


SOURCES = [
    Source("unvotes.csv", f"{VOTES}/unvotes.csv", b"country_code"),
    Source("roll_calls.csv", f"{VOTES}/roll_calls.csv", b"rcid"),
    Source("issues.csv", f"{VOTES}/issues.csv", b"rcid"),
    Source(
        "wdi_country.csv",
        f"{WORLD_BANK}/country?format=json&per_page=1000",
        b"iso3c",
        country_table,
    ),
    Source(
        "API_NY.GDP.PCAP.CD_DS2_en_csv_v2.csv",
        f"{WORLD_BANK}/en/indicator/NY.GDP.PCAP.CD?downloadformat=csv",
        b"Country Code",
        gdp_table,
    ),
    Source(
        "IdealpointestimatesAll_Apr2020.csv",
        f"{GITHUB}/evoeten/United-Nations-General-Assembly-Votes-and-Ideal-Points/"
        "0348475673253b6b9d74b1baac58940bb3b39c39/Output/IdealpointestimatesAll_Apr2020.csv",
        b"iso3c",
        needed=False,
    ),
    Source(
        "ne_110m_admin_0_countries.geojson",
        f"{GITHUB}/martynafford/natural-earth-geojson/master/110m/cultural/"
        "ne_110m_admin_0_countries.json",
        b"FeatureCollection",
        whole_json,
        needed=False,
    ),
]


def fetch_once(url: str) -> bytes:
    request = urllib.request.Request(url, headers={"User-Agent": "hetcov"})
    with urllib.request.urlopen(request, timeout=60) as response:
        body: bytes = response.read(MOST_BYTES + 1)
        promised = int(response.headers.get("Content-Length", len(body)))
    if len(body) > MOST_BYTES:
        raise DownloadError(f"the file is larger than {MOST_BYTES >> 20} MiB")
    if len(body) < promised:
        raise ConnectionError(f"the connection was cut after {len(body)} of {promised} bytes")
    return body


def fetch(url: str) -> bytes:
    """Tries again after a fault of the network or the server, but not after a refusal."""
    for attempt in range(ATTEMPTS):
        time.sleep(0.5 * attempt**2)
        try:
            return fetch_once(url)
        except (OSError, http.client.HTTPException) as error:
            cause = str(error)
            if isinstance(error, urllib.error.HTTPError) and error.code < 500:
                break
    raise DownloadError(cause)


def download(source: Source, url: str, folder: Path) -> None:
    try:
        content = source.convert(fetch(url))
    except (ValueError, LookupError, TypeError, zipfile.BadZipFile) as error:
        raise DownloadError(f"the server sent something else ({error})") from error
    if source.marker not in content[:4096] or content.lstrip().startswith(b"<"):
        raise DownloadError("the server sent something else, such as an error page")
    unfinished = folder / ".unfinished"
    unfinished.write_bytes(content)
    unfinished.replace(folder / source.name)


def download_all(folder: Path, mirror: str) -> None:
    partial = folder / ".partial"
    partial.mkdir(parents=True, exist_ok=True)
    for source in SOURCES:
        if (partial / source.name).exists() or (folder / source.name).exists():
            continue
        url = f"{mirror.rstrip('/')}/{source.name}" if mirror else source.url
        print(f"downloading {url}", file=sys.stderr)
        try:
            download(source, url, partial)
        except DownloadError as error:
            if source.needed:
                sys.exit(f"cannot download {source.name}: {error}; run again to continue")
            print(f"going on without {source.name}: {error}", file=sys.stderr)
    for file in list(partial.iterdir()):
        file.replace(folder / file.name)
    partial.rmdir()


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    try:
        download_all(Path(sys.argv[1]), os.environ.get("HETCOV_UNGA_MIRROR", ""))
    except OSError as failure:
        sys.exit(f"cannot write the data: {failure}")
