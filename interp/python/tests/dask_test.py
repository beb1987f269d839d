import os
import re
import shutil
import zlib
from pathlib import Path

import dask
import dask.array
import dask.dataframe
import numpy as np
import pandas as pd
import psutil
import pytest
import xarray as xr
from dask.distributed import Client, LocalCluster

import yukawa

TABLE = yukawa.load()
KAPPA, GAMMA = np.random.default_rng(1).uniform([[0.5], [1]], [[9], [500]], (2, 3000))
WANT = TABLE.eval("u_ex", KAPPA, GAMMA)


def refuse_to_compute(*arguments, **options):
    raise AssertionError("something was computed")


@pytest.mark.parametrize(
    "make",
    [
        lambda numbers: dask.array.from_array(numbers, 700),
        lambda numbers: xr.DataArray(numbers, dims="x").chunk(700),
        lambda numbers: dask.dataframe.from_pandas(pd.Series(numbers), 4),
    ],
    ids=["array", "xarray", "dataframe"],
)
def test_dask_stays_lazy(make):
    kappa, gamma = make(KAPPA), make(GAMMA)
    with dask.config.set(scheduler=refuse_to_compute):
        lazy = TABLE.ufunc("u_ex")(kappa, gamma)
    assert type(lazy) is type(kappa) and dask.is_dask_collection(lazy)
    np.testing.assert_array_equal(lazy.compute(), WANT)


def test_dask_tells_tables_and_quantities_apart(tables):
    reference, kappa = yukawa.load(model="reference"), dask.array.from_array(KAPPA)
    choices = TABLE, reference, reference.of_phase("fcc"), yukawa.load(tables / "mhnc.ykw")
    lookups = [(table, name) for table in choices for name in ("u_ex", "p_ex")]
    results = dask.compute(*(table.ufunc(name)(kappa, 900) for table, name in lookups))
    np.testing.assert_array_equal(results, [table.eval(name, KAPPA, 900) for table, name in lookups])
    assert TABLE.ufunc("u_ex")(kappa, 900).name == TABLE.ufunc("u_ex")(kappa, 900).name


@pytest.fixture(scope="module")
def client():
    """A cluster of two processes, on the loopback interface only."""
    loopback = "127.0.0.1"
    servers = {"dashboard_address": f"{loopback}:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host=loopback, **servers) as cluster,
        Client(cluster) as client,
    ):
        processes = map(psutil.Process, [os.getpid(), *client.run(os.getpid).values()])
        assert {socket.laddr.ip for process in processes for socket in process.net_connections()} == {loopback}
        yield client


@pytest.mark.parametrize("source", ["package", "file"])
def test_a_cluster_evaluates_a_hundred_million_states(client, source, tables, tmp_path):
    if source == "file":
        path = shutil.copy(tables / "reference.ykw", tmp_path)
        table = yukawa.load(path)
    else:
        table, path = TABLE, str(Path(yukawa.__file__).with_name("default.ykw"))
    chunk, chunks = 10**6, 100

    def numbers(block_id, least, most):
        return np.random.default_rng([*block_id, most]).uniform(least, most, chunk)

    def lazy(least, most):
        shape = {"chunks": ((chunk,) * chunks,), "meta": np.empty(0)}
        return dask.array.map_blocks(lambda block_id: numbers(block_id, least, most), **shape)

    energy = table.ufunc("u_ex")(lazy(0, 10), lazy(1, 5000))
    checksums = energy.map_blocks(lambda block: np.array([zlib.crc32(block)]), chunks=(1,), meta=np.empty(0, int))
    assert energy.size == 10**8
    want = [zlib.crc32(table.eval("u_ex", numbers([i], 0, 10), numbers([i], 1, 5000))) for i in range(chunks)]
    assert checksums.compute().tolist() == want

    reports = client.run(lambda: [Path("/proc/self", name).read_text() for name in ("status", "smaps")])
    assert len(reports) == 2
    for status, mappings in reports.values():
        assert 1024 * int(re.search(r"VmHWM:\s+(\d+) kB", status)[1]) < 500e6
        (shared,) = re.findall(rf"{re.escape(path)}\n.*?Shared_Clean:\s+(\d+).*?Shared_Dirty:\s+(\d+)", mappings, re.S)
        assert 1024 * sum(map(int, shared)) > 0.9 * os.path.getsize(path)
