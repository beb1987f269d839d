/* Times yukawa's C runtime on a workload of cmd/bench. The implementation is compiled
 * apart, so no call is inlined.
 * Usage: runtime batch|gradbatch|at|grad|entropy|energy TABLE FOLDER */
#include "workload.h"

#include "yukawa.h"

typedef struct {
    workload w;
    yukawa_table *table;
    double *d_kappa, *d_gamma, *targets;
    int inverted; /* what the targets are values of */
} job;

static void batch(const void *data) {
    const job j = *(const job *)data;
    yukawa_batch(j.table, YUKAWA_U_EX, j.w.n, j.w.kappa, j.w.gamma, j.w.out);
}

static void gradbatch(const void *data) {
    const job j = *(const job *)data;
    yukawa_grad_batch(j.table, YUKAWA_U_EX, j.w.n, j.w.kappa, j.w.gamma, j.w.out, j.d_kappa, j.d_gamma);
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

/* Times finding each gamma again, and leaves u_ex at those found. */
static double time_inverse(job j, int quantity) {
    j.inverted = quantity, j.targets = j.d_kappa;
    yukawa_batch(j.table, quantity == YUKAWA_ENERGY ? YUKAWA_U_EX : quantity, j.w.n, j.w.kappa, j.w.gamma, j.targets);
    for (size_t i = 0; quantity == YUKAWA_ENERGY && i < j.w.n; i++) j.targets[i] = (1.5 + j.targets[i]) / j.w.gamma[i];
    const double seconds = best(invert, &j);
    yukawa_batch(j.table, YUKAWA_U_EX, j.w.n, j.w.kappa, j.w.out, j.w.out);
    return seconds;
}

int main(int argc, char **argv) {
    const struct {
        const char *name;
        void (*pass)(const void *); /* NULL for an inverse */
        int inverted;
    } passes[] = {{"batch", batch, 0}, {"gradbatch", gradbatch, 0},    {"at", at, 0},
                  {"grad", grad, 0},   {"entropy", NULL, YUKAWA_S_EX}, {"energy", NULL, YUKAWA_ENERGY}};
    for (size_t i = 0; argc == 4 && i < sizeof passes / sizeof passes[0]; i++) {
        if (strcmp(argv[1], passes[i].name) != 0) continue;
        job j = {read_workload(argv[3]), NULL, NULL, NULL, NULL, 0};
        j.d_kappa = malloc(j.w.n * sizeof(double)), j.d_gamma = malloc(j.w.n * sizeof(double));
        check(j.d_kappa && j.d_gamma, "malloc");
        const int error = yukawa_open(argv[2], &j.table);
        if (error) {
            fprintf(stderr, "%s: %s\n", argv[2], yukawa_strerror(error));
            return 1;
        }
        const double seconds = passes[i].pass ? best(passes[i].pass, &j) : time_inverse(j, passes[i].inverted);
        report(argv[3], j.w, seconds, yukawa_kernel(j.table));
        return 0;
    }
    fputs("usage: runtime batch|gradbatch|at|grad|entropy|energy TABLE FOLDER\n", stderr);
    return 2;
}
