
/* ---- Names ---- */

const char *yukawa_quantity_name(int quantity) {
    return quantity >= 0 && quantity < YUKAWA_QUANTITY_COUNT ? ykw_definitions[quantity].name : NULL;
}

int yukawa_parse_quantity(const char *name) {
    for (int quantity = 0; name && quantity < YUKAWA_QUANTITY_COUNT; quantity++) {
        const char *want = yukawa_quantity_name(quantity), *got = name;
        while (*want && (*got == *want || (*want >= 'a' && *got == *want - 'a' + 'A'))) want++, got++;
        if (!*want && !*got) return quantity;
    }
    return -1;
}

const char *yukawa_regime_name(int regime) {
    static const char names[][8] = {"outside", "weak", "strong", "frozen"};
    return regime >= YUKAWA_OUTSIDE && regime <= YUKAWA_FROZEN ? names[regime] : NULL;
}

const char *yukawa_phase_name(int phase) {
    static const char names[][8] = {"fluid", "bcc", "fcc", "outside"};
    return phase >= YUKAWA_FLUID && phase <= YUKAWA_NO_PHASE ? names[phase] : NULL;
}

const char *yukawa_strerror(int error) {
    switch (error) {
    case YUKAWA_OK: return "no error";
    case YUKAWA_ERROR_ARGUMENT: return "an argument is a null pointer";
    case YUKAWA_ERROR_NOT_FOUND: return "no such file";
    case YUKAWA_ERROR_READ: return "cannot read the file; check that it is a file, and its permissions";
    case YUKAWA_ERROR_MEMORY: return "out of memory";
    case YUKAWA_ERROR_PLATFORM: return "flat tables need a little-endian machine with IEEE 754 doubles";
    case YUKAWA_ERROR_NOT_FLAT: return "not a flat yukawa table; make one with yukawa export --format flat";
    case YUKAWA_ERROR_ARROW: return "an Arrow file, not a flat table; convert it with yukawa export --format flat";
    case YUKAWA_ERROR_LFS_POINTER: return "a git-LFS pointer, not the table itself; run git lfs pull";
    case YUKAWA_ERROR_VERSION: return "the table's format version is newer than this release reads; upgrade yukawa";
    case YUKAWA_ERROR_TRUNCATED: return "the table is damaged: it is cut short";
    case YUKAWA_ERROR_CHECKSUM: return "the table is damaged: its content does not match its checksum";
    case YUKAWA_ERROR_INVALID: return "the table is damaged: its header does not describe its content";
    case YUKAWA_ERROR_NO_QUANTITY: return "the list of quantities is empty, or has a number that is not a quantity";
    case YUKAWA_ERROR_ABSENT_QUANTITY: return "the table lacks one of the quantities; yukawa_has tells which";
    case YUKAWA_ERROR_REPEATED_QUANTITY: return "a quantity is in the list twice";
    case YUKAWA_ERROR_ABSENT_PHASE: return "the table has no phases, or lacks this one";
    case YUKAWA_ERROR_DENSITY: return "the density must be a positive, finite number";
    case YUKAWA_ERROR_TEMPERATURE: return "the temperature, or kT, must be a positive, finite number";
    case YUKAWA_ERROR_CHARGE: return "the charge must be a finite number other than 0, and any permittivity positive";
    case YUKAWA_ERROR_SCREENING_LENGTH: return "the screening length must be positive, or infinite for no screening";
    case YUKAWA_ERROR_MASS: return "the mass must be a positive, finite number, or 0 to go without the sound speed";
    case YUKAWA_ERROR_LAMMPS_UNITS:
        return "unknown LAMMPS units; use cgs, electron, lj, metal, micro, nano, real or si";
    case YUKAWA_ERROR_LAMMPS_A: return "the coefficient A of pair_coeff must be a positive, finite number";
    case YUKAWA_ERROR_LAMMPS_KAPPA: return "the kappa of pair_style yukawa must be a positive, finite number";
    case YUKAWA_ERROR_CUTOFF: return "the cutoff must be a positive, finite number";
    default: return "unknown error";
    }
}
