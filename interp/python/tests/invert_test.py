import numpy as np
import pytest

import yukawa

TABLE = yukawa.load()
KAPPA = np.linspace(0.25, 10, 40)[:, None]
GAMMA = np.geomspace(TABLE.domain.gamma_min, TABLE.domain.gamma_max, 300)


@pytest.mark.parametrize("name", sorted(set(TABLE.quantities) - {"adiabatic_index", "gamma_melt"}))
def test_forward_returns_the_value(name):
    value = TABLE.eval(name, KAPPA, GAMMA)
    again = TABLE.eval(name, KAPPA, TABLE.invert(name, KAPPA, value))
    np.testing.assert_allclose(again, value, rtol=1e-10, equal_nan=False)


@pytest.mark.parametrize(("energy", "u"), [("energy", "u_ex"), ("Energy_Corr", "u_corr")])
def test_the_energy_gives_gamma(energy, u):
    value = (1.5 + TABLE.eval(u, KAPPA, GAMMA)) / GAMMA
    np.testing.assert_allclose(TABLE.invert(energy, KAPPA, value) / GAMMA, 1, rtol=1e-5)
    np.testing.assert_array_equal(TABLE.reach(energy, KAPPA[:, 0]), [value[:, -1], value[:, 0]])


def test_a_number_gives_a_number():
    gamma = TABLE.invert("s_ex", 2, TABLE.eval("s_ex", 2, 100))
    assert isinstance(gamma, float) and gamma == pytest.approx(100, rel=1e-11)


def test_an_unreachable_value_says_what_is_reachable():
    least, most = TABLE.reach("s_ex", 2)
    with pytest.warns(
        RuntimeWarning, match=f"s_ex 1.0 cannot be reached at kappa 2.0, .* {least} to {most}; nor can 1"
    ):
        assert np.isnan(TABLE.invert("s_ex", 2, [1, -2, 5])).tolist() == [True, False, True]
    with pytest.warns(RuntimeWarning, match="from inf to inf$"):
        assert np.isnan(TABLE.invert("energy", 0, 1))
    assert np.isnan(TABLE.invert("s_ex", [11, 2], [-2, np.nan])).all()


def test_only_a_monotonic_quantity_has_an_inverse():
    with pytest.raises(ValueError, match="does not rise or fall steadily"):
        TABLE.invert("gamma_melt", 2, 440)
