"""The command with the tools that users have: pyarrow, pandas, Polars, DuckDB and NumPy. Run by make test-python."""

import csv
import datetime as dt
import decimal
import io
import json
import random
import subprocess
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pytest
from astropy import units as u
from astropy.table import QTable, Table
from astropy.time import Time

import yukawa

YUKAWA = Path(__file__).resolve().parents[2] / ".build" / "yukawa"
TABLE = yukawa.load()


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line, status=0, stdin=None):
    done = subprocess.run([YUKAWA, *line.split()], input=stdin, capture_output=True, check=False)
    assert done.returncode == status, done.stderr.decode()
    return done


def read_arrow(path):
    return pa.ipc.open_file(path).read_all()


READERS = {
    "pyarrow.parquet": pq.read_table,
    "pyarrow.arrow": read_arrow,
    "pandas.parquet": pd.read_parquet,
    "pandas.arrow": pd.read_feather,
    "polars.parquet": pl.read_parquet,
    "polars.arrow": pl.read_ipc,
    "duckdb.parquet": lambda path: duckdb.read_parquet(path).fetchnumpy(),
    "duckdb.arrow": lambda path: duckdb.from_arrow(read_arrow(path)).fetchnumpy(),
    "pandas.csv": pd.read_csv,
    "polars.csv": pl.read_csv,
}


@pytest.mark.parametrize("name", READERS)
def test_reads_the_export(name):
    run(f"export -o {name}")
    frame = READERS[name](name)
    kappa, gamma = np.asarray(frame["kappa"]), np.asarray(frame["gamma"])
    assert (kappa.dtype, gamma.dtype, len(set(zip(kappa, gamma, strict=True)))) == (float, float, 151 * 561)
    for quantity in yukawa.load().quantities:
        assert np.asarray(frame[quantity]).dtype == float
        want = TABLE.eval(quantity, kappa, gamma)
        np.testing.assert_allclose(np.asarray(frame[quantity]), want, rtol=1e-11, equal_nan=False)
    # On the melting line itself, rounding decides.
    clear = abs(gamma / TABLE.eval("gamma_melt", kappa, gamma) - 1) > 1e-12
    assert np.array_equal(np.array(list(map(str, frame["regime"])))[clear], TABLE.regime(kappa, gamma)[clear])


@pytest.mark.parametrize("name", ["pyarrow.parquet", "pyarrow.arrow"])
def test_each_column_has_its_meaning(name):
    run(f"export -o {name} --kappa 1,2 --gamma 1:100:3 --quantities p_ex")
    table = READERS[name](name)
    assert table["gamma"].to_pylist() == [1, 10, 100] * 2
    assert table.schema.field("p_ex").metadata == {b"meaning": b"excess pressure", b"unit": "n·kT".encode()}
    assert all(b"meaning" in field.metadata for field in table.schema)
    assert table.schema.metadata[b"yukawa.model"] == b"variational"


STATES = pa.table(
    {
        "name": ["007", None, 'a "long" one, of over twelve bytes', "é"],
        "Kappa": pa.array([1, 2, None, 3], pa.int64()),
        "gamma": pa.array([10.5, None, 7, 400], pa.float32()),
    }
)


def write_stream(table, path):
    with pa.ipc.new_stream(path, table.schema) as writer:
        writer.write_table(table, max_chunksize=3)


def write_file(table, path, compression=None):
    with pa.ipc.new_file(path, table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)) as writer:
        writer.write_table(table)


WRITERS = {
    "pyarrow.parquet": pq.write_table,
    "pyarrow.arrow": write_file,
    "pyarrow.arrows": write_stream,
    "pyarrow.csv": pyarrow.csv.write_csv,
    "pandas.parquet": lambda table, path: table.to_pandas().to_parquet(path),
    "pandas.arrow": lambda table, path: table.to_pandas().to_feather(path),
    "pandas.csv": lambda table, path: table.to_pandas().to_csv(path),
    "polars.parquet": lambda table, path: pl.from_arrow(table).write_parquet(path),
    "polars.arrow": lambda table, path: pl.from_arrow(table).write_ipc(path),
    "polars.arrows": lambda table, path: pl.from_arrow(table).write_ipc_stream(path),
    "polars.csv": lambda table, path: pl.from_arrow(table).write_csv(path),
    "duckdb.parquet": lambda table, path: duckdb.from_arrow(table).write_parquet(path),
    "duckdb.csv": lambda table, path: duckdb.from_arrow(table).write_csv(path),
    "version2.parquet": lambda table, path: pq.write_table(table, path, data_page_version="2.0", row_group_size=3),
}
for codec in "none", "gzip", "brotli", "zstd", "lz4":
    WRITERS[f"{codec}.parquet"] = lambda table, path, codec=codec: pq.write_table(table, path, compression=codec)


@pytest.mark.parametrize("name", WRITERS)
def test_eval_reads_what_it_writes(name):
    WRITERS[name](STATES, name)
    done = run(f"eval {name} --quantities u_ex --format json")
    rows = json.loads(done.stdout)
    assert [(row["kappa"], row["gamma"]) for row in rows] == [(1, 10.5), (2, None), (None, 7), (3, 400)]
    assert [row["name"] or None for row in rows] == STATES["name"].to_pylist()
    want = pytest.approx(TABLE.eval("u_ex", 1, 10.5)), None, None, pytest.approx(TABLE.eval("u_ex", 3, 400))
    assert tuple(row["u_ex"] for row in rows) == want
    assert b"2 of 4 states marked outside" in done.stderr
    assert run("eval - --quantities u_ex --format json", stdin=Path(name).read_bytes()).stdout == done.stdout
    WRITERS[name](STATES[:0], name)
    run(f"eval {name} -o none.parquet")
    assert pq.read_table("none.parquet").num_rows == 0


def every_type(rows):
    """Returns a table in which each column has nulls, and one has too many values for a Parquet dictionary."""
    columns = {
        "bool": (pa.bool_(), lambda i: i % 3 == 0),
        "int8": (pa.int8(), lambda i: i % 100 - 50),
        "uint64": (pa.uint64(), lambda i: 2**64 - 1 - i),
        "float32": (pa.float32(), lambda i: i / 8),
        "float64": (pa.float64(), lambda i: i / 7),
        "decimal": (pa.decimal128(30, 3), lambda i: decimal.Decimal(10**24 + i) / 1000),
        "text": (pa.string(), lambda i: f"a particle whose number is {i} and no other"),
        "large": (pa.large_string(), lambda i: "é" * (i % 20)),
        "bytes": (pa.binary(), lambda i: bytes([i % 256, 0])),
        "date": (pa.date32(), lambda i: dt.date(2020, 1, 1 + i % 28)),
        "naive": (pa.timestamp("ns"), lambda i: 10**18 + 1000 * i),
        "zoned": (pa.timestamp("us", "UTC"), lambda i: 10**15 + i),
        "time": (pa.time64("us"), lambda i: i),
        "duration": (pa.duration("us"), lambda i: i),
        "category": (pa.dictionary(pa.int32(), pa.string()), lambda i: "abc"[i % 3]),
        "list": (pa.list_(pa.string()), lambda i: ["x", None, str(i)][: i % 4]),
        "struct": (pa.struct({"x": pa.float64(), "on": pa.bool_()}), lambda i: {"x": i, "on": i % 5 == 0 or None}),
        "nothing": (pa.null(), lambda _: None),
    }
    arrays = {
        name: pa.array([None if (i + k) % 7 == 0 else value(i) for i in range(rows)], kind)
        for k, (name, (kind, value)) in enumerate(columns.items())
    }
    return pa.table({"kappa": np.full(rows, 2), "gamma": np.arange(rows) + 1.0, **arrays})


@pytest.fixture(scope="module")
def typed():
    return every_type(35_003)


@pytest.mark.parametrize(
    ("name", "out"),
    [
        ("pyarrow.parquet", "pyarrow.parquet"),
        ("pyarrow.parquet", "pyarrow.arrow"),
        ("pyarrow.arrow", "pyarrow.parquet"),
        ("pyarrow.arrow", "pyarrow.arrow"),
        ("zstd.arrow", "polars.arrow"),
        ("polars.parquet", "polars.parquet"),
        ("polars.arrow", "polars.parquet"),
    ],
)
def test_other_columns_are_unchanged(typed, name, out):
    WRITERS.get(name, lambda table, path: write_file(table, path, "zstd"))(typed, name)
    run(f"eval {name} --quantities z -o out.{out}")
    got = pa.table(READERS[out](f"out.{out}"))
    for column in typed.column_names:
        assert got[column].to_pylist() == typed[column].to_pylist(), column
        if name.startswith("pyarrow") and out.startswith("pyarrow") and column not in ("kappa", "category"):
            assert got[column].type == typed[column].type, column


def test_other_columns_as_text():
    write_file(every_type(4)[3:], "in.arrow")
    (row,) = csv.DictReader(io.StringIO(run("eval in.arrow --quantities z --format csv").stdout.decode()))
    assert (row["uint64"], row["decimal"], row["bytes"]) == (str(2**64 - 4), "1000000000000000000000.003", "0300")
    assert (row["naive"], row["category"], row["nothing"]) == ("2001-09-09T01:46:40.000003", "a", "")
    assert (json.loads(row["list"]), json.loads(row["struct"])) == (["x", None, "3"], {"x": 3, "on": None})
    (row,) = json.loads(run("eval in.arrow --quantities z --format json").stdout)
    assert (row["bool"], row["int8"], row["date"], row["nothing"]) == (True, -47, "2020-01-04", None)


def test_pandas_gets_its_index_and_types_back():
    frame = pd.DataFrame({"kappa": pd.array([1, 2], "Int64"), "gamma": [5, 6], "n": pd.array([1, None], "Int32")})
    frame = frame.assign(kind=pd.Categorical(["b", "a"], ["b", "a"])).set_index(pd.Index(["x", "y"], name="shot"))
    frame.to_parquet("in.parquet")
    run("eval in.parquet -o out.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet")[["n", "kind"]], frame[["n", "kind"]])


INDEXES = [
    (["kappa", "gamma"], ""),
    (["gamma", "shot"], ""),
    (["κ", "Gamma"], ""),
    (["kappa", "coupling"], "--column gamma=coupling"),
    (["kappa", None], "--column gamma=__index_level_1__"),
    (["u_ex", "regime"], ""),
]


@pytest.mark.parametrize(("names", "flags"), INDEXES)
@pytest.mark.parametrize("source", ["parquet", "arrow"])
def test_pandas_gets_back_an_index_of_any_columns(names, flags, source):
    index = pd.MultiIndex.from_arrays([[1.5, 2, 3], [10.0, 40, 20]], names=names)
    frame = pd.DataFrame({"z": pd.array([1, None, 3], "Int32")}, index=index)
    if not {"kappa", "κ"} & set(names):
        frame["kappa"] = pd.array([1, 2, 3], "Int64")
    if names[0] == "u_ex":
        frame["gamma"] = 5
    WRITERS[f"pyarrow.{source}"](pa.Table.from_pandas(frame), "in")
    for out in "pandas.parquet", "pandas.arrow":
        run(f"eval in {flags} -o {out}")
        got = READERS[out](out)
        pd.testing.assert_index_equal(got.index, index)
        pd.testing.assert_series_equal(got["z_input"], frame["z"].rename("z_input"))
        assert got["u_ex"].dtype == got["z"].dtype == float


@pytest.mark.parametrize("out", ["pandas.parquet", "pandas.arrow"])
def test_pandas_gets_back_a_range_index(out):
    frame = pd.DataFrame({"kappa": 2, "gamma": [5, 6]}, index=pd.RangeIndex(2**60 + 1, 2**60 + 7, 3, name="step"))
    frame.to_parquet("in.parquet")
    run(f"eval in.parquet -o {out}")
    pd.testing.assert_index_equal(READERS[out](out).index, frame.index, exact=True)


@pytest.mark.parametrize("source", ["pyarrow.parquet", "pyarrow.arrow"])
def test_every_half_float(source):
    halves = pa.array(np.arange(2**16, dtype=np.uint16).view(np.float16))
    want, rows = np.array(halves.to_pylist()), np.arange(2**16 + 1, dtype=np.int32)
    nested = pa.StructArray.from_arrays([pa.ListArray.from_arrays(rows, halves)], ["items"])
    coded = pa.DictionaryArray.from_arrays(rows[:-1], halves) if source.endswith("arrow") else halves
    WRITERS[source](pa.table({"kappa": halves, "x": halves, "nested": nested, "coded": coded}), source)

    def parse(row):
        return {**row, "nested": json.loads(row["nested"])}

    def read_text(path, delimiter):
        lines = [line for line in Path(path).read_text().splitlines() if not line.startswith("#")]
        rows = csv.reader([line.strip() for line in lines], delimiter=delimiter, skipinitialspace=True)
        names = next(rows)
        return [parse(dict(zip(names, row, strict=True))) for row in rows]

    for out, read in {
        "parquet": lambda path: pq.read_table(path).to_pylist(),
        "arrow": lambda path: read_arrow(path).to_pylist(),
        "json": lambda path: json.loads(Path(path).read_text()),
        "csv": lambda path: read_text(path, ","),
        "tsv": lambda path: read_text(path, "\t"),
        "text": lambda path: read_text(path, " "),
    }.items():
        run(f"eval {source} --gamma 100 --quantities z --format {out} -o out")
        got = np.array([[r["kappa"], r["x"], r["coded"], *r["nested"]["items"]] for r in read("out")], float).T
        # Some of the bit patterns are NaN, and must come out as NaN.
        np.testing.assert_allclose(got[0], want, rtol=5e-6 if out == "text" else 0, err_msg=out)
        np.testing.assert_array_equal(got[1:], [want] * 3, err_msg=out)


def random_column(rng, depth):
    """Returns a random nested type, and a function that draws a value of it."""
    kind = rng.choice(["list", "large", "fixed", "struct", "struct", "map"]) if depth else "leaf"
    if kind == "leaf":
        return rng.choice(
            [
                (pa.float16(), lambda: rng.randrange(99) / 4),
                (pa.int16(), lambda: rng.randrange(99)),
                (pa.float64(), rng.random),
                (pa.bool_(), lambda: rng.random() < 0.5),
                (pa.string(), lambda: "x" * rng.randrange(20)),
                (pa.decimal128(20, 1), lambda: decimal.Decimal(rng.randrange(99))),
                (pa.dictionary(pa.int8(), pa.string()), lambda: rng.choice("abc")),
            ]
        )
    (inner, draw), (other, draw_other) = random_column(rng, depth - 1), random_column(rng, rng.randrange(depth))

    def item():
        return None if rng.random() < 0.2 else draw()

    if kind == "struct":
        fields = [pa.field("a", inner), pa.field("b", other, nullable=False)][:: rng.choice([1, -1])]
        return pa.struct(fields), lambda: {"a": item(), "b": draw_other()}
    if kind == "map":
        return pa.map_(pa.int32(), inner), lambda: [(key, item()) for key in range(rng.randrange(3))]
    if kind == "fixed":
        return pa.list_(inner, 2), lambda: [item(), item()]
    return (pa.list_ if kind == "list" else pa.large_list)(inner), lambda: [item() for _ in range(rng.randrange(3))]


def pyarrow_reads(path, column):
    """pyarrow cannot read some of the fixed-size lists with nulls that it writes itself."""
    try:
        pq.read_table(path, columns=[column])
    except pa.ArrowInvalid as error:
        assert "Expected all lists to be of size" in str(error)
        return False
    return True


@pytest.mark.parametrize("seed", range(12))
def test_nested_columns_are_unchanged(seed):
    rng, rows = random.Random(seed), 17_000 if seed == 0 else 300  # more than a batch
    columns = {}
    for k in range(10):
        kind, draw = random_column(rng, 1 + k % 4)
        columns[f"c{k}"] = pa.array([None if rng.random() < 0.2 else draw() for _ in range(rows)], kind)
    table = pa.table({"kappa": np.full(rows, 2), **columns})
    write_file(table, "in.arrow")
    pq.write_table(table, "in.parquet", row_group_size=rows // 3, data_page_version=["1.0", "2.0"][seed % 2])
    for source in "in.arrow", "in.parquet":
        for out in "pyarrow.parquet", "pyarrow.arrow":
            run(f"eval {source} --gamma 5 --quantities z -o {out}")
            for name, column in columns.items():
                if out.endswith("parquet") and not pyarrow_reads("in.parquet", name):
                    continue
                got = pq.read_table(out, columns=[name]) if out.endswith("parquet") else read_arrow(out)
                got.validate(full=True)
                assert got[name].to_pylist() == column.to_pylist(), (source, out, column.type)


NEW_TYPES = {
    "decimal32": pa.array([1], pa.decimal32(5, 0)),
    "decimal64": pa.array([[1]], pa.list_(pa.decimal64(15, 0))),
    "a list view": pa.array([[1]], pa.list_view(pa.int8())),
    "run-end encoding": pa.RunEndEncodedArray.from_arrays([1], [7]),
    "a union": pa.UnionArray.from_sparse(pa.array([0], pa.int8()), [pa.array([1])]),
    "categories that are nested values": pa.DictionaryArray.from_arrays([0], pa.array([[1]])),
    "a fixed-size list of no items": pa.array([[]], pa.list_(pa.int8(), 0)),
}


@pytest.mark.parametrize("kind", NEW_TYPES)
@pytest.mark.parametrize("write", [write_file, write_stream])
def test_an_unsupported_type_is_named(kind, write):
    write(pa.table({"kappa": [2], "gamma": [5], "odd": NEW_TYPES[kind]}), "in")
    assert f'column "odd": its type is not supported ({kind}); cast it'.encode() in run("eval in", 1).stderr


def test_other_unsupported_types_are_named():
    pl.DataFrame({"kappa": 2, "gamma": 5, "odd": pl.Series([1], dtype=pl.Int128)}).write_ipc("in")
    assert b'column "odd": its type is not supported (int128)' in run("eval in", 1).stderr
    points = "select 2 kappa, 5 gamma, 'POINT(1 2)'::geometry odd"
    duckdb.sql(f"copy ({points}) to 'in' (format parquet, geoparquet_version 'V2')")
    assert b'column "odd": its type is not supported (GEOMETRY)' in run("eval in", 1).stderr
    write_file(pa.table({"kappa": [2], "gamma": [5], "odd": [pa.MonthDayNano([1, 2, 3])]}), "in")
    assert b'column "odd": its type, month_day_nano_interval, has no form' in run("eval in -o o.parquet", 1).stderr


def test_parquet_declares_no_more_than_it_keeps():
    pd.DataFrame({"kappa": 1, "gamma": 5, "c": pd.Categorical(["b", "a"], ["a", "b"], ordered=True)}).to_parquet(
        "in.pq"
    )
    run("eval in.pq -o out.parquet")
    assert not pd.read_parquet("out.parquet")["c"].cat.ordered

    tensors = pa.FixedShapeTensorArray.from_numpy_ndarray(np.ones((1, 2, 2)))
    table = pa.table({"kappa": [1], "gamma": [5], "tensor": tensors, "waits": [[dt.timedelta(1)]], "at": [dt.time(1)]})
    pq.write_table(table, "in.parquet")
    run("eval in.parquet -o out.parquet")
    assert pq.read_table("out.parquet").select([2, 3]).to_pylist() == table.select([2, 3]).to_pylist()
    assert duckdb.sql("select typeof(\"at\") from 'out.parquet'").fetchall() == [("TIME",)]
    run("eval in.parquet -o out.arrow")
    assert read_arrow("out.arrow")["tensor"].to_pylist() == [[1, 1, 1, 1]]


def test_old_timestamps_do_not_wrap_around():
    for year, status in (2020, 0), (9999, 1):
        table = pa.table({"kappa": [1, 1], "gamma": [5, 5], "t": [None, dt.datetime(year, 1, 2)]})
        pq.write_table(table, "in.parquet", use_deprecated_int96_timestamps=True)
        done = run("eval in.parquet --format csv", status)
        assert b",2020-01-02T00:00:00," in done.stdout or b"INT96 times outside" in done.stderr


def test_a_unit_in_the_metadata_counts():
    fields = [pa.field(n, pa.float64(), metadata={"unit": u}) for n, u in [("density", "cm^-3"), ("temperature", "eV")]]
    fields.append(pa.field("cost", pa.decimal32(5, 0)))  # a type that Arrow 17 cannot parse must not hide the units
    pq.write_table(pa.table([[6e22], [0.5], [1]], schema=pa.schema(fields)), "in.parquet")
    (row,) = json.loads(run("eval in.parquet --charge 3 --screening-length thomas-fermi --format json").stdout)
    assert (round(row["kappa"], 4), round(row["gamma"], 2)) == (3.2461, 163.57)


@pytest.mark.filterwarnings("ignore:No table..len", "ignore:.* has a unit but")  # ECSV's other columns become text
@pytest.mark.parametrize("source", ["in.parquet", "in.ecsv"])
def test_astropy_reads_the_results_with_units(source: str) -> None:
    given = QTable(
        {"id": ["a", "bb"], "density": [6e22, 7e22] * u.cm**-3, "temperature": [0.5, 0.6] * u.eV}, meta={"shot": 7}
    )
    given["u_ex"] = [1.0, 2.0] * u.eV  # renamed, and the first to share its unit with a later column
    given["bias"] = [3.0, 4.0] * given["u_ex"].unit
    given["when"] = Time([60000.0, 60001.0], format="mjd")
    given.write(source)
    run(f"eval {source} --model reference --charge 3 --screening-length 1e-10 -o once.parquet")
    run("eval once.parquet --model reference --quantities u_ex,pressure_si -o twice.parquet")
    for name in ["once.parquet", "twice.parquet"]:
        got = Table.read(name)
        assert list(got["id"]) == ["a", "bb"] and list(got["phase"]) == ["fluid", "fluid"] and got.meta["shot"] == 7
        units = [
            got[column].unit for column in ["density", "screening_length", "pressure_si", "u_ex_input", "bias", "u_ex"]
        ]
        assert units == [u.cm**-3, u.m, u.Pa, u.eV, u.eV, None]  # kT would be a kilotesla
        assert got["gamma"][0] == pytest.approx(163.57, rel=1e-4)
        assert source == "in.ecsv" or all(got["when"] == given["when"])


def test_astropy_reads_the_results_of_its_sample() -> None:
    sample = Path(__file__).parent / "testdata" / "inputs" / "from-astropy.parquet"
    run("eval - --charge 3 --screening-length 1e-10 -o o.parquet", stdin=sample.read_bytes())
    got = QTable.read("o.parquet")
    assert got["B"][1] == 2 * u.T and got["p_ex_si"].unit == u.Pa and list(got["regime"]) == ["strong", "strong"]


def test_pandas_missing_value_alone_in_its_row():
    pd.DataFrame({"gamma": [100, None, 200]}).to_csv("in.csv", index=False)
    assert [row["gamma"] for row in json.loads(run("eval in.csv --kappa 2 --format json").stdout)] == [100, None, 200]


def test_duckdb_literals_are_decimals():
    duckdb.sql("select 2.5 kappa, '100' gamma, '{}'::json note").write_parquet("in.parquet")
    (row,) = json.loads(run("eval in.parquet --format json").stdout)
    assert (row["kappa"], row["gamma"], row["note"]) == (2.5, 100, "{}")


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"header": "kappa gamma"},
        {"header": "my run\nΓ, κ", "delimiter": " "},
        {"header": "kappa gamma", "delimiter": ","},
    ],
)
def test_savetxt(options):
    states = np.array([[2, 100], [0.5, 1e-2]])
    np.savetxt("in.txt", states[:, ::-1] if "Γ" in options.get("header", "") else states, encoding="utf-8", **options)
    assert [
        [row["kappa"], row["gamma"]] for row in json.loads(run("eval in.txt --format json").stdout)
    ] == states.tolist()


def test_what_cannot_be_read_is_named():
    pq.write_table(STATES, "in.parquet", use_dictionary=False, use_byte_stream_split=["gamma"])
    assert b'column "gamma" has the encoding BYTE_STREAM_SPLIT' in run("eval in.parquet", 1).stderr
    pq.write_table(STATES, "in.parquet", use_dictionary=False, column_encoding={"Kappa": "DELTA_BINARY_PACKED"})
    assert b'column "Kappa" has the encoding DELTA_BINARY_PACKED' in run("eval in.parquet", 1).stderr
    pq.write_table(pa.table({"kappa": ["1", "two"], "gamma": [1, 2]}), "in.parquet")
    assert b'in.parquet row 2: kappa "two" is not a number' in run("eval in.parquet", 1).stderr
    pq.write_table(pa.table({"kappa": [True], "Gama": [1]}), "in.parquet")
    assert b'its columns are ["kappa" "Gama"]' in run("eval in.parquet", 1).stderr
    assert b"kappa is of type bool" in run("eval in.parquet --column gamma=gama", 1).stderr


@pytest.mark.parametrize("version", ["1.0", "2.0"])
def test_a_page_checksum_is_checked(version):
    states = pa.table({"kappa": [2.0], "gamma": [150.0]})
    pq.write_table(states, "in.parquet", write_page_checksum=True, compression="none", data_page_version=version)
    run("eval in.parquet")
    path = Path("in.parquet")
    path.write_bytes(path.read_bytes().replace(np.float64(150).tobytes(), np.float64(300).tobytes()))
    assert b'"gamma" is damaged: a page does not match its checksum' in run("eval in.parquet", 1).stderr


def test_a_stream_without_its_end_is_doubted():
    write_stream(pa.table({"kappa": [2.0], "gamma": [150.0]}), "in.arrows")
    whole = Path("in.arrows").read_bytes()
    assert b"cut short" not in run("eval -", stdin=whole).stderr
    assert b"may be cut short" in run("eval -", stdin=whole[:-8]).stderr


def test_the_input_is_replaced_only_by_all_of_it():
    grades = pd.DataFrame({"kappa": [2], "gamma": [100], "grade": pd.Categorical(["b"], ["c", "b"], ordered=True)})
    grades.to_parquet("in.parquet")
    assert b'would not keep the order of the categories of "grade"' in run("eval in.parquet -o in.parquet", 1).stderr
    grades.to_feather("in.arrow")
    run("eval in.arrow -o in.arrow")
    assert pd.read_feather("in.arrow").grade.equals(grades.grade)
    pq.write_table(pa.table({"kappa": [2], "gamma": [decimal.Decimal("100.12345678901234567")]}), "in.parquet")
    assert b'would not keep every digit of "gamma"' in run("eval in.parquet -o in.parquet", 1).stderr


def test_a_data_frame_is_not_called_a_damaged_table():
    run("export --kappa 2 --gamma 100 -o frame.arrow")
    assert b"not a yukawa table: its metadata has no" in run("verify frame.arrow", 1).stderr
    write_file(read_arrow("frame.arrow").replace_schema_metadata({"yukawa.format_version": "3"}), "later.arrow")
    assert b"version 3 is newer" in run("verify later.arrow", 1).stderr


@pytest.mark.parametrize("kind", ["svg", "pdf"])
def test_a_map_is_there_and_upright(kind):
    run(f"plot map --quantity eta --range 0:1 -o map.{kind}")
    if kind == "svg":
        subprocess.run("rsvg-convert -f pdf -o map.pdf map.svg".split(), check=True)
    ppm = subprocess.run("pdftoppm -scale-to-x 100 -scale-to-y 100 map.pdf".split(), capture_output=True, check=True)
    pixels = np.frombuffer(ppm.stdout[-30_000:], np.uint8).reshape(100, 100, 3)
    np.testing.assert_allclose([pixels[17, 16], pixels[83, 40]], [[0xFD, 0xE7, 0x25], [0x44, 0x01, 0x54]], atol=3)
