"""Look-ups on NumPy arrays. Stored pickles refer to this module, so it may not be renamed."""

from __future__ import annotations

import functools
import operator
import os
import warnings
import weakref
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Floats
from ._definitions import DEFINITIONS
from ._labels import lined_up
from ._pickles import Recipe, call_method
from ._quantities import CATEGORIES, THERMAL_ENERGY_WITH_PHASES, Definition, parse_name, parse_names

DEFAULT_FAST = ("u_ex", "p_ex", "s_ex", "f_ex")
ARROW_MAGIC = b"ARROW1"

_REGIMES = np.array(_core.REGIMES)
_PHASES = np.array(_core.PHASES)
_ENERGIES = {"energy": "u_ex", "energy_corr": "u_corr"}

# `Table.state` uses a bundle for at least this many states, and keeps this many bundles.
# Building a bundle takes about as long as looking up that many states a few times.
_BUNDLE_STATES, _BUNDLES_KEPT = 2**14, 4


class _Lookups(NamedTuple):
    value: np.ufunc
    gradient: np.ufunc
    inverse: np.ufunc
    energy_inverse: np.ufunc


class Domain(NamedTuple):
    """The rectangle around a table's states, edges included. `Table.clamp` finds any ceiling or floor within it."""

    kappa_min: float
    kappa_max: float
    gamma_min: float
    gamma_max: float


class Gradient(NamedTuple):
    """A quantity and its partial derivatives. Each is a float for one state, and otherwise an array."""

    value: Any
    d_kappa: Any
    d_gamma: Any


class Table:
    """The quantities of one model, interpolated over κ and Γ. Get one from `load`.

    Each method takes numbers or arrays of any real type, and broadcasts them as NumPy
    does. Outside the domain, and for a NaN or masked state, a quantity is NaN: nothing
    extrapolates, and only `clamp` clamps.

    An astropy or pint Quantity is converted to a pure number, or refused. xarray arguments
    are broadcast by their dimensions' names. Arguments that share a pandas index or an xarray
    coordinate must have the same labels in the same order. Results are plain NumPy arrays;
    to keep labels, or Dask's laziness, use `ufunc`.

    A table with `phases` gives the values of the phase that is stable at each state.

    A table never changes, and look-ups release the GIL, so threads can share it. It
    can be pickled and passed to other processes.
    """

    def __init__(self, data: bytes | NDArray[np.uint8], fast: Iterable[str] = DEFAULT_FAST) -> None:
        """Opens the bytes of a flat or Arrow file, which must not change afterwards. See `load`."""
        if isinstance(data, str | os.PathLike):
            raise TypeError("Table takes the bytes of a file; for a path, use yukawa.load")
        self._image = np.frombuffer(data, np.uint8)
        if self._image[: len(ARROW_MAGIC)].tobytes() == ARROW_MAGIC:
            from ._arrow import to_flat  # only now, since pyarrow is optional

            self._image = np.frombuffer(to_flat(self._image), np.uint8)
        self._set_up(_core.open_table(self._image), parse_names(fast))

    def _set_up(self, table: object, fast: tuple[str, ...]) -> None:
        self._table, self._fast = table, fast
        self._model, self._kernel, self._domain, self._errors = _core.describe(table)
        self._regime, self._phase, self._clamp, self._ends = _core.domain_lookups(table)
        self._phases = {name: alone for i, name in enumerate(_core.PHASES) if (alone := _core.of_phase(table, i))}
        self._phase_tables: dict[str, Table] = {}
        self._lookups: dict[str, _Lookups] = {}
        self._numba_lookups = weakref.WeakValueDictionary[str, Callable[[Any, Any], Any]]()
        self._bundle = functools.lru_cache(_BUNDLES_KEPT)(functools.partial(_core.state, self._table))

    @property
    def model(self) -> str:
        """The name of the model that the table was solved from."""
        return self._model

    @property
    def domain(self) -> Domain:
        return Domain(*self._domain)

    @property
    def quantities(self) -> tuple[str, ...]:
        """The names of the quantities that the table holds."""
        return tuple(self._errors)

    @property
    def phases(self) -> tuple[str, ...]:
        """The names that `of_phase` takes, among "fluid", "bcc" and "fcc". A table without phases has none."""
        return tuple(self._phases)

    @property
    def kernel(self) -> str:
        """The name of the kernel that look-ups run on: "avx512", "avx2" or "c"."""
        return self._kernel

    def of_phase(self, phase: str) -> Table:
        """The table of one phase, metastable states included: its domain ends a little past melting."""
        if not self._phases:
            raise ValueError(f"this {self._model} table has no phases to choose from")
        if (name := str(phase).lower()) not in self._phases:
            raise ValueError(f"this {self._model} table has no phase {phase!r}; it has {', '.join(self._phases)}")
        if name not in self._phase_tables:
            self._phase_tables[name] = _PhaseTable(self, name)
        return self._phase_tables[name]

    def max_error(self, quantity: str) -> float:
        """The largest relative error of a quantity, as measured against the model."""
        return self._errors[self._checked_name(quantity)]

    def meaning(self, quantity: str) -> str:
        """Describes a quantity, or any other key of `state`, in a few words."""
        return self._definition(quantity).meaning

    def unit(self, quantity: str) -> str:
        """A quantity's unit, such as "kT" or "n·kT". It is "1" for a pure number, and "" for "phase" and "regime"."""
        return self._definition(quantity).unit

    @overload
    def eval(self, quantity: str, kappa: float, gamma: float) -> float: ...
    @overload
    def eval(self, quantity: str, kappa: ArrayLike, gamma: ArrayLike, *, out: Floats | None = None) -> Floats: ...
    def eval(self, quantity: str, kappa: ArrayLike, gamma: ArrayLike, *, out: Floats | None = None) -> Any:
        """A quantity, such as "u_ex", at each state. The result goes into `out` if given, which may be an input."""
        return self._ufuncs(quantity).value(*lined_up(kappa=kappa, gamma=gamma), out=out, signature="dd->d")

    def grad(self, quantity: str, kappa: ArrayLike, gamma: ArrayLike) -> Gradient:
        """A quantity's `eval`, up to rounding, with the interpolant's derivatives, continuous within one spline."""
        return Gradient(*self._ufuncs(quantity).gradient(*lined_up(kappa=kappa, gamma=gamma), signature="dd->ddd"))

    def ufunc(self, quantity: str) -> np.ufunc:
        """A quantity as a NumPy ufunc of (kappa, gamma), which takes `out=` and `where=`.

        As with NumPy's own ufuncs, xarray and pandas align their arguments and keep their labels, masked arrays keep
        their masks, and Dask stays lazy. astropy and pint refuse to pass a Quantity to it.

        It can be pickled. The pickle of a table from a file holds the file's path and checksum rather than its data,
        so that the workers of a cluster open the file themselves, and share it if it is flat.
        """
        name = self._checked_name(quantity)
        description = f"From the {self._model} table, with x1 = κ and x2 = Γ: {self.meaning(name)}."
        reduce = functools.partial(self._recipe_of, "ufunc", name)
        return _core.public_ufunc(self._ufuncs(name).value, name.encode(), description.encode(), reduce)

    def numba(self, quantity: str) -> Callable[[Any, Any], Any]:
        """A quantity as a function of (kappa, gamma) that `numba.njit` code can call, inside `prange` too.

        It takes numbers or arrays. Compiled code holds the table's address, so once there is any, the table stays open
        until the process ends, and Numba cannot keep that code on disk with `cache=True`.
        """
        name = self._checked_name(quantity)
        try:
            from ._numba import Lookup  # only now, since Numba is optional
        except ImportError as error:
            raise ImportError(f"Table.numba needs Numba, which is the extra yukawa[numba]: {error}") from error
        lookup = Lookup(self.ufunc(name), functools.partial(self._recipe_of, "numba", name))
        return self._numba_lookups.setdefault(name, lookup)  # an earlier one may be compiled already

    def state(self, kappa: ArrayLike, gamma: ArrayLike, quantities: Iterable[str] | None = None) -> dict[str, Any]:
        """A dict from each of the quantities, by default all that the table holds, to its `eval`, up to rounding.

        The list may also name "phase" and "regime". For one-dimensional arrays, `pandas.DataFrame` takes the result
        as it is; `meaning` and `unit` describe its columns.

        From 16,384 states on, it makes one pass over the states. That takes a copy of the quantities (2.8 MB for every
        four on the default grid), and the table keeps the last four such copies.
        """
        wanted = self._errors if quantities is None else [quantities] if isinstance(quantities, str) else quantities
        names = dict.fromkeys(map(self._checked_key, wanted))
        kappas, gammas = lined_up(kappa=kappa, gamma=gamma)
        found = self._several([name for name in names if name not in CATEGORIES], kappas, gammas)
        return {name: getattr(self, name)(kappas, gammas) if name in CATEGORIES else found[name] for name in names}

    @overload
    def invert(self, quantity: str, kappa: float, value: float) -> float: ...
    @overload
    def invert(self, quantity: str, kappa: ArrayLike, value: ArrayLike) -> Floats: ...
    def invert(self, quantity: str, kappa: ArrayLike, value: ArrayLike) -> Any:
        """The Γ at which a quantity has each value: "s_ex" gives isentropes, and "eta" gives isomorphs.

        "energy" is the total energy per particle in Q²/a, which is (3/2 + u_ex)/Γ; then kT = Q²/(a·Γ).
        "energy_corr" is (3/2 + u_corr)/Γ, which leaves out the mean field and is finite at κ = 0.

        `eval` at the result returns the value to 1e-10. A value outside `reach` gives NaN,
        and a RuntimeWarning that gives the range of values.

        With phases, a value within a jump, such as an energy within the latent heat, gives the boundary's Γ.
        A value that two phases share gives the lower Γ; for the other, invert `of_phase`.
        """
        kappas, values = np.broadcast_arrays(*lined_up(kappa=kappa, value=value))
        name, is_energy = self._invertible(quantity)
        lookups = self._ufuncs(name)
        gamma = (lookups.energy_inverse if is_energy else lookups.inverse)(kappas, values, signature="dd->d")
        if (missed := np.isnan(gamma)).any():
            self._warn_unreached(quantity, kappas[missed].astype(np.float64), values[missed].astype(np.float64))
        return gamma

    @overload
    def reach(self, quantity: str, kappa: float) -> tuple[float, float]: ...
    @overload
    def reach(self, quantity: str, kappa: ArrayLike) -> tuple[Floats, Floats]: ...
    def reach(self, quantity: str, kappa: ArrayLike) -> Any:
        """The least and the greatest value that `invert` can invert at each κ."""
        name, is_energy = self._invertible(quantity)
        (kappas,) = lined_up(kappa=kappa)
        gammas = self._ends(kappas, signature="d->" + "d" * self._ends.nout)
        ends = [(self.eval(name, kappas, gamma), gamma) for gamma in gammas]
        values = [(1.5 + v) / gamma if is_energy else v for v, gamma in ends]
        return np.min(values, axis=0), np.max(values, axis=0)

    @overload
    def regime(self, kappa: float, gamma: float) -> str: ...
    @overload
    def regime(self, kappa: ArrayLike, gamma: ArrayLike) -> NDArray[np.str_]: ...
    def regime(self, kappa: ArrayLike, gamma: ArrayLike) -> Any:
        """Whether each state is "weak" (Γ < 0.05·gamma_melt), "strong", "frozen" or "outside"."""
        return _REGIMES[self._regime(*lined_up(kappa=kappa, gamma=gamma), signature="dd->b")]

    @overload
    def phase(self, kappa: float, gamma: float) -> str: ...
    @overload
    def phase(self, kappa: ArrayLike, gamma: ArrayLike) -> NDArray[np.str_]: ...
    def phase(self, kappa: ArrayLike, gamma: ArrayLike) -> Any:
        """The phase whose values the table gives at each state: "fluid", "bcc", "fcc" or "outside".

        A boundary belongs to the phase at lower Γ. A table without phases describes the fluid throughout.
        """
        return _PHASES[self._phase(*lined_up(kappa=kappa, gamma=gamma), signature="dd->b")]

    @overload
    def clamp(self, kappa: float, gamma: float) -> tuple[float, float]: ...
    @overload
    def clamp(self, kappa: ArrayLike, gamma: ArrayLike) -> tuple[Floats, Floats]: ...
    def clamp(self, kappa: ArrayLike, gamma: ArrayLike) -> Any:
        """The nearest κ in the domain, and the nearest Γ at that κ. NaN stays NaN.

        If the model stops near melting, the domain has a ceiling: an upper limit on Γ that rises with κ.
        Clamping an infinite Γ gives that limit. The table of a crystal has a floor, which Γ = 0 gives.
        """
        return self._clamp(*lined_up(kappa=kappa, gamma=gamma), signature="dd->dd")

    def __repr__(self) -> str:
        ranges = "kappa {:g} to {:g}, gamma {:g} to {:g}".format(*self._domain)
        phases = f" ({', '.join(self._phases)})" if self._phases else ""
        return f"<yukawa.Table: {self._model}{phases}, {ranges}, {len(self._errors)} quantities>"

    def __reduce__(self) -> Recipe:
        return Table, (self._image.tobytes(), self._fast)

    def _by_reference(self) -> Recipe:
        """Like `__reduce__`, but without the data if another process can find it."""
        return self.__reduce__()

    def _recipe_of(self, method: str, argument: str) -> Recipe:
        """Returns the recipe for the result of a method, which passes this table by reference."""
        return call_method, (self._by_reference(), method, argument)

    def __copy__(self) -> Table:
        return self

    def __deepcopy__(self, memo: object) -> Table:
        return self

    def _checked_name(self, quantity: str) -> str:
        name = parse_name(quantity)
        if name not in self._errors:
            raise ValueError(f"this {self._model} table has no {name}; it holds {', '.join(self._errors)}")
        return name

    def _checked_key(self, key: str) -> str:
        return key.lower() if isinstance(key, str) and key.lower() in CATEGORIES else self._checked_name(key)

    def _definition(self, key: str) -> Definition:
        name = self._checked_key(key)
        definition = CATEGORIES.get(name) or DEFINITIONS[name]
        return (
            definition._replace(meaning=THERMAL_ENERGY_WITH_PHASES) if name == "u_th" and self._phases else definition
        )

    def _several(self, names: list[str], kappas: NDArray[Any], gammas: NDArray[Any]) -> dict[str, Any]:
        states = np.broadcast(kappas, gammas).size
        if not names:
            return {}
        indices = bytes(sorted(map(_core.QUANTITIES.index, names)))  # so that any order shares one bundle
        bundled = len(names) > 1 and states >= _BUNDLE_STATES
        ufunc = self._bundle(indices, True) if bundled else _core.state(self._table, indices, False)
        results = ufunc(kappas, gammas, signature="dd->" + "d" * len(names))
        return {_core.QUANTITIES[i]: r for i, r in zip(indices, results if len(names) > 1 else [results], strict=True)}

    def _invertible(self, quantity: str) -> tuple[str, bool]:
        """Returns the quantity to solve for, and whether the value is the total energy made from it."""
        if isinstance(quantity, str) and quantity.lower() in _ENERGIES:
            return self._checked_name(_ENERGIES[quantity.lower()]), True
        trend = DEFINITIONS[name := self._checked_name(quantity)].trend
        if trend == "not_monotonic":
            raise ValueError(f"{name} does not rise or fall steadily with gamma, so it has no inverse")
        if trend == "monotonic_in_fluid" and self._phases.keys() - {"fluid"}:
            raise ValueError(
                f"{name} does not rise or fall steadily with gamma in a crystal, "
                "so only the fluid phase has its inverse"
            )
        return name, False

    def _warn_unreached(self, quantity: str, kappas: Floats, values: Floats) -> None:
        """Warns of values outside `reach`. As in `eval`, a NaN or a κ outside the domain gives no warning."""
        unreached = np.flatnonzero((kappas >= self._domain[0]) & (kappas <= self._domain[1]) & ~np.isnan(values))
        if unreached.size:
            kappa, value = float(kappas[unreached[0]]), float(values[unreached[0]])
            least, most = self.reach(quantity, kappa)
            message = f"{quantity} {value} cannot be reached at kappa {kappa}, where it runs from {least} to {most}"
            others = f"; nor can {unreached.size - 1} more" if unreached.size > 1 else ""
            warnings.warn(message + others, RuntimeWarning, stacklevel=3)

    def _ufuncs(self, quantity: str) -> _Lookups:
        name = self._checked_name(quantity)
        if name not in self._lookups:
            self._lookups[name] = _Lookups(*_core.lookups(self._table, name, name in self._fast))
        return self._lookups[name]


class _PhaseTable(Table):
    """One phase of a table. Its pickle holds the parent's."""

    def __init__(self, parent: Table, phase: str) -> None:
        self._parent = parent
        self._set_up(parent._phases[phase], parent._fast)

    def __reduce__(self) -> Recipe:
        return operator.methodcaller("of_phase", *self._phases), (self._parent,)

    def _by_reference(self) -> Recipe:
        return self._parent._recipe_of("of_phase", *self._phases)
