"""A made-up assembly in the published formats, quirks included.

Three blocs of six countries vote as blocs, with a little noise. In 1993 Midland 5 joins the North.
"""

import csv
import json
import random

YEARS = [1991, 1992, 1993]
ROLL_CALLS = 24  # A year.
BLOCS = {"Northland": 30_000, "Southland": 1_000, "Midland": 12_000}  # And their GDP.
COUNTRIES = [f"{bloc} {number}" for bloc in BLOCS for number in range(6)]
LATECOMER, NO_CODE, NO_GDP, CODE_NA = "Southland 5", "Midland 4", "Northland 3", "Southland 2"
CONFIG = {
    "name": "made_up",
    "years": {"from": YEARS[0], "to": YEARS[-1]},
    "K": [2, 3],
    "anchors": {"North": "Northland 0", "South": "Southland 0"},
    "groups": {"Pact": ["Northland 1", "Southland 1", LATECOMER, "Midland 5"]},
    "references": ["Northland 0"],
    "featured": ["Midland 5"],
    "country_sets": {"Coast": ["Northland 2", "Midland 2"]},
}


def bloc_of(country, year):
    """From 0."""
    return 0 if (country, year) == ("Midland 5", 1993) else COUNTRIES.index(country) // 6


def codes(country):
    """Of two and of three letters."""
    letter = chr(ord("A") + COUNTRIES.index(country))
    return "NA" if country == CODE_NA else f"Q{letter}", f"QQ{letter}"


def gdp(country, year):
    return list(BLOCS.values())[bloc_of(country, year)] + 100 * int(country[-1]) + 0.5


def write_table(path, rows, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)


def write_votes(folder):
    generator = random.Random(1)
    roll_calls, issues = [["rcid", "date", "descr"]], [["rcid", "issue"]]
    votes = [["rcid", "country", "country_code", "vote"]]
    for year in YEARS:
        for call in range(ROLL_CALLS):
            rcid, sponsor = len(roll_calls), call % 3
            roll_calls.append([rcid, f"{year}-11-{call + 1:02}", 'On "this",\nand that'])
            issues += [[rcid, issue] for issue in (["Trade"], ["Peace", "Seas"], [])[sponsor]]
            for country in COUNTRIES:
                if (country, year) == (LATECOMER, YEARS[0]):
                    continue
                vote = "yes" if bloc_of(country, year) == sponsor else "no"
                if generator.random() < 0.06:
                    vote = generator.choice(["yes", "abstain"])
                votes.append(
                    [rcid, country, "NA" if country == NO_CODE else codes(country)[0], vote]
                )
    write_table(folder / "un_roll_calls.csv", roll_calls)
    write_table(folder / "un_roll_call_issues.csv", issues)
    write_table(folder / "un_votes.csv", votes)


def write_world_bank(folder):
    known = [country for country in COUNTRIES if country != NO_CODE]
    write_table(
        folder / "wdi_country.csv",
        [["iso3c", "iso2c", "country", "region"], ["WLD", "1W", "World", "Aggregates"]]
        + [[*reversed(codes(country)), country, country.split()[0]] for country in known],
    )
    preamble = [["Data Source", "Made up", ""], [], ["Last Updated Date", "2000-01-01", ""], []]
    figures = [
        [
            country,
            codes(country)[1],
            *("" if country == NO_GDP else gdp(country, y) for y in YEARS),
            "",
        ]
        for country in known
    ]
    write_table(
        folder / "worldbank" / "API_NY.GDP.PCAP.CD_DS2_en_csv_v2_1.csv",
        [
            *preamble,
            ["Country Name", "Country Code", *YEARS, ""],
            ["World", "WLD", 9, 9, 9, ""],
            *figures,
        ],
        "utf-8-sig",
    )


def write_optional_files(folder):
    write_table(
        folder / "IdealpointestimatesAll_Apr2020.csv",
        [["session", "IdealPoint", "iso3c", "Countryname"]]
        + [
            [
                year - 1945,
                [2, -1, 0][bloc_of(country, year)] + int(country[-1]) / 10,
                codes(country)[1],
                country,
            ]
            for country in COUNTRIES
            for year in YEARS
        ],
    )
    features = []
    for index, country in enumerate(COUNTRIES):
        x, y = 20 * (index % 6) - 60, 30 * (index // 6) - 30
        square = [[x, y], [x + 18, y], [x + 18, y + 25], [x, y + 25], [x, y]]
        features.append(
            {
                "properties": {"ISO_A3": "-99", "ADM0_A3": codes(country)[1]},
                "geometry": {"type": "MultiPolygon", "coordinates": [[square]]},
            }
        )
    collection = {"type": "FeatureCollection", "features": features}
    (folder / "ne_110m_admin_0_countries.geojson").write_text(json.dumps(collection))


def write_assembly(folder):
    write_votes(folder)
    write_world_bank(folder)
    write_optional_files(folder)
    return folder
