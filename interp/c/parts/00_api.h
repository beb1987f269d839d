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
