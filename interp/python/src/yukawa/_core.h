/* What the sources of the module _core share. Include it first. */
#define Py_LIMITED_API 0x030a0000
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#define NPY_TARGET_VERSION NPY_1_22_API_VERSION /* whichever NumPy builds it */
#define PY_ARRAY_UNIQUE_SYMBOL ykw_numpy_array_api
#define PY_UFUNC_UNIQUE_SYMBOL ykw_numpy_ufunc_api

/* Python 3.10 to 3.12 accept formats such as "s#" only through these names, which the headers of 3.13 leave out. */
#define PY_SSIZE_T_CLEAN
#define PyArg_Parse _PyArg_Parse_SizeT
#define PyArg_ParseTuple _PyArg_ParseTuple_SizeT
#define PyArg_ParseTupleAndKeywords _PyArg_ParseTupleAndKeywords_SizeT
#define Py_BuildValue _Py_BuildValue_SizeT
#define PyObject_CallFunction _PyObject_CallFunction_SizeT
#define PyObject_CallMethod _PyObject_CallMethod_SizeT
#include <Python.h>

/* The singletons are immortal from Python 3.12, whose headers return them without a new reference, even under an older
 * limited API. An older Python would then free them. Py_RETURN_RICHCOMPARE expands to these too. */
#undef Py_RETURN_NONE
#undef Py_RETURN_TRUE
#undef Py_RETURN_FALSE
#undef Py_RETURN_NOTIMPLEMENTED
#define Py_RETURN_NONE return Py_NewRef(Py_None)
#define Py_RETURN_TRUE return Py_NewRef(Py_True)
#define Py_RETURN_FALSE return Py_NewRef(Py_False)
#define Py_RETURN_NOTIMPLEMENTED return Py_NewRef(Py_NotImplemented)

#include <numpy/arrayobject.h>
#include <numpy/ufuncobject.h>

#include <fenv.h>

/* The name of a capsule that holds a yukawa_table. */
#define TABLE_CAPSULE "yukawa table"

/* Returns a ufunc with one loop. It takes over the reference to owned, which must keep the other arguments alive. */
PyObject *ykw_owning_ufunc(PyUFuncGenericFunction *loop, void **data, char *types, int inputs, int outputs,
                           const char *name, const char *description, PyObject *owned);

PyObject *ykw_conversion(PyObject *module, PyObject *args);
