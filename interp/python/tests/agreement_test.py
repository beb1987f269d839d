"""Every way to open a table gives Go's results, as cmd/reference wrote them."""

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
        ("narrow", ".build/tables/narrow.ykw", ()),
        ("narrow", ".build/tables/narrow.arrow", ()),
        ("narrow", ".build/tables/narrow.arrow", yukawa.QUANTITIES),
    ],
)
def test_agrees_with_go(root, tables, reference, path, fast):
    table = yukawa.load(path and root / path, fast, model="mhnc" if (reference, path) == ("mhnc", None) else None)
    numbers = np.fromfile(tables / f"{reference}.reference", "<f8")
    rows = numbers[1:].reshape(-1, int(numbers[0]))
    kappa, gamma, regime = rows[:3]
    assert set(yukawa.QUANTITIES) - set(table.quantities) == ({"s_ex_empirical"} if reference == "mhnc" else set())
    assert np.array_equal(
        table.regime(kappa, gamma), np.array(["outside", "weak", "strong", "frozen"])[regime.astype(int)]
    )
    for name, parts in zip(yukawa.QUANTITIES, rows[3:].reshape(-1, 3, 2, len(kappa)), strict=True):
        if name not in table.quantities:
            continue
        results = table.eval(name, kappa, gamma), *table.grad(name, kappa, gamma)
        for got, (want, allowed) in zip(results, [parts[0], *parts], strict=True):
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
