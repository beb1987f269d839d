// Runs a Yukawa fluid in LAMMPS, and looks up the table at the instantaneous temperature during the run. It
// prints the measured energy and pressure beside the predictions, and fails if they differ by more than 0.5%.
//
// Usage: driver TABLE [KAPPA GAMMA]
#include <lammps/library.h>
#include <yukawa.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace {

// In these units a, the mass and the mean kT are 1. So pair_style yukawa's kappa, which
// is 1/lambda, is the table's kappa, and its coefficient A = Q^2 is Gamma.
const char *const input = R"(
units lj
lattice fcc $(3/(4*PI))
region box block 0 5 0 5 0 5
create_box 1 box
create_atoms 1 box
mass 1 1
pair_style yukawa ${kappa} ${cutoff}
pair_coeff 1 1 ${gamma}
neighbor 0.5 bin
neigh_modify delay 0
timestep $(0.1/sqrt(3*v_gamma))
thermo_style custom step temp pe press
velocity all create 10 1
fix move all nve
fix bath all langevin 5 1 $(100*dt) 2 zero yes
run 1500 # melt the lattice
fix bath all langevin 1 1 $(100*dt) 3 zero yes
run 1500
)";
const double cutoff = 5, density = 3 / (4 * M_PI), tolerance = 0.005;

void define(void *lammps, const char *name, double value) {
    lammps_command(lammps, ("variable " + std::string(name) + " equal " + std::to_string(value)).c_str());
}

bool report(const char *name, double measured, double tail, double predicted) {
    const double difference = predicted / (measured + tail) - 1;
    std::printf("%-8s %9.4f %9.4f %9.4f %10.4f %+10.3f%%\n", name, measured, tail, measured + tail, predicted,
                100 * difference);
    return std::fabs(difference) <= tolerance;
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 2 && argc != 4) {
        std::fprintf(stderr, "usage: %s TABLE [KAPPA GAMMA]\n", argv[0]);
        return 2;
    }
    const double kappa = argc == 4 ? std::atof(argv[2]) : 2.049, gamma = argc == 4 ? std::atof(argv[3]) : 348.6;
    yukawa_table *table;
    if (const int error = yukawa_open(argv[1], &table)) {
        std::fprintf(stderr, "%s: %s\n", argv[1], yukawa_strerror(error));
        return 1;
    }
    if (!std::isfinite(yukawa_at(table, YUKAWA_U_EX, kappa, gamma))) {
        std::fprintf(stderr, "the table has no finite energy at kappa %g, gamma %g\n", kappa, gamma);
        return 1;
    }

    std::string words[] = {"lmp", "-screen", "none", "-log", "none"};
    char *options[] = {&words[0][0], &words[1][0], &words[2][0], &words[3][0], &words[4][0]};
    void *lammps = lammps_open_no_mpi(5, options, nullptr);
    define(lammps, "kappa", kappa);
    define(lammps, "gamma", gamma);
    define(lammps, "cutoff", cutoff);
    lammps_commands_string(lammps, input);

    const int samples = 200;
    double energy = 0, pressure = 0, predicted_energy = 0, predicted_pressure = 0;
    for (int i = 0; i < samples; i++) {
        lammps_command(lammps, "run 20 pre no post no");
        const double kT = lammps_get_thermo(lammps, "temp");
        energy += lammps_get_thermo(lammps, "pe") / samples;
        pressure += lammps_get_thermo(lammps, "press") / density / samples;
        predicted_energy += kT * yukawa_at(table, YUKAWA_U_EX, kappa, gamma / kT) / samples;
        predicted_pressure += kT * yukawa_at(table, YUKAWA_Z, kappa, gamma / kT) / samples;
    }

    // pair_style yukawa has no tail correction. The correction here assumes g(r) = 1 past the cutoff.
    const double x = kappa * cutoff, tail = gamma / (2 * kappa * kappa) * std::exp(-x);
    std::printf("kappa %g, gamma %g (%s), %.0f particles\n", kappa, gamma,
                yukawa_regime_name(yukawa_regime(table, kappa, gamma)), lammps_get_natoms(lammps));
    std::printf("%-8s %9s %9s %9s %10s %11s\n", "", "LAMMPS", "tail", "measured", "predicted", "difference");
    const bool energy_agrees = report("U/NkT", energy, tail * 3 * (1 + x), predicted_energy);
    const bool pressure_agrees = report("P/nkT", pressure, tail * (3 + 3 * x + x * x), predicted_pressure);

    lammps_close(lammps);
    lammps_mpi_finalize();
    yukawa_close(table);
    return energy_agrees && pressure_agrees ? 0 : 1;
}
