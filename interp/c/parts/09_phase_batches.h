
/* ---- Batches with phases ----
 *
 * Usually a whole block is in one patch, which its bounding box shows, and then the patch's own kernel runs. Otherwise
 * each state's patch is found. */

/* The patches of a block of states. */
typedef struct {
    uint8_t of[YKW_BLOCK];         /* each state's patch */
    int only;                      /* the patch that holds every state, or -1 */
    int32_t least[2], greatest[2]; /* the words of kappa and of gamma; only the vector code sets them */
} ykw_patches;

#ifdef YKW_AVX2
YKW_256 __m256d ykw_load_halves256(const double *low, const double *high) {
    return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(low)), _mm_loadu_pd(high), 1);
}

/* Returns the words of a[0], a[1], b[0], b[1], a[2], a[3], b[2] and b[3]. */
YKW_256 __m256i ykw_words256(const double *a, const double *b) {
    return (__m256i)_mm256_shuffle_ps((__m256)_mm256_loadu_pd(a), (__m256)_mm256_loadu_pd(b), 0xdd);
}

/* Sets the box around a block's states. */
YKW_256 void ykw_find_box256(size_t n, const double *kappas, const double *gammas, ykw_patches *p) {
    __m256i least = _mm256_set1_epi32(INT32_MAX), greatest = _mm256_set1_epi32(INT32_MIN);
    YKW_UNROLL for (size_t i = 0; i < n; i += 4) {
        const __m256i words = ykw_words256(kappas + i, gammas + i);
        least = _mm256_min_epi32(least, words), greatest = _mm256_max_epi32(greatest, words);
    }
    __m128i low = _mm_min_epi32(_mm256_castsi256_si128(least), _mm256_extracti128_si256(least, 1));
    __m128i high = _mm_max_epi32(_mm256_castsi256_si128(greatest), _mm256_extracti128_si256(greatest, 1));
    low = _mm_min_epi32(low, _mm_srli_epi64(low, 32)), high = _mm_max_epi32(high, _mm_srli_epi64(high, 32));
    p->least[0] = _mm_extract_epi32(low, 0), p->least[1] = _mm_extract_epi32(low, 2);
    p->greatest[0] = _mm_extract_epi32(high, 0), p->greatest[1] = _mm_extract_epi32(high, 2);
}

/* Returns the patch that holds all of a box within the table's rectangle, or -1. The edges are monotonic between their
 * turns, so it is enough to try the box's two sides and the turns between them. */
YKW_INLINE int ykw_patch_of_box(const ykw_phases *m, const ykw_patches *p) {
    const int patch = ykw_bounded_patch(m, p->greatest[0], p->least[1]);
    if (patch >= m->count || m->turn_count > YKW_MAX_TURNS ||
        patch != ykw_bounded_patch(m, p->greatest[0], p->greatest[1]))
        return -1;
    for (int k = -1; k < m->turn_count; k++) {
        const int32_t kappa = k < 0 ? p->least[0] : m->turns[k];
        if (kappa < p->least[0] || kappa > p->greatest[0]) continue;
        if (ykw_bounded_patch(m, kappa, p->greatest[1]) != patch || ykw_bounded_patch(m, kappa, p->least[1]) != patch)
            return -1;
    }
    return patch;
}

/* Loads the bounds of elements 0 and 4, from their offsets. */
YKW_256 __m256 ykw_two_bounds256(const ykw_boundary_bounds *all, const volatile uint32_t *offsets) {
    const char *bytes = (const char *)all;
    return (__m256)ykw_load_halves256((const double *)(const void *)(bytes + offsets[0]),
                                      (const double *)(const void *)(bytes + offsets[4]));
}

/* Returns the other patch where a word is over a bound. */
YKW_256 __m256i ykw_pass_bound256(__m256i patch, __m256i words, __m256i bound, __m256i other) {
    return (__m256i)_mm256_blendv_ps((__m256)patch, (__m256)other, (__m256)_mm256_cmpgt_epi32(words, bound));
}

YKW_256 __m256i ykw_words_outside256(__m256i words, int64_t least, int64_t most) {
    return _mm256_cmpgt_epi32(_mm256_set1_epi32(ykw_word(least + UINT32_MAX)), words) |
           _mm256_cmpgt_epi32(words, _mm256_set1_epi32(ykw_word(most) - 1));
}

/* Sets the patches that the bounds decide, for a multiple of eight states. The rest, and those at the ends of the grid
 * or beyond, are YKW_UNDECIDED. The vectors hold the states in the order 0, 1, 4, 5, 2, 3, 6, 7. */
YKW_AVX2 YKW_OUT_OF_LINE void ykw_apply_bounds_avx2(const yukawa_table *t, size_t n, const double *kappas,
                                                    const double *gammas, ykw_patches *__restrict p) {
    ykw_find_box256(n, kappas, gammas, p);
    const int is_off_grid =
        p->least[0] < ykw_word(t->kappa_min + UINT32_MAX) || p->greatest[0] >= ykw_word(t->kappa_max) ||
        p->least[1] < ykw_word(t->gamma_min + UINT32_MAX) || p->greatest[1] >= ykw_word(t->gamma_max);
    if (!is_off_grid && (p->only = ykw_patch_of_box(t->phases, p)) >= 0) {
        memset(p->of, p->only, sizeof p->of);
        return;
    }
    uint32_t offsets[YKW_BLOCK];
    const __m256i least = _mm256_set1_epi32(ykw_bounds_ranges().least),
                  last = _mm256_set1_epi32((int)t->phases->ranges - 1);
    for (size_t i = 0; i < n; i += 8) {
        const __m256i above =
            _mm256_sub_epi32(_mm256_max_epi32(ykw_words256(kappas + i, kappas + i + 4), least), least);
        const __m256i index = _mm256_min_epu32(_mm256_srli_epi32(above, ykw_bounds_ranges().shift), last);
        _mm256_storeu_si256((__m256i *)(void *)(offsets + i), _mm256_slli_epi32(index, 4));
    }
    const ykw_boundary_bounds *all = ykw_all_bounds(t->phases);
    const __m256i low_bytes =
        _mm256_setr_epi32(-0x10000 + 0x0400, -0x10000 + 0x0c08, -1, -1, 0x0400ffff, 0x0c08ffff, -1, -1);
    for (size_t i = 0; i < n; i += 8) {
        const __m256 g0 = ykw_two_bounds256(all, offsets + i), g1 = ykw_two_bounds256(all, offsets + i + 1);
        const __m256 g2 = ykw_two_bounds256(all, offsets + i + 2), g3 = ykw_two_bounds256(all, offsets + i + 3);
        const __m256i lower01 = (__m256i)_mm256_unpacklo_ps(g0, g1), upper01 = (__m256i)_mm256_unpackhi_ps(g0, g1);
        const __m256i lower23 = (__m256i)_mm256_unpacklo_ps(g2, g3), upper23 = (__m256i)_mm256_unpackhi_ps(g2, g3);
        const __m256i w0 = _mm256_unpacklo_epi64(lower01, lower23), w1 = _mm256_unpackhi_epi64(lower01, lower23);
        const __m256i w2 = _mm256_unpacklo_epi64(upper01, upper23), w3 = _mm256_unpackhi_epi64(upper01, upper23);
        const __m256i words = ykw_words256(gammas + i, gammas + i + 4);
        __m256i patch = ykw_pass_bound256(ykw_pass_bound256(w0, words, w0, w2), words, w1, w1);
        patch = ykw_pass_bound256(ykw_pass_bound256(patch, words, w2, w2), words, w3, w3);
        if (is_off_grid)
            patch |= ykw_words_outside256(ykw_words256(kappas + i, kappas + i + 4), t->kappa_min, t->kappa_max) |
                     ykw_words_outside256(words, t->gamma_min, t->gamma_max);
        const __m256i bytes = _mm256_shuffle_epi8(patch, low_bytes);
        _mm_storel_epi64((__m128i *)(void *)(p->of + i),
                         _mm256_castsi256_si128(bytes) | _mm256_extracti128_si256(bytes, 1));
    }
}
#endif

YKW_INLINE int ykw_only_patch(const ykw_phases *m, const uint8_t *patches, size_t n) {
    return patches[0] != m->count && patches[0] == patches[n - 1] && memcmp(patches, patches + 1, n - 1) == 0
               ? patches[0]
               : -1;
}

/* Finds the patches of a block of one state or more. */
static void ykw_find_patches(const yukawa_table *t, size_t n, const double *kappas, const double *gammas,
                             ykw_patches *p) {
    memset(p->of, YKW_UNDECIDED, sizeof p->of);
    p->only = -1;
#ifdef YKW_AVX2
    if (t->kernel != YKW_KERNEL_C && n % YKW_MAX_WIDTH == 0) ykw_apply_bounds_avx2(t, n, kappas, gammas, p);
    if (p->only >= 0) return;
#endif
    for (size_t i = 0; i < n; i++) {
        if (p->of[i] != YKW_UNDECIDED) {
            const uint8_t *next = (const uint8_t *)memchr(p->of + i, YKW_UNDECIDED, n - i);
            if (!next) break;
            i = (size_t)(next - p->of);
        }
        p->of[i] = (uint8_t)ykw_find_patch(t, kappas[i], gammas[i]);
    }
    p->only = ykw_only_patch(t->phases, p->of, n);
}

/* A block of states, sorted by patch so that each patch can run a batch of its own. Those outside come last. */
typedef struct {
    size_t starts[YKW_MAX_PATCHES + 1];                  /* of each patch's states */
    uint8_t places[YKW_BLOCK];                           /* where each state went */
    double kappas[YKW_BLOCK + 4], gammas[YKW_BLOCK + 4]; /* with room to pad a patch's states */
} ykw_sorted;

static void ykw_sort(const ykw_phases *m, const uint8_t *patches, size_t n, const double *kappas, const double *gammas,
                     ykw_sorted *__restrict s) {
    /* Each patch has four counters, which the states take in turn, so that none waits for the state before it. */
    uint16_t counts[YKW_MAX_PATCHES + 1][4] = {{0}}, total = 0;
    for (size_t i = 0; i < n; i++) s->places[i] = (uint8_t)counts[patches[i]][i % 4]++;
    for (int patch = 0; patch <= m->count; patch++) {
        s->starts[patch] = total;
        for (int k = 0; k < 4; k++) {
            const uint16_t count = counts[patch][k];
            counts[patch][k] = total, total = (uint16_t)(total + count);
        }
    }
    for (size_t i = 0; i < n; i++) {
        const size_t place = (size_t)s->places[i] + counts[patches[i]][i % 4];
        s->places[i] = (uint8_t)place, s->kappas[place] = kappas[i], s->gammas[place] = gammas[i];
    }
}

/* Puts the results of the sorted states, unless they are NULL, back in the first order, with NaN for those outside. */
static void ykw_unsort(const ykw_phases *m, const ykw_sorted *s, size_t n, double *results) {
    if (!results) return;
    double sorted[YKW_BLOCK];
    memcpy(sorted, results, s->starts[m->count] * sizeof *results);
    for (size_t i = s->starts[m->count]; i < n; i++) sorted[i] = ykw_nan();
    for (size_t i = 0; i < n; i++) results[i] = sorted[s->places[i]];
}

/* Looks up a block of states, patch by patch. Returns how many values are NaN. */
static size_t ykw_sorted_block(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io, size_t n,
                               const ykw_patches *p) {
    const int quantity = (int)(s - t->surfaces);
    if (p->only >= 0)
        return yukawa_grad_batch(t->patches + p->only, quantity, n, io->kappas, io->gammas, io->values, io->d_kappas,
                                 io->d_gammas);
    ykw_sorted sorted;
    ykw_sort(t->phases, p->of, n, io->kappas, io->gammas, &sorted);
    const ykw_arrays all = {sorted.kappas, sorted.gammas, io->values, io->d_kappas, io->d_gammas};
    size_t missed = n - sorted.starts[t->phases->count];
    for (int patch = 0; patch < t->phases->count; patch++) {
        const ykw_arrays part = ykw_skip(all, sorted.starts[patch]);
        missed += yukawa_grad_batch(t->patches + patch, quantity, sorted.starts[patch + 1] - sorted.starts[patch],
                                    part.kappas, part.gammas, part.values, part.d_kappas, part.d_gammas);
    }
    ykw_unsort(t->phases, &sorted, n, io->values);
    ykw_unsort(t->phases, &sorted, n, io->d_kappas), ykw_unsort(t->phases, &sorted, n, io->d_gammas);
    return missed;
}

#ifdef YKW_AVX2
/* A fast quantity needs no sorting. Its patches' strips are in one file or one allocation, so they act as one
 * surface, in which each state has its own grid. The first pass loads these grids, and transposes them. */
typedef struct {
    double cells_per_kappa, bias; /* the bias is as in ykw_store_cells256 */
    int64_t shift, column_bytes;
} ykw_patch_grid;

/* Four straight lines over one range of kappa. The section on inverses with phases describes them. */
typedef struct {
    float intercepts[4], slopes[4];
} ykw_value_bounds;

struct ykw_joint {
    ykw_patch_grid grids[YKW_MAX_PATCHES + 1];
    int64_t last_cell; /* its offset from the first patch's strips, or -1 unless every offset fits in 32 bits */
    ykw_ranges value_ranges;
    ykw_value_bounds *value_bounds[2]; /* for the quantity and for the total energy, or NULL */
};

/* Sets the grids and the last cell. */
static void ykw_set_patch_grids(const yukawa_table *t, const ykw_surface *s, ykw_joint *joint) {
    const ykw_patch_grid outside = {ykw_nan(), 0, 0, 0};
    int64_t end = 0;
    for (int patch = 0; patch < t->phases->count; patch++) {
        const yukawa_table *p = t->patches + patch;
        const ykw_surface *part = ykw_patch_surface(t, s, patch);
        const int64_t offset =
            (int64_t)((uintptr_t)part->coefficients - (uintptr_t)ykw_patch_surface(t, s, 0)->coefficients);
        const ykw_patch_grid grid = {p->cells_per_kappa, ykw_integer_bias(8 * part->first - offset), p->shift,
                                     8 * part->gamma_stride};
        joint->grids[patch] = grid, end = ykw_max(end, offset < 0 ? INT64_MAX : offset + grid.column_bytes * p->gammas);
    }
    joint->grids[t->phases->count] = outside;
    joint->last_cell = end <= UINT32_MAX ? end - 16 * 8 : -1;
}

/* Both passes for such a surface. No offset is left past the last cell, so that a state outside reads in bounds. */
YKW_256 size_t ykw_mixed_block256(const yukawa_table *t, const ykw_surface *first, int with_gradient,
                                  const ykw_arrays io, size_t n, const ykw_patches *p, const ykw_patch_grid *grids,
                                  int64_t last_cell) {
    ykw_block b;
    for (size_t i = 0; i < n; i += 4) {
        ykw_prefetch_element(io.kappas + i, YKW_BLOCK), ykw_prefetch_element(io.gammas + i, YKW_BLOCK);
        YKW_PREFETCH(io.values + i); /* the second pass has the memory busy enough */
        const ykw_addresses of_states = {&grids[p->of[i]].cells_per_kappa, &grids[p->of[i + 1]].cells_per_kappa,
                                         &grids[p->of[i + 2]].cells_per_kappa, &grids[p->of[i + 3]].cells_per_kappa};
        const ykw_four256 grid = ykw_load_transposed256(of_states, 0);
        const __m256d scaled = _mm256_loadu_pd(io.kappas + i) * grid.c0, gamma = _mm256_loadu_pd(io.gammas + i);
        const __m256d by_row = _mm256_fmadd_pd(ykw_trunc256(scaled), ykw_set256(4 * 8), grid.c1);
        const __m256i j = _mm256_srlv_epi64((__m256i)gamma, (__m256i)grid.c2);
        const __m256i cells = _mm256_add_epi64((__m256i)by_row, _mm256_mul_epu32(j, (__m256i)grid.c3));
        *(__m256i *)(void *)(b.cells + i) = _mm256_min_epu32(cells, ykw_int256(last_cell));
        _mm256_store_pd(b.y + i, gamma - (__m256d)_mm256_sllv_epi64(j, (__m256i)grid.c2));
        if (with_gradient) _mm256_store_pd(b.x_per_kappa + i, ykw_set256(3) * grid.c0);
        ykw_store_weights256(with_gradient, ykw_fraction256(scaled), &b, i);
    }
    b.irregular = p->least[0] < first->least[0];
    b.spread = (int64_t)p->greatest[1] - p->least[1] > first->spread[2];
    return ykw_evaluate_block256(t, first, 1, with_gradient, 1, io, n, &b);
}

/* The block function of a table with phases. */
YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_phase_block_avx2(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io,
                                                     size_t n) {
    ykw_patches p;
    ykw_find_patches(t, n, io->kappas, io->gammas, &p);
#ifdef YKW_AVX512
    if (p.only >= 0 && t->kernel == YKW_KERNEL_AVX512)
        return ykw_block_avx512(t->patches + p.only, ykw_patch_surface(t, s, p.only), io, n);
#endif
    if (p.only >= 0) return ykw_block_avx2(t->patches + p.only, ykw_patch_surface(t, s, p.only), io, n);
    if (!s->joint || s->joint->last_cell < 0) return ykw_sorted_block(t, s, io, n, &p);
    const ykw_surface *first = ykw_patch_surface(t, s, 0);
    return ykw_wants_gradient(io) ? ykw_mixed_block256(t, first, 1, *io, n, &p, s->joint->grids, s->joint->last_cell)
                                  : ykw_mixed_block256(t, first, 0, *io, n, &p, s->joint->grids, s->joint->last_cell);
}
#endif
