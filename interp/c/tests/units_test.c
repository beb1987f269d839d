/* Usage: units_test TABLE CSV, where "cmd/internal/testvectors -units" wrote CSV. The conversions of units agree with
 * Go's. */
#include "check.h"

#include <fenv.h>

enum { MAX_COLUMNS = 64, MAX_LINE = 2048 };

static char *names[MAX_COLUMNS], *fields[MAX_COLUMNS];
static int columns, line_number = 1;

/* Cuts a line at its commas, and returns the number of parts. */
static int split(char *line, char **parts) {
    int count = 0;
    for (char *end; count < MAX_COLUMNS && (end = strpbrk(line, ",\n")); line = end + 1)
        parts[count++] = line, *end = 0;
    return count;
}

static const char *text(const char *name) {
    int i = 0;
    while (i < columns && strcmp(names[i], name) != 0) i++;
    CHECK(i < columns, "no column is named %s", name);
    return fields[i];
}

static double number(const char *name) { return strtod(text(name), NULL); }

static void agree_within(const char *name, double got, double allowed) {
    CHECK(within(got, number(name), isfinite(allowed) ? allowed : 0), "line %d: %s is %.17g, and Go has %s",
          line_number, name, got, text(name));
}

static void agree(const char *name, double got) { agree_within(name, got, 1e-12 * fabs(number(name))); }

/* Returns whether the table had the state. */
static int test_plasma(const yukawa_table *t) {
    yukawa_plasma p = {number("density"), number("temperature"), number("charge"), number("screening_length"),
                       number("mass")};
    if (number("permittivity") != 1) p = yukawa_in_solvent(p, number("permittivity"));
    double kappa = 1, gamma = 1;
    agree("plasma_error", yukawa_reduce_plasma(&p, &kappa, &gamma));
    agree("kappa", kappa), agree("gamma", gamma);
    const yukawa_properties si = yukawa_plasma_properties(t, &p);
    agree("energy", si.energy), agree("excess_energy", si.excess_energy);
    agree("pressure", si.pressure), agree("excess_pressure", si.excess_pressure);
    agree("sound_speed", si.sound_speed);
    return isfinite(si.sound_speed);
}

/* Returns whether the suspension was physical. No call may raise an exception that a program could trap. */
static int test_spheres(void) {
    const yukawa_plasma bare = {number("density"), number("temperature"), number("charge"), number("screening_length"),
                                number("mass")};
    const double radius = number("radius"), permittivity = number("permittivity"), salt = number("concentration");
    const double volume_fraction = number("volume_fraction"), other_length = number("other_length");
    double spheres_gamma = 1, kappa = 1, gamma = 1;
    feclearexcept(FE_ALL_EXCEPT);
    const double density = yukawa_sphere_density(volume_fraction, radius);
    const double length = yukawa_combined_length(bare.screening_length, other_length);
    const yukawa_plasma spheres = yukawa_in_solvent(yukawa_with_radius(bare, radius), permittivity);
    const yukawa_plasma suspension = yukawa_in_suspension(bare, radius, salt, permittivity);
    const int spheres_error = yukawa_reduce_plasma(&spheres, NULL, &spheres_gamma);
    const int error = yukawa_reduce_plasma(&suspension, &kappa, &gamma);
    CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), "line %d raises an exception", line_number);
    agree("sphere_density", density), agree("combined_length", length);
    agree("spheres_error", spheres_error), agree("spheres_gamma", spheres_gamma);
    agree("suspension_error", error), agree("suspension_length", suspension.screening_length);
    agree("suspension_kappa", kappa), agree("suspension_gamma", gamma);
    return error == YUKAWA_OK;
}

static void test_lengths(void) {
    const double density = number("density"), temperature = number("temperature");
    agree("wigner_seitz_radius", yukawa_wigner_seitz_radius(density));
    agree("number_density", yukawa_number_density(number("mass_density"), number("mass")));
    agree("debye_length", yukawa_debye_length(density, temperature));
    agree_within("thomas_fermi_length", yukawa_thomas_fermi_length(density, temperature),
                 1e-8 * number("thomas_fermi_length"));
    agree("salt_length", yukawa_salt_length(number("concentration"), temperature, number("permittivity")));

    double kappa = number("given_kappa"), gamma = number("given_gamma");
    yukawa_from_cubic(&kappa, &gamma);
    agree("kappa_from_cubic", kappa), agree("gamma_from_cubic", gamma);
    kappa = number("given_kappa"), gamma = number("given_gamma");
    yukawa_to_cubic(&kappa, NULL), yukawa_to_cubic(NULL, &gamma);
    agree("kappa_to_cubic", kappa), agree("gamma_to_cubic", gamma);
}

/* Returns whether the table had the state. */
static int test_lammps(const yukawa_table *t, const char *units) {
    const yukawa_lammps run = {number("lammps_a"),  number("lammps_kappa"),  number("lammps_density"),
                               number("lammps_kt"), number("lammps_cutoff"), units};
    double kappa = 1, gamma = 1;
    agree("run_error", yukawa_reduce_lammps(&run, &kappa, NULL));
    agree("run_error", yukawa_reduce_lammps(&run, NULL, &gamma));
    agree("run_kappa", kappa), agree("run_gamma", gamma);
    const yukawa_prediction thermo = yukawa_lammps_prediction(t, &run);
    agree("pe_with_tail", thermo.pe_with_tail), agree("press_with_tail", thermo.press_with_tail);
    agree_within("pe", thermo.pe, 1e-12 * (fabs(number("pe")) + number("pe_with_tail")));
    agree_within("press", thermo.press, 1e-12 * (fabs(number("press")) + number("press_with_tail")));
    agree("kt_of_temp", yukawa_lammps_kt(units, number("lammps_temp")));
    agree("density_of_mass_density",
          yukawa_lammps_density(units, number("lammps_mass_density"), number("lammps_mass")));
    return isfinite(thermo.pe);
}

static void test_null(const yukawa_table *t) {
    const yukawa_plasma p = {1e28, 1e4, 2, 1e-10, YUKAWA_DALTON};
    const yukawa_lammps run = {100, 2, 0.24, 1, 6, NULL};
    double state[4] = {0};
    CHECK(yukawa_reduce_plasma(NULL, state, state + 1) == YUKAWA_ERROR_ARGUMENT, "no plasma");
    CHECK(yukawa_reduce_lammps(NULL, state + 2, state + 3) == YUKAWA_ERROR_ARGUMENT, "no run");
    for (int i = 0; i < 4; i++) CHECK(isnan(state[i]), "%g", state[i]);
    CHECK(yukawa_reduce_plasma(&p, NULL, NULL) == YUKAWA_OK, "no results");
    CHECK(isfinite(yukawa_plasma_properties(t, &p).energy) && isfinite(yukawa_lammps_prediction(t, &run).pe),
          "a table");
    CHECK(isnan(yukawa_plasma_properties(NULL, &p).energy) && isnan(yukawa_lammps_prediction(NULL, &run).pe), "none");
    CHECK(isnan(yukawa_plasma_properties(t, NULL).energy) && isnan(yukawa_lammps_prediction(t, NULL).pe), "no input");
}

static void test_messages(void) {
    static const char *const subjects[] = {"density", "temperature", "charge", "screening length", "mass", "units",
                                           "A of",    "kappa",       "cutoff"};
    for (int error = YUKAWA_ERROR_DENSITY; error <= YUKAWA_ERROR_CUTOFF; error++)
        CHECK(strstr(yukawa_strerror(error), subjects[error - YUKAWA_ERROR_DENSITY]), "%s", yukawa_strerror(error));
}

int main(int argc, char **argv) {
    yukawa_table *t;
    char header[MAX_LINE], line[MAX_LINE];
    CHECK(argc == 3 && yukawa_open(argv[1], &t) == YUKAWA_OK, "usage: units_test TABLE CSV");
    FILE *file = fopen(argv[2], "r");
    CHECK(file && fgets(header, MAX_LINE, file), "%s", argv[2]);
    columns = split(header, names);
    int plasmas = 0, suspensions = 0, runs = 0;
    while (fgets(line, MAX_LINE, file)) {
        line_number++;
        CHECK(split(line, fields) == columns, "line %d", line_number);
        plasmas += test_plasma(t);
        suspensions += test_spheres();
        test_lengths();
        runs += test_lammps(t, text("lammps_units"));
        if (!*text("lammps_units")) test_lammps(t, NULL);
    }
    CHECK(plasmas > 1000 && runs > 1000, "only %d plasmas and %d runs are in the table", plasmas, runs);
    CHECK(suspensions > 1000, "only %d suspensions are physical", suspensions);
    test_null(t);
    test_messages();
    printf("ok: the units agree with Go in %d rows, with a table of %s\n", line_number - 1, yukawa_model(t));
    fclose(file);
    yukawa_close(t);
    return 0;
}
