
/* ---- The fast layout ---- */

YKW_INLINE size_t ykw_strip_doubles(const yukawa_table *t) { return (size_t)(4 * (t->kappas + 3) * t->gammas); }

/* Gives a quantity the fast layout with these strips, and makes the guesses for its inverses. Returns 0 if there
 * is no memory. ykw_free_surface frees the guesses. */
static int ykw_make_fast(yukawa_table *t, int quantity, const double *strips) {
    ykw_surface *s = &t->surfaces[quantity];
    ykw_set_layout(t, s, 1, strips);
    int made = 1;
#ifdef YKW_AVX2
    if (t->kernel == YKW_KERNEL_C || !ykw_invertible(t, quantity)) return 1;
    const unsigned caller = ykw_mask_exceptions();
    for (int energy = 0; made && energy <= (quantity == YUKAWA_U_EX || quantity == YUKAWA_U_CORR); energy++)
        made = (s->guesses[energy] = ykw_new_guesses(t, s, energy)) != NULL;
    ykw_restore_exceptions(caller);
#endif
    return made;
}

static void ykw_free_surface(ykw_surface *s) { free(s->guesses[0]), free(s->guesses[1]); }
