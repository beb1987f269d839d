/* The C runtime as NumPy ufuncs. NumPy then does the broadcasting and the casts, and
 * releases the GIL. _core.pyi describes the functions. */
#include "_core.h"

#define YUKAWA_IMPLEMENTATION
#include "yukawa.h"

/* The data of one ufunc. It has its own copy of the table's struct, so that it can switch a quantity to the
 * fast layout while other threads use the table. */
typedef struct {
    void *self; /* points at this struct: NumPy wants an array of pointers, one for each loop */
    yukawa_table table;
    int quantity, inputs, outputs, inverts;
} lookup;

/* Works on n states in contiguous arrays: the two inputs, and then the outputs. */
typedef void batch_function(const void *data, size_t n, double *const *arrays);

/* Returns whether the first output is an input shifted by some states, or is one number that accumulates. NumPy
 * passes such arrays for out=kappa[:-1] with kappa[1:], and for a ufunc's reduce and accumulate. */
static int feeds_back(char **arrays, npy_intp length, const npy_intp *strides) {
    if (strides[2] == 0) return 1;
    for (int k = 0; k < 2; k++) {
        const npy_intp offset = (npy_intp)((npy_uintp)arrays[2] - (npy_uintp)arrays[k]), shift = offset / strides[2];
        if (strides[k] == strides[2] && offset % strides[2] == 0 && shift != 0 && -length < shift && shift < length)
            return 1;
    }
    return 0;
}

/* Runs a batch on the arrays of a ufunc, and copies those that are not contiguous through buffers. */
static void run_batch(batch_function *batch, const void *data, int outputs, char **arrays, npy_intp length,
                      const npy_intp *strides) {
    enum { MOST = 2 + YUKAWA_QUANTITY_COUNT, BUFFERED = 128 * MOST };
    const int count = 2 + outputs;
    const npy_intp chunk = BUFFERED / count / 128 * 128;
    double buffers[BUFFERED], *p[MOST] = {NULL};
    npy_intp step = length;
    for (int k = 0; k < count; k++)
        if (strides[k] != sizeof(double)) step = chunk;
    if (feeds_back(arrays, length, strides)) step = 1;
    for (npy_intp from = 0; from < length; from += step) {
        const npy_intp n = length - from < step ? length - from : step;
        for (int k = 0; k < count; k++) {
            char *first = arrays[k] + from * strides[k];
            p[k] = strides[k] == sizeof(double) ? (double *)first : buffers + k * chunk;
            if (k < 2 && strides[k] != sizeof(double))
                for (npy_intp i = 0; i < n; i++) p[k][i] = *(double *)(first + i * strides[k]);
        }
        batch(data, (size_t)n, p);
        for (int k = 2; k < count; k++)
            if (strides[k] != sizeof(double))
                for (npy_intp i = 0; i < n; i++) *(double *)(arrays[k] + (from + i) * strides[k]) = p[k][i];
    }
    feclearexcept(FE_ALL_EXCEPT); /* a tiny kappa underflows harmlessly, and NumPy must not warn of it */
}

static void lookup_batch(const void *data, size_t n, double *const *p) {
    const lookup *l = data;
    if (l->inverts) yukawa_invert_batch(&l->table, l->quantity, n, p[0], p[1], p[2]);
    else if (l->outputs == 1) yukawa_batch(&l->table, l->quantity, n, p[0], p[1], p[2]);
    else yukawa_grad_batch(&l->table, l->quantity, n, p[0], p[1], p[2], p[3], p[4]);
}

static void lookup_loop(char **arrays, const npy_intp *length, const npy_intp *strides, void *data) {
    run_batch(lookup_batch, data, ((const lookup *)data)->outputs, arrays, *length, strides);
}

static void classify(int (*of_state)(const yukawa_table *, double, double), char **arrays, npy_intp length,
                     const npy_intp *strides, const lookup *l) {
    for (npy_intp i = 0; i < length; i++) {
        const double kappa = *(double *)(arrays[0] + i * strides[0]), gamma = *(double *)(arrays[1] + i * strides[1]);
        *(npy_byte *)(arrays[2] + i * strides[2]) = (npy_byte)of_state(&l->table, kappa, gamma);
    }
    feclearexcept(FE_ALL_EXCEPT);
}

static void regime_loop(char **arrays, const npy_intp *length, const npy_intp *strides, void *data) {
    classify(yukawa_regime, arrays, *length, strides, data);
}

static void phase_loop(char **arrays, const npy_intp *length, const npy_intp *strides, void *data) {
    classify(yukawa_phase, arrays, *length, strides, data);
}

/* Gives the least and the greatest gamma of each phase at each kappa. The last pair is repeated to fill the outputs. */
static void ends_loop(char **arrays, const npy_intp *length, const npy_intp *strides, void *data) {
    const lookup *l = data;
    for (npy_intp i = 0; i < *length; i++) {
        const double kappa = *(double *)(arrays[0] + i * strides[0]);
        ykw_span spans[YKW_REGIONS] = {{YKW_NAN, YKW_NAN, 0}};
        const int count = ykw_has_kappa(&l->table, kappa) ? ykw_spans(&l->table, kappa, spans) : 0;
        const ykw_span *span = spans;
        for (int k = 1; k < l->outputs; k += 2) {
            *(double *)(arrays[k] + i * strides[k]) = ykw_double(span->min);
            *(double *)(arrays[k + 1] + i * strides[k + 1]) = ykw_double(span->max);
            if (span + 1 < spans + count) span++;
        }
    }
    feclearexcept(FE_ALL_EXCEPT);
}

static void clamp_loop(char **arrays, const npy_intp *length, const npy_intp *strides, void *data) {
    const lookup *l = data;
    for (npy_intp i = 0; i < *length; i++) {
        double kappa = *(double *)(arrays[0] + i * strides[0]), gamma = *(double *)(arrays[1] + i * strides[1]);
        yukawa_clamp(&l->table, &kappa, &gamma);
        *(double *)(arrays[2] + i * strides[2]) = kappa, *(double *)(arrays[3] + i * strides[3]) = gamma;
    }
}

PyObject *ykw_owning_ufunc(PyUFuncGenericFunction *loop, void **data, char *types, int inputs, int outputs,
                           const char *name, const char *description, PyObject *owned) {
    PyObject *ufunc =
        PyUFunc_FromFuncAndData(loop, data, types, 1, inputs, outputs, PyUFunc_None, name, description, 0);
    if (ufunc) ((PyUFuncObject *)ufunc)->obj = owned;
    else Py_DECREF(owned);
    return ufunc;
}

/* Returns a ufunc that owns a copy of l, and keeps alive the table and the fast layout that l points into. */
static PyObject *new_ufunc(PyUFuncGenericFunction *loop, char *types, const lookup *l, PyObject *table,
                           PyObject *layout) {
    PyObject *memory = PyByteArray_FromStringAndSize((const char *)l, sizeof *l);
    PyObject *owned = memory ? Py_BuildValue("(NOO)", memory, table, layout) : NULL;
    if (!owned) return NULL;
    lookup *copy = (lookup *)PyByteArray_AsString(memory);
    copy->self = copy;
    return ykw_owning_ufunc(loop, &copy->self, types, l->inputs, l->outputs, "yukawa", NULL, owned);
}

/* The memory of a fast layout that the file does not hold. */
typedef struct {
    void *strips;
    ykw_joint *joint;
    int quantity, count;
    yukawa_table parts[]; /* copies of the table's patches, or of the table if it has no phases */
} layout_memory;

static void free_layout(PyObject *owner) {
    layout_memory *memory = PyCapsule_GetPointer(owner, NULL);
    for (int k = 0; k < memory->count; k++) ykw_free_surface(&memory->parts[k].surfaces[memory->quantity]);
    free(memory->strips), free(memory->joint);
    PyMem_Free(memory);
}

/* Computes a surface's strips from its spline. */
static void fill_strips(const yukawa_table *t, const ykw_surface *s, double *strips) {
    for (int64_t j = 0; j < t->gammas; j++) {
        const double inv_width = ykw_inv_width(t, t->gamma_min + (j << t->shift));
        for (int64_t i = 0; i < t->kappas + 3; i++) {
            double unit[4], scale = 1;
            ykw_unit_strip(t, s, i, j, unit);
            for (int p = 0; p < 4; p++, scale *= inv_width) *strips++ = scale * unit[p];
        }
    }
}

/* Gives a quantity the fast layout, and returns an object that owns its memory. The strips of all patches are in one
 * allocation, which a batch that mixes them relies on. */
static PyObject *make_fast(yukawa_table *t, int quantity) {
    const yukawa_table *parts = t->phases ? t->patches : t;
    const int count = t->phases ? t->patch_count : 1;
    layout_memory *memory = PyMem_Calloc(1, sizeof *memory + (size_t)count * sizeof *parts);
    if (!memory) return PyErr_NoMemory();
    PyObject *owner = PyCapsule_New(memory, NULL, free_layout);
    if (!owner) {
        PyMem_Free(memory);
        return NULL;
    }
    size_t length = 0;
    for (int k = 0; k < count; k++) length += ykw_strip_doubles(parts + k);
    double *strips = ykw_allocate_doubles(length, &memory->strips);
    memory->quantity = quantity;
    for (int k = 0; strips && k < count; k++) {
        yukawa_table *part = &memory->parts[memory->count++];
        ykw_surface *s = &part->surfaces[quantity];
        *part = parts[k], s->guesses[0] = s->guesses[1] = NULL;
        fill_strips(part, s, strips);
        strips = ykw_make_fast(part, quantity, strips) ? strips + ykw_strip_doubles(part) : NULL;
    }
    if (strips && !t->phases) *t = memory->parts[0];
    if (strips && t->phases) {
        t->patches = memory->parts;
        if (!ykw_join_patches(t, quantity)) strips = NULL;
        memory->joint = t->surfaces[quantity].joint;
    }
    if (!strips) {
        Py_DECREF(owner);
        return PyErr_NoMemory();
    }
    return owner;
}

static void close_table(PyObject *capsule) {
    yukawa_close(PyCapsule_GetPointer(capsule, TABLE_CAPSULE));
    Py_XDECREF((PyObject *)PyCapsule_GetContext(capsule));
}

static void raise_error(int error) {
    PyErr_SetString(error == YUKAWA_ERROR_MEMORY ? PyExc_MemoryError : PyExc_ValueError, yukawa_strerror(error));
}

static PyObject *open_table(PyObject *module, PyObject *image) {
    (void)module;
    PyObject *array = PyArray_FROM_OTF(image, NPY_UBYTE, NPY_ARRAY_IN_ARRAY);
    if (!array) return NULL;
    yukawa_table *t;
    const size_t size = (size_t)PyArray_SIZE((PyArrayObject *)array);
    PyThreadState *thread = PyEval_SaveThread();
    const int error = yukawa_open_memory(PyArray_DATA((PyArrayObject *)array), size, &t);
    PyEval_RestoreThread(thread);
    PyObject *capsule = error ? NULL : PyCapsule_New(t, TABLE_CAPSULE, close_table);
    if (capsule) {
        PyCapsule_SetContext(capsule, array);
        return capsule;
    }
    if (error) raise_error(error);
    yukawa_close(t);
    Py_DECREF(array);
    return NULL;
}

static PyObject *of_phase(PyObject *module, PyObject *args) {
    PyObject *parent;
    int phase;
    (void)module;
    if (!PyArg_ParseTuple(args, "Oi", &parent, &phase)) return NULL;
    const yukawa_table *t = PyCapsule_GetPointer(parent, TABLE_CAPSULE);
    if (!t) return NULL;
    yukawa_table *alone;
    if (yukawa_of_phase(t, phase, &alone) != YUKAWA_OK) Py_RETURN_NONE;
    PyObject *capsule = PyCapsule_New(alone, TABLE_CAPSULE, close_table);
    if (capsule) PyCapsule_SetContext(capsule, Py_NewRef(parent));
    return capsule;
}

static PyObject *describe(PyObject *module, PyObject *capsule) {
    (void)module;
    const yukawa_table *t = PyCapsule_GetPointer(capsule, TABLE_CAPSULE);
    PyObject *errors = t ? PyDict_New() : NULL;
    if (!errors) return NULL;
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++) {
        if (!yukawa_has(t, q)) continue;
        PyObject *error = PyFloat_FromDouble(yukawa_max_error(t, q));
        const int failed = !error || PyDict_SetItemString(errors, yukawa_quantity_name(q), error) != 0;
        Py_XDECREF(error);
        if (failed) {
            Py_DECREF(errors);
            return NULL;
        }
    }
    const yukawa_bounds d = yukawa_domain(t);
    return Py_BuildValue("ss(dddd)N", yukawa_model(t), yukawa_kernel(t), d.kappa_min, d.kappa_max, d.gamma_min,
                         d.gamma_max, errors);
}

/* The types of a ufunc of float64 alone. The longest has a kappa, and two gammas for each phase. */
static char doubles[] = {NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE};

static PyObject *lookups(PyObject *module, PyObject *args) {
    static PyUFuncGenericFunction loop[] = {lookup_loop};
    PyObject *capsule;
    const char *name;
    int fast;
    (void)module;
    if (!PyArg_ParseTuple(args, "Osp", &capsule, &name, &fast)) return NULL;
    const yukawa_table *t = PyCapsule_GetPointer(capsule, TABLE_CAPSULE);
    if (!t) return NULL;
    const int q = yukawa_parse_quantity(name);
    const int energy = q == YUKAWA_U_EX ? YUKAWA_ENERGY : q == YUKAWA_U_CORR ? YUKAWA_ENERGY_CORR : -1;
    const int kinds[4][3] = {{q, 1, 0}, {q, 3, 0}, {q, 1, 1}, {energy, 1, 1}}; /* quantity, outputs and inverts */
    lookup l = {NULL, *t, 0, 2, 0, 0};
    PyObject *layout = fast && yukawa_has(t, q) && !t->surfaces[q].fast ? make_fast(&l.table, q) : Py_NewRef(Py_None);
    PyObject *ufuncs = layout ? PyTuple_New(4) : NULL;
    for (int k = 0; ufuncs && k < 4; k++) {
        l.quantity = kinds[k][0], l.outputs = kinds[k][1], l.inverts = kinds[k][2];
        PyObject *ufunc = new_ufunc(loop, doubles, &l, capsule, layout);
        if (!ufunc || PyTuple_SetItem(ufuncs, k, ufunc) != 0) Py_CLEAR(ufuncs);
    }
    Py_XDECREF(layout);
    return ufuncs;
}

/* What a public ufunc keeps alive, in the order of its tuple. */
enum { KEPT_UFUNC, KEPT_NAME, KEPT_DESCRIPTION, KEPT_REDUCE, KEPT_COUNT };

/* Returns the object as a ufunc if it runs lookup_loop, and otherwise NULL. */
static PyUFuncObject *as_lookup(PyObject *object) {
    PyUFuncObject *u = PyObject_TypeCheck(object, &PyUFunc_Type) ? (PyUFuncObject *)object : NULL;
    return u && u->ntypes == 1 && u->functions && u->functions[0] == lookup_loop ? u : NULL;
}

static PyObject *public_ufunc(PyObject *module, PyObject *args) {
    PyObject *private, *name, *description, *reduce;
    (void)module;
    if (!PyArg_ParseTuple(args, "OSSO", &private, &name, &description, &reduce)) return NULL;
    const PyUFuncObject *u = as_lookup(private);
    if (!u) return PyErr_Format(PyExc_TypeError, "%R is not a look-up", private);
    lookup *l = u->data[0];
    return ykw_owning_ufunc(u->functions, &l->self, doubles, l->inputs, l->outputs, PyBytes_AsString(name),
                            PyBytes_AsString(description), Py_NewRef(args));
}

static PyObject *reducer(PyObject *module, PyObject *ufunc) {
    (void)module;
    const PyUFuncObject *u = as_lookup(ufunc);
    return Py_NewRef(u && PyTuple_Size(u->obj) == KEPT_COUNT ? PyTuple_GetItem(u->obj, KEPT_REDUCE) : Py_None);
}

static PyObject *addresses(PyObject *module, PyObject *ufunc) {
    (void)module;
    const PyUFuncObject *u = as_lookup(ufunc);
    if (!u) return PyErr_Format(PyExc_TypeError, "%R is not a look-up", ufunc);
    const lookup *l = u->data[0];
    return Py_BuildValue("KKi", (unsigned long long)(uintptr_t)yukawa_at, (unsigned long long)(uintptr_t)&l->table,
                         l->quantity);
}

static PyObject *domain_lookups(PyObject *module, PyObject *capsule) {
    static PyUFuncGenericFunction loops[] = {regime_loop, phase_loop, clamp_loop, ends_loop};
    static char index_types[] = {NPY_DOUBLE, NPY_DOUBLE, NPY_BYTE};
    (void)module;
    const yukawa_table *t = PyCapsule_GetPointer(capsule, TABLE_CAPSULE);
    if (!t) return NULL;
    const int spans = t->phases && !t->phases->is_one_phase ? YKW_REGIONS : 1;
    const int kinds[4][2] = {{2, 1}, {2, 1}, {2, 2}, {1, 2 * spans}}; /* inputs and outputs */
    PyObject *ufuncs = PyTuple_New(4);
    for (int k = 0; ufuncs && k < 4; k++) {
        const lookup l = {NULL, *t, YUKAWA_GAMMA_MELT, kinds[k][0], kinds[k][1], 0};
        PyObject *ufunc = new_ufunc(loops + k, l.outputs == 1 ? index_types : doubles, &l, capsule, Py_None);
        if (!ufunc || PyTuple_SetItem(ufuncs, k, ufunc) != 0) Py_CLEAR(ufuncs);
    }
    return ufuncs;
}

/* The data of a ufunc with an output for each of several quantities. */
typedef struct {
    void *self; /* as in lookup */
    const yukawa_table *table;
    yukawa_bundle *bundle; /* or NULL, to look the quantities up one after another */
    int count, quantities[YUKAWA_QUANTITY_COUNT];
    char types[2 + YUKAWA_QUANTITY_COUNT];
} state_lookup;

static void state_batch(const void *data, size_t n, double *const *p) {
    const state_lookup *l = data;
    if (l->bundle) yukawa_bundle_batch(l->bundle, n, p[0], p[1], p + 2);
    else
        for (int k = 0; k < l->count; k++) yukawa_batch(l->table, l->quantities[k], n, p[0], p[1], p[2 + k]);
}

static void state_loop(char **arrays, const npy_intp *length, const npy_intp *strides, void *data) {
    run_batch(state_batch, data, ((const state_lookup *)data)->count, arrays, *length, strides);
}

static void close_state_lookup(PyObject *owner) {
    state_lookup *l = PyCapsule_GetPointer(owner, NULL);
    yukawa_close_bundle(l->bundle);
    PyMem_Free(l);
}

static PyObject *state(PyObject *module, PyObject *args) {
    static PyUFuncGenericFunction loop[] = {state_loop};
    PyObject *capsule, *list;
    int bundled;
    (void)module;
    if (!PyArg_ParseTuple(args, "OSp", &capsule, &list, &bundled)) return NULL;
    const char *quantities = PyBytes_AsString(list);
    const Py_ssize_t count = PyBytes_Size(list);
    const yukawa_table *t = PyCapsule_GetPointer(capsule, TABLE_CAPSULE);
    if (!t) return NULL;
    if (count < 1 || count > YUKAWA_QUANTITY_COUNT) return PyErr_Format(PyExc_ValueError, "%zd quantities", count);
    state_lookup *l = PyMem_Calloc(1, sizeof *l);
    if (!l) return PyErr_NoMemory();
    PyObject *owner = PyCapsule_New(l, NULL, close_state_lookup);
    if (!owner) PyMem_Free(l);
    PyObject *owned = owner ? Py_BuildValue("(NO)", owner, capsule) : NULL;
    if (!owned) return NULL;
    l->self = l, l->table = t, l->count = (int)count;
    for (int k = 0; k < l->count; k++) l->quantities[k] = quantities[k];
    memset(l->types, NPY_DOUBLE, sizeof l->types);

    int error = YUKAWA_OK;
    if (bundled) {
        PyThreadState *thread = PyEval_SaveThread();
        error = yukawa_open_bundle(t, (size_t)count, l->quantities, &l->bundle);
        PyEval_RestoreThread(thread);
    }
    if (!error) return ykw_owning_ufunc(loop, &l->self, l->types, 2, l->count, "yukawa", NULL, owned);
    raise_error(error);
    Py_DECREF(owned);
    return NULL;
}

/* Adds the tuple of name(0), name(1), ... to the module. */
static int add_names(PyObject *module, const char *attribute, const char *(*name)(int), int count) {
    PyObject *names = PyTuple_New(count);
    for (int i = 0; names && i < count; i++) PyTuple_SetItem(names, i, PyUnicode_FromString(name(i)));
    const int status = PyErr_Occurred() ? -1 : PyModule_AddObjectRef(module, attribute, names);
    Py_XDECREF(names);
    return status;
}

PyMODINIT_FUNC PyInit__core(void) {
    static PyMethodDef functions[] = {{"open_table", open_table, METH_O, NULL},
                                      {"of_phase", of_phase, METH_VARARGS, NULL},
                                      {"describe", describe, METH_O, NULL},
                                      {"lookups", lookups, METH_VARARGS, NULL},
                                      {"public_ufunc", public_ufunc, METH_VARARGS, NULL},
                                      {"reducer", reducer, METH_O, NULL},
                                      {"addresses", addresses, METH_O, NULL},
                                      {"state", state, METH_VARARGS, NULL},
                                      {"domain_lookups", domain_lookups, METH_O, NULL},
                                      {"conversion", ykw_conversion, METH_VARARGS, NULL},
                                      {NULL, NULL, 0, NULL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "yukawa._core", .m_size = -1,
                                     .m_methods = functions};
    import_array();
    import_umath();
    PyObject *module = PyModule_Create(&definition);
    if (module && (add_names(module, "QUANTITIES", yukawa_quantity_name, YUKAWA_QUANTITY_COUNT) ||
                   add_names(module, "REGIMES", yukawa_regime_name, YUKAWA_FROZEN + 1) ||
                   add_names(module, "PHASES", yukawa_phase_name, YUKAWA_NO_PHASE + 1) ||
                   PyModule_AddStringConstant(module, "VERSION", YUKAWA_VERSION)))
        Py_CLEAR(module);
    return module;
}
