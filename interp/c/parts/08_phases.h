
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
    YKW_ZONES = 8,           /* five, and padding: the regions are the even zones, and an inverse's jumps the odd */
    YKW_MAX_TURNS = 8,       /* it leaves the bounds aligned to 16 bytes */
    YKW_BOUNDARY_BITS = 28,  /* of the position of kappa between two nodes of a boundary */
    YKW_UNDECIDED = 255      /* in place of a patch */
};

/* Ranges of kappa are equal within each octave, so that the leading bits of kappa are an index. That is ready some
 * cycles sooner than a product rounded to an integer. The first range reaches down to zero. */
typedef struct {
    int32_t least; /* the greatest multiple of 1 << shift that is a word in the first range */
    int shift;
} ykw_ranges;

YKW_INLINE int32_t ykw_word(int64_t bits) { return (int32_t)(bits >> 32); }

YKW_INLINE size_t ykw_range_index(ykw_ranges r, int32_t word) {
    return (uint32_t)((word > r.least ? word : r.least) - r.least) >> r.shift;
}

/* Returns the least and the greatest kappa of a range that are in a table's domain. */
static yukawa_range ykw_range_kappas(const yukawa_table *t, ykw_ranges r, size_t index) {
    const int64_t from = index ? (r.least + ((int64_t)index << r.shift)) << 32 : 0;
    const int64_t to = (ykw_min(r.least + ((int64_t)(index + 1) << r.shift), INT32_MAX) << 32) - 1;
    const yukawa_range kappas = {ykw_double(ykw_min(ykw_max(from, t->kappa_min), t->kappa_max)),
                                 ykw_double(ykw_min(ykw_max(to, t->kappa_min), t->kappa_max))};
    return kappas;
}

/* The bounds on the edges have 512 ranges an octave, from kappa = 1/4. */
YKW_INLINE ykw_ranges ykw_bounds_ranges(void) {
    const ykw_ranges r = {((1023 - 2) << 20) - (1 << 11), 11};
    return r;
}

/* The bounds of one range of kappa. Words 0 and 1 are below and above the lower edge throughout that range, and words
 * 2 and 3 are below and above the upper edge. The bounds are loose enough to leave their lowest bytes free, so those
 * hold the first region's patch, the second's, YKW_UNDECIDED, and the third's. One load then fetches it all. */
typedef struct {
    int32_t words[4];
} ykw_boundary_bounds;

/* One allocation holds this, the bounds from kappa = 0, the patch of each zone in each band, and the boundaries'
 * nodes, so that a bundle can copy it. */
struct ykw_phases {
    size_t size;            /* the bytes of the allocation */
    uint32_t ranges, bands; /* of kappa */
    double cells_per_kappa; /* of the boundaries */
    double numerator;       /* the lower edge is this over melting's ykw_reciprocal */
    int is_one_phase;
    int count;                         /* of patches; as a patch index, it stands for outside the domain */
    int phase_of[YKW_MAX_PATCHES + 1]; /* by patch index */
    int turn_count;                    /* of the boundaries, from rising to falling or back; it may be over the limit */
    int32_t turns[YKW_MAX_TURNS];      /* the words of their kappas */
};

YKW_INLINE const ykw_boundary_bounds *ykw_all_bounds(const ykw_phases *m) {
    return (const ykw_boundary_bounds *)(const void *)(m + 1);
}

YKW_INLINE const uint8_t *ykw_all_zones(const ykw_phases *m) {
    return (const uint8_t *)(ykw_all_bounds(m) + m->ranges);
}

/* Returns the patch of a state on the grid, from its words, or YKW_UNDECIDED if it is too near an edge to tell. */
YKW_INLINE int ykw_bounded_patch(const ykw_phases *m, int32_t kappa, int32_t gamma) {
    const int32_t *w = ykw_all_bounds(m)[ykw_range_index(ykw_bounds_ranges(), kappa)].words;
    const int32_t first = w[0], second = w[1], undecided = w[2], third = w[3];
    int32_t found = first;
    YKW_SET_IF_GREATER(found, undecided, gamma, first);
    YKW_SET_IF_GREATER(found, second, gamma, second);
    YKW_SET_IF_GREATER(found, undecided, gamma, undecided);
    YKW_SET_IF_GREATER(found, third, gamma, third);
    return found & 255;
}

/* This, ykw_reciprocal, ykw_melting and ykw_edges take a kappa within the table's range, after YKW_BARRIER. */
YKW_INLINE int ykw_zone_patch(const ykw_phases *m, double kappa, int zone) {
    return ykw_all_zones(m)[(int64_t)(kappa * (double)YKW_BANDS_PER_KAPPA) * YKW_ZONES + zone];
}

/* Returns 2^28/gamma on a boundary, and its derivative in kappa. Boundary 0 is melting, and 1 is where fcc begins. */
YKW_INLINE ykw_dual ykw_reciprocal(const ykw_phases *m, int boundary, double kappa) {
    const int64_t steps = INT64_C(1) << YKW_BOUNDARY_BITS;
    const double steps_per_kappa = m->cells_per_kappa * (double)steps;
    const int64_t n = (int64_t)(kappa * steps_per_kappa), x = n & (steps - 1);
    const float *nodes = (const float *)(const void *)(ykw_all_zones(m) + YKW_ZONES * m->bands) +
                         2 * (n >> YKW_BOUNDARY_BITS) + boundary;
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
    const int64_t bits = ykw_bits(gamma);
    const int patch = ykw_bounded_patch(t->phases, ykw_word(ykw_bits(kappa)), ykw_word(bits));
    if (patch != YKW_UNDECIDED) return patch;
    int64_t edges[2];
    YKW_BARRIER(kappa);
    ykw_edges(t->phases, kappa, edges);
    return ykw_zone_patch(t->phases, kappa, 2 * ((bits > edges[0]) + (bits > edges[1])));
}

/* Returns the part of a region that is within the table's bounds. If there is none, min is over max. */
static ykw_span ykw_region_span(const yukawa_table *t, double kappa, const int64_t *edges, int region) {
    const ykw_span span = {ykw_max(region > 0 ? edges[region - 1] + 1 : 0, t->gamma_min),
                           ykw_min(region < 2 ? edges[region] : YKW_INFINITY, t->gamma_max),
                           ykw_zone_patch(t->phases, kappa, 2 * region)};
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
        spans[count] = ykw_region_span(t, kappa, edges, region);
        count += spans[count].min <= spans[count].max && spans[count].patch != t->phases->count;
    }
    return count;
}

/* Returns a patch's surface of the same quantity as s. */
YKW_INLINE const ykw_surface *ykw_patch_surface(const yukawa_table *t, const ykw_surface *s, int patch) {
    return (const ykw_surface *)(const void *)((const char *)(t->patches + patch) +
                                               ((const char *)s - (const char *)t));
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

#ifdef YKW_AVX2
/* The same for a quantity that is fast in every patch. */
YKW_AVX2 static double ykw_joint_at_avx2(const yukawa_table *t, const ykw_surface *s, double kappa, double gamma) {
    const int64_t k = ykw_bits(kappa), g = ykw_bits(gamma);
    if (k < s->safe_kappa_min || k > t->kappa_max || g < t->gamma_min || g > t->gamma_max)
        return ykw_phase_at(t, s, kappa, gamma);
    const int patch = ykw_bounded_patch(t->phases, ykw_word(k), ykw_word(g));
    if (patch >= t->patch_count) return ykw_phase_at(t, s, kappa, gamma);
    const yukawa_table *p = t->patches + patch;
    const ykw_surface *part = ykw_patch_surface(t, s, patch);
    /* Most patches have the same cells in kappa. With a branch on that, kappa need not wait for its patch. */
    if (ykw_bits(p->cells_per_kappa) != ykw_bits(t->cells_per_kappa)) return ykw_at_fast_avx2(p, part, kappa, gamma);
    YKW_BARRIER(kappa);
    YKW_BARRIER(gamma);
    __m256d kappas = ykw_set256(kappa);
    YKW_BARRIER(kappas);
    const __m256d scaled = kappas * ykw_set256(t->cells_per_kappa);
    const ykw_four256 w = ykw_weights_at256(ykw_fraction256(scaled)).values;
    const ykw_four256 c = ykw_rows256(
        part->coefficients + ((g >> p->shift) * part->gamma_stride - part->first) + 4 * (int64_t)scaled[0], 4);
    const __m256d sum = _mm256_fmadd_pd(w.c1, c.c1, w.c0 * c.c0) + _mm256_fmadd_pd(w.c2, c.c2, w.c3 * c.c3);
    const yukawa_gradient weighted = {ykw_cubic_in_y256(sum, gamma - ykw_double(g & p->edge_mask)), 0, 0};
    return ykw_unweight(s, 0, weighted, kappa, gamma).value;
}
#endif
