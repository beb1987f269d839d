
/* ---- The quantities ----
 * Code generated from interp/internal/quantities by "make lists". DO NOT EDIT. */

/* The trends say where a quantity rises or falls steadily with gamma, and so has an inverse. */
enum { YKW_MONOTONIC, YKW_MONOTONIC_IN_FLUID, YKW_NOT_MONOTONIC };

/* clang-format off */
static const struct ykw_definition {
    char name[32];
    int trend;
    double a, b, c; /* the weight, as in ykw_surface */
    uint64_t squared;
} ykw_definitions[YUKAWA_QUANTITY_COUNT] = {
    {"eta", YKW_MONOTONIC, 0, 0, 1, 0},
    {"u_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"p_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"u_th", YKW_MONOTONIC_IN_FLUID, 0, 0, 1, 0},
    {"s_ex", YKW_MONOTONIC, 0, 0, 1, 0},
    {"s_ex_empirical", YKW_MONOTONIC, 0, 0, 1, 0},
    {"f_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"mu_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"f_corr", YKW_MONOTONIC, 0, 0, 1, 0},
    {"u_corr", YKW_MONOTONIC, 0, 0, 1, 0},
    {"p_corr", YKW_MONOTONIC, 0, 0, 1, 0},
    {"cv_ex", YKW_MONOTONIC_IN_FLUID, 0, 0, 1, 0},
    {"dpdt_ex", YKW_MONOTONIC_IN_FLUID, 0, 0, 1, 0},
    {"dpdn_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"shear_ex", YKW_MONOTONIC, 0, 0, 1, 0},
    {"bulk_ex", YKW_MONOTONIC, 1, 0, 0, 0},
    {"z", YKW_MONOTONIC, 1, 0, 0, 0},
    {"adiabatic_index", YKW_NOT_MONOTONIC, 1, 3, 0, 0},
    {"sound_speed", YKW_MONOTONIC, 1, 0, 0, 1},
    {"einstein_frequency", YKW_MONOTONIC, 0, 4.5, 0, 1},
    {"gamma_melt", YKW_NOT_MONOTONIC, 0, 0, 1, 0},
};
/* clang-format on */
