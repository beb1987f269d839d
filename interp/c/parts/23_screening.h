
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
