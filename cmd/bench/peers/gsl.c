/* Times GSL's bicubic spline on a workload of cmd/bench.
 * Usage: gsl plain|log FOLDER */
#define _POSIX_C_SOURCE 200809L
#define HAVE_INLINE
#define GSL_RANGE_CHECK_OFF

#include <gsl/gsl_spline2d.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void check(int ok, const char *what) {
    if (!ok) {
        perror(what);
        exit(1);
    }
}

static FILE *open_in(const char *dir, const char *name, const char *mode) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", dir, name);
    FILE *file = fopen(path, mode);
    check(file != NULL, path);
    return file;
}

static double *read_floats(const char *dir, const char *name, size_t *count) {
    FILE *file = open_in(dir, name, "rb");
    check(fseek(file, 0, SEEK_END) == 0, name);
    *count = (size_t)ftell(file) / sizeof(double);
    rewind(file);
    double *values = malloc(*count * sizeof(double));
    check(values && fread(values, sizeof(double), *count, file) == *count, name);
    fclose(file);
    return values;
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: gsl plain|log FOLDER\n", stderr);
        return 2;
    }
    const int logarithmic = strcmp(argv[1], "log") == 0;
    const char *dir = argv[2];
    size_t rows, columns, nodes, n;
    const double *kappa_axis = read_floats(dir, "kappa-axis", &rows);
    const double *gamma_axis = read_floats(dir, logarithmic ? "log-axis" : "plain-axis", &columns);
    const double *values = read_floats(dir, logarithmic ? "log-values" : "plain-values", &nodes);
    const double *kappa = read_floats(dir, "kappa", &n);
    const double *gamma = read_floats(dir, "gamma", &n);
    double *out = malloc(n * sizeof(double));
    check(out != NULL, "malloc");

    /* GSL's x varies fastest, so it is gamma. */
    gsl_spline2d *spline = gsl_spline2d_alloc(gsl_interp2d_bicubic, columns, rows);
    gsl_spline2d_init(spline, gamma_axis, kappa_axis, values, columns, rows);
    gsl_interp_accel *by_gamma = gsl_interp_accel_alloc(), *by_kappa = gsl_interp_accel_alloc();

    double least = HUGE_VAL;
    const double begun = now();
    for (int calls = 0; calls < 2 || now() - begun < 0.2; calls++) {
        const double start = now();
        for (size_t i = 0; i < n; i++) {
            const double x = logarithmic ? log(gamma[i]) : gamma[i];
            out[i] = gsl_spline2d_eval(spline, x, kappa[i], by_gamma, by_kappa) / (kappa[i] * kappa[i]);
        }
        least = fmin(least, now() - start);
    }

    FILE *result = open_in(dir, "result", "wb");
    check(fwrite(out, sizeof(double), n, result) == n && fclose(result) == 0, "result");
    printf("{\"seconds\": %g}\n", least);
    return 0;
}
