/* yukawa.h: equation-of-state tables of the Yukawa (screened Coulomb) fluid.
 * SPDX-License-Identifier: BSD-3-Clause
 *
 * yukawa.h is generated: "make lists" joins the files of interp/c/parts in order. Edit the parts, not the whole.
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
 * an upper limit on gamma that rises with kappa. To start from a density and a temperature, see "Physical units" below.
 *
 * A table with phases, such as reference.ykw, takes the same calls, and gives the values of the phase that is
 * stable at each state. Nothing is interpolated across a phase boundary. In the table of one phase, the fluid has a
 * ceiling, and a crystal has a least gamma, which also rises with kappa.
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

#define YUKAWA_VERSION "0.2.0"

#ifdef __cplusplus
extern "C" {
#endif

/* The quantities: per particle, in kT or k, and pressures and moduli in n kT.
 * "yukawa info" and docs/physics.md say what each is. */
enum {
    /* BEGIN GENERATED from interp/internal/quantities */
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
    /* END GENERATED */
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
    YUKAWA_FROZEN   /* gamma > gamma_melt: a solid; in a table without phases, values continue the fluid branch */
};

/* The phases, in the order in which cooling meets them. */
enum {
    YUKAWA_FLUID,
    YUKAWA_BCC,     /* the body-centred cubic crystal */
    YUKAWA_FCC,     /* the face-centred cubic crystal */
    YUKAWA_NO_PHASE /* not in the table's domain */
};

/* The results of opening a table, a bundle or a phase, and of reducing physical units. yukawa_strerror describes
 * each. */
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
    YUKAWA_ERROR_INVALID,
    YUKAWA_ERROR_NO_QUANTITY,
    YUKAWA_ERROR_ABSENT_QUANTITY,
    YUKAWA_ERROR_REPEATED_QUANTITY,
    YUKAWA_ERROR_ABSENT_PHASE,
    YUKAWA_ERROR_DENSITY,
    YUKAWA_ERROR_TEMPERATURE,
    YUKAWA_ERROR_CHARGE,
    YUKAWA_ERROR_SCREENING_LENGTH,
    YUKAWA_ERROR_MASS,
    YUKAWA_ERROR_LAMMPS_UNITS,
    YUKAWA_ERROR_LAMMPS_A,
    YUKAWA_ERROR_LAMMPS_KAPPA,
    YUKAWA_ERROR_CUTOFF
};

typedef struct yukawa_table yukawa_table;
typedef struct yukawa_bundle yukawa_bundle;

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
 * continuous across the cells of one spline. Where the value is +Inf, d_kappa is -Inf and d_gamma is +Inf. */
yukawa_gradient yukawa_grad(const yukawa_table *table, int quantity, double kappa, double gamma);

/* Sets values[i] to yukawa_at of state i, to rounding, and returns how many values are NaN. A result does not
 * depend on its position in the batch. An output array may be one of the input arrays, but must not overlap
 * them otherwise. */
size_t yukawa_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas, const double *gammas,
                    double *values);

/* Like yukawa_batch, for yukawa_grad. Pass NULL for d_kappas or d_gammas to leave that derivative out. */
size_t yukawa_grad_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas, const double *gammas,
                         double *values, double *d_kappas, double *d_gammas);

/* Opens a bundle: count quantities of a table, stored together so that one pass over the states looks them all
 * up. Returns YUKAWA_OK, or an error with *bundle set to NULL. The list must not be empty, repeat a quantity, or
 * have one that the table lacks. Opening takes milliseconds, so keep the bundle. It holds its own copy of the
 * quantities, so it may outlive the table, and processes do not share it. The copy is 8 bytes a node for each
 * quantity, with their number rounded up to a multiple of four. Like a table, a bundle never changes. */
int yukawa_open_bundle(const yukawa_table *table, size_t count, const int *quantities, yukawa_bundle **bundle);

/* Sets values[k][i] to the bundle's quantity k at state i, and returns how many states are outside the domain,
 * where every value is NaN. The results and the rules on overlap are as for yukawa_batch. NULL acts as a bundle
 * with no quantities: nothing is written, and n is returned. */
size_t yukawa_bundle_batch(const yukawa_bundle *bundle, size_t n, const double *kappas, const double *gammas,
                           double *const *values);

/* Frees a bundle, unless it is NULL. */
void yukawa_close_bundle(yukawa_bundle *bundle);

/* Returns the gamma at which a quantity, or one of the two energies, has the given value at kappa: YUKAWA_S_EX
 * gives isentropes, and YUKAWA_ETA gives isomorphs. A look-up at the result returns the value to 1e-10. The
 * result is NaN for a value outside yukawa_reach, and for a quantity that is not monotonic in gamma, such as
 * YUKAWA_ADIABATIC_INDEX; docs/physics.md lists them. No call depends on an earlier call.
 *
 * With phases, a value within a jump, such as an energy within the latent heat, gives the boundary's gamma. The two
 * energies and YUKAWA_S_EX have one gamma for each value. Most other quantities reverse at freezing, and a value that
 * two phases share gives the lower gamma. YUKAWA_U_TH, YUKAWA_CV_EX and YUKAWA_DPDT_EX are not monotonic in a crystal,
 * and give NaN in a table that has one. */
double yukawa_invert(const yukawa_table *table, int quantity, double kappa, double value);

/* yukawa_invert for arrays. With AVX2 it is several times as quick for a fast quantity, which is one that "yukawa
 * export --fast" names. It returns to the value as closely, but its gamma may differ from yukawa_invert's: in the
 * last digits, or widely where the value hardly depends on gamma. The result and the rules on overlap are as for
 * yukawa_batch. */
size_t yukawa_invert_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas,
                           const double *values, double *gammas);

/* Returns the range of values that yukawa_invert can invert at kappa. */
yukawa_range yukawa_reach(const yukawa_table *table, int quantity, double kappa);

/* Returns YUKAWA_OUTSIDE, YUKAWA_WEAK, YUKAWA_STRONG or YUKAWA_FROZEN. */
int yukawa_regime(const yukawa_table *table, double kappa, double gamma);

/* Returns the phase whose values the table gives at a state, or YUKAWA_NO_PHASE outside the domain. A boundary
 * belongs to the phase at lower gamma. A table without phases describes the fluid throughout. */
int yukawa_phase(const yukawa_table *table, double kappa, double gamma);

/* Sets *of_phase to the table of one phase, metastable states included: its domain ends a little past melting.
 * Returns YUKAWA_OK, or an error with *of_phase set to NULL, as for a table without phases. The result is part of
 * the table, and lasts until the table is closed. Until then, yukawa_close on the result does nothing; after that,
 * no call may take the result, not even yukawa_close. */
int yukawa_of_phase(const yukawa_table *table, int phase, yukawa_table **of_phase);

/* Returns the rectangle that bounds the domain. */
yukawa_bounds yukawa_domain(const yukawa_table *table);

/* Moves a state into the domain: to the nearest kappa, and the nearest gamma at that kappa. NaN stays NaN.
 * Clamping an infinite gamma gives the table's greatest gamma at that kappa, which is its ceiling if it has
 * one. Likewise, clamping a gamma of zero gives a crystal's least gamma. */
void yukawa_clamp(const yukawa_table *table, double *kappa, double *gamma);

/* Returns 1 if the table holds the quantity, and otherwise 0. */
int yukawa_has(const yukawa_table *table, int quantity);

/* Returns the largest relative error of a quantity, as measured against the model. */
double yukawa_max_error(const yukawa_table *table, int quantity);

/* Returns the name of the model that the table was solved from. */
const char *yukawa_model(const yukawa_table *table);

/* Returns the name of the kernel that batches run on: "avx512", "avx2" or "c". */
const char *yukawa_kernel(const yukawa_table *table);

/* Return a name such as "u_ex", "weak" or "bcc", or NULL if the argument is not a quantity, regime or phase. */
const char *yukawa_quantity_name(int quantity);
const char *yukawa_regime_name(int regime);
const char *yukawa_phase_name(int phase);

/* Returns the quantity with a name such as "u_ex", in any case, or -1. */
int yukawa_parse_quantity(const char *name);

/* Physical units. The calls below turn physical conditions into a state, and the table's values back into physical
 * units: SI for a plasma, and a run's own units for LAMMPS. docs/units.md gives the formulas.
 *
 * An argument that is not physical gives NaN. An argument that is NaN, zero, negative or infinite raises none of the
 * exceptions invalid, overflow or divide-by-zero, and nor does any magnitude from 1e-50 to 1e50. Beyond that range,
 * the arithmetic may overflow or underflow: it may then raise those exceptions, and give 0, Inf or NaN. */

/* Common units in SI, from CODATA 2018. 10 eV is 10 * YUKAWA_ELECTRON_VOLT kelvins. */
#define YUKAWA_ELECTRON_VOLT 11604.518121550083 /* as a temperature, in K */
#define YUKAWA_DALTON 1.66053906660e-27         /* the atomic mass unit, in kg */
#define YUKAWA_MOLAR 6.02214076e26              /* 1 mol/L, in particles per m^3 */

/* Screened point charges in a vacuum. The particles are the heavy species: ions, dust grains or colloids. */
typedef struct yukawa_plasma {
    double density;          /* particles per m^3 */
    double temperature;      /* K */
    double charge;           /* in elementary charges, of either sign */
    double screening_length; /* m; INFINITY for no screening */
    double mass;             /* kg; only the sound speed needs it, so it may be 0 */
} yukawa_plasma;

/* The thermodynamics of a plasma's particles alone, with no share of the electrons or other screening charges. */
typedef struct yukawa_properties {
    double energy, excess_energy;     /* J per particle, with and without the kinetic 3kT/2 */
    double pressure, excess_pressure; /* Pa, with and without the ideal n kT */
    double sound_speed;               /* m/s, with the screening length held fixed; NaN without a mass */
} yukawa_properties;

/* Returns the plasma in a vacuum that has the same pair potential as the given plasma has in a solvent, such as
 * water with 78.5: the charge is divided by the square root of the permittivity. The screening length is left as it
 * is, so it must already be the solvent's, as yukawa_salt_length is. */
yukawa_plasma yukawa_in_solvent(yukawa_plasma plasma, double relative_permittivity);

/* Takes a plasma as spheres of a radius R in m and of its bare charge. Returns the point particles that have the same
 * pair potential in DLVO theory: the charge is multiplied by exp(R/lambda)/(1 + R/lambda). The hard cores are left
 * out, so the spheres must seldom touch. The screening length must already be set, and any counterions in it counted
 * by the bare charge; yukawa_in_suspension does both. The charge is NaN if the radius is negative or over 100 lambda,
 * or if the spheres would be beyond close packing. A radius of 0 changes nothing. */
yukawa_plasma yukawa_with_radius(yukawa_plasma plasma, double radius);

/* Takes a plasma as spheres of its bare charge in a solvent, screened by their own singly charged counterions and by
 * a salt. Returns the point particles in a vacuum that have the same pair potential. The radius is in m, and the last
 * two arguments are those of yukawa_salt_length. The radius and the concentration may be 0. It replaces the screening
 * length, and then applies yukawa_with_radius and yukawa_in_solvent, so call neither of them as well. */
yukawa_plasma yukawa_in_suspension(yukawa_plasma plasma, double radius, double concentration,
                                   double relative_permittivity);

/* Sets *kappa to a/lambda and *gamma to (Z e)^2/(4 pi epsilon_0 a kT), and returns YUKAWA_OK. If a field is not
 * physical, it sets both to NaN, and returns the error that names the first such field. A NULL plasma is
 * YUKAWA_ERROR_ARGUMENT. Pass NULL for kappa or gamma to leave it out. */
int yukawa_reduce_plasma(const yukawa_plasma *plasma, double *kappa, double *gamma);

/* Reduces a plasma, looks up u_ex, p_ex and sound_speed, and converts them. Every field is NaN if
 * yukawa_reduce_plasma fails or the state is outside the domain. Without screening, the mean field makes each +Inf. */
yukawa_properties yukawa_plasma_properties(const yukawa_table *table, const yukawa_plasma *plasma);

/* Returns a = (3/(4 pi n))^(1/3), in the length unit of the density. */
double yukawa_wigner_seitz_radius(double density);

/* Returns the particles per m^3, from a mass density in kg/m^3 and the mass of one particle in kg. */
double yukawa_number_density(double mass_density, double mass);

/* Returns the particles per m^3, for spheres of a radius in m that fill a fraction of the volume, such as 0.2. The
 * fraction must be under close packing, 0.7405. */
double yukawa_sphere_density(double volume_fraction, double radius);

/* Returns sqrt(epsilon_0 kT/(n e^2)), in m, for classical singly charged particles of a density in m^-3 and a
 * temperature in K. In a solvent, multiply by the square root of its relative permittivity. */
double yukawa_debye_length(double density, double temperature);

/* Returns sqrt(epsilon_0/(e^2 dn/dmu)), in m, for ideal nonrelativistic electrons of a density in m^-3 and a
 * temperature in K. Around ions of charge Z, that density is Z times the ions'. The length is good to 1e-9, from
 * classical electrons, where it is Debye's, to fully degenerate ones. */
double yukawa_thomas_fermi_length(double density, double temperature);

/* Returns the Debye length, in m, of a 1:1 salt in a solvent, or +Inf with no salt. The concentration is in ion pairs
 * per m^3, such as 1e-6 * YUKAWA_MOLAR; for any other salt, give its ionic strength. yukawa_in_suspension counts the
 * counterions of the particles too. */
double yukawa_salt_length(double concentration, double temperature, double relative_permittivity);

/* Returns the screening length of two species together, from the length of each alone: 1/lambda^2 adds. A length of
 * +Inf does not screen. */
double yukawa_combined_length(double first, double second);

/* Much of the literature on dusty plasmas defines kappa and gamma with the spacing n^(-1/3) in place of a.
 * yukawa_from_cubic turns such a pair into the tables' pair, in place, and yukawa_to_cubic is its inverse. Each number
 * is converted by itself: 0 and +Inf stay as they are, a negative number becomes NaN, and NULL is left out. */
void yukawa_from_cubic(double *kappa, double *gamma);
void yukawa_to_cubic(double *kappa, double *gamma);

/* A LAMMPS run of pair_style yukawa, whose potential is A exp(-kappa r)/r up to the cutoff, in the run's own units. */
typedef struct yukawa_lammps {
    double a;          /* the pair coefficient A = Q^2, in energy times distance */
    double kappa;      /* LAMMPS's kappa, which is 1/lambda and not a/lambda */
    double density;    /* atoms per distance^3: Atoms/Volume, and not the thermo column Density */
    double kt;         /* in energy; only with units lj is that the thermo column Temp */
    double cutoff;     /* in distance */
    const char *units; /* the style of the units command, such as "metal"; NULL or "" is lj */
} yukawa_lammps;

/* The average thermo output of a run of many atoms, without pair_modify shift. The energies are per atom. Only units
 * lj prints pe so by default: the other styles print the total, unless the run has thermo_modify norm yes. */
typedef struct yukawa_prediction {
    double pe, press;                     /* as LAMMPS prints them; it has no tail correction for this pair style */
    double pe_with_tail, press_with_tail; /* for an infinite cutoff */
} yukawa_prediction;

/* Returns the kt of a value of LAMMPS's thermo column Temp, which is in kelvins in every style but lj. */
double yukawa_lammps_kt(const char *units, double temp);

/* Returns the atoms per distance^3 of a value of LAMMPS's thermo column Density, which is a mass density: g/cm^3 in
 * real and metal, and mass/distance^3 in the other styles. The mass of an atom is as the mass command gives it. */
double yukawa_lammps_density(const char *units, double mass_density, double mass);

/* Like yukawa_reduce_plasma, for a run. Unknown units are reported before any other field. */
int yukawa_reduce_lammps(const yukawa_lammps *run, double *kappa, double *gamma);

/* Reduces a run, looks up u_ex and p_ex, and converts them. Every field is NaN if yukawa_reduce_lammps fails or the
 * state is outside the domain. The tail takes g(r) = 1 beyond the cutoff. That holds if the cutoff is a few times a,
 * and the potential there is well below kT; in a crystal, below about 0.001 kT. */
yukawa_prediction yukawa_lammps_prediction(const yukawa_table *table, const yukawa_lammps *run);

#ifdef __cplusplus
}
#endif
#endif /* YUKAWA_H */

#if defined(YUKAWA_IMPLEMENTATION) && !defined(YKW_IMPLEMENTED)
#define YKW_IMPLEMENTED
/* Names that begin with ykw are private. Only the Python package's _core.c uses them too. Each section below is
 * one file of interp/c/parts, and may use any section before it. */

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
#ifdef MADV_HUGEPAGE
#define YKW_MADV_HUGEPAGE MADV_HUGEPAGE
#elif defined(__linux__) /* -std=c99 hides the constant and the function; C++ never does */
#define YKW_MADV_HUGEPAGE 14
int madvise(void *, size_t, int);
#endif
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

/* Sets to = from if a > b, with no branch, which a processor could not predict where phases mix. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(__NVCOMPILER) && !defined(__PGI)
#define YKW_SET_IF_GREATER(to, from, a, b) \
    __asm__("cmp{l %3, %2| %2, %3}\n\tcmovg{l %1, %0| %0, %1}" : "+r"(to) : "r"(from), "r"(a), "r"(b) : "cc")
#else
#define YKW_SET_IF_GREATER(to, from, a, b) ((to) = (a) > (b) ? (from) : (to))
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

/* ---- The quantities ----
 * Code generated from interp/internal/quantities by "make lists". DO NOT EDIT. */

/* The trends say where a quantity rises or falls steadily with gamma, and so has an inverse. */
enum { YKW_MONOTONIC, YKW_MONOTONIC_IN_FLUID, YKW_NOT_MONOTONIC };

/* clang-format off */
static const struct ykw_definition {
    char name[32];
    int trend;
    double a, b, c; /* the weight, as in ykw_surface */
    uint64_t squared;
} ykw_definitions[YUKAWA_QUANTITY_COUNT] = {
    {"eta", YKW_MONOTONIC, 0, 0, 1, 0},
    {"u_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"p_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"u_th", YKW_MONOTONIC_IN_FLUID, 0, 0, 1, 0},
    {"s_ex", YKW_MONOTONIC, 0, 0, 1, 0},
    {"s_ex_empirical", YKW_MONOTONIC, 0, 0, 1, 0},
    {"f_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"mu_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"f_corr", YKW_MONOTONIC, 0, 0, 1, 0},
    {"u_corr", YKW_MONOTONIC, 0, 0, 1, 0},
    {"p_corr", YKW_MONOTONIC, 0, 0, 1, 0},
    {"cv_ex", YKW_MONOTONIC_IN_FLUID, 0, 0, 1, 0},
    {"dpdt_ex", YKW_MONOTONIC_IN_FLUID, 0, 0, 1, 0},
    {"dpdn_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"shear_ex", YKW_MONOTONIC, 0, 0, 1, 0},
    {"bulk_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"z", YKW_MONOTONIC, 1, 0, 0, 0},
    {"adiabatic_index", YKW_NOT_MONOTONIC, 1, 3, 0, 0},
    {"sound_speed", YKW_MONOTONIC, 1, 0, 0, 1},
    {"einstein_frequency", YKW_MONOTONIC, 0, 4.5, 0, 1},
    {"gamma_melt", YKW_NOT_MONOTONIC, 0, 0, 1, 0},
};
/* clang-format on */

/* ---- Names ---- */

const char *yukawa_quantity_name(int quantity) {
    return quantity >= 0 && quantity < YUKAWA_QUANTITY_COUNT ? ykw_definitions[quantity].name : NULL;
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

const char *yukawa_phase_name(int phase) {
    static const char names[][8] = {"fluid", "bcc", "fcc", "outside"};
    return phase >= YUKAWA_FLUID && phase <= YUKAWA_NO_PHASE ? names[phase] : NULL;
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
    case YUKAWA_ERROR_NO_QUANTITY: return "the list of quantities is empty, or has a number that is not a quantity";
    case YUKAWA_ERROR_ABSENT_QUANTITY: return "the table lacks one of the quantities; yukawa_has tells which";
    case YUKAWA_ERROR_REPEATED_QUANTITY: return "a quantity is in the list twice";
    case YUKAWA_ERROR_ABSENT_PHASE: return "the table has no phases, or lacks this one";
    case YUKAWA_ERROR_DENSITY: return "the density must be a positive, finite number";
    case YUKAWA_ERROR_TEMPERATURE: return "the temperature, or kT, must be a positive, finite number";
    case YUKAWA_ERROR_CHARGE: return "the charge must be a finite number other than 0, and any permittivity positive";
    case YUKAWA_ERROR_SCREENING_LENGTH: return "the screening length must be positive, or infinite for no screening";
    case YUKAWA_ERROR_MASS: return "the mass must be a positive, finite number, or 0 to go without the sound speed";
    case YUKAWA_ERROR_LAMMPS_UNITS:
        return "unknown LAMMPS units; use cgs, electron, lj, metal, micro, nano, real or si";
    case YUKAWA_ERROR_LAMMPS_A: return "the coefficient A of pair_coeff must be a positive, finite number";
    case YUKAWA_ERROR_LAMMPS_KAPPA: return "the kappa of pair_style yukawa must be a positive, finite number";
    case YUKAWA_ERROR_CUTOFF: return "the cutoff must be a positive, finite number";
    default: return "unknown error";
    }
}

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

/* ---- AVX2 ----
 *
 * A batch makes two passes over each block of states. The first finds their cells, and their weights in kappa.
 * The second evaluates them. Gather instructions are slow on many processors, so it loads a state's rows whole
 * and transposes them. A batch runs with floating-point exceptions masked, so it may compute on any argument.
 *
 * The first pass does not test each state against the grid. It keeps the least and the greatest upper 32 bits of
 * kappa and gamma, and only a block that exceeds the surface's bounds has its states tested one by one. */
#ifdef YKW_AVX2

enum { YKW_MAX_WIDTH = 8, YKW_PREFETCH_DISTANCE = 16 /* in states */ };

/* What the first pass leaves for the second. */
typedef struct {
    double weights[4][YKW_BLOCK], slopes[3][YKW_BLOCK];    /* as in ykw_weights256 */
    int64_t cells[(int)YKW_BLOCK + YKW_PREFETCH_DISTANCE]; /* the low 32 bits are an offset in bytes */
    double y[YKW_BLOCK], x_per_kappa[YKW_BLOCK];           /* only for a block that mixes patches */
    int irregular; /* some state may be off the grid, or have a kappa below safe_kappa_min */
    int spread;    /* the cells span more than the cache holds, so prefetching repays its instructions */
} __attribute__((aligned(64))) ykw_block;

/* Returns the address at the low 32 bits of an offset. The volatile keeps this a plain load. */
YKW_INLINE const double *ykw_offset(const void *base, const int64_t *bytes) {
    typedef volatile uint32_t __attribute__((may_alias)) low_word;
    return (const double *)(const void *)((const char *)base + *(const low_word *)bytes);
}

/* Prefetches p[ahead]. That may be past the end of the array, so the sum is of integers. */
YKW_INLINE void ykw_prefetch_element(const double *p, size_t ahead) {
    YKW_PREFETCH((const void *)((uintptr_t)p + ahead * sizeof *p));
}

/* Prefetches the fast cells of states i to i + 3. */
YKW_INLINE void ykw_prefetch(const double *strips, const ykw_block *b, size_t i) {
    ykw_prefetch_cell(ykw_offset(strips, b->cells + i)), ykw_prefetch_cell(ykw_offset(strips, b->cells + i + 1));
    ykw_prefetch_cell(ykw_offset(strips, b->cells + i + 2)), ykw_prefetch_cell(ykw_offset(strips, b->cells + i + 3));
}

/* Prefetches the first cells of a block of n states, and pads its offsets so that prefetching can run past the
 * end. */
YKW_INLINE void ykw_start_prefetching(const double *strips, ykw_block *b, size_t n) {
    memset(b->cells + n, 0, YKW_PREFETCH_DISTANCE * sizeof b->cells[0]);
    for (size_t i = 0; i < YKW_PREFETCH_DISTANCE; i += 4) ykw_prefetch(strips, b, i);
}

/* Returns a bias such that the low 32 bits of the double i + bias are the integer i - first, for any whole i below
 * 2^50. That spares a conversion, which AVX2 lacks. */
YKW_INLINE double ykw_integer_bias(int64_t first) { return (double)((INT64_C(3) << 51) - (first & UINT32_MAX)); }

#define YKW_256 YKW_INLINE YKW_AVX2
#define YKW_OUT_OF_LINE static __attribute__((noinline))
/* At -O2, GCC leaves even a loop of four turns rolled, and so keeps its vectors in memory. */
#if defined(__clang__) || __GNUC__ >= 8
#define YKW_UNROLL _Pragma("GCC unroll 4")
#else
#define YKW_UNROLL
#endif

typedef struct {
    __m256d c0, c1, c2, c3;
} ykw_four256;

typedef struct {
    __m256d value, slope;
} ykw_dual256;

YKW_256 __m256d ykw_set256(double v) { return _mm256_set1_pd(v); }
YKW_256 __m256i ykw_int256(int64_t v) { return _mm256_set1_epi64x(v); }
YKW_256 __m256d ykw_abs256(__m256d v) { return (__m256d)((__m256i)v & ykw_int256(INT64_MAX)); }

/* Returns the mask of the elements where |v| < limit. It is false if v is NaN, even under -ffast-math. */
YKW_256 __m256i ykw_abs_is_less256(__m256d v, __m256d limit) {
    return _mm256_cmpgt_epi64((__m256i)limit, (__m256i)ykw_abs256(v));
}

YKW_256 int ykw_any256(__m256i mask) { return !_mm256_testz_si256(mask, mask); }

YKW_256 ykw_four256 ykw_rows256(const double *p, int64_t stride) {
    const ykw_four256 rows = {_mm256_loadu_pd(p), _mm256_loadu_pd(p + stride), _mm256_loadu_pd(p + 2 * stride),
                              _mm256_loadu_pd(p + 3 * stride)};
    return rows;
}

YKW_256 ykw_four256 ykw_transpose256(__m256d s0, __m256d s1, __m256d s2, __m256d s3) {
    const __m256d even01 = _mm256_unpacklo_pd(s0, s1), odd01 = _mm256_unpackhi_pd(s0, s1);
    const __m256d even23 = _mm256_unpacklo_pd(s2, s3), odd23 = _mm256_unpackhi_pd(s2, s3);
    const ykw_four256 c = {_mm256_insertf128_pd(even01, _mm256_castpd256_pd128(even23), 1),
                           _mm256_insertf128_pd(odd01, _mm256_castpd256_pd128(odd23), 1),
                           _mm256_permute2f128_pd(even01, even23, 0x31), _mm256_permute2f128_pd(odd01, odd23, 0x31)};
    return c;
}

/* The addresses of four states' data. */
typedef struct {
    const double *p0, *p1, *p2, *p3;
} ykw_addresses;

YKW_INLINE ykw_addresses ykw_addresses_at(const void *base, const int64_t *bytes) {
    const ykw_addresses a = {ykw_offset(base, bytes), ykw_offset(base, bytes + 1), ykw_offset(base, bytes + 2),
                             ykw_offset(base, bytes + 3)};
    return a;
}

/* Loads four numbers from index k of each address, and transposes them. */
YKW_256 ykw_four256 ykw_load_transposed256(ykw_addresses a, int k) {
    return ykw_transpose256(_mm256_loadu_pd(a.p0 + k), _mm256_loadu_pd(a.p1 + k), _mm256_loadu_pd(a.p2 + k),
                            _mm256_loadu_pd(a.p3 + k));
}

YKW_256 ykw_dual256 ykw_cubic256(__m256d x, ykw_four256 c) {
    const __m256d square = _mm256_fmadd_pd(c.c3, x, c.c2), linear = _mm256_fmadd_pd(square, x, c.c1);
    const ykw_dual256 result = {_mm256_fmadd_pd(linear, x, c.c0),
                                _mm256_fmadd_pd(_mm256_fmadd_pd(c.c3, x, square), x, linear)};
    return result;
}

/* The factors in ykw_b_spline: values weighs four rows, and slopes their three differences. */
typedef struct {
    ykw_four256 values;
    __m256d slope0, slope1, slope2;
} ykw_weights256;

YKW_256 ykw_weights256 ykw_weights_at256(__m256d x) {
    const __m256d one = ykw_set256(1), three = ykw_set256(3), z = one - x, zz = z * z, xz = x * z, xx = x * x;
    const __m256d t = _mm256_fmadd_pd(xz, three, three);
    const ykw_weights256 w = {
        {zz * z, _mm256_fmadd_pd(z, t, one), _mm256_fmadd_pd(x, t, one), xx * x}, zz, (xz + xz) + one, xx};
    return w;
}

YKW_256 __m256d ykw_weighted_sum256(ykw_four256 w, ykw_four256 c) {
    return _mm256_fmadd_pd(w.c2, c.c2, _mm256_fmadd_pd(w.c1, c.c1, _mm256_fmadd_pd(w.c3, c.c3, w.c0 * c.c0)));
}

/* ykw_b_spline, but the slope lacks its factor of three. */
YKW_256 ykw_dual256 ykw_b_spline256(ykw_weights256 w, ykw_four256 c) {
    const ykw_dual256 result = {
        ykw_weighted_sum256(w.values, c),
        _mm256_fmadd_pd(w.slope2, c.c3 - c.c2, _mm256_fmadd_pd(w.slope1, c.c2 - c.c1, w.slope0 * (c.c1 - c.c0)))};
    return result;
}

/* A state's cell, summed over x: the value, and what gives the derivatives in x and y. In the fast layout,
 * value and by_x hold the coefficients of cubics in y. In the B-spline layout, each vector holds four terms to
 * add. */
typedef struct {
    __m256d value, by_x, by_y;
} ykw_terms256;

YKW_256 ykw_terms256 ykw_terms_at256(int fast, const double *rows, int64_t stride, const double *basis,
                                     ykw_weights256 weights, double y) {
    const ykw_dual256 in_x = ykw_b_spline256(weights, ykw_rows256(rows, fast ? 4 : stride));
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

YKW_256 __m256d ykw_trunc256(__m256d v) { return _mm256_round_pd(v, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC); }
YKW_256 __m256d ykw_fraction256(__m256d v) { return v - ykw_trunc256(v); }

/* Returns the index of kappa's node, as a double. */
YKW_256 __m256d ykw_row256(const yukawa_table *t, __m256d kappa) {
    return ykw_trunc256(kappa * ykw_set256(t->cells_per_kappa));
}

/* Returns x, as ykw_locate does. */
YKW_256 __m256d ykw_x256(const yukawa_table *t, __m256d kappa) {
    return ykw_fraction256(kappa * ykw_set256(t->cells_per_kappa));
}

YKW_256 yukawa_gradient ykw_evaluate256(const yukawa_table *t, const ykw_surface *s, int fast, int with_gradient,
                                        ykw_location p) {
    __m256d kappas = ykw_set256(p.kappa);
    YKW_BARRIER(kappas); /* or GCC computes each weight as a scalar, and broadcasts it late */
    const ykw_terms256 terms =
        ykw_terms_at256(fast, p.rows, s->kappa_stride, p.basis, ykw_weights_at256(ykw_x256(t, kappas)), p.y);
    const double y = fast ? p.y : 1, f = ykw_row_factor(fast);
    const yukawa_gradient g = {ykw_cubic_in_y256(terms.value, y) * f,
                               ykw_cubic_in_y256(terms.by_x, y) * (3 * f * t->cells_per_kappa),
                               fast ? ykw_cubic(y, 0, terms.value[1], terms.value[2], terms.value[3]).slope
                                    : ykw_cubic_in_y256(terms.by_y, 1) * (f * p.y_per_gamma)};
    return ykw_unweight(s, with_gradient, g, p.kappa, p.gamma);
}

YKW_DEFINE_SINGLES(YKW_AVX2, ykw_evaluate256, 1, ykw_at_fast_avx2, ykw_grad_fast_avx2)
YKW_DEFINE_SINGLES(YKW_AVX2, ykw_evaluate256, 0, ykw_at_avx2, ykw_grad_avx2)

YKW_256 __m256d ykw_edge256(const yukawa_table *t, __m256d gamma) {
    return (__m256d)((__m256i)gamma & ykw_int256(t->edge_mask));
}

YKW_256 __m256d ykw_inv_width256(const yukawa_table *t, __m256d gamma) {
    return (__m256d)_mm256_sub_epi64(ykw_int256((int64_t)t->inv_width_bias), (__m256i)gamma & ykw_int256(YKW_INFINITY));
}

/* Returns the mask of the elements that are not from least to most. Minus zero counts as zero. */
YKW_256 __m256i ykw_is_outside256(__m256d v, int64_t least, int64_t most) {
    const __m256i bits = (__m256i)v & ~_mm256_cmpeq_epi64((__m256i)v, ykw_int256(INT64_MIN));
    return _mm256_cmpgt_epi64(ykw_int256(least), bits) | _mm256_cmpgt_epi64(bits, ykw_int256(most));
}

/* Stores the cells of states i to i + 3, from their rows and gammas. */
YKW_256 void ykw_store_cells256(const yukawa_table *t, const ykw_surface *s, __m256d row, __m256d gamma, ykw_block *b,
                                size_t i) {
    const __m256d by_row =
        _mm256_fmadd_pd(row, ykw_set256((double)(8 * s->kappa_stride)), ykw_set256(ykw_integer_bias(8 * s->first)));
    const __m256i j = _mm256_srlv_epi64((__m256i)gamma, ykw_int256(t->shift));
    const __m256i cells = _mm256_add_epi64((__m256i)by_row, _mm256_mul_epu32(j, ykw_int256(8 * s->gamma_stride)));
    _mm256_store_si256((__m256i *)(void *)(b->cells + i), cells);
}

YKW_256 void ykw_store_weights256(int with_gradient, __m256d x, ykw_block *b, size_t i) {
    const ykw_weights256 w = ykw_weights_at256(x);
    _mm256_store_pd(b->weights[0] + i, w.values.c0), _mm256_store_pd(b->weights[1] + i, w.values.c1);
    _mm256_store_pd(b->weights[2] + i, w.values.c2), _mm256_store_pd(b->weights[3] + i, w.values.c3);
    if (!with_gradient) return;
    _mm256_store_pd(b->slopes[0] + i, w.slope0), _mm256_store_pd(b->slopes[1] + i, w.slope1);
    _mm256_store_pd(b->slopes[2] + i, w.slope2);
}

YKW_256 __m256i ykw_block_bounds256(const int32_t *bounds) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)(const void *)bounds));
}

/* Gives each state off the grid the first cell, so that no read is out of bounds, and a weight of NaN. */
YKW_AVX2 YKW_OUT_OF_LINE void ykw_mark_outside_avx2(const yukawa_table *t, const ykw_arrays *io, size_t n,
                                                    ykw_block *__restrict b) {
    for (size_t i = 0; i < n; i += 4) {
        const __m256i outside = ykw_is_outside256(_mm256_loadu_pd(io->kappas + i), t->kappa_min, t->kappa_max) |
                                ykw_is_outside256(_mm256_loadu_pd(io->gammas + i), t->gamma_min, t->gamma_max);
        *(__m256i *)(void *)(b->cells + i) &= ~outside;
        *(__m256i *)(void *)(b->weights[0] + i) |= outside; /* all ones is a NaN */
    }
}

/* Ends the first pass. */
YKW_256 void ykw_check_block_bounds256(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io, size_t n,
                                       __m256i least, __m256i greatest, ykw_block *b) {
    b->spread =
        s->fast && ykw_any256(_mm256_cmpgt_epi32(_mm256_sub_epi32(greatest, least), ykw_block_bounds256(s->spread)));
    b->irregular = ykw_any256(_mm256_cmpgt_epi32(ykw_block_bounds256(s->least), least) |
                              _mm256_cmpgt_epi32(greatest, ykw_block_bounds256(s->greatest)));
    if (b->irregular) ykw_mark_outside_avx2(t, io, n, b);
}

YKW_256 void ykw_locate256(const yukawa_table *t, const ykw_surface *s, int with_gradient, const ykw_arrays *io,
                           size_t n, ykw_block *__restrict b) {
    __m256i least = _mm256_set1_epi32(INT32_MAX), greatest = _mm256_set1_epi32(INT32_MIN);
    for (size_t i = 0; i < n; i += 4) {
        const __m256d kappa = _mm256_loadu_pd(io->kappas + i), gamma = _mm256_loadu_pd(io->gammas + i);
        const __m256i high_words = (__m256i)_mm256_shuffle_ps((__m256)kappa, (__m256)gamma, 0xdd);
        least = _mm256_min_epi32(least, high_words), greatest = _mm256_max_epi32(greatest, high_words);
        const __m256d row = ykw_row256(t, kappa);
        ykw_store_cells256(t, s, row, gamma, b, i);
        ykw_store_weights256(with_gradient, ykw_x256(t, kappa), b, i);
    }
    ykw_check_block_bounds256(t, s, io, n, least, greatest, b);
}

/* Returns the weights of state i, each in every element. */
YKW_256 ykw_weights256 ykw_weights_of_state256(const ykw_block *b, size_t i) {
    const ykw_weights256 w = {{ykw_set256(b->weights[0][i]), ykw_set256(b->weights[1][i]), ykw_set256(b->weights[2][i]),
                               ykw_set256(b->weights[3][i])},
                              ykw_set256(b->slopes[0][i]),
                              ykw_set256(b->slopes[1][i]),
                              ykw_set256(b->slopes[2][i])};
    return w;
}

/* Returns the cubics in y of states i to i + 3, in the fast layout. The four sums advance in step, since the
 * processor can hold only so many instructions that wait on one another. */
YKW_256 ykw_four256 ykw_cubics256(const double *strips, const ykw_block *b, size_t i) {
    const ykw_addresses cells = ykw_addresses_at(strips, b->cells + i);
    const double *w = b->weights[0] + i;
    __m256d s0 = ykw_set256(w[0]) * _mm256_loadu_pd(cells.p0), s1 = ykw_set256(w[1]) * _mm256_loadu_pd(cells.p1);
    __m256d s2 = ykw_set256(w[2]) * _mm256_loadu_pd(cells.p2), s3 = ykw_set256(w[3]) * _mm256_loadu_pd(cells.p3);
    YKW_UNROLL for (int node = 1; node < 4; node++) {
        __asm__("" : "+x"(s0), "+x"(s1), "+x"(s2), "+x"(s3));
        w = b->weights[node] + i;
        s0 = _mm256_fmadd_pd(ykw_set256(w[0]), _mm256_loadu_pd(cells.p0 + 4 * node), s0);
        s1 = _mm256_fmadd_pd(ykw_set256(w[1]), _mm256_loadu_pd(cells.p1 + 4 * node), s1);
        s2 = _mm256_fmadd_pd(ykw_set256(w[2]), _mm256_loadu_pd(cells.p2 + 4 * node), s2);
        s3 = _mm256_fmadd_pd(ykw_set256(w[3]), _mm256_loadu_pd(cells.p3 + 4 * node), s3);
    }
    return ykw_transpose256(s0, s1, s2, s3);
}

/* Returns the value and gradient of states i to i + 3 in the fast layout. It transposes each strip before it
 * evaluates it, since all three results then share that work. */
YKW_256 ykw_terms256 ykw_fast_gradient256(const double *strips, const ykw_block *b, size_t i, __m256d y) {
    const ykw_addresses cells = ykw_addresses_at(strips, b->cells + i);
    ykw_dual256 row = ykw_cubic256(y, ykw_load_transposed256(cells, 0));
    __m256d w = _mm256_load_pd(b->weights[0] + i);
    ykw_terms256 sums = {w * row.value, w, w * row.slope};
    YKW_UNROLL for (int node = 1; node < 4; node++) {
        __asm__("" : "+x"(sums.value), "+x"(sums.by_y)); /* or GCC runs out of registers */
        const __m256d previous = row.value, slope = _mm256_load_pd(b->slopes[node - 1] + i);
        row = ykw_cubic256(y, ykw_load_transposed256(cells, 4 * node)), w = _mm256_load_pd(b->weights[node] + i);
        sums.value = _mm256_fmadd_pd(w, row.value, sums.value), sums.by_y = _mm256_fmadd_pd(w, row.slope, sums.by_y);
        if (node == 1) sums.by_x = slope * (row.value - previous);
        else sums.by_x = _mm256_fmadd_pd(slope, row.value - previous, sums.by_x);
    }
    return sums;
}

/* Returns a vector with the sum of each argument's elements. */
YKW_256 __m256d ykw_sums256(__m256d s0, __m256d s1, __m256d s2, __m256d s3) {
    const __m256d low = _mm256_unpacklo_pd(s0, s1) + _mm256_unpackhi_pd(s0, s1);
    const __m256d high = _mm256_unpacklo_pd(s2, s3) + _mm256_unpackhi_pd(s2, s3);
    return _mm256_blend_pd(low, high, 0xc) + _mm256_permute2f128_pd(low, high, 0x21);
}

/* The same in the B-spline layout, from the offsets of the states' bases and their positions y. */
YKW_256 ykw_terms256 ykw_b_spline_gradient256(const yukawa_table *t, const ykw_surface *s, const ykw_block *b, size_t i,
                                              const int64_t *bases, const double *y) {
#define YKW_TERMS(k)                                                                 \
    ykw_terms_at256(0, ykw_offset(s->coefficients, b->cells + (k)), s->kappa_stride, \
                    ykw_offset(t->bases, bases + (k)), ykw_weights_of_state256(b, k), y[k])
    const ykw_terms256 s0 = YKW_TERMS(i), s1 = YKW_TERMS(i + 1), s2 = YKW_TERMS(i + 2), s3 = YKW_TERMS(i + 3);
#undef YKW_TERMS
    const ykw_terms256 sums = {ykw_sums256(s0.value, s1.value, s2.value, s3.value),
                               ykw_sums256(s0.by_x, s1.by_x, s2.by_x, s3.by_x),
                               ykw_sums256(s0.by_y, s1.by_y, s2.by_y, s3.by_y)};
    return sums;
}

/* The rare end of ykw_unweight, for a block: square roots, and the gradient where the value is +Inf. */
YKW_256 void ykw_finish256(int squared, const ykw_arrays *io, size_t n) {
    for (size_t i = 0; i < n; i += 4) {
        __m256d v = _mm256_loadu_pd(io->values + i), chain = ykw_set256(1);
        if (squared) v = _mm256_sqrt_pd(v), _mm256_storeu_pd(io->values + i, v);
        if (!ykw_wants_gradient(io)) continue;
        if (squared) chain = ykw_set256(0.5) / v;
        const __m256d diverges = (__m256d)_mm256_cmpeq_epi64((__m256i)v, ykw_int256(YKW_INFINITY));
        if (io->d_kappas)
            _mm256_storeu_pd(io->d_kappas + i,
                             _mm256_blendv_pd(_mm256_loadu_pd(io->d_kappas + i) * chain, -v, diverges));
        if (io->d_gammas)
            _mm256_storeu_pd(io->d_gammas + i,
                             _mm256_blendv_pd(_mm256_loadu_pd(io->d_gammas + i) * chain, v, diverges));
    }
}

YKW_256 __m256i ykw_is_nan256(__m256d v) {
    return _mm256_cmpgt_epi64((__m256i)ykw_abs256(v), ykw_int256(YKW_INFINITY));
}

/* Returns how many values are NaN, and makes each the usual NaN. Arithmetic may set its sign, which prints as
 * "-nan". */
YKW_256 size_t ykw_tidy_nans256(double *values, size_t n) {
    const __m256d nan = ykw_set256(ykw_nan());
    __m256i count = ykw_int256(0);
    for (size_t i = 0; i < n; i += 4) {
        const __m256d v = _mm256_loadu_pd(values + i);
        const __m256i is_nan = ykw_is_nan256(v);
        _mm256_storeu_pd(values + i, _mm256_blendv_pd(v, nan, (__m256d)is_nan));
        count -= is_nan;
    }
    return (size_t)(count[0] + count[1] + count[2] + count[3]);
}

/* The second pass. Returns how many values are NaN. If mixed is set, the states are in several patches. */
YKW_256 size_t ykw_evaluate_block256(const yukawa_table *__restrict t, const ykw_surface *__restrict s, int fast,
                                     int with_gradient, int mixed, const ykw_arrays io, size_t n,
                                     ykw_block *__restrict b) {
    double positions[YKW_BLOCK], unwanted[YKW_BLOCK];
    double *d_kappas = io.d_kappas ? io.d_kappas : unwanted, *d_gammas = io.d_gammas ? io.d_gammas : unwanted;
    int64_t bases[YKW_BLOCK];
    for (size_t i = 0; !fast && i < n; i += 4) {
        const __m256d gamma = _mm256_loadu_pd(io.gammas + i);
        const __m256i j = _mm256_srlv_epi64((__m256i)gamma, ykw_int256(t->shift));
        _mm256_storeu_pd(positions + i, (gamma - ykw_edge256(t, gamma)) * ykw_inv_width256(t, gamma));
        _mm256_storeu_si256((__m256i *)(void *)(bases + i), _mm256_slli_epi64(j & ykw_int256(t->octave_mask), 7));
    }
    const double *strips = s->coefficients;
    const int spread = fast && b->spread;
    const __m256d wa = ykw_set256(s->a), wb = ykw_set256(s->b), wc = ykw_set256(s->c),
                  edge_mask = (__m256d)ykw_int256(t->edge_mask);
    const __m256d factor = ykw_set256(ykw_row_factor(fast)), two_a = wa + wa;
    __m256d x_per_kappa = ykw_set256(3 * ykw_row_factor(fast) * t->cells_per_kappa);
    __m256d total = ykw_set256(0);
    if (spread) ykw_start_prefetching(strips, b, n);
    for (size_t i = 0; i < n; i += 4) {
        if (spread) ykw_prefetch(strips, b, i + YKW_PREFETCH_DISTANCE);
        if (!mixed) ykw_prefetch_element(io.kappas + i, YKW_BLOCK), ykw_prefetch_element(io.gammas + i, YKW_BLOCK);
        const __m256d kappa = _mm256_loadu_pd(io.kappas + i), gamma = _mm256_loadu_pd(io.gammas + i);
        __m256d y = gamma - _mm256_and_pd(gamma, edge_mask);
        if (mixed) y = _mm256_load_pd(b->y + i);
        const __m256d scale = ykw_set256(1) / _mm256_fmadd_pd(wa, kappa * kappa, _mm256_fmadd_pd(wb, gamma, wc));
        ykw_terms256 p = {y, y, y};
        if (!fast) {
            p = ykw_b_spline_gradient256(t, s, b, i, bases, positions);
            p.value *= factor, p.by_y *= factor * ykw_inv_width256(t, gamma);
        } else if (with_gradient) {
            p = ykw_fast_gradient256(strips, b, i, y);
        } else {
            const ykw_four256 c = ykw_cubics256(strips, b, i);
            p.value = _mm256_fmadd_pd(_mm256_fmadd_pd(c.c3, y, c.c2), y * y, _mm256_fmadd_pd(c.c1, y, c.c0));
        }
        YKW_BARRIER(p.value); /* from here on, as in ykw_unweight */
        const __m256d v = p.value * scale;
        if (with_gradient) {
            if (mixed) x_per_kappa = _mm256_load_pd(b->x_per_kappa + i);
            _mm256_storeu_pd(d_kappas + i, _mm256_fnmadd_pd(v, kappa * two_a, p.by_x * x_per_kappa) * scale);
            _mm256_storeu_pd(d_gammas + i, _mm256_fnmadd_pd(v, wb, p.by_y) * scale);
        }
        _mm256_storeu_pd(io.values + i, v);
        total += v;
    }
    if (s->squared || (with_gradient && b->irregular)) ykw_finish256(s->squared, &io, n);
    if (!ykw_any256(ykw_is_nan256(total))) return 0; /* few blocks have any */
    if (with_gradient) ykw_tidy_nans256(d_kappas, n), ykw_tidy_nans256(d_gammas, n);
    return ykw_tidy_nans256(io.values, n);
}

YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_evaluate_avx2(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io,
                                                  size_t n, ykw_block *b) {
    if (ykw_wants_gradient(io))
        return s->fast ? ykw_evaluate_block256(t, s, 1, 1, 0, *io, n, b)
                       : ykw_evaluate_block256(t, s, 0, 1, 0, *io, n, b);
    return s->fast ? ykw_evaluate_block256(t, s, 1, 0, 0, *io, n, b) : ykw_evaluate_block256(t, s, 0, 0, 0, *io, n, b);
}

/* A block function works on n states, a multiple of YKW_MAX_WIDTH up to YKW_BLOCK, and returns how many values
 * are NaN. It is never inlined, so that none of its arithmetic can move to where exceptions are not masked. */
typedef size_t ykw_block_function(const yukawa_table *, const ykw_surface *, const ykw_arrays *, size_t n);

YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_block_avx2(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io,
                                               size_t n) {
    ykw_block b;
    if (ykw_wants_gradient(io)) ykw_locate256(t, s, 1, io, n, &b);
    else ykw_locate256(t, s, 0, io, n, &b);
    return ykw_evaluate_avx2(t, s, io, n, &b);
}
#endif /* YKW_AVX2 */

/* ---- AVX-512 ----
 *
 * Only the first pass uses 512-bit vectors. A row fills a 256-bit one, and joining two rows costs more than a
 * wider vector saves. */
#ifdef YKW_AVX512
#ifndef __clang__
#pragma GCC diagnostic push /* GCC 12 warns of its own intrinsics */
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#define YKW_512 YKW_INLINE YKW_AVX512

YKW_512 __m512d ykw_set512(double v) { return _mm512_set1_pd(v); }
YKW_512 __m512i ykw_int512(int64_t v) { return _mm512_set1_epi64(v); }

/* ykw_locate256 on vectors of twice the width. */
YKW_512 void ykw_locate512(const yukawa_table *t, const ykw_surface *s, int with_gradient, const ykw_arrays *io,
                           size_t n, ykw_block *__restrict b) {
    const __m512d one = ykw_set512(1), three = ykw_set512(3), bias = ykw_set512(ykw_integer_bias(8 * s->first));
    __m512i least = _mm512_set1_epi32(INT32_MAX), greatest = _mm512_set1_epi32(INT32_MIN);
    for (size_t i = 0; i < n; i += 8) {
        const __m512d kappa = _mm512_loadu_pd(io->kappas + i), gamma = _mm512_loadu_pd(io->gammas + i);
        const __m512i high_words = (__m512i)_mm512_shuffle_ps((__m512)kappa, (__m512)gamma, 0xdd);
        least = _mm512_min_epi32(least, high_words), greatest = _mm512_max_epi32(greatest, high_words);
        const __m512d scaled = kappa * ykw_set512(t->cells_per_kappa), row = _mm512_floor_pd(scaled);
        const __m512i by_row = (__m512i)_mm512_fmadd_pd(row, ykw_set512((double)(8 * s->kappa_stride)), bias);
        const __m512i j = _mm512_srlv_epi64((__m512i)gamma, ykw_int512(t->shift));
        _mm512_store_si512(b->cells + i,
                           _mm512_add_epi64(by_row, _mm512_mul_epu32(j, ykw_int512(8 * s->gamma_stride))));

        const __m512d x = scaled - row, z = one - x, zz = z * z, xz = x * z, xx = x * x;
        const __m512d u = _mm512_fmadd_pd(xz, three, three);
        _mm512_store_pd(b->weights[0] + i, zz * z), _mm512_store_pd(b->weights[1] + i, _mm512_fmadd_pd(z, u, one));
        _mm512_store_pd(b->weights[3] + i, xx * x), _mm512_store_pd(b->weights[2] + i, _mm512_fmadd_pd(x, u, one));
        if (!with_gradient) continue;
        _mm512_store_pd(b->slopes[0] + i, zz), _mm512_store_pd(b->slopes[1] + i, (xz + xz) + one);
        _mm512_store_pd(b->slopes[2] + i, xx);
    }
    ykw_check_block_bounds256(
        t, s, io, n, _mm256_min_epi32(_mm512_castsi512_si256(least), _mm512_extracti64x4_epi64(least, 1)),
        _mm256_max_epi32(_mm512_castsi512_si256(greatest), _mm512_extracti64x4_epi64(greatest, 1)), b);
}

YKW_AVX512 YKW_OUT_OF_LINE size_t ykw_block_avx512(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io,
                                                   size_t n) {
    ykw_block b;
    if (ykw_wants_gradient(io)) ykw_locate512(t, s, 1, io, n, &b);
    else ykw_locate512(t, s, 0, io, n, &b);
    return ykw_evaluate_avx2(t, s, io, n, &b);
}

#ifndef __clang__
#pragma GCC diagnostic pop
#endif
#endif /* YKW_AVX512 */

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

/* ---- Batches with phases ----
 *
 * Usually a whole block is in one patch, which its bounding box shows, and then the patch's own kernel runs. Otherwise
 * each state's patch is found. */

/* The patches of a block of states. */
typedef struct {
    uint8_t of[YKW_BLOCK];         /* each state's patch */
    int only;                      /* the patch that holds every state, or -1 */
    int32_t least[2], greatest[2]; /* the words of kappa and of gamma; only the vector code sets them */
} ykw_patches;

#ifdef YKW_AVX2
YKW_256 __m256d ykw_load_halves256(const double *low, const double *high) {
    return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(low)), _mm_loadu_pd(high), 1);
}

/* Returns the words of a[0], a[1], b[0], b[1], a[2], a[3], b[2] and b[3]. */
YKW_256 __m256i ykw_words256(const double *a, const double *b) {
    return (__m256i)_mm256_shuffle_ps((__m256)_mm256_loadu_pd(a), (__m256)_mm256_loadu_pd(b), 0xdd);
}

/* Sets the box around a block's states. */
YKW_256 void ykw_find_box256(size_t n, const double *kappas, const double *gammas, ykw_patches *p) {
    __m256i least = _mm256_set1_epi32(INT32_MAX), greatest = _mm256_set1_epi32(INT32_MIN);
    YKW_UNROLL for (size_t i = 0; i < n; i += 4) {
        const __m256i words = ykw_words256(kappas + i, gammas + i);
        least = _mm256_min_epi32(least, words), greatest = _mm256_max_epi32(greatest, words);
    }
    __m128i low = _mm_min_epi32(_mm256_castsi256_si128(least), _mm256_extracti128_si256(least, 1));
    __m128i high = _mm_max_epi32(_mm256_castsi256_si128(greatest), _mm256_extracti128_si256(greatest, 1));
    low = _mm_min_epi32(low, _mm_srli_epi64(low, 32)), high = _mm_max_epi32(high, _mm_srli_epi64(high, 32));
    p->least[0] = _mm_extract_epi32(low, 0), p->least[1] = _mm_extract_epi32(low, 2);
    p->greatest[0] = _mm_extract_epi32(high, 0), p->greatest[1] = _mm_extract_epi32(high, 2);
}

/* Returns the patch that holds all of a box within the table's rectangle, or -1. The edges are monotonic between their
 * turns, so it is enough to try the box's two sides and the turns between them. */
YKW_INLINE int ykw_patch_of_box(const ykw_phases *m, const ykw_patches *p) {
    const int patch = ykw_bounded_patch(m, p->greatest[0], p->least[1]);
    if (patch >= m->count || m->turn_count > YKW_MAX_TURNS ||
        patch != ykw_bounded_patch(m, p->greatest[0], p->greatest[1]))
        return -1;
    for (int k = -1; k < m->turn_count; k++) {
        const int32_t kappa = k < 0 ? p->least[0] : m->turns[k];
        if (kappa < p->least[0] || kappa > p->greatest[0]) continue;
        if (ykw_bounded_patch(m, kappa, p->greatest[1]) != patch || ykw_bounded_patch(m, kappa, p->least[1]) != patch)
            return -1;
    }
    return patch;
}

/* Loads the bounds of elements 0 and 4, from their offsets. */
YKW_256 __m256 ykw_two_bounds256(const ykw_boundary_bounds *all, const volatile uint32_t *offsets) {
    const char *bytes = (const char *)all;
    return (__m256)ykw_load_halves256((const double *)(const void *)(bytes + offsets[0]),
                                      (const double *)(const void *)(bytes + offsets[4]));
}

/* Returns the other patch where a word is over a bound. */
YKW_256 __m256i ykw_pass_bound256(__m256i patch, __m256i words, __m256i bound, __m256i other) {
    return (__m256i)_mm256_blendv_ps((__m256)patch, (__m256)other, (__m256)_mm256_cmpgt_epi32(words, bound));
}

YKW_256 __m256i ykw_words_outside256(__m256i words, int64_t least, int64_t most) {
    return _mm256_cmpgt_epi32(_mm256_set1_epi32(ykw_word(least + UINT32_MAX)), words) |
           _mm256_cmpgt_epi32(words, _mm256_set1_epi32(ykw_word(most) - 1));
}

/* Sets the patches that the bounds decide, for a multiple of eight states. The rest, and those at the ends of the grid
 * or beyond, are YKW_UNDECIDED. The vectors hold the states in the order 0, 1, 4, 5, 2, 3, 6, 7. */
YKW_AVX2 YKW_OUT_OF_LINE void ykw_apply_bounds_avx2(const yukawa_table *t, size_t n, const double *kappas,
                                                    const double *gammas, ykw_patches *__restrict p) {
    ykw_find_box256(n, kappas, gammas, p);
    const int is_off_grid =
        p->least[0] < ykw_word(t->kappa_min + UINT32_MAX) || p->greatest[0] >= ykw_word(t->kappa_max) ||
        p->least[1] < ykw_word(t->gamma_min + UINT32_MAX) || p->greatest[1] >= ykw_word(t->gamma_max);
    if (!is_off_grid && (p->only = ykw_patch_of_box(t->phases, p)) >= 0) {
        memset(p->of, p->only, sizeof p->of);
        return;
    }
    uint32_t offsets[YKW_BLOCK];
    const __m256i least = _mm256_set1_epi32(ykw_bounds_ranges().least),
                  last = _mm256_set1_epi32((int)t->phases->ranges - 1);
    for (size_t i = 0; i < n; i += 8) {
        const __m256i above =
            _mm256_sub_epi32(_mm256_max_epi32(ykw_words256(kappas + i, kappas + i + 4), least), least);
        const __m256i index = _mm256_min_epu32(_mm256_srli_epi32(above, ykw_bounds_ranges().shift), last);
        _mm256_storeu_si256((__m256i *)(void *)(offsets + i), _mm256_slli_epi32(index, 4));
    }
    const ykw_boundary_bounds *all = ykw_all_bounds(t->phases);
    const __m256i low_bytes =
        _mm256_setr_epi32(-0x10000 + 0x0400, -0x10000 + 0x0c08, -1, -1, 0x0400ffff, 0x0c08ffff, -1, -1);
    for (size_t i = 0; i < n; i += 8) {
        const __m256 g0 = ykw_two_bounds256(all, offsets + i), g1 = ykw_two_bounds256(all, offsets + i + 1);
        const __m256 g2 = ykw_two_bounds256(all, offsets + i + 2), g3 = ykw_two_bounds256(all, offsets + i + 3);
        const __m256i lower01 = (__m256i)_mm256_unpacklo_ps(g0, g1), upper01 = (__m256i)_mm256_unpackhi_ps(g0, g1);
        const __m256i lower23 = (__m256i)_mm256_unpacklo_ps(g2, g3), upper23 = (__m256i)_mm256_unpackhi_ps(g2, g3);
        const __m256i w0 = _mm256_unpacklo_epi64(lower01, lower23), w1 = _mm256_unpackhi_epi64(lower01, lower23);
        const __m256i w2 = _mm256_unpacklo_epi64(upper01, upper23), w3 = _mm256_unpackhi_epi64(upper01, upper23);
        const __m256i words = ykw_words256(gammas + i, gammas + i + 4);
        __m256i patch = ykw_pass_bound256(ykw_pass_bound256(w0, words, w0, w2), words, w1, w1);
        patch = ykw_pass_bound256(ykw_pass_bound256(patch, words, w2, w2), words, w3, w3);
        if (is_off_grid)
            patch |= ykw_words_outside256(ykw_words256(kappas + i, kappas + i + 4), t->kappa_min, t->kappa_max) |
                     ykw_words_outside256(words, t->gamma_min, t->gamma_max);
        const __m256i bytes = _mm256_shuffle_epi8(patch, low_bytes);
        _mm_storel_epi64((__m128i *)(void *)(p->of + i),
                         _mm256_castsi256_si128(bytes) | _mm256_extracti128_si256(bytes, 1));
    }
}
#endif

YKW_INLINE int ykw_only_patch(const ykw_phases *m, const uint8_t *patches, size_t n) {
    return patches[0] != m->count && patches[0] == patches[n - 1] && memcmp(patches, patches + 1, n - 1) == 0
               ? patches[0]
               : -1;
}

/* Finds the patches of a block of one state or more. */
static void ykw_find_patches(const yukawa_table *t, size_t n, const double *kappas, const double *gammas,
                             ykw_patches *p) {
    memset(p->of, YKW_UNDECIDED, sizeof p->of);
    p->only = -1;
#ifdef YKW_AVX2
    if (t->kernel != YKW_KERNEL_C && n % YKW_MAX_WIDTH == 0) ykw_apply_bounds_avx2(t, n, kappas, gammas, p);
    if (p->only >= 0) return;
#endif
    for (size_t i = 0; i < n; i++) {
        if (p->of[i] != YKW_UNDECIDED) {
            const uint8_t *next = (const uint8_t *)memchr(p->of + i, YKW_UNDECIDED, n - i);
            if (!next) break;
            i = (size_t)(next - p->of);
        }
        p->of[i] = (uint8_t)ykw_find_patch(t, kappas[i], gammas[i]);
    }
    p->only = ykw_only_patch(t->phases, p->of, n);
}

/* A block of states, sorted by patch so that each patch can run a batch of its own. Those outside come last. */
typedef struct {
    size_t starts[YKW_MAX_PATCHES + 1];                  /* of each patch's states */
    uint8_t places[YKW_BLOCK];                           /* where each state went */
    double kappas[YKW_BLOCK + 4], gammas[YKW_BLOCK + 4]; /* with room to pad a patch's states */
} ykw_sorted;

static void ykw_sort(const ykw_phases *m, const uint8_t *patches, size_t n, const double *kappas, const double *gammas,
                     ykw_sorted *__restrict s) {
    /* Each patch has four counters, which the states take in turn, so that none waits for the state before it. */
    uint16_t counts[YKW_MAX_PATCHES + 1][4] = {{0}}, total = 0;
    for (size_t i = 0; i < n; i++) s->places[i] = (uint8_t)counts[patches[i]][i % 4]++;
    for (int patch = 0; patch <= m->count; patch++) {
        s->starts[patch] = total;
        for (int k = 0; k < 4; k++) {
            const uint16_t count = counts[patch][k];
            counts[patch][k] = total, total = (uint16_t)(total + count);
        }
    }
    for (size_t i = 0; i < n; i++) {
        const size_t place = (size_t)s->places[i] + counts[patches[i]][i % 4];
        s->places[i] = (uint8_t)place, s->kappas[place] = kappas[i], s->gammas[place] = gammas[i];
    }
}

/* Puts the results of the sorted states, unless they are NULL, back in the first order, with NaN for those outside. */
static void ykw_unsort(const ykw_phases *m, const ykw_sorted *s, size_t n, double *results) {
    if (!results) return;
    double sorted[YKW_BLOCK];
    memcpy(sorted, results, s->starts[m->count] * sizeof *results);
    for (size_t i = s->starts[m->count]; i < n; i++) sorted[i] = ykw_nan();
    for (size_t i = 0; i < n; i++) results[i] = sorted[s->places[i]];
}

/* Looks up a block of states, patch by patch. Returns how many values are NaN. */
static size_t ykw_sorted_block(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io, size_t n,
                               const ykw_patches *p) {
    const int quantity = (int)(s - t->surfaces);
    if (p->only >= 0)
        return yukawa_grad_batch(t->patches + p->only, quantity, n, io->kappas, io->gammas, io->values, io->d_kappas,
                                 io->d_gammas);
    ykw_sorted sorted;
    ykw_sort(t->phases, p->of, n, io->kappas, io->gammas, &sorted);
    const ykw_arrays all = {sorted.kappas, sorted.gammas, io->values, io->d_kappas, io->d_gammas};
    size_t missed = n - sorted.starts[t->phases->count];
    for (int patch = 0; patch < t->phases->count; patch++) {
        const ykw_arrays part = ykw_skip(all, sorted.starts[patch]);
        missed += yukawa_grad_batch(t->patches + patch, quantity, sorted.starts[patch + 1] - sorted.starts[patch],
                                    part.kappas, part.gammas, part.values, part.d_kappas, part.d_gammas);
    }
    ykw_unsort(t->phases, &sorted, n, io->values);
    ykw_unsort(t->phases, &sorted, n, io->d_kappas), ykw_unsort(t->phases, &sorted, n, io->d_gammas);
    return missed;
}

#ifdef YKW_AVX2
/* A fast quantity needs no sorting. Its patches' strips are in one file or one allocation, so they act as one
 * surface, in which each state has its own grid. The first pass loads these grids, and transposes them. */
typedef struct {
    double cells_per_kappa, bias; /* the bias is as in ykw_store_cells256 */
    int64_t shift, column_bytes;
} ykw_patch_grid;

/* Four straight lines over one range of kappa. The section on inverses with phases describes them. */
typedef struct {
    float intercepts[4], slopes[4];
} ykw_value_bounds;

struct ykw_joint {
    ykw_patch_grid grids[YKW_MAX_PATCHES + 1];
    int64_t last_cell; /* its offset from the first patch's strips, or -1 unless every offset fits in 32 bits */
    ykw_ranges value_ranges;
    ykw_value_bounds *value_bounds[2]; /* for the quantity and for the total energy, or NULL */
};

/* Sets the grids and the last cell. */
static void ykw_set_patch_grids(const yukawa_table *t, const ykw_surface *s, ykw_joint *joint) {
    const ykw_patch_grid outside = {ykw_nan(), 0, 0, 0};
    int64_t end = 0;
    for (int patch = 0; patch < t->phases->count; patch++) {
        const yukawa_table *p = t->patches + patch;
        const ykw_surface *part = ykw_patch_surface(t, s, patch);
        const int64_t offset =
            (int64_t)((uintptr_t)part->coefficients - (uintptr_t)ykw_patch_surface(t, s, 0)->coefficients);
        const ykw_patch_grid grid = {p->cells_per_kappa, ykw_integer_bias(8 * part->first - offset), p->shift,
                                     8 * part->gamma_stride};
        joint->grids[patch] = grid, end = ykw_max(end, offset < 0 ? INT64_MAX : offset + grid.column_bytes * p->gammas);
    }
    joint->grids[t->phases->count] = outside;
    joint->last_cell = end <= UINT32_MAX ? end - 16 * 8 : -1;
}

/* Both passes for such a surface. No offset is left past the last cell, so that a state outside reads in bounds. */
YKW_256 size_t ykw_mixed_block256(const yukawa_table *t, const ykw_surface *first, int with_gradient,
                                  const ykw_arrays io, size_t n, const ykw_patches *p, const ykw_patch_grid *grids,
                                  int64_t last_cell) {
    ykw_block b;
    for (size_t i = 0; i < n; i += 4) {
        ykw_prefetch_element(io.kappas + i, YKW_BLOCK), ykw_prefetch_element(io.gammas + i, YKW_BLOCK);
        YKW_PREFETCH(io.values + i); /* the second pass has the memory busy enough */
        const ykw_addresses of_states = {&grids[p->of[i]].cells_per_kappa, &grids[p->of[i + 1]].cells_per_kappa,
                                         &grids[p->of[i + 2]].cells_per_kappa, &grids[p->of[i + 3]].cells_per_kappa};
        const ykw_four256 grid = ykw_load_transposed256(of_states, 0);
        const __m256d scaled = _mm256_loadu_pd(io.kappas + i) * grid.c0, gamma = _mm256_loadu_pd(io.gammas + i);
        const __m256d by_row = _mm256_fmadd_pd(ykw_trunc256(scaled), ykw_set256(4 * 8), grid.c1);
        const __m256i j = _mm256_srlv_epi64((__m256i)gamma, (__m256i)grid.c2);
        const __m256i cells = _mm256_add_epi64((__m256i)by_row, _mm256_mul_epu32(j, (__m256i)grid.c3));
        *(__m256i *)(void *)(b.cells + i) = _mm256_min_epu32(cells, ykw_int256(last_cell));
        _mm256_store_pd(b.y + i, gamma - (__m256d)_mm256_sllv_epi64(j, (__m256i)grid.c2));
        if (with_gradient) _mm256_store_pd(b.x_per_kappa + i, ykw_set256(3) * grid.c0);
        ykw_store_weights256(with_gradient, ykw_fraction256(scaled), &b, i);
    }
    b.irregular = p->least[0] < first->least[0];
    b.spread = (int64_t)p->greatest[1] - p->least[1] > first->spread[2];
    return ykw_evaluate_block256(t, first, 1, with_gradient, 1, io, n, &b);
}

/* The block function of a table with phases. */
YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_phase_block_avx2(const yukawa_table *t, const ykw_surface *s, const ykw_arrays *io,
                                                     size_t n) {
    ykw_patches p;
    ykw_find_patches(t, n, io->kappas, io->gammas, &p);
#ifdef YKW_AVX512
    if (p.only >= 0 && t->kernel == YKW_KERNEL_AVX512)
        return ykw_block_avx512(t->patches + p.only, ykw_patch_surface(t, s, p.only), io, n);
#endif
    if (p.only >= 0) return ykw_block_avx2(t->patches + p.only, ykw_patch_surface(t, s, p.only), io, n);
    if (!s->joint || s->joint->last_cell < 0) return ykw_sorted_block(t, s, io, n, &p);
    const ykw_surface *first = ykw_patch_surface(t, s, 0);
    return ykw_wants_gradient(io) ? ykw_mixed_block256(t, first, 1, *io, n, &p, s->joint->grids, s->joint->last_cell)
                                  : ykw_mixed_block256(t, first, 0, *io, n, &p, s->joint->grids, s->joint->last_cell);
}
#endif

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

/* How much of a surface a batch can expect to find in the processor's own (L2) cache. */
enum { YKW_CACHED_BYTES = 256 << 10 };

static void ykw_set_bounds(int32_t *bounds, int64_t kappa_bits, int64_t gamma_bits) {
    bounds[0] = bounds[1] = (int32_t)(kappa_bits >> 32), bounds[2] = bounds[3] = (int32_t)(gamma_bits >> 32);
}

/* Sets a surface's coefficients, and the cell indexing, the block bounds and the look-up functions for their layout. */
static void ykw_set_layout(const yukawa_table *t, ykw_surface *s, int fast, const double *coefficients) {
    s->coefficients = coefficients, s->fast = fast;
    s->kappa_stride = fast ? 4 : t->gammas + 3, s->gamma_stride = fast ? 4 * (t->kappas + 3) : 1;
    s->first = t->first_i * s->kappa_stride + t->first_j * s->gamma_stride;
    ykw_set_bounds(s->least, s->safe_kappa_min + UINT32_MAX, t->gamma_min);
    ykw_set_bounds(s->greatest, t->kappa_max - UINT32_MAX - 1, t->gamma_max - 1);
    const int64_t cached_cells = YKW_CACHED_BYTES / 8 / (4 * (t->kappas + 3));
    ykw_set_bounds(s->spread, INT64_MAX, cached_cells << t->shift);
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
/* Masks every floating-point exception of the vector unit, and returns what ykw_restore_exceptions needs. */
static unsigned ykw_mask_exceptions(void) {
    const unsigned caller = _mm_getcsr();
    if (~caller & _MM_MASK_MASK) _mm_setcsr(caller | _MM_MASK_MASK);
    return caller;
}

static void ykw_restore_exceptions(unsigned caller) {
    if (_mm_getcsr() != caller) _mm_setcsr(caller);
}

/* Runs a block function on fewer than YKW_MAX_WIDTH states, by padding them with copies of the first. */
static size_t ykw_padded_block(ykw_block_function *block, const yukawa_table *t, const ykw_surface *s,
                               const ykw_arrays *io, size_t n) {
    double in[2][YKW_MAX_WIDTH], out[3][YKW_MAX_WIDTH] = {{0}};
    const ykw_arrays padded = {in[0], in[1], out[0], io->d_kappas ? out[1] : NULL, io->d_gammas ? out[2] : NULL};
    for (size_t i = 0; i < YKW_MAX_WIDTH; i++)
        in[0][i] = io->kappas[i < n ? i : 0], in[1][i] = io->gammas[i < n ? i : 0];
    const size_t missed = block(t, s, &padded, YKW_MAX_WIDTH);
    for (size_t i = 0; i < n; i++) {
        const yukawa_gradient g = {out[0][i], out[1][i], out[2][i]};
        ykw_store(io, i, 1, g);
    }
    return missed - (ykw_is_nan(out[0][0]) ? YKW_MAX_WIDTH - n : 0);
}

static size_t ykw_vector_batch(ykw_block_function *block, const yukawa_table *t, const ykw_surface *s, size_t n,
                               ykw_arrays io) {
    const unsigned caller = ykw_mask_exceptions();
    size_t missed = 0;
    /* A long batch first brings its results to a cache line. Arrays from malloc then all tend to be aligned. */
    size_t count = n < 8 * YKW_BLOCK ? 0 : (0 - (uintptr_t)io.values / sizeof(double)) % YKW_MAX_WIDTH;
    for (; n > 0; count = 0) {
        if (count == 0) count = n >= YKW_BLOCK ? (size_t)YKW_BLOCK : n < YKW_MAX_WIDTH ? n : n - n % YKW_MAX_WIDTH;
        missed += count < YKW_MAX_WIDTH ? ykw_padded_block(block, t, s, &io, count) : block(t, s, &io, count);
        n -= count, io = ykw_skip(io, count);
    }
    ykw_restore_exceptions(caller);
    return missed;
}
#endif

YKW_INLINE size_t ykw_block_size(size_t left) { return left < YKW_BLOCK ? left : (size_t)YKW_BLOCK; }

static size_t ykw_phase_batch(const yukawa_table *t, const ykw_surface *s, size_t n, ykw_arrays io) {
    size_t missed = 0;
    if (s == &t->surfaces[YUKAWA_GAMMA_MELT]) {
        for (size_t i = 0; i < n; i++) {
            ykw_store(&io, i, 1, ykw_phase_grad(t, s, io.kappas[i], io.gammas[i]));
            missed += (size_t)ykw_is_nan(io.values[i]);
        }
        return missed;
    }
#ifdef YKW_AVX2
    if (t->kernel != YKW_KERNEL_C) return ykw_vector_batch(ykw_phase_block_avx2, t, s, n, io);
#endif
    for (size_t from = 0; from < n; from += YKW_BLOCK) {
        const ykw_arrays block = ykw_skip(io, from);
        ykw_patches p;
        ykw_find_patches(t, ykw_block_size(n - from), block.kappas, block.gammas, &p);
        missed += ykw_sorted_block(t, s, &block, ykw_block_size(n - from), &p);
    }
    return missed;
}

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
    if (table->phases) return ykw_phase_batch(table, s, n, io);
#ifdef YKW_AVX512
    if (table->kernel == YKW_KERNEL_AVX512) return ykw_vector_batch(ykw_block_avx512, table, s, n, io);
#endif
#ifdef YKW_AVX2
    if (table->kernel == YKW_KERNEL_AVX2) return ykw_vector_batch(ykw_block_avx2, table, s, n, io);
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

int yukawa_phase(const yukawa_table *table, double kappa, double gamma) {
    if (table && table->phases) return table->phases->phase_of[ykw_find_patch(table, kappa, gamma)];
    return yukawa_regime(table, kappa, gamma) == YUKAWA_OUTSIDE ? YUKAWA_NO_PHASE : YUKAWA_FLUID;
}

int yukawa_of_phase(const yukawa_table *table, int phase, yukawa_table **of_phase) {
    if (!of_phase) return YUKAWA_ERROR_ARGUMENT;
    *of_phase = table && phase >= YUKAWA_FLUID && phase < YUKAWA_NO_PHASE ? table->alone[phase] : NULL;
    return *of_phase ? YUKAWA_OK : YUKAWA_ERROR_ABSENT_PHASE;
}

void yukawa_clamp(const yukawa_table *table, double *kappa, double *gamma) {
    if (!table) return;
    ykw_span spans[YKW_REGIONS];
    *kappa = ykw_clamp(*kappa, table->kappa_min, table->kappa_max);
    const int count = ykw_is_nan(*kappa) ? 0 : ykw_spans(table, *kappa, spans);
    *gamma = count ? ykw_clamp(*gamma, spans[0].min, spans[count - 1].max)
                   : ykw_clamp(*gamma, table->gamma_min, table->gamma_max);
}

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

/* ---- Vector inverses ----
 *
 * From its first guess, every state of a block takes two steps of the fourth order, each in the cell of its estimate.
 * A state that cannot be solved carries NaN, and every offset is clamped, so that even NaN reads within the table. The
 * few states whose residual is not small at the end go to ykw_invert_by_search. */
#ifdef YKW_AVX2

/* A block of equations, as they pass from one stage to the next. */
typedef struct {
    ykw_block located; /* the weights in kappa, and the cells of the estimates */
    double row[YKW_BLOCK], x[YKW_BLOCK], alpha[YKW_BLOCK], beta[YKW_BLOCK], max_gamma[YKW_BLOCK];
    double in_bin[YKW_BLOCK], gamma[YKW_BLOCK]; /* gamma is the estimate of the root */
    double cubic[4][YKW_BLOCK];                 /* the residual in the estimate's cell, in powers of y */
} ykw_equations;

/* Clamps the bits of v, even NaN's, with 32-bit instructions, as AVX2 has no wider ones. The low 32 bits of least
 * must be zeros, and those of greatest ones. It may clear those of v, which is a relative change under 1e-6. */
YKW_256 __m256i ykw_clamp_bits256(__m256d v, __m256i least, __m256i greatest) {
    return _mm256_min_epu32(_mm256_max_epi32((__m256i)v, least), greatest);
}

/* Returns the index of each row, counted from the table's first, times size. */
YKW_256 __m256i ykw_row_offsets256(const yukawa_table *t, __m256d row, int64_t size) {
    return _mm256_mul_epu32((__m256i)(row + ykw_set256(ykw_integer_bias(t->first_i))), ykw_int256(size));
}

/* Sets up the equations, as ykw_solve does. It leaves in located.cells where the rows' ends are. */
YKW_256 void ykw_set_equations256(const yukawa_table *t, const ykw_surface *s, int energy, const ykw_arrays *io,
                                  size_t n, ykw_equations *__restrict e) {
    for (size_t i = 0; i < n; i += 4) {
        const __m256d given = _mm256_loadu_pd(io->kappas + i);
        const __m256d outside = (__m256d)ykw_is_outside256(given, s->safe_kappa_min, t->kappa_max);
        const __m256d kappa = _mm256_blendv_pd(given, ykw_set256(ykw_double(t->kappa_min)), outside);
        const __m256d row = ykw_row256(t, kappa), x = ykw_x256(t, kappa);
        _mm256_store_pd(e->row + i, row), _mm256_store_pd(e->x + i, x);
        ykw_store_weights256(0, x, &e->located, i);
        *(__m256i *)(void *)(e->located.cells + i) = ykw_row_offsets256(t, row, sizeof(ykw_row_ends));

        const __m256d w = _mm256_fmadd_pd(ykw_set256(s->a), kappa * kappa, ykw_set256(s->c));
        __m256d value = _mm256_or_pd(_mm256_loadu_pd(io->gammas + i), outside); /* all ones is a NaN */
        if (s->squared) value *= ykw_abs256(value);
        _mm256_store_pd(e->alpha + i, w * (energy ? ykw_set256(-1.5) : value));
        _mm256_store_pd(e->beta + i, value * (energy ? w : ykw_set256(s->b)));
    }
}

/* Returns alpha + beta gamma. */
YKW_256 __m256d ykw_line256(const ykw_equations *e, size_t i, __m256d gamma) {
    return _mm256_fmadd_pd(_mm256_load_pd(e->beta + i), gamma, _mm256_load_pd(e->alpha + i));
}

/* Finds the ratio of the residuals, and its position in its bin. It leaves in located.cells where the bins are. */
YKW_256 void ykw_find_bins256(const yukawa_table *t, const ykw_guesses *g, size_t n, ykw_equations *__restrict e) {
    const __m256i one = ykw_int256(ykw_bits(1)), min_key = ykw_int256(g->min_key);
    for (size_t i = 0; i < n; i += 4) {
        const ykw_addresses ends = ykw_addresses_at(g->ends, e->located.cells + i);
        const ykw_four256 low = ykw_load_transposed256(ends, 0), high = ykw_load_transposed256(ends, 4);
        const __m256d x = _mm256_load_pd(e->x + i), xx = x * x;
        const __m256d even = ykw_load_halves256(ends.p0 + 8, ends.p2 + 8),
                      odd = ykw_load_halves256(ends.p1 + 8, ends.p3 + 8);
        const __m256d min_gamma = _mm256_unpacklo_pd(even, odd), max_gamma = _mm256_unpackhi_pd(even, odd);
        const __m256d below = ykw_line256(e, i, min_gamma) - _mm256_fmadd_pd(_mm256_fmadd_pd(high.c2, x, high.c0), xx,
                                                                             _mm256_fmadd_pd(low.c2, x, low.c0));
        const __m256d above =
            _mm256_fmadd_pd(_mm256_fmadd_pd(high.c3, x, high.c1), xx, _mm256_fmadd_pd(low.c3, x, low.c1)) -
            ykw_line256(e, i, max_gamma);
        _mm256_store_pd(e->max_gamma + i, max_gamma), _mm256_store_pd(e->in_bin + i, below / above);
    }
    for (size_t i = 0; i < n; i += 4) {
        const __m256d ratio = _mm256_load_pd(e->in_bin + i);
        *(__m256i *)(void *)(e->alpha + i) |= _mm256_cmpgt_epi64(ykw_int256(1), (__m256i)ratio); /* beyond an end */
        const __m256i key = ykw_clamp_bits256(ratio, min_key, ykw_int256(g->max_key)) - min_key;
        const __m256i bin =
            ykw_row_offsets256(t, _mm256_load_pd(e->row + i), g->bins) + _mm256_srlv_epi64(key, ykw_int256(g->shift));
        *(__m256i *)(void *)(e->located.cells + i) = _mm256_slli_epi64(bin, 2);
        /* The position in the bin becomes the mantissa of a double from 1 to 2. */
        const __m256i mantissa = _mm256_srli_epi64(_mm256_sllv_epi64(key, ykw_int256(64 - g->shift)), 12);
        _mm256_store_pd(e->in_bin + i, (__m256d)(mantissa | one) - (__m256d)one);
    }
}

/* Clamps new estimates into their rows, though not to a floor, and stores them and their cells. */
YKW_256 __m256i ykw_move_estimates256(const yukawa_table *t, const ykw_surface *s, __m256d gamma, ykw_equations *e,
                                      size_t i) {
    /* A row ends on a node or one double below a node. Either way, this is the last double below that node. */
    const __m256i low_word = ykw_int256(UINT32_MAX),
                  greatest = ((__m256i)_mm256_load_pd(e->max_gamma + i) - low_word) | low_word;
    const __m256i bits = ykw_clamp_bits256(gamma, ykw_int256(t->gamma_min), greatest);
    _mm256_store_pd(e->gamma + i, (__m256d)bits);
    ykw_store_cells256(t, s, _mm256_load_pd(e->row + i), (__m256d)bits, &e->located, i);
    return bits;
}

YKW_256 __m256d ykw_lerp256(__m256d from, __m256d to, __m256d fraction) {
    return _mm256_fmadd_pd(to - from, fraction, from);
}

/* Interpolates the first estimates. */
YKW_256 void ykw_guess256(const yukawa_table *t, const ykw_surface *s, const ykw_guesses *g, size_t n,
                          ykw_equations *__restrict e) {
    __m256i least = _mm256_set1_epi32(INT32_MAX), greatest = _mm256_set1_epi32(0);
    for (size_t i = 0; i < n; i += 4) {
        const ykw_addresses bins = ykw_addresses_at(g->gammas, e->located.cells + i);
        const ykw_four256 c = ykw_transpose256(ykw_decode256(t, g, bins.p0), ykw_decode256(t, g, bins.p1),
                                               ykw_decode256(t, g, bins.p2), ykw_decode256(t, g, bins.p3));
        const __m256d x = _mm256_load_pd(e->x + i);
        const __m256d gamma =
            ykw_lerp256(ykw_lerp256(c.c0, c.c1, x), ykw_lerp256(c.c2, c.c3, x), _mm256_load_pd(e->in_bin + i));
        const __m256i high_words = _mm256_srli_epi64(ykw_move_estimates256(t, s, gamma, e, i), 32);
        least = _mm256_min_epi32(least, high_words), greatest = _mm256_max_epi32(greatest, high_words);
    }
    e->located.spread =
        ykw_any256(_mm256_cmpgt_epi32(_mm256_sub_epi32(greatest, least), _mm256_set1_epi32(s->spread[2])));
}

/* Finds the residual as a cubic, in the cell of each estimate. */
YKW_256 void ykw_set_cubics256(const yukawa_table *t, const ykw_surface *s, int prefetch, size_t n,
                               ykw_equations *__restrict e) {
    if (prefetch) ykw_start_prefetching(s->coefficients, &e->located, n);
    for (size_t i = 0; i < n; i += 4) {
        if (prefetch) ykw_prefetch(s->coefficients, &e->located, i + YKW_PREFETCH_DISTANCE);
        const ykw_four256 c = ykw_cubics256(s->coefficients, &e->located, i);
        _mm256_store_pd(e->cubic[0] + i, c.c0 - ykw_line256(e, i, ykw_edge256(t, _mm256_load_pd(e->gamma + i))));
        _mm256_store_pd(e->cubic[1] + i, c.c1 - _mm256_load_pd(e->beta + i));
        _mm256_store_pd(e->cubic[2] + i, c.c2), _mm256_store_pd(e->cubic[3] + i, c.c3);
    }
}

/* Takes the step of ykw_solve from the estimates, and returns the new y. */
YKW_256 __m256d ykw_step256(const yukawa_table *t, const ykw_equations *e, size_t i) {
    const __m256d gamma = _mm256_load_pd(e->gamma + i), y = gamma - ykw_edge256(t, gamma);
    const ykw_four256 d = ykw_rows256((const double *)e->cubic + i, YKW_BLOCK);
    const ykw_dual256 residual = ykw_cubic256(y, d);
    const __m256d inv_slope = ykw_set256(1) / residual.slope, newton = residual.value * inv_slope;
    const __m256d p = _mm256_fmadd_pd(ykw_set256(3) * d.c3, y, d.c2) * inv_slope, q = d.c3 * inv_slope;
    return _mm256_fnmadd_pd(newton * newton, _mm256_fmadd_pd(newton, _mm256_fmsub_pd(p + p, p, q), p), y - newton);
}

/* A block function for inverses, whose gammas are the values to invert and whose values are the roots. */
YKW_256 size_t ykw_invert_block256(const yukawa_table *t, const ykw_surface *s, int energy, const ykw_arrays io,
                                   size_t n) {
    ykw_equations e;
    ykw_set_equations256(t, s, energy, &io, n, &e);
    ykw_find_bins256(t, s->guesses[energy], n, &e);
    ykw_guess256(t, s, s->guesses[energy], n, &e);
    ykw_set_cubics256(t, s, e.located.spread, n, &e);
    for (size_t i = 0; i < n; i += 4)
        ykw_move_estimates256(t, s, ykw_edge256(t, _mm256_load_pd(e.gamma + i)) + ykw_step256(t, &e, i), &e, i);
    ykw_set_cubics256(t, s, 0, n, &e);
    for (size_t i = 0; i < n; i += 4) _mm256_store_pd(e.x + i, ykw_step256(t, &e, i));

    size_t missed = 0;
    for (size_t i = 0; i < n; i += 4) {
        const __m256d y = _mm256_load_pd(e.x + i), edge = ykw_edge256(t, _mm256_load_pd(e.gamma + i));
        const __m256d size =
            _mm256_fmadd_pd(ykw_abs256(_mm256_load_pd(e.beta + i)), edge, ykw_abs256(_mm256_load_pd(e.alpha + i)));
        /* Neighbouring cubics differ only in the third order, so they agree to rounding just outside a cell. */
        const __m256i accepted =
            ykw_abs_is_less256(_mm256_fmsub_pd(y, ykw_inv_width256(t, edge), ykw_set256(0.5)), ykw_set256(0.5 + 1e-5)) &
            ykw_abs_is_less256(ykw_cubic256(y, ykw_rows256((const double *)e.cubic + i, YKW_BLOCK)).value,
                               ykw_set256(1e-12) * size);
        __m256d roots = _mm256_min_pd(_mm256_max_pd(edge + y, ykw_set256(ykw_double(t->gamma_min))),
                                      _mm256_load_pd(e.max_gamma + i));
        const int solved = _mm256_movemask_pd((__m256d)accepted);
        if (__builtin_expect(solved != 15, 0)) {
            double each[4];
            _mm256_storeu_pd(each, roots);
            for (size_t k = 0; k < 4; k++) {
                if (solved >> k & 1) continue;
                each[k] = ykw_invert_by_search(t, s, energy, io.kappas[i + k], io.gammas[i + k]);
                missed += (size_t)ykw_is_nan(each[k]);
            }
            roots = _mm256_loadu_pd(each);
        }
        _mm256_storeu_pd(io.values + i, roots);
    }
    return missed;
}

YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_invert_quantity_avx2(const yukawa_table *t, const ykw_surface *s,
                                                         const ykw_arrays *io, size_t n) {
    return ykw_invert_block256(t, s, 0, *io, n);
}

YKW_AVX2 YKW_OUT_OF_LINE size_t ykw_invert_energy_avx2(const yukawa_table *t, const ykw_surface *s,
                                                       const ykw_arrays *io, size_t n) {
    return ykw_invert_block256(t, s, 1, *io, n);
}
#endif /* YKW_AVX2 */

/* ---- Single inverses of a fast quantity ----
 *
 * One step of the fifth order from the first guess usually converges. The time is mostly latency, so sums are arranged
 * as trees, and every test is a branch that nothing waits for. Exceptions are not masked here, so each division and
 * each step is tested first. */
#ifdef YKW_AVX2

/* Sets the first guess, unless it returns 0 because the root is not well within the row. */
YKW_256 int ykw_guess_one256(const yukawa_table *t, const ykw_guesses *g, int64_t row, __m128d x, __m128d alpha,
                             __m128d beta, __m128d *gamma) {
    const ykw_row_ends *ends = g->ends + row;
    const __m128d low = _mm_fmadd_pd(_mm_loadu_pd(ends->cubics[1]), x, _mm_loadu_pd(ends->cubics[0]));
    const __m128d high = _mm_fmadd_pd(_mm_loadu_pd(ends->cubics[3]), x, _mm_loadu_pd(ends->cubics[2]));
    const __m128d line = _mm_fmadd_pd(beta, _mm_set_pd(ends->max_gamma, ends->min_gamma), alpha);
    __m128d residuals = _mm_fmadd_pd(high, x * x, low) - line;
    if (!(residuals[0] * residuals[1] < -1e-150)) return 0;
    YKW_BARRIER(residuals);
    const __m128d ratio = _mm_div_sd(-residuals, _mm_unpackhi_pd(residuals, residuals));
    const __m128i least = _mm_set1_epi64x(g->min_key), one = (__m128i)_mm_set1_pd(1);
    const __m128i key = _mm_sub_epi64(
        (__m128i)_mm_min_sd(_mm_max_sd(ratio, (__m128d)least), (__m128d)_mm_set1_epi64x(g->max_key)), least);
    const int64_t bins = (int64_t)((uint64_t)key[0] >> (g->shift + 1));
    const uint16_t *codes = g->gammas + 2 * row * g->bins + 4 * bins;
    const __m128i mantissa =
        _mm_srli_epi64(_mm_sllv_epi64(_mm_unpacklo_epi64(key, key), _mm_set1_epi64x(g->other_bits)), 12);
    const __m128d u = (__m128d)(mantissa | one); /* from 1 to 2 across the pair of bins */
    const __m256d earlier = ykw_decode256(t, g, codes), later = ykw_decode256(t, g, codes + 2);
    const __m128d from_start = u - 1, from_middle = u - 1.5, from_end = u - 2,
                  sides = _mm_unpacklo_pd(2 - (x + x), x + x);
    const __m128d outer = sides * from_middle;
    const __m128d sum =
        _mm_fmadd_pd(_mm256_extractf128_pd(later, 1), outer * from_start,
                     _mm_fmsub_pd(_mm256_castpd256_pd128(earlier), outer * from_end,
                                  _mm256_castpd256_pd128(later) * (((sides + sides) * from_start) * from_end)));
    *gamma = sum + _mm_unpackhi_pd(sum, sum);
    return 1;
}

/* One equation, as in ykw_solve. */
typedef struct {
    int64_t i;
    __m256d x;
    __m128d alpha, beta;
} ykw_equation256;

YKW_256 ykw_equation256 ykw_equation_at256(const yukawa_table *t, const ykw_surface *s, int energy, double kappa,
                                           double value) {
    __m256d kappas = ykw_set256(kappa);
    YKW_BARRIER(kappas);
    const __m256d scaled = kappas * ykw_set256(t->cells_per_kappa);
    const double w = s->a * (kappa * kappa) + s->c,
                 target = __builtin_expect(s->squared, 0) ? value * fabs(value) : value;
    const ykw_equation256 e = {(int64_t)scaled[0], ykw_fraction256(scaled), _mm_set1_pd(energy ? -1.5 * w : target * w),
                               _mm_set1_pd(energy ? value * w : target * s->b)};
    return e;
}

/* Takes one step from an estimate. Returns 1 if that gives the root, 0 if it gives a better estimate, and -1 if it
 * fails. */
YKW_256 int ykw_step_one256(const yukawa_table *t, const ykw_surface *s, const ykw_row_ends *ends, ykw_equation256 e,
                            __m128d *gamma) {
    const __m128d least = _mm_set1_pd(ends->min_gamma), greatest = _mm_set1_pd(ends->max_gamma);
    const __m128d estimate = _mm_min_sd(_mm_max_sd(*gamma, least), (__m128d)((__m128i)greatest + _mm_set1_epi64x(-1)));
    const __m128d edges = _mm_and_pd(estimate, (__m128d)_mm_set1_epi64x(t->edge_mask));
    const ykw_four256 weights = ykw_weights_at256(e.x).values;
    const ykw_four256 c =
        ykw_rows256(s->coefficients + (4 * e.i - s->first) + (((__m128i)estimate)[0] >> t->shift) * s->gamma_stride, 4);
    const __m256d line =
        _mm256_insertf128_pd(_mm256_setzero_pd(), _mm_unpacklo_pd(_mm_fmadd_sd(e.beta, edges, e.alpha), e.beta), 0);
    const __m256d d = _mm256_fmadd_pd(weights.c3, c.c3, _mm256_fmsub_pd(weights.c0, c.c0, line)) +
                      _mm256_fmadd_pd(weights.c2, c.c2, weights.c1 * c.c1);
    const double edge = edges[0];
    double y = estimate[0] - edge, slope = __builtin_fma(3 * y * y, d[3], __builtin_fma(y + y, d[2], d[1]));
    const double residual = ykw_cubic_in_y256(d, y);
    if (__builtin_expect(!(fabs(residual) + 1e-40 < fabs(slope) * edge), 0)) return -1;
    YKW_BARRIER(slope);
    const double inv_slope = 1 / slope, newton = residual * inv_slope, squared = newton * newton;
    const double p = __builtin_fma(3 * y, d[3], d[2]) * inv_slope, r = __builtin_fma(p, p, -(d[3] * inv_slope));
    y = __builtin_fma(-squared, __builtin_fma(squared * (5 * p), r, __builtin_fma(newton, __builtin_fma(p, p, r), p)),
                      y - newton);
    *gamma = _mm_min_sd(_mm_max_sd(_mm_set1_pd(edge + y), least), greatest);
    if (__builtin_expect(!(fabs(y * ykw_inv_width(t, ykw_bits(edge)) - 0.5) < 0.5 + 1e-5), 0)) return 0;
    YKW_BARRIER(y);
    /* Where the value hardly depends on gamma, a small residual is not enough: the next step must be small too. */
    const double left = fabs(ykw_cubic_in_y256(d, y));
    return left < 1e-12 * (fabs(e.alpha[0]) + fabs(e.beta[0]) * edge) && left < 1e-8 * (fabs(slope) * edge);
}

/* The steps after the first. Apart from it, they take none of its registers. Returns the root, or 0. */
YKW_AVX2 YKW_OUT_OF_LINE double ykw_more_steps_avx2(const yukawa_table *t, const ykw_surface *s, int energy,
                                                    double kappa, double value, double estimate) {
    const ykw_equation256 e = ykw_equation_at256(t, s, energy, kappa, value);
    __m128d gamma = _mm_set1_pd(estimate);
    int result = 0;
    for (int steps = 0; steps < 5 && result == 0; steps++)
        result = ykw_step_one256(t, s, s->guesses[energy]->ends + (e.i - t->first_i), e, &gamma);
    return result > 0 ? gamma[0] : 0;
}

/* Solves one equation, at a kappa from safe_kappa_min and a value under 1e30. Returns 0 if that fails. */
YKW_256 double ykw_solve_one256(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double value) {
    const ykw_guesses *g = s->guesses[energy];
    const ykw_equation256 e = ykw_equation_at256(t, s, energy, kappa, value);
    __m128d gamma;
    if (!ykw_guess_one256(t, g, e.i - t->first_i, _mm256_castpd256_pd128(e.x), e.alpha, e.beta, &gamma)) return 0;
    const int result = ykw_step_one256(t, s, g->ends + (e.i - t->first_i), e, &gamma);
    if (__builtin_expect(result > 0, 1)) return gamma[0];
    return result < 0 ? 0 : ykw_more_steps_avx2(t, s, energy, kappa, value, gamma[0]);
}

/* Returns whether ykw_solve_one256 can take a kappa and a value. */
YKW_INLINE int ykw_is_ordinary(const yukawa_table *t, const ykw_surface *s, double kappa, double value) {
    const int64_t k = ykw_bits(kappa);
    return k >= s->safe_kappa_min && k <= t->kappa_max && (ykw_bits(value) & INT64_MAX) < ykw_bits(1e30);
}

YKW_AVX2 static double ykw_invert_fast_avx2(const yukawa_table *t, const ykw_surface *s, int energy, double kappa,
                                            double value) {
    if (ykw_is_ordinary(t, s, kappa, value)) {
        YKW_BARRIER(kappa);
        YKW_BARRIER(value);
        const double root = ykw_solve_one256(t, s, energy, kappa, value);
        if (ykw_bits(root)) return root;
    }
    return ykw_invert_by_search(t, s, energy, kappa, value);
}
#endif /* YKW_AVX2 */

/* Inverts a table without phases. */
static double ykw_invert(const yukawa_table *t, const ykw_surface *s, int energy, double kappa, double value) {
#ifdef YKW_AVX2
    if (s->guesses[energy]) return ykw_invert_fast_avx2(t, s, energy, kappa, value);
#endif
    return ykw_invert_by_search(t, s, energy, kappa, value);
}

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

/* ---- The fast layout ---- */

YKW_INLINE size_t ykw_strip_doubles(const yukawa_table *t) { return (size_t)(4 * (t->kappas + 3) * t->gammas); }

/* Gives a quantity the fast layout with these strips, and makes the guesses for its inverses. Returns 0 if there
 * is no memory. ykw_free_surface frees the guesses. */
static int ykw_make_fast(yukawa_table *t, int quantity, const double *strips) {
    ykw_surface *s = &t->surfaces[quantity];
    ykw_set_layout(t, s, 1, strips);
    int made = 1;
#ifdef YKW_AVX2
    if (t->kernel == YKW_KERNEL_C || !ykw_invertible(t, quantity)) return 1;
    const unsigned caller = ykw_mask_exceptions();
    for (int energy = 0; made && energy <= (quantity == YUKAWA_U_EX || quantity == YUKAWA_U_CORR); energy++)
        made = (s->guesses[energy] = ykw_new_guesses(t, s, energy)) != NULL;
    ykw_restore_exceptions(caller);
#endif
    return made;
}

/* Makes the joint of a quantity of a table with phases, if it is fast in every patch. Returns 0 if there is no memory.
 * ykw_free_surface frees it. */
static int ykw_join_patches(yukawa_table *t, int quantity) {
    ykw_surface *s = &t->surfaces[quantity];
    s->joint = NULL;
#ifdef YKW_AVX2
    if (t->kernel == YKW_KERNEL_C || quantity == YUKAWA_GAMMA_MELT) return 1;
    for (int patch = 0; patch < t->patch_count; patch++)
        if (!ykw_patch_surface(t, s, patch)->fast) return 1;
    const ykw_ranges ranges = ykw_value_ranges(t->phases);
    const size_t count = ykw_range_index(ranges, ykw_word(t->kappa_max)) + 1;
    const ykw_surface *first = ykw_patch_surface(t, s, 0);
    const size_t inverses = !ykw_invertible(t, quantity) ? 0 : first->guesses[1] ? 2 : 1;
    ykw_joint *joint = (ykw_joint *)calloc(1, sizeof *joint + inverses * count * sizeof(ykw_value_bounds));
    if (!joint) return 0;
    ykw_set_patch_grids(t, s, joint);
    joint->value_ranges = ranges;
    fenv_t caller;
    feholdexcept(&caller);
    for (size_t energy = 0; energy < inverses; energy++) {
        joint->value_bounds[energy] = (ykw_value_bounds *)(void *)(joint + 1) + energy * count;
        for (size_t i = 0; i < count; i++)
            ykw_set_value_bounds(t, s, (int)energy, ykw_range_kappas(t, ranges, i), joint->value_bounds[energy] + i);
    }
    fesetenv(&caller);
    s->joint = joint, s->at = ykw_joint_at_avx2;
#endif
    return 1;
}

static void ykw_free_surface(ykw_surface *s) { free(s->guesses[0]), free(s->guesses[1]), free(s->joint); }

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

/* ---- Checking a file. docs/internals/format.md describes the format. These checks refuse the same files as
 * Go's, which interp/flat_agreement_test.go tests. They run in the default floating-point environment. ---- */

enum { YKW_PLAIN_VERSION = 1, YKW_PHASES_VERSION = 2 };
enum { YKW_ALIGN = 128, YKW_MAX_ENTRIES = 256, YKW_MAX_NODES = 1 << 23, YKW_MAX_RESOLUTION = 1 << 12 };

typedef struct {
    int64_t bounds[4]; /* the bits of the least and the greatest kappa, and then gamma */
    uint32_t cells_per_kappa, cells_per_octave;
} ykw_grid;

typedef struct {
    char magic[8];
    uint32_t version, entries;
    uint64_t size;
    char model[32];
    double tolerance;
    ykw_grid grid;
    uint32_t kappas, gammas;
    /* With phases, bases is the offset of the boundaries, and fast holds their resolution and their number of nodes. */
    uint64_t bases, fast;
} ykw_header;

typedef struct {
    char name[32];
    double max_error, a, b, c;
    uint64_t squared, spline, cells;
    double half_step_error;
} ykw_entry;

/* The CRC-32 of zlib, by the slicing-by-16 algorithm. */
static uint32_t ykw_crc32(const unsigned char *p, size_t n) {
    uint32_t after[16][256], crc = 0xffffffffu; /* after[k][b] is the CRC of byte b followed by k zeros */
    for (uint32_t b = 0; b < 256; b++) {
        uint32_t c = b;
        for (int bit = 0; bit < 8; bit++) c = c >> 1 ^ (c & 1 ? 0xedb88320u : 0);
        after[0][b] = c;
    }
    for (int k = 1; k < 16; k++)
        for (int b = 0; b < 256; b++) after[k][b] = after[k - 1][b] >> 8 ^ after[0][after[k - 1][b] & 255];
    for (; n >= 16; p += 16, n -= 16) {
        uint32_t w, rest = (after[11][p[4]] ^ after[10][p[5]] ^ after[9][p[6]] ^ after[8][p[7]]) ^
                           (after[7][p[8]] ^ after[6][p[9]] ^ after[5][p[10]] ^ after[4][p[11]]) ^
                           (after[3][p[12]] ^ after[2][p[13]] ^ after[1][p[14]] ^ after[0][p[15]]);
        memcpy(&w, p, sizeof w);
        w ^= crc;
        crc = rest ^ (after[15][w & 255] ^ after[14][w >> 8 & 255]) ^ (after[13][w >> 16 & 255] ^ after[12][w >> 24]);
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
    if (h->version > YKW_PHASES_VERSION) return YUKAWA_ERROR_VERSION;
    /* Refuse a size that is more than the grid could need, before reading that many bytes. */
    if ((uint64_t)h->kappas * h->gammas > YKW_MAX_NODES || h->kappas < YKW_MIN_NODES || h->gammas < YKW_MIN_NODES ||
        h->entries > YKW_MAX_ENTRIES)
        return YUKAWA_ERROR_INVALID;
    if (h->version == YKW_PHASES_VERSION) return h->size > UINT64_C(32) << 30 ? YUKAWA_ERROR_INVALID : YUKAWA_OK;
    const uint64_t per_quantity = 8 * 17 * (h->kappas + UINT64_C(3)) * (h->gammas + UINT64_C(3)) + 4 * YKW_ALIGN;
    return h->size > h->entries * per_quantity + 8 * 16 * YKW_MAX_RESOLUTION + 4 * YKW_ALIGN ? YUKAWA_ERROR_INVALID
                                                                                             : YUKAWA_OK;
}

/* Returns the count doubles at an offset, or NULL unless the offset is aligned and they are all in the file. */
static const double *ykw_section(const unsigned char *data, const ykw_header *h, uint64_t offset, uint64_t count) {
    if (offset == 0 || offset % YKW_ALIGN != 0 || offset > h->size || count > (h->size - offset) / 8) return NULL;
    return (const double *)(const void *)(data + offset);
}

/* Returns whether bits is the kappa of node i. */
static int ykw_is_node(int64_t bits, int64_t i, const ykw_grid *g) {
    volatile double cells = g->cells_per_kappa; /* so that -ffast-math really divides */
    return bits == ykw_bits((double)i / cells);
}

static int ykw_is_power_of_two(uint32_t n, uint32_t most) { return n >= 1 && n <= most && (n & (n - 1)) == 0; }

/* Sets up the domain and the grid. Returns 0 unless they are within the limits, and the domain ends on nodes. */
static int ykw_set_grid(yukawa_table *t, const ykw_grid *g) {
    const uint32_t per_octave = g->cells_per_octave;
    t->kappa_min = g->bounds[0], t->kappa_max = g->bounds[1], t->gamma_min = g->bounds[2], t->gamma_max = g->bounds[3];
    if (t->kappa_min < 0 || t->kappa_min >= t->kappa_max || t->kappa_max > ykw_bits(1e3) ||
        t->gamma_min < ykw_bits(ldexp(1, -100)) || t->gamma_min >= t->gamma_max ||
        t->gamma_max > ykw_bits(ldexp(1, 100)) || g->cells_per_kappa < 1 || g->cells_per_kappa > YKW_MAX_RESOLUTION ||
        !ykw_is_power_of_two(per_octave, YKW_MAX_RESOLUTION))
        return 0;
    /* Increased slightly, so that no rounding mode puts a node in the previous cell. Go uses the same
     * number. */
    t->cells_per_kappa = g->cells_per_kappa * (1 + 4 * DBL_EPSILON);
    for (t->shift = 52; per_octave >> (52 - t->shift) > 1;) t->shift--;
    t->edge_mask = -(INT64_C(1) << t->shift);
    t->inv_width_bias = (uint64_t)ykw_bits(per_octave) + (uint64_t)ykw_bits(1);
    t->octave_mask = per_octave - 1;
    t->first_i = (int64_t)(ykw_double(t->kappa_min) * t->cells_per_kappa), t->first_j = t->gamma_min >> t->shift;
    t->kappas = (int64_t)(ykw_double(t->kappa_max) * t->cells_per_kappa) - t->first_i + 1;
    t->gammas = (t->gamma_max >> t->shift) - t->first_j + 1;
    return ykw_is_node(t->kappa_min, t->first_i, g) && ykw_is_node(t->kappa_max, t->first_i + t->kappas - 1, g) &&
           ((t->gamma_min | t->gamma_max) & ~t->edge_mask) == 0 && ykw_min(t->kappas, t->gammas) >= YKW_MIN_NODES &&
           t->kappas * t->gammas <= YKW_MAX_NODES;
}

/* Returns whether an entry is valid for a quantity, apart from its offsets. */
static int ykw_is_entry_of(const ykw_entry *e, int quantity) {
    const struct ykw_definition *d = ykw_definitions + quantity;
    return memcmp(e->name, d->name, sizeof e->name) == 0 && e->squared == d->squared &&
           ykw_bits(e->a) == ykw_bits(d->a) && ykw_bits(e->b) == ykw_bits(d->b) && ykw_bits(e->c) == ykw_bits(d->c) &&
           !ykw_is_nan(e->max_error) && !ykw_is_nan(e->half_step_error);
}

/* Sets up a quantity from its entry, and finds its strips from their offset or 0. Returns 0 if they are invalid. */
static int ykw_set_surface(yukawa_table *t, const unsigned char *data, const ykw_header *h, const ykw_entry *e,
                           uint64_t strips_offset, const double **strips) {
    if (e->name[sizeof e->name - 1] != 0) return 0;
    const int quantity = yukawa_parse_quantity(e->name);
    if (quantity < 0) return 1; /* a later release may add quantities */
    ykw_surface *s = &t->surfaces[quantity];
    if (s->spline || !ykw_is_entry_of(e, quantity)) return 0;
    s->squared = e->squared != 0;
    s->a = e->a, s->b = e->b, s->c = e->c, s->max_error = e->max_error;
    /* The gradient of a mean field grows as gamma/kappa^3, and gamma is under 1e35. */
    const int diverges = ykw_bits(s->b) == 0 && ykw_bits(s->c) == 0;
    s->safe_kappa_min = diverges ? ykw_bits(ykw_clamp(1e-70, t->kappa_min, t->kappa_max)) : t->kappa_min;
    s->spline = ykw_section(data, h, e->spline, (h->kappas + UINT64_C(3)) * (h->gammas + 3));
    strips[quantity] = ykw_section(data, h, strips_offset, ykw_strip_doubles(t));
    return s->spline && (!strips_offset || strips[quantity]) &&
           (!e->cells || ykw_section(data, h, e->cells, UINT64_C(16) * h->kappas * h->gammas));
}

/* Sets up what both versions have in their headers. Returns 0 if that is invalid. */
static int ykw_set_header(yukawa_table *t, const ykw_header *h, int kernel) {
    t->kernel = kernel;
    memcpy(t->model, h->model, sizeof t->model);
    return h->model[sizeof h->model - 1] == 0 && ykw_set_grid(t, &h->grid) && t->kappas == h->kappas &&
           t->gammas == h->gammas && h->entries <= (h->size - sizeof *h) / sizeof(ykw_entry);
}

/* Sets up a table without phases, or a patch, from data of the size that its header gives. */
static int ykw_set_plain_table(yukawa_table *t, const unsigned char *data, const ykw_header *h, int kernel) {
    if (h->version != YKW_PLAIN_VERSION || !ykw_set_header(t, h, kernel)) return YUKAWA_ERROR_INVALID;
    t->bases = ykw_section(data, h, h->bases, UINT64_C(16) * h->grid.cells_per_octave);
    if (!t->bases || (h->fast && !ykw_section(data, h, h->fast, h->entries))) return YUKAWA_ERROR_INVALID;
    const double *strips[YUKAWA_QUANTITY_COUNT] = {NULL};
    for (size_t i = 0; i < h->entries; i++) {
        ykw_entry e;
        uint64_t strips_offset = 0;
        memcpy(&e, data + sizeof *h + i * sizeof e, sizeof e);
        if (h->fast) memcpy(&strips_offset, data + h->fast + i * sizeof strips_offset, sizeof strips_offset);
        if (!ykw_set_surface(t, data, h, &e, strips_offset, strips)) return YUKAWA_ERROR_INVALID;
    }
    ykw_surface *energy = &t->surfaces[YUKAWA_U_EX], *frequency = &t->surfaces[YUKAWA_EINSTEIN_FREQUENCY];
    if (!t->surfaces[YUKAWA_GAMMA_MELT].spline || !energy->spline != !frequency->spline) return YUKAWA_ERROR_INVALID;
    frequency->spline = energy->spline;
    if (!ykw_bases_match(t) || !ykw_splines_are_valid(t)) return YUKAWA_ERROR_INVALID;
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++) {
        ykw_surface *s = &t->surfaces[q];
        if (s->spline) ykw_set_layout(t, s, 0, s->spline);
        if (strips[q] && !ykw_strips_match(t, s, strips[q])) return YUKAWA_ERROR_INVALID;
        if (strips[q] && !ykw_make_fast(t, q, strips[q])) return YUKAWA_ERROR_MEMORY;
    }
    return YUKAWA_OK;
}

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

/* ---- Opening a file ---- */

static int ykw_set_table(yukawa_table *t, const unsigned char *data, size_t size) {
    ykw_header h;
    uint32_t crc;
    int error = ykw_read_header(data, size, &h);
    if (error) return error;
    if (size != h.size) return size < h.size ? YUKAWA_ERROR_TRUNCATED : YUKAWA_ERROR_INVALID;
    memcpy(&crc, data + size - sizeof crc, sizeof crc);
    if (crc != ykw_crc32(data, size - sizeof crc)) return YUKAWA_ERROR_CHECKSUM;
    fenv_t caller;
    fegetenv(&caller);
    fesetenv(FE_DFL_ENV); /* no exception traps, and the caller's rounding mode cannot change what is valid */
    error =
        (h.version == YKW_PHASES_VERSION ? ykw_set_phase_table : ykw_set_plain_table)(t, data, &h, ykw_best_kernel());
    fesetenv(&caller);
    return error;
}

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
    if (!table || table->is_part) return;
#ifdef YKW_MMAP
    if (table->mapping) munmap(table->mapping, table->mapped);
#endif
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++) {
        ykw_free_surface(&table->surfaces[q]);
        for (int phase = 0; phase < YUKAWA_NO_PHASE; phase++)
            if (table->alone[phase]) ykw_free_surface(&table->alone[phase]->surfaces[q]);
        for (int patch = 0; patch < table->patch_count; patch++) ykw_free_surface(&table->patches[patch].surfaces[q]);
    }
    for (int phase = 0; phase < YUKAWA_NO_PHASE; phase++)
        if (table->alone[phase]) free(table->alone[phase]->phases), free(table->alone[phase]);
    free(table->phases), free(table->patches);
    free(table->allocation);
    free(table);
}

/* ---- Physical units ----
 *
 * This section and the next two follow Go's package interp/units. Each call tests its arguments by their bits, and
 * passes them through YKW_BARRIER before it computes. The accepted magnitudes are far enough from the limits of a
 * double that -ffast-math may group the factors of a product in any way. */

#define YKW_PI 3.14159265358979323846
#define YKW_ELEMENTARY_CHARGE 1.602176634e-19    /* C */
#define YKW_BOLTZMANN 1.380649e-23               /* J/K */
#define YKW_PLANCK 6.62607015e-34                /* J s */
#define YKW_ELECTRON_MASS 9.1093837015e-31       /* kg */
#define YKW_VACUUM_PERMITTIVITY 8.8541878128e-12 /* F/m */

/* e^2/(4 pi epsilon_0 k), in m K: the distance at which two elementary charges have an energy of 1 K. */
#define YKW_COULOMB \
    (YKW_ELEMENTARY_CHARGE * YKW_ELEMENTARY_CHARGE / (4 * YKW_PI * YKW_VACUUM_PERMITTIVITY * YKW_BOLTZMANN))

/* Returns the bits of v through a volatile, so that no compiler turns a test of them into a floating-point one. */
YKW_INLINE int64_t ykw_opaque_bits(double v) {
    volatile int64_t bits = ykw_bits(v);
    return bits;
}

YKW_INLINE int ykw_is_positive_finite(double v) {
    const int64_t bits = ykw_opaque_bits(v);
    return bits > 0 && bits < YKW_INFINITY;
}

YKW_INLINE int ykw_is_plus_infinity(double v) { return ykw_opaque_bits(v) == YKW_INFINITY; }
YKW_INLINE int ykw_is_length(double v) { return ykw_is_positive_finite(v) || ykw_is_plus_infinity(v); }
YKW_INLINE int ykw_is_zero(double v) { return (ykw_opaque_bits(v) & INT64_MAX) == 0; }
YKW_INLINE int ykw_is_charge(double v) { return ykw_is_positive_finite(ykw_double(ykw_opaque_bits(v) & INT64_MAX)); }

/* Returns a tested argument, after YKW_BARRIER. */
YKW_INLINE double ykw_tested(double v) {
    YKW_BARRIER(v);
    return v;
}

double yukawa_wigner_seitz_radius(double density) {
    if (!ykw_is_positive_finite(density)) return ykw_nan();
    return cbrt(3 / (4 * YKW_PI * ykw_tested(density)));
}

double yukawa_number_density(double mass_density, double mass) {
    if (!ykw_is_positive_finite(mass_density) || !ykw_is_positive_finite(mass)) return ykw_nan();
    return ykw_tested(mass_density) / ykw_tested(mass);
}

/* Multiplies *v by a positive factor, unless v is NULL. A negative number becomes NaN. */
static void ykw_rescale(double *v, double factor) {
    if (!v || ykw_is_zero(*v) || ykw_is_plus_infinity(*v)) return;
    *v = ykw_is_positive_finite(*v) ? ykw_tested(*v) * factor : ykw_nan();
}

void yukawa_from_cubic(double *kappa, double *gamma) {
    const double radius_per_spacing = yukawa_wigner_seitz_radius(1);
    ykw_rescale(kappa, radius_per_spacing), ykw_rescale(gamma, 1 / radius_per_spacing);
}

void yukawa_to_cubic(double *kappa, double *gamma) {
    const double radius_per_spacing = yukawa_wigner_seitz_radius(1);
    ykw_rescale(kappa, 1 / radius_per_spacing), ykw_rescale(gamma, radius_per_spacing);
}

yukawa_plasma yukawa_in_solvent(yukawa_plasma plasma, double relative_permittivity) {
    if (!ykw_is_charge(plasma.charge) || !ykw_is_positive_finite(relative_permittivity)) plasma.charge = ykw_nan();
    else plasma.charge = ykw_tested(plasma.charge) / ykw_sqrt(relative_permittivity);
    return plasma;
}

#define YKW_CLOSE_PACKING 0.7405    /* the volume fraction pi/sqrt(18), rounded up */
#define YKW_MAX_SCREENED_RADIUS 100 /* bounds R/lambda, so that the square of the DLVO factor cannot overflow */

static double ykw_sphere_volume(double radius) {
    YKW_BARRIER(radius);
    return 4 * YKW_PI / 3 * radius * radius * radius;
}

double yukawa_sphere_density(double volume_fraction, double radius) {
    if (!ykw_is_positive_finite(volume_fraction) || !ykw_is_positive_finite(radius)) return ykw_nan();
    if (ykw_tested(volume_fraction) >= YKW_CLOSE_PACKING) return ykw_nan();
    return ykw_tested(volume_fraction) / ykw_sphere_volume(radius);
}

/* Returns the DLVO charge of spheres, or NaN. */
static double ykw_dlvo_charge(const yukawa_plasma *p, double radius) {
    if (!ykw_is_positive_finite(radius) || !ykw_is_positive_finite(p->density) || !ykw_is_charge(p->charge) ||
        !ykw_is_length(p->screening_length))
        return ykw_nan();
    if (ykw_tested(p->density) * ykw_sphere_volume(radius) >= YKW_CLOSE_PACKING) return ykw_nan();
    if (ykw_is_plus_infinity(p->screening_length)) return p->charge;
    double x = ykw_tested(radius) / ykw_tested(p->screening_length);
    if (x > YKW_MAX_SCREENED_RADIUS) return ykw_nan();
    YKW_BARRIER(x);
    return ykw_tested(p->charge) * (exp(x) / (1 + x));
}

yukawa_plasma yukawa_with_radius(yukawa_plasma plasma, double radius) {
    if (!ykw_is_zero(radius)) plasma.charge = ykw_dlvo_charge(&plasma, radius);
    return plasma;
}

/* Stores each half of a state that the caller wants, and returns the error. */
static int ykw_reduced(int error, double *kappa, double kappa_value, double *gamma, double gamma_value) {
    if (kappa) *kappa = kappa_value;
    if (gamma) *gamma = gamma_value;
    return error;
}

static int ykw_check_plasma(const yukawa_plasma *p) {
    if (!p) return YUKAWA_ERROR_ARGUMENT;
    if (!ykw_is_positive_finite(p->density)) return YUKAWA_ERROR_DENSITY;
    if (!ykw_is_positive_finite(p->temperature)) return YUKAWA_ERROR_TEMPERATURE;
    if (!ykw_is_charge(p->charge)) return YUKAWA_ERROR_CHARGE;
    if (!ykw_is_length(p->screening_length)) return YUKAWA_ERROR_SCREENING_LENGTH;
    if (!ykw_is_positive_finite(p->mass) && !ykw_is_zero(p->mass)) return YUKAWA_ERROR_MASS;
    return YUKAWA_OK;
}

int yukawa_reduce_plasma(const yukawa_plasma *plasma, double *kappa, double *gamma) {
    const int error = ykw_check_plasma(plasma);
    if (error) return ykw_reduced(error, kappa, ykw_nan(), gamma, ykw_nan());
    const double a = yukawa_wigner_seitz_radius(plasma->density), charge = ykw_tested(plasma->charge);
    const double screening =
        ykw_is_plus_infinity(plasma->screening_length) ? 0 : a / ykw_tested(plasma->screening_length);
    const double coupling = charge * charge * YKW_COULOMB / (a * ykw_tested(plasma->temperature));
    return ykw_reduced(YUKAWA_OK, kappa, screening, gamma, coupling);
}

yukawa_properties yukawa_plasma_properties(const yukawa_table *table, const yukawa_plasma *plasma) {
    yukawa_properties si = {ykw_nan(), ykw_nan(), ykw_nan(), ykw_nan(), ykw_nan()};
    double kappa, gamma;
    if (yukawa_reduce_plasma(plasma, &kappa, &gamma) != YUKAWA_OK) return si;
    const double kt = YKW_BOLTZMANN * ykw_tested(plasma->temperature),
                 ideal_pressure = ykw_tested(plasma->density) * kt;
    const double u_ex = yukawa_at(table, YUKAWA_U_EX, kappa, gamma), p_ex = yukawa_at(table, YUKAWA_P_EX, kappa, gamma);
    si.energy = (1.5 + u_ex) * kt, si.excess_energy = u_ex * kt;
    si.pressure = (1 + p_ex) * ideal_pressure, si.excess_pressure = p_ex * ideal_pressure;
    if (!ykw_is_zero(plasma->mass))
        si.sound_speed = yukawa_at(table, YUKAWA_SOUND_SPEED, kappa, gamma) * sqrt(kt / ykw_tested(plasma->mass));
    return si;
}

/* ---- Screening lengths ---- */

double yukawa_debye_length(double density, double temperature) {
    if (!ykw_is_positive_finite(density) || !ykw_is_positive_finite(temperature)) return ykw_nan();
    return sqrt(ykw_tested(temperature) / (4 * YKW_PI * YKW_COULOMB * ykw_tested(density)));
}

double yukawa_salt_length(double concentration, double temperature, double relative_permittivity) {
    if (!ykw_is_positive_finite(temperature) || !ykw_is_positive_finite(relative_permittivity)) return ykw_nan();
    if (ykw_is_zero(concentration)) {
        volatile int64_t infinity = YKW_INFINITY; /* as in ykw_nan */
        return ykw_double(infinity);
    }
    /* Each pair is two ions. */
    return yukawa_debye_length(concentration, temperature) * sqrt(ykw_tested(relative_permittivity) / 2);
}

double yukawa_combined_length(double first, double second) {
    if (!ykw_is_length(first) || !ykw_is_length(second)) return ykw_nan();
    if (ykw_is_plus_infinity(first)) return second;
    if (ykw_is_plus_infinity(second)) return first;
    return 1 / hypot(1 / ykw_tested(first), 1 / ykw_tested(second));
}

/* Returns the Debye length of a plasma's singly charged counterions in a solvent. */
static double ykw_counterion_length(const yukawa_plasma *p, double relative_permittivity) {
    if (!ykw_is_charge(p->charge) || !ykw_is_positive_finite(p->density) ||
        !ykw_is_positive_finite(relative_permittivity))
        return ykw_nan();
    const double counterions = fabs(ykw_tested(p->charge)) * ykw_tested(p->density);
    return ykw_sqrt(relative_permittivity) * yukawa_debye_length(counterions, p->temperature);
}

yukawa_plasma yukawa_in_suspension(yukawa_plasma plasma, double radius, double concentration,
                                   double relative_permittivity) {
    const double by_salt = yukawa_salt_length(concentration, plasma.temperature, relative_permittivity);
    plasma.screening_length = yukawa_combined_length(by_salt, ykw_counterion_length(&plasma, relative_permittivity));
    return yukawa_in_solvent(yukawa_with_radius(plasma, radius), relative_permittivity);
}

enum { YKW_FERMI_TERMS = 20 };

/* Sums a Chebyshev series in 2x - 1, for x from 0 to 1, by Clenshaw's recurrence. */
static double ykw_chebyshev(const double coefficients[YKW_FERMI_TERMS], double x) {
    const double t = 2 * x - 1;
    double sum = 0, previous = 0;
    for (int k = YKW_FERMI_TERMS - 1; k > 0; k--) {
        const double next = 2 * t * sum + (coefficients[k] - previous);
        previous = sum, sum = next;
    }
    return t * sum + (coefficients[0] - previous);
}

/* Returns the response (kT/n) dn/dmu of an ideal Fermi gas at theta = kT/E_F. With the Fermi-Dirac integrals
 * F_j(mu/kT), it is F_(-1/2)/F_(1/2). It tends to 1 in a classical gas, and to 3 theta/2 in a degenerate one.
 *
 * Over theta = 1/4, it is a series in (4 theta)^(-3/2), as the virial expansion is. Below, its ratio to 3 theta/2 is a
 * series in 4 theta. interp/units/fermi_series_test.go computes the coefficients, and prints them if these differ. */
static double ykw_fermi_response(double theta) {
    static const double classical[YKW_FERMI_TERMS] = {
        0.58247790477374,  -0.29733309859929, 0.08532514875428,  -0.02474572091931, 0.00718192316816,
        -0.00208417924756, 0.00060478770618,  -0.00017549481890, 0.00005092425512,  -0.00001477695871,
        0.00000428790819,  -0.00000124424502, 0.00000036104917,  -0.00000010476755, 0.00000003040094,
        -0.00000000882157, 0.00000000255968,  -0.00000000074235, 0.00000000021401,  -0.00000000005728};
    static const double degenerate[YKW_FERMI_TERMS] = {
        0.97713420429034,  -0.03129404695124, -0.00889121084621, -0.00037153321351, 0.00015519116639,
        0.00005881699596,  -0.00001228632944, -0.00000617678132, 0.00000215992014,  0.00000060762887,
        -0.00000048431329, 0.00000001138101,  0.00000009103774,  -0.00000003264443, -0.00000000784971,
        0.00000001062755,  -0.00000000274899, -0.00000000134851, 0.00000000142355,  -0.00000000053660};
    const double x = 4 * theta;
    if (x < 1) return 1.5 * theta * ykw_chebyshev(degenerate, ykw_tested(x));
    return ykw_chebyshev(classical, 1 / (x * ykw_sqrt(x)));
}

double yukawa_thomas_fermi_length(double density, double temperature) {
    if (!ykw_is_positive_finite(density) || !ykw_is_positive_finite(temperature)) return ykw_nan();
    /* E_F = (h^2/8m) (3n/pi)^(2/3), here in K. */
    const double root = cbrt(3 / YKW_PI * ykw_tested(density));
    const double fermi_temperature = YKW_PLANCK * YKW_PLANCK / (8 * YKW_ELECTRON_MASS * YKW_BOLTZMANN) * root * root;
    const double theta = ykw_tested(temperature) / fermi_temperature;
    return yukawa_debye_length(density, temperature) / sqrt(ykw_fermi_response(theta));
}

/* ---- LAMMPS ---- */

/* The conversion factors of one style of units, as LAMMPS has them. They differ from CODATA's in the sixth digit. */
typedef struct {
    char name[16];
    double boltzmann;    /* from temperature to energy: boltz */
    double mass_density; /* from mass/distance^3 to density: mv2d */
    double pressure;     /* from energy/distance^3 to pressure: nktv2p */
} ykw_lammps_style;

/* Returns NULL if the units are unknown. */
static const ykw_lammps_style *ykw_lammps_style_of(const char *units) {
    static const ykw_lammps_style styles[] = {
        {"lj", 1, 1, 1},
        {"real", 0.0019872067, 1 / 0.602214129, 68568.415},
        {"metal", 8.617343e-5, 1 / 0.602214129, 1.6021765e6},
        {"si", 1.3806504e-23, 1, 1},
        {"cgs", 1.3806504e-16, 1, 1},
        {"electron", 3.16681534e-6, 1, 2.94210108e13},
        {"micro", 1.3806504e-8, 1, 1},
        {"nano", 0.013806504, 1, 1},
    };
    if (!units || !*units) units = "lj";
    for (size_t i = 0; i < sizeof styles / sizeof *styles; i++)
        if (strcmp(units, styles[i].name) == 0) return &styles[i];
    return NULL;
}

double yukawa_lammps_kt(const char *units, double temp) {
    const ykw_lammps_style *style = ykw_lammps_style_of(units);
    return style && ykw_is_positive_finite(temp) ? ykw_tested(temp) * style->boltzmann : ykw_nan();
}

double yukawa_lammps_density(const char *units, double mass_density, double mass) {
    const ykw_lammps_style *style = ykw_lammps_style_of(units);
    return style ? yukawa_number_density(mass_density, mass) / style->mass_density : ykw_nan();
}

static int ykw_check_lammps(const yukawa_lammps *run) {
    if (!run) return YUKAWA_ERROR_ARGUMENT;
    if (!ykw_lammps_style_of(run->units)) return YUKAWA_ERROR_LAMMPS_UNITS;
    if (!ykw_is_positive_finite(run->a)) return YUKAWA_ERROR_LAMMPS_A;
    if (!ykw_is_positive_finite(run->kappa)) return YUKAWA_ERROR_LAMMPS_KAPPA;
    if (!ykw_is_positive_finite(run->density)) return YUKAWA_ERROR_DENSITY;
    if (!ykw_is_positive_finite(run->kt)) return YUKAWA_ERROR_TEMPERATURE;
    if (!ykw_is_positive_finite(run->cutoff)) return YUKAWA_ERROR_CUTOFF;
    return YUKAWA_OK;
}

int yukawa_reduce_lammps(const yukawa_lammps *run, double *kappa, double *gamma) {
    const int error = ykw_check_lammps(run);
    if (error) return ykw_reduced(error, kappa, ykw_nan(), gamma, ykw_nan());
    const double radius = yukawa_wigner_seitz_radius(run->density);
    const double screening = radius * ykw_tested(run->kappa);
    const double coupling = ykw_tested(run->a) / (radius * ykw_tested(run->kt));
    return ykw_reduced(YUKAWA_OK, kappa, screening, gamma, coupling);
}

/* With x = cutoff/lambda, the tail is (3 gamma/2 kappa^2) exp(-x) (1 + x) of u_ex, and
 * (gamma/2 kappa^2) exp(-x) (3 + 3x + x^2) of p_ex. */
yukawa_prediction yukawa_lammps_prediction(const yukawa_table *table, const yukawa_lammps *run) {
    yukawa_prediction thermo = {ykw_nan(), ykw_nan(), ykw_nan(), ykw_nan()};
    double kappa, gamma;
    if (yukawa_reduce_lammps(run, &kappa, &gamma) != YUKAWA_OK) return thermo;
    if (yukawa_phase(table, kappa, gamma) == YUKAWA_NO_PHASE) return thermo; /* where the tail could overflow */
    YKW_BARRIER(kappa);
    YKW_BARRIER(gamma);
    const double u_ex = yukawa_at(table, YUKAWA_U_EX, kappa, gamma), p_ex = yukawa_at(table, YUKAWA_P_EX, kappa, gamma);
    const double x = ykw_tested(run->kappa) * ykw_tested(run->cutoff), tail = gamma * exp(-x) / (2 * kappa * kappa);
    const double kt = ykw_tested(run->kt);
    const double ideal_pressure = ykw_tested(run->density) * kt * ykw_lammps_style_of(run->units)->pressure;
    thermo.pe = (u_ex - tail * 3 * (1 + x)) * kt;
    thermo.press = (1 + p_ex - tail * (3 + 3 * x + x * x)) * ideal_pressure;
    thermo.pe_with_tail = u_ex * kt, thermo.press_with_tail = (1 + p_ex) * ideal_pressure;
    return thermo;
}

#ifdef __cplusplus
}
#endif
#endif /* YUKAWA_IMPLEMENTATION */
