/* What the tests share. Each is a program of one file. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "yukawa.h"

/* Ends the program with a message, given as to printf, unless the condition holds. */
#define CHECK(condition, ...)                                               \
    do {                                                                    \
        if (!(condition)) {                                                 \
            printf("%s:%d: %s is false: ", __FILE__, __LINE__, #condition); \
            printf(__VA_ARGS__);                                            \
            puts("");                                                       \
            exit(1);                                                        \
        }                                                                   \
    } while (0)

/* A NaN passes only where NaN is wanted, as for a state outside the table. */
static inline int within(double got, double want, double allowed) {
    return got == want || (isnan(got) && isnan(want)) || fabs(got - want) <= allowed;
}

/* Returns exactly size bytes, so that AddressSanitizer sees any access past them. */
static inline void *duplicate(const void *data, size_t size) {
    void *copy = malloc(size ? size : 1);
    CHECK(copy, "%zu bytes", size);
    return memcpy(copy, data, size);
}

static inline void *read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    CHECK(file && fseek(file, 0, SEEK_END) == 0, "%s", path);
    *size = (size_t)ftell(file);
    rewind(file);
    void *data = malloc(*size);
    CHECK(data && fread(data, 1, *size, file) == *size && fclose(file) == 0, "%s", path);
    return data;
}

/* Opens a bundle of every quantity that a table holds, and lists them in quantities. */
static inline yukawa_bundle *bundle_of_all(const yukawa_table *t, int *quantities, size_t *count) {
    yukawa_bundle *b;
    *count = 0;
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++)
        if (yukawa_has(t, q)) quantities[(*count)++] = q;
    CHECK(yukawa_open_bundle(t, *count, quantities, &b) == YUKAWA_OK, "a bundle of %zu quantities", *count);
    return b;
}

/* A seeded generator, uniform in [0, 1). */
static inline double uniform(unsigned long long *state) {
    *state = *state * 6364136223846793005ull + 1442695040888963407ull;
    return ldexp((double)(*state >> 11), -53);
}
