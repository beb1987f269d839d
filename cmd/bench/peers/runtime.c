/* Times yukawa's C runtime on a workload of cmd/bench. The implementation is compiled
 * apart, so no call is inlined.
 * Usage: runtime batch|gradbatch|at|grad TABLE FOLDER */
#include "workload.h"

#include "yukawa.h"

typedef struct {
    workload w;
    yukawa_table *table;
    double *d_kappa, *d_gamma;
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

int main(int argc, char **argv) {
    const struct {
        const char *name;
        void (*pass)(const void *);
    } passes[] = {{"batch", batch}, {"gradbatch", gradbatch}, {"at", at}, {"grad", grad}};
    for (size_t i = 0; argc == 4 && i < sizeof passes / sizeof passes[0]; i++) {
        if (strcmp(argv[1], passes[i].name) != 0) continue;
        job j = {read_workload(argv[3]), NULL, NULL, NULL};
        j.d_kappa = malloc(j.w.n * sizeof(double)), j.d_gamma = malloc(j.w.n * sizeof(double));
        check(j.d_kappa && j.d_gamma, "malloc");
        const int error = yukawa_open(argv[2], &j.table);
        if (error) {
            fprintf(stderr, "%s: %s\n", argv[2], yukawa_strerror(error));
            return 1;
        }
        report(argv[3], j.w, best(passes[i].pass, &j), yukawa_kernel(j.table));
        return 0;
    }
    fputs("usage: runtime batch|gradbatch|at|grad TABLE FOLDER\n", stderr);
    return 2;
}
