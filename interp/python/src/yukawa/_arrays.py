"""Turns one argument into a plain array, without losing its unit or its mask.

This package imports none of the libraries named here. An object of one can exist only if the user has imported it.
"""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._dimensions import PURE_NUMBER, Dimension, check_text, convert

Floats = NDArray[np.float64]


def is_instance(value: object, module: str, *classes: str) -> bool:
    """Like isinstance, for classes of a module that may not have been imported, or that a thread is importing."""
    library = sys.modules.get(module)
    return library is not None and isinstance(value, tuple(getattr(library, name, ()) for name in classes))


def computed(values: Any) -> Any:
    """Returns the result of a lazy Dask object, and any other object as it is."""
    dask = sys.modules.get("dask.base")
    return values.compute() if dask and dask.is_dask_collection(values) else values


def as_real(name: str, values: Any, dimension: Dimension = PURE_NUMBER) -> NDArray[Any]:
    """Returns an argument as an array of real numbers in the dimension's unit, with NaN for any that are masked.

    Plain integers and floats keep their type, since a ufunc casts them without copying the whole array.
    """
    values = computed(values)
    if is_instance(values, "xarray", "DataArray", "Variable"):
        check_text(name, values.attrs.get("units", ""), dimension)
        return as_real(name, values.data, dimension)
    if is_instance(values, "pandas", "Series", "DataFrame", "Index"):
        return as_real(name, values.values, dimension)  # to_numpy would drop astropy's unit
    if is_instance(values, "pint_pandas", "PintArray"):
        values = values.quantity
    if is_instance(values, "pint", "Quantity"):
        return convert(name, as_real(name, values.magnitude), values, dimension)
    if isinstance(values, list | tuple) and _holds_arrays(values):
        return np.array([as_real(name, item, dimension) for item in values])

    subclass = np.asanyarray(values)  # a netCDF variable, for one, has a mask only once it is an array
    array = np.asarray(subclass)
    if array.dtype.kind == "O":
        array = _from_objects(name, array, dimension)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be real numbers, not {'text' if array.dtype.kind in 'SU' else array.dtype}")
    if (mask := getattr(subclass, "mask", None)) is not None:
        array = np.where(mask, np.nan, array)
    return convert(name, array, values, dimension)


def _holds_arrays(items: Any) -> bool:
    """Returns whether any item could have a unit or a mask of its own, which NumPy would drop."""
    kinds = set(map(type, items))
    return any(
        issubclass(k, list | tuple) or (hasattr(k, "__array__") and not issubclass(k, np.generic)) for k in kinds
    )


def _from_objects(name: str, objects: NDArray[Any], dimension: Dimension) -> NDArray[Any]:
    missing = getattr(sys.modules.get("pandas"), "NA", None)
    items = [np.nan if item is missing else item for item in objects.flat]
    if _holds_arrays(items):
        items = [as_real(name, item, dimension) for item in items]
    try:
        return np.array(items, np.float64).reshape(objects.shape)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{name} must be real numbers: {error}") from None
