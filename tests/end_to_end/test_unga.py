"""`hetcov unga` on a made-up assembly and, where the data is at hand, on the real one."""

import gzip
import json

import made_up_assembly as made_up
import numpy as np
import pytest
import xarray as xr
from harness import ROOT

from hetcov_report import write_report


@pytest.fixture
def data(tmp_path):
    return made_up.write_assembly(tmp_path / "data")


def analyse(hetcov, *options, status=0):
    config = hetcov.config(made_up.CONFIG)
    return hetcov("unga", config, "--data", "data", *options, status=status)


def load(path):
    return xr.load_dataset(path, engine="h5netcdf")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def check_made_up_results(results):
    assert (results.attrs["format"], results.attrs["format_version"]) == ("hetcov-unga", 1)
    assert results.cluster.dims == ("K", "method", "year", "country")
    assert results.countries.values.tolist() == [17, 18, 18]
    assert results.issue.values.tolist() == ["Peace", "Seas", "Trade", "Other"]
    assert (results.issue_roll_calls == 8).all()
    assert (results.yes.sum("country").drop_sel(issue="Seas").sum("issue") == results.edges).all()
    assert results.bloc_name.values.tolist()[:3] == ["North", "South", "Other"]

    planted = [
        [made_up.bloc_of(c, year) + 1 for c in results.country.values] for year in made_up.YEARS
    ]
    planted[0][results.country.values.tolist().index(made_up.LATECOMER)] = 0
    for method in ("het_cov", "het", "hom_cov", "hom", "refined", "gdp_only"):
        found = results.sel({"K": 3, "method": method})
        assert found.cluster.values.tolist() == found.bloc.values.tolist() == planted, method
        # 1992 with 1993: 40 pairs stay together, of 45 and 46, among 153.
        chance = 45 * 46 / 153
        assert found.stability.values == pytest.approx([1, (40 - chance) / (45.5 - chance)])
        assert found.lcp.values.ravel() == pytest.approx([1 / 3, 1 / 4, 2 / 4])
        assert found.affiliation.values.ravel() == pytest.approx([1 / 3, 1 / 4, 2 / 4])
        assert (found.ideal_point_variance_explained > 0.95).all()


def test_finds_the_planted_blocs(hetcov, data):
    run = analyse(hetcov)
    results = load(hetcov.folder / "unga.h5")
    check_made_up_results(results)
    assert "mean ARI" in run.stdout
    assert json.loads(results.attrs["config"])["gdp"]["transform"] == "standardized"
    shapes = results.shape_country.sel(year=1991).values
    assert [results.country.values[i] if i >= 0 else None for i in shapes] == [
        None if country in (made_up.NO_CODE, made_up.LATECOMER) else country
        for country in made_up.COUNTRIES
    ]


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_the_first_release_of_the_format_still_reads(engine):
    check_made_up_results(xr.load_dataset(ROOT / "tests/fixtures/unga-v1.h5", engine=engine))


def test_countries_without_code_or_gdp_are_kept_and_listed(hetcov, data):
    notices = analyse(hetcov, "--set", "K=3").stderr
    assert "Midland 4 has no code" in notices
    assert "Midland 4 has no GDP for 1991-1993: given the mean of all voters" in notices
    assert (
        "Northland 3 has no GDP for 1991-1993: given the mean of the voters in Northland" in notices
    )
    year = load(hetcov.folder / "unga.h5").sel(year=1992)
    reported = [c for c in made_up.COUNTRIES if c not in (made_up.NO_CODE, made_up.NO_GDP)]
    for country, source, peers in [
        (made_up.NO_GDP, 1, reported[:5]),
        (made_up.NO_CODE, 2, reported),
        (made_up.CODE_NA, 0, [made_up.CODE_NA]),
    ]:
        assert year.gdp_imputed.sel(country=country) == source
        assert year.gdp.sel(country=country).item() == pytest.approx(
            np.mean([made_up.gdp(peer, 1992) for peer in peers])
        )


def test_a_country_spelled_two_ways_is_noted(hetcov, data):
    edit(data / "un_votes.csv", '\n1,"Midland 1"', '\n1,"midland 1"')
    assert "look alike" in analyse(hetcov, "--set", "K=3").stderr


def test_anchors_in_one_cluster(hetcov, data):
    run = analyse(hetcov, "--set", "anchors.South=Northland 1", "--set", "K=3")
    results = load(hetcov.folder / "unga.h5")
    assert "het_cov, K = 3, 1991, 1992, 1993: anchors share a cluster" in run.stderr
    assert results.anchors_together.all()
    assert set(np.unique(results.bloc)) == {0, 1, 3, 4}
    assert set(np.unique(results.cluster)) == {0, 1, 2, 3}


def test_results_do_not_depend_on_threads_file_names_or_other_years(hetcov, data):
    analyse(hetcov, "--threads", 1, "-o", "one.h5")
    (data / "unvotes.csv.gz").write_bytes(gzip.compress((data / "un_votes.csv").read_bytes()))
    (data / "un_votes.csv").unlink()
    analyse(hetcov, "--threads", 3, "-o", "other.h5", "--set", "years.to=1992")
    one, other = load(hetcov.folder / "one.h5"), load(hetcov.folder / "other.h5")
    assert one[["cluster", "alpha"]].sel(year=[1991, 1992]).equals(other[["cluster", "alpha"]])


def test_optional_files_and_keys_may_be_absent(hetcov, data):
    (data / "IdealpointestimatesAll_Apr2020.csv").unlink()
    (data / "ne_110m_admin_0_countries.geojson").unlink()
    run = hetcov("unga", hetcov.config({"years": 1992, "K": 3}), "--data", data)
    results = load(hetcov.folder / "unga.h5")
    assert run.stderr.count("left out") == 2
    assert "ideal_point" not in results
    assert "longitude" not in results
    assert results.cluster.shape == (1, 6, 1, 18)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("years.to=1994", "no votes in 1994"),
        ("years.to=1990", "years.to"),
        ('groups.Pact=["Nortland 1"]', 'did you mean "Northland 1"'),
        ('references=["QQA","Northland 0"]', "listed twice"),
        ("gdp.transform=logs", "gdp.transform"),
        ("gdp.indicator=NY.GDP.PCAP.KD", "API_NY.GDP.PCAP.KD_*.csv is missing"),
        ("group={}", '"groups"'),
        ("K=20", "K = 20 is too many for 1991"),
        ('methods=["bayes"]', "simulations only"),
    ],
)
def test_a_bad_config_is_named(hetcov, data, setting, message):
    assert message in analyse(hetcov, "--set", setting, status=2).stderr
    assert "unga.h5" not in hetcov.files()


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("un_votes.csv", '"vote"', '"choice"', 'no column "vote"'),
        ("un_votes.csv", '"abstain"', '"maybe"', 'the vote "maybe"'),
        ("un_roll_calls.csv", "1991-11-01", "soon", 'line 2: the date "soon"'),
        ("wdi_country.csv", '"region"', '"area"', 'no column "region"'),
        ("worldbank/API_NY.GDP.PCAP.CD_DS2_en_csv_v2_1.csv", "1992", "1892", 'no column "1992"'),
        (
            "worldbank/API_NY.GDP.PCAP.CD_DS2_en_csv_v2_1.csv",
            "Country Code",
            "Code",
            'no column "Country Code"',
        ),
        ("ne_110m_admin_0_countries.geojson", "geometry", "shape", "not a GeoJSON"),
    ],
)
def test_a_bad_file_is_named(hetcov, data, file, old, new, message):
    edit(data / file, old, new)
    error = analyse(hetcov, status=2).stderr
    assert file in error
    assert message in error


def test_a_missing_file_is_named(hetcov, data):
    (data / "un_roll_call_issues.csv").unlink()
    assert "un_roll_call_issues.csv is missing" in analyse(hetcov, status=2).stderr


def test_the_real_votes_give_the_papers_stability(hetcov, test_data):
    methods = ["het_cov", "hom_cov", "het", "hom"]
    hetcov(
        "unga", ROOT / "configs/unga.json", "--data", test_data / "data/unga",
        "--set", "K=3", "--set", f"methods={json.dumps(methods)}",
    )  # fmt: skip
    results = load(hetcov.folder / "unga.h5")
    sizes = results[["countries", "roll_calls", "edges"]].sel(year=[1990, 1995, 2000])
    assert sizes.to_dataframe().to_numpy().tolist() == [
        [154, 86, 11160],
        [177, 79, 9994],
        [182, 77, 10308],
    ]
    assert results.sizes["country"] == 191
    assert results.country_code.sel(country="Namibia") == "NAM"
    stability = results.stability.sel(K=3).mean("year_pair").values.tolist()
    assert stability[0] == pytest.approx(0.874, abs=0.05)
    assert stability == sorted(stability, reverse=True)


def test_the_joint_model_finds_the_one_change_of_bloc(hetcov, data):
    run = analyse(hetcov, "--set", "joint=true", "--set", "hidden_votes=[0.2]")
    results = load(hetcov.folder / "unga.h5")
    check_made_up_results(results)
    planted = results.bloc.sel({"K": 3, "method": "het_cov"})
    assert (results.joint_bloc == planted).all()
    moved = (planted.diff("year") != 0) & (planted.shift(year=1) > 0)
    assert moved.sum() == 1
    assert ((results.joint_change_probability > 0.5) == moved).all()
    loss = results.hidden_log_loss.mean(["hidden_share", "year"])
    assert loss.sel(contender="joint") < loss.sel(contender="one bloc") / 2
    assert "log loss, 20% hidden" in run.stdout
    folder = write_report([hetcov.folder / "unga.h5"], hetcov.folder / "report").page.parent
    assert len(next(folder.rglob("*joint-changes.csv")).read_text().splitlines()) == 2


def test_the_joint_model_takes_the_configs_clustering(hetcov, data):
    def losses(*options):
        settings = ["joint=true", "hidden_votes=[0.8,0.9]", "methods=[het]", "K=5", *options]
        analyse(hetcov, *(f"--set={setting}" for setting in settings))
        return load(hetcov.folder / "unga.h5").hidden_log_loss.isel(contender=slice(3))

    usual = losses()
    other = losses("clustering.covariate_weight=0")
    assert not other.equals(usual)
    assert losses("clustering.time=pooled").equals(usual)


@pytest.mark.usefixtures("data")
def test_a_year_becomes_files_whose_fit_the_shipped_study_samples(hetcov, tmp_path):
    table = analyse(hetcov, "--set", "years=1993", "--networks", "votes").stdout
    countries, roll_calls, edges = map(int, table.split()[-3:])
    assert len((tmp_path / "votes/1993-edges.csv").read_text().splitlines()) == 1 + edges
    files = "votes/1993-edges.csv", "--nodes", "votes/1993-nodes.csv"
    hetcov("cluster", *files, "-k", 3, "-o", "fit.h5")
    changes = f"model.fit={tmp_path / 'fit.h5'}", "replicates=1", "sweep.signal=[1]", "sweep.n=null"
    hetcov("run", ROOT / "configs/unga_fit.json", *(f"--set={change}" for change in changes))
    results = load(tmp_path / "unga_fit.h5")
    assert results.block_size.sum("community").values.tolist() == [[countries, roll_calls]]
    assert (results.status == 1).all()
    assert "not both" in analyse(hetcov, "--networks", "votes", "-o", "a.h5", status=2).stderr
