/* A libFuzzer target: any bytes are refused, or open as a table that is safe to its corners. */
#include "damage.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    try_memory(data, size);
    if (size < 128) return 0;
    /* With the right size and checksum, it gets past the first checks. */
    unsigned char *sealed = duplicate(data, size);
    const uint64_t length = size;
    memcpy(sealed + 16, &length, sizeof length);
    reseal(sealed, size);
    const int error = try_memory(sealed, size);
    CHECK(error != YUKAWA_ERROR_CHECKSUM && error != YUKAWA_ERROR_TRUNCATED, "%s", yukawa_strerror(error));
    free(sealed);
    return 0;
}
