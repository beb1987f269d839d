
/* ---- Phases ----
 *
 * Two edges divide the gammas at each kappa into three regions. For the stable phases, the edges are the phase
 * boundaries. For one phase alone, the lower edge is its limit, and the upper is +Inf. A region and a kappa give
 * the patch that holds a state. docs/internals/format.md defines the edges to the bit.
 *
 * Few states need that arithmetic. Each short range of kappa has integer lower and upper bounds on the edges: the
 * upper 32 bits of gamma, called its word. Those decide every state that is not within about 1% of an edge. */

enum {
    YKW_PATCHES_PER_PHASE = 8,
    YKW_MAX_PATCHES = (int)YUKAWA_NO_PHASE * YKW_PATCHES_PER_PHASE,
    YKW_REGIONS = 3,
    YKW_BANDS_PER_KAPPA = 4, /* patches meet only where bands do */
    YKW_BOUNDS_PER_KAPPA = 256,
    YKW_BOUNDARY_BITS = 28, /* of the position of kappa between two nodes of a boundary */
    YKW_UNDECIDED = 255     /* in place of a patch */
};

/* The bounds of one range of kappa. Words 0 and 1 are below and above the lower edge throughout that range, and words
 * 2 and 3 are below and above the upper edge. The bounds are loose enough to leave their lowest bytes free, so those
 * hold the first region's patch, the second's, YKW_UNDECIDED, and the third's. One load then fetches it all. */
typedef struct {
    int32_t words[4];
} ykw_boundary_bounds;

/* One allocation holds this, the bounds from kappa = 0, and the boundaries' nodes, so that a bundle can copy it. */
struct ykw_phases {
    size_t size, ranges;    /* the bytes of the allocation, and the number of ranges of kappa */
    double cells_per_kappa; /* of the boundaries */
    double numerator;       /* the lower edge is this over melting's ykw_reciprocal */
    int is_one_phase;
    int count;                         /* of patches; as a patch index, it stands for outside the domain */
    int phase_of[YKW_MAX_PATCHES + 2]; /* by patch index; a spare element aligns the bounds to 16 bytes */
};

YKW_INLINE const ykw_boundary_bounds *ykw_all_bounds(const ykw_phases *m) {
    return (const ykw_boundary_bounds *)(const void *)(m + 1);
}

/* This, ykw_reciprocal, ykw_melting and ykw_edges take a kappa within the table's range, after YKW_BARRIER. */
YKW_INLINE const ykw_boundary_bounds *ykw_bounds_at(const ykw_phases *m, double kappa) {
    return ykw_all_bounds(m) + (int64_t)(kappa * (double)YKW_BOUNDS_PER_KAPPA);
}

YKW_INLINE int ykw_word_of_region(int region) { return region + (region == 2); }
YKW_INLINE int ykw_region_patch(const ykw_boundary_bounds *bounds, int region) {
    return bounds->words[ykw_word_of_region(region)] & 255;
}
YKW_INLINE int32_t ykw_word(int64_t bits) { return (int32_t)(bits >> 32); }

/* Returns the region of a word of gamma, or -1 if it is too near an edge to tell. */
YKW_INLINE int ykw_bounded_region(const ykw_boundary_bounds *bounds, int32_t word) {
    const int32_t *w = bounds->words;
    const int least = (word > w[1]) + (word > w[3]), most = (word > w[0]) + (word > w[2]);
    return least == most ? least : -1;
}

/* Returns 2^28/gamma on a boundary, and its derivative in kappa. Boundary 0 is melting, and 1 is where fcc begins. */
YKW_INLINE ykw_dual ykw_reciprocal(const ykw_phases *m, int boundary, double kappa) {
    const int64_t steps = INT64_C(1) << YKW_BOUNDARY_BITS;
    const double steps_per_kappa = m->cells_per_kappa * (double)steps;
    const int64_t n = (int64_t)(kappa * steps_per_kappa), x = n & (steps - 1);
    const float *nodes =
        (const float *)(const void *)(ykw_all_bounds(m) + m->ranges) + 2 * (n >> YKW_BOUNDARY_BITS) + boundary;
    const double low = nodes[0], high = nodes[2];
    ykw_dual r = {low * (double)(steps - x) + high * (double)x, (high - low) * steps_per_kappa};
    YKW_BARRIER(r.value);
    return r;
}

static yukawa_gradient ykw_melting(const ykw_phases *m, double kappa) {
    const ykw_dual r = ykw_reciprocal(m, 0, kappa);
    double gamma = (1 << YKW_BOUNDARY_BITS) / r.value;
    YKW_BARRIER(gamma);
    const yukawa_gradient g = {gamma, -gamma * gamma * r.slope / (1 << YKW_BOUNDARY_BITS), 0};
    return g;
}

/* Sets the bits of the two edges, which are the greatest gammas of the first two regions. */
YKW_INLINE void ykw_edges(const ykw_phases *m, double kappa, int64_t *edges) {
    double transition = ykw_reciprocal(m, 1, kappa).value;
    edges[0] = ykw_bits(m->numerator / ykw_reciprocal(m, 0, kappa).value), edges[1] = YKW_INFINITY;
    if (m->is_one_phase || ykw_bits(transition) <= 0) return;
    YKW_BARRIER(transition);
    edges[1] = ykw_bits((1 << YKW_BOUNDARY_BITS) / transition);
}

/* Returns the patch of any state. */
YKW_INLINE int ykw_find_patch(const yukawa_table *t, double kappa, double gamma) {
    if (!ykw_contains(t, t->kappa_min, kappa, gamma)) return t->phases->count;
    YKW_BARRIER(kappa);
    const ykw_boundary_bounds *bounds = ykw_bounds_at(t->phases, kappa);
    const int64_t bits = ykw_bits(gamma);
    int region = ykw_bounded_region(bounds, ykw_word(bits));
    if (region < 0) {
        int64_t edges[2];
        ykw_edges(t->phases, kappa, edges);
        region = (bits > edges[0]) + (bits > edges[1]);
    }
    return ykw_region_patch(bounds, region);
}

/* Returns the part of a region that is within the table's bounds. If there is none, min is over max. */
static ykw_span ykw_region_span(const yukawa_table *t, const ykw_boundary_bounds *bounds, const int64_t *edges,
                                int region) {
    const ykw_span span = {ykw_max(region > 0 ? edges[region - 1] + 1 : 0, t->gamma_min),
                           ykw_min(region < 2 ? edges[region] : YKW_INFINITY, t->gamma_max),
                           ykw_region_patch(bounds, region)};
    return span;
}

/* Sets the spans of any table's domain, in rising order, and returns their number. Opening checks that every
 * kappa has one at least. */
static int ykw_spans(const yukawa_table *t, double kappa, ykw_span *spans) {
    if (!t->phases) return spans[0] = ykw_row_span(t, &t->surfaces[YUKAWA_GAMMA_MELT], kappa), 1;
    int64_t edges[2];
    int count = 0;
    YKW_BARRIER(kappa);
    ykw_edges(t->phases, kappa, edges);
    for (int region = 0; region < YKW_REGIONS; region++) {
        spans[count] = ykw_region_span(t, ykw_bounds_at(t->phases, kappa), edges, region);
        count += spans[count].min <= spans[count].max && spans[count].patch != t->phases->count;
    }
    return count;
}

/* Returns a patch's surface of the same quantity as s. */
YKW_INLINE const ykw_surface *ykw_patch_surface(const yukawa_table *t, const ykw_surface *s, int patch) {
    return t->patches[patch].surfaces + (s - t->surfaces);
}

/* The functions at and grad of a table with phases. gamma_melt is a boundary, and not a patch's spline. */
static yukawa_gradient ykw_phase_grad(const yukawa_table *t, const ykw_surface *s, double kappa, double gamma) {
    const int patch = ykw_find_patch(t, kappa, gamma);
    if (patch == t->phases->count) return ykw_nan_gradient();
    YKW_BARRIER(kappa);
    if (s == &t->surfaces[YUKAWA_GAMMA_MELT]) return ykw_melting(t->phases, kappa);
    s = ykw_patch_surface(t, s, patch);
    return s->grad(t->patches + patch, s, kappa, gamma);
}

static double ykw_phase_at(const yukawa_table *t, const ykw_surface *s, double kappa, double gamma) {
    if (s == &t->surfaces[YUKAWA_GAMMA_MELT]) return ykw_phase_grad(t, s, kappa, gamma).value;
    const int patch = ykw_find_patch(t, kappa, gamma);
    if (patch == t->phases->count) return ykw_nan();
    s = ykw_patch_surface(t, s, patch);
    return s->at(t->patches + patch, s, kappa, gamma);
}

/* The patches of a block of states. */
typedef struct {
    uint8_t of[YKW_BLOCK];         /* each state's patch; if only is set, it may be left as YKW_UNDECIDED */
    int only;                      /* the patch that holds every state, or -1 */
    int32_t least[2], greatest[2]; /* the words of kappa and of gamma; only the vector code sets them */
} ykw_patches;

#ifdef YKW_AVX2
YKW_256 __m128i ykw_words(const ykw_boundary_bounds *bounds) {
    return _mm_loadu_si128((const __m128i *)(const void *)bounds);
}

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

/* Returns the patch that holds all of a box within the table's rectangle, or -1. */
YKW_256 int ykw_patch_of_box256(const ykw_phases *m, const ykw_patches *p) {
    const ykw_boundary_bounds *first = ykw_bounds_at(m, ykw_double((int64_t)p->least[0] << 32));
    const ykw_boundary_bounds *last = ykw_bounds_at(m, ykw_double((int64_t)p->greatest[0] << 32));
    const int region = ykw_bounded_region(first, p->greatest[1]);
    if (region < 0 || region != ykw_bounded_region(last, p->least[1])) return -1;
    const int patch = ykw_region_patch(first, region);
    if (patch == m->count || patch != ykw_region_patch(last, region)) return -1;
    __m128i least = ykw_words(last), greatest = least;
    for (const ykw_boundary_bounds *pair = first; pair < last; pair += 2) {
        const __m128i one = ykw_words(pair), next = ykw_words(pair + 1);
        least = _mm_min_epi32(least, _mm_min_epi32(one, next));
        greatest = _mm_max_epi32(greatest, _mm_max_epi32(one, next));
    }
    /* The box must be wholly on one side of each word, in all of these ranges of kappa. */
    const __m128i crossed =
        _mm_cmpgt_epi32(_mm_set1_epi32(p->greatest[1]), least) ^ _mm_cmpgt_epi32(_mm_set1_epi32(p->least[1]), greatest);
    return _mm_testz_si128(crossed, crossed) ? patch : -1;
}

/* Loads the bounds of states 0 and 2, from their offsets. */
YKW_256 __m256 ykw_two_bounds256(const ykw_boundary_bounds *all, const int64_t *offsets) {
    return (__m256)ykw_load_halves256(ykw_offset(all, offsets), ykw_offset(all, offsets + 2));
}

/* Returns the other patch where a word is over a bound. */
YKW_256 __m256i ykw_pass_bound256(__m256i patch, __m256i words, __m256i bound, __m256i other) {
    return _mm256_blendv_epi8(patch, other, _mm256_cmpgt_epi32(words, bound));
}

/* Sets the patches of eight states from their bounds. The vectors hold them in the order 0, 1, 4, 5, 2, 3, 6, 7. */
YKW_256 void ykw_bounded_patches256(const ykw_boundary_bounds *all, const int64_t *offsets, const double *gammas,
                                    uint8_t *patches) {
    const __m256 g0 = ykw_two_bounds256(all, offsets), g1 = ykw_two_bounds256(all, offsets + 1);
    const __m256 g4 = ykw_two_bounds256(all, offsets + 4), g5 = ykw_two_bounds256(all, offsets + 5);
    const __m256i lower01 = (__m256i)_mm256_unpacklo_ps(g0, g1), upper01 = (__m256i)_mm256_unpackhi_ps(g0, g1);
    const __m256i lower45 = (__m256i)_mm256_unpacklo_ps(g4, g5), upper45 = (__m256i)_mm256_unpackhi_ps(g4, g5);
    const __m256i w0 = _mm256_unpacklo_epi64(lower01, lower45), w1 = _mm256_unpackhi_epi64(lower01, lower45);
    const __m256i w2 = _mm256_unpacklo_epi64(upper01, upper45), w3 = _mm256_unpackhi_epi64(upper01, upper45);
    const __m256i words = ykw_words256(gammas, gammas + 4);
    __m256i patch = ykw_pass_bound256(ykw_pass_bound256(w0, words, w0, w2), words, w1, w1);
    patch = ykw_pass_bound256(ykw_pass_bound256(patch, words, w2, w2), words, w3, w3) & _mm256_set1_epi32(255);
    const __m128i bytes = _mm_packus_epi16(
        _mm_packus_epi32(_mm256_castsi256_si128(patch), _mm256_extracti128_si256(patch, 1)), _mm_setzero_si128());
    _mm_storel_epi64((__m128i *)(void *)patches, _mm_shufflelo_epi16(bytes, 0xd8));
}

/* Sets the patches that the bounds decide, for a multiple of YKW_MAX_WIDTH states, unless any may be off the grid. */
YKW_AVX2 YKW_OUT_OF_LINE void ykw_apply_bounds_avx2(const yukawa_table *t, size_t n, const double *kappas,
                                                    const double *gammas, ykw_patches *__restrict p) {
    ykw_find_box256(n, kappas, gammas, p);
    if (p->least[0] < ykw_word(t->kappa_min + UINT32_MAX) || p->greatest[0] >= ykw_word(t->kappa_max) ||
        p->least[1] < ykw_word(t->gamma_min + UINT32_MAX) || p->greatest[1] >= ykw_word(t->gamma_max))
        return;
    if ((p->only = ykw_patch_of_box256(t->phases, p)) >= 0) return;
    int64_t offsets[YKW_BLOCK];
    for (size_t i = 0; i < n; i += 4) {
        const __m256d row = ykw_trunc256(_mm256_loadu_pd(kappas + i) * ykw_set256(YKW_BOUNDS_PER_KAPPA));
        _mm256_storeu_si256(
            (__m256i *)(void *)(offsets + i),
            (__m256i)_mm256_fmadd_pd(row, ykw_set256(sizeof(ykw_boundary_bounds)), ykw_set256(ykw_integer_bias(0))));
    }
    const ykw_boundary_bounds *all = ykw_all_bounds(t->phases);
    for (size_t i = 0; i < n; i += 8) {
        ykw_prefetch_element(kappas + i, YKW_BLOCK), ykw_prefetch_element(gammas + i, YKW_BLOCK);
        ykw_bounded_patches256(all, offsets + i, gammas + i, p->of + i);
    }
}
#endif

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
    if (p->of[0] != t->phases->count && memcmp(p->of, p->of + 1, n - 1) == 0) p->only = p->of[0];
}

/* A block of states, sorted by patch so that each patch can run a batch of its own. Those outside come last. */
typedef struct {
    size_t starts[YKW_MAX_PATCHES + 2]; /* of each patch's states */
    uint8_t places[YKW_BLOCK];          /* where each state went */
    double kappas[YKW_BLOCK], gammas[YKW_BLOCK];
} ykw_sorted;

static void ykw_sort(const uint8_t *patches, size_t n, const double *kappas, const double *gammas, ykw_sorted *s) {
    memset(s->starts, 0, sizeof s->starts);
    for (size_t i = 0; i < n; i++) s->places[i] = (uint8_t)s->starts[patches[i] + 1]++;
    for (int patch = 0; patch <= YKW_MAX_PATCHES; patch++) s->starts[patch + 1] += s->starts[patch];
    for (size_t i = 0; i < n; i++) {
        const size_t place = s->places[i] + s->starts[patches[i]];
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
    ykw_sort(p->of, n, io->kappas, io->gammas, &sorted);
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

/* Sets the joint surface and the grids. Returns the offset of the last cell, or -1 unless every patch is fast and
 * every offset fits in 32 bits. */
static int64_t ykw_join_patches(const yukawa_table *t, const ykw_surface *s, ykw_surface *joint,
                                ykw_patch_grid *grids) {
    const ykw_patch_grid outside = {ykw_nan(), 0, 0, 0};
    int64_t end = 0;
    *joint = *ykw_patch_surface(t, s, 0);
    for (int patch = 0; patch < t->phases->count; patch++) {
        const yukawa_table *p = t->patches + patch;
        const ykw_surface *part = ykw_patch_surface(t, s, patch);
        const int64_t offset = (int64_t)((uintptr_t)part->coefficients - (uintptr_t)joint->coefficients);
        if (!part->fast || offset < 0) return -1;
        const ykw_patch_grid grid = {p->cells_per_kappa, ykw_integer_bias(8 * part->first - offset), p->shift,
                                     8 * part->gamma_stride};
        grids[patch] = grid, end = ykw_max(end, offset + grid.column_bytes * p->gammas);
    }
    grids[t->phases->count] = outside;
    return end <= UINT32_MAX ? end - 16 * 8 : -1;
}

/* Both passes for such a surface. No offset is left past the last cell, so that a state outside reads in bounds. */
YKW_256 size_t ykw_mixed_block256(const yukawa_table *t, const ykw_surface *joint, int with_gradient,
                                  const ykw_arrays io, size_t n, const ykw_patches *p, const ykw_patch_grid *grids,
                                  int64_t last_cell) {
    ykw_block b;
    for (size_t i = 0; i < n; i += 4) {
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
    b.irregular = p->least[0] < joint->least[0];
    b.spread = (int64_t)p->greatest[1] - p->least[1] > joint->spread[2];
    return ykw_evaluate_block256(t, joint, 1, with_gradient, 1, io, n, &b);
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
    ykw_surface joint;
    ykw_patch_grid grids[YKW_MAX_PATCHES + 1];
    const int64_t last_cell = ykw_join_patches(t, s, &joint, grids);
    if (last_cell < 0) return ykw_sorted_block(t, s, io, n, &p);
    return ykw_wants_gradient(io) ? ykw_mixed_block256(t, &joint, 1, *io, n, &p, grids, last_cell)
                                  : ykw_mixed_block256(t, &joint, 0, *io, n, &p, grids, last_cell);
}
#endif
