import copy
import hashlib
import json
import multiprocessing
import pickle
import random
import shutil
import subprocess
import sys
from multiprocessing.reduction import ForkingPickler

import numpy as np
import pyarrow as pa
import pytest

import yukawa

STATE = "u_ex", 1.5, 110


def rewritten(root, change, name="v1.arrow"):
    table = change(pa.ipc.open_file(root / "table" / "testdata" / name).read_all())
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table, max_chunksize=50)
    return sink.getvalue().to_pybytes()


def with_metadata(key, value):
    return lambda t: t.replace_schema_metadata(t.schema.metadata | {b"yukawa." + key: value})


def test_an_arrow_file_may_be_rewritten(root):
    assert yukawa.Table(rewritten(root, lambda t: t)).eval("u_ex", 1.5, 99) == pytest.approx(31.773974650433, rel=1e-12)


def resealed(table):
    """Gives a table a valid checksum."""
    metadata, digest = table.schema.metadata, hashlib.sha256()
    for key in sorted(key for key in metadata if key.startswith(b"yukawa.") and key != b"yukawa.checksum"):
        digest.update(key + b"\n" + metadata[key] + b"\n")
    for name, column in zip(table.column_names, table.columns, strict=True):
        is_text = column.type in (pa.string(), pa.large_string())
        values = "".join(f"{v}\n" for v in column.to_pylist()).encode() if is_text else column.to_numpy().tobytes()
        digest.update(name.encode() + b"\n" + values)
    return with_metadata(b"checksum", "sha256:" + digest.hexdigest())(table)


def with_quantities(stored, derived=()):
    """Adds quantities as a later release would, with a valid checksum."""

    def change(table):
        metadata = dict(table.schema.metadata)
        errors = json.loads(metadata[b"yukawa.errors"]) | dict.fromkeys([*stored, *derived], 1e-7)
        metadata[b"yukawa.errors"] = json.dumps(errors).encode()
        for name in stored:
            table = table.append_column(name, pa.array(np.resize([1.5, np.nan, np.inf], len(table))))
        return resealed(table.replace_schema_metadata(metadata))

    return change


@pytest.mark.parametrize("count", [0, 1, 40])
def test_quantities_of_a_later_release_are_skipped(root, count):
    today = yukawa.Table(rewritten(root, lambda t: t))
    later = yukawa.Table(rewritten(root, with_quantities([f"stored_{i}" for i in range(count)], ["derived"])))
    assert later.quantities == today.quantities
    for name in today.quantities:
        assert later.eval(name, 1.5, 99) == pytest.approx(today.eval(name, 1.5, 99), rel=1e-14)


def test_errors_name_the_file_and_the_cause(root, tmp_path):
    flat, path = (root / "table" / "testdata" / "v1.ykw").read_bytes(), tmp_path / "table"
    huge = b'{"kappa":[0,20],"gamma":[1,1024],"cells_per_kappa":4000,"cells_per_octave":1024}'
    for message, data in {
        "cut short": flat[:-1],
        "is cut short": b"",
        "does not match its checksum": flat[:999] + b"?" + flat[1000:],
        "not a flat yukawa table": b"kappa,gamma\n",
        "git-LFS": b"version https://git-lfs.github.com/spec/v1\n",
        "damaged": b"ARROW1",
        "but not a yukawa table": rewritten(root, lambda t: t.replace_schema_metadata()),
        "version 3 is newer": rewritten(root, with_metadata(b"format_version", b"3")),
        "over the limit": rewritten(root, with_metadata(b"grid", huge)),
        "match its checksum": rewritten(root, lambda t: t.drop_columns("eta")),
        "content does not match": rewritten(root, lambda t: t.append_column("viscosity", t["eta"])),
        "'ETA' in place of 'eta'": rewritten(root, with_quantities(["ETA"])),
        "have the same name": rewritten(root, with_quantities(["viscosity"] * 2)),
        "limit of 256 columns": rewritten(root, with_quantities([f"q{i}" for i in range(256)])),
        "has 5 rows": rewritten(root, lambda t: t.slice(0, 5)),
    }.items():
        path.write_bytes(data)
        with pytest.raises(ValueError, match=f"^{path}: .*{message}"):
            yukawa.load(path)
    with pytest.raises(FileNotFoundError):
        yukawa.load(tmp_path / "absent")


def with_json(key, edit):
    def change(table):
        value = json.loads(table.schema.metadata[b"yukawa." + key])
        edit(value)
        return with_metadata(key, json.dumps(value).encode())(table)

    return change


def test_the_phase_column_may_be_large_strings(root):
    data = rewritten(root, lambda t: t.set_column(2, "phase", t["phase"].cast(pa.large_string())), "v2.arrow")
    assert yukawa.Table(data).eval("u_ex", 1.37, 3900) == pytest.approx(1575.4228193104182, rel=1e-12)


@pytest.mark.parametrize(
    ("message", "change"),
    [
        ("third column is not the phase", lambda t: t.drop_columns("phase")),
        ("third column is not the phase", lambda t: t.set_column(2, "phase", t["kappa"])),
        ("not all of the phase fluid", lambda t: t.set_column(2, "phase", t["phase"][::-1])),
        ("rows for", with_json(b"phases", lambda phases: phases.pop())),
        ("over the limit", with_json(b"phases", lambda phases: phases.extend(phases * 20_000))),
        ("does not describe", with_json(b"phases", lambda phases: phases[1].update(limit=0))),
        ("does not describe", with_json(b"phases", lambda phases: phases[1]["grid"].update(kappa=[0, 9]))),
        ("damaged", with_json(b"phases", lambda phases: phases[1].update(limit="high"))),
        ("damaged", with_json(b"boundaries", lambda lines: lines["melting"].pop())),
        ("damaged", with_json(b"boundaries", lambda lines: lines.update(cells_per_kappa=-1))),
        ("damaged", with_json(b"boundaries", lambda lines: lines.update(melting=[1e300] * len(lines["melting"])))),
        ("does not describe", with_json(b"boundaries", lambda lines: lines.update(melting=[1], transition=[0]))),
    ],
)
def test_phases_are_checked_under_a_valid_checksum(root, message, change):
    with pytest.raises(ValueError, match=message):
        yukawa.Table(rewritten(root, lambda t: resealed(change(t)), "v2.arrow"))


def test_damage_never_changes_a_value(path):
    def values(table):
        return [
            table.eval(quantity, [0.1, 1.4, 1.4], [110, 120, 128 if table.phases == () else 3000]).tolist()
            for quantity in table.quantities
        ]

    good, rng, refused = np.fromfile(path, np.uint8), random.Random(1), 0
    want = values(yukawa.Table(good))
    for trial in range(500):
        data, at = good.copy(), rng.randrange(len(good))
        data[at] ^= 1 << rng.randrange(8)
        try:
            assert values(yukawa.Table(data[:at] if trial % 10 == 0 else data)) == want
        except ValueError:
            refused += 1
    assert refused > 250


def test_a_table_says_what_it_lacks(root, tmp_path):
    export = [root / ".build" / "yukawa", "export", "--quantities", "z", "-o", tmp_path / "z.ykw"]
    subprocess.run(export, check=True)
    table = yukawa.load(tmp_path / "z.ykw")
    with pytest.raises(ValueError, match="has no u_ex; it holds z, gamma_melt"):
        table.eval(*STATE)


def test_only_arrow_files_need_pyarrow(path):
    script = f"import sys; sys.modules['pyarrow'] = None; import yukawa; yukawa.load({path!r})"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ("needs pyarrow" in result.stderr) == (result.returncode != 0) == path.endswith(".arrow")


def test_a_pipe(path):
    with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as cat:
        assert yukawa.load(f"/dev/fd/{cat.stdout.fileno()}").eval(*STATE) == yukawa.load(path).eval(*STATE)


def test_the_models_are_the_packaged_files(root, tmp_path, monkeypatch):
    monkeypatch.setattr("yukawa._load._PACKAGE", tmp_path)
    with pytest.raises(FileNotFoundError, match="has no tables"):
        yukawa.load(model="toy")
    for name in "toy", "default", "another":
        shutil.copy(root / "table" / "testdata" / "v1.ykw", tmp_path / f"{name}.ykw")
    assert yukawa.load(model="Toy").domain == (0, 2, 32, 128)
    with pytest.raises(ValueError, match="unknown model 'default'; the models are variational, another, toy$"):
        yukawa.load(model="default")


def test_the_default_pickles_as_a_reference():
    data = pickle.dumps(yukawa.load())
    assert len(data) < 200 and pickle.loads(data) is yukawa.load()


def test_a_copy_is_the_table_itself(path):
    table = yukawa.load(path)
    assert copy.copy(table) is table and copy.deepcopy([table])[0] is table


def test_a_pickle_outlives_the_file(path, tmp_path):
    table = yukawa.load(path)
    pickles = [pickle.dumps(table)]
    shutil.rmtree(tmp_path)
    pickles += [pickle.dumps(table), ForkingPickler.dumps(table)]
    assert [pickle.loads(data).eval(*STATE) for data in pickles] == [table.eval(*STATE)] * 3


def test_a_flat_file_goes_to_another_process_by_name(root, tmp_path):
    path = shutil.copy(root / "table" / "testdata" / "v1.ykw", tmp_path)
    data = ForkingPickler.dumps(yukawa.load(path))
    assert len(data) < 1000
    shutil.move(shutil.copy(root / "table" / "testdata" / "v2.ykw", tmp_path / "new"), path)
    arrived = pickle.loads(data)  # raising here would hang a pool
    with pytest.raises(OSError, match="changed or removed while"):
        arrived.eval(*STATE)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing(path, method):
    tables = [yukawa.load(), yukawa.load(path)] * 2
    with multiprocessing.get_context(method).Pool(2) as pool:
        got = pool.starmap_async(yukawa.Table.eval, [(table, *STATE) for table in tables]).get(120)
    assert got == [table.eval(*STATE) for table in tables]
