/* Times GSL's bicubic spline on the workloads of cmd/bench.
 * Usage: gsl plain|log FOLDER... */
#include "workload.h"

#define HAVE_INLINE
#define GSL_RANGE_CHECK_OFF
#include <gsl/gsl_spline2d.h>

typedef struct {
    workload w;
    int logarithmic;
    gsl_spline2d *spline;
    gsl_interp_accel *by_gamma, *by_kappa;
} job;

static void pass(const void *data) {
    const job j = *(const job *)data;
    for (size_t i = 0; i < j.w.n; i++) {
        const double kappa = j.w.kappa[i], x = j.logarithmic ? log(j.w.gamma[i]) : j.w.gamma[i];
        j.w.out[i] = gsl_spline2d_eval(j.spline, x, kappa, j.by_gamma, j.by_kappa) / (kappa * kappa);
    }
}

static void measure(int logarithmic, const char *dir) {
    size_t rows, columns, nodes;
    const double *kappa_axis = read_floats(dir, "kappa-axis", &rows);
    const double *gamma_axis = read_floats(dir, logarithmic ? "log-axis" : "plain-axis", &columns);
    const double *values = read_floats(dir, logarithmic ? "log-values" : "plain-values", &nodes);

    /* GSL's x varies fastest, so it is gamma. */
    const job j = {read_workload(dir), logarithmic, gsl_spline2d_alloc(gsl_interp2d_bicubic, columns, rows),
                   gsl_interp_accel_alloc(), gsl_interp_accel_alloc()};
    gsl_spline2d_init(j.spline, gamma_axis, kappa_axis, values, columns, rows);
    report(dir, j.w, median_time(pass, &j), 0, "");
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fputs("usage: gsl plain|log FOLDER...\n", stderr);
        return 2;
    }
    for (int i = 2; i < argc; i++) measure(strcmp(argv[1], "log") == 0, argv[i]);
    return 0;
}
