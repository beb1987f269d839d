"""Pickles what is made from a table: a phase, a ufunc, or a function for Numba.

Stored pickles refer to this module and to `call_method`, so neither may be renamed.
"""

import copyreg
from typing import Any

import numpy as np

from . import _core

Recipe = tuple[Any, ...]  # a function and its arguments, as `__reduce__` returns them


def call_method(table_recipe: Recipe, method: str, argument: str) -> Any:
    function, arguments = table_recipe
    return getattr(function(*arguments), method)(argument)


_reduce_other_ufunc: Any = copyreg.dispatch_table.get(np.ufunc, np.ufunc.__reduce__)


def _reduce_ufunc(ufunc: np.ufunc) -> Any:
    """NumPy pickles a ufunc as a global name, which a table's ufuncs do not have. All others are left to NumPy."""
    reduce = _core.reducer(ufunc)
    return reduce() if reduce else _reduce_other_ufunc(ufunc)


copyreg.pickle(np.ufunc, _reduce_ufunc)
