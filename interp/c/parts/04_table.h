
/* ---- The table ---- */

/* What the vector inverse starts from. The section on vector inverses describes it. */
typedef struct ykw_guesses ykw_guesses;

/* What finds a state's phase. The section on phases describes it. */
typedef struct ykw_phases ykw_phases;

/* What the vector code needs of a quantity that is fast in every patch. That section describes it too. */
typedef struct ykw_joint ykw_joint;

/* A surface is the bicubic spline of one quantity q. The spline holds w q, or w q^2 if squared is set, where
 * the weight w is a kappa^2 + b gamma + c. A cell is four rows of four coefficients. Each row belongs to one
 * B-spline in kappa, so neighbouring cells share three rows. There are two layouts:
 *
 * - In the fast layout a row is a strip: a sixth of a cubic in y, which is gamma minus the cell's lower edge.
 *   The four strips are adjacent.
 * - In the B-spline layout a row holds the coefficients of four B-splines in gamma, and is part of one matrix.
 *
 * The last node of each axis begins a cell too, so the upper edges need no special case. Nor does a ceiling, or a
 * crystal's floor: every cell beyond either has a NaN coefficient, and so gives NaN. */
typedef struct ykw_surface {
    double (*at)(const yukawa_table *, const struct ykw_surface *, double kappa, double gamma);
    yukawa_gradient (*grad)(const yukawa_table *, const struct ykw_surface *, double kappa, double gamma);
    const double *coefficients; /* NULL if the table lacks the quantity */
    const double *spline;       /* the B-spline coefficients, whether or not fast is set */
    int fast, squared;
    int64_t kappa_stride, gamma_stride, first; /* cell (i, j) is at i kappa_stride + j gamma_stride - first */
    double a, b, c, max_error;
    /* The bits of the least kappa at which nothing can overflow. It is the table's kappa_min, unless the weight
     * is zero at kappa = 0. Between the two, look-ups take a slow path that masks floating-point exceptions. */
    int64_t safe_kappa_min;
    /* For a vector batch's check of a whole block: bounds on the upper 32 bits of two kappas and of two gammas. */
    int32_t least[4], greatest[4], spread[4];
    ykw_guesses *guesses[2]; /* for the quantity and for the total energy, or NULL */
    int rises[2];            /* with phases: whether each of those two rises with gamma within a phase */
    ykw_joint *joint;        /* with phases, or NULL */
} ykw_surface;

enum { YKW_KERNEL_C, YKW_KERNEL_AVX2, YKW_KERNEL_AVX512 };

struct yukawa_table {
    /* The domain's bounds, as the bit patterns of doubles. Compared as signed integers, non-negative doubles
     * keep their order, and negative doubles and NaN fall outside any bounds. -ffast-math can remove a call of
     * isnan, but not an integer comparison. */
    int64_t kappa_min, kappa_max, gamma_min, gamma_max;

    double cells_per_kappa;  /* the cell index i is kappa times this, rounded down */
    int shift;               /* the cell index j is the bits of gamma shifted right by this */
    int64_t edge_mask;       /* the bits of gamma that give its cell's lower edge */
    uint64_t inv_width_bias; /* subtracting gamma's exponent bits gives the bits of 1/(cell width) */
    int64_t octave_mask;     /* mask of the bits of j that count cells within an octave */
    const double *bases;     /* for each cell of an octave, [p][k] multiplies (y/width)^p in B-spline k */

    ykw_surface surfaces[YUKAWA_QUANTITY_COUNT];
    int64_t first_i, first_j, kappas, gammas; /* the first node, and how many are along each axis */
    int has_floor;                            /* set in a crystal's patch */
    int kernel;
    char model[32];
    void *allocation, *mapping; /* what yukawa_close frees */
    size_t mapped;

    /* A table with phases has a domain, but no grid, and its surfaces pass each look-up on to a patch. Its
     * cells_per_kappa is that of the patch that is widest in kappa. */
    ykw_phases *phases;    /* NULL for a table without phases */
    yukawa_table *patches; /* each is a table without phases */
    int patch_count;
    yukawa_table *alone[YUKAWA_NO_PHASE]; /* the table of each phase, or NULL */
    int is_part;                          /* set in the table of a phase, which its parent frees */
};

#define YKW_INFINITY INT64_C(0x7ff0000000000000) /* also the mask of the exponent bits */
#define YKW_NAN INT64_C(0x7ff8000000000000)

YKW_INLINE int64_t ykw_bits(double v) {
    int64_t bits;
    memcpy(&bits, &v, sizeof bits);
    return bits;
}

YKW_INLINE double ykw_double(int64_t bits) {
    double v;
    memcpy(&v, &bits, sizeof v);
    return v;
}

/* These two pass through a volatile, so that -ffast-math cannot optimize a NaN away. */
static double ykw_nan(void) {
    volatile int64_t bits = YKW_NAN;
    return ykw_double(bits);
}

YKW_INLINE int ykw_is_nan(double v) {
    volatile int64_t bits = ykw_bits(v);
    return (bits & INT64_MAX) > YKW_INFINITY;
}

YKW_INLINE const ykw_surface *ykw_surface_of(const yukawa_table *t, int quantity) {
    return t && quantity >= 0 && quantity < YUKAWA_QUANTITY_COUNT && t->surfaces[quantity].coefficients
               ? &t->surfaces[quantity]
               : NULL;
}

int yukawa_has(const yukawa_table *table, int quantity) { return ykw_surface_of(table, quantity) != NULL; }

double yukawa_max_error(const yukawa_table *table, int quantity) {
    const ykw_surface *s = ykw_surface_of(table, quantity);
    return s ? s->max_error : ykw_nan();
}

const char *yukawa_model(const yukawa_table *table) { return table ? table->model : ""; }

const char *yukawa_kernel(const yukawa_table *table) {
    static const char names[][8] = {"c", "avx2", "avx512"};
    return names[table ? table->kernel : YKW_KERNEL_C];
}

yukawa_bounds yukawa_domain(const yukawa_table *table) {
    yukawa_bounds d = {ykw_nan(), ykw_nan(), ykw_nan(), ykw_nan()};
    if (table) {
        d.kappa_min = ykw_double(table->kappa_min), d.kappa_max = ykw_double(table->kappa_max);
        d.gamma_min = ykw_double(table->gamma_min), d.gamma_max = ykw_double(table->gamma_max);
    }
    return d;
}

/* Returns the B-spline coefficients of the row of cells that begins at kappa's node i. */
YKW_INLINE const double *ykw_row(const yukawa_table *t, const ykw_surface *s, int64_t i) {
    return s->spline + (i - t->first_i) * (t->gammas + 3);
}

/* Returns the bits of the least gamma in the row of cells from kappa's node i. Over a floor, the last of the four
 * rows of coefficients begins with a NaN for each cell that is outside. A binary search counts them. */
YKW_INLINE int64_t ykw_min_gamma_of_row(const yukawa_table *t, const ykw_surface *s, int64_t i) {
    const double *row = ykw_row(t, s, i + 3);
    if (!t->has_floor) return t->gamma_min;
    int64_t cells = 0;
    for (int64_t span = t->gammas - 1; span > 1; span -= span / 2)
        if (ykw_is_nan(row[cells + span / 2 - 1])) cells += span / 2;
    return t->gamma_min + (cells << t->shift);
}

/* Returns the bits of the greatest gamma in the row of cells from kappa's node i. Under a ceiling, a row with n
 * nodes has n + 2 coefficients and then NaN, and its domain ends one double below the last node. A binary
 * search finds n. */
YKW_INLINE int64_t ykw_max_gamma_of_row(const yukawa_table *t, const ykw_surface *s, int64_t i) {
    const double *row = ykw_row(t, s, i);
    if (!ykw_is_nan(row[t->gammas + 1])) return t->gamma_max;
    int64_t nodes = 2;
    for (int64_t span = t->gammas - 2; span > 1; span -= span / 2)
        if (!ykw_is_nan(row[nodes + span / 2 + 1])) nodes += span / 2;
    return t->gamma_min + ((nodes - 1) << t->shift) - 1;
}

/* A range of gamma, as bits, with its ends included. With phases, one patch serves it. */
typedef struct {
    int64_t min, max;
    int patch;
} ykw_span;

/* Returns the gammas of a table without phases, at a kappa within the bounds. */
YKW_INLINE ykw_span ykw_row_span(const yukawa_table *t, const ykw_surface *s, double kappa) {
    YKW_BARRIER(kappa);
    const int64_t i = (int64_t)(kappa * t->cells_per_kappa);
    const ykw_span span = {ykw_min_gamma_of_row(t, s, i), ykw_max_gamma_of_row(t, s, i), 0};
    return span;
}

YKW_INLINE int64_t ykw_min(int64_t a, int64_t b) { return a < b ? a : b; }
YKW_INLINE int64_t ykw_max(int64_t a, int64_t b) { return a > b ? a : b; }

static double ykw_clamp(double v, int64_t least, int64_t most) {
    return ykw_is_nan(v) ? v : ykw_double(ykw_min(ykw_max(ykw_bits(v), least), most));
}
