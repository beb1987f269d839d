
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
