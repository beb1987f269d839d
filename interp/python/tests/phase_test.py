"""A table with phases, and the table of one phase."""

import gc
import pickle
import shutil
import subprocess
from multiprocessing.reduction import ForkingPickler

import numpy as np
import pytest

import yukawa


@pytest.fixture(scope="module")
def table():
    return yukawa.load(model="reference")


def test_the_phase_has_a_name(table):
    assert table.phases == ("fluid", "bcc", "fcc")
    assert table.phase(2, [100, 600, 5000, -1]).tolist() == ["fluid", "bcc", "fcc", "outside"]
    assert table.phase(2, 600) == "bcc" and isinstance(table.phase(2, 600), str)
    with pytest.raises(ValueError, match="use Table.phase"):
        table.eval("phase", 2, 600)


def test_a_table_without_phases_is_all_fluid():
    table = yukawa.load()
    assert table.phases == () and table.phase([2, 11], 5000).tolist() == ["fluid", "outside"]
    with pytest.raises(ValueError, match="variational table has no phases"):
        table.of_phase("fluid")


def test_one_phase_has_its_metastable_states(table):
    fcc = table.of_phase("FCC")
    assert fcc.phases == ("fcc",) and fcc.phase(2, [100, 600]).tolist() == ["outside", "fcc"]
    assert fcc.eval("f_ex", 2, 600) > table.eval("f_ex", 2, 600)
    assert fcc.clamp(2, 0)[1] == pytest.approx(0.9 * table.eval("gamma_melt", 2, 1), rel=1e-3)
    with pytest.raises(ValueError, match="has no phase 'bcc'; it has fcc"):
        fcc.of_phase("bcc")


def test_no_state_gives_nan(table):
    rng = np.random.default_rng(1)
    kappa, gamma = rng.uniform(0, 10, 100_000), 10 ** rng.uniform(-3, 9, 100_000)
    assert not np.isnan(list(table.state(kappa, gamma).values())).any()


def test_an_energy_within_the_latent_heat_gives_the_boundary(table):
    kappa = np.linspace(0.1, 10, 300)
    melting = table.eval("gamma_melt", kappa, 1)
    sides = [(1.5 + table.eval("u_ex", kappa, gamma)) / gamma for gamma in (melting, np.nextafter(melting, np.inf))]
    assert np.array_equal(table.invert("energy", kappa, np.mean(sides, axis=0)), melting)
    assert not np.isnan(table.invert("energy", kappa, table.reach("energy", kappa))).any()


def test_a_value_below_all_of_the_fluids_is_reached_in_the_crystal(root, tmp_path):
    path = tmp_path / "freezing.arrow"  # it begins just below melting, where u_ex drops
    arguments = "generate --model reference --kappa 4.7:4.8 --gamma 1e4:2e4 -o".split()
    subprocess.run([root / ".build" / "yukawa", *arguments, path], check=True)
    table, kappa = yukawa.load(path), 4.667
    start = table.clamp(kappa, 0)
    assert table.phase(*start) == "fluid" and table.eval("u_ex", *start) > 8.4
    gamma = table.invert("u_ex", kappa, 8.4)
    assert table.phase(kappa, gamma) == "fcc" and table.eval("u_ex", kappa, gamma) == pytest.approx(8.4, rel=1e-10)
    least, _ = table.reach("u_ex", kappa)
    assert least == table.eval("u_ex", kappa, np.nextafter(table.eval("gamma_melt", *start), np.inf)) < 8.4


def test_only_the_fluid_inverts_what_levels_off(table):
    fluid = table.of_phase("fluid")
    assert fluid.invert("cv_ex", 2, fluid.eval("cv_ex", 2, 50)) == pytest.approx(50)
    with pytest.raises(ValueError, match="only the fluid phase has its inverse"):
        table.invert("cv_ex", 2, 1)


def test_one_phase_outlives_its_parent_and_pickles(root, table):
    fcc = yukawa.load(root / "table" / "testdata" / "v2.ykw").of_phase("fcc")
    gc.collect()
    for each in fcc, pickle.loads(pickle.dumps(fcc)):
        assert each.phases == ("fcc",) and each.eval("u_ex", 1.37, 3900) == pytest.approx(1575.4228193104182, rel=1e-12)
    data = pickle.dumps(table.of_phase("bcc"))
    assert len(data) < 300 and pickle.loads(data) is table.of_phase("bcc")


def test_one_phase_of_a_lost_file_fails_only_when_used(root, tmp_path):
    path = shutil.copy(root / "table" / "testdata" / "v2.ykw", tmp_path)
    data = ForkingPickler.dumps(yukawa.load(path).of_phase("bcc"))
    shutil.rmtree(tmp_path)
    arrived = pickle.loads(data)  # raising here would hang a pool
    with pytest.raises(OSError, match="changed or removed while"):
        arrived.eval("u_ex", 1, 1000)
