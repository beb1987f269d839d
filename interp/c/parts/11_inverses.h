
/* ---- Inverses ----
 *
 * At one kappa the spline is a piecewise cubic P(gamma), and every inverse is the root of
 * P - alpha - beta gamma. The B-spline coefficients are close to the values of P, so a binary search of the
 * coefficients finds the cell. One step from the secant's root then usually converges. A root is accepted only
 * if its residual is small; otherwise the solver falls back to bisection. */

/* Returns the surface to invert, or NULL if there is none. */
YKW_INLINE const ykw_surface *ykw_invertible(const yukawa_table *t, int quantity) {
    if (quantity == YUKAWA_ENERGY) quantity = YUKAWA_U_EX;
    if (quantity == YUKAWA_ENERGY_CORR) quantity = YUKAWA_U_CORR;
    const ykw_surface *s = ykw_surface_of(t, quantity);
    if (!s || ykw_definitions[quantity].trend == YKW_MONOTONIC) return s;
    const int has_crystal = t->alone[YUKAWA_BCC] || t->alone[YUKAWA_FCC];
    return ykw_definitions[quantity].trend == YKW_MONOTONIC_IN_FLUID && !has_crystal ? s : NULL;
}

YKW_INLINE int ykw_has_kappa(const yukawa_table *t, double kappa) {
    return ykw_contains(t, t->kappa_min, kappa, ykw_double(t->gamma_min));
}

YKW_INLINE int ykw_is_energy(int quantity) { return quantity >= YUKAWA_ENERGY; }

/* Returns whether |v| < limit. It is false for NaN, and raises no exception. */
YKW_INLINE int ykw_abs_is_less(double v, double limit) {
    volatile int64_t bits = ykw_bits(v);
    return (bits & INT64_MAX) < ykw_bits(limit);
}

/* Evaluates the function that is being inverted, at the gamma with the given bits. */
static double ykw_forward(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, int64_t bits) {
    double v = s->at(t, s, kappa, ykw_double(bits));
    if (!energy) return v;
    YKW_BARRIER(v);
    return (1.5 + v) / ykw_double(bits);
}

/* Returns whether a value equals the value at the table's edge, allowing for rounding and for noise in a
 * quantity that has levelled off. */
static int ykw_is_on_edge(double value, double edge) {
    return ykw_abs_is_less(edge, DBL_MAX) && (value < 0) == (edge < 0) && fabs(value - edge) < 5e-11 * fabs(edge);
}

/* Returns whether a value may have an inverse. At a tiny kappa the mean field is near the largest double. It has no
 * inverse there, and computing one could overflow. */
YKW_INLINE int ykw_is_solvable(const ykw_surface *s, double kappa, double value) {
    return ykw_abs_is_less(value, 1e300) && !ykw_abs_is_less(s->a * (kappa * kappa) + s->b + s->c, 1e-250);
}

static double ykw_bisect(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double value,
                         ykw_span span) {
    int64_t lo = span.min, hi = span.max;
    if (!ykw_is_solvable(s, kappa, value)) return ykw_nan();
    YKW_BARRIER(value);
    const double first = ykw_forward(t, s, energy, kappa, lo), last = ykw_forward(t, s, energy, kappa, hi);
    if (!(first < value && value < last) && !(last < value && value < first))
        return ykw_is_on_edge(value, first) ? ykw_double(lo) : ykw_is_on_edge(value, last) ? ykw_double(hi) : ykw_nan();
    while (hi - lo > 1) {
        const int64_t middle = lo + (hi - lo) / 2;
        if ((ykw_forward(t, s, energy, kappa, middle) < value) == (first < value)) lo = middle;
        else hi = middle;
    }
    return ykw_double(hi);
}

/* The equation at one kappa. Coefficient m of P is the sum of weights[i] rows[i stride + m]. */
typedef struct {
    const double *rows;
    int64_t stride;
    double weights[4], alpha, beta;
} ykw_equation;

YKW_INLINE double ykw_coefficient(const ykw_equation *e, int64_t m) {
    const double *c = e->rows + m, *w = e->weights;
    return (w[0] * c[0] + w[1] * c[e->stride]) + (w[2] * c[2 * e->stride] + w[3] * c[3 * e->stride]);
}

/* Returns whether coefficient m is below the line alpha + beta gamma. A coefficient is compared at its Greville
 * abscissa, the mean of three knots. That is node m - 1, or a sixth of a cell past that node where a new octave
 * doubles the width of the cells. */
YKW_INLINE int ykw_is_below_line(const yukawa_table *t, const ykw_equation *e, int64_t m) {
    const int64_t j = t->first_j + m - 1, bits = (j << t->shift) + (j & t->octave_mask ? 0 : -t->edge_mask / 6);
    return ykw_coefficient(e, m) < e->alpha + e->beta * ykw_double(bits);
}

/* Returns the cell of the root, or a neighbouring cell. The binary search uses branches, which the processor
 * predicts since nearby states take the same path. The last few cells are counted without branches. */
YKW_INLINE int64_t ykw_search(const yukawa_table *t, const ykw_equation *e, int64_t first, int64_t end) {
    const int starts_below = ykw_is_below_line(t, e, first);
    int64_t cell = first, span = end - first, passed = 0;
    for (; span > 9; span -= span / 2) {
        if (ykw_is_below_line(t, e, cell + span / 2 + 1) != starts_below) continue;
        cell += span / 2;
        YKW_BRANCH();
    }
    for (int64_t k = 1; k < span; k++) passed += ykw_is_below_line(t, e, cell + k + 1) == starts_below;
    return cell + passed;
}

YKW_COLD double ykw_bisect_row(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double value) {
    return ykw_bisect(t, s, energy, kappa, value, ykw_row_span(t, s, kappa));
}

YKW_INLINE double ykw_solve(const yukawa_table *t, const ykw_surface *s, int has_floor, int energy, double kappa,
                            double value) {
    if (!ykw_abs_is_less(value, 1e100)) return ykw_bisect_row(t, s, energy, kappa, value);
    YKW_BARRIER(value);
    const double scaled = kappa * t->cells_per_kappa, w = s->a * (kappa * kappa) + s->c;
    const double target = s->squared ? value * fabs(value) : value;
    const int64_t i = (int64_t)scaled, max_gamma = ykw_max_gamma_of_row(t, s, i);
    const int64_t first = has_floor ? (ykw_min_gamma_of_row(t, s, i) - t->gamma_min) >> t->shift : 0,
                  end = (max_gamma + 1 - t->gamma_min) >> t->shift;
    const double x = scaled - (double)i, z = 1 - x, sixth = (double)1 / 6;
    const ykw_equation e = {
        ykw_row(t, s, i),
        t->gammas + 3,
        {sixth * z * z * z, 4 * sixth - x * x * (1 - 0.5 * x), 4 * sixth - z * z * (1 - 0.5 * z), sixth * x * x * x},
        energy ? -1.5 * w : target * w,
        energy ? value * w : target * s->b};
    int64_t cell = ykw_search(t, &e, first, end);
    for (int visits = 0; visits < 3 && cell >= first && cell < end; visits++) {
        const int64_t j = t->first_j + cell;
        const double edge = ykw_double(j << t->shift), width = ykw_double((j + 1) << t->shift) - edge;
        const double c0 = ykw_coefficient(&e, cell), c1 = ykw_coefficient(&e, cell + 1),
                     c2 = ykw_coefficient(&e, cell + 2), c3 = ykw_coefficient(&e, cell + 3);
        const double *b = t->bases + 16 * (j & t->octave_mask);
        const double d0 = (b[0] * c0 + b[1] * c1) + (b[2] * c2 - (e.alpha + e.beta * edge)); /* b[3] is zero */
        double d1 = (b[4] * c0 + b[5] * c1) + (b[6] * c2 - e.beta * width);                  /* and so is b[7] */
        const double d2 = (b[8] * c0 + b[9] * c1) + b[10] * c2;                              /* and b[11] */
        const double d3 = (b[12] * c0 + b[13] * c1) + (b[14] * c2 + b[15] * c3);
        const double allowed = 1e-12 * (fabs(e.alpha) + fabs(e.beta) * edge);
        if (fabs(d0) < allowed) return edge; /* a root on a node, which rounding could bounce between cells */
        if (!(fabs(d0) / 4 + 4 * (fabs(d2) + fabs(d3)) + DBL_MIN < fabs(d1))) break; /* the steps might diverge */
        YKW_BARRIER(d1);

        double y = -d0 / (d1 + (d2 + d3));
        for (int steps = 0; steps < 3 && y >= 0 && y <= 1; steps++) {
            YKW_BARRIER(y);
            /* Newton's step and two more terms of the series reversion leave an error of the fourth order. */
            const double half_curvature = 3 * d3 * y + d2, inv_slope = 1 / ((half_curvature + d2) * y + d1);
            const double u = -ykw_cubic(y, d0, d1, d2, d3).value * inv_slope, p = half_curvature * inv_slope,
                         q = d3 * inv_slope;
            y = (y + u) + u * u * (u * (2 * p * p - q) - p);
            if (y >= 0 && y <= 1 && fabs(ykw_cubic(y, d0, d1, d2, d3).value) < allowed)
                return ykw_bits(edge + y * width) < max_gamma ? edge + y * width : ykw_double(max_gamma);
        }
        cell += y < 0 ? -1 : 1;
    }
    return ykw_bisect_row(t, s, energy, kappa, value);
}

#ifdef YKW_AVX2
YKW_AVX2 static double ykw_solve_avx2(const yukawa_table *t, const ykw_surface *s, int energy, double kappa,
                                      double value) {
    return t->has_floor ? ykw_solve(t, s, 1, energy, kappa, value) : ykw_solve(t, s, 0, energy, kappa, value);
}
#endif

/* Inverts a table without phases by that search. */
static double ykw_invert_by_search(const yukawa_table *t, const ykw_surface *s, int energy, double kappa,
                                   double value) {
    if (!s || !ykw_has_kappa(t, kappa)) return ykw_nan();
    YKW_BARRIER(kappa);
#ifdef YKW_AVX2
    if (t->kernel != YKW_KERNEL_C) return ykw_solve_avx2(t, s, energy, kappa, value);
#endif
    return t->has_floor ? ykw_solve(t, s, 1, energy, kappa, value) : ykw_solve(t, s, 0, energy, kappa, value);
}

yukawa_range yukawa_reach(const yukawa_table *table, int quantity, double kappa) {
    const ykw_surface *s = ykw_invertible(table, quantity);
    yukawa_range r = {ykw_nan(), ykw_nan()};
    if (!s || !ykw_has_kappa(table, kappa)) return r;
    const int unsafe = ykw_bits(kappa) < s->safe_kappa_min; /* an energy may overflow there */
    fenv_t caller;
    if (unsafe) feholdexcept(&caller);
    ykw_span spans[YKW_REGIONS];
    const int count = ykw_spans(table, kappa, spans);
    r.min = r.max = ykw_forward(table, s, ykw_is_energy(quantity), kappa, spans[0].min);
    for (int k = 1; k < 2 * count; k++) {
        const double end =
            ykw_forward(table, s, ykw_is_energy(quantity), kappa, k % 2 ? spans[k / 2].max : spans[k / 2].min);
        r.min = end < r.min ? end : r.min, r.max = end > r.max ? end : r.max;
    }
    YKW_BARRIER(r.min);
    YKW_BARRIER(r.max);
    if (unsafe) fesetenv(&caller);
    return r;
}
