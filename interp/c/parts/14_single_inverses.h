
/* ---- Single inverses of a fast quantity ----
 *
 * One step of the fifth order from the first guess usually converges. The time is mostly latency, so sums are arranged
 * as trees, and every test is a branch that nothing waits for. Exceptions are not masked here, so each division and
 * each step is tested first. */
#ifdef YKW_AVX2

/* Sets the first guess, unless it returns 0 because the root is not well within the row. */
YKW_256 int ykw_guess_one256(const yukawa_table *t, const ykw_guesses *g, int64_t row, __m128d x, __m128d alpha,
                             __m128d beta, __m128d *gamma) {
    const ykw_row_ends *ends = g->ends + row;
    const __m128d low = _mm_fmadd_pd(_mm_loadu_pd(ends->cubics[1]), x, _mm_loadu_pd(ends->cubics[0]));
    const __m128d high = _mm_fmadd_pd(_mm_loadu_pd(ends->cubics[3]), x, _mm_loadu_pd(ends->cubics[2]));
    const __m128d line = _mm_fmadd_pd(beta, _mm_set_pd(ends->max_gamma, ends->min_gamma), alpha);
    __m128d residuals = _mm_fmadd_pd(high, x * x, low) - line;
    if (!(residuals[0] * residuals[1] < -1e-150)) return 0;
    YKW_BARRIER(residuals);
    const __m128d ratio = _mm_div_sd(-residuals, _mm_unpackhi_pd(residuals, residuals));
    const __m128i least = _mm_set1_epi64x(g->min_key), one = (__m128i)_mm_set1_pd(1);
    const __m128i key = _mm_sub_epi64(
        (__m128i)_mm_min_sd(_mm_max_sd(ratio, (__m128d)least), (__m128d)_mm_set1_epi64x(g->max_key)), least);
    const int64_t bins = (int64_t)((uint64_t)key[0] >> (g->shift + 1));
    const uint16_t *codes = g->gammas + 2 * row * g->bins + 4 * bins;
    const __m128i mantissa =
        _mm_srli_epi64(_mm_sllv_epi64(_mm_unpacklo_epi64(key, key), _mm_set1_epi64x(g->other_bits)), 12);
    const __m128d u = (__m128d)(mantissa | one); /* from 1 to 2 across the pair of bins */
    const __m256d earlier = ykw_decode256(t, g, codes), later = ykw_decode256(t, g, codes + 2);
    const __m128d from_start = u - 1, from_middle = u - 1.5, from_end = u - 2,
                  sides = _mm_unpacklo_pd(2 - (x + x), x + x);
    const __m128d outer = sides * from_middle;
    const __m128d sum =
        _mm_fmadd_pd(_mm256_extractf128_pd(later, 1), outer * from_start,
                     _mm_fmsub_pd(_mm256_castpd256_pd128(earlier), outer * from_end,
                                  _mm256_castpd256_pd128(later) * (((sides + sides) * from_start) * from_end)));
    *gamma = sum + _mm_unpackhi_pd(sum, sum);
    return 1;
}

/* One equation, as in ykw_solve. */
typedef struct {
    int64_t i;
    __m256d x;
    __m128d alpha, beta;
} ykw_equation256;

YKW_256 ykw_equation256 ykw_equation_at256(const yukawa_table *t, const ykw_surface *s, int energy, double kappa,
                                           double value) {
    __m256d kappas = ykw_set256(kappa);
    YKW_BARRIER(kappas);
    const __m256d scaled = kappas * ykw_set256(t->cells_per_kappa);
    const double w = s->a * (kappa * kappa) + s->c,
                 target = __builtin_expect(s->squared, 0) ? value * fabs(value) : value;
    const ykw_equation256 e = {(int64_t)scaled[0], ykw_fraction256(scaled), _mm_set1_pd(energy ? -1.5 * w : target * w),
                               _mm_set1_pd(energy ? value * w : target * s->b)};
    return e;
}

/* Takes one step from an estimate. Returns 1 if that gives the root, 0 if it gives a better estimate, and -1 if it
 * fails. */
YKW_256 int ykw_step_one256(const yukawa_table *t, const ykw_surface *s, const ykw_row_ends *ends, ykw_equation256 e,
                            __m128d *gamma) {
    const __m128d least = _mm_set1_pd(ends->min_gamma), greatest = _mm_set1_pd(ends->max_gamma);
    const __m128d estimate = _mm_min_sd(_mm_max_sd(*gamma, least), (__m128d)((__m128i)greatest + _mm_set1_epi64x(-1)));
    const __m128d edges = _mm_and_pd(estimate, (__m128d)_mm_set1_epi64x(t->edge_mask));
    const ykw_four256 weights = ykw_weights_at256(e.x).values;
    const ykw_four256 c =
        ykw_rows256(s->coefficients + (4 * e.i - s->first) + (((__m128i)estimate)[0] >> t->shift) * s->gamma_stride, 4);
    const __m256d line =
        _mm256_insertf128_pd(_mm256_setzero_pd(), _mm_unpacklo_pd(_mm_fmadd_sd(e.beta, edges, e.alpha), e.beta), 0);
    const __m256d d = _mm256_fmadd_pd(weights.c3, c.c3, _mm256_fmsub_pd(weights.c0, c.c0, line)) +
                      _mm256_fmadd_pd(weights.c2, c.c2, weights.c1 * c.c1);
    const double edge = edges[0];
    double y = estimate[0] - edge, slope = __builtin_fma(3 * y * y, d[3], __builtin_fma(y + y, d[2], d[1]));
    const double residual = ykw_cubic_in_y256(d, y);
    if (__builtin_expect(!(fabs(residual) + 1e-40 < fabs(slope) * edge), 0)) return -1;
    YKW_BARRIER(slope);
    const double inv_slope = 1 / slope, newton = residual * inv_slope, squared = newton * newton;
    const double p = __builtin_fma(3 * y, d[3], d[2]) * inv_slope, r = __builtin_fma(p, p, -(d[3] * inv_slope));
    y = __builtin_fma(-squared, __builtin_fma(squared * (5 * p), r, __builtin_fma(newton, __builtin_fma(p, p, r), p)),
                      y - newton);
    *gamma = _mm_min_sd(_mm_max_sd(_mm_set1_pd(edge + y), least), greatest);
    if (__builtin_expect(!(fabs(y * ykw_inv_width(t, ykw_bits(edge)) - 0.5) < 0.5 + 1e-5), 0)) return 0;
    YKW_BARRIER(y);
    /* Where the value hardly depends on gamma, a small residual is not enough: the next step must be small too. */
    const double left = fabs(ykw_cubic_in_y256(d, y));
    return left < 1e-12 * (fabs(e.alpha[0]) + fabs(e.beta[0]) * edge) && left < 1e-8 * (fabs(slope) * edge);
}

/* The steps after the first. Apart from it, they take none of its registers. Returns the root, or 0. */
YKW_AVX2 YKW_OUT_OF_LINE double ykw_more_steps_avx2(const yukawa_table *t, const ykw_surface *s, int energy,
                                                    double kappa, double value, double estimate) {
    const ykw_equation256 e = ykw_equation_at256(t, s, energy, kappa, value);
    __m128d gamma = _mm_set1_pd(estimate);
    int result = 0;
    for (int steps = 0; steps < 5 && result == 0; steps++)
        result = ykw_step_one256(t, s, s->guesses[energy]->ends + (e.i - t->first_i), e, &gamma);
    return result > 0 ? gamma[0] : 0;
}

/* Solves one equation, at a kappa from safe_kappa_min and a value under 1e30. Returns 0 if that fails. */
YKW_256 double ykw_solve_one256(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double value) {
    const ykw_guesses *g = s->guesses[energy];
    const ykw_equation256 e = ykw_equation_at256(t, s, energy, kappa, value);
    __m128d gamma;
    if (!ykw_guess_one256(t, g, e.i - t->first_i, _mm256_castpd256_pd128(e.x), e.alpha, e.beta, &gamma)) return 0;
    const int result = ykw_step_one256(t, s, g->ends + (e.i - t->first_i), e, &gamma);
    if (__builtin_expect(result > 0, 1)) return gamma[0];
    return result < 0 ? 0 : ykw_more_steps_avx2(t, s, energy, kappa, value, gamma[0]);
}

/* Returns whether ykw_solve_one256 can take a kappa and a value. */
YKW_INLINE int ykw_is_ordinary(const yukawa_table *t, const ykw_surface *s, double kappa, double value) {
    const int64_t k = ykw_bits(kappa);
    return k >= s->safe_kappa_min && k <= t->kappa_max && (ykw_bits(value) & INT64_MAX) < ykw_bits(1e30);
}

YKW_AVX2 static double ykw_invert_fast_avx2(const yukawa_table *t, const ykw_surface *s, int energy, double kappa,
                                            double value) {
    if (ykw_is_ordinary(t, s, kappa, value)) {
        YKW_BARRIER(kappa);
        YKW_BARRIER(value);
        const double root = ykw_solve_one256(t, s, energy, kappa, value);
        if (ykw_bits(root)) return root;
    }
    return ykw_invert_by_search(t, s, energy, kappa, value);
}
#endif /* YKW_AVX2 */

/* Inverts a table without phases. */
static double ykw_invert(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double value) {
#ifdef YKW_AVX2
    if (s->guesses[energy]) return ykw_invert_fast_avx2(t, s, energy, kappa, value);
#endif
    return ykw_invert_by_search(t, s, energy, kappa, value);
}
