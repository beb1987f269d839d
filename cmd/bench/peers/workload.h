/* Reads a workload of cmd/bench, times passes over it, and reports. Include it first. */
#define _POSIX_C_SOURCE 200809L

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

/* Returns the least time of pass(data), over 0.2 s and at least two calls. */
static double best(void (*pass)(const void *), const void *data) {
    double least = HUGE_VAL;
    const double begun = now();
    for (int calls = 0; calls < 2 || now() - begun < 0.2; calls++) {
        const double start = now();
        pass(data);
        least = fmin(least, now() - start);
    }
    return least;
}

typedef struct {
    size_t n;
    const double *kappa, *gamma;
    double *out;
} workload;

static workload read_workload(const char *dir) {
    workload w;
    w.kappa = read_floats(dir, "kappa", &w.n);
    w.gamma = read_floats(dir, "gamma", &w.n);
    w.out = malloc(w.n * sizeof(double));
    check(w.out != NULL, "malloc");
    return w;
}

static void report(const char *dir, workload w, double seconds, const char *kernel) {
    FILE *result = open_in(dir, "result", "wb");
    check(fwrite(w.out, sizeof(double), w.n, result) == w.n && fclose(result) == 0, "result");
    printf("{\"seconds\": %g, \"kernel\": \"%s\"}\n", seconds, kernel);
}
