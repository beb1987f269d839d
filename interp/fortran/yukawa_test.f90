!> Usage: yukawa_test TABLE REFERENCE, where cmd/internal/testvectors wrote REFERENCE.
!> With the one argument "shapes", a table that is not there, or "columns" as REFERENCE, it must stop with a message.
program yukawa_test
    use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
    use, intrinsic :: iso_c_binding, only: c_loc, c_size_t
    use, intrinsic :: iso_fortran_env, only: dp => real64, int8
    use yukawa
    implicit none

    type(yukawa_table) :: t
    type(yukawa_bundle) :: bundle
    character(4096) :: path, reference
    real(dp), allocatable :: kappa(:), gamma(:), regime(:), phase(:), want(:, :, :, :), got(:, :)
    real(dp) :: two(2), three(3)
    integer :: n, unit, sections, q

    call get_command_argument(1, path)
    call get_command_argument(2, reference)
    if (path == "shapes") call yukawa_batch(t, YUKAWA_U_EX, [1.0_dp, 2.0_dp], [1.0_dp, 2.0_dp], three)
    call yukawa_open(path, t)
    if (reference == "columns") then
        allocate (got(1, 3))
        call yukawa_open_bundle(t, [YUKAWA_U_EX, YUKAWA_P_EX], bundle)
        call yukawa_bundle_batch(bundle, [1.0_dp], [1.0_dp], got)
    end if

    open (newunit=sections, file=reference, access="stream", action="read")
    call test_section()
    q = YUKAWA_P_EX
    call test_ranks_and_sections()
    call test_bundles()
    call test_inverses()
    call test_description()
    call test_opening()
    call test_threads()
    call test_phases()
    close (sections)
    call yukawa_close(t)
    call yukawa_close(t)
    call check(ieee_is_nan(yukawa_at(t, q, 7.0_dp, 1e3_dp)), "a closed table gives NaN")
    print "(a, i0, 2a)", "ok: Fortran agrees with Go at ", n, " states of ", trim(path)

contains

    subroutine check(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what
        if (holds) return
        print *, "failed: ", what, " (", yukawa_quantity_name(q), ")"
        error stop 1
    end subroutine

    ! A NaN passes only where NaN is wanted, as for a state outside the table.
    elemental logical function within(a, b, allowed)
        real(dp), intent(in) :: a, b, allowed
        within = (a <= b + allowed .and. a >= b - allowed) .or. (ieee_is_nan(a) .and. ieee_is_nan(b))
    end function

    !> Compares the first states and parts of got, then overwrites got for the next call.
    subroutine compare(rows, parts, what)
        integer, intent(in) :: rows, parts
        character(*), intent(in) :: what
        call check(all(within(got(:rows, :parts), want(:rows, 1, :parts, q), want(:rows, 2, :parts, q))), what)
        got = 12345
    end subroutine

    !> Reads the next section of the reference, and compares t with it.
    subroutine test_section()
        real(dp) :: states
        read (sections) states
        n = nint(states)
        if (allocated(kappa)) deallocate (kappa, gamma, regime, phase, want, got)
        allocate (kappa(n), gamma(n), regime(n), phase(n), want(n, 2, 3, 0:YUKAWA_QUANTITY_COUNT - 1), got(n, 3))
        read (sections) kappa, gamma, regime, phase, want
        call check(all(yukawa_regime(t, kappa, gamma) == nint(regime)), "yukawa_regime")
        call check(all(yukawa_phase(t, kappa, gamma) == nint(phase)), "yukawa_phase")
        do q = 0, YUKAWA_QUANTITY_COUNT - 1
            call test_agreement()
        end do
    end subroutine

    subroutine test_phases()
        type(yukawa_table) :: whole
        character(100) :: message
        integer :: p, stat
        whole = t
        do p = YUKAWA_FLUID, YUKAWA_FCC
            call yukawa_of_phase(whole, p, t, stat, message)
            call check((stat == YUKAWA_OK) .eqv. (yukawa_model(whole) == "reference"), "yukawa_of_phase")
            if (stat == YUKAWA_OK) call test_section()
            call yukawa_close(t)
        end do
        call yukawa_of_phase(whole, YUKAWA_NO_PHASE, t, stat, message)
        call check(stat == YUKAWA_ERROR_ABSENT_PHASE .and. index(message, "the phase: the table has no") == 1, message)
        call check(yukawa_phase_name(YUKAWA_BCC) == "bcc", "yukawa_phase_name")
        t = whole
        q = YUKAWA_P_EX
    end subroutine

    subroutine test_agreement()
        integer :: missed
        got(:, 1) = yukawa_at(t, q, kappa, gamma)
        call compare(n, 1, "yukawa_at")
        call yukawa_grad(t, q, kappa, gamma, got(:, 1), got(:, 2), got(:, 3))
        call compare(n, 3, "yukawa_grad")
        call yukawa_batch(t, q, kappa, gamma, got(:, 1), missed)
        call compare(n, 1, "yukawa_batch")
        call check(missed == count(nint(regime) == YUKAWA_OUTSIDE .or. .not. yukawa_has(t, q)), "missed")
        call yukawa_grad_batch(t, q, kappa, gamma, got(:, 1), got(:, 2), got(:, 3))
        call compare(n, 3, "yukawa_grad_batch")
    end subroutine

    !> The arrays are the inside of a grid with ghost cells, or strided.
    subroutine test_ranks_and_sections()
        real(dp) :: k(0:4, 0:5, 0:6), g(3, 4, 5), v(3, 0:4, 5, 3), strided(3, 60)
        k(1:3, 1:4, 1:5) = reshape(kappa, shape(g))
        g = reshape(gamma, shape(g))
        call yukawa_batch(t, q, k(1:3, 1:4, 1:5), g, v(:, 1:, :, 1))
        got(:60, 1) = reshape(v(:, 1:, :, 1), [60])
        call compare(60, 1, "rank 3")
        call yukawa_grad_batch(t, q, k(1:3, 1:4, 1:5), g, v(:, 1:, :, 1), v(:, 1:, :, 2), v(:, 1:, :, 3))
        got(:60, :) = reshape(v(:, 1:, :, :), [60, 3])
        call compare(60, 3, "gradients of rank 3")
        call yukawa_batch(t, q, k(1:3, 1:4, 1), g(:, :, 1), v(:, 1:, 1, 2))
        got(:12, 1) = reshape(v(:, 1:, 1, 2), [12])
        call compare(12, 1, "rank 2")
        call yukawa_grad_batch(t, q, k(1:3, 1:4, 1), g(:, :, 1), v(:, 1:, 2, 1), v(:, 1:, 2, 2), v(:, 1:, 2, 3))
        got(:12, :) = reshape(v(:, 1:, 2, :), [12, 3])
        call compare(12, 3, "gradients of rank 2")
        call yukawa_grad_batch(t, q, kappa(60:1:-1), gamma(60:1:-1), strided(1, :), strided(2, :), strided(3, :))
        got(60:1:-1, :) = transpose(strided)
        call compare(60, 3, "strides")
        call yukawa_batch(t, q, kappa(:0), gamma(:0), got(:0, 1), unit)
        call check(unit == 0, "no states")
    end subroutine

    !> Compares the first states with Go's, for each quantity in turn.
    subroutine compare_bundle(quantities, values, what)
        integer, intent(in) :: quantities(:)
        real(dp), intent(in) :: values(:, :)
        character(*), intent(in) :: what
        integer :: rows
        rows = size(values, 1)
        call check(all(within(values, want(:rows, 1, 1, quantities), want(:rows, 2, 1, quantities))), what)
    end subroutine

    subroutine test_bundles()
        integer, parameter :: few(3) = [YUKAWA_SOUND_SPEED, YUKAWA_S_EX, YUKAWA_U_EX]
        integer, allocatable :: held(:)
        real(dp), allocatable :: values(:, :)
        real(dp) :: k(3, 4, 5), g(3, 4, 5), v(3, 0:4, 5, 3)
        integer :: i, missed, stat
        character(100) :: message
        allocate (held, source=pack([(i, i=0, YUKAWA_QUANTITY_COUNT - 1)], &
                                    yukawa_has(t, [(i, i=0, YUKAWA_QUANTITY_COUNT - 1)])))
        allocate (values(n, size(held)))
        call yukawa_open_bundle(t, held, bundle)
        call yukawa_bundle_batch(bundle, kappa, gamma, values, missed)
        call compare_bundle(held, values, "a bundle of every quantity")
        call check(missed == count(nint(regime) == YUKAWA_OUTSIDE), "a bundle's missed")
        call yukawa_close_bundle(bundle)

        k = reshape(kappa, shape(k))
        g = reshape(gamma, shape(g))
        call yukawa_open_bundle(t, few, bundle)
        call yukawa_bundle_batch(bundle, k, g, v(:, 1:, :, :))
        call compare_bundle(few, reshape(v(:, 1:, :, :), [60, 3]), "a bundle of rank 3")
        call yukawa_bundle_batch(bundle, k(:, :, 1), g(:, :, 1), v(:, 1:, 2, :))
        call compare_bundle(few, reshape(v(:, 1:, 2, :), [12, 3]), "a bundle of rank 2")
        call yukawa_bundle_batch(bundle, kappa(:0), gamma(:0), got(:0, :), missed)
        call check(missed == 0, "a bundle at no states")
        call yukawa_close_bundle(bundle)
        call yukawa_close_bundle(bundle)
        call yukawa_bundle_batch(bundle, kappa, gamma, got, missed)
        call check(all(ieee_is_nan(got)) .and. missed == n, "a closed bundle gives NaN")

        call yukawa_open_bundle(t, [q, q], bundle, stat, message)
        call check(stat == YUKAWA_ERROR_REPEATED_QUANTITY, "a repeated quantity")
        call check(message == "the bundle: a quantity is in the list twice", message)
        call yukawa_open_bundle(t, few(:0), bundle, stat)
        call check(stat == YUKAWA_ERROR_NO_QUANTITY, "no quantities")
    end subroutine

    subroutine test_inverses()
        type(yukawa_range) :: reach
        logical :: usable(n)
        real(dp) :: plane(2, 3), block(1, 2, 3)
        integer :: unsolved
        got(:, 1) = yukawa_at(t, YUKAWA_S_EX, kappa, gamma)
        got(:, 2) = yukawa_at(t, YUKAWA_S_EX, kappa, yukawa_invert(t, YUKAWA_S_EX, kappa, got(:, 1)))
        call check(all(within(got(:, 2), got(:, 1), 1e-10_dp*abs(got(:, 1)))), "an isentrope")
        call yukawa_invert_batch(t, YUKAWA_S_EX, kappa(n:1:-1), got(n:1:-1, 1), got(n:1:-1, 2), unsolved)
        call check(unsolved == count(ieee_is_nan(got(:, 1))), "the states without an inverse")
        call check(all(within(yukawa_at(t, YUKAWA_S_EX, kappa, got(:, 2)), got(:, 1), 1e-10_dp*abs(got(:, 1)))), &
                   "an isentrope in a batch")
        call yukawa_invert_batch(t, YUKAWA_S_EX, reshape(kappa, [2, 3]), reshape(got(:, 1), [2, 3]), plane)
        call yukawa_invert_batch(t, YUKAWA_S_EX, reshape(kappa, [1, 2, 3]), reshape(got(:, 1), [1, 2, 3]), block)
        call check(all(within([plane, block], [got(:6, 2), got(:6, 2)], 0.0_dp)), "inverses of rank 2 and 3")
        usable = nint(regime) /= YUKAWA_OUTSIDE .and. kappa > 1
        got(:, 1) = (1.5_dp + yukawa_at(t, YUKAWA_U_EX, kappa, gamma))/gamma
        got(:, 2) = yukawa_invert(t, YUKAWA_ENERGY, kappa, got(:, 1))
        call check(all(within(got(:, 2), gamma, 1e-6_dp*gamma) .or. .not. usable), "gamma from the energy")
        reach = yukawa_reach(t, YUKAWA_S_EX, 7.0_dp)
        two = yukawa_invert(t, YUKAWA_S_EX, 7.0_dp, [reach%min, 1.001_dp*reach%min])
        call check(reach%min < reach%max .and. two(1) > 8e4_dp .and. ieee_is_nan(two(2)), "yukawa_reach")
    end subroutine

    subroutine test_description()
        type(yukawa_bounds) :: d
        d = yukawa_domain(t)
        two = [1e3_dp, 1e30_dp]
        call yukawa_clamp(t, two(1), two(2))
        call check(all(within(two, [d%kappa_max, d%gamma_max], 0.0_dp)) .and. d%kappa_max < d%gamma_max, "yukawa_clamp")
        call check(yukawa_has(t, q) .and. .not. yukawa_has(t, -1), "yukawa_has")
        call check(yukawa_max_error(t, q) > 0 .and. yukawa_max_error(t, q) < 1e-5_dp, "yukawa_max_error")
        call check(yukawa_model(t) == "variational" .neqv. index(path, "/"//yukawa_model(t)//".") > 0, "yukawa_model")
        call check(len(yukawa_kernel(t)) > 0, "yukawa_kernel")
        call check(yukawa_quantity_name(q) == "p_ex", "yukawa_quantity_name")
        call check(len(yukawa_quantity_name(-1)) == 0, "no such quantity")
        call check(yukawa_parse_quantity(" P_EX  ") == q, "yukawa_parse_quantity")
        call check(yukawa_regime_name(YUKAWA_WEAK) == "weak", "yukawa_regime_name")
    end subroutine

    subroutine test_threads()
        integer, parameter :: lengths(0:3) = [7, 4, 6, 6]
        character(10) :: name
        integer :: i, wrong
        wrong = 0
        !$omp parallel do num_threads(4) private(name) reduction(+:wrong)
        do i = 1, 2000000
            name = yukawa_regime_name(mod(i, 4))
            if (len_trim(name) /= lengths(mod(i, 4))) wrong = wrong + 1
        end do
        call check(wrong == 0, "names on several threads")
    end subroutine

    subroutine test_opening()
        type(yukawa_table) :: other
        integer(int8), allocatable, target :: bytes(:)
        integer(c_size_t) :: length
        integer :: stat
        character(100) :: message
        call yukawa_open("absent.ykw  ", other, stat, message)
        call check(stat == YUKAWA_ERROR_NOT_FOUND .and. message == "absent.ykw: no such file", message)

        open (newunit=unit, file=path, access="stream", action="read")
        inquire (unit, size=length)
        allocate (bytes(length))
        read (unit) bytes
        close (unit)
        call yukawa_open_memory(c_loc(bytes), length - 1, other, stat)
        call check(stat == YUKAWA_ERROR_TRUNCATED, "a short table in memory")
        call yukawa_open_memory(c_loc(bytes), length, other, stat)
        got(:, 1) = yukawa_at(other, q, kappa, gamma)
        call compare(n, 1, "a table in memory")
        call yukawa_close(other)
    end subroutine

end program
