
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
