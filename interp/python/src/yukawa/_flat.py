"""Writes the flat format, for the C runtime to open. docs/format.md describes the format."""

import struct
import zlib
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ._arrays import Floats
from ._spline import Grid

MAGIC = b"\x89YKW\r\n\x1a\n"

_HEADER = struct.Struct("<8sIIQ31sx5d4IQ8x")
_ENTRY = struct.Struct("<31sx4d3Q8x")


class Weighting(NamedTuple):
    """The spline of a quantity q interpolates w·q, or w·q² if squared is set, where w = a·κ² + b·Γ + c."""

    a: float = 0
    b: float = 0
    c: float = 0
    squared: bool = False


class Spline(NamedTuple):
    weighting: Weighting
    max_error: float
    coefficients: Floats


def encode(model: str, tolerance: float, grid: Grid, splines: Mapping[str, Spline]) -> bytes:
    image = bytearray(_HEADER.size + len(splines) * _ENTRY.size)

    def add(section: Floats) -> int:
        image.extend(bytes(-len(image) % 128))
        offset = len(image)
        image.extend(np.asarray(section, "<f8").tobytes())
        return offset

    bases = add(grid.gamma_bases())
    for i, (name, (weighting, max_error, coefficients)) in enumerate(splines.items()):
        _ENTRY.pack_into(
            image, _HEADER.size + i * _ENTRY.size, name.encode(), max_error, *weighting, add(coefficients), 0
        )
    image.extend(bytes(4))
    kappas, gammas = grid.nodes()
    domain = kappas[0], kappas[-1], gammas[0], gammas[-1]
    counts = grid.cells_per_kappa, grid.cells_per_octave, len(kappas), len(gammas)
    size = len(image) + 4
    _HEADER.pack_into(image, 0, MAGIC, 1, len(splines), size, model.encode(), tolerance, *domain, *counts, bases)
    return bytes(image + struct.pack("<I", zlib.crc32(image)))
