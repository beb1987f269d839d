
/* ---- Bundles ----
 *
 * A bundle is a list of groups. A group interleaves the B-spline coefficients of up to eight quantities, its
 * lanes, so that one node is at most a cache line and one vector sum evaluates them all. A state's stencil is
 * the 4 x 4 nodes around it. */

enum { YKW_GROUP_LANES = 8, YKW_MAX_GROUPS = (YUKAWA_QUANTITY_COUNT + YKW_GROUP_LANES - 1) / YKW_GROUP_LANES };

typedef struct {
    double a, b, c; /* as in ykw_surface */
} ykw_weight;

typedef struct {
    const double *coefficients; /* indexed by kappa's node, gamma's node and lane */
    size_t count, lanes;        /* the quantities, and their number rounded up to four or eight */
    /* Division is slow, so lanes with the same weight share it. weights[0] is the weight 1. */
    ykw_weight weights[1 + YKW_GROUP_LANES];
    size_t weight_count, weight_of[YKW_GROUP_LANES];
    int squared[YKW_GROUP_LANES];
} ykw_quantity_group;

struct yukawa_bundle {
    yukawa_table grid;             /* only the table's grid, its kernel, and a copy of its bases */
    int64_t row_nodes, first_node; /* node (i, j) has the index i row_nodes + j - first_node */
    int64_t safe_kappa_min;        /* the greatest of its quantities' */
    size_t count, group_count;
    ykw_quantity_group groups[YKW_MAX_GROUPS];
    void *allocation;

    /* With phases, the grid has only the domain and a copy of the phases, and each patch has a bundle. */
    yukawa_bundle *patches[YKW_MAX_PATCHES];
    size_t melting; /* the place of gamma_melt among the quantities, or count */
};

static int ykw_check_quantities(const yukawa_table *t, size_t count, const int *quantities) {
    char seen[YUKAWA_QUANTITY_COUNT] = {0};
    if (count == 0) return YUKAWA_ERROR_NO_QUANTITY;
    if (!quantities) return YUKAWA_ERROR_ARGUMENT;
    for (size_t k = 0; k < count; k++) {
        if (!yukawa_quantity_name(quantities[k])) return YUKAWA_ERROR_NO_QUANTITY;
        if (!yukawa_has(t, quantities[k])) return YUKAWA_ERROR_ABSENT_QUANTITY;
        if (seen[quantities[k]]++) return YUKAWA_ERROR_REPEATED_QUANTITY;
    }
    return YUKAWA_OK;
}

enum { YKW_HUGE_PAGE_BYTES = 2 << 20 };

/* Returns room for count doubles within a new allocation, or NULL. It is aligned to two cache lines, or if it is
 * large, to a huge page. */
static double *ykw_allocate_doubles(size_t count, void **allocation) {
    const size_t size = count * sizeof(double);
    const size_t align = size < YKW_HUGE_PAGE_BYTES ? 128 : (size_t)YKW_HUGE_PAGE_BYTES;
    *allocation = malloc(size + align);
    if (!*allocation) return NULL;
    void *aligned = (char *)*allocation + (align - (uintptr_t)*allocation % align);
#ifdef YKW_MADV_HUGEPAGE
    if (size >= YKW_HUGE_PAGE_BYTES) madvise(aligned, size, YKW_MADV_HUGEPAGE); /* a hint, for fewer TLB misses */
#endif
    return (double *)aligned;
}

static size_t ykw_padded_lanes(size_t count) { return (count + 3) / 4 * 4; }

/* Sets up a group that is all zeros, and copies its quantities to the given coefficients. */
static void ykw_fill_group(ykw_quantity_group *p, double *coefficients, size_t nodes, const yukawa_table *t,
                           size_t count, const int *quantities) {
    const double *splines[YKW_GROUP_LANES];
    p->coefficients = coefficients, p->count = count, p->lanes = ykw_padded_lanes(count);
    p->weights[p->weight_count++].c = 1;
    for (size_t lane = 0; lane < count; lane++) {
        const ykw_surface *s = &t->surfaces[quantities[lane]];
        const ykw_weight weight = {s->a, s->b, s->c};
        size_t k = 0;
        while (k < p->weight_count && memcmp(&p->weights[k], &weight, sizeof weight) != 0) k++;
        if (k == p->weight_count) p->weights[p->weight_count++] = weight;
        splines[lane] = s->spline, p->weight_of[lane] = k, p->squared[lane] = s->squared;
    }
    for (size_t node = 0; node < nodes; node++)
        for (size_t lane = 0; lane < p->lanes; lane++) *coefficients++ = lane < count ? splines[lane][node] : 0;
}

/* These two fill a bundle that has its count and a copy of the table's struct. They return YUKAWA_OK or an error. */
static int ykw_fill_phase_bundle(yukawa_bundle *b, const yukawa_table *table, const int *quantities) {
    if (!(b->allocation = malloc(table->phases->size))) return YUKAWA_ERROR_MEMORY;
    b->grid.phases = (ykw_phases *)memcpy(b->allocation, table->phases, table->phases->size);
    while (b->melting < b->count && quantities[b->melting] != YUKAWA_GAMMA_MELT) b->melting++;
    int error = YUKAWA_OK;
    for (int patch = 0; !error && patch < table->phases->count; patch++)
        error = yukawa_open_bundle(table->patches + patch, b->count, quantities, b->patches + patch);
    return error;
}

static int ykw_fill_bundle(yukawa_bundle *b, const yukawa_table *table, const int *quantities) {
    const size_t nodes = (size_t)((table->kappas + 3) * (table->gammas + 3)), count = b->count;
    const size_t bases = 16 * (size_t)(table->octave_mask + 1);
    double *memory = ykw_allocate_doubles(nodes * ykw_padded_lanes(count) + bases, &b->allocation);
    if (!memory) return YUKAWA_ERROR_MEMORY;
    b->grid.bases = (const double *)memcpy(memory, table->bases, bases * sizeof(double));
    b->row_nodes = table->gammas + 3, b->first_node = table->first_i * b->row_nodes + table->first_j;
    for (size_t k = 0; k < count; k++) {
        const int64_t safe = table->surfaces[quantities[k]].safe_kappa_min;
        if (safe > b->safe_kappa_min) b->safe_kappa_min = safe;
    }
    for (size_t k = 0; k < count; k += YKW_GROUP_LANES)
        ykw_fill_group(&b->groups[b->group_count++], memory + bases + k * nodes, nodes, table,
                       count - k < YKW_GROUP_LANES ? count - k : (size_t)YKW_GROUP_LANES, quantities + k);
    return YUKAWA_OK;
}

int yukawa_open_bundle(const yukawa_table *table, size_t count, const int *quantities, yukawa_bundle **bundle) {
    if (!bundle) return YUKAWA_ERROR_ARGUMENT;
    *bundle = NULL;
    int error = ykw_check_quantities(table, count, quantities);
    if (error) return error;
    yukawa_bundle *b = (yukawa_bundle *)calloc(1, sizeof *b);
    if (!b) return YUKAWA_ERROR_MEMORY;
    b->grid = *table, b->count = count;
    memset(b->grid.surfaces, 0, sizeof b->grid.surfaces);
    error = table->phases ? ykw_fill_phase_bundle(b, table, quantities) : ykw_fill_bundle(b, table, quantities);
    if (error) yukawa_close_bundle(b);
    else *bundle = b;
    return error;
}

void yukawa_close_bundle(yukawa_bundle *bundle) {
    if (!bundle) return;
    for (int patch = 0; patch < YKW_MAX_PATCHES; patch++) yukawa_close_bundle(bundle->patches[patch]);
    free(bundle->allocation);
    free(bundle);
}

/* The portable look-up, which defines what the vector code computes. It sets values[k][i] to each quantity at a
 * state on the grid. */
static void ykw_bundle_state(const yukawa_bundle *b, double kappa, double gamma, double *const *values, size_t i) {
    const yukawa_table *t = &b->grid;
    const int64_t bits = ykw_bits(gamma), j = bits >> t->shift;
    YKW_BARRIER(kappa);
    YKW_BARRIER(gamma);
    const double scaled = kappa * t->cells_per_kappa, sixth = (double)1 / 6;
    const int64_t row = (int64_t)scaled;
    const double x = scaled - (double)row, z = 1 - x;
    double y = gamma - ykw_double(bits & t->edge_mask);
    y *= ykw_inv_width(t, bits);
    /* The four weights in kappa add up to 1, so three are enough. That saves the vector code a load. */
    const double k0 = sixth * z * z * z, k2 = 4 * sixth - z * z * (1 - 0.5 * z), k3 = sixth * x * x * x;
    const double *basis = t->bases + 16 * (j & t->octave_mask);
    double g[4];
    for (int k = 0; k < 4; k++) g[k] = ykw_cubic(y, basis[k], basis[4 + k], basis[8 + k], basis[12 + k]).value;

    for (const ykw_quantity_group *p = b->groups; p < b->groups + b->group_count; p++) {
        const int64_t lanes = (int64_t)p->lanes;
        const double *c = p->coefficients + (row * b->row_nodes + (j - b->first_node)) * lanes;
        double rows[4][YKW_GROUP_LANES], scales[1 + YKW_GROUP_LANES];
        for (int r = 0; r < 4; r++) {
            if (r > 0) c += b->row_nodes * lanes;
            for (int64_t k = 0; k < lanes; k++)
                rows[r][k] = g[0] * c[k] + g[1] * c[lanes + k] + g[2] * c[2 * lanes + k] + g[3] * c[3 * lanes + k];
        }
        for (size_t k = 0; k < p->weight_count; k++) {
            double weight = p->weights[k].a * (kappa * kappa) + (p->weights[k].b * gamma + p->weights[k].c);
            YKW_BARRIER(weight); /* a vectorized loop could divide by the zeros after the last weight */
            scales[k] = 1 / weight;
        }
        for (size_t k = 0; k < p->count; k++) {
            const double r1 = rows[1][k];
            double v = r1 + k0 * (rows[0][k] - r1) + k2 * (rows[2][k] - r1) + k3 * (rows[3][k] - r1);
            YKW_BARRIER(v); /* -ffast-math could multiply each term by an infinite scale */
            v *= scales[p->weight_of[k]];
            (*values++)[i] = p->squared[k] ? ykw_sqrt(v) : v;
        }
    }
}

static size_t ykw_bundle_batch_c(const yukawa_bundle *b, size_t n, const double *kappas, const double *gammas,
                                 double *const *values) {
    size_t missed = 0;
    for (size_t i = 0; i < n; i++) {
        if (ykw_contains(&b->grid, b->safe_kappa_min, kappas[i], gammas[i])) {
            ykw_bundle_state(b, kappas[i], gammas[i], values, i);
        } else if (ykw_contains(&b->grid, b->grid.kappa_min, kappas[i], gammas[i])) {
            fenv_t caller;
            feholdexcept(&caller);
            ykw_bundle_state(b, kappas[i], gammas[i], values, i);
            fesetenv(&caller);
        } else {
            for (size_t k = 0; k < b->count; k++) values[k][i] = ykw_nan();
        }
        missed += (size_t)ykw_is_nan(values[0][i]);
    }
    return missed;
}

/* The vector code finds the stencils of a block of states, and then evaluates each group in turn. Summing a
 * stencil puts the group's lanes in a vector. That is most of the work, and the only step that uses AVX-512.
 * The other steps put four states in a vector, since wider shuffles and stores gain nothing on a Zen 4. */
#ifdef YKW_AVX2

enum {
    YKW_STENCILS = 64,     /* the states in a block */
    YKW_STENCIL_AHEAD = 4, /* how many states ahead stencils are prefetched */
    /* A tile is the states whose results are written together: a cache line of each lane. Long arrays tend to
     * have the same alignment, and so the same cache sets. Lines written in parts would evict one another. */
    YKW_TILE = 8
};

/* A block of states. A state outside the grid has NaN for kappa and its weights, and the first node for its stencil. */
typedef struct {
    double kappa[YKW_STENCILS], gamma[YKW_STENCILS];
    double k0[YKW_STENCILS], k2[YKW_STENCILS], k3[YKW_STENCILS], g[YKW_STENCILS][4]; /* as in ykw_bundle_state */
    int64_t node[YKW_STENCILS];
    double scales[1 + YKW_GROUP_LANES][YKW_STENCILS]; /* 1/weight, for each of the current group's weights */
    double sums[YKW_TILE][YKW_GROUP_LANES];           /* of the current tile */
    double discarded[YKW_STENCILS];                   /* the results of the lanes that are padding */
    double *results_of[YKW_GROUP_LANES];
    const double *scales_of[YKW_GROUP_LANES];
    size_t n, prefetch_end; /* the states before prefetch_end prefetch a later state's stencil */
} __attribute__((aligned(64))) ykw_stencils;

/* Guesses, from two of the states, whether a block's stencils are too many to stay in the cache. Prefetching
 * them then saves a fifth of the time, and otherwise costs a tenth. */
YKW_INLINE int ykw_seems_scattered(const yukawa_bundle *b, const ykw_stencils *s) {
    const int64_t near = 24; /* cells */
    const size_t other = s->n / 2;
    const int64_t columns = (ykw_bits(s->gamma[0]) >> b->grid.shift) - (ykw_bits(s->gamma[other]) >> b->grid.shift);
    return llabs(columns) > near || llabs(s->node[0] - s->node[other]) > near * b->row_nodes;
}

/* Finds the stencils of n states, and their weights. */
YKW_AVX2 static void ykw_find_stencils(const yukawa_bundle *b, size_t n, const double *kappas, const double *gammas,
                                       ykw_stencils *__restrict s) {
    const yukawa_table *t = &b->grid;
    const __m256d bias = ykw_set256(ykw_integer_bias(b->first_node)), sixth = ykw_set256((double)1 / 6);
    double y[YKW_STENCILS];
    int64_t basis[YKW_STENCILS];
    for (size_t i = 0; i < n; i += 4) {
        __m256d kappa = _mm256_loadu_pd(kappas + i);
        const __m256d gamma = _mm256_loadu_pd(gammas + i);
        const __m256i outside =
            ykw_is_outside256(kappa, t->kappa_min, t->kappa_max) | ykw_is_outside256(gamma, t->gamma_min, t->gamma_max);
        kappa = _mm256_or_pd(kappa, (__m256d)outside); /* all ones is a NaN */
        const __m256i j = _mm256_srlv_epi64((__m256i)gamma, ykw_int256(t->shift));
        const __m256i node =
            _mm256_add_epi64((__m256i)_mm256_fmadd_pd(ykw_row256(t, kappa), ykw_set256((double)b->row_nodes), bias), j);
        const __m256d x = ykw_x256(t, kappa), z = ykw_set256(1) - x;
        _mm256_store_pd(s->kappa + i, kappa), _mm256_store_pd(s->gamma + i, gamma);
        _mm256_store_pd(s->k0 + i, (sixth * z) * (z * z)), _mm256_store_pd(s->k3 + i, (sixth * x) * (x * x));
        _mm256_store_pd(s->k2 + i, _mm256_fmadd_pd(z * z, _mm256_fmsub_pd(z, ykw_set256(0.5), ykw_set256(1)),
                                                   ykw_set256((double)2 / 3)));
        _mm256_store_pd(s->scales[0] + i, ykw_set256(1));
        _mm256_store_si256((__m256i *)(void *)(s->node + i), node & ykw_int256(UINT32_MAX) & ~outside);
        _mm256_storeu_si256((__m256i *)(void *)(basis + i), _mm256_slli_epi64(j & ykw_int256(t->octave_mask), 4));
        _mm256_storeu_pd(y + i, (gamma - ykw_edge256(t, gamma)) * ykw_inv_width256(t, gamma));
    }
    for (size_t i = 0; i < n; i += 4) {
        ykw_prefetch_element(kappas + i, YKW_STENCILS), ykw_prefetch_element(gammas + i, YKW_STENCILS);
        YKW_UNROLL
        for (size_t k = 0; k < 4; k++)
            _mm256_store_pd(s->g[i + k],
                            ykw_cubic256(ykw_set256(y[i + k]), ykw_rows256(t->bases + basis[i + k], 4)).value);
    }
    s->n = n;
    s->prefetch_end = ykw_seems_scattered(b, s) ? n - YKW_STENCIL_AHEAD : 0;
}

/* The coefficients of a group, with the distances between its nodes. */
typedef struct {
    const double *coefficients;
    int64_t lanes, row;
} ykw_nodes;

YKW_INLINE void ykw_prefetch_stencil(ykw_nodes c, int64_t node) {
    const double *p = c.coefficients + node * c.lanes;
    YKW_UNROLL
    for (int r = 0; r < 4; r++) {
        if (r > 0) p += c.row;
        YKW_PREFETCH(p), YKW_PREFETCH(p + 8),
            YKW_PREFETCH(p + 3 * c.lanes); /* a row of 4 lanes may begin in mid-line */
        if (c.lanes == 8) YKW_PREFETCH(p + 16);
    }
}

/* Returns the stencil of state k of the tile that begins at i. Each state prefetches one later stencil and one
 * later line of results, since more at once would overflow the processor's cache-miss buffers. */
YKW_INLINE const double *ykw_next_stencil(ykw_nodes c, const ykw_stencils *s, size_t i, size_t k) {
    ykw_prefetch_element(s->results_of[k] + i, 3 * YKW_TILE);
    if (i + k < s->prefetch_end) ykw_prefetch_stencil(c, s->node[i + k + YKW_STENCIL_AHEAD]);
    return c.coefficients + s->node[i + k] * c.lanes;
}

/* Defines a function that sums the stencil p of state i, for one vector of lanes. */
#define YKW_DEFINE_STENCIL_SUM(target, name, bits)                                                                  \
    target __m##bits##d name(ykw_nodes c, const double *p, const ykw_stencils *s, size_t i) {                       \
        __m##bits##d rows[4];                                                                                       \
        YKW_UNROLL                                                                                                  \
        for (int r = 0; r < 4; r++) {                                                                               \
            if (r > 0) p += c.row;                                                                                  \
            rows[r] = ykw_set##bits(s->g[i][0]) * _mm##bits##_load_pd(p);                                           \
            YKW_UNROLL                                                                                              \
            for (int j = 1; j < 4; j++)                                                                             \
                rows[r] =                                                                                           \
                    _mm##bits##_fmadd_pd(ykw_set##bits(s->g[i][j]), _mm##bits##_load_pd(p + j * c.lanes), rows[r]); \
        }                                                                                                           \
        __m##bits##d sum = _mm##bits##_fmadd_pd(ykw_set##bits(s->k0[i]), rows[0] - rows[1], rows[1]);               \
        sum = _mm##bits##_fmadd_pd(ykw_set##bits(s->k2[i]), rows[2] - rows[1], sum);                                \
        return _mm##bits##_fmadd_pd(ykw_set##bits(s->k3[i]), rows[3] - rows[1], sum);                               \
    }

YKW_DEFINE_STENCIL_SUM(YKW_256, ykw_stencil_sum256, 256)

/* Takes four lanes of four states, and returns a vector for each lane. */
YKW_256 ykw_four256 ykw_by_lane256(const double *sums) {
    const ykw_four256 s = ykw_rows256(sums, YKW_GROUP_LANES);
    return ykw_transpose256(s.c0, s.c1, s.c2, s.c3);
}

YKW_256 void ykw_write_lane256(const ykw_stencils *s, int64_t lane, size_t i, __m256d low, __m256d high) {
    double *results = s->results_of[lane] + i;
    const double *scales = s->scales_of[lane] + i;
    _mm256_storeu_pd(results, low * _mm256_load_pd(scales));
    _mm256_storeu_pd(results + 4, high * _mm256_load_pd(scales + 4));
}

/* Divides the sums of the tile that begins at i by the weights, and writes them to the results. */
YKW_256 void ykw_write_tile256(const ykw_stencils *s, int64_t lanes, size_t i) {
    YKW_UNROLL
    for (int64_t k = 0; k < lanes; k += 4) {
        const ykw_four256 low = ykw_by_lane256(&s->sums[0][k]), high = ykw_by_lane256(&s->sums[4][k]);
        ykw_write_lane256(s, k, i, low.c0, high.c0), ykw_write_lane256(s, k + 1, i, low.c1, high.c1);
        ykw_write_lane256(s, k + 2, i, low.c2, high.c2), ykw_write_lane256(s, k + 3, i, low.c3, high.c3);
    }
}

YKW_256 void ykw_group256(const double *coefficients, int64_t lanes, int64_t row_nodes, ykw_stencils *s) {
    const ykw_nodes c = {coefficients, lanes, row_nodes * lanes};
    for (size_t i = 0; i < s->n; i += YKW_TILE) {
        for (size_t k = 0; k < YKW_TILE; k++) {
            const double *p = ykw_next_stencil(c, s, i, k);
            const __m256d low = ykw_stencil_sum256(c, p, s, i + k);
            if (lanes == 8) _mm256_store_pd(s->sums[k] + 4, ykw_stencil_sum256(c, p + 4, s, i + k));
            _mm256_store_pd(s->sums[k], low);
        }
        ykw_write_tile256(s, lanes, i);
    }
}

#ifdef YKW_AVX512
YKW_DEFINE_STENCIL_SUM(YKW_512, ykw_stencil_sum512, 512)

YKW_AVX512 static void ykw_group512(const double *coefficients, int64_t row_nodes, ykw_stencils *s) {
    const ykw_nodes c = {coefficients, 8, row_nodes * 8};
    for (size_t i = 0; i < s->n; i += YKW_TILE) {
        for (size_t k = 0; k < YKW_TILE; k++)
            _mm512_store_pd(s->sums[k], ykw_stencil_sum512(c, ykw_next_stencil(c, s, i, k), s, i + k));
        ykw_write_tile256(s, 8, i);
    }
}
#endif

/* Sets values[lane][from + i] for a group's quantities at each state of a block. */
YKW_AVX2 static void ykw_evaluate_group(const yukawa_bundle *b, const ykw_quantity_group *p, ykw_stencils *s,
                                        double *const *values, size_t from) {
    const size_t n = s->n;
    const ykw_nodes nodes = {p->coefficients, (int64_t)p->lanes, b->row_nodes * (int64_t)p->lanes};
    for (size_t i = 0; s->prefetch_end && i < YKW_STENCIL_AHEAD; i++) ykw_prefetch_stencil(nodes, s->node[i]);
    for (size_t lane = 0; lane < YKW_GROUP_LANES; lane++) {
        s->results_of[lane] = lane < p->count ? values[lane] + from : s->discarded;
        s->scales_of[lane] = s->scales[p->weight_of[lane]];
    }
    for (size_t k = 1; k < p->weight_count; k++) {
        const ykw_weight w = p->weights[k];
        for (size_t i = 0; i < n; i += 4) {
            const __m256d kappa = _mm256_load_pd(s->kappa + i), gamma = _mm256_load_pd(s->gamma + i);
            const __m256d by_gamma = _mm256_fmadd_pd(ykw_set256(w.b), gamma, ykw_set256(w.c));
            _mm256_store_pd(s->scales[k] + i,
                            ykw_set256(1) / _mm256_fmadd_pd(ykw_set256(w.a), kappa * kappa, by_gamma));
        }
    }
    if (p->lanes == 4) ykw_group256(p->coefficients, 4, b->row_nodes, s);
#ifdef YKW_AVX512
    else if (b->grid.kernel == YKW_KERNEL_AVX512) ykw_group512(p->coefficients, b->row_nodes, s);
#endif
    else ykw_group256(p->coefficients, 8, b->row_nodes, s);
    for (size_t lane = 0; lane < p->count; lane++) {
        double *results = s->results_of[lane];
        for (size_t i = 0; p->squared[lane] && i < n; i += 4)
            _mm256_storeu_pd(results + i, _mm256_sqrt_pd(_mm256_loadu_pd(results + i)));
    }
}

/* Looks up the n states that begin at from: whole tiles, and at most a block. Returns how many are outside. Like a
 * block function, it needs exceptions to be masked. */
YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_bundle_block(const yukawa_bundle *b, size_t from, size_t n, const double *kappas,
                                                 const double *gammas, double *const *values) {
    ykw_stencils s;
    ykw_find_stencils(b, n, kappas + from, gammas + from, &s);
    for (size_t k = 0; k < b->group_count; k++)
        ykw_evaluate_group(b, &b->groups[k], &s, values + k * YKW_GROUP_LANES, from);
    const size_t missed = ykw_tidy_nans256(values[0] + from, n);
    for (size_t k = 1; missed && k < b->count; k++) ykw_tidy_nans256(values[k] + from, n);
    return missed;
}

/* ykw_bundle_block for less than a tile. It is padded with the state (1, 0), which is outside every table. */
static size_t ykw_bundle_part(const yukawa_bundle *b, size_t from, size_t n, const double *kappas, const double *gammas,
                              double *const *values) {
    double in[2][YKW_TILE] = {{1, 1, 1, 1, 1, 1, 1, 1}, {0}}, out[YUKAWA_QUANTITY_COUNT][YKW_TILE];
    double *padded[YUKAWA_QUANTITY_COUNT];
    for (size_t k = 0; k < YUKAWA_QUANTITY_COUNT; k++) padded[k] = out[k];
    for (size_t i = 0; i < n; i++) in[0][i] = kappas[from + i], in[1][i] = gammas[from + i];
    const size_t missed = ykw_bundle_block(b, 0, YKW_TILE, in[0], in[1], padded) - (YKW_TILE - n);
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < b->count; k++) values[k][from + i] = out[k][i];
    return missed;
}

static size_t ykw_bundle_batch_vector(const yukawa_bundle *b, size_t n, const double *kappas, const double *gammas,
                                      double *const *values) {
    const unsigned caller = ykw_mask_exceptions();
    /* A long batch begins with a part of a tile, so that the other tiles are cache lines of the first result. */
    size_t from = n < 8 * YKW_STENCILS ? 0 : (0 - (uintptr_t)values[0] / sizeof(double)) % YKW_TILE;
    size_t missed = from ? ykw_bundle_part(b, 0, from, kappas, gammas, values) : 0;
    while (n - from >= YKW_TILE) {
        const size_t count = n - from < YKW_STENCILS ? (n - from) / YKW_TILE * YKW_TILE : (size_t)YKW_STENCILS;
        missed += ykw_bundle_block(b, from, count, kappas, gammas, values);
        from += count;
    }
    if (from < n) missed += ykw_bundle_part(b, from, n - from, kappas, gammas, values);
    ykw_restore_exceptions(caller);
    return missed;
}
#endif /* YKW_AVX2 */

/* Runs a patch's bundle on n states, whose results begin at from. */
static size_t ykw_patch_bundle_batch(const yukawa_bundle *b, size_t n, const double *kappas, const double *gammas,
                                     double *const *values, size_t from) {
    double *columns[YUKAWA_QUANTITY_COUNT] = {NULL};
    for (size_t k = 0; k < b->count; k++) columns[k] = values[k] + from;
    return yukawa_bundle_batch(b, n, kappas, gammas, columns);
}

/* Looks up a block of n states with phases, whose results begin at from. Returns how many are outside. */
static size_t ykw_phase_bundle_block(const yukawa_bundle *b, size_t n, const double *kappas, const double *gammas,
                                     double *const *values, size_t from) {
    const ykw_phases *m = b->grid.phases;
    ykw_patches p;
    ykw_find_patches(&b->grid, n, kappas, gammas, &p);
    double melting[YKW_BLOCK]; /* found first, since a result may replace an input */
    for (size_t i = 0; b->melting < b->count && i < n; i++) {
        double kappa = kappas[i];
        melting[i] = ykw_nan();
        if (p.of[i] == m->count) continue;
        YKW_BARRIER(kappa);
        melting[i] = ykw_melting(m, kappa).value;
    }
    size_t missed = 0;
    if (p.only >= 0) {
        missed = ykw_patch_bundle_batch(b->patches[p.only], n, kappas, gammas, values, from);
    } else {
        ykw_sorted sorted;
        ykw_sort(m, p.of, n, kappas, gammas, &sorted);
        for (int patch = 0; patch < m->count; patch++) {
            const size_t start = sorted.starts[patch];
            missed += ykw_patch_bundle_batch(b->patches[patch], sorted.starts[patch + 1] - start, sorted.kappas + start,
                                             sorted.gammas + start, values, from + start);
        }
        for (size_t k = 0; k < b->count; k++) ykw_unsort(m, &sorted, n, values[k] + from);
        missed += n - sorted.starts[m->count];
    }
    if (b->melting < b->count) memcpy(values[b->melting] + from, melting, n * sizeof *melting);
    return missed;
}

size_t yukawa_bundle_batch(const yukawa_bundle *bundle, size_t n, const double *kappas, const double *gammas,
                           double *const *values) {
    if (!bundle) return n;
    if (bundle->grid.phases) {
        size_t missed = 0;
        for (size_t i = 0; i < n; i += YKW_BLOCK)
            missed += ykw_phase_bundle_block(bundle, ykw_block_size(n - i), kappas + i, gammas + i, values, i);
        return missed;
    }
#ifdef YKW_AVX2
    if (bundle->grid.kernel != YKW_KERNEL_C) return ykw_bundle_batch_vector(bundle, n, kappas, gammas, values);
#endif
    return ykw_bundle_batch_c(bundle, n, kappas, gammas, values);
}
