/* What the tests of damaged files share. */
#include <stdint.h>

#include "check.h"

/* Returns the error of opening a copy in memory, after looking up the corners if the copy opens. */
static int try_memory(const void *data, size_t size) {
    void *copy = duplicate(data, size);
    yukawa_table *t = copy;
    const int error = yukawa_open_memory(copy, size, &t);
    CHECK((error == YUKAWA_OK) == (t != NULL), "error %d", error);
    const yukawa_bounds d = yukawa_domain(t);
    const double kappas[] = {d.kappa_min, d.kappa_min, d.kappa_max, d.kappa_max},
                 gammas[] = {d.gamma_min, d.gamma_max, d.gamma_min, d.gamma_max};
    for (int q = 0; t && q < YUKAWA_QUANTITY_COUNT; q++) {
        double out[3][4];
        yukawa_grad_batch(t, q, 4, kappas, gammas, out[0], out[1], out[2]);
        for (int i = 0; i < 4; i++) yukawa_grad(t, q, kappas[i], gammas[i]);
        for (int i = 0; i < 4; i++) yukawa_invert(t, q, kappas[i], out[1][i] = 0.5 * (out[0][i] + out[0][i ^ 1]));
        yukawa_invert_batch(t, q, 4, kappas, out[1], out[2]);
    }
    if (t) {
        int quantities[YUKAWA_QUANTITY_COUNT];
        double out[YUKAWA_QUANTITY_COUNT][4], *columns[YUKAWA_QUANTITY_COUNT];
        size_t count;
        yukawa_bundle *b = bundle_of_all(t, quantities, &count);
        for (size_t k = 0; k < count; k++) columns[k] = out[k];
        yukawa_bundle_batch(b, 4, kappas, gammas, columns);
        yukawa_close_bundle(b);
    }
    CHECK(strlen(yukawa_model(t)) < 32, "the model's name");
    yukawa_close(t);
    free(copy);
    return error;
}

/* Gives data a valid checksum again, by the definition of CRC-32. */
static void reseal(unsigned char *data, size_t size) {
    static uint32_t of_byte[256];
    uint32_t crc = 0xffffffff;
    for (uint32_t b = 0; !of_byte[255]; b++) {
        of_byte[b] = b;
        for (int bit = 0; bit < 8; bit++) of_byte[b] = of_byte[b] >> 1 ^ (of_byte[b] & 1) * 0xedb88320;
    }
    for (size_t i = 0; i < size - 4; i++) crc = crc >> 8 ^ of_byte[(crc ^ data[i]) & 255];
    crc = ~crc;
    memcpy(data + size - 4, &crc, 4);
}
