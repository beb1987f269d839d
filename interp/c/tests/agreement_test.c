/* Every look-up gives Go's results, and every inverse undoes a look-up.
 * Usage: agreement_test TABLE REFERENCE, where cmd/internal/testvectors wrote REFERENCE. */
#include <fenv.h>

#include "check.h"

static size_t n;
static const double *kappas, *gammas;

/* want is followed by the differences allowed. */
static void compare(const char *call, int quantity, const double *got, const double *want) {
    for (size_t i = 0; i < n; i++)
        CHECK(within(got[i], want[i], want[n + i]), "%s of %s at (%.17g, %.17g) is %.17g, want %.17g", call,
              yukawa_quantity_name(quantity), kappas[i], gammas[i], got[i], want[i]);
}

static void compare_gradients(const char *call, int quantity, const double *got, const double *want) {
    for (size_t part = 0; part < 3; part++) compare(call, quantity, got + part * n, want + 2 * part * n);
}

/* Bundles of the table's last quantities, of sizes with each kind of last group. want is Go's for every quantity. */
static void test_bundles(const yukawa_table *t, const double *want, size_t outside) {
    int quantities[YUKAWA_QUANTITY_COUNT];
    double *columns[YUKAWA_QUANTITY_COUNT];
    size_t held;
    yukawa_close_bundle(bundle_of_all(t, quantities, &held));
    for (size_t k = 0; k < held; k++) columns[k] = duplicate(kappas, n * sizeof(double));
    for (size_t first = 0; first < held; first += 3) {
        yukawa_bundle *b;
        CHECK(yukawa_open_bundle(t, held - first, quantities + first, &b) == YUKAWA_OK, "%zu quantities", held - first);
        CHECK(yukawa_bundle_batch(b, n, kappas, gammas, columns) == outside, "%zu quantities", held - first);
        for (size_t k = first; k < held; k++)
            compare("yukawa_bundle_batch", quantities[k], columns[k - first], want + 6 * n * (size_t)quantities[k]);
        yukawa_close_bundle(b);
    }
    for (size_t k = 0; k < held; k++) free(columns[k]);
}

static double forward(const yukawa_table *t, int q, double kappa, double gamma) {
    if (q < YUKAWA_ENERGY) return yukawa_at(t, q, kappa, gamma);
    return (1.5 + yukawa_at(t, q == YUKAWA_ENERGY ? YUKAWA_U_EX : YUKAWA_U_CORR, kappa, gamma)) / gamma;
}

static void test_inverse(const yukawa_table *t, int q, double *values, double *found) {
    size_t lost = 0;
    for (size_t i = 0; i < n; i++) values[i] = forward(t, q, kappas[i], gammas[i]);
    const size_t missed = yukawa_invert_batch(t, q, n, kappas, values, found);
    for (size_t i = 0; i < n; i++) {
        const double want = isfinite(values[i]) ? values[i] : (double)NAN;
        const double size = fabs(want) + (q == YUKAWA_ENERGY_CORR ? 1 / gammas[i] : 0); /* that one crosses zero */
        CHECK(within(forward(t, q, kappas[i], found[i]), want, 1e-10 * size),
              "quantity %d at (%.17g, %.17g) gives %.17g", q, kappas[i], gammas[i], found[i]);
        if (isnan(want)) lost++;
    }
    CHECK(missed == lost, "quantity %d", q);
}

/* A clamped state is inside, and on an edge if it moved. Nothing past an edge raises an exception. */
static void test_edges(const yukawa_table *t, double kappa, double gamma) {
    double k = kappa, g = gamma;
    yukawa_clamp(t, &k, &g);
    CHECK((yukawa_regime(t, k, g) == YUKAWA_OUTSIDE) == (isnan(kappa) || isnan(gamma)), "(%.17g, %.17g)", kappa, gamma);
    CHECK(!(g < gamma) || yukawa_regime(t, k, nextafter(g, gamma)) == YUKAWA_OUTSIDE, "(%.17g, %.17g)", kappa, gamma);
    if (!(k > 1e-3)) return;
    const yukawa_range r = yukawa_reach(t, YUKAWA_S_EX, k);
    double v, d_kappa;
    feclearexcept(FE_ALL_EXCEPT);
    yukawa_grad(t, YUKAWA_SOUND_SPEED, k, gamma);
    yukawa_grad_batch(t, YUKAWA_U_EX, 1, &k, &gamma, &v, &d_kappa, NULL);
    const double past = yukawa_invert(t, YUKAWA_S_EX, k, 1.001 * r.min), end = yukawa_invert(t, YUKAWA_S_EX, k, r.min);
    CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), "(%.17g, %.17g)", kappa, gamma);
    CHECK(isnan(past) && (!(g < gamma) || within(end, g, 1e-9 * g)), "(%.17g, %.17g)", kappa, gamma);
}

/* The first quantities are spelt out, to check the generated list. For a later one, the runtime is asked. */
static int has_inverse(const yukawa_table *t, int q) {
    yukawa_table *crystal;
    if (q > YUKAWA_GAMMA_MELT) return !isnan(yukawa_reach(t, q, yukawa_domain(t).kappa_max).min);
    if (q == YUKAWA_U_TH || q == YUKAWA_CV_EX || q == YUKAWA_DPDT_EX)
        return yukawa_of_phase(t, YUKAWA_BCC, &crystal) && yukawa_of_phase(t, YUKAWA_FCC, &crystal);
    return q != YUKAWA_ADIABATIC_INDEX && q != YUKAWA_GAMMA_MELT;
}

/* Tests a table against one section of the reference, and returns the next section. */
static const double *test_section(const yukawa_table *t, const double *reference, const double *end) {
    size_t outside = 0;
    CHECK(reference < end, "no section is left");
    n = (size_t)reference[0], kappas = reference + 1, gammas = kappas + n;
    CHECK(n > 0 && (size_t)(end - reference) >= 1 + n * (4 + 6 * YUKAWA_QUANTITY_COUNT), "%zu states", n);

    const double *regimes = gammas + n, *phases = regimes + n, *want = phases + n;
    for (size_t i = 0; i < n; i++) {
        CHECK(yukawa_regime(t, kappas[i], gammas[i]) == regimes[i], "at (%.17g, %.17g)", kappas[i], gammas[i]);
        CHECK(yukawa_phase(t, kappas[i], gammas[i]) == phases[i], "at (%.17g, %.17g)", kappas[i], gammas[i]);
        outside += regimes[i] == YUKAWA_OUTSIDE;
        test_edges(t, kappas[i], gammas[i]);
    }
    test_bundles(t, want, outside);
    double *got = duplicate(reference, 3 * n * sizeof *got);
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++, want += 6 * n) {
        const size_t missed = yukawa_has(t, q) ? outside : n;
        CHECK(yukawa_batch(t, q, n, kappas, gammas, got) == missed, "quantity %d", q);
        compare("yukawa_batch", q, got, want);
        CHECK(yukawa_grad_batch(t, q, n, kappas, gammas, got, got + n, got + 2 * n) == missed, "quantity %d", q);
        compare_gradients("yukawa_grad_batch", q, got, want);
        for (size_t i = 0; i < n; i++) got[i] = yukawa_at(t, q, kappas[i], gammas[i]);
        compare("yukawa_at", q, got, want);
        for (size_t i = 0; i < n; i++) {
            const yukawa_gradient g = yukawa_grad(t, q, kappas[i], gammas[i]);
            got[i] = g.value, got[n + i] = g.d_kappa, got[2 * n + i] = g.d_gamma;
        }
        compare_gradients("yukawa_grad", q, got, want);
    }
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++)
        if (has_inverse(t, q)) test_inverse(t, q, got, got + n);
    test_inverse(t, YUKAWA_ENERGY, got, got + n);
    test_inverse(t, YUKAWA_ENERGY_CORR, got, got + n);
    free(got);
    return want;
}

int main(int argc, char **argv) {
    yukawa_table *t, *alone;
    size_t size;
    CHECK(argc == 3 && yukawa_open(argv[1], &t) == YUKAWA_OK, "usage: %s TABLE REFERENCE", argv[0]);
    double *reference = read_file(argv[2], &size);
    const double *end = reference + size / sizeof *reference, *next = test_section(t, reference, end);
    printf("ok: %s agrees with Go at %zu states of %s\n", yukawa_kernel(t), n, argv[1]);
    for (int phase = YUKAWA_FLUID; phase < YUKAWA_NO_PHASE; phase++)
        if (yukawa_of_phase(t, phase, &alone) == YUKAWA_OK) next = test_section(alone, next, end);
    CHECK(next == end, "a phase is missing");
    yukawa_close(t);
    free(reference);
    return 0;
}
