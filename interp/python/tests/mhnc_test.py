"""The second table: how it is chosen, what it lacks, and its ceiling."""

import pickle

import numpy as np
import pytest

import yukawa


def test_a_model_is_chosen_by_name(root):
    table = pickle.loads(pickle.dumps(yukawa.load(model="mhnc")))
    assert table is yukawa.load(model="MHNC") and yukawa.load(model="variational") is yukawa.load()
    assert table.eval("u_ex", 2, 4) == pytest.approx(0.7993, rel=2e-3)  # from LAMMPS
    with pytest.raises(ValueError, match="the models are variational, mhnc"):
        yukawa.load(model="hnc")
    with pytest.raises(ValueError, match="not both"):
        yukawa.load(root / "assets" / "mhnc.arrow", model="mhnc")
    with pytest.raises(ValueError, match="this mhnc table has no s_ex_empirical"):
        table.eval("s_ex_empirical", 2, 4)


def test_clamp_reach_and_invert_stop_at_the_ceiling():
    table = yukawa.load(model="mhnc")
    kappa, top = table.clamp(np.linspace(0, 10, 1001), np.inf)
    assert (table.regime(kappa, top) == "frozen").all()
    assert (table.regime(kappa, np.nextafter(top, np.inf)) == "outside").all()
    least, _ = table.reach("s_ex", kappa)
    assert table.invert("s_ex", kappa, least) == pytest.approx(top, rel=1e-9)
    with pytest.warns(RuntimeWarning, match="cannot be reached"):
        assert np.isnan(table.invert("s_ex", kappa, 1.001 * least)).all()
