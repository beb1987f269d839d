/* No file gives a wrong number or a fault. Usage: open_test FIXTURE SCRATCH-FILE, with a v1*.ykw or v2.ykw */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <fenv.h>
#include <stddef.h>
#include <unistd.h>

#include "damage.h"

static const char *scratch;
static unsigned char *good;
static size_t good_size;

static int has_phases(void) { return good[8] == 2; }

/* Returns an offset that the file holds. */
static size_t offset_at(size_t at) {
    uint64_t offset;
    memcpy(&offset, good + at, sizeof offset);
    return (size_t)offset;
}

static void expect(int want, const void *data, size_t size) {
    yukawa_table *t;
    FILE *file = fopen(scratch, "wb");
    CHECK(file && fwrite(data, 1, size, file) == size && fclose(file) == 0, "%s", scratch);
    const int from_file = yukawa_open(scratch, &t), from_memory = try_memory(data, size);
    CHECK(from_file == want && from_memory == want, "errors %d and %d, want \"%s\"", from_file, from_memory,
          yukawa_strerror(want));
    yukawa_close(t);
}

static void expect_edited(int want, size_t offset, const void *bytes, size_t count) {
    unsigned char *data = duplicate(good, good_size);
    memcpy(data + offset, bytes, count);
    reseal(data, good_size);
    expect(want, data, good_size);
    free(data);
}

/* The offsets of the entries of v2.ykw, which has two patches of the fluid, one of bcc and one of fcc. */
enum { FLUID = 128, BCC = FLUID + 2 * 96, FCC = BCC + 96 };

typedef struct {
    double bounds[4];
    uint32_t cells_per_kappa, cells_per_octave, kappas, gammas;
} grid;

/* Gives the table and each of its phases one grid. */
static void set_grids(unsigned char *data, const grid *g) {
    memcpy(data + 64, g, sizeof *g);
    for (size_t i = 0; i < data[12]; i++) memcpy(data + FLUID + 96 * i + 40, g, offsetof(grid, kappas));
}

/* Makes a table without bcc, over a short range of gamma. Both boundaries are above it at kappa = 0, where fcc begins
 * at the given gamma, and both are below it by the next kappa that opening checks. */
static void expect_without_bcc(int want, float transition) {
    const grid g = {{0, 0.25, 160, 176}, 24, 64, 7, 9};
    const double limit = 100;
    unsigned char *data = duplicate(good, good_size);
    memcpy(data + BCC, good + FCC, 96);
    data[12] = 3; /* the patches */
    set_grids(data, &g);
    for (size_t entry = FLUID; entry < BCC; entry += 96) memcpy(data + entry + 32, &limit, sizeof limit);
    for (size_t node = 0; node < good[124]; node++) {
        const float pair[] = {node ? 0.1f : 1.0f / 177, node ? 0.1f : 1 / transition};
        memcpy(data + offset_at(112) + node * sizeof pair, pair, sizeof pair);
    }
    reseal(data, good_size);
    expect(want, data, good_size);
    free(data);
}

/* Makes a table of fcc alone, whose floor at its last kappa is this share of its greatest gamma. */
static void expect_with_floor(int want, double share) {
    const grid g = {{0, 1.5, 144, 288}, 12, 8, 19, 9};
    yukawa_table *t;
    CHECK(yukawa_open_memory(good, good_size, &t) == YUKAWA_OK, "the fixture");
    const double limit = share * g.bounds[3] / yukawa_at(t, YUKAWA_GAMMA_MELT, g.bounds[1], g.bounds[3]);
    yukawa_close(t);
    unsigned char *data = duplicate(good, good_size);
    memcpy(data + FLUID, good + FCC, 96);
    data[12] = 1;
    set_grids(data, &g);
    memcpy(data + FLUID + 32, &limit, sizeof limit);
    reseal(data, good_size);
    expect(want, data, good_size);
    free(data);
}

/* A domain has no holes, even between the kappas that opening checks, or after the last. */
static void test_holes(void) {
    expect_without_bcc(YUKAWA_OK, 177);
    expect_without_bcc(YUKAWA_ERROR_INVALID, 178);
    expect_with_floor(YUKAWA_OK, 1 - 1e-12);
    expect_with_floor(YUKAWA_ERROR_INVALID, 1 + 1e-12);
}

/* Fills a row of the first spline with NaN, in the table or the patch that begins at start. */
static void test_nan_row(size_t start) {
    const size_t bytes = 8 * (good[start + 108] + (size_t)3);
    unsigned char nans[8 * 258];
    memset(nans, 0xff, sizeof nans);
    expect_edited(YUKAWA_ERROR_INVALID, start + offset_at(start + 128 + 72) + 4 * bytes, nans, bytes);
}

/* Opening keeps the caller's rounding mode and flags, and neither changes what is valid. */
static void test_rounding_modes(void) {
    const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
    for (int i = 0; i < 4; i++) {
        yukawa_table *t;
        fesetround(modes[i]), feclearexcept(FE_ALL_EXCEPT);
        CHECK(yukawa_open_memory(good, good_size, &t) == YUKAWA_OK, "mode %d", i);
        CHECK(fegetround() == modes[i] && !fetestexcept(FE_ALL_EXCEPT), "mode %d", i);
        yukawa_close(t);
    }
}

static void test_phase_errors(void) {
    enum { INVALID = YUKAWA_ERROR_INVALID };
    const size_t boundaries = offset_at(112), patch = offset_at(BCC + 80);
    const float nan = NAN, zero = 0, one = 1, early = 1.0f / 110;
    const double tiny = 1e-3, wide = 2, large = 1e6;
    CHECK(good[12] == 4 && strcmp((const char *)good + FCC, "fcc") == 0, "the fixture");
    expect_edited(INVALID, 12, "\0", 1);         /* no patch */
    expect_edited(INVALID, 12, "\3", 1);         /* no fcc, where it is stable */
    expect_edited(INVALID, 12, "\31", 1);        /* too many patches */
    expect_edited(INVALID, 112, "\1", 1);        /* the boundaries out of place */
    expect_edited(INVALID, 120, "\3", 1);        /* their resolution */
    expect_edited(INVALID, 124, "\2\0", 2);      /* they end too soon */
    expect_edited(INVALID, 126, "\1", 1);        /* or after the file */
    expect_edited(INVALID, boundaries, &nan, 4); /* melting */
    expect_edited(INVALID, boundaries, &zero, 4);
    expect_edited(INVALID, boundaries + 8, &early, 4); /* bcc is stable under its patch */
    expect_edited(INVALID, boundaries + 4, &nan, 4);   /* where fcc begins */
    expect_edited(INVALID, boundaries + 4, &one, 4);
    expect_edited(INVALID, FCC, "hcp", 3);
    expect_edited(INVALID, FLUID, "fcc\0", 5);       /* phases out of order */
    expect_edited(INVALID, FLUID + 32, &wide, 8);    /* a phase with two limits */
    expect_edited(INVALID, BCC + 32, &tiny, 8);      /* a limit out of range */
    expect_edited(INVALID, BCC + 48, &wide, 8);      /* a phase's kappa beyond its patches */
    expect_edited(INVALID, BCC + 64, &large, 8);     /* and its gamma */
    expect_edited(INVALID, BCC + 83, "\1", 1);       /* a patch outside the file */
    expect_edited(INVALID, BCC + 88, "\1", 1);       /* its size */
    expect_edited(INVALID, patch + 8, "\2", 1);      /* phases within a patch */
    expect_edited(INVALID, patch + 128, "z\0\0", 4); /* a patch with other quantities */
}

static void test_each_error(void) {
    yukawa_table *t;
    expect(YUKAWA_OK, good, good_size);
    expect(YUKAWA_ERROR_TRUNCATED, good, 0);
    expect(YUKAWA_ERROR_TRUNCATED, good, 100);
    expect(YUKAWA_ERROR_TRUNCATED, good, 4096);
    expect(YUKAWA_ERROR_TRUNCATED, good, good_size - 1);
    expect(YUKAWA_ERROR_NOT_FLAT, "kappa,gamma\n", 12);
    expect(YUKAWA_ERROR_ARROW, "ARROW1\0", 8);
    expect(YUKAWA_ERROR_LFS_POINTER, "version https://git-lfs.github.com/spec/v1\n", 43);
    expect_edited(YUKAWA_ERROR_VERSION, 8, "\3", 1);
    expect_edited(YUKAWA_ERROR_INVALID, 8, has_phases() ? "\1" : "\2", 1);
    expect_edited(YUKAWA_ERROR_INVALID, 8, "\0", 1);
    expect_edited(YUKAWA_ERROR_INVALID, 12, "\xff\xff\xff\xff", 4); /* the number of entries */
    expect_edited(YUKAWA_ERROR_INVALID, 16, "\0\1\0", 3);           /* a size less than the file's */
    expect_edited(YUKAWA_ERROR_TRUNCATED, 18, "\2", 1);             /* one more */
    expect_edited(YUKAWA_ERROR_INVALID, 23, "\xff", 1);             /* and one that no such grid needs */
    expect_edited(YUKAWA_ERROR_INVALID, 72, "\4", 1);               /* the greatest kappa, just off its node */
    expect_edited(YUKAWA_ERROR_INVALID, 80, "\1", 1);               /* and the least gamma */
    if (has_phases()) {
        test_phase_errors();
        test_holes();
        for (size_t entry = FLUID; entry <= FCC; entry += 96) test_nan_row(offset_at(entry + 80));
    } else {
        test_nan_row(0);
        expect_edited(YUKAWA_OK, 128, "viscosity", 9);      /* a quantity of a later release */
        expect_edited(YUKAWA_ERROR_INVALID, 128, "z\0", 3); /* one twice */
    }
    good[5000] ^= 1;
    expect(YUKAWA_ERROR_CHECKSUM, good, good_size);
    good[5000] ^= 1;
    CHECK(remove(scratch) == 0 && yukawa_open(scratch, &t) == YUKAWA_ERROR_NOT_FOUND, "no file");
    CHECK(yukawa_open(".", &t) == YUKAWA_ERROR_READ && errno == EISDIR, "a folder");
    CHECK(yukawa_open("/dev/zero", &t) == YUKAWA_ERROR_NOT_FLAT, "an endless file");
    CHECK(yukawa_open(NULL, &t) == YUKAWA_ERROR_ARGUMENT &&
              yukawa_open_memory(good, good_size, NULL) == YUKAWA_ERROR_ARGUMENT,
          "NULL");
    for (int error = YUKAWA_OK; error <= YUKAWA_ERROR_CUTOFF; error++)
        CHECK(strcmp(yukawa_strerror(error), yukawa_strerror(-1)) != 0, "error %d has no message", error);
}

/* The values are from v1.csv and v2.csv: every release must read the file alike. */
static void check_values(yukawa_table *t) {
    if (has_phases()) {
        CHECK(within(yukawa_at(t, YUKAWA_U_EX, 1.37, 276.14484280745774), 113.79054294128173, 1e-10), "the fluid");
        CHECK(within(yukawa_at(t, YUKAWA_U_EX, 1.37, 276.1448428074578), 113.0514974600123, 1e-10), "bcc");
        CHECK(within(yukawa_at(t, YUKAWA_S_EX, 1.37, 3900), -8.912964610584234, 1e-11), "fcc");
    } else {
        CHECK(within(yukawa_at(t, YUKAWA_U_EX, 1.5, 99), 31.773974650433, 1e-11), "u_ex");
        CHECK(within(yukawa_at(t, YUKAWA_SOUND_SPEED, 0.77, 50.5), 15.460117112984092, 1e-11), "sound_speed");
    }
    yukawa_close(t);
}

static void test_each_source(const char *path) {
    yukawa_table *t;
    CHECK(yukawa_open(path, &t) == YUKAWA_OK, "%s", path);
    check_values(t);

    unsigned char *odd = malloc(good_size + 1);
    CHECK(odd && yukawa_open_memory(memcpy(odd + 1, good, good_size), good_size, &t) == YUKAWA_OK, "unaligned");
    check_values(t);
    free(odd);

    char text[4096];
    snprintf(text, sizeof text, "cat '%s'", path);
    FILE *pipe = popen(text, "r");
    CHECK(pipe, "%s", text);
    snprintf(text, sizeof text, "/dev/fd/%d", fileno(pipe));
    CHECK(yukawa_open(text, &t) == YUKAWA_OK && pclose(pipe) == 0, "a pipe");
    check_values(t);
}

static void test_damage_is_found(void) {
    unsigned long long seed = 2;
    for (int trial = 0; trial < 5000; trial++) {
        const size_t at = (size_t)(uniform(&seed) * (double)(trial % 2 ? good_size : 512));
        CHECK(try_memory(good, at) != YUKAWA_OK, "cut at %zu", at);
        good[at] ^= (unsigned char)(1 << trial / 2 % 8);
        CHECK(try_memory(good, good_size) != YUKAWA_OK, "a flip in byte %zu", at);
        good[at] ^= (unsigned char)(1 << trial / 2 % 8);
    }
}

/* A header under a valid checksum may still be wrong. The sanitizers check look-ups in any table that opens. */
static int count_refused(size_t from, size_t bytes, size_t step) {
    int refused = 0;
    for (size_t bit = 8 * from; bit < 8 * (from + bytes); bit += step) {
        unsigned char *data = duplicate(good, good_size);
        data[bit / 8] ^= (unsigned char)(1 << bit % 8);
        reseal(data, good_size);
        refused += try_memory(data, good_size) != YUKAWA_OK;
        free(data);
    }
    return refused;
}

static void test_header_is_not_trusted(void) {
    CHECK(count_refused(0, 128 + 2 * 96, 1) > 500, "the header and two entries");
    if (!has_phases()) return;
    CHECK(count_refused(128 + 2 * 96, 2 * 96, 3) > 100, "the crystals' entries");
    CHECK(count_refused(offset_at(112), 32, 1) > 10, "the boundaries");
    CHECK(count_refused(offset_at(128 + 2 * 96 + 80), 128 + 96, 3) > 100, "a patch's header");
}

int main(int argc, char **argv) {
    CHECK(argc == 3, "usage: %s FIXTURE SCRATCH-FILE", argv[0]);
    good = read_file(argv[1], &good_size), scratch = argv[2];
    test_each_error();
    test_each_source(argv[1]);
    test_rounding_modes();
    test_damage_is_found();
    test_header_is_not_trusted();
    puts("ok: opening");
    free(good);
    return 0;
}
