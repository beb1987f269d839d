/* yukawa.h: equation-of-state tables of the Yukawa (screened Coulomb) fluid.
 * SPDX-License-Identifier: BSD-3-Clause
 *
 * This is the whole runtime, in C99 or C++11. It needs only libc and libm. Define
 * YUKAWA_IMPLEMENTATION before including it in one source file, or link libyukawa.a.
 *
 *     yukawa_table *t;
 *     int err = yukawa_open("default.ykw", &t);    // from "yukawa export --format flat"
 *     if (err) { puts(yukawa_strerror(err)); exit(1); }
 *     double u = yukawa_at(t, YUKAWA_U_EX, 2, 100);
 *     size_t missed = yukawa_batch(t, YUKAWA_U_EX, n, kappas, gammas, out);
 *     yukawa_close(t);
 *
 * A state is the screening parameter kappa = a/lambda and the coupling parameter gamma = Q^2/(a kT), where
 * a = (3/(4 pi n))^(1/3) is the Wigner-Seitz radius. A table's domain includes its edges. A look-up gives NaN
 * outside the domain, for a NaN argument, and for a quantity that the table lacks. Nothing extrapolates, and
 * only yukawa_clamp clamps. The domain is a rectangle. If the model stops near melting, it also has a ceiling:
 * an upper limit on gamma that rises with kappa.
 *
 * There is no global state. An open table never changes, so any number of threads
 * may use it, and look-ups never allocate. No look-up raises the floating-point
 * exceptions invalid, overflow or divide-by-zero, whatever its arguments, so a program
 * may trap them. All this holds under -ffast-math too.
 *
 * With GCC or Clang on x86-64, opening a table chooses AVX-512 or AVX2 code if the
 * processor has it; no -march is needed. To leave something out of the
 * implementation, define YUKAWA_NO_AVX512, YUKAWA_NO_SIMD or YUKAWA_NO_MMAP.
 */
#ifndef YUKAWA_H
#define YUKAWA_H

#include <stddef.h>

#define YUKAWA_VERSION "0.1.0"

#ifdef __cplusplus
extern "C" {
#endif

/* The quantities: per particle, in kT or k, and pressures and moduli in n kT.
 * "yukawa info" and docs/physics.md say what each is. */
enum {
    YUKAWA_ETA,
    YUKAWA_U_EX,
    YUKAWA_P_EX,
    YUKAWA_U_TH,
    YUKAWA_S_EX,
    YUKAWA_S_EX_EMPIRICAL,
    YUKAWA_F_EX,
    YUKAWA_MU_EX,
    YUKAWA_F_CORR,
    YUKAWA_U_CORR,
    YUKAWA_P_CORR,
    YUKAWA_CV_EX,
    YUKAWA_DPDT_EX,
    YUKAWA_DPDN_EX,
    YUKAWA_SHEAR_EX,
    YUKAWA_BULK_EX,
    YUKAWA_Z,
    YUKAWA_ADIABATIC_INDEX,
    YUKAWA_SOUND_SPEED,
    YUKAWA_EINSTEIN_FREQUENCY,
    YUKAWA_GAMMA_MELT,
    YUKAWA_QUANTITY_COUNT
};

/* An inverse takes a quantity, or one of these: the total energy per particle in Q^2/a, a unit that does not
 * depend on the temperature. The temperature then follows from kT = Q^2/(a gamma). */
enum {
    YUKAWA_ENERGY = 1000,     /* (3/2 + u_ex)/gamma */
    YUKAWA_ENERGY_CORR = 1001 /* (3/2 + u_corr)/gamma: without the mean field, so finite at kappa = 0 */
};

/* The regimes. */
enum {
    YUKAWA_OUTSIDE, /* not in the table's domain */
    YUKAWA_WEAK,    /* gamma < 0.05 gamma_melt: gas-like */
    YUKAWA_STRONG,  /* the strongly coupled fluid, up to melting */
    YUKAWA_FROZEN   /* gamma > gamma_melt: a solid; values continue the fluid branch */
};

/* The results of opening a table. yukawa_strerror describes each. */
enum {
    YUKAWA_OK,
    YUKAWA_ERROR_ARGUMENT,
    YUKAWA_ERROR_NOT_FOUND,
    YUKAWA_ERROR_READ, /* errno says why */
    YUKAWA_ERROR_MEMORY,
    YUKAWA_ERROR_PLATFORM,
    YUKAWA_ERROR_NOT_FLAT,
    YUKAWA_ERROR_ARROW,
    YUKAWA_ERROR_LFS_POINTER,
    YUKAWA_ERROR_VERSION,
    YUKAWA_ERROR_TRUNCATED,
    YUKAWA_ERROR_CHECKSUM,
    YUKAWA_ERROR_INVALID
};

typedef struct yukawa_table yukawa_table;

typedef struct yukawa_gradient {
    double value, d_kappa, d_gamma;
} yukawa_gradient;

typedef struct yukawa_bounds {
    double kappa_min, kappa_max, gamma_min, gamma_max;
} yukawa_bounds;

typedef struct yukawa_range {
    double min, max;
} yukawa_range;

/* Opens a flat table and verifies its checksum. Returns YUKAWA_OK, or an error with *table set to NULL. On
 * POSIX systems the file is memory-mapped, so all the processes of a machine share one copy. While the table is
 * open, you may delete the file or rename another file over it, as "yukawa export" does. You must not write
 * into the file, as cp does. */
int yukawa_open(const char *path, yukawa_table **table);

/* Like yukawa_open, for a flat table in memory, which must stay unchanged until yukawa_close. The data is used
 * in place if it is aligned to 8 bytes, and look-ups are fastest if it is aligned to 128. */
int yukawa_open_memory(const void *data, size_t size, yukawa_table **table);

/* Frees a table. Here and in every call below, NULL acts as a table with no quantities. */
void yukawa_close(yukawa_table *table);

const char *yukawa_strerror(int error);

/* Returns one quantity at one state. */
double yukawa_at(const yukawa_table *table, int quantity, double kappa, double gamma);

/* Returns one quantity with its partial derivatives. They are the derivatives of the interpolant itself, and
 * continuous across cells. Where the value is +Inf, d_kappa is -Inf and d_gamma is +Inf. */
yukawa_gradient yukawa_grad(const yukawa_table *table, int quantity, double kappa, double gamma);

/* Sets values[i] to yukawa_at of state i, to rounding, and returns how many values are NaN. A result does not
 * depend on its position in the batch. An output array may be one of the input arrays, but must not overlap
 * them otherwise. */
size_t yukawa_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas, const double *gammas,
                    double *values);

/* Like yukawa_batch, for yukawa_grad. Pass NULL for d_kappas or d_gammas to leave that derivative out. */
size_t yukawa_grad_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas, const double *gammas,
                         double *values, double *d_kappas, double *d_gammas);

/* Returns the gamma at which a quantity, or one of the two energies, has the given value at kappa: YUKAWA_S_EX
 * gives isentropes, and YUKAWA_ETA gives isomorphs. A look-up at the result returns the value to 1e-10. The
 * result is NaN for a value outside yukawa_reach, and for YUKAWA_ADIABATIC_INDEX and YUKAWA_GAMMA_MELT, which
 * are not monotonic in gamma. No call depends on an earlier call. */
double yukawa_invert(const yukawa_table *table, int quantity, double kappa, double value);

/* yukawa_invert for arrays. The result and the rules on overlap are as for yukawa_batch. */
size_t yukawa_invert_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas,
                           const double *values, double *gammas);

/* Returns the range of values that yukawa_invert can invert at kappa. */
yukawa_range yukawa_reach(const yukawa_table *table, int quantity, double kappa);

/* Returns YUKAWA_OUTSIDE, YUKAWA_WEAK, YUKAWA_STRONG or YUKAWA_FROZEN. */
int yukawa_regime(const yukawa_table *table, double kappa, double gamma);

/* Returns the rectangle that bounds the domain. */
yukawa_bounds yukawa_domain(const yukawa_table *table);

/* Moves a state into the domain: to the nearest kappa, and the nearest gamma at that kappa. NaN stays NaN.
 * Clamping an infinite gamma gives the table's greatest gamma at that kappa, which is its ceiling if it has
 * one. */
void yukawa_clamp(const yukawa_table *table, double *kappa, double *gamma);

/* Returns 1 if the table holds the quantity, and otherwise 0. */
int yukawa_has(const yukawa_table *table, int quantity);

/* Returns the largest relative error of a quantity, as measured against the model. */
double yukawa_max_error(const yukawa_table *table, int quantity);

/* Returns the name of the model that the table was solved from. */
const char *yukawa_model(const yukawa_table *table);

/* Returns the name of the kernel that batches run on: "avx512", "avx2" or "c". */
const char *yukawa_kernel(const yukawa_table *table);

/* Return a name such as "u_ex" or "weak", or NULL if the argument is not a quantity or a regime. */
const char *yukawa_quantity_name(int quantity);
const char *yukawa_regime_name(int regime);

/* Returns the quantity with a name such as "u_ex", in any case, or -1. */
int yukawa_parse_quantity(const char *name);

#ifdef __cplusplus
}
#endif
#endif /* YUKAWA_H */

#if defined(YUKAWA_IMPLEMENTATION) && !defined(YKW_IMPLEMENTED)
#define YKW_IMPLEMENTED
/* Names that begin with ykw are private. Only the Python package's _core.c uses them too. The parts are, in
 * order: names, the table, portable look-ups, AVX2, AVX-512, the look-up calls, inverses, checking a file, and
 * opening a file. */

#include <errno.h>
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if !defined(YUKAWA_NO_MMAP) && (defined(__unix__) || defined(__APPLE__))
#define YKW_MMAP
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

/* Leave the vector code out for compilers that define __GNUC__ but lack the target attribute, and on Windows,
 * where GCC does not align the stack for AVX. */
#if !defined(YUKAWA_NO_SIMD) && defined(__x86_64__) && (defined(__clang__) || __GNUC__ >= 7) && \
    !defined(__INTEL_COMPILER) && !defined(__NVCOMPILER) && !defined(__PGI) && !defined(_WIN32)
#define YKW_AVX2 __attribute__((target("avx2,fma")))
#ifndef YUKAWA_NO_AVX512
#define YKW_AVX512 __attribute__((target("avx2,fma,avx512f,avx512dq")))
#endif
#include <cpuid.h>
#include <immintrin.h>
#endif

/* A YKW_INLINE function is always inlined, so each call is specialized for its constant arguments, and results
 * that the caller does not read are never computed. */
#ifdef __GNUC__
#define YKW_INLINE static inline __attribute__((always_inline))
#define YKW_COLD static __attribute__((cold, noinline))
#define YKW_PREFETCH(address) __builtin_prefetch(address)
#define YKW_BRANCH() __asm__ volatile("") /* keeps the if around it from becoming a conditional move */
#else
#define YKW_INLINE static inline
#define YKW_COLD static
#define YKW_PREFETCH(address) (void)(address)
#define YKW_BRANCH() (void)0
#endif

/* A compiler may assume that floating-point operations never trap. It then computes both sides of
 * a branch, above all in a loop that it vectorizes, and so raises exceptions on the very numbers
 * that the branch was there to exclude. YKW_BARRIER(v) tells it that v changes here, in a step that
 * it may not move, so no arithmetic on v can happen before this line or unless it is reached.
 *
 * The rule is: test an argument by its bits, as an integer, then pass it through the barrier,
 * and only then compute with it. On x86-64 and ARM64 the barrier is no instruction at all. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(__NVCOMPILER) && !defined(__PGI)
#define YKW_BARRIER(v) __asm__ volatile("" : "+x"(v))
#elif defined(__GNUC__) && defined(__aarch64__) && !defined(__NVCOMPILER) && !defined(__PGI)
#define YKW_BARRIER(v) __asm__ volatile("" : "+w"(v))
#else
#define YKW_BARRIER(v)                  \
    do {                                \
        volatile double ykw_copy = (v); \
        (v) = ykw_copy;                 \
    } while (0)
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Names ---- */

const char *yukawa_quantity_name(int quantity) {
    /* clang-format off */
    static const char names[YUKAWA_QUANTITY_COUNT][32] = {
        "eta", "u_ex", "p_ex", "u_th", "s_ex", "s_ex_empirical", "f_ex", "mu_ex", "f_corr", "u_corr", "p_corr",
        "cv_ex", "dpdt_ex", "dpdn_ex", "shear_ex", "bulk_ex", "z", "adiabatic_index", "sound_speed",
        "einstein_frequency", "gamma_melt"};
    /* clang-format on */
    return quantity >= 0 && quantity < YUKAWA_QUANTITY_COUNT ? names[quantity] : NULL;
}

int yukawa_parse_quantity(const char *name) {
    for (int quantity = 0; name && quantity < YUKAWA_QUANTITY_COUNT; quantity++) {
        const char *want = yukawa_quantity_name(quantity), *got = name;
        while (*want && (*got == *want || (*want >= 'a' && *got == *want - 'a' + 'A'))) want++, got++;
        if (!*want && !*got) return quantity;
    }
    return -1;
}

const char *yukawa_regime_name(int regime) {
    static const char names[][8] = {"outside", "weak", "strong", "frozen"};
    return regime >= YUKAWA_OUTSIDE && regime <= YUKAWA_FROZEN ? names[regime] : NULL;
}

const char *yukawa_strerror(int error) {
    switch (error) {
    case YUKAWA_OK: return "no error";
    case YUKAWA_ERROR_ARGUMENT: return "an argument is a null pointer";
    case YUKAWA_ERROR_NOT_FOUND: return "no such file";
    case YUKAWA_ERROR_READ: return "cannot read the file; check that it is a file, and its permissions";
    case YUKAWA_ERROR_MEMORY: return "out of memory";
    case YUKAWA_ERROR_PLATFORM: return "flat tables need a little-endian machine with IEEE 754 doubles";
    case YUKAWA_ERROR_NOT_FLAT: return "not a flat yukawa table; make one with yukawa export --format flat";
    case YUKAWA_ERROR_ARROW: return "an Arrow file, not a flat table; convert it with yukawa export --format flat";
    case YUKAWA_ERROR_LFS_POINTER: return "a git-LFS pointer, not the table itself; run git lfs pull";
    case YUKAWA_ERROR_VERSION: return "the table's format version is newer than this release reads; upgrade yukawa";
    case YUKAWA_ERROR_TRUNCATED: return "the table is damaged: it is cut short";
    case YUKAWA_ERROR_CHECKSUM: return "the table is damaged: its content does not match its checksum";
    case YUKAWA_ERROR_INVALID: return "the table is damaged: its header does not describe its content";
    default: return "unknown error";
    }
}

/* ---- The table ---- */

/* A surface is the bicubic spline of one quantity q. The spline holds w q, or w q^2 if squared is set, where
 * the weight w is a kappa^2 + b gamma + c. A cell is four rows of four coefficients, in one of two layouts:
 *
 * - In the fast layout they are adjacent, and coefficient r of row p multiplies x^p y^r. Here x
 *   runs from 0 to 1 across the cell in kappa, and y is gamma minus the cell's lower edge.
 * - In the B-spline layout they are part of one matrix, in which neighbouring cells overlap.
 *
 * The last node of each axis begins a cell too, so the upper edges need no special case. Nor does a ceiling:
 * every cell above the ceiling has a NaN coefficient, and so gives NaN. */
typedef struct ykw_surface {
    double (*at)(const yukawa_table *, const struct ykw_surface *, double kappa, double gamma);
    yukawa_gradient (*grad)(const yukawa_table *, const struct ykw_surface *, double kappa, double gamma);
    const double *coefficients; /* NULL if the table lacks the quantity */
    const double *spline;       /* the B-spline coefficients, whether or not fast is set */
    int fast, squared;
    int64_t row_cells, first_cell; /* cell (i, j) has the index i row_cells + j - first_cell */
    double a, b, c, max_error;
    /* The bits of the least kappa at which nothing can overflow. It is the table's kappa_min, unless the weight
     * is zero at kappa = 0. Between the two, look-ups take a slow path that masks floating-point exceptions. */
    int64_t safe_kappa_min;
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
    int kernel;
    char model[32];
    void *allocation, *mapping; /* what yukawa_close frees */
    size_t mapped;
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

/* Returns the bits of the domain's greatest gamma at a kappa within the bounds. Under a ceiling, a row with n
 * nodes has n + 2 coefficients and then NaN, and its domain ends one double below the last node. A binary
 * search finds n. */
YKW_INLINE int64_t ykw_max_gamma(const yukawa_table *t, const ykw_surface *s, double kappa) {
    YKW_BARRIER(kappa);
    const double *row = ykw_row(t, s, (int64_t)(kappa * t->cells_per_kappa));
    if (!ykw_is_nan(row[t->gammas + 1])) return t->gamma_max;
    int64_t nodes = 2;
    for (int64_t span = t->gammas - 2; span > 1; span -= span / 2)
        if (!ykw_is_nan(row[nodes + span / 2 + 1])) nodes += span / 2;
    return t->gamma_min + ((nodes - 1) << t->shift) - 1;
}

static double ykw_clamp(double v, int64_t least, int64_t most) {
    const int64_t bits = ykw_bits(v);
    return ykw_is_nan(v) ? v : ykw_double(bits < least ? least : bits > most ? most : bits);
}

void yukawa_clamp(const yukawa_table *table, double *kappa, double *gamma) {
    if (!table) return;
    *kappa = ykw_clamp(*kappa, table->kappa_min, table->kappa_max);
    const ykw_surface *s = &table->surfaces[YUKAWA_GAMMA_MELT];
    *gamma =
        ykw_clamp(*gamma, table->gamma_min, ykw_is_nan(*kappa) ? table->gamma_max : ykw_max_gamma(table, s, *kappa));
}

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
    double kappa, gamma; /* after YKW_BARRIER */
    double x, y, y_per_gamma;
} ykw_location;

YKW_INLINE ykw_location ykw_locate(const yukawa_table *t, const ykw_surface *s, int fast, double kappa, double gamma) {
    const int64_t bits = ykw_bits(gamma), j = bits >> t->shift;
    YKW_BARRIER(kappa);
    YKW_BARRIER(gamma);
    const double scaled = kappa * t->cells_per_kappa;
    const int64_t i = (int64_t)scaled;
    ykw_location p;
    p.rows = s->coefficients + (i * s->row_cells + (j - s->first_cell)) * (fast ? 16 : 1);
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

/* The sum of four uniform cubic B-splines with coefficients c0 to c3, and its derivative. */
YKW_INLINE ykw_dual ykw_b_spline(double x, double c0, double c1, double c2, double c3) {
    const double d0 = c1 - c0, d1 = c2 - c1, second_diff = d1 - d0;
    return ykw_cubic(x, c1 + second_diff * ((double)1 / 6), 0.5 * (d0 + d1), 0.5 * second_diff,
                     (c3 - c2 - d1 - second_diff) * ((double)1 / 6));
}

YKW_INLINE double ykw_sqrt(double v) {
    YKW_BARRIER(v);
    return sqrt(v);
}

/* Divides by the weight: turns the spline's value and gradient into the quantity's value and gradient. */
YKW_INLINE yukawa_gradient ykw_unweight(const ykw_surface *s, int with_gradient, yukawa_gradient g, double kappa,
                                        double gamma) {
    const double scale = 1 / (s->a * (kappa * kappa) + (s->b * gamma + s->c));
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

/* Evaluates a located state. The derivatives are valid only if with_gradient is set. */
YKW_INLINE yukawa_gradient ykw_evaluate_c(const yukawa_table *t, const ykw_surface *s, int fast, int with_gradient,
                                          ykw_location p) {
    ykw_dual in_x, in_y;
    if (fast) {
        const double *c = p.rows;
        const ykw_dual r0 = ykw_cubic(p.y, c[0], c[1], c[2], c[3]), r1 = ykw_cubic(p.y, c[4], c[5], c[6], c[7]),
                       r2 = ykw_cubic(p.y, c[8], c[9], c[10], c[11]), r3 = ykw_cubic(p.y, c[12], c[13], c[14], c[15]);
        in_x = ykw_cubic(p.x, r0.value, r1.value, r2.value, r3.value);
        in_y = ykw_cubic(p.x, r0.slope, r1.slope, r2.slope, r3.slope);
    } else {
        double values[4] = {0, 0, 0, 0}, y_slopes[4] = {0, 0, 0, 0};
        for (int k = 0; k < 4; k++) {
            const ykw_dual w = ykw_cubic(p.y, p.basis[k], p.basis[4 + k], p.basis[8 + k], p.basis[12 + k]);
            const double *c = p.rows + k;
            values[0] += w.value * c[0], values[1] += w.value * c[s->row_cells];
            values[2] += w.value * c[2 * s->row_cells], values[3] += w.value * c[3 * s->row_cells];
            for (int i = 0; with_gradient && i < 4; i++) y_slopes[i] += w.slope * c[i * s->row_cells];
        }
        in_x = ykw_b_spline(p.x, values[0], values[1], values[2], values[3]);
        in_y = ykw_b_spline(p.x, y_slopes[0], y_slopes[1], y_slopes[2], y_slopes[3]);
    }
    const yukawa_gradient g = {in_x.value, in_x.slope * t->cells_per_kappa, in_y.value * p.y_per_gamma};
    return ykw_unweight(s, with_gradient, g, p.kappa, p.gamma);
}

static yukawa_gradient ykw_nan_gradient(void) {
    const yukawa_gradient g = {ykw_nan(), ykw_nan(), ykw_nan()};
    return g;
}

/* Returns a copy of a surface whose fast path takes every kappa of the table. Use it only while exceptions are
 * masked. */
static ykw_surface ykw_unguarded(const yukawa_table *t, const ykw_surface *s) {
    ykw_surface copy = *s;
    copy.safe_kappa_min = t->kappa_min;
    return copy;
}

/* Looks up a state that is off the grid, or whose kappa is below safe_kappa_min. */
YKW_COLD yukawa_gradient ykw_slow_path(const yukawa_table *t, const ykw_surface *s, int with_gradient, double kappa,
                                       double gamma) {
    yukawa_gradient g = ykw_nan_gradient();
    if (!ykw_contains(t, t->kappa_min, kappa, gamma)) return g;
    const ykw_surface unguarded = ykw_unguarded(t, s);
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

/* The arrays of a batch. d_kappas or d_gammas is NULL if that derivative is not wanted. */
typedef struct {
    const double *kappas, *gammas;
    double *values, *d_kappas, *d_gammas;
} ykw_arrays;

YKW_INLINE int ykw_wants_gradient(const ykw_arrays *io) { return io->d_kappas || io->d_gammas; }

YKW_INLINE void ykw_prefetch_cell(const double *cell) { YKW_PREFETCH(cell), YKW_PREFETCH(cell + 8); }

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

/* ---- AVX2 ----
 *
 * A batch makes two passes over each block of states. The first pass finds their cells. The second prefetches
 * the cells of later states while it evaluates earlier states. Gather instructions are slow on many processors,
 * so it loads a state's rows whole and sums them over x. It then transposes the results, and sums over y for a
 * whole vector of states at once. */
#ifdef YKW_AVX2

enum { YKW_BLOCK = 256, YKW_MAX_WIDTH = 8, YKW_PREFETCH_DISTANCE = 16 /* in states */ };

/* What the first pass leaves for the second. A state outside the grid has NaN for x, y, scale and kappa, and
 * points at the first cell. */
typedef struct {
    double x[YKW_BLOCK], y[YKW_BLOCK], scale[YKW_BLOCK], kappa[YKW_BLOCK]; /* scale is 1/weight */
    int64_t rows[YKW_BLOCK + YKW_PREFETCH_DISTANCE], basis[YKW_BLOCK];     /* offsets in bytes */
} __attribute__((aligned(64))) ykw_block;

YKW_INLINE const double *ykw_offset(const double *base, int64_t bytes) {
    return (const double *)(const void *)((const char *)base + bytes);
}

/* Prefetches the fast cells of four states. */
YKW_INLINE void ykw_prefetch(const double *cells, const int64_t *rows) {
    ykw_prefetch_cell(ykw_offset(cells, rows[0])), ykw_prefetch_cell(ykw_offset(cells, rows[1]));
    ykw_prefetch_cell(ykw_offset(cells, rows[2])), ykw_prefetch_cell(ykw_offset(cells, rows[3]));
}

/* Prefetches one cache line of each array for the next block, since long arrays do not stay in the cache. */
YKW_INLINE void ykw_prefetch_next(const ykw_arrays *io, size_t i, size_t n) {
    const uintptr_t ahead = 8 * (i + YKW_BLOCK); /* added as an integer, since it may point past the arrays */
    if (n < YKW_BLOCK || i % 8 != 0) return;
    YKW_PREFETCH((const void *)((uintptr_t)io->kappas + ahead));
    YKW_PREFETCH((const void *)((uintptr_t)io->gammas + ahead));
    YKW_PREFETCH((const void *)((uintptr_t)io->values + ahead));
}

/* Prefetches the first cells of a block of n states, and pads its offsets so that prefetching can run past the
 * end. */
YKW_INLINE void ykw_start_prefetching(const double *cells, ykw_block *b, size_t n) {
    memset(b->rows + n, 0, YKW_PREFETCH_DISTANCE * sizeof b->rows[0]);
    for (size_t i = 0; i < YKW_PREFETCH_DISTANCE; i += 4) ykw_prefetch(cells, b->rows + i);
}

/* Returns a bias such that the low 32 bits of the double i row_cells + bias are the integer
 * i row_cells - first_cell. That spares a conversion, which AVX2 lacks. */
YKW_INLINE double ykw_cell_bias(const ykw_surface *s) { return (double)((INT64_C(3) << 51) - s->first_cell); }

/* What a block's look-up returns, having written nothing, if a kappa is from 0 to below safe_kappa_min. */
#define YKW_UNSAFE SIZE_MAX

#define YKW_256 YKW_INLINE YKW_AVX2

typedef struct {
    __m256d c0, c1, c2, c3;
} ykw_four256;

typedef struct {
    __m256d value, slope;
} ykw_dual256;

YKW_256 __m256d ykw_set256(double v) { return _mm256_set1_pd(v); }
YKW_256 __m256i ykw_int256(int64_t v) { return _mm256_set1_epi64x(v); }

YKW_256 ykw_four256 ykw_rows256(const double *p, int64_t stride) {
    const ykw_four256 rows = {_mm256_loadu_pd(p), _mm256_loadu_pd(p + stride), _mm256_loadu_pd(p + 2 * stride),
                              _mm256_loadu_pd(p + 3 * stride)};
    return rows;
}

YKW_256 ykw_dual256 ykw_cubic256(__m256d x, ykw_four256 c) {
    const __m256d square = _mm256_fmadd_pd(c.c3, x, c.c2), linear = _mm256_fmadd_pd(square, x, c.c1);
    const ykw_dual256 result = {_mm256_fmadd_pd(linear, x, c.c0),
                                _mm256_fmadd_pd(_mm256_fmadd_pd(c.c3, x, square), x, linear)};
    return result;
}

YKW_256 ykw_dual256 ykw_b_spline256(__m256d x, ykw_four256 c) {
    const __m256d half = ykw_set256(0.5), sixth = ykw_set256((double)1 / 6);
    const __m256d d0 = c.c1 - c.c0, d1 = c.c2 - c.c1, second_diff = d1 - d0, c2 = half * second_diff;
    const ykw_four256 poly = {_mm256_fmadd_pd(second_diff, sixth, c.c1), d0 + c2, c2,
                              (c.c3 - c.c2 - d1 - second_diff) * sixth};
    return ykw_cubic256(x, poly);
}

/* A state's cell, summed over x: the value, and what gives the derivatives in x and y. In the fast layout,
 * value and by_x hold the coefficients of cubics in y. In the B-spline layout, each vector holds four terms to
 * add. */
typedef struct {
    __m256d value, by_x, by_y;
} ykw_terms256;

YKW_256 ykw_terms256 ykw_terms_at256(int fast, const double *rows, int64_t stride, const double *basis, double x,
                                     double y) {
    const ykw_dual256 in_x = fast ? ykw_cubic256(ykw_set256(x), ykw_rows256(rows, 4))
                                  : ykw_b_spline256(ykw_set256(x), ykw_rows256(rows, stride));
    ykw_terms256 terms = {in_x.value, in_x.slope, in_x.value};
    if (!fast) {
        const ykw_dual256 w = ykw_cubic256(ykw_set256(y), ykw_rows256(basis, 4));
        terms.value *= w.value, terms.by_x *= w.value, terms.by_y *= w.slope;
    }
    return terms;
}

/* Evaluates the cubic in y whose coefficients are the elements of c. */
YKW_256 double ykw_cubic_in_y256(__m256d c, double y) {
    const __m128d pair = _mm_fmadd_pd(_mm256_extractf128_pd(c, 1), _mm_set1_pd(y * y), _mm256_castpd256_pd128(c));
    return __builtin_fma(pair[1], y, pair[0]);
}

YKW_256 yukawa_gradient ykw_evaluate256(const yukawa_table *t, const ykw_surface *s, int fast, int with_gradient,
                                        ykw_location p) {
    const ykw_terms256 terms = ykw_terms_at256(fast, p.rows, s->row_cells, p.basis, p.x, p.y);
    const double y = fast ? p.y : 1;
    const yukawa_gradient g = {ykw_cubic_in_y256(terms.value, y), ykw_cubic_in_y256(terms.by_x, y) * t->cells_per_kappa,
                               fast ? ykw_cubic(y, 0, terms.value[1], terms.value[2], terms.value[3]).slope
                                    : ykw_cubic_in_y256(terms.by_y, 1) * p.y_per_gamma};
    return ykw_unweight(s, with_gradient, g, p.kappa, p.gamma);
}

YKW_DEFINE_SINGLES(YKW_AVX2, ykw_evaluate256, 1, ykw_at_fast_avx2, ykw_grad_fast_avx2)
YKW_DEFINE_SINGLES(YKW_AVX2, ykw_evaluate256, 0, ykw_at_avx2, ykw_grad_avx2)

YKW_256 __m256d ykw_inv_width256(const yukawa_table *t, __m256d gamma) {
    return (__m256d)_mm256_sub_epi64(ykw_int256((int64_t)t->inv_width_bias), (__m256i)gamma & ykw_int256(YKW_INFINITY));
}

/* The first pass: ykw_contains and ykw_locate. Returns 0 if the block needs the slow path. */
YKW_256 int ykw_locate256(const yukawa_table *t, const ykw_surface *s, int fast, int with_gradient,
                          const ykw_arrays *io, size_t n, ykw_block *__restrict b) {
    const __m256d nan = ykw_set256(ykw_nan()), cell_bias = ykw_set256(ykw_cell_bias(s));
    const __m256i shift = ykw_int256(t->shift), cell_bytes = ykw_int256(fast ? 128 : 8);
    __m256i unsafe = ykw_int256(0);
    for (size_t i = 0; i < n; i += 4) {
        __m256i k = (__m256i)_mm256_loadu_pd(io->kappas + i);
        const __m256i g = (__m256i)_mm256_loadu_pd(io->gammas + i);
        k &= ~_mm256_cmpeq_epi64(k, ykw_int256(INT64_MIN));
        const __m256i below = _mm256_cmpgt_epi64(ykw_int256(s->safe_kappa_min), k);
        const __m256i outside = below | _mm256_cmpgt_epi64(k, ykw_int256(t->kappa_max)) |
                                _mm256_cmpgt_epi64(ykw_int256(t->gamma_min), g) |
                                _mm256_cmpgt_epi64(g, ykw_int256(t->gamma_max));
        unsafe |= below & ~k; /* in its sign bit, so a negative kappa does not count */
        /* A state outside becomes a quiet NaN, on which arithmetic raises no exception. */
        const __m256d kappa = _mm256_blendv_pd((__m256d)k, nan, (__m256d)outside);
        const __m256d gamma = _mm256_blendv_pd((__m256d)g, nan, (__m256d)outside);

        const __m256d scaled = kappa * ykw_set256(t->cells_per_kappa);
        const __m256d row = _mm256_round_pd(scaled, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC);
        const __m256d y = gamma - (__m256d)((__m256i)gamma & ykw_int256(t->edge_mask));
        const __m256i j = _mm256_srlv_epi64((__m256i)gamma, shift);
        const __m256i cell =
            (__m256i)_mm256_fmadd_pd(row, ykw_set256((double)s->row_cells), cell_bias) + (j & ~outside);
        const __m256d weight = _mm256_fmadd_pd(ykw_set256(s->a), kappa * kappa,
                                               _mm256_fmadd_pd(ykw_set256(s->b), gamma, ykw_set256(s->c)));
        if (with_gradient) _mm256_store_pd(b->kappa + i, kappa);
        _mm256_store_pd(b->x + i, scaled - row);
        _mm256_store_pd(b->y + i, fast ? y : _mm256_mul_pd(y, ykw_inv_width256(t, gamma)));
        _mm256_store_pd(b->scale + i, ykw_set256(1) / weight);
        _mm256_store_si256((__m256i *)(void *)(b->rows + i), _mm256_mul_epu32(cell, cell_bytes) & ~outside);
        if (!fast)
            _mm256_store_si256((__m256i *)(void *)(b->basis + i), _mm256_slli_epi64(j & ykw_int256(t->octave_mask), 7));
    }
    return s->safe_kappa_min == t->kappa_min || !_mm256_movemask_pd((__m256d)unsafe);
}

/* Sums the terms of four states over y. Returns their values, and in the fast layout their slopes in y. */
YKW_256 ykw_dual256 ykw_sum_over_y256(int fast, __m256d y, __m256d s0, __m256d s1, __m256d s2, __m256d s3) {
    const __m256d even01 = _mm256_unpacklo_pd(s0, s1), odd01 = _mm256_unpackhi_pd(s0, s1);
    const __m256d even23 = _mm256_unpacklo_pd(s2, s3), odd23 = _mm256_unpackhi_pd(s2, s3);
    if (fast) {
        const ykw_four256 c = {_mm256_insertf128_pd(even01, _mm256_castpd256_pd128(even23), 1),
                               _mm256_insertf128_pd(odd01, _mm256_castpd256_pd128(odd23), 1),
                               _mm256_permute2f128_pd(even01, even23, 0x31),
                               _mm256_permute2f128_pd(odd01, odd23, 0x31)};
        return ykw_cubic256(y, c);
    }
    const __m256d low = even01 + odd01, high = even23 + odd23;
    const ykw_dual256 sum = {_mm256_blend_pd(low, high, 0xc) + _mm256_permute2f128_pd(low, high, 0x21), y};
    return sum;
}

YKW_256 size_t ykw_block256(const yukawa_table *t, const ykw_surface *s, int fast, int with_gradient,
                            const ykw_arrays *arrays, size_t n) {
    const ykw_arrays io = *arrays; /* local copies, which no store can alias */
    const ykw_surface surface = *s;
    const double *bases = t->bases;
    const __m256d cells_per_kappa = ykw_set256(t->cells_per_kappa);
    const __m256i infinity = ykw_int256(YKW_INFINITY);
    __m256i missed = ykw_int256(0);
    ykw_block b;
    if (!ykw_locate256(t, &surface, fast, with_gradient, &io, n, &b)) return YKW_UNSAFE;
    if (fast) ykw_start_prefetching(surface.coefficients, &b, n);
    for (size_t i = 0; i < n; i += 4) {
        if (fast) ykw_prefetch(surface.coefficients, b.rows + i + YKW_PREFETCH_DISTANCE);
        ykw_prefetch_next(&io, i, n);
#define YKW_TERMS(k)                                                                      \
    ykw_terms_at256(fast, ykw_offset(surface.coefficients, b.rows[k]), surface.row_cells, \
                    fast ? bases : ykw_offset(bases, b.basis[k]), b.x[k], b.y[k])
        const ykw_terms256 s0 = YKW_TERMS(i), s1 = YKW_TERMS(i + 1), s2 = YKW_TERMS(i + 2), s3 = YKW_TERMS(i + 3);
#undef YKW_TERMS
        const __m256d y = _mm256_load_pd(b.y + i), scale = _mm256_load_pd(b.scale + i);
        const ykw_dual256 p = ykw_sum_over_y256(fast, y, s0.value, s1.value, s2.value, s3.value);
        const __m256d unweighted = p.value * scale; /* from here on, as in ykw_unweight */
        __m256d v = unweighted, chain = scale;
        if (surface.squared) {
            YKW_BARRIER(v);
            v = _mm256_sqrt_pd(v), chain *= ykw_set256(0.5) / v;
        }
        if (with_gradient) {
            const __m256d kappa = _mm256_load_pd(b.kappa + i), gamma = _mm256_loadu_pd(io.gammas + i);
            const __m256d by_kappa =
                ykw_sum_over_y256(fast, y, s0.by_x, s1.by_x, s2.by_x, s3.by_x).value * cells_per_kappa;
            __m256d by_gamma = p.slope;
            if (!fast)
                by_gamma =
                    ykw_sum_over_y256(0, y, s0.by_y, s1.by_y, s2.by_y, s3.by_y).value * ykw_inv_width256(t, gamma);
            const __m256d d_kappa = _mm256_fnmadd_pd(unweighted * kappa, ykw_set256(2 * surface.a), by_kappa) * chain;
            const __m256d d_gamma = _mm256_fnmadd_pd(unweighted, ykw_set256(surface.b), by_gamma) * chain;
            const __m256d diverges = (__m256d)_mm256_cmpeq_epi64((__m256i)v, infinity);
            if (io.d_kappas) _mm256_storeu_pd(io.d_kappas + i, _mm256_blendv_pd(d_kappa, -v, diverges));
            if (io.d_gammas) _mm256_storeu_pd(io.d_gammas + i, _mm256_blendv_pd(d_gamma, v, diverges));
        }
        _mm256_storeu_pd(io.values + i, v);
        missed -= _mm256_cmpgt_epi64((__m256i)v & ykw_int256(INT64_MAX), infinity);
    }
    return (size_t)(missed[0] + missed[1] + missed[2] + missed[3]);
}

/* Looks up a block, whose n is a multiple of YKW_MAX_WIDTH. Returns how many values are NaN, or YKW_UNSAFE. */
YKW_AVX2 static size_t ykw_block_avx2(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io, size_t n) {
    if (ykw_wants_gradient(io)) return s->fast ? ykw_block256(t, s, 1, 1, io, n) : ykw_block256(t, s, 0, 1, io, n);
    return s->fast ? ykw_block256(t, s, 1, 0, io, n) : ykw_block256(t, s, 0, 0, io, n);
}
#endif /* YKW_AVX2 */

/* ---- AVX-512: the AVX2 batch for the fast layout, with the rows of two states in each vector. ---- */
#ifdef YKW_AVX512
#ifndef __clang__
#pragma GCC diagnostic push /* GCC 12 warns of its own intrinsics */
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#define YKW_512 YKW_INLINE YKW_AVX512

typedef struct {
    __m512d value, slope;
} ykw_dual512;

YKW_512 __m512d ykw_set512(double v) { return _mm512_set1_pd(v); }
YKW_512 __m512i ykw_int512(int64_t v) { return _mm512_set1_epi64(v); }

YKW_512 ykw_dual512 ykw_cubic512(__m512d x, __m512d c0, __m512d c1, __m512d c2, __m512d c3) {
    const __m512d square = _mm512_fmadd_pd(c3, x, c2), linear = _mm512_fmadd_pd(square, x, c1);
    const ykw_dual512 result = {_mm512_fmadd_pd(linear, x, c0),
                                _mm512_fmadd_pd(_mm512_fmadd_pd(c3, x, square), x, linear)};
    return result;
}

YKW_512 __m512d ykw_pair512(const double *low, const double *high) {
    return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(low)), _mm256_loadu_pd(high), 1);
}

/* The cells of states k and k + 2, summed over x. */
YKW_512 ykw_dual512 ykw_terms512(const double *cells, const ykw_block *b, size_t k) {
    const double *p = ykw_offset(cells, b->rows[k]), *q = ykw_offset(cells, b->rows[k + 2]);
    const __m512d x = _mm512_mask_blend_pd(0xf0, ykw_set512(b->x[k]), ykw_set512(b->x[k + 2]));
    return ykw_cubic512(x, ykw_pair512(p, q), ykw_pair512(p + 4, q + 4), ykw_pair512(p + 8, q + 8),
                        ykw_pair512(p + 12, q + 12));
}

YKW_512 ykw_dual512 ykw_sum_over_y512(__m512d y, __m512d s02, __m512d s13, __m512d s46, __m512d s57) {
    const __m512d even_low = _mm512_unpacklo_pd(s02, s13), even_high = _mm512_unpacklo_pd(s46, s57);
    const __m512d odd_low = _mm512_unpackhi_pd(s02, s13), odd_high = _mm512_unpackhi_pd(s46, s57);
    return ykw_cubic512(y, _mm512_shuffle_f64x2(even_low, even_high, 0x88),
                        _mm512_shuffle_f64x2(odd_low, odd_high, 0x88), _mm512_shuffle_f64x2(even_low, even_high, 0xdd),
                        _mm512_shuffle_f64x2(odd_low, odd_high, 0xdd));
}

YKW_512 int ykw_locate512(const yukawa_table *t, const ykw_surface *s, int with_gradient, const ykw_arrays *io,
                          size_t n, ykw_block *__restrict b) {
    const __m512d nan = ykw_set512(ykw_nan()), cell_bias = ykw_set512(ykw_cell_bias(s));
    __m512i least = ykw_int512(-1);
    for (size_t i = 0; i < n; i += 8) {
        __m512i k = _mm512_loadu_si512(io->kappas + i);
        const __m512i g = _mm512_loadu_si512(io->gammas + i);
        k = _mm512_maskz_mov_epi64(_mm512_cmpneq_epi64_mask(k, ykw_int512(INT64_MIN)), k);
        __mmask8 inside = _mm512_cmple_epu64_mask(_mm512_sub_epi64(k, ykw_int512(s->safe_kappa_min)),
                                                  ykw_int512(t->kappa_max - s->safe_kappa_min));
        inside = _mm512_mask_cmple_epu64_mask(inside, _mm512_sub_epi64(g, ykw_int512(t->gamma_min)),
                                              ykw_int512(t->gamma_max - t->gamma_min));
        least = _mm512_min_epu64(least, k); /* unsigned, so a negative kappa does not count */
        const __m512d kappa = _mm512_mask_blend_pd(inside, nan, (__m512d)k);
        const __m512d gamma = _mm512_mask_blend_pd(inside, nan, (__m512d)g);

        const __m512d scaled = kappa * ykw_set512(t->cells_per_kappa), row = _mm512_floor_pd(scaled);
        const __m512i cell =
            _mm512_add_epi64((__m512i)_mm512_fmadd_pd(row, ykw_set512((double)s->row_cells), cell_bias),
                             _mm512_srlv_epi64(g, ykw_int512(t->shift)));
        const __m512d by_gamma = _mm512_fmadd_pd(ykw_set512(s->b), gamma, ykw_set512(s->c));
        _mm512_store_si512(b->rows + i, _mm512_maskz_mul_epu32(inside, cell, ykw_int512(128)));
        if (with_gradient) _mm512_store_pd(b->kappa + i, kappa);
        _mm512_store_pd(b->x + i, scaled - row);
        _mm512_store_pd(b->y + i, gamma - (__m512d)((__m512i)gamma & ykw_int512(t->edge_mask)));
        _mm512_store_pd(b->scale + i, ykw_set512(1) / _mm512_fmadd_pd(ykw_set512(s->a), kappa * kappa, by_gamma));
    }
    return s->safe_kappa_min == t->kappa_min || !_mm512_cmplt_epu64_mask(least, ykw_int512(s->safe_kappa_min));
}

YKW_512 size_t ykw_block512(const yukawa_table *t, const ykw_surface *s, int with_gradient, const ykw_arrays *arrays,
                            size_t n) {
    const ykw_arrays io = *arrays;
    const ykw_surface surface = *s;
    const __m512d cells_per_kappa = ykw_set512(t->cells_per_kappa);
    const __m512i infinity = ykw_int512(YKW_INFINITY);
    size_t missed = 0;
    ykw_block b;
    if (!ykw_locate512(t, &surface, with_gradient, &io, n, &b)) return YKW_UNSAFE;
    ykw_start_prefetching(surface.coefficients, &b, n);
    for (size_t i = 0; i < n; i += 8) {
        ykw_prefetch(surface.coefficients, b.rows + i + YKW_PREFETCH_DISTANCE),
            ykw_prefetch(surface.coefficients, b.rows + i + YKW_PREFETCH_DISTANCE + 4);
        ykw_prefetch_next(&io, i, n);
        const ykw_dual512 s02 = ykw_terms512(surface.coefficients, &b, i),
                          s13 = ykw_terms512(surface.coefficients, &b, i + 1),
                          s46 = ykw_terms512(surface.coefficients, &b, i + 4),
                          s57 = ykw_terms512(surface.coefficients, &b, i + 5);
        const __m512d y = _mm512_load_pd(b.y + i), scale = _mm512_load_pd(b.scale + i);
        const ykw_dual512 p = ykw_sum_over_y512(y, s02.value, s13.value, s46.value, s57.value);
        const __m512d unweighted = p.value * scale;
        __m512d v = unweighted, chain = scale;
        if (surface.squared) {
            YKW_BARRIER(v);
            v = _mm512_sqrt_pd(v), chain *= ykw_set512(0.5) / v;
        }
        if (with_gradient) {
            const __m512d kappa = _mm512_load_pd(b.kappa + i);
            const __m512d by_kappa =
                ykw_sum_over_y512(y, s02.slope, s13.slope, s46.slope, s57.slope).value * cells_per_kappa;
            const __m512d d_kappa = _mm512_fnmadd_pd(unweighted * kappa, ykw_set512(2 * surface.a), by_kappa) * chain;
            const __m512d d_gamma = _mm512_fnmadd_pd(unweighted, ykw_set512(surface.b), p.slope) * chain;
            const __mmask8 diverges = _mm512_cmpeq_epi64_mask((__m512i)v, infinity);
            if (io.d_kappas) _mm512_storeu_pd(io.d_kappas + i, _mm512_mask_blend_pd(diverges, d_kappa, -v));
            if (io.d_gammas) _mm512_storeu_pd(io.d_gammas + i, _mm512_mask_blend_pd(diverges, d_gamma, v));
        }
        _mm512_storeu_pd(io.values + i, v);
        missed += (size_t)__builtin_popcount(_mm512_cmpgt_epi64_mask((__m512i)v & ykw_int512(INT64_MAX), infinity));
    }
    return missed;
}

YKW_AVX512 static size_t ykw_block_avx512(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io, size_t n) {
    return ykw_wants_gradient(io) ? ykw_block512(t, s, 1, io, n) : ykw_block512(t, s, 0, io, n);
}

#ifndef __clang__
#pragma GCC diagnostic pop
#endif
#endif /* YKW_AVX512 */

/* ---- The look-up calls ---- */

/* Returns the best kernel that the processor and the operating system support. */
static int ykw_best_kernel(void) {
#ifdef YKW_AVX2
    const unsigned needed = bit_OSXSAVE | bit_AVX | bit_FMA | bit_POPCNT;
    unsigned a, b, c, d, saved; /* saved has a bit for each set of registers that the system preserves */
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & needed) != needed) return YKW_KERNEL_C;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if ((saved & 0x06) != 0x06 || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2)) return YKW_KERNEL_C;
#ifdef YKW_AVX512
    if ((saved & 0xe0) == 0xe0 && (b & bit_AVX512F) && (b & bit_AVX512DQ)) return YKW_KERNEL_AVX512;
#endif
    return YKW_KERNEL_AVX2;
#else
    return YKW_KERNEL_C;
#endif
}

/* Sets a surface's coefficients, and the cell indexing and look-up functions for their layout. */
static void ykw_set_layout(const yukawa_table *t, ykw_surface *s, int fast, const double *coefficients) {
    s->coefficients = coefficients, s->fast = fast;
    s->row_cells = fast ? t->gammas : t->gammas + 3;
    s->first_cell = t->first_i * s->row_cells + t->first_j;
    s->at = s->fast ? ykw_at_fast_c : ykw_at_c, s->grad = s->fast ? ykw_grad_fast_c : ykw_grad_c;
    if (t->kernel == YKW_KERNEL_C) return;
#ifdef YKW_AVX2
    s->at = s->fast ? ykw_at_fast_avx2 : ykw_at_avx2, s->grad = s->fast ? ykw_grad_fast_avx2 : ykw_grad_avx2;
#endif
}

double yukawa_at(const yukawa_table *table, int quantity, double kappa, double gamma) {
    const ykw_surface *s = ykw_surface_of(table, quantity);
    return s ? s->at(table, s, kappa, gamma) : ykw_nan();
}

yukawa_gradient yukawa_grad(const yukawa_table *table, int quantity, double kappa, double gamma) {
    const ykw_surface *s = ykw_surface_of(table, quantity);
    return s ? s->grad(table, s, kappa, gamma) : ykw_nan_gradient();
}

#ifdef YKW_AVX2
/* Looks up a block on the best kernel, and again with exceptions masked if it has an unsafe kappa. */
static size_t ykw_vector_block(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io, size_t n) {
    size_t (*block)(const yukawa_table *, const ykw_surface *, const ykw_arrays *, size_t) = ykw_block_avx2;
#ifdef YKW_AVX512
    if (t->kernel == YKW_KERNEL_AVX512 && s->fast) block = ykw_block_avx512;
#endif
    size_t missed = block(t, s, io, n);
    if (missed == YKW_UNSAFE) {
        const ykw_surface unguarded = ykw_unguarded(t, s);
        fenv_t caller;
        feholdexcept(&caller);
        missed = block(t, &unguarded, io, n);
        fesetenv(&caller);
    }
    return missed;
}

static size_t ykw_vector_batch(const yukawa_table *t, const ykw_surface *s, size_t n, ykw_arrays io) {
    size_t missed = 0;
    while (n >= YKW_MAX_WIDTH) {
        const size_t count = n < YKW_BLOCK ? n - n % YKW_MAX_WIDTH : (size_t)YKW_BLOCK;
        missed += ykw_vector_block(t, s, &io, count);
        n -= count, io.kappas += count, io.gammas += count, io.values += count;
        if (io.d_kappas) io.d_kappas += count;
        if (io.d_gammas) io.d_gammas += count;
    }
    if (n == 0) return missed;

    /* The remaining states go through the same code, padded with the state (1, 0), which is outside every
     * table. */
    double in[2][YKW_MAX_WIDTH] = {{1, 1, 1, 1, 1, 1, 1, 1}, {0}}, out[3][YKW_MAX_WIDTH];
    const ykw_arrays padded = {in[0], in[1], out[0], io.d_kappas ? out[1] : NULL, io.d_gammas ? out[2] : NULL};
    for (size_t i = 0; i < n; i++) in[0][i] = io.kappas[i], in[1][i] = io.gammas[i];
    missed += ykw_vector_block(t, s, &padded, YKW_MAX_WIDTH) - (YKW_MAX_WIDTH - n);
    for (size_t i = 0; i < n; i++) {
        io.values[i] = out[0][i];
        if (io.d_kappas) io.d_kappas[i] = out[1][i];
        if (io.d_gammas) io.d_gammas[i] = out[2][i];
    }
    return missed;
}
#endif

size_t yukawa_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas, const double *gammas,
                    double *values) {
    return yukawa_grad_batch(table, quantity, n, kappas, gammas, values, NULL, NULL);
}

size_t yukawa_grad_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas, const double *gammas,
                         double *values, double *d_kappas, double *d_gammas) {
    const ykw_arrays io = {kappas, gammas, values, d_kappas, d_gammas};
    const ykw_surface *s = ykw_surface_of(table, quantity);
    if (!s) {
        for (size_t i = 0; i < n; i++) ykw_store(&io, i, 1, ykw_nan_gradient());
        return n;
    }
#ifdef YKW_AVX2
    if (table->kernel != YKW_KERNEL_C) return ykw_vector_batch(table, s, n, io);
#endif
    if (ykw_wants_gradient(&io))
        return s->fast ? ykw_batch_c(table, s, 1, 1, n, io) : ykw_batch_c(table, s, 0, 1, n, io);
    return s->fast ? ykw_batch_c(table, s, 1, 0, n, io) : ykw_batch_c(table, s, 0, 0, n, io);
}

int yukawa_regime(const yukawa_table *table, double kappa, double gamma) {
    double melting = yukawa_at(table, YUKAWA_GAMMA_MELT, kappa, gamma);
    if (ykw_is_nan(melting)) return YUKAWA_OUTSIDE;
    YKW_BARRIER(gamma);
    YKW_BARRIER(melting);
    return gamma < (double)1 / 20 * melting ? YUKAWA_WEAK : gamma <= melting ? YUKAWA_STRONG : YUKAWA_FROZEN;
}

/* ---- Inverses ----
 *
 * At one kappa the spline is a piecewise cubic P(gamma), and every inverse is the root of
 * P - alpha - beta gamma. The B-spline coefficients are close to the values of P, so a binary search of the
 * coefficients finds the cell. One step from the secant's root then usually converges. A root is accepted only
 * if its residual is small; otherwise the solver falls back to bisection. */

/* Returns the surface to invert, or NULL if there is none or kappa is outside. */
static const ykw_surface *ykw_invertible(const yukawa_table *t, int quantity, double kappa) {
    if (quantity == YUKAWA_ADIABATIC_INDEX || quantity == YUKAWA_GAMMA_MELT) return NULL;
    if (quantity == YUKAWA_ENERGY) quantity = YUKAWA_U_EX;
    if (quantity == YUKAWA_ENERGY_CORR) quantity = YUKAWA_U_CORR;
    const ykw_surface *s = ykw_surface_of(t, quantity);
    return s && ykw_contains(t, t->kappa_min, kappa, ykw_double(t->gamma_min)) ? s : NULL;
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

static double ykw_bisect(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double value) {
    int64_t lo = t->gamma_min, hi = ykw_max_gamma(t, s, kappa);
    /* At a tiny kappa the mean field is near the largest double. It has no inverse there, and computing one
     * could overflow. */
    if (!ykw_abs_is_less(value, DBL_MAX) || ykw_abs_is_less(s->a * (kappa * kappa) + s->b + s->c, 1e-250))
        return ykw_nan();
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
YKW_INLINE int64_t ykw_search(const yukawa_table *t, const ykw_equation *e, int64_t cells) {
    const int starts_below = ykw_is_below_line(t, e, 0);
    int64_t cell = 0, span = cells, passed = 0;
    for (; span > 9; span -= span / 2) {
        if (ykw_is_below_line(t, e, cell + span / 2 + 1) != starts_below) continue;
        cell += span / 2;
        YKW_BRANCH();
    }
    for (int64_t k = 1; k < span; k++) passed += ykw_is_below_line(t, e, cell + k + 1) == starts_below;
    return cell + passed;
}

YKW_INLINE double ykw_solve(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double value) {
    if (!ykw_abs_is_less(value, 1e100)) return ykw_bisect(t, s, energy, kappa, value);
    YKW_BARRIER(value);
    const double scaled = kappa * t->cells_per_kappa, w = s->a * (kappa * kappa) + s->c;
    const double target = s->squared ? value * fabs(value) : value;
    const int64_t i = (int64_t)scaled, max_gamma = ykw_max_gamma(t, s, kappa),
                  cells = (max_gamma + 1 - t->gamma_min) >> t->shift;
    const double x = scaled - (double)i, z = 1 - x, sixth = (double)1 / 6;
    const ykw_equation e = {
        ykw_row(t, s, i),
        t->gammas + 3,
        {sixth * z * z * z, 4 * sixth - x * x * (1 - 0.5 * x), 4 * sixth - z * z * (1 - 0.5 * z), sixth * x * x * x},
        energy ? -1.5 * w : target * w,
        energy ? value * w : target * s->b};
    int64_t cell = ykw_search(t, &e, cells);
    for (int visits = 0; visits < 3 && cell >= 0 && cell < cells; visits++) {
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
    return ykw_bisect(t, s, energy, kappa, value);
}

#ifdef YKW_AVX2
YKW_AVX2 static double ykw_solve_avx2(const yukawa_table *t, const ykw_surface *s, int energy, double kappa,
                                      double value) {
    return ykw_solve(t, s, energy, kappa, value);
}
#endif

double yukawa_invert(const yukawa_table *table, int quantity, double kappa, double value) {
    const ykw_surface *s = ykw_invertible(table, quantity, kappa);
    if (!s) return ykw_nan();
    YKW_BARRIER(kappa);
#ifdef YKW_AVX2
    if (table->kernel != YKW_KERNEL_C) return ykw_solve_avx2(table, s, ykw_is_energy(quantity), kappa, value);
#endif
    return ykw_solve(table, s, ykw_is_energy(quantity), kappa, value);
}

size_t yukawa_invert_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas,
                           const double *values, double *gammas) {
    size_t missed = 0;
    for (size_t i = 0; i < n; i++) {
        gammas[i] = yukawa_invert(table, quantity, kappas[i], values[i]);
        missed += (size_t)ykw_is_nan(gammas[i]);
    }
    return missed;
}

yukawa_range yukawa_reach(const yukawa_table *table, int quantity, double kappa) {
    const ykw_surface *s = ykw_invertible(table, quantity, kappa);
    yukawa_range r = {ykw_nan(), ykw_nan()};
    if (!s) return r;
    const int unsafe = ykw_bits(kappa) < s->safe_kappa_min; /* an energy may overflow there */
    fenv_t caller;
    if (unsafe) feholdexcept(&caller);
    double first = ykw_forward(table, s, ykw_is_energy(quantity), kappa, table->gamma_min);
    double last = ykw_forward(table, s, ykw_is_energy(quantity), kappa, ykw_max_gamma(table, s, kappa));
    YKW_BARRIER(first);
    YKW_BARRIER(last);
    if (unsafe) fesetenv(&caller);
    r.min = first < last ? first : last, r.max = first < last ? last : first;
    return r;
}

/* ---- Checking a file. docs/format.md describes the format. Every size and offset is checked; the coefficients
 * are protected only by the checksum. ---- */

enum { YKW_VERSION = 1, YKW_ALIGN = 128, YKW_MAX_ENTRIES = 256, YKW_MAX_NODES = 1 << 23, YKW_MAX_RESOLUTION = 1 << 12 };

typedef struct {
    char magic[8];
    uint32_t version, entries;
    uint64_t size;
    char model[32];
    double tolerance;
    int64_t kappa_min, kappa_max, gamma_min, gamma_max; /* the bits of doubles */
    uint32_t cells_per_kappa, cells_per_octave, kappas, gammas;
    uint64_t bases, reserved;
} ykw_header;

typedef struct {
    char name[32];
    double max_error, a, b, c;
    uint64_t squared, spline, cells;
    double half_step_error;
} ykw_entry;

/* The CRC-32 of zlib, by the slicing-by-8 algorithm. */
static uint32_t ykw_crc32(const unsigned char *p, size_t n) {
    uint32_t after[8][256], crc = 0xffffffffu; /* after[k][b] is the CRC of byte b followed by k zeros */
    for (uint32_t b = 0; b < 256; b++) {
        uint32_t c = b;
        for (int bit = 0; bit < 8; bit++) c = c >> 1 ^ (c & 1 ? 0xedb88320u : 0);
        after[0][b] = c;
    }
    for (int k = 1; k < 8; k++)
        for (int b = 0; b < 256; b++) after[k][b] = after[k - 1][b] >> 8 ^ after[0][after[k - 1][b] & 255];
    for (; n >= 8; p += 8, n -= 8) {
        uint32_t w;
        memcpy(&w, p, sizeof w);
        w ^= crc;
        crc = (after[3][p[4]] ^ after[2][p[5]] ^ after[1][p[6]] ^ after[0][p[7]]) ^
              (after[7][w & 255] ^ after[6][w >> 8 & 255]) ^ (after[5][w >> 16 & 255] ^ after[4][w >> 24]);
    }
    for (; n > 0; p++, n--) crc = crc >> 8 ^ after[0][(crc ^ *p) & 255];
    return ~crc;
}

static int ykw_starts_with(const unsigned char *data, size_t size, const char *prefix) {
    return size >= strlen(prefix) && memcmp(data, prefix, strlen(prefix)) == 0;
}

static int ykw_read_header(const unsigned char *data, size_t size, ykw_header *h) {
    const double one = 1;
    if (sizeof one != 8 || memcmp(&one, "\0\0\0\0\0\0\xf0\x3f", 8) != 0) return YUKAWA_ERROR_PLATFORM;
    if (ykw_starts_with(data, size, "ARROW1")) return YUKAWA_ERROR_ARROW;
    if (ykw_starts_with(data, size, "version https://git-lfs")) return YUKAWA_ERROR_LFS_POINTER;
    if (size > 0 && !ykw_starts_with(data, size, "\x89YKW\r\n\x1a\n")) return YUKAWA_ERROR_NOT_FLAT;
    if (size < sizeof *h) return YUKAWA_ERROR_TRUNCATED;
    memcpy(h, data, sizeof *h);
    if (h->version > YKW_VERSION) return YUKAWA_ERROR_VERSION;
    /* Refuse a size that is more than the grid could need, before reading that many bytes. */
    if ((uint64_t)h->kappas * h->gammas > YKW_MAX_NODES || !h->kappas || !h->gammas || h->entries > YKW_MAX_ENTRIES)
        return YUKAWA_ERROR_INVALID;
    const uint64_t per_quantity = 8 * 17 * (h->kappas + UINT64_C(3)) * (h->gammas + UINT64_C(3)) + 4 * YKW_ALIGN;
    return h->size > h->entries * per_quantity + 8 * 16 * YKW_MAX_RESOLUTION + 4 * YKW_ALIGN ? YUKAWA_ERROR_INVALID
                                                                                             : YUKAWA_OK;
}

/* Returns the count doubles at an offset, or NULL unless the offset is aligned and they are all in the file. */
static const double *ykw_section(const unsigned char *data, const ykw_header *h, uint64_t offset, uint64_t count) {
    if (offset == 0 || offset % YKW_ALIGN != 0 || offset > h->size || count > (h->size - offset) / 8) return NULL;
    return (const double *)(const void *)(data + offset);
}

/* Returns whether bits is the kappa of node i, as computed in any rounding mode. */
static int ykw_is_node(int64_t bits, int64_t i, const ykw_header *h) {
    volatile double cells = h->cells_per_kappa; /* so that -ffast-math really divides */
    return i >= 0 && llabs(bits - ykw_bits((double)i / cells)) <= 1;
}

/* Sets up the grid. Returns 0 unless every state in the domain falls in a cell of the grid. */
static int ykw_set_grid(yukawa_table *t, const ykw_header *h) {
    const uint32_t per_octave = h->cells_per_octave;
    if (h->kappa_min < 0 || h->kappa_min >= h->kappa_max || h->kappa_max > ykw_bits(1e3) ||
        h->gamma_min < ykw_bits(1e-35) || h->gamma_min >= h->gamma_max || h->gamma_max > ykw_bits(1e35) ||
        h->cells_per_kappa < 1 || h->cells_per_kappa > YKW_MAX_RESOLUTION || per_octave < 1 ||
        per_octave > YKW_MAX_RESOLUTION || (per_octave & (per_octave - 1)) != 0)
        return 0;
    t->kappa_min = h->kappa_min, t->kappa_max = h->kappa_max;
    t->gamma_min = h->gamma_min, t->gamma_max = h->gamma_max;
    /* Increased slightly, so that no rounding mode puts a node in the previous cell. Go uses the same
     * number. */
    t->cells_per_kappa = h->cells_per_kappa * (1 + 4 * DBL_EPSILON);
    for (t->shift = 52; per_octave >> (52 - t->shift) > 1;) t->shift--;
    t->edge_mask = -(INT64_C(1) << t->shift);
    t->inv_width_bias = (uint64_t)ykw_bits(per_octave) + (uint64_t)ykw_bits(1);
    t->octave_mask = per_octave - 1;
    t->first_i = (int64_t)(ykw_double(t->kappa_min) * t->cells_per_kappa), t->first_j = t->gamma_min >> t->shift;
    t->kappas = h->kappas, t->gammas = h->gammas;
    return ykw_is_node(t->kappa_min, t->first_i, h) && ykw_is_node(t->kappa_max, t->first_i + t->kappas - 1, h) &&
           ((t->gamma_min | t->gamma_max) & ~t->edge_mask) == 0 &&
           (t->gamma_max >> t->shift) - t->first_j + 1 == t->gammas;
}

/* Sets up a quantity. Returns 0 if its entry is invalid. */
static int ykw_set_surface(yukawa_table *t, const unsigned char *data, const ykw_header *h, const ykw_entry *e) {
    if (e->name[sizeof e->name - 1] != 0) return 0;
    const int quantity = yukawa_parse_quantity(e->name);
    if (quantity < 0) return 1; /* a later release may add quantities */
    ykw_surface *s = &t->surfaces[quantity];
    if (s->coefficients || e->squared > 1) return 0;
    s->squared = e->squared != 0;
    s->a = e->a, s->b = e->b, s->c = e->c, s->max_error = e->max_error;
    /* The gradient of a mean field grows as gamma/kappa^3, and gamma is at most 1e35. */
    const int diverges = ykw_bits(s->b) == 0 && ykw_bits(s->c) == 0;
    s->safe_kappa_min = diverges ? ykw_bits(ykw_clamp(1e-70, t->kappa_min, t->kappa_max)) : t->kappa_min;
    s->spline = ykw_section(data, h, e->spline, (h->kappas + UINT64_C(3)) * (h->gammas + 3));
    if (e->cells) ykw_set_layout(t, s, 1, ykw_section(data, h, e->cells, UINT64_C(16) * h->kappas * h->gammas));
    else ykw_set_layout(t, s, 0, s->spline);
    return s->spline && s->coefficients;
}

static int ykw_set_table(yukawa_table *t, const unsigned char *data, size_t size) {
    ykw_header h;
    uint32_t crc;
    const int error = ykw_read_header(data, size, &h);
    if (error) return error;
    if (size != h.size) return size < h.size ? YUKAWA_ERROR_TRUNCATED : YUKAWA_ERROR_INVALID;
    memcpy(&crc, data + size - sizeof crc, sizeof crc);
    if (crc != ykw_crc32(data, size - sizeof crc)) return YUKAWA_ERROR_CHECKSUM;

    if (h.version == 0 || h.model[sizeof h.model - 1] != 0 || !ykw_set_grid(t, &h) ||
        h.entries > (size - sizeof h) / sizeof(ykw_entry))
        return YUKAWA_ERROR_INVALID;
    t->kernel = ykw_best_kernel();
    for (size_t i = 0; i < h.entries; i++) {
        ykw_entry e;
        memcpy(&e, data + sizeof h + i * sizeof e, sizeof e);
        if (!ykw_set_surface(t, data, &h, &e)) return YUKAWA_ERROR_INVALID;
    }
    memcpy(t->model, h.model, sizeof t->model);
    t->bases = ykw_section(data, &h, h.bases, UINT64_C(16) * h.cells_per_octave);
    return t->bases && yukawa_has(t, YUKAWA_GAMMA_MELT) ? YUKAWA_OK : YUKAWA_ERROR_INVALID;
}

/* ---- Opening a file ---- */

/* Opens data in place, or an aligned copy of the data if copy is set. */
static int ykw_open(const unsigned char *data, size_t size, int copy, yukawa_table **table) {
    yukawa_table *t = (yukawa_table *)calloc(1, sizeof *t);
    int error = t ? YUKAWA_OK : YUKAWA_ERROR_MEMORY;
    if (!error && copy) {
        t->allocation = size <= SIZE_MAX - YKW_ALIGN ? malloc(size + YKW_ALIGN) : NULL;
        if (t->allocation) {
            unsigned char *aligned =
                (unsigned char *)t->allocation + (YKW_ALIGN - (uintptr_t)t->allocation % YKW_ALIGN);
            data = (const unsigned char *)memcpy(aligned, data, size);
        } else {
            error = YUKAWA_ERROR_MEMORY;
        }
    }
    if (!error) error = ykw_set_table(t, data, size);
    if (error) yukawa_close(t);
    *table = error ? NULL : t;
    return error;
}

int yukawa_open_memory(const void *data, size_t size, yukawa_table **table) {
    if (table) *table = NULL;
    if (!table || !data) return YUKAWA_ERROR_ARGUMENT;
    return ykw_open((const unsigned char *)data, size, (uintptr_t)data % 8 != 0, table);
}

/* Reads a stream until it ends or cannot be a table. The buffer grows with the bytes that arrive, and not with
 * the size that the header claims. */
static int ykw_open_stream(FILE *file, yukawa_table **table) {
    unsigned char *data = NULL;
    size_t size = 0;
    int error = YUKAWA_OK;
    for (size_t capacity = 4096; !error; capacity *= 2) {
        ykw_header h;
        unsigned char *larger = capacity > size ? (unsigned char *)realloc(data, capacity) : NULL;
        if (!larger) {
            error = YUKAWA_ERROR_MEMORY;
            break;
        }
        data = larger;
        size += fread(data + size, 1, capacity - size, file);
        error = ferror(file) ? YUKAWA_ERROR_READ : ykw_read_header(data, size, &h);
        if (!error && (size < capacity || size > h.size)) {
            error = ykw_open(data, size, 1, table);
            break;
        }
    }
    free(data);
    return error;
}

#ifdef YKW_MMAP
#ifdef MADV_HUGEPAGE
#define YKW_MADV_HUGEPAGE MADV_HUGEPAGE
#elif defined(__linux__) /* -std=c99 hides the constant and the function */
#define YKW_MADV_HUGEPAGE 14
int madvise(void *, size_t, int);
#endif

/* Maps a file into memory. Returns NULL if the file cannot be mapped, as a pipe cannot. */
static void *ykw_map(const char *path, size_t *size) {
    struct stat status;
    void *mapping = MAP_FAILED;
    const int file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY) : -1;
    if (file < 0) return NULL;
    if (fstat(file, &status) == 0) {
        *size = (size_t)status.st_size;
        mapping = mmap(NULL, *size, PROT_READ, MAP_SHARED, file, 0);
    }
    close(file);
    if (mapping == MAP_FAILED) return NULL;
#ifdef __linux__
    madvise(mapping, *size, YKW_MADV_HUGEPAGE); /* a hint, for fewer TLB misses in scattered look-ups */
#endif
    return mapping;
}
#endif

int yukawa_open(const char *path, yukawa_table **table) {
    if (table) *table = NULL;
    if (!table || !path) return YUKAWA_ERROR_ARGUMENT;
#ifdef YKW_MMAP
    size_t size = 0;
    void *mapping = ykw_map(path, &size);
    if (mapping) {
        const int error = ykw_open((const unsigned char *)mapping, size, 0, table);
        if (error) munmap(mapping, size);
        else (*table)->mapping = mapping, (*table)->mapped = size;
        return error;
    }
#endif
    FILE *file = fopen(path, "rb");
    if (!file) return errno == ENOENT ? YUKAWA_ERROR_NOT_FOUND : YUKAWA_ERROR_READ;
    const int error = ykw_open_stream(file, table), cause = errno;
    fclose(file);
    errno = cause;
    return error;
}

void yukawa_close(yukawa_table *table) {
    if (!table) return;
#ifdef YKW_MMAP
    if (table->mapping) munmap(table->mapping, table->mapped);
#endif
    free(table->allocation);
    free(table);
}

#ifdef __cplusplus
}
#endif
#endif /* YUKAWA_IMPLEMENTATION */
