
/* ---- AVX-512 ----
 *
 * Only the first pass uses 512-bit vectors. A row fills a 256-bit one, and joining two rows costs more than a
 * wider vector saves. */
#ifdef YKW_AVX512
#ifndef __clang__
#pragma GCC diagnostic push /* GCC 12 warns of its own intrinsics */
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#define YKW_512 YKW_INLINE YKW_AVX512

YKW_512 __m512d ykw_set512(double v) { return _mm512_set1_pd(v); }
YKW_512 __m512i ykw_int512(int64_t v) { return _mm512_set1_epi64(v); }

/* ykw_locate256 on vectors of twice the width. */
YKW_512 void ykw_locate512(const yukawa_table *t, const ykw_surface *s, int with_gradient, const ykw_arrays *io,
                           size_t n, ykw_block *__restrict b) {
    const __m512d one = ykw_set512(1), three = ykw_set512(3), bias = ykw_set512(ykw_integer_bias(8 * s->first));
    __m512i least = _mm512_set1_epi32(INT32_MAX), greatest = _mm512_set1_epi32(INT32_MIN);
    for (size_t i = 0; i < n; i += 8) {
        const __m512d kappa = _mm512_loadu_pd(io->kappas + i), gamma = _mm512_loadu_pd(io->gammas + i);
        const __m512i high_words = (__m512i)_mm512_shuffle_ps((__m512)kappa, (__m512)gamma, 0xdd);
        least = _mm512_min_epi32(least, high_words), greatest = _mm512_max_epi32(greatest, high_words);
        const __m512d scaled = kappa * ykw_set512(t->cells_per_kappa), row = _mm512_floor_pd(scaled);
        const __m512i by_row = (__m512i)_mm512_fmadd_pd(row, ykw_set512((double)(8 * s->kappa_stride)), bias);
        const __m512i j = _mm512_srlv_epi64((__m512i)gamma, ykw_int512(t->shift));
        _mm512_store_si512(b->cells + i,
                           _mm512_add_epi64(by_row, _mm512_mul_epu32(j, ykw_int512(8 * s->gamma_stride))));

        const __m512d x = scaled - row, z = one - x, zz = z * z, xz = x * z, xx = x * x;
        const __m512d u = _mm512_fmadd_pd(xz, three, three);
        _mm512_store_pd(b->weights[0] + i, zz * z), _mm512_store_pd(b->weights[1] + i, _mm512_fmadd_pd(z, u, one));
        _mm512_store_pd(b->weights[3] + i, xx * x), _mm512_store_pd(b->weights[2] + i, _mm512_fmadd_pd(x, u, one));
        if (!with_gradient) continue;
        _mm512_store_pd(b->slopes[0] + i, zz), _mm512_store_pd(b->slopes[1] + i, (xz + xz) + one);
        _mm512_store_pd(b->slopes[2] + i, xx);
    }
    ykw_check_block_bounds256(
        t, s, io, n, _mm256_min_epi32(_mm512_castsi512_si256(least), _mm512_extracti64x4_epi64(least, 1)),
        _mm256_max_epi32(_mm512_castsi512_si256(greatest), _mm512_extracti64x4_epi64(greatest, 1)), b);
}

YKW_AVX512 YKW_OUT_OF_LINE size_t ykw_block_avx512(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io,
                                                   size_t n) {
    ykw_block b;
    if (ykw_wants_gradient(io)) ykw_locate512(t, s, 1, io, n, &b);
    else ykw_locate512(t, s, 0, io, n, &b);
    return ykw_evaluate_avx2(t, s, io, n, &b);
}

#ifndef __clang__
#pragma GCC diagnostic pop
#endif
#endif /* YKW_AVX512 */
