
/* ---- First guesses for inverses ----
 *
 * A fast quantity needs no search. The equation's residuals at the two ends of a row of cells have a ratio that rises
 * from 0 to +Inf as the root moves along the row, and whose logarithm is close to linear in ln gamma. So a small table
 * of gamma against that ratio gives a guess. The ratio's bits, called its key, serve as the logarithm, and are divided
 * into equal bins. A line across one bin is good to about 1%, and a parabola across a pair of bins to about 0.1%. */
#ifdef YKW_AVX2

/* The two ends of a row of cells. */
typedef struct {
    double cubics[4][2];         /* the spline at the least and the greatest gamma: [p] multiplies x^p */
    double min_gamma, max_gamma; /* those gammas */
} ykw_row_ends;

struct ykw_guesses {
    ykw_row_ends *ends; /* for each row */
    uint16_t *gammas;   /* codes, indexed by row, bin, and the row's lower or upper kappa */
    int64_t min_key, max_key, bins;
    int shift;          /* how many low bits of a key are its position in a bin */
    int64_t other_bits; /* how many are above its position in a pair of bins */
    int64_t code_shift; /* a code is the bits of gamma, less those of the table's least, shifted right by this */
};

/* Turns the four codes at an address into gammas. */
YKW_256 __m256d ykw_decode256(const yukawa_table *t, const ykw_guesses *g, const void *codes) {
    const __m256i wide = _mm256_cvtepu16_epi64(_mm_loadl_epi64((const __m128i *)codes));
    return (__m256d)(_mm256_sllv_epi64(wide, ykw_int256(g->code_shift)) + ykw_int256(t->gamma_min));
}

YKW_INLINE double ykw_end_at(const ykw_row_ends *ends, int end, double x) {
    return ykw_cubic(x, ends->cubics[0][end], ends->cubics[1][end], ends->cubics[2][end], ends->cubics[3][end]).value;
}

/* One side of a row of cells: its lower or its upper kappa. */
typedef struct {
    const double *strips; /* of its first cell */
    double x, weight;     /* the weight lacks its term in gamma */
    double first, last;   /* the spline at its ends */
    const ykw_row_ends *ends;
} ykw_side;

/* Returns the lower (0) or the upper (1) side, but not at kappa = 0, where a mean field is infinite. */
static ykw_side ykw_side_of_row(const yukawa_table *t, const ykw_surface *s, const ykw_row_ends *ends, int64_t row,
                                int upper) {
    const double x = upper              ? 1
                     : t->first_i + row ? 0
                                        : 0.25,
                 kappa = ((double)(t->first_i + row) + x) / t->cells_per_kappa;
    const ykw_side side = {s->coefficients + 4 * row, x,   s->a * (kappa * kappa) + s->c, ykw_end_at(ends, 0, x),
                           ykw_end_at(ends, 1, x),    ends};
    return side;
}

/* Returns the key of the equation whose root is gamma's node j. It is 0 if there is none. */
YKW_INLINE int64_t ykw_key_at_node(const yukawa_table *t, const ykw_surface *s, int energy, const ykw_side *side,
                                   int64_t j) {
    const double *c = side->strips + j * s->gamma_stride, w = side->weight;
    const double p = ykw_b_spline(side->x, c[0], c[4], c[8], c[12]).value,
                 gamma = ykw_double(t->gamma_min + (j << t->shift));
    const double beta = energy ? (p + 1.5 * w) / gamma : ykw_bits(s->b) ? p * s->b / (w + s->b * gamma) : 0;
    const int64_t key = ykw_bits((p - side->first - beta * (gamma - side->ends->min_gamma)) /
                                 (side->last - p - beta * (side->ends->max_gamma - gamma)));
    return key > 0 && key < YKW_INFINITY ? key : 0;
}

YKW_INLINE int64_t ykw_first_node(const yukawa_table *t, const ykw_row_ends *ends) {
    return (ykw_bits(ends->min_gamma) - t->gamma_min) >> t->shift;
}

/* Returns the index of the last node in a row that is below its greatest gamma. */
YKW_INLINE int64_t ykw_last_inner_node(const yukawa_table *t, const ykw_row_ends *ends) {
    return (ykw_bits(ends->max_gamma) - 1 - t->gamma_min) >> t->shift;
}

static ykw_row_ends ykw_ends_of_row(const yukawa_table *t, const ykw_surface *s, int64_t row) {
    const int64_t top = ykw_max_gamma_of_row(t, s, t->first_i + row);
    const double y = ykw_double(top) - ykw_double(top & t->edge_mask);
    ykw_row_ends ends;
    ends.min_gamma = ykw_double(ykw_min_gamma_of_row(t, s, t->first_i + row)), ends.max_gamma = ykw_double(top);
    const double *first = s->coefficients + 4 * row + ykw_first_node(t, &ends) * s->gamma_stride,
                 *last = s->coefficients + 4 * row + ((top - t->gamma_min) >> t->shift) * s->gamma_stride;
    double strips[2][4];
    for (int r = 0; r < 4; r++, first += 4, last += 4)
        strips[0][r] = first[0], strips[1][r] = ykw_cubic(y, last[0], last[1], last[2], last[3]).value;
    for (int end = 0; end < 2; end++) {
        const double *c = strips[end];
        ends.cubics[0][end] = c[0] + 4 * c[1] + c[2], ends.cubics[1][end] = 3 * (c[2] - c[0]);
        ends.cubics[2][end] = 3 * ((c[0] - c[1]) + (c[2] - c[1]));
        ends.cubics[3][end] = (c[3] - c[0]) + 3 * (c[1] - c[2]);
    }
    return ends;
}

/* Sets the gamma at the start of each bin of one side of a row. It interpolates three nodes by a ratio of linear
 * functions, which follows the key's pole at the end of the row as well as its steady rise elsewhere. */
static void ykw_fill_bins(const yukawa_table *t, const ykw_surface *s, int energy, ykw_guesses *g, int64_t row,
                          int upper) {
    const ykw_side side = ykw_side_of_row(t, s, g->ends + row, row, upper);
    const int64_t stride = t->octave_mask / 8 + 1; /* eight nodes an octave are enough */
    const int64_t last = ykw_last_inner_node(t, g->ends + row);
    int64_t j = ykw_first_node(t, g->ends + row);
    double ratios[3] = {0, 0, 0}, gammas[3] = {0, 0, g->ends[row].min_gamma}; /* at the last three nodes */
    for (int64_t bin = 0; bin < g->bins; bin++) {
        const int64_t key = (int64_t)((uint64_t)g->min_key + ((uint64_t)bin << g->shift));
        while (ykw_bits(ratios[2]) < key && j < last) {
            ratios[0] = ratios[1], ratios[1] = ratios[2], gammas[0] = gammas[1], gammas[1] = gammas[2];
            ratios[2] = ykw_double(ykw_key_at_node(t, s, energy, &side, j = ykw_min(j + stride, last)));
            gammas[2] = ykw_double(t->gamma_min + (j << t->shift));
        }
        int64_t bits = ykw_bits(gammas[2]);
        if (ykw_bits(ratios[1]) < key && key < ykw_bits(ratios[2])) {
            const double ratio = ykw_double(key), near_slope = (ratios[2] - ratios[1]) / (gammas[2] - gammas[1]),
                         far_slope = (ratios[2] - ratios[0]) / (gammas[2] - gammas[0]);
            double slope = near_slope;
            if (ykw_bits(ratios[0]) < ykw_bits(ratios[1]))
                slope += (ratio - ratios[1]) * (far_slope - near_slope) / (ratios[0] - ratios[1]);
            bits = ykw_min(ykw_max(ykw_bits(gammas[2] + (ratio - ratios[2]) / slope), ykw_bits(gammas[1])), bits);
        }
        g->gammas[2 * (row * g->bins + bin) + upper] =
            (uint16_t)((((bits - t->gamma_min) >> (g->code_shift - 1)) + 1) >> 1);
    }
}

/* Chooses the bins. A pair spans half an octave of the ratio, or less if that would leave under 32 pairs. That
 * keeps the guesses small, since each process has its own: 140 kB for an inverse of the default table. */
static void ykw_choose_bins(const yukawa_table *t, const ykw_surface *s, int energy, ykw_guesses *g) {
    g->min_key = g->max_key = ykw_bits(1);
    for (int64_t row = 0; row < t->kappas; row++) {
        const ykw_row_ends ends = ykw_ends_of_row(t, s, row);
        const ykw_side side = ykw_side_of_row(t, s, &ends, row, 0);
        const int64_t least = ykw_key_at_node(t, s, energy, &side, ykw_first_node(t, &ends) + 1);
        const int64_t greatest = ykw_key_at_node(t, s, energy, &side, ykw_last_inner_node(t, &ends));
        if (least > 0 && least < g->min_key) g->min_key = least;
        if (greatest > g->max_key && greatest < ykw_bits(1e100)) g->max_key = greatest;
    }
    g->max_key |= UINT32_MAX; /* with shift at least 32, both bounds suit ykw_clamp_bits256 */
    const int64_t span = g->max_key - g->min_key;
    g->shift = 33;                                                               /* of a pair, at first */
    while (span >> g->shift >= (g->shift < 51 ? 64 : 4 * t->gammas)) g->shift++; /* 4 gammas bounds the memory */
    g->min_key = g->min_key >> g->shift << g->shift, g->bins = 2 * ((g->max_key - g->min_key) >> g->shift) + 3;
    g->other_bits = 64 - g->shift--;
}

/* Returns the guesses for a fast surface, in one allocation, or NULL. Exceptions must be masked. */
YKW_OUT_OF_LINE ykw_guesses *ykw_new_guesses(const yukawa_table *t, const ykw_surface *s, int energy) {
    ykw_guesses sized = {NULL, NULL, 0, 0, 0, 0, 0, 0};
    ykw_choose_bins(t, s, energy, &sized);
    while ((t->gamma_max - t->gamma_min) >> sized.code_shift >= UINT16_MAX) sized.code_shift++;
    const size_t row_size = sizeof *sized.ends + 2 * (size_t)sized.bins * sizeof *sized.gammas;
    ykw_guesses *g = (ykw_guesses *)malloc(sizeof *g + (size_t)t->kappas * row_size);
    if (!g) return NULL;
    *g = sized;
    g->ends = (ykw_row_ends *)(void *)(g + 1), g->gammas = (uint16_t *)(void *)(g->ends + t->kappas);
    for (int64_t row = 0; row < t->kappas; row++) {
        g->ends[row] = ykw_ends_of_row(t, s, row);
        ykw_fill_bins(t, s, energy, g, row, 0), ykw_fill_bins(t, s, energy, g, row, 1);
    }
    return g;
}
#endif /* YKW_AVX2 */
