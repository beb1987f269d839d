
/* ---- The quantities ----
 * Code generated from interp/internal/quantities by "make lists". DO NOT EDIT. */

/* The trends say where a quantity rises or falls steadily with gamma, and so has an inverse. */
enum { YKW_MONOTONIC, YKW_MONOTONIC_IN_FLUID, YKW_NOT_MONOTONIC };

/* clang-format off */
static const struct ykw_definition { char name[32]; int trend; } ykw_definitions[YUKAWA_QUANTITY_COUNT] = {
    {"eta", YKW_MONOTONIC},
    {"u_ex", YKW_MONOTONIC},
    {"p_ex", YKW_MONOTONIC},
    {"u_th", YKW_MONOTONIC_IN_FLUID},
    {"s_ex", YKW_MONOTONIC},
    {"s_ex_empirical", YKW_MONOTONIC},
    {"f_ex", YKW_MONOTONIC},
    {"mu_ex", YKW_MONOTONIC},
    {"f_corr", YKW_MONOTONIC},
    {"u_corr", YKW_MONOTONIC},
    {"p_corr", YKW_MONOTONIC},
    {"cv_ex", YKW_MONOTONIC_IN_FLUID},
    {"dpdt_ex", YKW_MONOTONIC_IN_FLUID},
    {"dpdn_ex", YKW_MONOTONIC},
    {"shear_ex", YKW_MONOTONIC},
    {"bulk_ex", YKW_MONOTONIC},
    {"z", YKW_MONOTONIC},
    {"adiabatic_index", YKW_NOT_MONOTONIC},
    {"sound_speed", YKW_MONOTONIC},
    {"einstein_frequency", YKW_MONOTONIC},
    {"gamma_melt", YKW_NOT_MONOTONIC},
};
/* clang-format on */
