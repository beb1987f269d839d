
/* ---- Opening a file ---- */

static int ykw_set_table(yukawa_table *t, const unsigned char *data, size_t size) {
    ykw_header h;
    uint32_t crc;
    int error = ykw_read_header(data, size, &h);
    if (error) return error;
    if (size != h.size) return size < h.size ? YUKAWA_ERROR_TRUNCATED : YUKAWA_ERROR_INVALID;
    memcpy(&crc, data + size - sizeof crc, sizeof crc);
    if (crc != ykw_crc32(data, size - sizeof crc)) return YUKAWA_ERROR_CHECKSUM;
    fenv_t caller;
    fegetenv(&caller);
    fesetenv(FE_DFL_ENV); /* no exception traps, and the caller's rounding mode cannot change what is valid */
    error =
        (h.version == YKW_PHASES_VERSION ? ykw_set_phase_table : ykw_set_plain_table)(t, data, &h, ykw_best_kernel());
    fesetenv(&caller);
    return error;
}

/* Opens data in place, or an aligned copy of the data if copy is set. */
static int ykw_open(const unsigned char *data, size_t size, int copy, yukawa_table **table) {
    yukawa_table *t = (yukawa_table *)calloc(1, sizeof *t);
    int error = t ? YUKAWA_OK : YUKAWA_ERROR_MEMORY;
    if (!error && copy) {
        t->allocation = size <= SIZE_MAX - YKW_ALIGN ? malloc(size + YKW_ALIGN) : NULL;
        if (t->allocation) {
            unsigned char *aligned =
                (unsigned char *)t->allocation + (YKW_ALIGN - (uintptr_t)t->allocation % YKW_ALIGN);
            data = (const unsigned char *)memcpy(aligned, data, size);
        } else {
            error = YUKAWA_ERROR_MEMORY;
        }
    }
    if (!error) error = ykw_set_table(t, data, size);
    if (error) yukawa_close(t);
    *table = error ? NULL : t;
    return error;
}

int yukawa_open_memory(const void *data, size_t size, yukawa_table **table) {
    if (table) *table = NULL;
    if (!table || !data) return YUKAWA_ERROR_ARGUMENT;
    return ykw_open((const unsigned char *)data, size, (uintptr_t)data % 8 != 0, table);
}

/* Reads a stream until it ends or cannot be a table. The buffer grows with the bytes that arrive, and not with
 * the size that the header claims. */
static int ykw_open_stream(FILE *file, yukawa_table **table) {
    unsigned char *data = NULL;
    size_t size = 0;
    int error = YUKAWA_OK;
    for (size_t capacity = 4096; !error; capacity *= 2) {
        ykw_header h;
        unsigned char *larger = capacity > size ? (unsigned char *)realloc(data, capacity) : NULL;
        if (!larger) {
            error = YUKAWA_ERROR_MEMORY;
            break;
        }
        data = larger;
        size += fread(data + size, 1, capacity - size, file);
        error = ferror(file) ? YUKAWA_ERROR_READ : ykw_read_header(data, size, &h);
        if (!error && (size < capacity || size > h.size)) {
            error = ykw_open(data, size, 1, table);
            break;
        }
    }
    free(data);
    return error;
}

#ifdef YKW_MMAP
/* Maps a file into memory. Returns NULL if the file cannot be mapped, as a pipe cannot. */
static void *ykw_map(const char *path, size_t *size) {
    struct stat status;
    void *mapping = MAP_FAILED;
    const int file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY) : -1;
    if (file < 0) return NULL;
    if (fstat(file, &status) == 0) {
        *size = (size_t)status.st_size;
        mapping = mmap(NULL, *size, PROT_READ, MAP_SHARED, file, 0);
    }
    close(file);
    if (mapping == MAP_FAILED) return NULL;
#ifdef __linux__
    madvise(mapping, *size, YKW_MADV_HUGEPAGE); /* a hint, for fewer TLB misses in scattered look-ups */
#endif
    return mapping;
}
#endif

int yukawa_open(const char *path, yukawa_table **table) {
    if (table) *table = NULL;
    if (!table || !path) return YUKAWA_ERROR_ARGUMENT;
#ifdef YKW_MMAP
    size_t size = 0;
    void *mapping = ykw_map(path, &size);
    if (mapping) {
        const int error = ykw_open((const unsigned char *)mapping, size, 0, table);
        if (error) munmap(mapping, size);
        else (*table)->mapping = mapping, (*table)->mapped = size;
        return error;
    }
#endif
    FILE *file = fopen(path, "rb");
    if (!file) return errno == ENOENT ? YUKAWA_ERROR_NOT_FOUND : YUKAWA_ERROR_READ;
    const int error = ykw_open_stream(file, table), cause = errno;
    fclose(file);
    errno = cause;
    return error;
}

void yukawa_close(yukawa_table *table) {
    if (!table || table->is_part) return;
#ifdef YKW_MMAP
    if (table->mapping) munmap(table->mapping, table->mapped);
#endif
    for (int q = 0; q < YUKAWA_QUANTITY_COUNT; q++) {
        ykw_free_surface(&table->surfaces[q]);
        for (int phase = 0; phase < YUKAWA_NO_PHASE; phase++)
            if (table->alone[phase]) ykw_free_surface(&table->alone[phase]->surfaces[q]);
        for (int patch = 0; patch < table->patch_count; patch++) ykw_free_surface(&table->patches[patch].surfaces[q]);
    }
    for (int phase = 0; phase < YUKAWA_NO_PHASE; phase++)
        if (table->alone[phase]) free(table->alone[phase]->phases), free(table->alone[phase]);
    free(table->phases), free(table->patches);
    free(table->allocation);
    free(table);
}
