"""Writes the flat format, for the C runtime to open. docs/internals/format.md describes the format."""

import struct
import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._quantities import Weighting
from ._spline import Grid

MAGIC = b"\x89YKW\r\n\x1a\n"

_HEADER = struct.Struct("<8sIIQ31sx5d4IQ2I")
_ENTRY = struct.Struct("<31sx4d3Q8x")
_PATCH = struct.Struct("<31sx5d2I2Q")


class Spline(NamedTuple):
    weighting: Weighting
    max_error: float
    coefficients: Floats


class Patch(NamedTuple):
    """A table without phases, as a flat file, with the name, the limit and the grid of its phase."""

    phase: str
    limit: float
    grid: Grid
    image: bytes


def encode(model: str, tolerance: float, grid: Grid, splines: Mapping[str, Spline]) -> bytes:
    """Returns a file of version 1, which has no phases."""
    image = bytearray(_HEADER.size + len(splines) * _ENTRY.size)
    bases = _add(image, np.asarray(grid.gamma_bases(), "<f8").tobytes())
    for i, (name, (weighting, max_error, coefficients)) in enumerate(splines.items()):
        offset = _add(image, np.asarray(coefficients, "<f8").tobytes())
        _ENTRY.pack_into(image, _HEADER.size + i * _ENTRY.size, name.encode(), max_error, *weighting[:4], offset, 0)
    return _finish(image, 1, len(splines), model, tolerance, grid, (bases, 0, 0))


def encode_phases(
    model: str, tolerance: float, grid: Grid, patches: Sequence[Patch], resolution: int, boundaries: NDArray[np.float32]
) -> bytes:
    """Returns a file of version 2. `boundaries` has a pair for each κ node, with `resolution` nodes per unit."""
    image = bytearray(_HEADER.size + len(patches) * _PATCH.size)
    last_fields = _add(image, boundaries.astype("<f4").tobytes()), resolution, len(boundaries)
    for i, p in enumerate(patches):
        fields = p.phase.encode(), p.limit, *_grid_fields(p.grid), _add(image, p.image), len(p.image)
        _PATCH.pack_into(image, _HEADER.size + i * _PATCH.size, *fields)
    return _finish(image, 2, len(patches), model, tolerance, grid, last_fields)


def _add(image: bytearray, section: bytes) -> int:
    image.extend(bytes(-len(image) % 128))
    image.extend(section)
    return len(image) - len(section)


def _grid_fields(grid: Grid) -> tuple[float, ...]:
    kappas, gammas = grid.nodes()
    return kappas[0], kappas[-1], gammas[0], gammas[-1], grid.cells_per_kappa, grid.cells_per_octave


def _finish(
    image: bytearray, version: int, entries: int, model: str, tolerance: float, grid: Grid, last_fields: tuple[int, ...]
) -> bytes:
    """Writes the header, and adds the checksum."""
    image.extend(bytes(4))
    first_fields = MAGIC, version, entries, len(image) + 4, model.encode(), tolerance
    _HEADER.pack_into(image, 0, *first_fields, *_grid_fields(grid), len(grid.i), len(grid.j), *last_fields)
    return bytes(image + struct.pack("<I", zlib.crc32(image)))
