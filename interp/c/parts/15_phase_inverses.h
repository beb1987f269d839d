
/* ---- Inverses with phases ----
 *
 * The result is the least gamma at which the table has the value, or else the boundary whose jump holds the value.
 * ykw_search_phases is that definition. It looks up the values at the boundaries, which costs as much as solving.
 *
 * So a fast quantity also stores those values. A value's level is the value times kappa^2 if it has a mean field, with
 * the sign that makes it rise with gamma. Four lines divide the levels into five zones: the first region, a jump, the
 * second region, a jump, and the third. A level's zone is the first whose line it does not pass. The zone's patch
 * solves, and its root stands if it is a stable state. The lines err toward the regions, since only a root is checked.
 */

/* Returns how far a value is past the function at a gamma of a span, in the direction in which gamma takes it. */
static double ykw_excess(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double value, int patch,
                         int64_t bits) {
    YKW_BARRIER(value);
    const double excess = value - ykw_forward(t->patches + patch, ykw_patch_surface(t, s, patch), energy, kappa, bits);
    return s->rises[energy] ? excess : -excess;
}

/* Tries every span, and then every jump. */
static double ykw_search_phases(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double value) {
    if (!ykw_has_kappa(t, kappa)) return ykw_nan();
    YKW_BARRIER(kappa);
    if (!ykw_is_solvable(s, kappa, value)) return ykw_nan();
    YKW_BARRIER(value);
    ykw_span spans[YKW_REGIONS];
    const int count = ykw_spans(t, kappa, spans);
    for (int k = 0; k < count; k++) {
        const ykw_span span = spans[k];
        if (k + 1 < count && ykw_excess(t, s, energy, kappa, value, span.patch, span.max) > 5e-11 * fabs(value))
            continue;
        double root = ykw_invert(t->patches + span.patch, ykw_patch_surface(t, s, span.patch), energy, kappa, value);
        if (ykw_bits(root) >= span.min && ykw_bits(root) <= span.max) return root;
        root = ykw_bisect(t->patches + span.patch, ykw_patch_surface(t, s, span.patch), energy, kappa, value, span);
        if (!ykw_is_nan(root)) return root;
    }
    for (int k = 1; k < count; k++)
        if ((ykw_excess(t, s, energy, kappa, value, spans[k - 1].patch, spans[k - 1].max) > 0) !=
            (ykw_excess(t, s, energy, kappa, value, spans[k].patch, spans[k].min) > 0))
            return ykw_double(spans[k - 1].max);
    return ykw_nan();
}

#ifdef YKW_AVX2
/* The lines have 128 ranges an octave, from kappa = 1/128. One phase alone has one zone, and needs one range. */
YKW_INLINE ykw_ranges ykw_value_ranges(const ykw_phases *m) {
    const ykw_ranges r = {((1023 - 7) << 20) - (1 << 13), m->is_one_phase ? 30 : 13};
    return r;
}

YKW_INLINE double ykw_level(const ykw_surface *s, int energy, double kappa, double value) {
    return (s->rises[energy] ? value : -value) * (ykw_bits(s->a) ? kappa * kappa : 1);
}

/* In place of an infinite level, which -ffast-math would mishandle. */
#define YKW_BEYOND_LEVELS 1e37

/* Sets the exact level at which each of the first four zones ends. A jump lies over every earlier span and under every
 * later span, and without either it is empty. */
static void ykw_zone_ends(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double *ends) {
    int64_t edges[2];
    ykw_edges(t->phases, kappa, edges);
    for (int edge = 0; edge < 2; edge++) {
        double before = -YKW_BEYOND_LEVELS, after = YKW_BEYOND_LEVELS;
        for (int region = 0; region < YKW_REGIONS; region++) {
            const ykw_span span = ykw_region_span(t, kappa, edges, region);
            if (span.min > span.max || span.patch == t->phases->count) continue;
            const double level = ykw_level(s, energy, kappa,
                                           ykw_forward(t->patches + span.patch, ykw_patch_surface(t, s, span.patch),
                                                       energy, kappa, region <= edge ? span.max : span.min));
            if (region <= edge) before = level > before ? level : before;
            else after = level < after ? level : after;
        }
        ends[2 * edge] = after >= YKW_BEYOND_LEVELS ? after : before;
        ends[2 * edge + 1] = before <= -YKW_BEYOND_LEVELS && after < YKW_BEYOND_LEVELS ? before : after;
    }
}

/* Sets the chords of ykw_zone_ends, each moved into its jump by twice its largest error at some samples. */
static void ykw_set_value_bounds(const yukawa_table *t, const ykw_surface *s, int energy, yukawa_range kappas,
                                 ykw_value_bounds *b) {
    enum { STEPS = 3 }; /* an odd number, so that they miss the nodes of the boundaries */
    const double from = ykw_clamp(kappas.min, s->safe_kappa_min, t->kappa_max),
                 to = ykw_clamp(kappas.max, ykw_bits(from), t->kappa_max);
    double samples[STEPS + 1][4];
    for (int i = 0; i <= STEPS; i++)
        ykw_zone_ends(t, s, energy, ykw_clamp(from + (to - from) * i / (double)STEPS, ykw_bits(from), ykw_bits(to)),
                      samples[i]);
    for (int k = 0; k < 4; k++) {
        const double first = samples[0][k], rise = samples[STEPS][k] - first,
                     slope = to > from ? rise / (to - from) : 0, sign = k % 2 ? -1 : 1;
        double margin = 0;
        for (int i = 0; i <= STEPS; i++)
            margin = fmax(margin, 2 * fabs(samples[i][k] - (first + rise * i / (double)STEPS)));
        if (!ykw_abs_is_less(margin + fabs(slope) * to, 1e30)) { /* a span begins or ends within the range */
            b->intercepts[k] = (float)(sign * YKW_BEYOND_LEVELS), b->slopes[k] = 0;
            continue;
        }
        margin += (fabs(first) + 2 * fabs(slope) * to) / (1 << 21); /* for the rounding of a float */
        b->intercepts[k] = (float)(first - slope * from + sign * margin), b->slopes[k] = (float)slope;
    }
}

/* Returns a bit for each line that a level is over. */
YKW_256 unsigned ykw_lines_passed256(const ykw_value_bounds *b, float kappa, float level) {
    const __m128 lines = _mm_fmadd_ps(_mm_loadu_ps(b->slopes), _mm_set1_ps(kappa), _mm_loadu_ps(b->intercepts));
    return (unsigned)_mm_movemask_ps(_mm_cmplt_ps(lines, _mm_set1_ps(level)));
}

YKW_AVX2 YKW_OUT_OF_LINE double ykw_edge_avx2(const ykw_phases *m, double kappa, int edge) {
    int64_t edges[2];
    ykw_edges(m, kappa, edges);
    return ykw_double(edges[edge]);
}

YKW_AVX2 static double ykw_joint_invert_avx2(const yukawa_table *t, const ykw_surface *s, int energy, double kappa,
                                             double value) {
    if (!ykw_is_ordinary(t, s, kappa, value)) return ykw_search_phases(t, s, energy, kappa, value);
    YKW_BARRIER(kappa);
    YKW_BARRIER(value);
    const size_t range = ykw_range_index(s->joint->value_ranges, ykw_word(ykw_bits(kappa)));
    const unsigned passed = ykw_lines_passed256(s->joint->value_bounds[energy] + range, (float)kappa,
                                                (float)ykw_level(s, energy, kappa, value));
    /* With a branch for each region, the solver need not wait for the lines. A simulation's states tend to share a
     * phase. */
    int patch;
    if (!(passed & 1)) {
        patch = ykw_zone_patch(t->phases, kappa, 0);
        YKW_BRANCH();
    } else if ((passed & 7) == 3) {
        patch = ykw_zone_patch(t->phases, kappa, 2);
        YKW_BRANCH();
    } else if (passed == 15) {
        patch = ykw_zone_patch(t->phases, kappa, 4);
    } else {
        return ykw_edge_avx2(t->phases, kappa, passed == 7);
    }
    if (patch != t->patch_count) {
        const double root = ykw_solve_one256(t->patches + patch, ykw_patch_surface(t, s, patch), energy, kappa, value);
        if (ykw_find_patch(t, kappa, root) == patch) return root;
    }
    return ykw_search_phases(t, s, energy, kappa, value);
}

/* Sets the patch of each value's zone, for a multiple of four values. A kappa off the grid gets any patch. */
YKW_256 void ykw_zone_patches256(const yukawa_table *t, const ykw_surface *s, int energy, const ykw_arrays *io,
                                 size_t n, uint8_t *__restrict patches) {
    float kappas[YKW_BLOCK], levels[YKW_BLOCK];
    uint32_t bands[YKW_BLOCK];
    const ykw_value_bounds *bounds[YKW_BLOCK];
    const ykw_ranges ranges = s->joint->value_ranges;
    const __m256i least = ykw_int256((int64_t)ranges.least << 32),
                  base = ykw_int256((int64_t)(intptr_t)s->joint->value_bounds[energy]);
    const double at_zero = ykw_level(s, energy, 0, 1), at_one = ykw_level(s, energy, 1, 1);
    for (size_t i = 0; i < n; i += 4) {
        const __m256d given = _mm256_loadu_pd(io->kappas + i);
        const __m256d kappa = _mm256_blendv_pd(given, ykw_set256(ykw_double(t->kappa_min)),
                                               (__m256d)ykw_is_outside256(given, t->kappa_min, t->kappa_max));
        const __m256d scale = _mm256_fmadd_pd(kappa * kappa, ykw_set256(at_one - at_zero), ykw_set256(at_zero));
        const __m256i above = _mm256_sub_epi32(_mm256_max_epi32((__m256i)kappa, least), least);
        _mm_storeu_ps(kappas + i, _mm256_cvtpd_ps(kappa));
        _mm_storeu_ps(levels + i, _mm256_cvtpd_ps(scale * _mm256_loadu_pd(io->gammas + i)));
        _mm_storeu_si128((__m128i *)(void *)(bands + i),
                         _mm_slli_epi32(_mm256_cvttpd_epi32(kappa * (double)YKW_BANDS_PER_KAPPA), 3));
        _mm256_storeu_si256((__m256i *)(void *)(bounds + i),
                            base + _mm256_slli_epi64(_mm256_srlv_epi64(above, ykw_int256(32 + ranges.shift)), 5));
    }
    const uint8_t *zones = ykw_all_zones(t->phases);
    YKW_UNROLL for (size_t i = 0; i < n; i++) patches[i] =
        zones[bands[i] + (uint32_t)__builtin_ctz(ykw_lines_passed256(bounds[i], kappas[i], levels[i]) + 1)];
}

/* Inverts the sorted states of one patch. It pads them to whole vectors, so it may write up to three roots past their
 * end. */
YKW_256 void ykw_invert_sorted256(const yukawa_table *t, const ykw_surface *s, int energy, ykw_sorted *sorted,
                                  int patch, double *roots) {
    const size_t from = sorted->starts[patch], n = sorted->starts[patch + 1] - from;
    if (n == 0) return;
    double *kappas = sorted->kappas + from, *values = sorted->gammas + from;
    const __m256d next_kappas = _mm256_loadu_pd(kappas + n), next_values = _mm256_loadu_pd(values + n);
    _mm256_storeu_pd(kappas + n, ykw_set256(kappas[0])), _mm256_storeu_pd(values + n, ykw_set256(values[0]));
    const ykw_arrays io = {kappas, values, roots + from, NULL, NULL};
    (energy ? ykw_invert_energy_avx2 : ykw_invert_quantity_avx2)(t->patches + patch, ykw_patch_surface(t, s, patch),
                                                                 &io, (n + 3) / 4 * 4);
    _mm256_storeu_pd(kappas + n, next_kappas), _mm256_storeu_pd(values + n, next_values);
}

/* The block function for inverses with phases. */
YKW_256 size_t ykw_joint_invert_block256(const yukawa_table *t, const ykw_surface *s, int energy, const ykw_arrays io,
                                         size_t n) {
    const ykw_phases *m = t->phases;
    uint8_t patches[YKW_BLOCK];
    double roots[YKW_BLOCK + 4]; /* apart from the results, which may be an input */
    ykw_zone_patches256(t, s, energy, &io, n, patches);
    const int only = ykw_only_patch(m, patches, n);
    if (only >= 0) {
        const ykw_arrays apart = {io.kappas, io.gammas, roots, NULL, NULL};
        (energy ? ykw_invert_energy_avx2 : ykw_invert_quantity_avx2)(t->patches + only, ykw_patch_surface(t, s, only),
                                                                     &apart, n);
    } else {
        ykw_sorted sorted;
        ykw_sort(m, patches, n, io.kappas, io.gammas, &sorted);
        for (int patch = 0; patch < m->count; patch++) ykw_invert_sorted256(t, s, energy, &sorted, patch, roots);
        ykw_unsort(m, &sorted, n, roots);
    }
    ykw_patches stable;
    ykw_find_patches(t, n, io.kappas, roots, &stable);
    size_t missed = 0;
    if (memcmp(stable.of, patches, n) != 0 || memchr(patches, m->count, n))
        for (size_t i = 0; i < n; i++) {
            if (stable.of[i] == patches[i] && patches[i] != m->count) continue;
            roots[i] = ykw_joint_invert_avx2(t, s, energy, io.kappas[i], io.gammas[i]);
            missed += (size_t)ykw_is_nan(roots[i]);
        }
    memcpy(io.values, roots, n * sizeof *roots);
    return missed;
}

YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_joint_invert_quantity_avx2(const yukawa_table *t, const ykw_surface *s,
                                                               const ykw_arrays *io, size_t n) {
    return ykw_joint_invert_block256(t, s, 0, *io, n);
}

YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_joint_invert_energy_avx2(const yukawa_table *t, const ykw_surface *s,
                                                             const ykw_arrays *io, size_t n) {
    return ykw_joint_invert_block256(t, s, 1, *io, n);
}
#endif

double yukawa_invert(const yukawa_table *table, int quantity, double kappa, double value) {
    const ykw_surface *s = ykw_invertible(table, quantity);
    if (!s) return ykw_nan();
#ifdef YKW_AVX2
    if (s->joint) return ykw_joint_invert_avx2(table, s, ykw_is_energy(quantity), kappa, value);
#endif
    return (table->phases ? ykw_search_phases : ykw_invert)(table, s, ykw_is_energy(quantity), kappa, value);
}

size_t yukawa_invert_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas,
                           const double *values, double *gammas) {
#ifdef YKW_AVX2
    const ykw_surface *s = ykw_invertible(table, quantity);
    const int energy = ykw_is_energy(quantity);
    const ykw_arrays io = {kappas, values, gammas, NULL, NULL};
    if (s && s->guesses[energy])
        return ykw_vector_batch(energy ? ykw_invert_energy_avx2 : ykw_invert_quantity_avx2, table, s, n, io);
    if (s && s->joint)
        return ykw_vector_batch(energy ? ykw_joint_invert_energy_avx2 : ykw_joint_invert_quantity_avx2, table, s, n,
                                io);
#endif
    size_t missed = 0;
    for (size_t i = 0; i < n; i++) {
        gammas[i] = yukawa_invert(table, quantity, kappas[i], values[i]);
        missed += (size_t)ykw_is_nan(gammas[i]);
    }
    return missed;
}
