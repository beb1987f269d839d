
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

/* Makes the joint of a quantity of a table with phases, if it is fast in every patch. Returns 0 if there is no memory.
 * ykw_free_surface frees it. */
static int ykw_join_patches(yukawa_table *t, int quantity) {
    ykw_surface *s = &t->surfaces[quantity];
    s->joint = NULL;
#ifdef YKW_AVX2
    if (t->kernel == YKW_KERNEL_C || quantity == YUKAWA_GAMMA_MELT) return 1;
    for (int patch = 0; patch < t->patch_count; patch++)
        if (!ykw_patch_surface(t, s, patch)->fast) return 1;
    const ykw_ranges ranges = ykw_value_ranges(t->phases);
    const size_t count = ykw_range_index(ranges, ykw_word(t->kappa_max)) + 1;
    const ykw_surface *first = ykw_patch_surface(t, s, 0);
    const size_t inverses = !ykw_invertible(t, quantity) ? 0 : first->guesses[1] ? 2 : 1;
    ykw_joint *joint = (ykw_joint *)calloc(1, sizeof *joint + inverses * count * sizeof(ykw_value_bounds));
    if (!joint) return 0;
    ykw_set_patch_grids(t, s, joint);
    joint->value_ranges = ranges;
    fenv_t caller;
    feholdexcept(&caller);
    for (size_t energy = 0; energy < inverses; energy++) {
        joint->value_bounds[energy] = (ykw_value_bounds *)(void *)(joint + 1) + energy * count;
        for (size_t i = 0; i < count; i++)
            ykw_set_value_bounds(t, s, (int)energy, ykw_range_kappas(t, ranges, i), joint->value_bounds[energy] + i);
    }
    fesetenv(&caller);
    s->joint = joint, s->at = ykw_joint_at_avx2;
#endif
    return 1;
}

static void ykw_free_surface(ykw_surface *s) { free(s->guesses[0]), free(s->guesses[1]), free(s->joint); }
