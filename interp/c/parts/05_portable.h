
/* ---- Portable look-ups. They define what the vector code computes. ---- */

/* Returns whether a state is on the grid, with the bits of its kappa at least kappa_min. */
YKW_INLINE int ykw_contains(const yukawa_table *t, int64_t kappa_min, double kappa, double gamma) {
    const int64_t k = ykw_bits(kappa), g = ykw_bits(gamma), minus_zero = INT64_MIN;
    return g >= t->gamma_min && g <= t->gamma_max && k <= t->kappa_max &&
           (k >= kappa_min || (k == minus_zero && kappa_min == 0));
}

/* Returns 1/(cell width), from the bits of gamma. */
YKW_INLINE double ykw_inv_width(const yukawa_table *t, int64_t bits) {
    return ykw_double((int64_t)(t->inv_width_bias - (uint64_t)(bits & YKW_INFINITY)));
}

/* A state's cell, and its position in the cell. In the B-spline layout, y is in units of the cell's width. */
typedef struct {
    const double *rows, *basis;
    double kappa, gamma;      /* after YKW_BARRIER */
    double x, y, y_per_gamma; /* x runs from 0 to 1 across the cell in kappa */
} ykw_location;

YKW_INLINE ykw_location ykw_locate(const yukawa_table *t, const ykw_surface *s, int fast, double kappa, double gamma) {
    const int64_t bits = ykw_bits(gamma), j = bits >> t->shift;
    YKW_BARRIER(kappa);
    YKW_BARRIER(gamma);
    const double scaled = kappa * t->cells_per_kappa;
    const int64_t i = (int64_t)scaled;
    ykw_location p;
    p.rows = s->coefficients + (fast ? 4 * i + (j * s->gamma_stride - s->first) : i * s->kappa_stride + (j - s->first));
    p.basis = t->bases + 16 * (j & t->octave_mask);
    p.kappa = kappa, p.gamma = gamma;
    p.x = scaled - (double)i;
    p.y_per_gamma = fast ? 1 : ykw_inv_width(t, bits);
    p.y = gamma - ykw_double(bits & t->edge_mask);
    if (!fast) p.y *= p.y_per_gamma;
    return p;
}

/* A dual number: a value and its derivative. */
typedef struct {
    double value, slope;
} ykw_dual;

/* c0 + c1 x + c2 x^2 + c3 x^3 and its derivative. */
YKW_INLINE ykw_dual ykw_cubic(double x, double c0, double c1, double c2, double c3) {
    const double cubic = c3 * x, square = cubic + c2, linear = square * x + c1;
    const ykw_dual result = {linear * x + c0, (cubic + square) * x + linear};
    return result;
}

/* Six times the sum of four uniform cubic B-splines with coefficients c0 to c3, and its derivative. */
YKW_INLINE ykw_dual ykw_b_spline(double x, double c0, double c1, double c2, double c3) {
    const double z = 1 - x, t = 3 * (x * z) + 3;
    const ykw_dual result = {(z * z * z * c0 + x * x * x * c3) + ((z * t + 1) * c1 + (x * t + 1) * c2),
                             3 * (z * z * (c1 - c0) + x * x * (c3 - c2) + (2 * (x * z) + 1) * (c2 - c1))};
    return result;
}

/* What turns six times a sum of rows into the spline. Strips already hold a sixth. */
YKW_INLINE double ykw_row_factor(int fast) { return fast ? 1 : (double)1 / 6; }

YKW_INLINE double ykw_sqrt(double v) {
    YKW_BARRIER(v);
    return sqrt(v);
}

/* Divides by the weight: turns the spline's value and gradient into the quantity's value and gradient. */
YKW_INLINE yukawa_gradient ykw_unweight(const ykw_surface *s, int with_gradient, yukawa_gradient g, double kappa,
                                        double gamma) {
    const double scale = 1 / (s->a * (kappa * kappa) + (s->b * gamma + s->c));
    YKW_BARRIER(g.value); /* -ffast-math could apply a huge scale before a small factor, and overflow */
    g.value *= scale;
    if (!with_gradient) {
        if (s->squared) g.value = ykw_sqrt(g.value);
        return g;
    }
    if (ykw_bits(g.value) == YKW_INFINITY) {
        g.d_kappa = -g.value, g.d_gamma = g.value; /* the formulas below would give NaN */
        return g;
    }
    g.d_kappa = (g.d_kappa - g.value * kappa * (2 * s->a)) * scale;
    g.d_gamma = (g.d_gamma - g.value * s->b) * scale;
    if (s->squared) {
        g.value = ykw_sqrt(g.value);
        g.d_kappa *= 0.5 / g.value, g.d_gamma *= 0.5 / g.value;
    }
    return g;
}

YKW_INLINE ykw_dual ykw_dot(const ykw_dual *w, const double *c) {
    const ykw_dual sum = {(w[0].value * c[0] + w[1].value * c[1]) + (w[2].value * c[2] + w[3].value * c[3]),
                          (w[0].slope * c[0] + w[1].slope * c[1]) + (w[2].slope * c[2] + w[3].slope * c[3])};
    return sum;
}

/* Evaluates a located state. The derivatives are valid only if with_gradient is set. */
YKW_INLINE yukawa_gradient ykw_evaluate_c(const yukawa_table *t, const ykw_surface *s, int fast, int with_gradient,
                                          ykw_location p) {
    const double *c = p.rows;
    ykw_dual r0, r1, r2, r3;
    if (fast) {
        r0 = ykw_cubic(p.y, c[0], c[1], c[2], c[3]), r1 = ykw_cubic(p.y, c[4], c[5], c[6], c[7]);
        r2 = ykw_cubic(p.y, c[8], c[9], c[10], c[11]), r3 = ykw_cubic(p.y, c[12], c[13], c[14], c[15]);
    } else {
        ykw_dual w[4];
        for (int k = 0; k < 4; k++) w[k] = ykw_cubic(p.y, p.basis[k], p.basis[4 + k], p.basis[8 + k], p.basis[12 + k]);
        r0 = ykw_dot(w, c), r1 = ykw_dot(w, c + s->kappa_stride);
        r2 = ykw_dot(w, c + 2 * s->kappa_stride), r3 = ykw_dot(w, c + 3 * s->kappa_stride);
    }
    const ykw_dual in_x = ykw_b_spline(p.x, r0.value, r1.value, r2.value, r3.value);
    const double in_y = ykw_b_spline(p.x, r0.slope, r1.slope, r2.slope, r3.slope).value, f = ykw_row_factor(fast);
    const yukawa_gradient g = {in_x.value * f, in_x.slope * (f * t->cells_per_kappa), in_y * (f * p.y_per_gamma)};
    return ykw_unweight(s, with_gradient, g, p.kappa, p.gamma);
}

static yukawa_gradient ykw_nan_gradient(void) {
    const yukawa_gradient g = {ykw_nan(), ykw_nan(), ykw_nan()};
    return g;
}

/* Looks up a state that is off the grid, or whose kappa is below safe_kappa_min. */
YKW_COLD yukawa_gradient ykw_slow_path(const yukawa_table *t, const ykw_surface *s, int with_gradient, double kappa,
                                       double gamma) {
    yukawa_gradient g = ykw_nan_gradient();
    if (!ykw_contains(t, t->kappa_min, kappa, gamma)) return g;
    ykw_surface unguarded = *s; /* its fast path takes every kappa of the table */
    unguarded.safe_kappa_min = t->kappa_min;
    fenv_t caller;
    feholdexcept(&caller);
    if (with_gradient) g = s->grad(t, &unguarded, kappa, gamma);
    else g.value = s->at(t, &unguarded, kappa, gamma);
    fesetenv(&caller);
    return g;
}

/* ykw_slow_path for the value alone. Calling it is a tail call, so the fast path needs no stack frame. */
YKW_COLD double ykw_slow_value(const yukawa_table *t, const ykw_surface *s, double kappa, double gamma) {
    return ykw_slow_path(t, s, 0, kappa, gamma).value;
}

/* Defines the functions at and grad of a ykw_surface, for one kernel and one layout. */
#define YKW_DEFINE_SINGLES(target, evaluate, fast, at, grad)                                                      \
    target static double at(const yukawa_table *t, const ykw_surface *s, double kappa, double gamma) {            \
        if (!ykw_contains(t, s->safe_kappa_min, kappa, gamma)) return ykw_slow_value(t, s, kappa, gamma);         \
        return evaluate(t, s, fast, 0, ykw_locate(t, s, fast, kappa, gamma)).value;                               \
    }                                                                                                             \
    target static yukawa_gradient grad(const yukawa_table *t, const ykw_surface *s, double kappa, double gamma) { \
        if (!ykw_contains(t, s->safe_kappa_min, kappa, gamma)) return ykw_slow_path(t, s, 1, kappa, gamma);       \
        return evaluate(t, s, fast, 1, ykw_locate(t, s, fast, kappa, gamma));                                     \
    }

#define YKW_PORTABLE
YKW_DEFINE_SINGLES(YKW_PORTABLE, ykw_evaluate_c, 1, ykw_at_fast_c, ykw_grad_fast_c)
YKW_DEFINE_SINGLES(YKW_PORTABLE, ykw_evaluate_c, 0, ykw_at_c, ykw_grad_c)

enum { YKW_BLOCK = 256 }; /* the most states that a batch works on at once */

/* The arrays of a batch. d_kappas or d_gammas is NULL if that derivative is not wanted. */
typedef struct {
    const double *kappas, *gammas;
    double *values, *d_kappas, *d_gammas;
} ykw_arrays;

YKW_INLINE int ykw_wants_gradient(const ykw_arrays *io) { return io->d_kappas || io->d_gammas; }

/* Returns the arrays from state i on. */
YKW_INLINE ykw_arrays ykw_skip(ykw_arrays io, size_t i) {
    io.kappas += i, io.gammas += i, io.values += i;
    if (io.d_kappas) io.d_kappas += i;
    if (io.d_gammas) io.d_gammas += i;
    return io;
}

/* Four strips are in two or three cache lines. */
YKW_INLINE void ykw_prefetch_cell(const double *cell) {
    YKW_PREFETCH(cell), YKW_PREFETCH(cell + 8), YKW_PREFETCH(cell + 12);
}

YKW_INLINE void ykw_store(const ykw_arrays *io, size_t i, int with_gradient, yukawa_gradient g) {
    io->values[i] = g.value;
    if (with_gradient && io->d_kappas) io->d_kappas[i] = g.d_kappa;
    if (with_gradient && io->d_gammas) io->d_gammas[i] = g.d_gamma;
}

/* The portable batch. Returns how many values are NaN. It locates a group of states before it reads any of
 * their cells, so that the cache misses overlap. */
YKW_INLINE size_t ykw_batch_c(const yukawa_table *t, const ykw_surface *s, int fast, int with_gradient, size_t n,
                              ykw_arrays io) {
    enum { GROUP = 32 };
    ykw_location locations[GROUP];
    size_t missed = 0;
    for (size_t from = 0; from < n; from += GROUP) {
        const size_t count = n - from < GROUP ? n - from : (size_t)GROUP;
        const double *kappas = io.kappas + from, *gammas = io.gammas + from;
        for (size_t i = 0; i < count; i++) {
            locations[i].rows = NULL;
            if (!ykw_contains(t, s->safe_kappa_min, kappas[i], gammas[i])) continue;
            locations[i] = ykw_locate(t, s, fast, kappas[i], gammas[i]);
            if (fast) ykw_prefetch_cell(locations[i].rows);
        }
        for (size_t i = 0; i < count; i++) {
            const yukawa_gradient g = locations[i].rows ? ykw_evaluate_c(t, s, fast, with_gradient, locations[i])
                                                        : ykw_slow_path(t, s, with_gradient, kappas[i], gammas[i]);
            ykw_store(&io, from + i, with_gradient, g);
            missed += (size_t)ykw_is_nan(g.value);
        }
    }
    return missed;
}
