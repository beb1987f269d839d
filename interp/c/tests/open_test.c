/* No file gives a wrong number or a fault. Usage: open_test V1.YKW SCRATCH-FILE */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <unistd.h>

#include "damage.h"

static const char *scratch;
static unsigned char *good;
static size_t good_size;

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
    expect_edited(YUKAWA_ERROR_VERSION, 8, "\2", 1);
    expect_edited(YUKAWA_ERROR_INVALID, 8, "\0", 1);
    expect_edited(YUKAWA_ERROR_INVALID, 12, "\xff\xff\xff\xff", 4); /* the number of entries */
    expect_edited(YUKAWA_ERROR_INVALID, 16, "\0\1\0", 3);           /* a size less than the file's */
    expect_edited(YUKAWA_ERROR_TRUNCATED, 18, "\2", 1);             /* one more */
    expect_edited(YUKAWA_ERROR_INVALID, 23, "\xff", 1);             /* and one that no such grid needs */
    expect_edited(YUKAWA_OK, 128, "viscosity", 9);                  /* a quantity of a later release */
    expect_edited(YUKAWA_ERROR_INVALID, 128, "z\0", 3);             /* one twice */
    expect_edited(YUKAWA_ERROR_INVALID, 72, "\4", 1);               /* the greatest kappa, just off its node */
    expect_edited(YUKAWA_ERROR_INVALID, 80, "\1", 1);               /* and the least gamma */
    good[5000] ^= 1;
    expect(YUKAWA_ERROR_CHECKSUM, good, good_size);
    good[5000] ^= 1;
    CHECK(remove(scratch) == 0 && yukawa_open(scratch, &t) == YUKAWA_ERROR_NOT_FOUND, "no file");
    CHECK(yukawa_open(".", &t) == YUKAWA_ERROR_READ && errno == EISDIR, "a folder");
    CHECK(yukawa_open("/dev/zero", &t) == YUKAWA_ERROR_NOT_FLAT, "an endless file");
    CHECK(yukawa_open(NULL, &t) == YUKAWA_ERROR_ARGUMENT &&
              yukawa_open_memory(good, good_size, NULL) == YUKAWA_ERROR_ARGUMENT,
          "NULL");
    for (int error = YUKAWA_OK; error <= YUKAWA_ERROR_REPEATED_QUANTITY; error++)
        CHECK(strcmp(yukawa_strerror(error), yukawa_strerror(-1)) != 0, "error %d has no message", error);
}

/* The values are from v1.csv: every release must read the file alike. */
static void check_version_1(yukawa_table *t) {
    CHECK(within(yukawa_at(t, YUKAWA_U_EX, 1.5, 99), 31.773974650433, 1e-11), "u_ex");
    CHECK(within(yukawa_at(t, YUKAWA_SOUND_SPEED, 0.77, 50.5), 15.460117112984092, 1e-11), "sound_speed");
    yukawa_close(t);
}

static void test_each_source(const char *path) {
    yukawa_table *t;
    CHECK(yukawa_open(path, &t) == YUKAWA_OK, "%s", path);
    check_version_1(t);

    unsigned char *odd = malloc(good_size + 1);
    CHECK(odd && yukawa_open_memory(memcpy(odd + 1, good, good_size), good_size, &t) == YUKAWA_OK, "unaligned");
    check_version_1(t);
    free(odd);

    char text[4096];
    snprintf(text, sizeof text, "cat '%s'", path);
    FILE *pipe = popen(text, "r");
    CHECK(pipe, "%s", text);
    snprintf(text, sizeof text, "/dev/fd/%d", fileno(pipe));
    CHECK(yukawa_open(text, &t) == YUKAWA_OK && pclose(pipe) == 0, "a pipe");
    check_version_1(t);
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
static void test_header_is_not_trusted(void) {
    int refused = 0;
    for (size_t bit = 0; bit < 8 * (128 + 2 * 96); bit++) {
        unsigned char *data = duplicate(good, good_size);
        data[bit / 8] ^= (unsigned char)(1 << bit % 8);
        reseal(data, good_size);
        refused += try_memory(data, good_size) != YUKAWA_OK;
        free(data);
    }
    CHECK(refused > 500, "%d refused", refused);
}

int main(int argc, char **argv) {
    CHECK(argc == 3, "usage: %s V1.YKW SCRATCH-FILE", argv[0]);
    good = read_file(argv[1], &good_size), scratch = argv[2];
    test_each_error();
    test_each_source(argv[1]);
    test_damage_is_found();
    test_header_is_not_trusted();
    puts("ok: opening");
    free(good);
    return 0;
}
