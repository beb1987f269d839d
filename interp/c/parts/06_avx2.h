
/* ---- AVX2 ----
 *
 * A batch makes two passes over each block of states. The first finds their cells, and their weights in kappa.
 * The second evaluates them. Gather instructions are slow on many processors, so it loads a state's rows whole
 * and transposes them. A batch runs with floating-point exceptions masked, so it may compute on any argument.
 *
 * The first pass does not test each state against the grid. It keeps the least and the greatest upper 32 bits of
 * kappa and gamma, and only a block that exceeds the surface's bounds has its states tested one by one. */
#ifdef YKW_AVX2

enum { YKW_MAX_WIDTH = 8, YKW_PREFETCH_DISTANCE = 16 /* in states */ };

/* What the first pass leaves for the second. */
typedef struct {
    double weights[4][YKW_BLOCK], slopes[3][YKW_BLOCK];    /* as in ykw_weights256 */
    int64_t cells[(int)YKW_BLOCK + YKW_PREFETCH_DISTANCE]; /* the low 32 bits are an offset in bytes */
    double y[YKW_BLOCK], x_per_kappa[YKW_BLOCK];           /* only for a block that mixes patches */
    int irregular; /* some state may be off the grid, or have a kappa below safe_kappa_min */
    int spread;    /* the cells span more than the cache holds, so prefetching repays its instructions */
} __attribute__((aligned(64))) ykw_block;

/* Returns the address at the low 32 bits of an offset. The volatile keeps this a plain load. */
YKW_INLINE const double *ykw_offset(const void *base, const int64_t *bytes) {
    typedef volatile uint32_t __attribute__((may_alias)) low_word;
    return (const double *)(const void *)((const char *)base + *(const low_word *)bytes);
}

/* Prefetches p[ahead]. That may be past the end of the array, so the sum is of integers. */
YKW_INLINE void ykw_prefetch_element(const double *p, size_t ahead) {
    YKW_PREFETCH((const void *)((uintptr_t)p + ahead * sizeof *p));
}

/* Prefetches the fast cells of states i to i + 3. */
YKW_INLINE void ykw_prefetch(const double *strips, const ykw_block *b, size_t i) {
    ykw_prefetch_cell(ykw_offset(strips, b->cells + i)), ykw_prefetch_cell(ykw_offset(strips, b->cells + i + 1));
    ykw_prefetch_cell(ykw_offset(strips, b->cells + i + 2)), ykw_prefetch_cell(ykw_offset(strips, b->cells + i + 3));
}

/* Prefetches the first cells of a block of n states, and pads its offsets so that prefetching can run past the
 * end. */
YKW_INLINE void ykw_start_prefetching(const double *strips, ykw_block *b, size_t n) {
    memset(b->cells + n, 0, YKW_PREFETCH_DISTANCE * sizeof b->cells[0]);
    for (size_t i = 0; i < YKW_PREFETCH_DISTANCE; i += 4) ykw_prefetch(strips, b, i);
}

/* Returns a bias such that the low 32 bits of the double i + bias are the integer i - first, for any whole i below
 * 2^50. That spares a conversion, which AVX2 lacks. */
YKW_INLINE double ykw_integer_bias(int64_t first) { return (double)((INT64_C(3) << 51) - (first & UINT32_MAX)); }

#define YKW_256 YKW_INLINE YKW_AVX2
#define YKW_OUT_OF_LINE static __attribute__((noinline))
/* At -O2, GCC leaves even a loop of four turns rolled, and so keeps its vectors in memory. */
#if defined(__clang__) || __GNUC__ >= 8
#define YKW_UNROLL _Pragma("GCC unroll 4")
#else
#define YKW_UNROLL
#endif

typedef struct {
    __m256d c0, c1, c2, c3;
} ykw_four256;

typedef struct {
    __m256d value, slope;
} ykw_dual256;

YKW_256 __m256d ykw_set256(double v) { return _mm256_set1_pd(v); }
YKW_256 __m256i ykw_int256(int64_t v) { return _mm256_set1_epi64x(v); }
YKW_256 __m256d ykw_abs256(__m256d v) { return (__m256d)((__m256i)v & ykw_int256(INT64_MAX)); }

/* Returns the mask of the elements where |v| < limit. It is false if v is NaN, even under -ffast-math. */
YKW_256 __m256i ykw_abs_is_less256(__m256d v, __m256d limit) {
    return _mm256_cmpgt_epi64((__m256i)limit, (__m256i)ykw_abs256(v));
}

YKW_256 int ykw_any256(__m256i mask) { return !_mm256_testz_si256(mask, mask); }

YKW_256 ykw_four256 ykw_rows256(const double *p, int64_t stride) {
    const ykw_four256 rows = {_mm256_loadu_pd(p), _mm256_loadu_pd(p + stride), _mm256_loadu_pd(p + 2 * stride),
                              _mm256_loadu_pd(p + 3 * stride)};
    return rows;
}

YKW_256 ykw_four256 ykw_transpose256(__m256d s0, __m256d s1, __m256d s2, __m256d s3) {
    const __m256d even01 = _mm256_unpacklo_pd(s0, s1), odd01 = _mm256_unpackhi_pd(s0, s1);
    const __m256d even23 = _mm256_unpacklo_pd(s2, s3), odd23 = _mm256_unpackhi_pd(s2, s3);
    const ykw_four256 c = {_mm256_insertf128_pd(even01, _mm256_castpd256_pd128(even23), 1),
                           _mm256_insertf128_pd(odd01, _mm256_castpd256_pd128(odd23), 1),
                           _mm256_permute2f128_pd(even01, even23, 0x31), _mm256_permute2f128_pd(odd01, odd23, 0x31)};
    return c;
}

/* The addresses of four states' data. */
typedef struct {
    const double *p0, *p1, *p2, *p3;
} ykw_addresses;

YKW_INLINE ykw_addresses ykw_addresses_at(const void *base, const int64_t *bytes) {
    const ykw_addresses a = {ykw_offset(base, bytes), ykw_offset(base, bytes + 1), ykw_offset(base, bytes + 2),
                             ykw_offset(base, bytes + 3)};
    return a;
}

/* Loads four numbers from index k of each address, and transposes them. */
YKW_256 ykw_four256 ykw_load_transposed256(ykw_addresses a, int k) {
    return ykw_transpose256(_mm256_loadu_pd(a.p0 + k), _mm256_loadu_pd(a.p1 + k), _mm256_loadu_pd(a.p2 + k),
                            _mm256_loadu_pd(a.p3 + k));
}

YKW_256 ykw_dual256 ykw_cubic256(__m256d x, ykw_four256 c) {
    const __m256d square = _mm256_fmadd_pd(c.c3, x, c.c2), linear = _mm256_fmadd_pd(square, x, c.c1);
    const ykw_dual256 result = {_mm256_fmadd_pd(linear, x, c.c0),
                                _mm256_fmadd_pd(_mm256_fmadd_pd(c.c3, x, square), x, linear)};
    return result;
}

/* The factors in ykw_b_spline: values weighs four rows, and slopes their three differences. */
typedef struct {
    ykw_four256 values;
    __m256d slope0, slope1, slope2;
} ykw_weights256;

YKW_256 ykw_weights256 ykw_weights_at256(__m256d x) {
    const __m256d one = ykw_set256(1), three = ykw_set256(3), z = one - x, zz = z * z, xz = x * z, xx = x * x;
    const __m256d t = _mm256_fmadd_pd(xz, three, three);
    const ykw_weights256 w = {
        {zz * z, _mm256_fmadd_pd(z, t, one), _mm256_fmadd_pd(x, t, one), xx * x}, zz, (xz + xz) + one, xx};
    return w;
}

YKW_256 __m256d ykw_weighted_sum256(ykw_four256 w, ykw_four256 c) {
    return _mm256_fmadd_pd(w.c2, c.c2, _mm256_fmadd_pd(w.c1, c.c1, _mm256_fmadd_pd(w.c3, c.c3, w.c0 * c.c0)));
}

/* ykw_b_spline, but the slope lacks its factor of three. */
YKW_256 ykw_dual256 ykw_b_spline256(ykw_weights256 w, ykw_four256 c) {
    const ykw_dual256 result = {
        ykw_weighted_sum256(w.values, c),
        _mm256_fmadd_pd(w.slope2, c.c3 - c.c2, _mm256_fmadd_pd(w.slope1, c.c2 - c.c1, w.slope0 * (c.c1 - c.c0)))};
    return result;
}

/* A state's cell, summed over x: the value, and what gives the derivatives in x and y. In the fast layout,
 * value and by_x hold the coefficients of cubics in y. In the B-spline layout, each vector holds four terms to
 * add. */
typedef struct {
    __m256d value, by_x, by_y;
} ykw_terms256;

YKW_256 ykw_terms256 ykw_terms_at256(int fast, const double *rows, int64_t stride, const double *basis,
                                     ykw_weights256 weights, double y) {
    const ykw_dual256 in_x = ykw_b_spline256(weights, ykw_rows256(rows, fast ? 4 : stride));
    ykw_terms256 terms = {in_x.value, in_x.slope, in_x.value};
    if (!fast) {
        const ykw_dual256 w = ykw_cubic256(ykw_set256(y), ykw_rows256(basis, 4));
        terms.value *= w.value, terms.by_x *= w.value, terms.by_y *= w.slope;
    }
    return terms;
}

/* Evaluates the cubic in y whose coefficients are the elements of c. */
YKW_256 double ykw_cubic_in_y256(__m256d c, double y) {
    const __m128d pair = _mm_fmadd_pd(_mm256_extractf128_pd(c, 1), _mm_set1_pd(y * y), _mm256_castpd256_pd128(c));
    return __builtin_fma(pair[1], y, pair[0]);
}

YKW_256 __m256d ykw_trunc256(__m256d v) { return _mm256_round_pd(v, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC); }
YKW_256 __m256d ykw_fraction256(__m256d v) { return v - ykw_trunc256(v); }

/* Returns the index of kappa's node, as a double. */
YKW_256 __m256d ykw_row256(const yukawa_table *t, __m256d kappa) {
    return ykw_trunc256(kappa * ykw_set256(t->cells_per_kappa));
}

/* Returns x, as ykw_locate does. */
YKW_256 __m256d ykw_x256(const yukawa_table *t, __m256d kappa) {
    return ykw_fraction256(kappa * ykw_set256(t->cells_per_kappa));
}

YKW_256 yukawa_gradient ykw_evaluate256(const yukawa_table *t, const ykw_surface *s, int fast, int with_gradient,
                                        ykw_location p) {
    __m256d kappas = ykw_set256(p.kappa);
    YKW_BARRIER(kappas); /* or GCC computes each weight as a scalar, and broadcasts it late */
    const ykw_terms256 terms =
        ykw_terms_at256(fast, p.rows, s->kappa_stride, p.basis, ykw_weights_at256(ykw_x256(t, kappas)), p.y);
    const double y = fast ? p.y : 1, f = ykw_row_factor(fast);
    const yukawa_gradient g = {ykw_cubic_in_y256(terms.value, y) * f,
                               ykw_cubic_in_y256(terms.by_x, y) * (3 * f * t->cells_per_kappa),
                               fast ? ykw_cubic(y, 0, terms.value[1], terms.value[2], terms.value[3]).slope
                                    : ykw_cubic_in_y256(terms.by_y, 1) * (f * p.y_per_gamma)};
    return ykw_unweight(s, with_gradient, g, p.kappa, p.gamma);
}

YKW_DEFINE_SINGLES(YKW_AVX2, ykw_evaluate256, 1, ykw_at_fast_avx2, ykw_grad_fast_avx2)
YKW_DEFINE_SINGLES(YKW_AVX2, ykw_evaluate256, 0, ykw_at_avx2, ykw_grad_avx2)

YKW_256 __m256d ykw_edge256(const yukawa_table *t, __m256d gamma) {
    return (__m256d)((__m256i)gamma & ykw_int256(t->edge_mask));
}

YKW_256 __m256d ykw_inv_width256(const yukawa_table *t, __m256d gamma) {
    return (__m256d)_mm256_sub_epi64(ykw_int256((int64_t)t->inv_width_bias), (__m256i)gamma & ykw_int256(YKW_INFINITY));
}

/* Returns the mask of the elements that are not from least to most. Minus zero counts as zero. */
YKW_256 __m256i ykw_is_outside256(__m256d v, int64_t least, int64_t most) {
    const __m256i bits = (__m256i)v & ~_mm256_cmpeq_epi64((__m256i)v, ykw_int256(INT64_MIN));
    return _mm256_cmpgt_epi64(ykw_int256(least), bits) | _mm256_cmpgt_epi64(bits, ykw_int256(most));
}

/* Stores the cells of states i to i + 3, from their rows and gammas. */
YKW_256 void ykw_store_cells256(const yukawa_table *t, const ykw_surface *s, __m256d row, __m256d gamma, ykw_block *b,
                                size_t i) {
    const __m256d by_row =
        _mm256_fmadd_pd(row, ykw_set256((double)(8 * s->kappa_stride)), ykw_set256(ykw_integer_bias(8 * s->first)));
    const __m256i j = _mm256_srlv_epi64((__m256i)gamma, ykw_int256(t->shift));
    const __m256i cells = _mm256_add_epi64((__m256i)by_row, _mm256_mul_epu32(j, ykw_int256(8 * s->gamma_stride)));
    _mm256_store_si256((__m256i *)(void *)(b->cells + i), cells);
}

YKW_256 void ykw_store_weights256(int with_gradient, __m256d x, ykw_block *b, size_t i) {
    const ykw_weights256 w = ykw_weights_at256(x);
    _mm256_store_pd(b->weights[0] + i, w.values.c0), _mm256_store_pd(b->weights[1] + i, w.values.c1);
    _mm256_store_pd(b->weights[2] + i, w.values.c2), _mm256_store_pd(b->weights[3] + i, w.values.c3);
    if (!with_gradient) return;
    _mm256_store_pd(b->slopes[0] + i, w.slope0), _mm256_store_pd(b->slopes[1] + i, w.slope1);
    _mm256_store_pd(b->slopes[2] + i, w.slope2);
}

YKW_256 __m256i ykw_block_bounds256(const int32_t *bounds) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)(const void *)bounds));
}

/* Gives each state off the grid the first cell, so that no read is out of bounds, and a weight of NaN. */
YKW_AVX2 YKW_OUT_OF_LINE void ykw_mark_outside_avx2(const yukawa_table *t, const ykw_arrays *io, size_t n,
                                                    ykw_block *__restrict b) {
    for (size_t i = 0; i < n; i += 4) {
        const __m256i outside = ykw_is_outside256(_mm256_loadu_pd(io->kappas + i), t->kappa_min, t->kappa_max) |
                                ykw_is_outside256(_mm256_loadu_pd(io->gammas + i), t->gamma_min, t->gamma_max);
        *(__m256i *)(void *)(b->cells + i) &= ~outside;
        *(__m256i *)(void *)(b->weights[0] + i) |= outside; /* all ones is a NaN */
    }
}

/* Ends the first pass. */
YKW_256 void ykw_check_block_bounds256(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io, size_t n,
                                       __m256i least, __m256i greatest, ykw_block *b) {
    b->spread =
        s->fast && ykw_any256(_mm256_cmpgt_epi32(_mm256_sub_epi32(greatest, least), ykw_block_bounds256(s->spread)));
    b->irregular = ykw_any256(_mm256_cmpgt_epi32(ykw_block_bounds256(s->least), least) |
                              _mm256_cmpgt_epi32(greatest, ykw_block_bounds256(s->greatest)));
    if (b->irregular) ykw_mark_outside_avx2(t, io, n, b);
}

YKW_256 void ykw_locate256(const yukawa_table *t, const ykw_surface *s, int with_gradient, const ykw_arrays *io,
                           size_t n, ykw_block *__restrict b) {
    __m256i least = _mm256_set1_epi32(INT32_MAX), greatest = _mm256_set1_epi32(INT32_MIN);
    for (size_t i = 0; i < n; i += 4) {
        const __m256d kappa = _mm256_loadu_pd(io->kappas + i), gamma = _mm256_loadu_pd(io->gammas + i);
        const __m256i high_words = (__m256i)_mm256_shuffle_ps((__m256)kappa, (__m256)gamma, 0xdd);
        least = _mm256_min_epi32(least, high_words), greatest = _mm256_max_epi32(greatest, high_words);
        const __m256d row = ykw_row256(t, kappa);
        ykw_store_cells256(t, s, row, gamma, b, i);
        ykw_store_weights256(with_gradient, ykw_x256(t, kappa), b, i);
    }
    ykw_check_block_bounds256(t, s, io, n, least, greatest, b);
}

/* Returns the weights of state i, each in every element. */
YKW_256 ykw_weights256 ykw_weights_of_state256(const ykw_block *b, size_t i) {
    const ykw_weights256 w = {{ykw_set256(b->weights[0][i]), ykw_set256(b->weights[1][i]), ykw_set256(b->weights[2][i]),
                               ykw_set256(b->weights[3][i])},
                              ykw_set256(b->slopes[0][i]),
                              ykw_set256(b->slopes[1][i]),
                              ykw_set256(b->slopes[2][i])};
    return w;
}

/* Returns the cubics in y of states i to i + 3, in the fast layout. The four sums advance in step, since the
 * processor can hold only so many instructions that wait on one another. */
YKW_256 ykw_four256 ykw_cubics256(const double *strips, const ykw_block *b, size_t i) {
    const ykw_addresses cells = ykw_addresses_at(strips, b->cells + i);
    const double *w = b->weights[0] + i;
    __m256d s0 = ykw_set256(w[0]) * _mm256_loadu_pd(cells.p0), s1 = ykw_set256(w[1]) * _mm256_loadu_pd(cells.p1);
    __m256d s2 = ykw_set256(w[2]) * _mm256_loadu_pd(cells.p2), s3 = ykw_set256(w[3]) * _mm256_loadu_pd(cells.p3);
    YKW_UNROLL for (int node = 1; node < 4; node++) {
        __asm__("" : "+x"(s0), "+x"(s1), "+x"(s2), "+x"(s3));
        w = b->weights[node] + i;
        s0 = _mm256_fmadd_pd(ykw_set256(w[0]), _mm256_loadu_pd(cells.p0 + 4 * node), s0);
        s1 = _mm256_fmadd_pd(ykw_set256(w[1]), _mm256_loadu_pd(cells.p1 + 4 * node), s1);
        s2 = _mm256_fmadd_pd(ykw_set256(w[2]), _mm256_loadu_pd(cells.p2 + 4 * node), s2);
        s3 = _mm256_fmadd_pd(ykw_set256(w[3]), _mm256_loadu_pd(cells.p3 + 4 * node), s3);
    }
    return ykw_transpose256(s0, s1, s2, s3);
}

/* Returns the value and gradient of states i to i + 3 in the fast layout. It transposes each strip before it
 * evaluates it, since all three results then share that work. */
YKW_256 ykw_terms256 ykw_fast_gradient256(const double *strips, const ykw_block *b, size_t i, __m256d y) {
    const ykw_addresses cells = ykw_addresses_at(strips, b->cells + i);
    ykw_dual256 row = ykw_cubic256(y, ykw_load_transposed256(cells, 0));
    __m256d w = _mm256_load_pd(b->weights[0] + i);
    ykw_terms256 sums = {w * row.value, w, w * row.slope};
    YKW_UNROLL for (int node = 1; node < 4; node++) {
        __asm__("" : "+x"(sums.value), "+x"(sums.by_y)); /* or GCC runs out of registers */
        const __m256d previous = row.value, slope = _mm256_load_pd(b->slopes[node - 1] + i);
        row = ykw_cubic256(y, ykw_load_transposed256(cells, 4 * node)), w = _mm256_load_pd(b->weights[node] + i);
        sums.value = _mm256_fmadd_pd(w, row.value, sums.value), sums.by_y = _mm256_fmadd_pd(w, row.slope, sums.by_y);
        if (node == 1) sums.by_x = slope * (row.value - previous);
        else sums.by_x = _mm256_fmadd_pd(slope, row.value - previous, sums.by_x);
    }
    return sums;
}

/* Returns a vector with the sum of each argument's elements. */
YKW_256 __m256d ykw_sums256(__m256d s0, __m256d s1, __m256d s2, __m256d s3) {
    const __m256d low = _mm256_unpacklo_pd(s0, s1) + _mm256_unpackhi_pd(s0, s1);
    const __m256d high = _mm256_unpacklo_pd(s2, s3) + _mm256_unpackhi_pd(s2, s3);
    return _mm256_blend_pd(low, high, 0xc) + _mm256_permute2f128_pd(low, high, 0x21);
}

/* The same in the B-spline layout, from the offsets of the states' bases and their positions y. */
YKW_256 ykw_terms256 ykw_b_spline_gradient256(const yukawa_table *t, const ykw_surface *s, const ykw_block *b, size_t i,
                                              const int64_t *bases, const double *y) {
#define YKW_TERMS(k)                                                                 \
    ykw_terms_at256(0, ykw_offset(s->coefficients, b->cells + (k)), s->kappa_stride, \
                    ykw_offset(t->bases, bases + (k)), ykw_weights_of_state256(b, k), y[k])
    const ykw_terms256 s0 = YKW_TERMS(i), s1 = YKW_TERMS(i + 1), s2 = YKW_TERMS(i + 2), s3 = YKW_TERMS(i + 3);
#undef YKW_TERMS
    const ykw_terms256 sums = {ykw_sums256(s0.value, s1.value, s2.value, s3.value),
                               ykw_sums256(s0.by_x, s1.by_x, s2.by_x, s3.by_x),
                               ykw_sums256(s0.by_y, s1.by_y, s2.by_y, s3.by_y)};
    return sums;
}

/* The rare end of ykw_unweight, for a block: square roots, and the gradient where the value is +Inf. */
YKW_256 void ykw_finish256(int squared, const ykw_arrays *io, size_t n) {
    for (size_t i = 0; i < n; i += 4) {
        __m256d v = _mm256_loadu_pd(io->values + i), chain = ykw_set256(1);
        if (squared) v = _mm256_sqrt_pd(v), _mm256_storeu_pd(io->values + i, v);
        if (!ykw_wants_gradient(io)) continue;
        if (squared) chain = ykw_set256(0.5) / v;
        const __m256d diverges = (__m256d)_mm256_cmpeq_epi64((__m256i)v, ykw_int256(YKW_INFINITY));
        if (io->d_kappas)
            _mm256_storeu_pd(io->d_kappas + i,
                             _mm256_blendv_pd(_mm256_loadu_pd(io->d_kappas + i) * chain, -v, diverges));
        if (io->d_gammas)
            _mm256_storeu_pd(io->d_gammas + i,
                             _mm256_blendv_pd(_mm256_loadu_pd(io->d_gammas + i) * chain, v, diverges));
    }
}

YKW_256 __m256i ykw_is_nan256(__m256d v) {
    return _mm256_cmpgt_epi64((__m256i)ykw_abs256(v), ykw_int256(YKW_INFINITY));
}

/* Returns how many values are NaN, and makes each the usual NaN. Arithmetic may set its sign, which prints as
 * "-nan". */
YKW_256 size_t ykw_tidy_nans256(double *values, size_t n) {
    const __m256d nan = ykw_set256(ykw_nan());
    __m256i count = ykw_int256(0);
    for (size_t i = 0; i < n; i += 4) {
        const __m256d v = _mm256_loadu_pd(values + i);
        const __m256i is_nan = ykw_is_nan256(v);
        _mm256_storeu_pd(values + i, _mm256_blendv_pd(v, nan, (__m256d)is_nan));
        count -= is_nan;
    }
    return (size_t)(count[0] + count[1] + count[2] + count[3]);
}

/* The second pass. Returns how many values are NaN. If mixed is set, the states are in several patches. */
YKW_256 size_t ykw_evaluate_block256(const yukawa_table *__restrict t, const ykw_surface *__restrict s, int fast,
                                     int with_gradient, int mixed, const ykw_arrays io, size_t n,
                                     ykw_block *__restrict b) {
    double positions[YKW_BLOCK], unwanted[YKW_BLOCK];
    double *d_kappas = io.d_kappas ? io.d_kappas : unwanted, *d_gammas = io.d_gammas ? io.d_gammas : unwanted;
    int64_t bases[YKW_BLOCK];
    for (size_t i = 0; !fast && i < n; i += 4) {
        const __m256d gamma = _mm256_loadu_pd(io.gammas + i);
        const __m256i j = _mm256_srlv_epi64((__m256i)gamma, ykw_int256(t->shift));
        _mm256_storeu_pd(positions + i, (gamma - ykw_edge256(t, gamma)) * ykw_inv_width256(t, gamma));
        _mm256_storeu_si256((__m256i *)(void *)(bases + i), _mm256_slli_epi64(j & ykw_int256(t->octave_mask), 7));
    }
    const double *strips = s->coefficients;
    const int spread = fast && b->spread;
    const __m256d wa = ykw_set256(s->a), wb = ykw_set256(s->b), wc = ykw_set256(s->c),
                  edge_mask = (__m256d)ykw_int256(t->edge_mask);
    const __m256d factor = ykw_set256(ykw_row_factor(fast)), two_a = wa + wa;
    __m256d x_per_kappa = ykw_set256(3 * ykw_row_factor(fast) * t->cells_per_kappa);
    __m256d total = ykw_set256(0);
    if (spread) ykw_start_prefetching(strips, b, n);
    for (size_t i = 0; i < n; i += 4) {
        if (spread) ykw_prefetch(strips, b, i + YKW_PREFETCH_DISTANCE);
        if (!mixed) ykw_prefetch_element(io.kappas + i, YKW_BLOCK), ykw_prefetch_element(io.gammas + i, YKW_BLOCK);
        const __m256d kappa = _mm256_loadu_pd(io.kappas + i), gamma = _mm256_loadu_pd(io.gammas + i);
        __m256d y = gamma - _mm256_and_pd(gamma, edge_mask);
        if (mixed) y = _mm256_load_pd(b->y + i);
        const __m256d scale = ykw_set256(1) / _mm256_fmadd_pd(wa, kappa * kappa, _mm256_fmadd_pd(wb, gamma, wc));
        ykw_terms256 p = {y, y, y};
        if (!fast) {
            p = ykw_b_spline_gradient256(t, s, b, i, bases, positions);
            p.value *= factor, p.by_y *= factor * ykw_inv_width256(t, gamma);
        } else if (with_gradient) {
            p = ykw_fast_gradient256(strips, b, i, y);
        } else {
            const ykw_four256 c = ykw_cubics256(strips, b, i);
            p.value = _mm256_fmadd_pd(_mm256_fmadd_pd(c.c3, y, c.c2), y * y, _mm256_fmadd_pd(c.c1, y, c.c0));
        }
        YKW_BARRIER(p.value); /* from here on, as in ykw_unweight */
        const __m256d v = p.value * scale;
        if (with_gradient) {
            if (mixed) x_per_kappa = _mm256_load_pd(b->x_per_kappa + i);
            _mm256_storeu_pd(d_kappas + i, _mm256_fnmadd_pd(v, kappa * two_a, p.by_x * x_per_kappa) * scale);
            _mm256_storeu_pd(d_gammas + i, _mm256_fnmadd_pd(v, wb, p.by_y) * scale);
        }
        _mm256_storeu_pd(io.values + i, v);
        total += v;
    }
    if (s->squared || (with_gradient && b->irregular)) ykw_finish256(s->squared, &io, n);
    if (!ykw_any256(ykw_is_nan256(total))) return 0; /* few blocks have any */
    if (with_gradient) ykw_tidy_nans256(d_kappas, n), ykw_tidy_nans256(d_gammas, n);
    return ykw_tidy_nans256(io.values, n);
}

YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_evaluate_avx2(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io,
                                                  size_t n, ykw_block *b) {
    if (ykw_wants_gradient(io))
        return s->fast ? ykw_evaluate_block256(t, s, 1, 1, 0, *io, n, b)
                       : ykw_evaluate_block256(t, s, 0, 1, 0, *io, n, b);
    return s->fast ? ykw_evaluate_block256(t, s, 1, 0, 0, *io, n, b) : ykw_evaluate_block256(t, s, 0, 0, 0, *io, n, b);
}

/* A block function works on n states, a multiple of YKW_MAX_WIDTH up to YKW_BLOCK, and returns how many values
 * are NaN. It is never inlined, so that none of its arithmetic can move to where exceptions are not masked. */
typedef size_t ykw_block_function(const yukawa_table *, const ykw_surface *, const ykw_arrays *, size_t n);

YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_block_avx2(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io,
                                               size_t n) {
    ykw_block b;
    if (ykw_wants_gradient(io)) ykw_locate256(t, s, 1, io, n, &b);
    else ykw_locate256(t, s, 0, io, n, &b);
    return ykw_evaluate_avx2(t, s, io, n, &b);
}
#endif /* YKW_AVX2 */
