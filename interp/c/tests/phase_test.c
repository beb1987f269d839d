/* The promises of the calls on a table with phases.
 * Usage: phase_test REFERENCE.YKW V2-FCC.YKW V1.YKW FREEZING.YKW */
#include <fenv.h>

#include "check.h"

enum { STATES = 1500 };
static double kappas[STATES], gammas[STATES];

/* Draws states in runs of 256, which lie within the bounds: over the whole table, in a small box anywhere, or in a
 * small box on the melting line. The last few are outside. */
static void draw_states(const yukawa_table *t, unsigned long long *seed) {
    const yukawa_bounds d = yukawa_domain(t);
    double x = 0, y = 0, size = 1;
    for (size_t i = 0; i < STATES; i++) {
        const size_t kind = i / 256 % 3;
        if (i % 256 == 0) size = kind ? 0.03 * uniform(seed) : 1, x = (1 - size) * uniform(seed), y = uniform(seed);
        kappas[i] = d.kappa_min + (x + size * uniform(seed)) * (d.kappa_max - d.kappa_min);
        gammas[i] = d.gamma_min * pow(d.gamma_max / d.gamma_min, (1 - size) * y + size * uniform(seed));
        if (kind == 2) {
            yukawa_clamp(t, kappas + i, gammas + i);
            gammas[i] = yukawa_at(t, YUKAWA_GAMMA_MELT, kappas[i], gammas[i]) * (0.85 + 0.3 * uniform(seed));
        }
    }
    kappas[3] = d.kappa_min, kappas[STATES - 30] = NAN, gammas[STATES - 40] = -1;
}

static int same_bits(const double *a, const double *b, size_t n) { return memcmp(a, b, n * sizeof *a) == 0; }

/* A batch gives what single calls do, and the same bits at every length and position, also in place. */
static void test_batches(const yukawa_table *t, int q) {
    static double values[STATES], want[3][STATES];
    const size_t missed = yukawa_batch(t, q, STATES, kappas, gammas, values);
    CHECK(yukawa_grad_batch(t, q, STATES, kappas, gammas, want[0], want[1], want[2]) == missed, "quantity %d", q);
    size_t outside = 0;
    for (size_t i = 0; i < STATES; i++) {
        const yukawa_gradient g = yukawa_grad(t, q, kappas[i], gammas[i]);
        const double size = isfinite(g.value) ? 1e-12 * fabs(g.value) : 0;
        const int is_outside = yukawa_phase(t, kappas[i], gammas[i]) == YUKAWA_NO_PHASE;
        CHECK(within(values[i], g.value, size) && within(want[0][i], g.value, size) &&
                  (isnan(g.value) != 0) == is_outside && (size > 0 || within(want[1][i], g.d_kappa, 0)),
              "quantity %d at (%.17g, %.17g)", q, kappas[i], gammas[i]);
        CHECK(!is_outside || !(signbit(values[i]) || signbit(want[1][i]) || signbit(want[2][i])), "-nan");
        outside += (size_t)is_outside;
    }
    CHECK(missed == outside, "quantity %d", q);
    for (size_t n = 0; n < STATES; n += n < 20 ? 1 : 211) {
        const size_t from = n * 97 % (STATES - n), bytes = n * sizeof(double);
        double *k = duplicate(kappas + from, bytes), *g = duplicate(gammas + from, bytes), *v = duplicate(k, bytes);
        yukawa_batch(t, q, n, v, g, v);
        CHECK(same_bits(v, values + from, n), "quantity %d, %zu states", q, n);
        yukawa_grad_batch(t, q, n, k, g, v, k, g);
        CHECK(same_bits(v, want[0] + from, n) && same_bits(k, want[1] + from, n) && same_bits(g, want[2] + from, n),
              "the gradient of quantity %d, %zu states", q, n);
        free(k), free(g), free(v);
    }
}

/* A bundle outlives its table, and may work in place. */
static void test_bundle(const yukawa_table *t, const char *path) {
    const int quantities[] = {YUKAWA_GAMMA_MELT, YUKAWA_CV_EX};
    yukawa_table *brief;
    yukawa_bundle *b;
    CHECK(yukawa_open(path, &brief) == YUKAWA_OK && yukawa_open_bundle(brief, 2, quantities, &b) == YUKAWA_OK,
          "opening");
    yukawa_close(brief);
    double *columns[] = {duplicate(gammas, sizeof gammas), duplicate(kappas, sizeof kappas)};
    CHECK(yukawa_bundle_batch(b, STATES, columns[1], columns[0], columns) == 2, "two states are outside");
    for (size_t i = 0; i < STATES; i++)
        CHECK(within(columns[0][i], yukawa_at(t, YUKAWA_GAMMA_MELT, kappas[i], gammas[i]), 0) &&
                  within(columns[1][i], yukawa_at(t, YUKAWA_CV_EX, kappas[i], gammas[i]), 1e-12),
              "at (%.17g, %.17g)", kappas[i], gammas[i]);
    free(columns[0]), free(columns[1]);
    yukawa_close_bundle(b);
}

static double forward(const yukawa_table *t, int q, double kappa, double gamma) {
    return q == YUKAWA_ENERGY ? (1.5 + yukawa_at(t, YUKAWA_U_EX, kappa, gamma)) / gamma : yukawa_at(t, q, kappa, gamma);
}

/* Returns an inverse, after checking that a batch in place agrees, and that neither raises an exception. */
static double invert(const yukawa_table *t, int q, double kappa, double value) {
    feclearexcept(FE_ALL_EXCEPT);
    const double gamma = yukawa_invert(t, q, kappa, value);
    yukawa_invert_batch(t, q, 1, &kappa, &value, &value);
    CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW) && within(value, gamma, 1e-7 * gamma),
          "quantity %d at kappa %.17g gives %.17g and %.17g", q, kappa, gamma, value);
    return gamma;
}

static void test_inverses_at_melting(const yukawa_table *t, double kappa) {
    const double melting = yukawa_at(t, YUKAWA_GAMMA_MELT, kappa, 1), frozen = nextafter(melting, INFINITY);
    const int onward[] = {YUKAWA_ENERGY, YUKAWA_S_EX};
    for (int k = 0; k < 2; k++) {
        const double fluid = forward(t, onward[k], kappa, melting), crystal = forward(t, onward[k], kappa, frozen);
        const double at_fluid = invert(t, onward[k], kappa, fluid);
        CHECK(at_fluid <= melting && within(at_fluid, melting, 1e-7 * melting), "kappa %.17g", kappa);
        for (int percent = 1; percent < 100; percent += 49)
            CHECK(invert(t, onward[k], kappa, fluid + (crystal - fluid) * percent / 100) == melting, "kappa %.17g",
                  kappa);
    }
    const double shared = yukawa_at(t, YUKAWA_U_EX, kappa, frozen), gamma = invert(t, YUKAWA_U_EX, kappa, shared);
    CHECK(gamma < melting && within(yukawa_at(t, YUKAWA_U_EX, kappa, gamma), shared, 1e-10 * shared), "kappa %.17g",
          kappa);
    CHECK(isnan(invert(t, YUKAWA_CV_EX, kappa, yukawa_at(t, YUKAWA_CV_EX, kappa, 10))), "cv_ex has no inverse");
}

/* Every energy within the reach has a temperature, and no other. */
static void test_reach(const yukawa_table *t, double kappa, unsigned long long *seed) {
    const yukawa_range r = yukawa_reach(t, YUKAWA_ENERGY, kappa);
    const double inside[] = {r.min, r.max, r.min * pow(r.max / r.min, uniform(seed))};
    for (int i = 0; i < 3; i++)
        CHECK(yukawa_phase(t, kappa, yukawa_invert(t, YUKAWA_ENERGY, kappa, inside[i])) != YUKAWA_NO_PHASE,
              "kappa %.17g", kappa);
    CHECK(isnan(invert(t, YUKAWA_ENERGY, kappa, 0.999 * r.min)) &&
              isnan(invert(t, YUKAWA_ENERGY, kappa, 1.001 * r.max)),
          "kappa %.17g", kappa);
}

static void test_table(const yukawa_table *t) {
    const int quantities[] = {YUKAWA_U_EX, YUKAWA_S_EX, YUKAWA_SOUND_SPEED, YUKAWA_GAMMA_MELT};
    unsigned long long seed = 1;
    for (int turn = 0; turn < 20; turn++) {
        draw_states(t, &seed);
        test_batches(t, quantities[turn % 4]);
        for (size_t i = 10; i < 20; i++) test_reach(t, kappas[i], &seed);
    }
}

/* u_ex drops at freezing. In a table that begins just before that, the crystal starts below all of the fluid. */
static void test_value_of_a_later_phase(const char *path) {
    const double kappa = 4.667, value = 8.4;
    yukawa_table *t;
    CHECK(yukawa_open(path, &t) == YUKAWA_OK, "%s", path);
    const double start = yukawa_domain(t).gamma_min, gamma = invert(t, YUKAWA_U_EX, kappa, value);
    CHECK(yukawa_phase(t, kappa, start) == YUKAWA_FLUID && yukawa_at(t, YUKAWA_U_EX, kappa, start) > value, "%s", path);
    CHECK(yukawa_phase(t, kappa, gamma) == YUKAWA_FCC && within(yukawa_at(t, YUKAWA_U_EX, kappa, gamma), value, 1e-9),
          "gamma %.17g", gamma);
    const double frozen = nextafter(yukawa_at(t, YUKAWA_GAMMA_MELT, kappa, start), INFINITY);
    const double least = yukawa_reach(t, YUKAWA_U_EX, kappa).min;
    CHECK(least < value && least == yukawa_at(t, YUKAWA_U_EX, kappa, frozen), "the reach begins at %.17g", least);
    CHECK(isnan(invert(t, YUKAWA_U_EX, kappa, 0.999 * least)), "a value below the reach");
    yukawa_close(t);
}

static void test_one_phase_file(const char *path) {
    yukawa_table *t, *alone, *again;
    CHECK(yukawa_open(path, &t) == YUKAWA_OK, "%s", path);
    CHECK(yukawa_of_phase(t, YUKAWA_BCC, &alone) == YUKAWA_ERROR_ABSENT_PHASE && !alone, "it has no bcc");
    CHECK(yukawa_of_phase(t, YUKAWA_FCC, &alone) == YUKAWA_OK, "it has fcc");
    CHECK(yukawa_of_phase(alone, YUKAWA_FCC, &again) == YUKAWA_OK, "and so has that");
    yukawa_close(again), yukawa_close(alone);
    for (int k = 0; k < 2; k++) /* a metastable state, from v2-fcc.csv */
        CHECK(within(yukawa_at(k ? t : alone, YUKAWA_S_EX, 4.35, 6000), -4.565461546180728, 1e-11) &&
                  yukawa_phase(k ? t : alone, 4.35, 6000) == YUKAWA_FCC,
              "case %d", k);
    yukawa_close(t);
}

static void test_without_phases(const char *path) {
    yukawa_table *t, *alone;
    CHECK(yukawa_open(path, &t) == YUKAWA_OK, "%s", path);
    CHECK(yukawa_phase(t, 1, 100) == YUKAWA_FLUID && yukawa_phase(t, 3, 100) == YUKAWA_NO_PHASE, "the phase");
    for (int phase = -1; phase <= YUKAWA_NO_PHASE; phase++)
        CHECK(yukawa_of_phase(t, phase, &alone) == YUKAWA_ERROR_ABSENT_PHASE && !alone, "phase %d", phase);
    CHECK(yukawa_of_phase(t, YUKAWA_FLUID, NULL) == YUKAWA_ERROR_ARGUMENT, "no place for the table");
    CHECK(yukawa_phase(NULL, 1, 100) == YUKAWA_NO_PHASE && yukawa_of_phase(NULL, 0, &alone) != YUKAWA_OK, "no table");
    CHECK(strcmp(yukawa_phase_name(YUKAWA_NO_PHASE), "outside") == 0 && !yukawa_phase_name(4), "names");
    yukawa_close(t);
}

int main(int argc, char **argv) {
    yukawa_table *t, *alone;
    CHECK(argc == 5 && yukawa_open(argv[1], &t) == YUKAWA_OK, "usage: %s REFERENCE.YKW V2-FCC.YKW V1.YKW FREEZING.YKW",
          argv[0]);
    double largest_error = 0;
    for (int phase = YUKAWA_FLUID; phase < YUKAWA_NO_PHASE; phase++) {
        CHECK(yukawa_of_phase(t, phase, &alone) == YUKAWA_OK, "phase %d", phase);
        test_table(alone);
        CHECK(yukawa_max_error(alone, YUKAWA_U_EX) > 0, "the error of phase %d", phase); /* fmax would drop a NaN */
        largest_error = fmax(largest_error, yukawa_max_error(alone, YUKAWA_U_EX));
        yukawa_close(alone);
    }
    CHECK(largest_error > 0 && yukawa_max_error(t, YUKAWA_U_EX) == largest_error, "the table's error");
    test_table(t);
    test_bundle(t, argv[1]);
    for (int i = 1; i <= 200; i++) test_inverses_at_melting(t, i / 20.0);
    test_one_phase_file(argv[2]);
    test_without_phases(argv[3]);
    test_value_of_a_later_phase(argv[4]);
    printf("ok: phases on %s\n", yukawa_kernel(t));
    yukawa_close(t);
    return 0;
}
