
/* ---- Vector inverses ----
 *
 * From its first guess, every state of a block takes two steps of the fourth order, each in the cell of its estimate.
 * A state that cannot be solved carries NaN, and every offset is clamped, so that even NaN reads within the table. The
 * few states whose residual is not small at the end go to ykw_invert_by_search. */
#ifdef YKW_AVX2

/* A block of equations, as they pass from one stage to the next. */
typedef struct {
    ykw_block located; /* the weights in kappa, and the cells of the estimates */
    double row[YKW_BLOCK], x[YKW_BLOCK], alpha[YKW_BLOCK], beta[YKW_BLOCK], max_gamma[YKW_BLOCK];
    double in_bin[YKW_BLOCK], gamma[YKW_BLOCK]; /* gamma is the estimate of the root */
    double cubic[4][YKW_BLOCK];                 /* the residual in the estimate's cell, in powers of y */
} ykw_equations;

/* Clamps the bits of v, even NaN's, with 32-bit instructions, as AVX2 has no wider ones. The low 32 bits of least
 * must be zeros, and those of greatest ones. It may clear those of v, which is a relative change under 1e-6. */
YKW_256 __m256i ykw_clamp_bits256(__m256d v, __m256i least, __m256i greatest) {
    return _mm256_min_epu32(_mm256_max_epi32((__m256i)v, least), greatest);
}

/* Returns the index of each row, counted from the table's first, times size. */
YKW_256 __m256i ykw_row_offsets256(const yukawa_table *t, __m256d row, int64_t size) {
    return _mm256_mul_epu32((__m256i)(row + ykw_set256(ykw_integer_bias(t->first_i))), ykw_int256(size));
}

/* Sets up the equations, as ykw_solve does. It leaves in located.cells where the rows' ends are. */
YKW_256 void ykw_set_equations256(const yukawa_table *t, const ykw_surface *s, int energy, const ykw_arrays *io,
                                  size_t n, ykw_equations *__restrict e) {
    for (size_t i = 0; i < n; i += 4) {
        const __m256d given = _mm256_loadu_pd(io->kappas + i);
        const __m256d outside = (__m256d)ykw_is_outside256(given, s->safe_kappa_min, t->kappa_max);
        const __m256d kappa = _mm256_blendv_pd(given, ykw_set256(ykw_double(t->kappa_min)), outside);
        const __m256d row = ykw_row256(t, kappa), x = ykw_x256(t, kappa);
        _mm256_store_pd(e->row + i, row), _mm256_store_pd(e->x + i, x);
        ykw_store_weights256(0, x, &e->located, i);
        *(__m256i *)(void *)(e->located.cells + i) = ykw_row_offsets256(t, row, sizeof(ykw_row_ends));

        const __m256d w = _mm256_fmadd_pd(ykw_set256(s->a), kappa * kappa, ykw_set256(s->c));
        __m256d value = _mm256_or_pd(_mm256_loadu_pd(io->gammas + i), outside); /* all ones is a NaN */
        if (s->squared) value *= ykw_abs256(value);
        _mm256_store_pd(e->alpha + i, w * (energy ? ykw_set256(-1.5) : value));
        _mm256_store_pd(e->beta + i, value * (energy ? w : ykw_set256(s->b)));
    }
}

/* Returns alpha + beta gamma. */
YKW_256 __m256d ykw_line256(const ykw_equations *e, size_t i, __m256d gamma) {
    return _mm256_fmadd_pd(_mm256_load_pd(e->beta + i), gamma, _mm256_load_pd(e->alpha + i));
}

/* Finds the ratio of the residuals, and its position in its bin. It leaves in located.cells where the bins are. */
YKW_256 void ykw_find_bins256(const yukawa_table *t, const ykw_guesses *g, size_t n, ykw_equations *__restrict e) {
    const __m256i one = ykw_int256(ykw_bits(1)), min_key = ykw_int256(g->min_key);
    for (size_t i = 0; i < n; i += 4) {
        const ykw_addresses ends = ykw_addresses_at(g->ends, e->located.cells + i);
        const ykw_four256 low = ykw_load_transposed256(ends, 0), high = ykw_load_transposed256(ends, 4);
        const __m256d x = _mm256_load_pd(e->x + i), xx = x * x;
        const __m256d even = ykw_load_halves256(ends.p0 + 8, ends.p2 + 8),
                      odd = ykw_load_halves256(ends.p1 + 8, ends.p3 + 8);
        const __m256d min_gamma = _mm256_unpacklo_pd(even, odd), max_gamma = _mm256_unpackhi_pd(even, odd);
        const __m256d below = ykw_line256(e, i, min_gamma) - _mm256_fmadd_pd(_mm256_fmadd_pd(high.c2, x, high.c0), xx,
                                                                             _mm256_fmadd_pd(low.c2, x, low.c0));
        const __m256d above =
            _mm256_fmadd_pd(_mm256_fmadd_pd(high.c3, x, high.c1), xx, _mm256_fmadd_pd(low.c3, x, low.c1)) -
            ykw_line256(e, i, max_gamma);
        _mm256_store_pd(e->max_gamma + i, max_gamma), _mm256_store_pd(e->in_bin + i, below / above);
    }
    for (size_t i = 0; i < n; i += 4) {
        const __m256d ratio = _mm256_load_pd(e->in_bin + i);
        *(__m256i *)(void *)(e->alpha + i) |= _mm256_cmpgt_epi64(ykw_int256(1), (__m256i)ratio); /* beyond an end */
        const __m256i key = ykw_clamp_bits256(ratio, min_key, ykw_int256(g->max_key)) - min_key;
        const __m256i bin =
            ykw_row_offsets256(t, _mm256_load_pd(e->row + i), g->bins) + _mm256_srlv_epi64(key, ykw_int256(g->shift));
        *(__m256i *)(void *)(e->located.cells + i) = _mm256_slli_epi64(bin, 2);
        /* The position in the bin becomes the mantissa of a double from 1 to 2. */
        const __m256i mantissa = _mm256_srli_epi64(_mm256_sllv_epi64(key, ykw_int256(64 - g->shift)), 12);
        _mm256_store_pd(e->in_bin + i, (__m256d)(mantissa | one) - (__m256d)one);
    }
}

/* Clamps new estimates into their rows, though not to a floor, and stores them and their cells. */
YKW_256 __m256i ykw_move_estimates256(const yukawa_table *t, const ykw_surface *s, __m256d gamma, ykw_equations *e,
                                      size_t i) {
    /* A row ends on a node or one double below a node. Either way, this is the last double below that node. */
    const __m256i low_word = ykw_int256(UINT32_MAX),
                  greatest = ((__m256i)_mm256_load_pd(e->max_gamma + i) - low_word) | low_word;
    const __m256i bits = ykw_clamp_bits256(gamma, ykw_int256(t->gamma_min), greatest);
    _mm256_store_pd(e->gamma + i, (__m256d)bits);
    ykw_store_cells256(t, s, _mm256_load_pd(e->row + i), (__m256d)bits, &e->located, i);
    return bits;
}

YKW_256 __m256d ykw_lerp256(__m256d from, __m256d to, __m256d fraction) {
    return _mm256_fmadd_pd(to - from, fraction, from);
}

/* Interpolates the first estimates. */
YKW_256 void ykw_guess256(const yukawa_table *t, const ykw_surface *s, const ykw_guesses *g, size_t n,
                          ykw_equations *__restrict e) {
    __m256i least = _mm256_set1_epi32(INT32_MAX), greatest = _mm256_set1_epi32(0);
    for (size_t i = 0; i < n; i += 4) {
        const ykw_addresses bins = ykw_addresses_at(g->gammas, e->located.cells + i);
        const ykw_four256 c = ykw_transpose256(ykw_decode256(t, g, bins.p0), ykw_decode256(t, g, bins.p1),
                                               ykw_decode256(t, g, bins.p2), ykw_decode256(t, g, bins.p3));
        const __m256d x = _mm256_load_pd(e->x + i);
        const __m256d gamma =
            ykw_lerp256(ykw_lerp256(c.c0, c.c1, x), ykw_lerp256(c.c2, c.c3, x), _mm256_load_pd(e->in_bin + i));
        const __m256i high_words = _mm256_srli_epi64(ykw_move_estimates256(t, s, gamma, e, i), 32);
        least = _mm256_min_epi32(least, high_words), greatest = _mm256_max_epi32(greatest, high_words);
    }
    e->located.spread =
        ykw_any256(_mm256_cmpgt_epi32(_mm256_sub_epi32(greatest, least), _mm256_set1_epi32(s->spread[2])));
}

/* Finds the residual as a cubic, in the cell of each estimate. */
YKW_256 void ykw_set_cubics256(const yukawa_table *t, const ykw_surface *s, int prefetch, size_t n,
                               ykw_equations *__restrict e) {
    if (prefetch) ykw_start_prefetching(s->coefficients, &e->located, n);
    for (size_t i = 0; i < n; i += 4) {
        if (prefetch) ykw_prefetch(s->coefficients, &e->located, i + YKW_PREFETCH_DISTANCE);
        const ykw_four256 c = ykw_cubics256(s->coefficients, &e->located, i);
        _mm256_store_pd(e->cubic[0] + i, c.c0 - ykw_line256(e, i, ykw_edge256(t, _mm256_load_pd(e->gamma + i))));
        _mm256_store_pd(e->cubic[1] + i, c.c1 - _mm256_load_pd(e->beta + i));
        _mm256_store_pd(e->cubic[2] + i, c.c2), _mm256_store_pd(e->cubic[3] + i, c.c3);
    }
}

/* Takes the step of ykw_solve from the estimates, and returns the new y. */
YKW_256 __m256d ykw_step256(const yukawa_table *t, const ykw_equations *e, size_t i) {
    const __m256d gamma = _mm256_load_pd(e->gamma + i), y = gamma - ykw_edge256(t, gamma);
    const ykw_four256 d = ykw_rows256((const double *)e->cubic + i, YKW_BLOCK);
    const ykw_dual256 residual = ykw_cubic256(y, d);
    const __m256d inv_slope = ykw_set256(1) / residual.slope, newton = residual.value * inv_slope;
    const __m256d p = _mm256_fmadd_pd(ykw_set256(3) * d.c3, y, d.c2) * inv_slope, q = d.c3 * inv_slope;
    return _mm256_fnmadd_pd(newton * newton, _mm256_fmadd_pd(newton, _mm256_fmsub_pd(p + p, p, q), p), y - newton);
}

/* A block function for inverses, whose gammas are the values to invert and whose values are the roots. */
YKW_256 size_t ykw_invert_block256(const yukawa_table *t, const ykw_surface *s, int energy, const ykw_arrays io,
                                   size_t n) {
    ykw_equations e;
    ykw_set_equations256(t, s, energy, &io, n, &e);
    ykw_find_bins256(t, s->guesses[energy], n, &e);
    ykw_guess256(t, s, s->guesses[energy], n, &e);
    ykw_set_cubics256(t, s, e.located.spread, n, &e);
    for (size_t i = 0; i < n; i += 4)
        ykw_move_estimates256(t, s, ykw_edge256(t, _mm256_load_pd(e.gamma + i)) + ykw_step256(t, &e, i), &e, i);
    ykw_set_cubics256(t, s, 0, n, &e);
    for (size_t i = 0; i < n; i += 4) _mm256_store_pd(e.x + i, ykw_step256(t, &e, i));

    size_t missed = 0;
    for (size_t i = 0; i < n; i += 4) {
        const __m256d y = _mm256_load_pd(e.x + i), edge = ykw_edge256(t, _mm256_load_pd(e.gamma + i));
        const __m256d size =
            _mm256_fmadd_pd(ykw_abs256(_mm256_load_pd(e.beta + i)), edge, ykw_abs256(_mm256_load_pd(e.alpha + i)));
        /* Neighbouring cubics differ only in the third order, so they agree to rounding just outside a cell. */
        const __m256i accepted =
            ykw_abs_is_less256(_mm256_fmsub_pd(y, ykw_inv_width256(t, edge), ykw_set256(0.5)), ykw_set256(0.5 + 1e-5)) &
            ykw_abs_is_less256(ykw_cubic256(y, ykw_rows256((const double *)e.cubic + i, YKW_BLOCK)).value,
                               ykw_set256(1e-12) * size);
        __m256d roots = _mm256_min_pd(_mm256_max_pd(edge + y, ykw_set256(ykw_double(t->gamma_min))),
                                      _mm256_load_pd(e.max_gamma + i));
        const int solved = _mm256_movemask_pd((__m256d)accepted);
        if (__builtin_expect(solved != 15, 0)) {
            double each[4];
            _mm256_storeu_pd(each, roots);
            for (size_t k = 0; k < 4; k++) {
                if (solved >> k & 1) continue;
                each[k] = ykw_invert_by_search(t, s, energy, io.kappas[i + k], io.gammas[i + k]);
                missed += (size_t)ykw_is_nan(each[k]);
            }
            roots = _mm256_loadu_pd(each);
        }
        _mm256_storeu_pd(io.values + i, roots);
    }
    return missed;
}

YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_invert_quantity_avx2(const yukawa_table *t, const ykw_surface *s,
                                                         const ykw_arrays *io, size_t n) {
    return ykw_invert_block256(t, s, 0, *io, n);
}

YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_invert_energy_avx2(const yukawa_table *t, const ykw_surface *s,
                                                       const ykw_arrays *io, size_t n) {
    return ykw_invert_block256(t, s, 1, *io, n);
}
#endif /* YKW_AVX2 */
