
/* ---- Checking a file with phases ---- */

enum { YKW_MAX_BOUNDARY_RESOLUTION = 1 << 14, YKW_MAX_BOUNDARY_NODES = 1 << 20 };

typedef struct {
    char phase[32];
    int64_t limit; /* the bits of a double */
    ykw_grid grid; /* the phase's */
    uint64_t offset, size;
} ykw_patch_entry;

/* What the header and the entries of a file with phases give. */
typedef struct {
    const unsigned char *boundaries;
    uint32_t cells_per_kappa, nodes; /* of the boundaries */
    ykw_patch_entry entries[YKW_MAX_PATCHES];
    int phase_of[YKW_MAX_PATCHES];
    ykw_grid grids[YKW_MAX_PATCHES]; /* the patches' own */
} ykw_diagram;

/* Returns 0 unless 1/gamma is finite on both boundaries, and at melting is positive and the greater. */
static int ykw_read_boundaries(ykw_diagram *d, const unsigned char *data, const ykw_header *h) {
    const int32_t least_normal = 0x00800000, infinity = 0x7f800000; /* the bits of floats */
    d->cells_per_kappa = (uint32_t)h->fast, d->nodes = (uint32_t)(h->fast >> 32);
    d->boundaries = (const unsigned char *)ykw_section(data, h, h->bases, d->nodes);
    if (!d->boundaries || d->nodes > YKW_MAX_BOUNDARY_NODES ||
        !ykw_is_power_of_two(d->cells_per_kappa, YKW_MAX_BOUNDARY_RESOLUTION))
        return 0;
    for (size_t i = 0; i < d->nodes; i++) {
        int32_t pair[2];
        memcpy(pair, d->boundaries + i * sizeof pair, sizeof pair);
        if (pair[0] < least_normal || pair[0] >= infinity || pair[1] > pair[0] || (pair[1] & INT32_MAX) >= infinity)
            return 0;
    }
    return 1;
}

/* Returns whether patch i may follow the one before it: in the same phase at a seam, or in a later phase. */
static int ykw_patch_follows(const yukawa_table *t, const ykw_diagram *d, int i) {
    const yukawa_table *patch = t->patches + i, *before = patch - 1;
    const int is_same_phase = d->phase_of[i] == d->phase_of[i - 1];
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++) {
        const ykw_surface *s = patch->surfaces + q, *r = before->surfaces + q;
        if (!s->spline != !r->spline || (is_same_phase && s->max_error != r->max_error)) return 0;
    }
    if (!is_same_phase) return d->phase_of[i] > d->phase_of[i - 1];
    const double band = ykw_double(patch->kappa_min) * (double)YKW_BANDS_PER_KAPPA;
    return patch->kappa_min == before->kappa_max && ykw_bits(band) == ykw_bits(floor(band)) &&
           memcmp(d->entries + i, d->entries + i - 1, offsetof(ykw_patch_entry, offset)) == 0 &&
           (i < YKW_PATCHES_PER_PHASE || d->phase_of[i - YKW_PATCHES_PER_PHASE] != d->phase_of[i]);
}

/* Sets up each patch from its entry and its section. Returns YUKAWA_OK or an error. */
static int ykw_read_patches(yukawa_table *t, ykw_diagram *d, const unsigned char *data, const ykw_header *h) {
    uint64_t nodes = 0;
    memcpy(d->entries, data + sizeof *h, h->entries * sizeof *d->entries);
    for (int i = 0; i < (int)h->entries; i++) {
        const ykw_patch_entry *e = d->entries + i;
        int phase = YUKAWA_FLUID;
        while (phase < YUKAWA_NO_PHASE && strncmp(e->phase, yukawa_phase_name(phase), sizeof e->phase) != 0) phase++;
        d->phase_of[i] = phase;
        ykw_header inner;
        if (phase == YUKAWA_NO_PHASE || e->limit < ykw_bits(0.01) || e->limit > ykw_bits(100) ||
            !ykw_section(data, h, e->offset, 0) || e->size > h->size - e->offset ||
            ykw_read_header(data + e->offset, (size_t)e->size, &inner) || inner.size != e->size ||
            (nodes += (uint64_t)inner.kappas * inner.gammas) > YKW_MAX_NODES)
            return YUKAWA_ERROR_INVALID;
        t->patches[i].has_floor = phase != YUKAWA_FLUID, d->grids[i] = inner.grid;
        const int error = ykw_set_plain_table(t->patches + i, data + e->offset, &inner, t->kernel);
        if (error) return error;
        if (i > 0 && !ykw_patch_follows(t, d, i)) return YUKAWA_ERROR_INVALID;
    }
    return YUKAWA_OK;
}

/* Returns the phase that a region must hold, or YUKAWA_NO_PHASE. */
static int ykw_phase_of_region(const ykw_phases *m, int region) {
    if (!m->is_one_phase) return region;
    return region == (m->phase_of[0] != YUKAWA_FLUID) ? m->phase_of[0] : YUKAWA_NO_PHASE;
}

/* Returns the bits of the kappa in the domain that is nearest to i/per_kappa. */
static int64_t ykw_step_kappa(const yukawa_table *t, int64_t i, int64_t per_kappa) {
    return ykw_bits(ykw_clamp((double)i / (double)per_kappa, t->kappa_min, t->kappa_max));
}

/* Sets the patch of each zone of a band. A region's is the last patch that covers all of the band within the domain. */
static void ykw_set_zone_patches(const yukawa_table *t, int64_t band, uint8_t *zones) {
    const int64_t from = ykw_step_kappa(t, band, YKW_BANDS_PER_KAPPA),
                  to = ykw_step_kappa(t, band + 1, YKW_BANDS_PER_KAPPA);
    memset(zones, t->phases->count, YKW_ZONES);
    for (int region = 0; region < YKW_REGIONS; region++)
        for (int i = 0; i < t->phases->count; i++)
            if (t->phases->phase_of[i] == ykw_phase_of_region(t->phases, region) && t->patches[i].kappa_min <= from &&
                to <= t->patches[i].kappa_max)
                zones[2 * region] = (uint8_t)i;
}

/* Finds the nodes at which a boundary turns from rising to falling, or back. */
static void ykw_set_turns(ykw_phases *m, const float *nodes, uint32_t count) {
    for (uint32_t boundary = 0; boundary < 2; boundary++) {
        int last = 0; /* the sign of the last slope that was not zero */
        for (uint32_t i = 1; i < count; i++) {
            const float before = nodes[2 * i - 2 + boundary], after = nodes[2 * i + boundary];
            const int sign = (after > before) - (after < before);
            if (sign * last < 0 && m->turn_count++ < YKW_MAX_TURNS)
                m->turns[m->turn_count - 1] = ykw_word(ykw_bits((i - 1) / m->cells_per_kappa));
            if (sign) last = sign;
        }
    }
}

/* Sets the bounds of one range of kappa, a cell of the boundaries at a time. */
static void ykw_set_boundary_bounds(const yukawa_table *t, yukawa_range kappas, ykw_boundary_bounds *bounds) {
    const ykw_phases *m = t->phases;
    int64_t edges[2], least[2] = {YKW_INFINITY, YKW_INFINITY}, greatest[2] = {0, 0};
    for (int64_t node = (int64_t)(kappas.min * m->cells_per_kappa), at = 0; at != ykw_bits(kappas.max) || !greatest[0];
         node++) {
        at = ykw_bits(ykw_clamp((double)node / m->cells_per_kappa, ykw_bits(kappas.min), ykw_bits(kappas.max)));
        ykw_edges(m, ykw_double(at), edges);
        for (int k = 0; k < 2; k++)
            least[k] = ykw_min(least[k], edges[k]), greatest[k] = ykw_max(greatest[k], edges[k]);
    }
    for (int k = 0; k < 4; k++) {
        const int zone = k == 3 ? 4 : 2 * k, patch = ykw_zone_patch(m, kappas.min, zone);
        /* The patches at the two ends differ only at a kappa so large that a range is wider than a band. */
        bounds->words[k] = k != 2 && patch == ykw_zone_patch(m, kappas.max, zone) ? patch : (int)YKW_UNDECIDED;
        bounds->words[k] += k % 2 ? (ykw_word(greatest[k / 2]) & ~255) + 256 : (ykw_word(least[k / 2]) & ~255) - 256;
    }
}

/* Returns the bits of the first multiple of 1/per_kappa after the bits of a kappa. */
static int64_t ykw_next_node(int64_t kappa, uint32_t per_kappa) {
    volatile double cells = per_kappa; /* so that -ffast-math really divides */
    int64_t i = (int64_t)(ykw_double(kappa) * cells), node;
    while ((node = ykw_bits((double)i / cells)) <= kappa) i++;
    return node;
}

/* Returns the end of a step in kappa, as bits: the next band, the next node of the boundaries or of a patch, or the
 * domain's end. Within a step the patches' rows are fixed, and each edge is monotonic. */
static int64_t ykw_step_end(const yukawa_table *t, const ykw_diagram *d, int first, int64_t kappa) {
    const uint32_t per_kappa = (uint32_t)ykw_max(d->cells_per_kappa, YKW_BANDS_PER_KAPPA); /* both are powers of two */
    int64_t end = ykw_min(ykw_next_node(kappa, per_kappa), t->kappa_max);
    for (const ykw_grid *g = d->grids + first; g < d->grids + first + t->patch_count; g++)
        if (kappa < g->bounds[1])
            end = ykw_min(end, kappa < g->bounds[0] ? g->bounds[0] : ykw_next_node(kappa, g->cells_per_kappa));
    return end;
}

/* Returns whether a step begins with states, and each of its states has values in its patch. A region stays between
 * the least and the greatest gamma that it has at the two ends, and may cross the domain even if it is outside at both.
 */
static int ykw_covers_step(const yukawa_table *t, double from, double to) {
    int64_t start[2], end[2];
    int has_states = 0;
    ykw_edges(t->phases, from, start), ykw_edges(t->phases, to, end);
    for (int region = 0; region < YKW_REGIONS; region++) {
        const ykw_span a = ykw_region_span(t, from, start, region), b = ykw_region_span(t, from, end, region);
        const int64_t least = ykw_min(a.min, b.min), greatest = ykw_max(a.max, b.max);
        if (least > greatest) continue;
        if (a.patch == t->phases->count) {
            /* Past the triple point the edges are one line, and bcc has no states however far that line moves. */
            const int is_closed = region == 1 && start[0] == start[1] && end[0] == end[1];
            if (ykw_phase_of_region(t->phases, region) != YUKAWA_NO_PHASE && !is_closed) return 0;
            continue;
        }
        const yukawa_table *patch = t->patches + a.patch;
        const ykw_span held = ykw_row_span(patch, &patch->surfaces[YUKAWA_GAMMA_MELT], from);
        if (least < held.min || greatest > held.max) return 0;
        has_states |= a.min <= a.max;
    }
    return has_states;
}

/* Returns whether the patches, which are the diagram's from first on, cover the domain. Look-ups rely on that. */
static int ykw_patches_cover(const yukawa_table *t, const ykw_diagram *d, int first) {
    for (int64_t from = t->kappa_min, to;; from = to) {
        to = ykw_step_end(t, d, first, from);
        if (!ykw_covers_step(t, ykw_double(from), ykw_double(to))) return 0;
        if (from == to) return 1;
    }
}

/* Returns whether the table of each phase has the states in which that phase is stable. */
static int ykw_phases_hold_stable_states(const yukawa_table *t, const ykw_diagram *d) {
    for (int64_t at = t->kappa_min;; at = ykw_step_end(t, d, 0, at)) {
        const double kappa = ykw_double(at);
        ykw_span spans[YKW_REGIONS];
        for (int k = ykw_spans(t, kappa, spans) - 1; k >= 0; k--) {
            const yukawa_table *alone = t->alone[t->phases->phase_of[spans[k].patch]];
            if (ykw_find_patch(alone, kappa, ykw_double(spans[k].min)) == alone->patch_count ||
                ykw_find_patch(alone, kappa, ykw_double(spans[k].max)) == alone->patch_count)
                return 0;
        }
        if (at == t->kappa_max) return 1;
    }
}

/* Sets up the surfaces of a table with phases, from its patches' surfaces. */
static void ykw_set_phase_surfaces(yukawa_table *t) {
    const yukawa_table *patch = t->patches;
    const double kappa = ykw_double(patch->kappa_max);
    double widest = 0;
    for (int i = 0; i < t->patch_count; i++) {
        const double width = ykw_double(patch[i].kappa_max) - ykw_double(patch[i].kappa_min);
        if (width > widest) widest = width, t->cells_per_kappa = patch[i].cells_per_kappa;
    }
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++) {
        if (!yukawa_has(patch, q)) continue;
        const ykw_surface *first = patch->surfaces + q;
        const ykw_span span = ykw_row_span(patch, first, kappa);
        ykw_surface *s = t->surfaces + q;
        *s = *first, s->at = ykw_phase_at, s->grad = ykw_phase_grad;
        s->safe_kappa_min = ykw_max(s->safe_kappa_min, t->kappa_min);
        for (int energy = 0; energy < 2; energy++) {
            s->guesses[energy] = NULL;
            s->rises[energy] = ykw_forward(patch, first, energy, kappa, span.max) >=
                               ykw_forward(patch, first, energy, kappa, span.min);
        }
        for (int i = 1; i < t->phases->count; i++) s->max_error = fmax(s->max_error, patch[i].surfaces[q].max_error);
    }
}

/* Makes a table from its domain and its patches, which are the diagram's from first on. */
static int ykw_set_phases(yukawa_table *t, const ykw_diagram *d, int first) {
    const int count = t->patch_count;
    const double kappa_max = ykw_double(t->kappa_max);
    if ((int64_t)(kappa_max * d->cells_per_kappa) + 1 >= d->nodes) return YUKAWA_ERROR_INVALID;
    const size_t ranges = ykw_range_index(ykw_bounds_ranges(), ykw_word(t->kappa_max)) + 1,
                 bands = (size_t)(kappa_max * (double)YKW_BANDS_PER_KAPPA) + 1,
                 node_bytes = 2 * sizeof(float) * d->nodes;
    const size_t size = sizeof(ykw_phases) + ranges * sizeof(ykw_boundary_bounds) + bands * YKW_ZONES + node_bytes;
    ykw_phases *m = t->phases = (ykw_phases *)calloc(1, size);
    if (!m) return YUKAWA_ERROR_MEMORY;
    ykw_boundary_bounds *bounds = (ykw_boundary_bounds *)(void *)(m + 1);
    uint8_t *zones = (uint8_t *)(bounds + ranges);
    m->size = size, m->ranges = (uint32_t)ranges, m->bands = (uint32_t)bands;
    m->cells_per_kappa = d->cells_per_kappa, m->count = count;
    ykw_set_turns(m, (const float *)memcpy(zones + bands * YKW_ZONES, d->boundaries, node_bytes), d->nodes);
    for (int i = 0; i <= count; i++) m->phase_of[i] = i < count ? d->phase_of[first + i] : YUKAWA_NO_PHASE;
    m->is_one_phase = m->phase_of[0] == m->phase_of[count - 1];
    m->numerator = (m->is_one_phase ? ykw_double(d->entries[first].limit) : 1) * (1 << YKW_BOUNDARY_BITS);
    for (size_t band = 0; band < bands; band++) ykw_set_zone_patches(t, (int64_t)band, zones + band * YKW_ZONES);
    for (size_t i = 0; i < ranges; i++)
        ykw_set_boundary_bounds(t, ykw_range_kappas(t, ykw_bounds_ranges(), i), bounds + i);
    if (!ykw_patches_cover(t, d, first)) return YUKAWA_ERROR_INVALID;
    ykw_set_phase_surfaces(t);
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++)
        if (!ykw_join_patches(t, q)) return YUKAWA_ERROR_MEMORY;
    return YUKAWA_OK;
}

/* Sets up a table with phases, and the table of each phase. */
static int ykw_set_phase_table(yukawa_table *t, const unsigned char *data, const ykw_header *h, int kernel) {
    ykw_diagram d;
    if (!ykw_set_header(t, h, kernel) || h->entries < 1 || h->entries > YKW_MAX_PATCHES ||
        !ykw_read_boundaries(&d, data, h))
        return YUKAWA_ERROR_INVALID;
    t->patches = (yukawa_table *)calloc(h->entries, sizeof *t);
    if (!t->patches) return YUKAWA_ERROR_MEMORY;
    t->patch_count = (int)h->entries;
    int error = ykw_read_patches(t, &d, data, h);
    if (!error) error = ykw_set_phases(t, &d, 0);
    if (!error && t->phases->is_one_phase && memcmp(&h->grid, &d.entries[0].grid, sizeof h->grid) != 0)
        error = YUKAWA_ERROR_INVALID;
    for (int first = 0, end = 0; !error && first < t->patch_count; first = end) {
        const int phase = d.phase_of[first];
        while (end < t->patch_count && d.phase_of[end] == phase) end++;
        yukawa_table *alone = t->alone[phase] = (yukawa_table *)calloc(1, sizeof *t);
        if (!alone) return YUKAWA_ERROR_MEMORY;
        alone->is_part = 1, alone->kernel = kernel, alone->alone[phase] = alone;
        alone->patches = t->patches + first, alone->patch_count = end - first;
        memcpy(alone->model, t->model, sizeof t->model);
        error = ykw_set_grid(alone, &d.entries[first].grid) ? ykw_set_phases(alone, &d, first) : YUKAWA_ERROR_INVALID;
    }
    return error || t->phases->is_one_phase || ykw_phases_hold_stable_states(t, &d) ? error : YUKAWA_ERROR_INVALID;
}
