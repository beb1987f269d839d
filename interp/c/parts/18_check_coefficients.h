
/* ---- Checking the coefficients of a table without phases, or of a patch. Exceptions must be masked. ---- */

enum { YKW_MIN_NODES = 7 }; /* along an axis: the spline's end conditions take this many */

/* Returns whether |difference| is at most a finite bound. It compares bits, so NaN fails under -ffast-math too. */
YKW_INLINE int ykw_is_within(double difference, double bound) {
    YKW_BARRIER(difference);
    YKW_BARRIER(bound);
    const int64_t most = ykw_bits(bound) & INT64_MAX;
    return (ykw_bits(difference) & INT64_MAX) <= most && most < YKW_INFINITY;
}

/* Returns whether the bases are the grid's, to rounding. This is the Cox-de Boor recurrence, applied to polynomial
 * coefficients, in each cell of the octave from gamma = 1. */
static int ykw_bases_match(const yukawa_table *t) {
    for (int64_t cell = 0; cell <= t->octave_mask; cell++) {
        const int64_t j = (ykw_bits(1) >> t->shift) + cell;
        double knots[6], basis[16] = {1};
        for (int k = 0; k < 6; k++)
            knots[k] = (ykw_double((j + k - 2) << t->shift) - ykw_double(j << t->shift)) * (double)(t->octave_mask + 1);
        for (int degree = 1; degree <= 3; degree++) {
            double next[16] = {0};
            for (int k = 0; k < degree; k++)
                for (int p = 0; p < degree; p++) {
                    const int at = 4 * p + k;
                    const double low = knots[3 + k - degree], high = knots[3 + k], c = basis[at] / (high - low);
                    next[at] += high * c, next[at + 4] -= c, next[at + 1] -= low * c, next[at + 5] += c;
                }
            memcpy(basis, next, sizeof basis);
        }
        for (int at = 0; at < 16; at++)
            if (!ykw_is_within(t->bases[16 * cell + at] - basis[at], 1e-14)) return 0;
    }
    return 1;
}

/* Returns whether n doubles are all finite. The exponent of any other is all ones, and so carries into the sign. */
static int ykw_are_finite(const double *v, int64_t n) {
    uint64_t carries = 0;
    for (int64_t i = 0; i < n; i++) {
        uint64_t bits;
        memcpy(&bits, v + i, sizeof bits);
        carries |= (bits & YKW_INFINITY) + (UINT64_C(1) << 52);
    }
    return !(carries >> 63);
}

/* Returns how many of n doubles are NaN. */
static int64_t ykw_count_nans(const double *v, int64_t n) {
    int64_t count = 0;
    for (int64_t i = 0; i < n; i++) count += ykw_is_nan(v[i]);
    return count;
}

/* Returns whether every spline is finite within the ceiling or the floor that gamma_melt's shows, and NaN beyond it.
 * Neither may fall with kappa, and each axis needs YKW_MIN_NODES nodes with values. */
static int ykw_splines_are_valid(const yukawa_table *t) {
    const int64_t width = t->gammas + 3, last = t->kappas - 1;
    int64_t before = t->has_floor ? 0 : t->gammas;
    for (int64_t row = 0; row < t->kappas + 3; row++) {
        const int64_t i = t->has_floor ? ykw_min(ykw_max(row - 2, 0), last) : ykw_min(row, last);
        const double *melting = t->surfaces[YUKAWA_GAMMA_MELT].spline + i * width + (t->has_floor ? 2 * width : 2);
        const int64_t missing = ykw_count_nans(melting, t->gammas); /* the nodes without values at kappa's node i */
        const int must_be_whole = t->has_floor ? i < YKW_MIN_NODES : last - i < YKW_MIN_NODES;
        if (missing > (must_be_whole ? 0 : t->gammas - YKW_MIN_NODES) ||
            (t->has_floor ? missing < before : missing > before))
            return 0;
        before = missing;
        const int64_t nans = missing + (missing && !t->has_floor);
        for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++) {
            if (!t->surfaces[q].spline) continue;
            const double *c = t->surfaces[q].spline + row * width;
            if (!ykw_are_finite(t->has_floor ? c + nans : c, width - nans) ||
                ykw_count_nans(t->has_floor ? c : c + width - nans, nans) != nans)
                return 0;
        }
    }
    return 1;
}

/* Computes the strip of a row of a spline in gamma's cell j, as a cubic in y/(cell width). */
YKW_INLINE void ykw_unit_strip(const yukawa_table *t, const ykw_surface *s, int64_t row, int64_t j, double *strip) {
    const double *c = s->spline + row * (t->gammas + 3) + j, *b = t->bases + 16 * ((t->first_j + j) & t->octave_mask);
    for (int p = 0; p < 4; p++, b += 4) strip[p] = (b[0] * c[0] + b[1] * c[1] + b[2] * c[2] + b[3] * c[3]) * (1.0 / 6);
}

/* Returns whether strips equal their valid spline, to rounding, and are NaN where it is. */
static int ykw_strips_match(const yukawa_table *t, const ykw_surface *s, const double *strips) {
    const double underflow = 1e-200; /* more than a subnormal's rounding, times the cube of any cell's width */
    for (int64_t j = 0; j < t->gammas; j++) {
        const double width = 1 / ykw_inv_width(t, t->gamma_min + (j << t->shift));
        const double powers[] = {1, width, width * width, width * width * width};
        for (int64_t row = 0; row < t->kappas + 3; row++, strips += 4) {
            double want[4], size = 0, difference = 0;
            ykw_unit_strip(t, s, row, j, want);
            for (int p = 0; p < 4; p++) size += fabs(want[p]), difference += fabs(strips[p] * powers[p] - want[p]);
            if (!ykw_is_within(difference, 1e-12 * size + underflow) &&
                (ykw_are_finite(s->spline + row * (t->gammas + 3) + j, 4) || ykw_count_nans(strips, 4) != 4))
                return 0;
        }
    }
    return 1;
}
