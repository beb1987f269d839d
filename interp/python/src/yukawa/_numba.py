"""Compiles a call of the C runtime for Numba. Only `Table.numba` imports this module."""

import functools
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, typeof_impl

from . import _core
from ._pickles import Recipe

# Machine code holds a table's address, and may outlive every Python object that it came from. So these are never freed.
_compiled_lookups: list["Lookup"] = []


class Lookup:
    """A quantity as a function of (kappa, gamma). Numba compiles a call of it; from Python, it calls the ufunc."""

    def __init__(self, ufunc: np.ufunc, reduce: Callable[[], Recipe]) -> None:
        self._ufunc, self._reduce = ufunc, reduce

    def __call__(self, kappa: Any, gamma: Any) -> Any:
        return self._ufunc(kappa, gamma)

    def __reduce__(self) -> Recipe:
        return self._reduce()  # never the compiled code, whose addresses hold only in this process

    def __repr__(self) -> str:
        return f"<yukawa look-up of {self._ufunc.__name__} for Numba>"

    @functools.cached_property
    def _compiled(self) -> Any:
        def type_call(typing_context: Any, kappa: Any, gamma: Any) -> tuple[Any, Any]:
            return numba.float64(numba.float64, numba.float64), self._emit_call

        _compiled_lookups.append(self)
        yukawa_at: Any = intrinsic(type_call)
        elementwise = numba.vectorize(["float64(float64, float64)"])(lambda kappa, gamma: yukawa_at(kappa, gamma))
        return numba.njit(lambda kappa, gamma: elementwise(kappa, gamma))

    def _emit_call(self, context: Any, builder: Any, signature: Any, state: Any) -> Any:
        """Emits yukawa_at(table, quantity, kappa, gamma)."""
        *addresses, quantity = _core.addresses(self._ufunc)
        # Numba will not cache code with a dynamic address on disk, where it would mislead another process.
        function, table = (context.add_dynamic_addr(builder, address, info="yukawa") for address in addresses)
        c_int, double = ir.IntType(32), ir.DoubleType()
        function_type = ir.FunctionType(double, [table.type, c_int, double, double])
        return builder.call(builder.bitcast(function, function_type.as_pointer()), [table, c_int(quantity), *state])


typeof_impl.register(Lookup)(lambda lookup, _: numba.typeof(lookup._compiled))
