/* The promises of the look-up calls, on a table that "yukawa export --format c" wrote.
 * It needs no files, so that it runs under an emulator. Usage: lookup_test [KERNEL] */
#include <fenv.h>

#include "check.h"

extern const unsigned char yukawa_data[];
extern const size_t yukawa_data_size;

/* The table lacks eta. It has each kind of weight, in both layouts. */
static const int held[] = {YUKAWA_U_EX,
                           YUKAWA_P_EX,
                           YUKAWA_S_EX,
                           YUKAWA_CV_EX,
                           YUKAWA_ADIABATIC_INDEX,
                           YUKAWA_SOUND_SPEED,
                           YUKAWA_EINSTEIN_FREQUENCY,
                           YUKAWA_GAMMA_MELT};

enum { STATES = 600 };
static double kappas[STATES], gammas[STATES];

/* A fifth of the coordinates are edges or not in the domain. */
static double draw(unsigned long long *seed, double least, double most) {
    const double odd[] = {
        least, most, nextafter(least, -1), nextafter(most, INFINITY), -0.0, NAN, -NAN, INFINITY, -INFINITY, 1e300, -1};
    const double u = uniform(seed);
    return uniform(seed) < 0.2 ? odd[(int)(u * 11)] : least + u * (most - least);
}

static void test_batches_match_singles(const yukawa_table *t, int q) {
    static double want[3][STATES];
    const size_t missed = yukawa_grad_batch(t, q, STATES, kappas, gammas, want[0], want[1], want[2]);
    CHECK(missed > 0 && missed < STATES / 2, "%zu missed", missed);
    for (size_t i = 0; i < STATES; i++) {
        const yukawa_gradient g = yukawa_grad(t, q, kappas[i], gammas[i]);
        const double size = isfinite(g.value) ? 1e-12 * fabs(g.value) : 0;
        CHECK(within(want[0][i], g.value, size) && within(want[2][i], g.d_gamma, size / gammas[i]) &&
                  within(want[1][i], g.d_kappa, size ? size + 1e-12 * fabs(g.d_kappa) : 0),
              "%s at (%.17g, %.17g)", yukawa_quantity_name(q), kappas[i], gammas[i]);
    }
    for (size_t i = 0; i < 3 * STATES; i++)
        CHECK(!isnan(want[i % 3][i / 3]) || !signbit(want[i % 3][i / 3]), "result %zu would print as -nan", i);
    /* Every length and position gives the same bits, also when the results overwrite the inputs. */
    for (size_t n = 0; n < STATES - 20; n += n < 40 ? 1 : 109) {
        const size_t from = n % 19, bytes = n * sizeof(double);
        double *k = duplicate(kappas + from, bytes), *g = duplicate(gammas + from, bytes), *v = duplicate(k, bytes);
        size_t nans = 0;
        for (size_t i = 0; i < n; i++) nans += isnan(want[0][from + i]) != 0;
        CHECK(yukawa_batch(t, q, n, v, g, v) == nans, "%zu states", n);
        for (size_t i = 0; i < n; i++)
            CHECK(within(v[i], want[0][from + i], isfinite(v[i]) ? 1e-14 * fabs(v[i]) : 0), "state %zu of %zu", i, n);
        double *one = duplicate(k, bytes);
        for (int part = 1; part <= 2; part++) {
            yukawa_grad_batch(t, q, n, k, g, v, part == 1 ? one : NULL, part == 2 ? one : NULL);
            for (size_t i = 0; i < n; i++) CHECK(within(one[i], want[part][from + i], 0), "derivative %d alone", part);
        }
        free(one);
        CHECK(yukawa_grad_batch(t, q, n, k, g, v, k, g) == nans, "%zu states", n);
        for (size_t i = 0; i < n; i++)
            CHECK(within(v[i], want[0][from + i], 0) && within(k[i], want[1][from + i], 0) &&
                      within(g[i], want[2][from + i], 0),
                  "state %zu of %zu", i, n);
        free(k), free(g), free(v);
    }
}

enum { HELD = sizeof held / sizeof held[0] };

/* A bundle of the last count of the held quantities. It outlives its table. */
static void test_bundle(const yukawa_table *t, size_t count) {
    const int *quantities = held + HELD - count;
    static double want[HELD][STATES];
    double *columns[HELD];
    yukawa_table *brief;
    yukawa_bundle *b;
    void *data = duplicate(yukawa_data, yukawa_data_size);
    CHECK(yukawa_open_memory(data, yukawa_data_size, &brief) == YUKAWA_OK, "opening");
    CHECK(yukawa_open_bundle(brief, count, quantities, &b) == YUKAWA_OK, "%zu quantities", count);
    yukawa_close(brief), free(data);

    for (size_t k = 0; k < count; k++) columns[k] = want[k];
    yukawa_bundle_batch(b, STATES, kappas, gammas, columns);
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < STATES; i++) {
            const double v = yukawa_at(t, quantities[k], kappas[i], gammas[i]);
            CHECK(within(want[k][i], v, isfinite(v) ? 1e-12 * fabs(v) : 0), "%s at (%.17g, %.17g)",
                  yukawa_quantity_name(quantities[k]), kappas[i], gammas[i]);
        }
    /* Every length, position and alignment gives the same bits, also when the results overwrite the inputs. */
    for (size_t n = 0; n < STATES - 20; n += n < 20 || n > 540 ? 1 : 53) {
        const size_t from = n % 19, skip = n % 8, bytes = (skip + n) * sizeof(double);
        size_t outside = 0;
        for (size_t i = 0; i < n; i++)
            outside += yukawa_regime(t, kappas[from + i], gammas[from + i]) == YUKAWA_OUTSIDE;
        for (size_t k = 0; k < count; k++) columns[k] = (double *)duplicate(kappas, bytes) + skip;
        const double *k_in = memcpy(columns[0], kappas + from, n * sizeof(double));
        const double *g_in = count > 1 ? memcpy(columns[count - 1], gammas + from, n * sizeof(double)) : gammas + from;
        CHECK(yukawa_bundle_batch(b, n, k_in, g_in, columns) == outside, "%zu states", n);
        for (size_t k = 0; k < count; k++) {
            for (size_t i = 0; i < n; i++) CHECK(within(columns[k][i], want[k][from + i], 0), "state %zu of %zu", i, n);
            CHECK(memcmp(columns[k] - skip, kappas, skip * sizeof(double)) == 0, "before %zu results", n);
            free(columns[k] - skip);
        }
    }
    yukawa_close_bundle(b);
}

static void test_bundle_errors(const yukawa_table *t) {
    const struct {
        size_t count;
        int quantities[3], error;
    } cases[] = {{0, {YUKAWA_U_EX}, YUKAWA_ERROR_NO_QUANTITY},
                 {2, {YUKAWA_U_EX, -1}, YUKAWA_ERROR_NO_QUANTITY},
                 {1, {YUKAWA_QUANTITY_COUNT}, YUKAWA_ERROR_NO_QUANTITY},
                 {1, {YUKAWA_ENERGY}, YUKAWA_ERROR_NO_QUANTITY},
                 {2, {YUKAWA_U_EX, YUKAWA_ETA}, YUKAWA_ERROR_ABSENT_QUANTITY},
                 {3, {YUKAWA_U_EX, YUKAWA_P_EX, YUKAWA_U_EX}, YUKAWA_ERROR_REPEATED_QUANTITY}};
    yukawa_bundle *good, *b;
    CHECK(yukawa_open_bundle(t, 1, held, &good) == YUKAWA_OK, "opening");
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        b = good;
        CHECK(yukawa_open_bundle(t, cases[i].count, cases[i].quantities, &b) == cases[i].error && !b, "case %zu", i);
    }
    CHECK(yukawa_open_bundle(NULL, 1, held, &b) == YUKAWA_ERROR_ABSENT_QUANTITY, "no table");
    CHECK(yukawa_open_bundle(t, 1, NULL, &b) == YUKAWA_ERROR_ARGUMENT, "no list");
    CHECK(yukawa_open_bundle(t, 1, held, NULL) == YUKAWA_ERROR_ARGUMENT, "no place for the bundle");
    CHECK(yukawa_bundle_batch(NULL, 5, kappas, gammas, NULL) == 5, "no bundle");
    yukawa_close_bundle(NULL), yukawa_close_bundle(good);
}

/* A block's range is checked as a whole, so one odd state among ordinary ones must be enough to have each state tested.
 */
static void test_one_odd_state(const yukawa_table *t, int q) {
    enum { N = 16 };
    for (size_t i = 0; i < STATES; i++) {
        double k[N], g[N], v[N], d_kappa[N];
        for (size_t j = 0; j < N; j++) k[j] = 1, g[j] = 50;
        k[i % N] = kappas[i], g[i % N] = gammas[i];
        const yukawa_gradient want = yukawa_grad(t, q, kappas[i], gammas[i]);
        const size_t missed = yukawa_grad_batch(t, q, N, k, g, v, d_kappa, NULL);
        CHECK(missed == (isnan(want.value) != 0) && within(v[i % N], want.value, 1e-12 * fabs(want.value)) &&
                  (isfinite(want.value) || within(d_kappa[i % N], want.d_kappa, 0)),
              "%s at (%.17g, %.17g)", yukawa_quantity_name(q), kappas[i], gammas[i]);
    }
}

/* A batch finds a root just where yukawa_invert does, and the same one at every place, length and alignment. */
static void test_inverse_batches(const yukawa_table *t, int q) {
    enum { COPIES = 3, N = COPIES * STATES };
    static double k[N], values[N], want[N];
    const int forward = q == YUKAWA_ENERGY ? YUKAWA_U_EX : q;
    size_t unreached = 0;
    for (size_t i = 0; i < N; i++) {
        const double gamma = gammas[i % STATES], v = yukawa_at(t, forward, k[i] = kappas[i % STATES], gamma);
        values[i] = isnan(v) ? gamma : q == YUKAWA_ENERGY ? (1.5 + v) / gamma : v;
    }
    const size_t missed = yukawa_invert_batch(t, q, N, k, values, want);
    for (size_t i = 0; i < N; i++) {
        const int reached = !isnan(yukawa_invert(t, q, k[i], values[i]));
        const double v = yukawa_at(t, forward, k[i], want[i]), got = q == YUKAWA_ENERGY ? (1.5 + v) / want[i] : v;
        CHECK(reached ? within(got, values[i], 1e-10 * fabs(values[i])) : isnan(want[i]),
              "quantity %d at (%.17g, %.17g)", q, k[i], values[i]);
        unreached += !reached;
    }
    CHECK(missed == unreached, "quantity %d", q);
    for (size_t n = 0; n < N - 20; n += n < 20 ? 1 : 397) {
        const size_t from = n % 19;
        double *both = duplicate(values + from - from % 8, (n + from % 8) * sizeof(double)), *v = both + from % 8;
        yukawa_invert_batch(t, q, n, k + from, v, v);
        for (size_t i = 0; i < n; i++) CHECK(within(v[i], want[from + i], 0), "quantity %d, state %zu of %zu", q, i, n);
        free(both);
    }
}

/* Exactly the values within yukawa_reach have an inverse, and no value raises an exception. */
static void test_reach(const yukawa_table *t, int q) {
    unsigned long long seed = 2;
    for (size_t i = 0; i < STATES; i++) {
        const double kappa = i % 50 ? kappas[i] : 1e-160;
        const yukawa_range r = yukawa_reach(t, q, kappa);
        const double span = r.max - r.min, value = draw(&seed, r.min - span, r.max + span);
        feclearexcept(FE_ALL_EXCEPT);
        const double gamma = yukawa_invert(t, q, kappa, value);
        CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), "quantity %d at (%g, %g)", q, kappa, value);
        CHECK(span < 1e-9 || (value >= r.min && value <= r.max && isfinite(value)) == (gamma >= 32 && gamma <= 128),
              "quantity %d at (%g, %g) gives %g", q, kappa, value, gamma);
    }
}

static void test_rounding_modes(void) {
    const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TONEAREST};
    for (int i = 0; i < 9; i++) {
        yukawa_table *t;
        fesetround(modes[i / 3]);
        CHECK(yukawa_open_memory(yukawa_data, yukawa_data_size, &t) == YUKAWA_OK, "case %d", i);
        fesetround(modes[i % 3]);
        CHECK(within(yukawa_at(t, YUKAWA_U_EX, 2, 128), 15.395042098243723, 1e-11), "case %d", i);
        yukawa_close(t);
    }
}

static void test_absent(const yukawa_table *t, int q) {
    double k = 1, g = 50, v = 0, d_kappa = 0, d_gamma = 0;
    CHECK(!yukawa_has(t, q) && isnan(yukawa_max_error(t, q)), "quantity %d", q);
    CHECK(isnan(yukawa_at(t, q, k, g)) && isnan(yukawa_grad(t, q, k, g).d_gamma), "quantity %d", q);
    CHECK(isnan(yukawa_invert(t, q, k, 0.3)) && isnan(yukawa_reach(t, q, k).max), "quantity %d", q);
    CHECK(yukawa_batch(t, q, 1, &k, &g, &v) == 1 && isnan(v), "quantity %d", q);
    CHECK(yukawa_grad_batch(t, q, 1, &k, &g, &v, &d_kappa, &d_gamma) == 1 && isnan(d_kappa), "quantity %d", q);
}

static void test_description(const yukawa_table *t) {
    const yukawa_bounds d = yukawa_domain(t);
    CHECK(d.kappa_min == 0 && d.kappa_max == 2 && d.gamma_min == 32 && d.gamma_max == 128, "the domain");
    CHECK(strcmp(yukawa_model(t), "variational") == 0, "%s", yukawa_model(t));
    CHECK(yukawa_max_error(t, YUKAWA_U_EX) > 0 && yukawa_max_error(t, YUKAWA_U_EX) < 1e-3, "the error");
    const double clamps[][4] = {
        {-1, 1, 0, 32}, {INFINITY, 1e9, 2, 128}, {1.5, -INFINITY, 1.5, 32}, {NAN, 50, NAN, 50}, {3, -NAN, 2, NAN}};
    for (size_t i = 0; i < sizeof clamps / sizeof clamps[0]; i++) {
        double kappa = clamps[i][0], gamma = clamps[i][1];
        yukawa_clamp(t, &kappa, &gamma);
        CHECK(within(kappa, clamps[i][2], 0) && within(gamma, clamps[i][3], 0), "case %zu", i);
    }
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++) CHECK(yukawa_parse_quantity(yukawa_quantity_name(q)) == q, "%d", q);
    CHECK(yukawa_parse_quantity("U_Ex") == YUKAWA_U_EX && yukawa_parse_quantity("u_e") == -1 &&
              yukawa_parse_quantity("u_exx") == -1 && yukawa_parse_quantity(NULL) == -1,
          "parsing");
    CHECK(!yukawa_quantity_name(-1) && !yukawa_quantity_name(YUKAWA_QUANTITY_COUNT) && !yukawa_regime_name(4), "names");
    CHECK(strcmp(yukawa_regime_name(yukawa_regime(t, 1, 100)), "strong") == 0, "the regime");
    CHECK(yukawa_regime(NULL, 1, 100) == YUKAWA_OUTSIDE && isnan(yukawa_domain(NULL).gamma_max), "no table");
}

int main(int argc, char **argv) {
    yukawa_table *t;
    unsigned long long seed = 1;
    CHECK(yukawa_open_memory(yukawa_data, yukawa_data_size, &t) == YUKAWA_OK, "opening");
    CHECK(argc < 2 || strcmp(yukawa_kernel(t), argv[1]) == 0, "the kernel is %s", yukawa_kernel(t));
    for (size_t i = 0; i < STATES; i++) kappas[i] = draw(&seed, 0, 2), gammas[i] = draw(&seed, 32, 128);

    for (size_t i = 0; i < sizeof held / sizeof held[0]; i++) {
        test_batches_match_singles(t, held[i]);
        CHECK(isfinite(yukawa_at(t, held[i], 1e-120, 100)), "quantity %d at a tiny kappa", held[i]);
        test_one_odd_state(t, held[i]);
        test_inverse_batches(t, held[i]);
        test_reach(t, held[i]);
    }
    test_inverse_batches(t, YUKAWA_ENERGY);
    test_reach(t, YUKAWA_ENERGY);
    CHECK(isnan(yukawa_invert(t, YUKAWA_ADIABATIC_INDEX, 1, yukawa_at(t, YUKAWA_ADIABATIC_INDEX, 1, 50))), "no trend");
    for (size_t count = 1; count <= HELD; count++) test_bundle(t, count);
    test_bundle_errors(t);
    test_absent(t, YUKAWA_ETA);
    test_absent(t, -1);
    test_absent(t, YUKAWA_QUANTITY_COUNT);
    test_absent(NULL, YUKAWA_U_EX);
    test_description(t);
    test_rounding_modes();
    printf("ok: look-ups on %s\n", yukawa_kernel(t));
    yukawa_close(t);
    return 0;
}
