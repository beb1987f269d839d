!> Usage: units_test TABLE CSV, where "cmd/internal/testvectors -units" wrote CSV. Each call converts whole columns at once.
!> With the one argument "unphysical", it must stop with a message.
program units_test
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_is_nan
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use yukawa
    implicit none

    type(yukawa_table) :: t
    character(4096) :: path, csv
    character(32), allocatable :: names(:), styles(:)
    real(dp), allocatable :: numbers(:, :), kappa(:), gamma(:)
    integer, allocatable :: stat(:)
    integer :: n

    call get_command_argument(1, path)
    call get_command_argument(2, csv)
    if (path == "unphysical") then
        allocate (kappa(2), gamma(2))
        call yukawa_reduce_plasma([yukawa_plasma(1e20_dp, 300, 1), yukawa_plasma(1e20_dp, -300, 1)], kappa, gamma)
        stop
    end if
    call yukawa_open(path, t)
    call read_csv()
    allocate (kappa(n), gamma(n), stat(n))
    call test_plasmas()
    call test_spheres()
    call test_lengths()
    call test_runs()
    call test_defaults()
    call test_messages()
    call yukawa_close(t)
    print "(a, i0, 2a)", "ok: Fortran's units agree with Go in ", n, " rows of ", trim(csv)

contains

    subroutine check(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what
        if (holds) return
        print *, "failed: ", what
        error stop 1
    end subroutine

    !> The first column goes to styles, and the others to names and numbers.
    subroutine read_csv()
        character(2048) :: line
        integer :: unit, status, i
        open (newunit=unit, file=csv, action="read")
        n = -1
        do
            read (unit, "(a)", iostat=status) line
            if (status /= 0) exit
            n = n + 1
        end do
        rewind (unit)
        read (unit, "(a)") line
        allocate (names(count([(line(i:i) == ",", i=1, len(line))])))
        allocate (styles(n), numbers(n, size(names)))
        read (line(index(line, ",") + 1:), *) names
        styles = "" ! reading an empty field changes nothing
        do i = 1, n
            read (unit, *) styles(i), numbers(i, :)
        end do
        close (unit)
    end subroutine

    function column(name)
        character(*), intent(in) :: name
        real(dp) :: column(n)
        call check(any(names == name), "no column is named "//name)
        column = numbers(:, findloc(names == name, .true., 1))
    end function

    elemental logical function within(got, want, allowed)
        real(dp), intent(in) :: got, want, allowed
        if (ieee_is_finite(want)) then
            within = abs(got - want) <= allowed
        else
            within = (got >= want .and. got <= want) .or. (ieee_is_nan(got) .and. ieee_is_nan(want))
        end if
    end function

    subroutine agree(name, got)
        character(*), intent(in) :: name
        real(dp), intent(in) :: got(:)
        call agree_within(name, got, 1e-12_dp*abs(column(name)))
    end subroutine

    subroutine agree_within(name, got, allowed)
        character(*), intent(in) :: name
        real(dp), intent(in) :: got(:), allowed(:)
        call check(all(within(got, column(name), allowed)), name)
    end subroutine

    function plasmas() result(p)
        type(yukawa_plasma) :: p(n)
        p%density = column("density")
        p%temperature = column("temperature")
        p%charge = column("charge")
        p%screening_length = column("screening_length")
        p%mass = column("mass")
    end function

    subroutine test_plasmas()
        type(yukawa_plasma) :: p(n)
        type(yukawa_properties) :: si(n)
        p = yukawa_in_solvent(plasmas(), column("permittivity"))
        call yukawa_reduce_plasma(p, kappa, gamma, stat)
        call agree("plasma_error", real(stat, dp))
        call agree("kappa", kappa)
        call agree("gamma", gamma)
        si = yukawa_plasma_properties(t, p)
        call agree("energy", si%energy)
        call agree("excess_energy", si%excess_energy)
        call agree("pressure", si%pressure)
        call agree("excess_pressure", si%excess_pressure)
        call agree("sound_speed", si%sound_speed)
        call check(count(ieee_is_finite(si%sound_speed)) > 1000, "many plasmas are in the table")
    end subroutine

    subroutine test_spheres()
        type(yukawa_plasma) :: p(n)
        call agree("sphere_density", yukawa_sphere_density(column("volume_fraction"), column("radius")))
        p = yukawa_in_solvent(yukawa_with_radius(plasmas(), column("radius")), column("permittivity"))
        call yukawa_reduce_plasma(p, kappa, gamma, stat)
        call agree("spheres_error", real(stat, dp))
        call agree("spheres_gamma", gamma)
        p = yukawa_in_suspension(plasmas(), column("radius"), column("concentration"), column("permittivity"))
        call yukawa_reduce_plasma(p, kappa, gamma, stat)
        call agree("suspension_error", real(stat, dp))
        call agree("suspension_kappa", kappa)
        call agree("suspension_gamma", gamma)
    end subroutine

    subroutine test_lengths()
        call agree("combined_length", yukawa_combined_length(column("screening_length"), column("other_length")))
        call agree("wigner_seitz_radius", yukawa_wigner_seitz_radius(column("density")))
        call agree("number_density", yukawa_number_density(column("mass_density"), column("mass")))
        call agree("debye_length", yukawa_debye_length(column("density"), column("temperature")))
        call agree_within("thomas_fermi_length", yukawa_thomas_fermi_length(column("density"), column("temperature")), &
                          1e-8_dp*column("thomas_fermi_length"))
        call agree("salt_length", &
                   yukawa_salt_length(column("concentration"), column("temperature"), column("permittivity")))
        kappa = column("given_kappa")
        gamma = column("given_gamma")
        call yukawa_from_cubic(kappa, gamma)
        call agree("kappa_from_cubic", kappa)
        call agree("gamma_from_cubic", gamma)
        kappa = column("given_kappa")
        gamma = column("given_gamma")
        call yukawa_to_cubic(kappa, gamma)
        call agree("kappa_to_cubic", kappa)
        call agree("gamma_to_cubic", gamma)
    end subroutine

    subroutine test_runs()
        type(yukawa_lammps) :: runs(n)
        type(yukawa_prediction) :: thermo(n)
        runs%a = column("lammps_a")
        runs%kappa = column("lammps_kappa")
        runs%density = column("lammps_density")
        runs%kt = column("lammps_kt")
        runs%cutoff = column("lammps_cutoff")
        runs%units = styles(:) (:len(runs%units))
        call yukawa_reduce_lammps(runs, kappa, gamma, stat)
        call agree("run_error", real(stat, dp))
        call agree("run_kappa", kappa)
        call agree("run_gamma", gamma)
        thermo = yukawa_lammps_prediction(t, runs)
        call agree("pe_with_tail", thermo%pe_with_tail)
        call agree("press_with_tail", thermo%press_with_tail)
        call agree_within("pe", thermo%pe, 1e-12_dp*(abs(column("pe")) + column("pe_with_tail")))
        call agree_within("press", thermo%press, 1e-12_dp*(abs(column("press")) + column("press_with_tail")))
        call check(count(ieee_is_finite(thermo%pe)) > 1000, "many runs are in the table")
        call agree("kt_of_temp", yukawa_lammps_kt(styles, column("lammps_temp")))
        call agree("density_of_mass_density", &
                   yukawa_lammps_density(styles, column("lammps_mass_density"), column("lammps_mass")))
    end subroutine

    subroutine test_defaults()
        type(yukawa_properties) :: si
        type(yukawa_prediction) :: thermo(2)
        call yukawa_reduce_plasma(yukawa_plasma(density=1e28_dp, temperature=1e4_dp, charge=2), kappa(1), gamma(1))
        call check(within(kappa(1), 0.0_dp, 0.0_dp) .and. gamma(1) > 1, "a plasma is unscreened by default")
        si = yukawa_plasma_properties(t, yukawa_plasma(1e28_dp, 1e4_dp, 2, 1e-10_dp))
        call check(si%energy > 0 .and. ieee_is_nan(si%sound_speed), "a plasma has no mass by default")
        thermo = yukawa_lammps_prediction(t, [yukawa_lammps(100, 2, 0.24_dp, 1, 6), &
                                              yukawa_lammps(100, 2, 0.24_dp, 1, 6, "lj")])
        call check(within(thermo(1)%press, thermo(2)%press, 0.0_dp) .and. thermo(1)%press > 0, "lj is the default")
    end subroutine

    subroutine test_messages()
        character(100) :: messages(2)
        messages = "unchanged"
        call yukawa_reduce_plasma([yukawa_plasma(1, 1, 1), yukawa_plasma(1, 1, 0)], kappa(:2), gamma(:2), stat(:2), &
                                  messages)
        call check(all(stat(:2) == [YUKAWA_OK, YUKAWA_ERROR_CHARGE]), "stat for each plasma")
        call check(messages(1) == "unchanged" .and. index(messages(2), "the plasma: the charge") == 1, messages(2))
        call yukawa_reduce_lammps(yukawa_lammps(1, 1, 1, 1, 1, "sixteen letters!"), kappa(1), gamma(1), stat(1), &
                                  messages(1))
        call check(index(messages(1), "the LAMMPS run: unknown LAMMPS units; use cgs,") == 1, messages(1))
    end subroutine

end program
