/* No look-up raises the floating-point exceptions invalid, divide-by-zero or overflow, whatever it is given.
 * Nor does a conversion of units, within the magnitudes that yukawa.h states.
 * Fortran codes often trap these, and fill arrays with signalling NaNs.
 * It needs no files, so that it runs under an emulator. */
#include <fenv.h>
#include <float.h>

#include "check.h"

/* Three tables that "yukawa export --format c" wrote. The first begins at kappa = 0, the second has a ceiling, and
 * the third has phases. */
extern const unsigned char yukawa_data[], ceiling_data[], phases_data[];
extern const size_t yukawa_data_size, ceiling_data_size, phases_data_size;

#define QUIETLY(call)                                                                                               \
    do {                                                                                                            \
        feclearexcept(FE_ALL_EXCEPT);                                                                               \
        call;                                                                                                       \
        const int raised = fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);                                   \
        CHECK(!raised, "%s raises %#x for quantity %d of %s at (%g, %g)", #call, raised, q, yukawa_model(t), x, y); \
    } while (0)

/* Long enough for the unrolled loops of a vectorizing compiler, and a remainder. */
enum { BATCH = 43 };

/* Gives x as kappa, and y as gamma or as the value to invert, to every call. In a batch they are among
 * ordinary states, at a place that changes from one batch to the next. */
static void test_state(const yukawa_table *t, int q, double x, double y) {
    static size_t place;
    const yukawa_bounds d = yukawa_domain(t);
    double kappas[BATCH], gammas[BATCH], values[BATCH], d_kappas[BATCH], d_gammas[BATCH], single = 0;
    for (size_t i = 0; i < BATCH; i++) kappas[i] = d.kappa_max, gammas[i] = d.gamma_min;
    place = (place + 1) % BATCH;
    kappas[place] = x, gammas[place] = y;

    QUIETLY(single = yukawa_at(t, q, x, y));
    QUIETLY(yukawa_grad(t, q, x, y));
    QUIETLY(yukawa_grad_batch(t, q, BATCH, kappas, gammas, values, d_kappas, d_gammas));
    QUIETLY(yukawa_batch(t, q, BATCH, kappas, gammas, values));
    CHECK(within(values[place], single, isfinite(single) ? 1e-12 * fabs(single) : 0), "quantity %d at (%g, %g)", q, x,
          y);
    QUIETLY(yukawa_invert(t, q, x, y));
    QUIETLY(yukawa_invert(t, q, x, single));
    QUIETLY(yukawa_invert_batch(t, q, 1, &x, &y, values));
    QUIETLY(yukawa_invert_batch(t, q, 1, &x, &single, values));
    QUIETLY(yukawa_reach(t, q, x));
    QUIETLY(yukawa_regime(t, x, y));
    QUIETLY(yukawa_phase(t, x, y));
    QUIETLY(yukawa_clamp(t, kappas + place, gammas + place));
}

/* Like test_state, for a bundle. The other states are close together or, in every other batch, far apart. */
static void test_bundle(const yukawa_table *t, const yukawa_bundle *b, size_t count, const int *quantities, double x,
                        double y) {
    static size_t turn;
    const yukawa_bounds d = yukawa_domain(t);
    const size_t place = ++turn % BATCH;
    double kappas[BATCH], gammas[BATCH], values[YUKAWA_QUANTITY_COUNT][BATCH], *columns[YUKAWA_QUANTITY_COUNT];
    for (size_t i = 0; i < BATCH; i++) {
        kappas[i] = d.kappa_max, gammas[i] = turn % 2 && i ? d.gamma_max : d.gamma_min;
        yukawa_clamp(t, kappas + i, gammas + i);
    }
    for (size_t k = 0; k < count; k++) columns[k] = values[k];
    kappas[place] = x, gammas[place] = y;
    const int q = quantities[0];
    size_t missed = 0;
    QUIETLY(missed = yukawa_bundle_batch(b, BATCH, kappas, gammas, columns));
    CHECK(missed == (yukawa_regime(t, x, y) == YUKAWA_OUTSIDE), "%zu missed at (%g, %g)", missed, x, y);
    for (size_t k = 0; k < count; k++) {
        const double single = yukawa_at(t, quantities[k], x, y);
        CHECK(within(values[k][place], single, isfinite(single) ? 1e-12 * fabs(single) : 0), "quantity %d at (%g, %g)",
              quantities[k], x, y);
    }
}

/* Tests every pair of numbers on a bundle of each quantity alone, and on one of them all. */
static void test_bundles(const yukawa_table *t, const double *numbers, size_t n) {
    int quantities[YUKAWA_QUANTITY_COUNT];
    size_t count;
    yukawa_bundle *b = bundle_of_all(t, quantities, &count);
    for (size_t i = 0; i < n * n; i++) test_bundle(t, b, count, quantities, numbers[i / n], numbers[i % n]);
    yukawa_close_bundle(b);
    for (size_t k = 0; k < count; k++) {
        CHECK(yukawa_open_bundle(t, 1, quantities + k, &b) == YUKAWA_OK, "quantity %d", quantities[k]);
        for (size_t i = 0; i < n * n; i++) test_bundle(t, b, 1, quantities + k, numbers[i / n], numbers[i % n]);
        yukawa_close_bundle(b);
    }
}

static void test_table(const yukawa_table *t) {
    const yukawa_bounds d = yukawa_domain(t);
    const unsigned long long signalling_nan = 0x7ff4000000000000;
    /* The mean field overflows at kappa near 1e-154, and its gradient near 1e-103. */
    double numbers[] = {0 /* becomes the signalling NaN */,
                        NAN,
                        -NAN,
                        INFINITY,
                        -INFINITY,
                        0,
                        -0.0,
                        -1,
                        5e-324,
                        1e-160,
                        1e-153,
                        1e-120,
                        1e-69,
                        0.7,
                        200,
                        1e99,
                        1e300,
                        DBL_MAX,
                        -DBL_MAX,
                        d.kappa_min,
                        d.kappa_max,
                        d.gamma_min,
                        d.gamma_max};
    memcpy(numbers, &signalling_nan, sizeof *numbers);
    const size_t n = sizeof numbers / sizeof *numbers;
    for (size_t i = 0; i < n * n; i++) {
        for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++)
            if (yukawa_has(t, q)) test_state(t, q, numbers[i / n], numbers[i % n]);
        test_state(t, YUKAWA_ENERGY, numbers[i / n], numbers[i % n]);
    }
    test_bundles(t, numbers, n);

    /* Masking exceptions at kappa = 0 must not lose one that the caller had raised. */
    feclearexcept(FE_ALL_EXCEPT);
    feraiseexcept(FE_OVERFLOW);
    double kappa = d.kappa_min, gamma = 0;
    yukawa_clamp(t, &kappa, &gamma);
    double u = yukawa_at(t, YUKAWA_U_EX, kappa, gamma);
    yukawa_batch(t, YUKAWA_U_EX, 1, &kappa, &gamma, &u);
    CHECK(fetestexcept(FE_OVERFLOW) && (d.kappa_min == 0 ? isinf(u) : isfinite(u)), "u_ex is %g", u);
}

#define CONVERT_QUIETLY(call)                                                                                \
    do {                                                                                                     \
        feclearexcept(FE_ALL_EXCEPT);                                                                        \
        call;                                                                                                \
        const int raised = fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);                            \
        CHECK(!raised, "%s raises %#x for %g, %g, %g, %g, %g", #call, raised, v[0], v[1], v[2], v[3], v[4]); \
    } while (0)

/* Gives five numbers as the fields of a plasma and of a run. */
static void test_fields(const yukawa_table *t, const double *v, const char *units) {
    const yukawa_plasma plasma = {v[0], v[1], v[2], v[3], v[4]};
    const yukawa_lammps run = {v[0], v[1], v[2], v[3], v[4], units};
    CONVERT_QUIETLY(yukawa_plasma_properties(t, &plasma); yukawa_lammps_prediction(t, &run));
}

/* Gives up to three numbers to each call that takes no table. */
static void test_arguments(const double *v, const char *units) {
    const yukawa_plasma plasma = {v[0], v[0], v[1], 1, 0};
    yukawa_plasma dissolved;
    double pair[] = {v[0], v[1], v[0], v[1]};
    CONVERT_QUIETLY(dissolved = yukawa_in_solvent(plasma, v[2]));
    CONVERT_QUIETLY(yukawa_reduce_plasma(&dissolved, NULL, NULL));
    CONVERT_QUIETLY(yukawa_wigner_seitz_radius(v[0]));
    CONVERT_QUIETLY(yukawa_number_density(v[0], v[1]));
    CONVERT_QUIETLY(yukawa_debye_length(v[0], v[1]));
    CONVERT_QUIETLY(yukawa_thomas_fermi_length(v[0], v[1]));
    CONVERT_QUIETLY(yukawa_salt_length(v[0], v[1], v[2]));
    CONVERT_QUIETLY(yukawa_from_cubic(pair, pair + 1));
    CONVERT_QUIETLY(yukawa_to_cubic(pair + 2, pair + 3));
    CONVERT_QUIETLY(yukawa_lammps_kt(units, v[0]));
    CONVERT_QUIETLY(yukawa_lammps_density(units, v[0], v[1]));
}

static void test_units(const yukawa_table *t) {
    const unsigned long long signalling_nan = 0x7ff4000000000000;
    double numbers[] = {0 /* becomes the signalling NaN */, NAN, INFINITY, -INFINITY, 0, -1, 1e-50, 1, 1e50};
    memcpy(numbers, &signalling_nan, sizeof *numbers);
    const char *const styles[] = {NULL, "electron", "si", "imperial"}; /* with the greatest and the least factors */
    const size_t n = sizeof numbers / sizeof *numbers;
    for (size_t i = 0; i < n * n * n * n * n; i++) {
        double v[5];
        for (size_t k = 0, rest = i; k < 5; k++, rest /= n) v[k] = numbers[rest % n];
        test_fields(t, v, styles[i % 4]);
        for (size_t style = 0; style < 4 && i < n * n * n; style++) test_arguments(v, styles[style]);
    }
    /* Few of those states are in a table. These have gamma = 10 and any kappa, so their results are the largest. */
    const double magnitudes[] = {1e-50, 1e-20, 1, 1e20, 1e50};
    for (size_t i = 0; i < 5 * 5 * 5 * 5; i++) {
        const double density = magnitudes[i % 5], kt = magnitudes[i / 5 % 5], length = magnitudes[i / 25 % 5];
        const double a = yukawa_wigner_seitz_radius(density), last = magnitudes[i / 125];
        const double plasma[] = {density, kt, sqrt(6e5 * a * kt), length, last};
        const double unscreened[] = {density, kt, plasma[2], INFINITY, last};
        const double run[] = {10 * a * kt, length, density, kt, last};
        test_fields(t, plasma, "electron"), test_fields(t, unscreened, "electron"), test_fields(t, run, "electron");
    }
}

static void test_data(const unsigned char *data, size_t size) {
    yukawa_table *t, *alone;
    feclearexcept(FE_ALL_EXCEPT);
    CHECK(yukawa_open_memory(data, size, &t) == YUKAWA_OK && !fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW),
          "opening");
    test_table(t);
    test_units(t);
    for (int phase = YUKAWA_FLUID; phase < YUKAWA_NO_PHASE; phase++)
        if (yukawa_of_phase(t, phase, &alone) == YUKAWA_OK) test_table(alone);
    printf("ok: no exceptions on %s, with a table of %s\n", yukawa_kernel(t), yukawa_model(t));
    yukawa_close(t);
}

int main(void) {
    test_data(yukawa_data, yukawa_data_size);
    test_data(ceiling_data, ceiling_data_size);
    test_data(phases_data, phases_data_size);
    return 0;
}
