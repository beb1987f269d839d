"""Lines up the arguments of one call by their xarray dimensions and their pandas indexes."""

import sys
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_real, computed, is_instance

_PLAIN_TYPES = frozenset({float, int, np.float64, np.ndarray})


def lined_up(**arguments: Any) -> list[NDArray[Any]]:
    """Returns arguments that are pure numbers as plain arrays, which NumPy will broadcast as their labels say."""
    arrays = [np.asarray(values) for values in arguments.values() if type(values) in _PLAIN_TYPES]
    if len([array for array in arrays if array.dtype.kind in "iuf"]) == len(arguments):
        return arrays  # the usual case, a few times as quickly
    arguments = {name: computed(values) for name, values in arguments.items()}
    labels = Labels(arguments)
    return [labels.line_up(name, as_real(name, values)) for name, values in arguments.items()]


class Labels:
    """The axes of a call's result.

    They are xarray's dimensions in the order in which the arguments first have them, as in xarray's own arithmetic.
    Any other argument lines up with the last axes, as in NumPy. Arguments that share an axis must have the same labels
    in the same order: otherwise the order of a result without labels would be ambiguous.
    """

    def __init__(self, arguments: Mapping[str, Any]) -> None:
        self._xarray = {name: v for name, v in arguments.items() if is_instance(v, "xarray", "DataArray", "Variable")}
        self._pandas = {name: v for name, v in arguments.items() if is_instance(v, "pandas", "Series", "DataFrame")}
        self._dims = list(dict.fromkeys(dim for values in self._xarray.values() for dim in values.dims))
        self._check()

    def line_up(self, name: str, array: NDArray[Any]) -> NDArray[Any]:
        """Moves the axes of an argument's array to their places in the result."""
        if name not in self._xarray:
            return array
        places = [self._dims.index(dim) for dim in self._xarray[name].dims]
        padded = array.reshape(array.shape + (1,) * (len(self._dims) - array.ndim))
        return np.moveaxis(padded, range(array.ndim), places)

    def attach(self, result: NDArray[Any]) -> Any:
        """Returns a result as a DataArray, a DataFrame or a Series, if any argument was one."""
        if self._dims or (self._xarray and result.ndim == 0):
            sizes = {dim: size for values in self._xarray.values() for dim, size in values.sizes.items()}
            _check_shape(result, tuple(sizes.values()))
            labelled = sys.modules["xarray"].apply_ufunc(lambda *_: result, *self._xarray.values(), keep_attrs=False)
            return labelled.rename(None) if is_instance(labelled, "xarray", "DataArray") else labelled
        if self._pandas:
            widest, pandas = max(self._pandas.values(), key=np.ndim), sys.modules["pandas"]
            _check_shape(result, widest.shape)
            return (pandas.Series if widest.ndim == 1 else pandas.DataFrame)(result, *widest.axes)
        return result

    def _check(self) -> None:
        first: dict[Hashable, tuple[str, Any]] = {}
        for name, key, along, labels in self._labels():
            other, known = first.setdefault(key, (name, labels))
            if not _are_equal(known, labels):
                raise ValueError(
                    f"{other} and {name} differ in their labels along {along}, or in the order of those labels; "
                    f"align them first, as with {other}.align({name}) in pandas or xarray.align({other}, {name})"
                )

    def _labels(self) -> Iterator[tuple[str, Hashable, str, Any]]:
        """Yields each argument's lengths and indexes, with a key that is equal where they must agree."""
        axes = {dim: axis for axis, dim in enumerate(self._dims, -len(self._dims))}
        for name, values in self._xarray.items():
            for dim, size in values.sizes.items():
                yield name, ("length", axes[dim]), f"the dimension {dim!r}", size
            for coordinate, index in getattr(values, "xindexes", {}).items():
                yield name, ("index", axes.get(coordinate, coordinate)), f"the coordinate {coordinate!r}", index
        for name, values in self._pandas.items():
            for axis, index in enumerate(values.axes, -values.ndim):
                yield name, ("index", axis), "the index" if axis == -values.ndim else "the columns", index


def _are_equal(first: Any, second: Any) -> bool:
    """Compares two lengths, or two indexes. Not every index of xarray's can be turned into one of pandas'."""
    if isinstance(first, int):
        return bool(first == second)
    if is_instance(first, "xarray", "Index") and is_instance(second, "pandas", "Index"):
        first = first.to_pandas_index()
    return first is second or bool(first.equals(second))


def _check_shape(result: NDArray[Any], labelled: tuple[int, ...]) -> None:
    if result.shape != labelled:
        raise ValueError(
            f"the arguments broadcast to the shape {result.shape}, but their labels cover only {labelled}; "
            "give every array labels, or none"
        )
