"""Converts an Arrow table file to the flat format. docs/internals/format.md describes both formats."""

import hashlib
import json
import struct
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._core import QUANTITIES
from ._definitions import DEFINITIONS, derive
from ._flat import Patch, Spline, encode, encode_phases
from ._spline import END_NODES, Grid, gamma_index

try:
    import pyarrow as pa
except ImportError as error:
    raise ImportError(
        "an Arrow table needs pyarrow, the extra yukawa[arrow]; or convert it with yukawa export --format flat"
    ) from error

VERSION = 2  # version 1 has no phases
MAX_NODES = 2**23
MAX_COLUMNS = 256  # room for the quantities of later releases
MAX_BYTES = 2**31


def to_flat(data: NDArray[np.uint8]) -> bytes:
    """Returns the bytes of the flat file. Raises ValueError unless data is a complete, undamaged table."""
    try:
        reader = pa.ipc.open_file(pa.py_buffer(data))
        metadata = {k: v for k, v in (reader.schema.metadata or {}).items() if k.startswith(b"yukawa.")}
        version = int(metadata.get(b"yukawa.format_version", 0))
        if 1 <= version <= VERSION:
            return (_convert if version == 1 else _convert_phases)(reader, metadata)
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError, ArithmeticError, struct.error) as error:
        raise ValueError(f"the table is damaged: {error}") from error
    if version > VERSION:
        raise ValueError(
            f"format version {version} is newer than the {VERSION} that this release reads; upgrade yukawa"
        )
    raise ValueError(
        "an Arrow file, but not a yukawa table: its metadata has no yukawa.format_version; "
        "yukawa generate makes one, while eval and export write data frames"
    )


def _convert(reader: Any, metadata: dict[bytes, bytes]) -> bytes:
    grid = _grid(**json.loads(metadata[b"yukawa.grid"]))
    columns = _columns(reader, metadata, grid.size, has_phases=False)
    return _encode(metadata, grid, columns, json.loads(metadata[b"yukawa.errors"]), is_crystal=False)


def _convert_phases(reader: Any, metadata: dict[bytes, bytes]) -> bytes:
    grids = [(phase, _grid(**grid)) for phase in json.loads(metadata[b"yukawa.phases"]) for grid in phase["patches"]]
    columns = _columns(reader, metadata, sum(grid.size for _, grid in grids), has_phases=True)
    patches, first = [], 0
    for phase, grid in grids:
        name = str(phase["phase"])
        rows = {key: column[first : first + grid.size] for key, column in columns.items()}
        if (rows.pop("phase") != name).any():
            raise ValueError(f"rows {first + 1} to {first + grid.size} are not all of the phase {name}")
        image = _encode(metadata, grid, rows, phase["errors"], is_crystal=name != "fluid")
        patches.append(Patch(name, phase["limit"], _grid(**phase["grid"]), image))
        first += grid.size
    lines, grid = json.loads(metadata[b"yukawa.boundaries"]), _grid(**json.loads(metadata[b"yukawa.grid"]))
    with np.errstate(over="raise"):
        boundaries = np.array([lines["melting"], lines["transition"]], np.float32).T
    return encode_phases(*_model_and_tolerance(metadata), grid, patches, lines["cells_per_kappa"], boundaries)


def _model_and_tolerance(metadata: dict[bytes, bytes]) -> tuple[str, float]:
    return metadata[b"yukawa.model"].decode(), float(metadata[b"yukawa.tolerance"])


def _encode(
    metadata: dict[bytes, bytes], grid: Grid, columns: dict[str, Floats], errors: dict[str, float], is_crystal: bool
) -> bytes:
    """Returns the flat file of the rows of one grid: a table without phases, or a patch."""
    columns = {name: column.reshape(len(grid.i), len(grid.j)) for name, column in columns.items()}
    kappa, gamma = np.meshgrid(*grid.nodes(), indexing="ij")
    if not np.array_equal(columns["kappa"], kappa) or not np.array_equal(columns["gamma"], gamma):
        raise ValueError("its first two columns are not the kappa and gamma of its grid")

    columns = _known(columns, ("kappa", "gamma", *QUANTITIES))
    errors = _known(dict(errors), QUANTITIES)
    starts, ends = np.zeros(len(grid.i), np.int64), np.full(len(grid.i), len(grid.j))
    if is_crystal:  # a floor is a ceiling with both axes reversed
        starts = ends - _row_lengths({name: column[::-1, ::-1] for name, column in columns.items()})[::-1]
    else:
        ends = _row_lengths(columns)
    with np.errstate(all="ignore"):
        values = defaultdict(lambda: np.full_like(kappa, np.nan), columns)  # so a formula that lacks an input is NaN
        derive(values)
        weighted = [_weighted("u_ex" if name == "einstein_frequency" else name, values) for name in errors]
    coefficients = np.moveaxis(grid.fit(np.stack(weighted, axis=-1), starts, ends), -1, 0)
    splines = {
        name: Spline(DEFINITIONS[name].weighting, float(error), c)
        for (name, error), c in zip(errors.items(), coefficients, strict=True)
    }
    return encode(*_model_and_tolerance(metadata), grid, splines)


def _grid(kappa: list[float], gamma: list[float], cells_per_kappa: int, cells_per_octave: int) -> Grid:
    if not all(type(cells) is int and 1 <= cells <= 4096 for cells in (cells_per_kappa, cells_per_octave)):
        raise ValueError("its grid's resolution is invalid")
    i = range(round(kappa[0] * cells_per_kappa), round(kappa[1] * cells_per_kappa) + 1)
    j = range(gamma_index(gamma[0], cells_per_octave), gamma_index(gamma[1], cells_per_octave) + 1)
    if min(len(i), len(j)) < END_NODES or len(i) * len(j) > MAX_NODES:
        raise ValueError(f"a grid of {len(i)} × {len(j)} nodes is too small, or over the limit of {MAX_NODES} nodes")
    return Grid(cells_per_kappa, cells_per_octave, i, j)


def _columns(reader: Any, metadata: dict[bytes, bytes], nodes: int, has_phases: bool) -> dict[str, NDArray[Any]]:
    """Reads the columns, and verifies the checksum. All are float64, except the names in the column phase."""
    names = reader.schema.names
    if nodes > MAX_NODES:
        raise ValueError(f"its patches are over the limit of {MAX_NODES} nodes")
    if len(names) > MAX_COLUMNS or 8 * len(names) * nodes > MAX_BYTES:
        raise ValueError(f"its {len(names)} columns are over the limit of {MAX_COLUMNS} columns or 2 GiB of values")
    if len(set(names)) < len(names):
        raise ValueError("two of its columns have the same name")
    table = reader.read_all()
    table.validate(full=True)
    if table.num_rows != nodes:
        raise ValueError(f"it has {table.num_rows} rows for {nodes} nodes")
    types = [column.type for column in table.columns]
    if has_phases and (names[2:3] != ["phase"] or types.pop(2) not in (pa.string(), pa.large_string())):
        raise ValueError("its third column is not the phase")
    if any(kind != pa.float64() for kind in types) or any(column.null_count for column in table.columns):
        raise ValueError("a column is not float64, or has nulls")
    columns = {name: table[name].to_numpy() for name in names}
    if _checksum(metadata, columns) != metadata[b"yukawa.checksum"]:
        raise ValueError("its content does not match its checksum")
    return columns


def _known(by_name: dict[str, Any], known: tuple[str, ...]) -> dict[str, Any]:
    """Leaves out the quantities that a later release has added."""
    for name in by_name:
        if name not in known and name.lower() in known:
            raise ValueError(f"it has {name!r} in place of {name.lower()!r}")
    return {name: value for name, value in by_name.items() if name in known}


def _row_lengths(columns: dict[str, Floats]) -> NDArray[np.int64]:
    """Returns how many Γ nodes have values at each κ. Above a ceiling, every column is NaN."""
    known = ~np.isnan(columns["gamma_melt"])
    lengths: NDArray[np.int64] = known.sum(axis=1)
    if lengths[0] < END_NODES or (np.diff(lengths) < 0).any() or lengths[-END_NODES] < known.shape[1]:
        raise ValueError("gamma_melt is NaN at nodes that the spline needs")
    above = np.arange(known.shape[1]) >= lengths[:, None]
    for name in columns.keys() - {"kappa", "gamma"}:
        if not np.array_equal(np.isnan(columns[name]), above):
            raise ValueError(f"{name} is NaN where gamma_melt is not, or the reverse")
    return lengths


def _checksum(metadata: dict[bytes, bytes], columns: dict[str, NDArray[Any]]) -> bytes:
    digest = hashlib.sha256()
    for key in sorted(metadata.keys() - {b"yukawa.checksum"}):
        digest.update(key + b"\n" + metadata[key] + b"\n")
    for name, values in columns.items():
        data = "\n".join([*values, ""]).encode() if values.dtype == object else values.astype("<f8").tobytes()
        digest.update(name.encode() + b"\n" + data)
    return b"sha256:" + digest.hexdigest().encode()


def _weighted(name: str, values: dict[str, Floats]) -> Floats:
    """Returns the weighted quantity at the nodes, which is what its spline interpolates."""
    weighting, kappa, gamma = DEFINITIONS[name].weighting, values["kappa"], values["gamma"]
    weight = weighting.a * kappa**2 + (weighting.b * gamma + weighting.c)
    v = values[name] ** 2 if weighting.squared else values[name]
    weighted: Floats = np.where((weight == 0) & (v == np.inf), weighting.limit * gamma, weight * v)
    if not np.isfinite(weighted[~np.isnan(values["gamma_melt"])]).all():
        raise ValueError(f"{name} is missing, or not finite at every node")
    return weighted
