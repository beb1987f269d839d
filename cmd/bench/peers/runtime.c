/* Times yukawa's C runtime on the workloads of cmd/bench. The implementation is compiled
 * apart, so no call is inlined.
 * Usage: runtime METHOD TABLE FOLDER..., with a METHOD from the list below */
#include "workload.h"

#include "yukawa.h"

enum { BUNDLED = 8 };
static const int bundled[BUNDLED] = {YUKAWA_U_EX,  YUKAWA_P_EX,  YUKAWA_S_EX,    YUKAWA_F_EX,
                                     YUKAWA_MU_EX, YUKAWA_CV_EX, YUKAWA_DPDT_EX, YUKAWA_DPDN_EX};

typedef struct {
    workload w;
    yukawa_table *table;
    double *d_kappa, *d_gamma, *targets;
    int inverted; /* what the targets are values of */
    yukawa_bundle *bundle;
    double *columns[BUNDLED]; /* the bundle's results */
} job;

static void batch(const void *data) {
    const job j = *(const job *)data;
    yukawa_batch(j.table, YUKAWA_U_EX, j.w.n, j.w.kappa, j.w.gamma, j.w.out);
}

static void gradbatch(const void *data) {
    const job j = *(const job *)data;
    yukawa_grad_batch(j.table, YUKAWA_U_EX, j.w.n, j.w.kappa, j.w.gamma, j.w.out, j.d_kappa, j.d_gamma);
}

static void bundle(const void *data) {
    const job j = *(const job *)data;
    yukawa_bundle_batch(j.bundle, j.w.n, j.w.kappa, j.w.gamma, j.columns);
}

static void at(const void *data) {
    const job j = *(const job *)data;
    for (size_t i = 0; i < j.w.n; i++) j.w.out[i] = yukawa_at(j.table, YUKAWA_U_EX, j.w.kappa[i], j.w.gamma[i]);
}

static void grad(const void *data) {
    const job j = *(const job *)data;
    for (size_t i = 0; i < j.w.n; i++) {
        const yukawa_gradient g = yukawa_grad(j.table, YUKAWA_U_EX, j.w.kappa[i], j.w.gamma[i]);
        j.w.out[i] = g.value, j.d_kappa[i] = g.d_kappa, j.d_gamma[i] = g.d_gamma;
    }
}

static void invert(const void *data) {
    const job j = *(const job *)data;
    for (size_t i = 0; i < j.w.n; i++) j.w.out[i] = yukawa_invert(j.table, j.inverted, j.w.kappa[i], j.targets[i]);
}

static void invert_batch(const void *data) {
    const job j = *(const job *)data;
    yukawa_invert_batch(j.table, j.inverted, j.w.n, j.w.kappa, j.targets, j.w.out);
}

typedef struct {
    const char *name;
    void (*pass)(const void *);
    int inverted; /* NOT_INVERSE, or what the method inverts */
} method;

enum { NOT_INVERSE = -1 };

static const method methods[] = {
    {"batch", batch, NOT_INVERSE},
    {"gradbatch", gradbatch, NOT_INVERSE},
    {"bundle", bundle, NOT_INVERSE},
    {"at", at, NOT_INVERSE},
    {"grad", grad, NOT_INVERSE},
    {"entropy", invert, YUKAWA_S_EX},
    {"energy", invert, YUKAWA_ENERGY},
    {"entropy-batch", invert_batch, YUKAWA_S_EX},
    {"energy-batch", invert_batch, YUKAWA_ENERGY},
};

static void check_opened(int error, const char *what) {
    if (!error) return;
    fprintf(stderr, "%s: %s\n", what, yukawa_strerror(error));
    exit(1);
}

static double *allocate(size_t n) {
    double *values = malloc(n * sizeof(double));
    check(values != NULL, "malloc");
    return values;
}

/* Sets values to the function that the job inverts. */
static void forward(const job *j, const double *gammas, double *values) {
    const int is_energy = j->inverted == YUKAWA_ENERGY;
    yukawa_batch(j->table, is_energy ? YUKAWA_U_EX : j->inverted, j->w.n, j->w.kappa, gammas, values);
    for (size_t i = 0; is_energy && i < j->w.n; i++) values[i] = (1.5 + values[i]) / gammas[i];
}

/* Returns the largest relative error of a look-up at the gammas found. One that is not finite counts as 1. */
static double round_trip(const job *j) {
    double largest = 0, *values = allocate(j->w.n);
    forward(j, j->w.out, values);
    for (size_t i = 0; i < j->w.n; i++) {
        const double size = fabs(values[i] / j->targets[i] - 1);
        largest = fmax(largest, isfinite(size) ? size : 1);
    }
    free(values);
    return largest;
}

/* An inverse finds each gamma again, and its result is u_ex at those found. */
static void measure(const method *m, yukawa_table *table, const char *dir) {
    const workload w = read_workload(dir);
    job j = {w, table, allocate(w.n), allocate(w.n), allocate(w.n), m->inverted, NULL, {w.out}};
    if (m->pass == bundle) check_opened(yukawa_open_bundle(table, BUNDLED, bundled, &j.bundle), "the bundle");
    for (size_t k = 1; j.bundle && k < BUNDLED; k++) j.columns[k] = allocate(w.n);
    const int is_inverse = m->inverted != NOT_INVERSE;
    if (is_inverse) forward(&j, w.gamma, j.targets);
    const double seconds = median_time(m->pass, &j), largest = is_inverse ? round_trip(&j) : 0;
    if (is_inverse) yukawa_batch(table, YUKAWA_U_EX, w.n, w.kappa, w.out, w.out);
    report(dir, w, seconds, largest, yukawa_kernel(table));
    yukawa_close_bundle(j.bundle);
}

int main(int argc, char **argv) {
    for (size_t k = 0; argc >= 4 && k < sizeof methods / sizeof methods[0]; k++) {
        if (strcmp(argv[1], methods[k].name) != 0) continue;
        yukawa_table *table;
        check_opened(yukawa_open(argv[2], &table), argv[2]);
        for (int i = 3; i < argc; i++) measure(&methods[k], table, argv[i]);
        return 0;
    }
    fputs("usage: runtime METHOD TABLE FOLDER...\n", stderr);
    return 2;
}
