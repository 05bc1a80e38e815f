import made_up
import numpy as np
import pytest
import xarray as xr

import hetcov_report as hr

SWEEP = {"r3": [0, 0.1, 0.2], "d_cov": [0, 0.5]}


def test_the_tidy_tables_agree_with_each_other(path):
    status = np.ones((6, 4, 12))
    status[2, 1, :3], status[4, :, 8:] = 2, 0
    made_up.study(path, SWEEP, status=status)
    summary, runs = hr.read_table(path), hr.read_table(path, replicates=True)
    assert (len(summary), len(runs), runs.failed.sum()) == (48, 2 * (288 - 16), 6)
    groups = runs.groupby(["r3", "d_cov", "method", "node_type"], sort=False).misclustering
    np.testing.assert_allclose(groups.mean(), summary.misclustering_mean)
    np.testing.assert_allclose(groups.sem(), summary.misclustering_se)


@pytest.mark.parametrize("make", [made_up.study, made_up.clustering, made_up.assembly])
def test_the_dataset_is_what_xarray_itself_reads(path, make):
    with xr.open_dataset(make(path), engine="h5netcdf") as expected:
        xr.testing.assert_equal(hr.read_dataset(path), expected)


def test_swept_parameters_are_coordinates(path):
    dataset = hr.read_dataset(made_up.study(path, SWEEP))
    grid = dataset.set_index(cell=["r3", "d_cov"]).unstack("cell")
    expected = dataset.misclustering.sel({"cell": 3, "method": "het"})
    np.testing.assert_array_equal(
        grid.misclustering.sel({"r3": 0.1, "d_cov": 0.5, "method": "het"}), expected
    )


def test_another_kind_of_file_is_refused(path):
    with pytest.raises(hr.InputError, match="a hetcov-clustering file, not a hetcov-study file"):
        hr.read_table(made_up.clustering(path))
