/* Says which files open, for interp/flat_agreement_test.go. It reads each file from standard input, after its size as
 * a uint64, and writes the error of opening it as one byte. */
#include "check.h"

int main(void) {
    for (unsigned long long size; fread(&size, sizeof size, 1, stdin) == 1;) {
        yukawa_table *t;
        void *data = malloc((size_t)size);
        CHECK(data && fread(data, 1, (size_t)size, stdin) == size, "a file of %llu bytes", size);
        putchar(yukawa_open_memory(data, (size_t)size, &t));
        fflush(stdout);
        yukawa_close(t);
        free(data);
    }
    return 0;
}
