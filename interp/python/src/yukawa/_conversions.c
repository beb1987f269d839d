/* The C runtime's conversions of units, as NumPy ufuncs. */
#define NO_IMPORT_ARRAY
#define NO_IMPORT_UFUNC
#include "_core.h"

#include "yukawa.h"

enum { MOST_OPERANDS = 11 };

typedef struct conversion conversion;

/* Converts one element: x holds a ufunc's inputs, and y receives its outputs. */
typedef void element_function(const conversion *c, const double *x, double *y);

/* The data of one ufunc. */
struct conversion {
    const char *name;
    element_function *convert;
    int inputs, outputs;
    void *self; /* points at this struct: NumPy wants an array of pointers, one for each loop */
    const yukawa_table *table;
    const char *lammps_units;
};

/* The inputs are the density, temperature, charge, screening length, permittivity and mass. */
static yukawa_plasma plasma_of(const double *x) {
    const yukawa_plasma plasma = {x[0], x[1], x[2], x[3], x[5]};
    return yukawa_in_solvent(plasma, x[4]);
}

static yukawa_lammps run_of(const conversion *c, const double *x) {
    const yukawa_lammps run = {x[0], x[1], x[2], x[3], x[4], c->lammps_units};
    return run;
}

/* Defines an element_function, which need not use c. */
#define ELEMENT_FUNCTION(name, ...)                                     \
    static void name(const conversion *c, const double *x, double *y) { \
        (void)c;                                                        \
        __VA_ARGS__;                                                    \
    }

ELEMENT_FUNCTION(wigner_seitz_radius, *y = yukawa_wigner_seitz_radius(x[0]))
ELEMENT_FUNCTION(number_density, *y = yukawa_number_density(x[0], x[1]))
ELEMENT_FUNCTION(sphere_density, *y = yukawa_sphere_density(x[0], x[1]))
ELEMENT_FUNCTION(debye_length, *y = yukawa_debye_length(x[0], x[1]))
ELEMENT_FUNCTION(thomas_fermi_length, *y = yukawa_thomas_fermi_length(x[0], x[1]))
ELEMENT_FUNCTION(salt_length, *y = yukawa_salt_length(x[0], x[1], x[2]))
ELEMENT_FUNCTION(combined_length, *y = yukawa_combined_length(x[0], x[1]))
ELEMENT_FUNCTION(from_cubic, y[0] = x[0], y[1] = x[1], yukawa_from_cubic(y, y + 1))
ELEMENT_FUNCTION(to_cubic, y[0] = x[0], y[1] = x[1], yukawa_to_cubic(y, y + 1))
ELEMENT_FUNCTION(lammps_kt, *y = yukawa_lammps_kt(c->lammps_units, x[0]))
ELEMENT_FUNCTION(lammps_density, *y = yukawa_lammps_density(c->lammps_units, x[0], x[1]))

/* Gives the DLVO charge, from the density, bare charge, screening length and radius. */
static void dlvo_charge(const conversion *c, const double *x, double *y) {
    const yukawa_plasma spheres = {x[0], 0, x[1], x[2], 0};
    (void)c;
    *y = yukawa_with_radius(spheres, x[3]).charge;
}

/* Gives the screening length, from the density, temperature, bare charge, concentration of salt and permittivity. */
static void suspension_length(const conversion *c, const double *x, double *y) {
    const yukawa_plasma particles = {x[0], x[1], x[2], 0, 0};
    (void)c;
    *y = yukawa_in_suspension(particles, 0, x[3], x[4]).screening_length;
}

static void reduce_plasma(const conversion *c, const double *x, double *y) {
    const yukawa_plasma plasma = plasma_of(x);
    (void)c;
    yukawa_reduce_plasma(&plasma, y, y + 1);
}

static void plasma_properties(const conversion *c, const double *x, double *y) {
    const yukawa_plasma plasma = plasma_of(x);
    const yukawa_properties si = yukawa_plasma_properties(c->table, &plasma);
    y[0] = si.energy, y[1] = si.excess_energy, y[2] = si.pressure, y[3] = si.excess_pressure, y[4] = si.sound_speed;
}

static void reduce_lammps(const conversion *c, const double *x, double *y) {
    const yukawa_lammps run = run_of(c, x);
    yukawa_reduce_lammps(&run, y, y + 1);
}

static void lammps_prediction(const conversion *c, const double *x, double *y) {
    const yukawa_lammps run = run_of(c, x);
    const yukawa_prediction thermo = yukawa_lammps_prediction(c->table, &run);
    y[0] = thermo.pe, y[1] = thermo.press, y[2] = thermo.pe_with_tail, y[3] = thermo.press_with_tail;
}

#define CONVERSION(name, inputs, outputs) {#name, name, inputs, outputs, NULL, NULL, NULL}

static const conversion conversions[] = {CONVERSION(wigner_seitz_radius, 1, 1),
                                         CONVERSION(number_density, 2, 1),
                                         CONVERSION(sphere_density, 2, 1),
                                         CONVERSION(debye_length, 2, 1),
                                         CONVERSION(thomas_fermi_length, 2, 1),
                                         CONVERSION(salt_length, 3, 1),
                                         CONVERSION(combined_length, 2, 1),
                                         CONVERSION(suspension_length, 5, 1),
                                         CONVERSION(dlvo_charge, 4, 1),
                                         CONVERSION(from_cubic, 2, 2),
                                         CONVERSION(to_cubic, 2, 2),
                                         CONVERSION(reduce_plasma, 6, 2),
                                         CONVERSION(plasma_properties, 6, 5),
                                         CONVERSION(lammps_kt, 1, 1),
                                         CONVERSION(lammps_density, 2, 1),
                                         CONVERSION(reduce_lammps, 5, 2),
                                         CONVERSION(lammps_prediction, 5, 4)};

static void conversion_loop(char **arrays, const npy_intp *length, const npy_intp *strides, void *data) {
    const conversion *c = data;
    double operands[MOST_OPERANDS];
    for (npy_intp i = 0; i < *length; i++) {
        for (int k = 0; k < c->inputs; k++) operands[k] = *(double *)(arrays[k] + i * strides[k]);
        c->convert(c, operands, operands + c->inputs);
        for (int k = c->inputs; k < c->inputs + c->outputs; k++) *(double *)(arrays[k] + i * strides[k]) = operands[k];
    }
    feclearexcept(FE_ALL_EXCEPT); /* a long cutoff underflows harmlessly, and NumPy must not warn of it */
}

PyObject *ykw_conversion(PyObject *module, PyObject *args) {
    static PyUFuncGenericFunction loop[] = {conversion_loop};
    static char doubles[MOST_OPERANDS];
    const char *name, *units;
    PyObject *capsule;
    (void)module;
    if (!PyArg_ParseTuple(args, "sOs", &name, &capsule, &units)) return NULL;
    const conversion *found = NULL;
    for (size_t i = 0; i < sizeof conversions / sizeof *conversions; i++)
        if (strcmp(name, conversions[i].name) == 0) found = &conversions[i];
    if (!found) return PyErr_Format(PyExc_KeyError, "%s", name);
    if (isnan(yukawa_lammps_kt(units, 1)))
        return PyErr_Format(PyExc_ValueError, "'%s': %s", units, yukawa_strerror(YUKAWA_ERROR_LAMMPS_UNITS));
    const yukawa_table *table = capsule == Py_None ? NULL : PyCapsule_GetPointer(capsule, TABLE_CAPSULE);
    if (PyErr_Occurred()) return NULL;

    PyObject *memory = PyByteArray_FromStringAndSize((const char *)found, sizeof *found);
    PyObject *owned = memory ? Py_BuildValue("(NO)", memory, args) : NULL; /* args holds the table and the units */
    if (!owned) return NULL;
    conversion *c = (conversion *)PyByteArray_AsString(memory);
    c->self = c, c->table = table, c->lammps_units = units;
    memset(doubles, NPY_DOUBLE, sizeof doubles);
    return ykw_owning_ufunc(loop, &c->self, doubles, c->inputs, c->outputs, c->name, NULL, owned);
}
