"""Pickles what is made from a table: a phase, a ufunc, or a function for Numba.

Stored pickles refer to this module and to `call_method`, so neither may be renamed.
"""

import copyreg
import functools
import pkgutil
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

from . import _core

Recipe = tuple[Any, ...]  # a function and its arguments, as `__reduce__` returns them
_Result = TypeVar("_Result")


class PickledByName(Generic[_Result]):
    """Decorates the function of a recipe. pickle refuses a plain function once its module has been loaded again."""

    def __init__(self, function: Callable[..., _Result]) -> None:
        self._function = function

    def __call__(self, *arguments: Any) -> _Result:
        return self._function(*arguments)

    def __reduce__(self) -> Recipe:
        return pkgutil.resolve_name, (f"{self._function.__module__}:{self._function.__qualname__}",)


@PickledByName
def call_method(table_recipe: Recipe, method: str, argument: str) -> Any:
    function, arguments = table_recipe
    return getattr(function(*arguments), method)(argument)


def _reduce_ufunc(reduce_other: Callable[[np.ufunc], Any], ufunc: np.ufunc) -> Any:
    """NumPy pickles a ufunc as a global name, which a table's ufuncs do not have. All others are left to NumPy."""
    reduce = _core.reducer(ufunc)
    return reduce() if reduce else reduce_other(ufunc)


def _register() -> None:
    reduce_other: Any = copyreg.dispatch_table.get(np.ufunc, np.ufunc.__reduce__)
    if isinstance(reduce_other, functools.partial) and reduce_other.func.__module__ == __name__:
        (reduce_other,) = reduce_other.args  # replaces what an earlier import of this module registered
    copyreg.pickle(np.ufunc, functools.partial(_reduce_ufunc, reduce_other))


_register()
