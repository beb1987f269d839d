"""pyarrow makes sense of a table with no code of ours, as docs/internals/format.md says."""

import hashlib
import json
import subprocess
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest

ROOT = Path(__file__).parent.parent
DEFAULT = ROOT / "assets" / "default.arrow"
REFERENCE = ROOT / "assets" / "reference.arrow"


@pytest.fixture(scope="module")
def table():
    return pa.ipc.open_file(DEFAULT).read_all()


def metadata(table, key):
    return json.loads(table.schema.metadata[f"yukawa.{key}".encode()])


def yukawa(*args, stdin=None):
    command = ["go", "run", "./cmd/yukawa", *map(str, args)]
    return subprocess.run(command, cwd=ROOT, input=stdin, capture_output=True, text=True, check=True).stdout


def test_schema_describes_itself(table):
    assert table.column_names[:2] == ["kappa", "gamma"]
    assert metadata(table, "format_version") == 1
    assert all(size <= metadata(table, "tolerance") for size in metadata(table, "errors").values())
    for field in table.schema:
        assert field.type == pa.float64()
        assert field.metadata[b"meaning"].decode() == metadata(table, "quantities")[field.name]["meaning"]


def test_columns_and_formulas_give_the_model(table):
    rows = table.take(np.arange(1000, table.num_rows, 997))
    values = {name: rows[name].to_numpy() for name in rows.column_names}
    states = "".join(f"{k},{g}\n" for k, g in zip(values["kappa"], values["gamma"], strict=True))
    exact = json.loads(yukawa("eval", "-", "--exact", "--format", "json", stdin="kappa,gamma\n" + states))
    described = metadata(table, "quantities")
    for name in exact[0].keys() - {"regime"} - values.keys():
        assert "formula" in described[name]
    for name in list(exact[0])[:-1]:
        if name not in values:
            values[name] = eval(described[name]["formula"], {"sqrt": np.sqrt}, values)
        np.testing.assert_allclose(
            values[name], [row[name] for row in exact], rtol=1e-10, equal_nan=False, err_msg=name
        )


def test_a_table_with_phases_describes_itself():
    table = pa.ipc.open_file(REFERENCE).read_all()
    assert table.column_names[:3] == ["kappa", "gamma", "phase"] and metadata(table, "format_version") == 2
    assert [phase["phase"] for phase in metadata(table, "phases")] == table["phase"].unique().to_pylist()
    nodes = table.to_pandas().dropna()
    for phase, stable in {"fluid": "gamma <= gamma_melt", "fcc": "gamma > gamma_melt"}.items():
        rows = nodes.query(f"phase == '{phase}' and {stable} and kappa > 0").iloc[::997]
        states = rows[["kappa", "gamma"]].to_csv(index=False)
        found = yukawa("eval", "-", "--model", "reference", "--phase", phase, "--format", "json", stdin=states)
        assert len(rows) > 10
        np.testing.assert_allclose(
            rows["u_ex"], [row["u_ex"] for row in json.loads(found)], rtol=1e-10, equal_nan=False
        )


@pytest.mark.parametrize("path", [DEFAULT, REFERENCE])
def test_checksum_is_as_documented(path):
    table = pa.ipc.open_file(path).read_all()
    digest = hashlib.sha256()
    for key, value in sorted(table.schema.metadata.items()):
        if key.startswith(b"yukawa.") and key != b"yukawa.checksum":
            digest.update(key + b"\n" + value + b"\n")
    for name in table.column_names:
        values = table[name].to_numpy()
        data = "".join(values + "\n").encode() if name == "phase" else values.astype("<f8").tobytes()
        digest.update(name.encode() + b"\n" + data)
    assert table.schema.metadata[b"yukawa.checksum"].decode() == "sha256:" + digest.hexdigest()


@pytest.mark.parametrize("compression", [None, "lz4", "zstd"])
@pytest.mark.parametrize(("model", "source"), [("variational", DEFAULT), ("reference", REFERENCE)])
def test_a_table_rewritten_by_pyarrow_still_loads(tmp_path, model, source, compression):
    table, path = pa.ipc.open_file(source).read_all(), tmp_path / "copy.arrow"
    with pa.ipc.new_file(path, table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)) as writer:
        writer.write_table(table, max_chunksize=10_000)
    state = ["eval", "--kappa", 2.01, "--gamma", 101, "--format", "csv"]
    assert yukawa(*state, "--table", path) == yukawa(*state, "--model", model)


def test_a_foreign_file_is_named_as_such(tmp_path):
    path = tmp_path / "foreign.arrow"
    foreign = pa.table({"name": pa.array(["a"]).dictionary_encode(), "list": [[1]]})
    with pa.ipc.new_file(path, foreign.schema) as writer:
        writer.write_table(foreign)
    with pytest.raises(subprocess.CalledProcessError) as failure:
        yukawa("info", path)
    assert "not a yukawa table" in failure.value.stderr
