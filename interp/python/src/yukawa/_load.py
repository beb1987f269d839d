"""Loads tables from files, and passes them to other processes without a copy.

Stored pickles refer to this module, to `_packaged` and to `_receive`, so none of them may be renamed.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import mmap
import os
import stat
from collections.abc import Iterable
from multiprocessing.reduction import ForkingPickler
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ._flat import MAGIC
from ._pickles import PickledByName, Recipe
from ._quantities import parse_names
from ._table import ARROW_MAGIC, DEFAULT_FAST, Table

_MAX_READ = 2**31
_PACKAGE = Path(__file__).parent
_DEFAULT_MODEL = "variational"


def load(
    path: str | os.PathLike[str] | None = None, fast: Iterable[str] = DEFAULT_FAST, *, model: str | None = None
) -> Table:
    """Opens one of the package's tables, or the flat or Arrow table at `path`.

    `model` names one of the package's tables. The default is "variational", the published closed form.
    "reference" is the closest to simulation, and has the fluid and both crystals. "mhnc" is a theory of the
    fluid that stops just past melting. `Table.domain` gives a table's range of κ and Γ, and the error for an
    unknown model lists all the models.

    A flat file is memory-mapped, so processes share one copy; do not write into it while it is open.
    An Arrow file needs pyarrow.

    `fast` names the quantities to give the fast layout, or is "all" or "none". A fast quantity is looked
    up about 1.7 times as quickly, and with AVX2 inverted about eight times as quickly. From its first use
    it takes 32 bytes a node (3 MB in the default table), unless the file already holds that layout.

    Raises OSError if the file cannot be read, and ValueError if it is damaged or not a table.
    """
    if path is None:
        return _packaged(_DEFAULT_MODEL if model is None else str(model).lower(), parse_names(fast))
    if model is not None:
        raise ValueError("give a path or a model, not both: a table brings its own model")
    return _open(os.fspath(path), parse_names(fast))


class _PackagedTable(Table):
    """One of the package's tables. Its pickle holds the model's name, and not the data."""

    def __reduce__(self) -> Recipe:
        return _packaged, (self._model, self._fast)


class _FileTable(Table):
    """A table from a regular file. Its ufuncs send only the path, as long as the file there is unchanged."""

    path: str
    identity: tuple[int, ...]  # tells this process that the file is unchanged
    checksum: bytes  # SHA-256, which tells another process, perhaps on another machine, that it has the same table

    def _by_reference(self) -> Recipe:
        with contextlib.suppress(OSError):
            if _identity(os.stat(self.path)) == self.identity:
                return _receive, (self.path, self.checksum, self._fast)
        return self.__reduce__()


class _MappedTable(_FileTable):
    """A table from a flat file, which is memory-mapped. multiprocessing sends the table itself by its path too."""

    @functools.cached_property
    def checksum(self) -> bytes:  # type: ignore[override]
        # The file's own CRC will not do. With phases, each patch ends in its CRC, which cancels it in the file's.
        return hashlib.sha256(self._image.data).digest()


ForkingPickler.register(_MappedTable, _MappedTable._by_reference)


class _Lost(Table):
    """Stands in for a table whose file this process cannot open, and for that table's phases and functions.

    It fails only when used, since failing while unpickled would kill a pool's worker and hang the pool. It can be
    pickled again, since a Dask scheduler passes on tasks whose files only the workers can see.
    """

    def __init__(self, cause: str, recipe: Recipe) -> None:
        self._cause, self._recipe = cause, recipe

    def __reduce__(self) -> Recipe:
        return self._recipe

    def of_phase(self, phase: str) -> Table:
        return _Lost(self._cause, self._recipe_of("of_phase", phase))

    def ufunc(self, quantity: str) -> Any:
        return _Lost(self._cause, self._recipe_of("ufunc", quantity))

    def numba(self, quantity: str) -> Any:
        return _Lost(self._cause, self._recipe_of("numba", quantity))

    def __call__(self, *arguments: object, **options: object) -> None:
        raise OSError(self._cause)

    def __repr__(self) -> str:
        return f"<yukawa.Table: {self._cause}>"

    def __getattr__(self, name: str) -> Any:
        raise (AttributeError if name.startswith("__") else OSError)(self._cause)


@PickledByName
def _receive(path: str, checksum: bytes, fast: tuple[str, ...]) -> Table:
    try:
        return _open_again(path, checksum, fast)
    except (OSError, ValueError, ImportError) as error:
        cause = f"{path} was changed or removed while its table was on the way, or this process cannot open it: {error}"
        return _Lost(cause, (_receive, (path, checksum, fast)))


@functools.lru_cache(maxsize=4)  # a pool or a cluster sends the table again with every task
def _open_again(path: str, checksum: bytes, fast: tuple[str, ...]) -> Table:
    table = _open(path, fast)
    if not isinstance(table, _FileTable) or table.checksum != checksum:
        raise ValueError("the file now holds another table")
    return table


def _packaged_files() -> dict[str, Path]:
    """Returns each model's table file, the default model first. Any other file is named for its model."""
    files = sorted(_PACKAGE.glob("*.ykw"), key=lambda file: (file.stem != "default", file.stem))
    return {_DEFAULT_MODEL if file.stem == "default" else file.stem.lower(): file for file in files}


@PickledByName
@functools.lru_cache(maxsize=16)
def _packaged(model: str, fast: tuple[str, ...]) -> Table:
    files = _packaged_files()
    if not files:
        raise FileNotFoundError(f"the package has no tables in {_PACKAGE}; install it again, or give a table's path")
    if model not in files:
        raise ValueError(f"unknown model {model!r}; the models are {', '.join(files)}")
    with files[model].open("rb") as file:
        return _PackagedTable(_map(file), fast)


def _open(path: str, fast: tuple[str, ...]) -> Table:
    with open(path, "rb") as file:
        status, start = os.fstat(file.fileno()), file.read(128)
        try:
            if not start.startswith((MAGIC, ARROW_MAGIC)):
                return Table(start, fast)  # the first bytes are enough for an error that names the kind of file
            if not stat.S_ISREG(status.st_mode):
                return Table(_read_rest(file, start), fast)
            table: _FileTable
            if start.startswith(MAGIC):
                table = _MappedTable(_map(file), fast)
            else:
                table = _FileTable(data := _read_rest(file, start), fast)
                table.checksum = hashlib.sha256(data).digest()
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
    table.path, table.identity = os.path.abspath(path), _identity(status)
    return table


def _read_rest(file: BinaryIO, start: bytes) -> bytes:
    parts, size = [start], max(len(start), os.fstat(file.fileno()).st_size)
    while size <= _MAX_READ and (part := file.read(1 << 24)):
        parts.append(part)
        size = max(size, sum(map(len, parts)))
    if size > _MAX_READ:
        raise ValueError("it is over the limit of 2 GiB for an Arrow table or a pipe")
    return b"".join(parts)


def _map(file: BinaryIO) -> np.typing.NDArray[np.uint8]:
    try:
        mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except OSError:  # not every file system supports mmap
        file.seek(0)
        return np.frombuffer(file.read(), np.uint8)
    with contextlib.suppress(AttributeError, OSError):  # only a hint, and only on Linux
        mapping.madvise(mmap.MADV_HUGEPAGE)
    return np.frombuffer(mapping, np.uint8)


def _identity(status: os.stat_result) -> tuple[int, ...]:
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns
