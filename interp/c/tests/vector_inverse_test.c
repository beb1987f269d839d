/* The inverses of a fast quantity solve nearly every state by themselves. The searches mend whatever they leave, so
 * a broken one would only be slow. Usage: vector_inverse_test TABLE... */
#define YUKAWA_IMPLEMENTATION
#include "check.h"

enum { STATES = 4000 };

YKW_AVX2 static int needs_second_step(const yukawa_table *t, const ykw_surface *s, int energy, double kappa,
                                      double value) {
    const ykw_guesses *g = s->guesses[energy];
    const ykw_equation256 e = ykw_equation_at256(t, s, energy, kappa, value);
    __m128d gamma;
    return !ykw_guess_one256(t, g, e.i - t->first_i, _mm256_castpd256_pd128(e.x), e.alpha, e.beta, &gamma) ||
           ykw_step_one256(t, s, g->ends + (e.i - t->first_i), e, &gamma) != 1;
}

/* With phases, nearly every value gets its own patch from the stored lines, and one in mid-jump gets none. */
YKW_AVX2 static void test_zones(const yukawa_table *t, int q) {
    const ykw_surface *s = ykw_invertible(t, q);
    const int energy = ykw_is_energy(q);
    double kappas[YKW_BLOCK], values[YKW_BLOCK];
    uint8_t got[YKW_BLOCK], want[YKW_BLOCK];
    unsigned long long seed = 1;
    for (size_t i = 0; i < YKW_BLOCK; i++) {
        const double kappa = kappas[i] = 0.1 + 9.9 * uniform(&seed),
                     melting = yukawa_at(t, YUKAWA_GAMMA_MELT, kappa, 1);
        const double gamma = melting * pow(30, 2 * uniform(&seed) - 1);
        values[i] = ykw_forward(t, s, energy, kappa, ykw_bits(gamma)),
        want[i] = (uint8_t)ykw_find_patch(t, kappa, gamma);
        if (i % 4) continue;
        values[i] = (ykw_forward(t, s, energy, kappa, ykw_bits(melting)) +
                     ykw_forward(t, s, energy, kappa, ykw_bits(melting) + 1)) /
                    2;
        want[i] = (uint8_t)t->patch_count;
    }
    const ykw_arrays io = {kappas, values, NULL, NULL, NULL};
    ykw_zone_patches256(t, s, energy, &io, YKW_BLOCK, got);
    int wrong = 0;
    for (size_t i = 0; i < YKW_BLOCK; i++) wrong += got[i] != want[i];
    CHECK(wrong < YKW_BLOCK / 50, "%d values of quantity %d get another patch", wrong, q);
}

static void test_quantity(yukawa_table *t, int q) {
    static double kappas[STATES], values[STATES];
    ykw_surface *s = &t->surfaces[q == YUKAWA_ENERGY ? YUKAWA_U_EX : q == YUKAWA_ENERGY_CORR ? YUKAWA_U_CORR : q];
    const yukawa_bounds d = yukawa_domain(t);
    unsigned long long seed = 1;
    for (size_t i = 0; i < STATES; i += isnan(values[i]) ? 0 : 1) {
        kappas[i] = d.kappa_min + uniform(&seed) * (d.kappa_max - d.kappa_min);
        const double gamma = d.gamma_min * pow(d.gamma_max / d.gamma_min, uniform(&seed));
        values[i] = ykw_forward(t, s, ykw_is_energy(q), kappas[i], ykw_bits(gamma));
    }
    /* The scalar solver reads the B-spline coefficients, and the vector one does not. */
    const size_t size = (size_t)((t->kappas + 3) * (t->gammas + 3)) * sizeof(double);
    const double *spline = s->spline;
    double *nans = duplicate(spline, size);
    s->spline = memset(nans, 0xff, size);
    size_t second_steps = 0;
    for (size_t i = 0; i < STATES; i++)
        second_steps += (size_t)needs_second_step(t, s, ykw_is_energy(q), kappas[i], values[i]);
    CHECK(second_steps < STATES / 4, "one step leaves %zu states of quantity %d of %s", second_steps, q,
          yukawa_model(t));
    const size_t missed = yukawa_invert_batch(t, q, STATES, kappas, values, values);
    CHECK(missed < STATES / 100, "it leaves %zu states of quantity %d of %s", missed, q, yukawa_model(t));
    s->spline = spline;
    free(nans);
}

static void test_table(yukawa_table *t) {
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++)
        if (ykw_invertible(t, q) && t->surfaces[q].fast) test_quantity(t, q);
    test_quantity(t, YUKAWA_ENERGY);
    if (t->surfaces[YUKAWA_U_CORR].fast) test_quantity(t, YUKAWA_ENERGY_CORR);
}

int main(int argc, char **argv) {
    for (int k = 1; k < argc; k++) {
        yukawa_table *t;
        CHECK(yukawa_open(argv[k], &t) == YUKAWA_OK, "%s", argv[k]);
        CHECK(strcmp(yukawa_kernel(t), "c") != 0, "this processor has no AVX2");
        if (!t->phases) test_table(t);
        for (int patch = 0; patch < t->patch_count; patch++) test_table(t->patches + patch);
        if (t->phases) test_zones(t, YUKAWA_S_EX), test_zones(t, YUKAWA_ENERGY);
        yukawa_close(t);
    }
    puts("ok: vector inverses");
    return 0;
}
