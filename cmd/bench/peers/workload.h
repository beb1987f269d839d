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

static int compare_doubles(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Returns the median time of pass(data). As in medianTime of cmd/bench, the passes go on until they add up to
 * 0.1 s and their number is odd. */
static double median_time(void (*pass)(const void *), const void *data) {
    enum { MAX_PASSES = 9999 };
    static double times[MAX_PASSES];
    size_t passes = 0;
    for (double total = 0; passes < MAX_PASSES && (total < 0.1 || passes % 2 == 0); total += times[passes++]) {
        const double start = now();
        pass(data);
        times[passes] = now() - start;
    }
    qsort(times, passes, sizeof times[0], compare_doubles);
    return times[passes / 2];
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

/* round_trip is 0 unless the method is an inverse. */
static void report(const char *dir, workload w, double seconds, double round_trip, const char *kernel) {
    FILE *result = open_in(dir, "result", "wb");
    check(fwrite(w.out, sizeof(double), w.n, result) == w.n && fclose(result) == 0, "result");
    printf("{\"seconds\": %g, \"round_trip\": %g, \"kernel\": \"%s\"}\n", seconds, round_trip, kernel);
}
