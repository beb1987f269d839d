
/* ---- The look-up calls ---- */

/* Returns the best kernel that the processor and the operating system support. */
static int ykw_best_kernel(void) {
#ifdef YKW_AVX2
    const unsigned needed = bit_OSXSAVE | bit_AVX | bit_FMA | bit_POPCNT;
    unsigned a, b, c, d, saved; /* saved has a bit for each set of registers that the system preserves */
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & needed) != needed) return YKW_KERNEL_C;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if ((saved & 0x06) != 0x06 || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2)) return YKW_KERNEL_C;
#ifdef YKW_AVX512
    if ((saved & 0xe0) == 0xe0 && (b & bit_AVX512F) && (b & bit_AVX512DQ)) return YKW_KERNEL_AVX512;
#endif
    return YKW_KERNEL_AVX2;
#else
    return YKW_KERNEL_C;
#endif
}

/* How much of a surface a batch can expect to find in the processor's own (L2) cache. */
enum { YKW_CACHED_BYTES = 256 << 10 };

static void ykw_set_bounds(int32_t *bounds, int64_t kappa_bits, int64_t gamma_bits) {
    bounds[0] = bounds[1] = (int32_t)(kappa_bits >> 32), bounds[2] = bounds[3] = (int32_t)(gamma_bits >> 32);
}

/* Sets a surface's coefficients, and the cell indexing, the block bounds and the look-up functions for their layout. */
static void ykw_set_layout(const yukawa_table *t, ykw_surface *s, int fast, const double *coefficients) {
    s->coefficients = coefficients, s->fast = fast;
    s->kappa_stride = fast ? 4 : t->gammas + 3, s->gamma_stride = fast ? 4 * (t->kappas + 3) : 1;
    s->first = t->first_i * s->kappa_stride + t->first_j * s->gamma_stride;
    ykw_set_bounds(s->least, s->safe_kappa_min + UINT32_MAX, t->gamma_min);
    ykw_set_bounds(s->greatest, t->kappa_max - UINT32_MAX - 1, t->gamma_max - 1);
    const int64_t cached_cells = YKW_CACHED_BYTES / 8 / (4 * (t->kappas + 3));
    ykw_set_bounds(s->spread, INT64_MAX, cached_cells << t->shift);
    s->at = s->fast ? ykw_at_fast_c : ykw_at_c, s->grad = s->fast ? ykw_grad_fast_c : ykw_grad_c;
    if (t->kernel == YKW_KERNEL_C) return;
#ifdef YKW_AVX2
    s->at = s->fast ? ykw_at_fast_avx2 : ykw_at_avx2, s->grad = s->fast ? ykw_grad_fast_avx2 : ykw_grad_avx2;
#endif
}

double yukawa_at(const yukawa_table *table, int quantity, double kappa, double gamma) {
    const ykw_surface *s = ykw_surface_of(table, quantity);
    return s ? s->at(table, s, kappa, gamma) : ykw_nan();
}

yukawa_gradient yukawa_grad(const yukawa_table *table, int quantity, double kappa, double gamma) {
    const ykw_surface *s = ykw_surface_of(table, quantity);
    return s ? s->grad(table, s, kappa, gamma) : ykw_nan_gradient();
}

#ifdef YKW_AVX2
/* Masks every floating-point exception of the vector unit, and returns what ykw_restore_exceptions needs. */
static unsigned ykw_mask_exceptions(void) {
    const unsigned caller = _mm_getcsr();
    if (~caller & _MM_MASK_MASK) _mm_setcsr(caller | _MM_MASK_MASK);
    return caller;
}

static void ykw_restore_exceptions(unsigned caller) {
    if (_mm_getcsr() != caller) _mm_setcsr(caller);
}

/* Runs a block function on fewer than YKW_MAX_WIDTH states, by padding them with copies of the first. */
static size_t ykw_padded_block(ykw_block_function *block, const yukawa_table *t, const ykw_surface *s,
                               const ykw_arrays *io, size_t n) {
    double in[2][YKW_MAX_WIDTH], out[3][YKW_MAX_WIDTH] = {{0}};
    const ykw_arrays padded = {in[0], in[1], out[0], io->d_kappas ? out[1] : NULL, io->d_gammas ? out[2] : NULL};
    for (size_t i = 0; i < YKW_MAX_WIDTH; i++)
        in[0][i] = io->kappas[i < n ? i : 0], in[1][i] = io->gammas[i < n ? i : 0];
    const size_t missed = block(t, s, &padded, YKW_MAX_WIDTH);
    for (size_t i = 0; i < n; i++) {
        const yukawa_gradient g = {out[0][i], out[1][i], out[2][i]};
        ykw_store(io, i, 1, g);
    }
    return missed - (ykw_is_nan(out[0][0]) ? YKW_MAX_WIDTH - n : 0);
}

static size_t ykw_vector_batch(ykw_block_function *block, const yukawa_table *t, const ykw_surface *s, size_t n,
                               ykw_arrays io) {
    const unsigned caller = ykw_mask_exceptions();
    size_t missed = 0;
    /* A long batch first brings its results to a cache line. Arrays from malloc then all tend to be aligned. */
    size_t count = n < 8 * YKW_BLOCK ? 0 : (0 - (uintptr_t)io.values / sizeof(double)) % YKW_MAX_WIDTH;
    for (; n > 0; count = 0) {
        if (count == 0) count = n >= YKW_BLOCK ? (size_t)YKW_BLOCK : n < YKW_MAX_WIDTH ? n : n - n % YKW_MAX_WIDTH;
        missed += count < YKW_MAX_WIDTH ? ykw_padded_block(block, t, s, &io, count) : block(t, s, &io, count);
        n -= count, io = ykw_skip(io, count);
    }
    ykw_restore_exceptions(caller);
    return missed;
}
#endif

YKW_INLINE size_t ykw_block_size(size_t left) { return left < YKW_BLOCK ? left : (size_t)YKW_BLOCK; }

static size_t ykw_phase_batch(const yukawa_table *t, const ykw_surface *s, size_t n, ykw_arrays io) {
    size_t missed = 0;
    if (s == &t->surfaces[YUKAWA_GAMMA_MELT]) {
        for (size_t i = 0; i < n; i++) {
            ykw_store(&io, i, 1, ykw_phase_grad(t, s, io.kappas[i], io.gammas[i]));
            missed += (size_t)ykw_is_nan(io.values[i]);
        }
        return missed;
    }
#ifdef YKW_AVX2
    if (t->kernel != YKW_KERNEL_C) return ykw_vector_batch(ykw_phase_block_avx2, t, s, n, io);
#endif
    for (size_t from = 0; from < n; from += YKW_BLOCK) {
        const ykw_arrays block = ykw_skip(io, from);
        ykw_patches p;
        ykw_find_patches(t, ykw_block_size(n - from), block.kappas, block.gammas, &p);
        missed += ykw_sorted_block(t, s, &block, ykw_block_size(n - from), &p);
    }
    return missed;
}

size_t yukawa_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas, const double *gammas,
                    double *values) {
    return yukawa_grad_batch(table, quantity, n, kappas, gammas, values, NULL, NULL);
}

size_t yukawa_grad_batch(const yukawa_table *table, int quantity, size_t n, const double *kappas, const double *gammas,
                         double *values, double *d_kappas, double *d_gammas) {
    const ykw_arrays io = {kappas, gammas, values, d_kappas, d_gammas};
    const ykw_surface *s = ykw_surface_of(table, quantity);
    if (!s) {
        for (size_t i = 0; i < n; i++) ykw_store(&io, i, 1, ykw_nan_gradient());
        return n;
    }
    if (table->phases) return ykw_phase_batch(table, s, n, io);
#ifdef YKW_AVX512
    if (table->kernel == YKW_KERNEL_AVX512) return ykw_vector_batch(ykw_block_avx512, table, s, n, io);
#endif
#ifdef YKW_AVX2
    if (table->kernel == YKW_KERNEL_AVX2) return ykw_vector_batch(ykw_block_avx2, table, s, n, io);
#endif
    if (ykw_wants_gradient(&io))
        return s->fast ? ykw_batch_c(table, s, 1, 1, n, io) : ykw_batch_c(table, s, 0, 1, n, io);
    return s->fast ? ykw_batch_c(table, s, 1, 0, n, io) : ykw_batch_c(table, s, 0, 0, n, io);
}

int yukawa_regime(const yukawa_table *table, double kappa, double gamma) {
    double melting = yukawa_at(table, YUKAWA_GAMMA_MELT, kappa, gamma);
    if (ykw_is_nan(melting)) return YUKAWA_OUTSIDE;
    YKW_BARRIER(gamma);
    YKW_BARRIER(melting);
    return gamma < (double)1 / 20 * melting ? YUKAWA_WEAK : gamma <= melting ? YUKAWA_STRONG : YUKAWA_FROZEN;
}

int yukawa_phase(const yukawa_table *table, double kappa, double gamma) {
    if (table && table->phases) return table->phases->phase_of[ykw_find_patch(table, kappa, gamma)];
    return yukawa_regime(table, kappa, gamma) == YUKAWA_OUTSIDE ? YUKAWA_NO_PHASE : YUKAWA_FLUID;
}

int yukawa_of_phase(const yukawa_table *table, int phase, yukawa_table **of_phase) {
    if (!of_phase) return YUKAWA_ERROR_ARGUMENT;
    *of_phase = table && phase >= YUKAWA_FLUID && phase < YUKAWA_NO_PHASE ? table->alone[phase] : NULL;
    return *of_phase ? YUKAWA_OK : YUKAWA_ERROR_ABSENT_PHASE;
}

void yukawa_clamp(const yukawa_table *table, double *kappa, double *gamma) {
    if (!table) return;
    ykw_span spans[YKW_REGIONS];
    *kappa = ykw_clamp(*kappa, table->kappa_min, table->kappa_max);
    const int count = ykw_is_nan(*kappa) ? 0 : ykw_spans(table, *kappa, spans);
    *gamma = count ? ykw_clamp(*gamma, spans[0].min, spans[count - 1].max)
                   : ykw_clamp(*gamma, table->gamma_min, table->gamma_max);
}
