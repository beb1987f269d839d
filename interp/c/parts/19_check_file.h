
/* ---- Checking a file. docs/internals/format.md describes the format. These checks refuse the same files as
 * Go's, which interp/flat_agreement_test.go tests. They run in the default floating-point environment. ---- */

enum { YKW_PLAIN_VERSION = 1, YKW_PHASES_VERSION = 2 };
enum { YKW_ALIGN = 128, YKW_MAX_ENTRIES = 256, YKW_MAX_NODES = 1 << 23, YKW_MAX_RESOLUTION = 1 << 12 };

typedef struct {
    int64_t bounds[4]; /* the bits of the least and the greatest kappa, and then gamma */
    uint32_t cells_per_kappa, cells_per_octave;
} ykw_grid;

typedef struct {
    char magic[8];
    uint32_t version, entries;
    uint64_t size;
    char model[32];
    double tolerance;
    ykw_grid grid;
    uint32_t kappas, gammas;
    /* With phases, bases is the offset of the boundaries, and fast holds their resolution and their number of nodes. */
    uint64_t bases, fast;
} ykw_header;

typedef struct {
    char name[32];
    double max_error, a, b, c;
    uint64_t squared, spline, cells;
    double half_step_error;
} ykw_entry;

/* The CRC-32 of zlib, by the slicing-by-16 algorithm. */
static uint32_t ykw_crc32(const unsigned char *p, size_t n) {
    uint32_t after[16][256], crc = 0xffffffffu; /* after[k][b] is the CRC of byte b followed by k zeros */
    for (uint32_t b = 0; b < 256; b++) {
        uint32_t c = b;
        for (int bit = 0; bit < 8; bit++) c = c >> 1 ^ (c & 1 ? 0xedb88320u : 0);
        after[0][b] = c;
    }
    for (int k = 1; k < 16; k++)
        for (int b = 0; b < 256; b++) after[k][b] = after[k - 1][b] >> 8 ^ after[0][after[k - 1][b] & 255];
    for (; n >= 16; p += 16, n -= 16) {
        uint32_t w, rest = (after[11][p[4]] ^ after[10][p[5]] ^ after[9][p[6]] ^ after[8][p[7]]) ^
                           (after[7][p[8]] ^ after[6][p[9]] ^ after[5][p[10]] ^ after[4][p[11]]) ^
                           (after[3][p[12]] ^ after[2][p[13]] ^ after[1][p[14]] ^ after[0][p[15]]);
        memcpy(&w, p, sizeof w);
        w ^= crc;
        crc = rest ^ (after[15][w & 255] ^ after[14][w >> 8 & 255]) ^ (after[13][w >> 16 & 255] ^ after[12][w >> 24]);
    }
    for (; n > 0; p++, n--) crc = crc >> 8 ^ after[0][(crc ^ *p) & 255];
    return ~crc;
}

static int ykw_starts_with(const unsigned char *data, size_t size, const char *prefix) {
    return size >= strlen(prefix) && memcmp(data, prefix, strlen(prefix)) == 0;
}

static int ykw_read_header(const unsigned char *data, size_t size, ykw_header *h) {
    const double one = 1;
    if (sizeof one != 8 || memcmp(&one, "\0\0\0\0\0\0\xf0\x3f", 8) != 0) return YUKAWA_ERROR_PLATFORM;
    if (ykw_starts_with(data, size, "ARROW1")) return YUKAWA_ERROR_ARROW;
    if (ykw_starts_with(data, size, "version https://git-lfs")) return YUKAWA_ERROR_LFS_POINTER;
    if (size > 0 && !ykw_starts_with(data, size, "\x89YKW\r\n\x1a\n")) return YUKAWA_ERROR_NOT_FLAT;
    if (size < sizeof *h) return YUKAWA_ERROR_TRUNCATED;
    memcpy(h, data, sizeof *h);
    if (h->version > YKW_PHASES_VERSION) return YUKAWA_ERROR_VERSION;
    /* Refuse a size that is more than the grid could need, before reading that many bytes. */
    if ((uint64_t)h->kappas * h->gammas > YKW_MAX_NODES || h->kappas < YKW_MIN_NODES || h->gammas < YKW_MIN_NODES ||
        h->entries > YKW_MAX_ENTRIES)
        return YUKAWA_ERROR_INVALID;
    if (h->version == YKW_PHASES_VERSION) return h->size > UINT64_C(32) << 30 ? YUKAWA_ERROR_INVALID : YUKAWA_OK;
    const uint64_t per_quantity = 8 * 17 * (h->kappas + UINT64_C(3)) * (h->gammas + UINT64_C(3)) + 4 * YKW_ALIGN;
    return h->size > h->entries * per_quantity + 8 * 16 * YKW_MAX_RESOLUTION + 4 * YKW_ALIGN ? YUKAWA_ERROR_INVALID
                                                                                             : YUKAWA_OK;
}

/* Returns the count doubles at an offset, or NULL unless the offset is aligned and they are all in the file. */
static const double *ykw_section(const unsigned char *data, const ykw_header *h, uint64_t offset, uint64_t count) {
    if (offset == 0 || offset % YKW_ALIGN != 0 || offset > h->size || count > (h->size - offset) / 8) return NULL;
    return (const double *)(const void *)(data + offset);
}

/* Returns whether bits is the kappa of node i. */
static int ykw_is_node(int64_t bits, int64_t i, const ykw_grid *g) {
    volatile double cells = g->cells_per_kappa; /* so that -ffast-math really divides */
    return bits == ykw_bits((double)i / cells);
}

static int ykw_is_power_of_two(uint32_t n, uint32_t most) { return n >= 1 && n <= most && (n & (n - 1)) == 0; }

/* Sets up the domain and the grid. Returns 0 unless they are within the limits, and the domain ends on nodes. */
static int ykw_set_grid(yukawa_table *t, const ykw_grid *g) {
    const uint32_t per_octave = g->cells_per_octave;
    t->kappa_min = g->bounds[0], t->kappa_max = g->bounds[1], t->gamma_min = g->bounds[2], t->gamma_max = g->bounds[3];
    if (t->kappa_min < 0 || t->kappa_min >= t->kappa_max || t->kappa_max > ykw_bits(1e3) ||
        t->gamma_min < ykw_bits(ldexp(1, -100)) || t->gamma_min >= t->gamma_max ||
        t->gamma_max > ykw_bits(ldexp(1, 100)) || g->cells_per_kappa < 1 || g->cells_per_kappa > YKW_MAX_RESOLUTION ||
        !ykw_is_power_of_two(per_octave, YKW_MAX_RESOLUTION))
        return 0;
    /* Increased slightly, so that no rounding mode puts a node in the previous cell. Go uses the same
     * number. */
    t->cells_per_kappa = g->cells_per_kappa * (1 + 4 * DBL_EPSILON);
    for (t->shift = 52; per_octave >> (52 - t->shift) > 1;) t->shift--;
    t->edge_mask = -(INT64_C(1) << t->shift);
    t->inv_width_bias = (uint64_t)ykw_bits(per_octave) + (uint64_t)ykw_bits(1);
    t->octave_mask = per_octave - 1;
    t->first_i = (int64_t)(ykw_double(t->kappa_min) * t->cells_per_kappa), t->first_j = t->gamma_min >> t->shift;
    t->kappas = (int64_t)(ykw_double(t->kappa_max) * t->cells_per_kappa) - t->first_i + 1;
    t->gammas = (t->gamma_max >> t->shift) - t->first_j + 1;
    return ykw_is_node(t->kappa_min, t->first_i, g) && ykw_is_node(t->kappa_max, t->first_i + t->kappas - 1, g) &&
           ((t->gamma_min | t->gamma_max) & ~t->edge_mask) == 0 && ykw_min(t->kappas, t->gammas) >= YKW_MIN_NODES &&
           t->kappas * t->gammas <= YKW_MAX_NODES;
}

/* Returns whether an entry is valid for a quantity, apart from its offsets. */
static int ykw_is_entry_of(const ykw_entry *e, int quantity) {
    const struct ykw_definition *d = ykw_definitions + quantity;
    return memcmp(e->name, d->name, sizeof e->name) == 0 && e->squared == d->squared &&
           ykw_bits(e->a) == ykw_bits(d->a) && ykw_bits(e->b) == ykw_bits(d->b) && ykw_bits(e->c) == ykw_bits(d->c) &&
           !ykw_is_nan(e->max_error) && !ykw_is_nan(e->half_step_error);
}

/* Sets up a quantity from its entry, and finds its strips from their offset or 0. Returns 0 if they are invalid. */
static int ykw_set_surface(yukawa_table *t, const unsigned char *data, const ykw_header *h, const ykw_entry *e,
                           uint64_t strips_offset, const double **strips) {
    if (e->name[sizeof e->name - 1] != 0) return 0;
    const int quantity = yukawa_parse_quantity(e->name);
    if (quantity < 0) return 1; /* a later release may add quantities */
    ykw_surface *s = &t->surfaces[quantity];
    if (s->spline || !ykw_is_entry_of(e, quantity)) return 0;
    s->squared = e->squared != 0;
    s->a = e->a, s->b = e->b, s->c = e->c, s->max_error = e->max_error;
    /* The gradient of a mean field grows as gamma/kappa^3, and gamma is under 1e35. */
    const int diverges = ykw_bits(s->b) == 0 && ykw_bits(s->c) == 0;
    s->safe_kappa_min = diverges ? ykw_bits(ykw_clamp(1e-70, t->kappa_min, t->kappa_max)) : t->kappa_min;
    s->spline = ykw_section(data, h, e->spline, (h->kappas + UINT64_C(3)) * (h->gammas + 3));
    strips[quantity] = ykw_section(data, h, strips_offset, ykw_strip_doubles(t));
    return s->spline && (!strips_offset || strips[quantity]) &&
           (!e->cells || ykw_section(data, h, e->cells, UINT64_C(16) * h->kappas * h->gammas));
}

/* Sets up what both versions have in their headers. Returns 0 if that is invalid. */
static int ykw_set_header(yukawa_table *t, const ykw_header *h, int kernel) {
    t->kernel = kernel;
    memcpy(t->model, h->model, sizeof t->model);
    return h->model[sizeof h->model - 1] == 0 && ykw_set_grid(t, &h->grid) && t->kappas == h->kappas &&
           t->gammas == h->gammas && h->entries <= (h->size - sizeof *h) / sizeof(ykw_entry);
}

/* Sets up a table without phases, or a patch, from data of the size that its header gives. */
static int ykw_set_plain_table(yukawa_table *t, const unsigned char *data, const ykw_header *h, int kernel) {
    if (h->version != YKW_PLAIN_VERSION || !ykw_set_header(t, h, kernel)) return YUKAWA_ERROR_INVALID;
    t->bases = ykw_section(data, h, h->bases, UINT64_C(16) * h->grid.cells_per_octave);
    if (!t->bases || (h->fast && !ykw_section(data, h, h->fast, h->entries))) return YUKAWA_ERROR_INVALID;
    const double *strips[YUKAWA_QUANTITY_COUNT] = {NULL};
    for (size_t i = 0; i < h->entries; i++) {
        ykw_entry e;
        uint64_t strips_offset = 0;
        memcpy(&e, data + sizeof *h + i * sizeof e, sizeof e);
        if (h->fast) memcpy(&strips_offset, data + h->fast + i * sizeof strips_offset, sizeof strips_offset);
        if (!ykw_set_surface(t, data, h, &e, strips_offset, strips)) return YUKAWA_ERROR_INVALID;
    }
    ykw_surface *energy = &t->surfaces[YUKAWA_U_EX], *frequency = &t->surfaces[YUKAWA_EINSTEIN_FREQUENCY];
    if (!t->surfaces[YUKAWA_GAMMA_MELT].spline || !energy->spline != !frequency->spline) return YUKAWA_ERROR_INVALID;
    frequency->spline = energy->spline;
    if (!ykw_bases_match(t) || !ykw_splines_are_valid(t)) return YUKAWA_ERROR_INVALID;
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++) {
        ykw_surface *s = &t->surfaces[q];
        if (s->spline) ykw_set_layout(t, s, 0, s->spline);
        if (strips[q] && !ykw_strips_match(t, s, strips[q])) return YUKAWA_ERROR_INVALID;
        if (strips[q] && !ykw_make_fast(t, q, strips[q])) return YUKAWA_ERROR_MEMORY;
    }
    return YUKAWA_OK;
}
