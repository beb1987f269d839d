/* What the sources of the module _core share. Include it first. */
#define Py_LIMITED_API 0x030a0000
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#define NPY_TARGET_VERSION NPY_1_22_API_VERSION /* whichever NumPy builds it */
#define PY_ARRAY_UNIQUE_SYMBOL ykw_numpy_array_api
#define PY_UFUNC_UNIQUE_SYMBOL ykw_numpy_ufunc_api
#include <Python.h>
#include <numpy/arrayobject.h>
#include <numpy/ufuncobject.h>

#include <fenv.h>

/* The name of a capsule that holds a yukawa_table. */
#define TABLE_CAPSULE "yukawa table"

/* Returns a ufunc with one loop. It takes over the reference to owned, which must keep the other arguments alive. */
PyObject *ykw_owning_ufunc(PyUFuncGenericFunction *loop, void **data, char *types, int inputs, int outputs,
                           const char *name, const char *description, PyObject *owned);

PyObject *ykw_conversion(PyObject *module, PyObject *args);
