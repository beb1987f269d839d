"""Every way to open a table gives Go's results, as cmd/internal/testvectors wrote them."""

import csv

import numpy as np
import pytest

import yukawa


@pytest.mark.parametrize(
    ("reference", "path", "fast"),
    [
        ("default", None, "none"),
        ("default", None, "all"),
        ("default", ".build/tables/default.ykw", ()),
        ("default", "assets/default.arrow", "u_ex"),
        ("mhnc", None, "none"),
        ("mhnc", None, "all"),
        ("mhnc", ".build/tables/mhnc.ykw", ()),
        ("mhnc", "assets/mhnc.arrow", "u_ex"),
        ("reference", None, "none"),
        ("reference", None, "all"),
        ("reference", ".build/tables/reference.ykw", ()),
        ("reference", "assets/reference.arrow", "u_ex"),
        ("narrow", ".build/tables/narrow.ykw", ()),
        ("narrow", ".build/tables/narrow.arrow", ()),
        ("narrow", ".build/tables/narrow.arrow", yukawa.load().quantities),
    ],
)
def test_agrees_with_go(root, tables, reference, path, fast):
    table = yukawa.load(path and root / path, fast, model=None if path or reference == "default" else reference)
    numbers = np.fromfile(tables / f"{reference}.vectors", "<f8")
    for each in table, *map(table.of_phase, table.phases):
        states = int(numbers[0])
        section, numbers = np.split(numbers[1:], [states * (4 + 6 * len(yukawa.QUANTITIES))])
        check_section(each, section.reshape(-1, states))
    assert numbers.size == 0


def check_section(table, rows):
    kappa, gamma, regime, phase = rows[:4]
    assert np.array_equal(table.phase(kappa, gamma), np.array(["fluid", "bcc", "fcc", "outside"])[phase.astype(int)])
    assert np.array_equal(
        table.regime(kappa, gamma), np.array(["outside", "weak", "strong", "frozen"])[regime.astype(int)]
    )
    state = table.state(kappa, gamma)
    for name, parts in zip(yukawa.QUANTITIES, rows[4:].reshape(-1, 3, 2, len(kappa)), strict=True):
        assert (name in table.quantities) == np.isfinite(parts[0, 0]).any()  # Go gives NaN for one that is absent
        if name not in table.quantities:
            continue
        results = state[name], table.eval(name, kappa, gamma), *table.grad(name, kappa, gamma)
        for got, (want, allowed) in zip(results, [parts[0], parts[0], *parts], strict=True):
            close = (got >= want - allowed) & (got <= want + allowed) | np.isnan(got) & np.isnan(want)
            assert close.all(), (name, kappa[~close][0], gamma[~close][0], got[~close][0], want[~close][0])


@pytest.mark.parametrize("suffix", [".arrow", ".ykw"])
@pytest.mark.parametrize(
    ("name", "model", "domain"), [("v1", "variational", (0, 2, 32, 128)), ("v1-mhnc", "mhnc", (3, 4, 576, 4096))]
)
def test_format_version_1(root, name, model, domain, suffix):
    path = root / "table" / "testdata" / name
    table = yukawa.load(path.with_suffix(suffix))
    assert (table.model, table.domain) == (model, domain)
    for row in csv.DictReader(path.with_suffix(".csv").read_text().splitlines()):
        state = float(row["kappa"]), float(row["gamma"])
        for quantity in table.quantities:
            assert table.eval(quantity, *state) == pytest.approx(float(row[quantity]), rel=1e-12, nan_ok=True)


@pytest.mark.parametrize("name", ["v2.arrow", "v2.ykw", "v2-fcc.ykw"])
def test_format_version_2(root, name):
    path = root / "table" / "testdata" / name
    table = yukawa.load(path)
    assert table.phases == (("fcc",) if "fcc" in name else ("fluid", "bcc", "fcc"))
    for row in csv.DictReader(path.with_suffix(".csv").read_text().splitlines()):
        state = float(row["kappa"]), float(row["gamma"])
        assert (table.phase(*state), table.regime(*state)) == (row["phase"], row["regime"])
        np.testing.assert_equal(table.eval("gamma_melt", *state), float(row["gamma_melt"]))
        for quantity in {"u_ex", "s_ex"} & set(table.quantities):
            assert table.eval(quantity, *state) == pytest.approx(float(row[quantity]), rel=1e-12, nan_ok=True)
