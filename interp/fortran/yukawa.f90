!> Equation-of-state tables of the Yukawa (screened Coulomb) fluid, in Fortran 2008.
!> SPDX-License-Identifier: BSD-3-Clause
!>
!> This module calls the C runtime, so link libyukawa.a too. yukawa.h states what
!> each call promises. All reals are double precision.
!>
!>     type(yukawa_table) :: t
!>     call yukawa_open("default.ykw", t)
!>     u = yukawa_at(t, YUKAWA_U_EX, kappa, gamma)           ! elemental
!>     call yukawa_batch(t, YUKAWA_U_EX, kappas, gammas, us) ! faster for arrays
!>     call yukawa_close(t)
module yukawa
    use, intrinsic :: iso_c_binding
    use, intrinsic :: iso_fortran_env, only: error_unit
    implicit none
    private

    public :: yukawa_open, yukawa_open_memory, yukawa_close
    public :: yukawa_at, yukawa_grad, yukawa_batch, yukawa_grad_batch, yukawa_regime, yukawa_domain, yukawa_clamp
    public :: yukawa_open_bundle, yukawa_bundle_batch, yukawa_close_bundle
    public :: yukawa_invert, yukawa_invert_batch, yukawa_reach
    public :: yukawa_phase, yukawa_of_phase, yukawa_phase_name
    public :: yukawa_has, yukawa_max_error, yukawa_model, yukawa_kernel
    public :: yukawa_quantity_name, yukawa_parse_quantity, yukawa_regime_name
    public :: yukawa_in_solvent, yukawa_with_radius, yukawa_in_suspension, yukawa_reduce_plasma, yukawa_plasma_properties
    public :: yukawa_wigner_seitz_radius, yukawa_number_density, yukawa_sphere_density, yukawa_from_cubic, yukawa_to_cubic
    public :: yukawa_debye_length, yukawa_thomas_fermi_length, yukawa_salt_length, yukawa_combined_length
    public :: yukawa_lammps_kt, yukawa_lammps_density, yukawa_reduce_lammps, yukawa_lammps_prediction

    !> The quantities. "yukawa info" says what each is.
    ! BEGIN GENERATED from interp/internal/quantities
    integer, parameter, public :: YUKAWA_ETA = 0
    integer, parameter, public :: YUKAWA_U_EX = 1
    integer, parameter, public :: YUKAWA_P_EX = 2
    integer, parameter, public :: YUKAWA_U_TH = 3
    integer, parameter, public :: YUKAWA_S_EX = 4
    integer, parameter, public :: YUKAWA_S_EX_EMPIRICAL = 5
    integer, parameter, public :: YUKAWA_F_EX = 6
    integer, parameter, public :: YUKAWA_MU_EX = 7
    integer, parameter, public :: YUKAWA_F_CORR = 8
    integer, parameter, public :: YUKAWA_U_CORR = 9
    integer, parameter, public :: YUKAWA_P_CORR = 10
    integer, parameter, public :: YUKAWA_CV_EX = 11
    integer, parameter, public :: YUKAWA_DPDT_EX = 12
    integer, parameter, public :: YUKAWA_DPDN_EX = 13
    integer, parameter, public :: YUKAWA_SHEAR_EX = 14
    integer, parameter, public :: YUKAWA_BULK_EX = 15
    integer, parameter, public :: YUKAWA_Z = 16
    integer, parameter, public :: YUKAWA_ADIABATIC_INDEX = 17
    integer, parameter, public :: YUKAWA_SOUND_SPEED = 18
    integer, parameter, public :: YUKAWA_EINSTEIN_FREQUENCY = 19
    integer, parameter, public :: YUKAWA_GAMMA_MELT = 20
    integer, parameter, public :: YUKAWA_QUANTITY_COUNT = 21
    ! END GENERATED

    !> An inverse takes a quantity, or one of these: the total energy per particle in Q^2/a, which is
    !> (3/2 + u_ex)/gamma, and (3/2 + u_corr)/gamma, which leaves out the mean field.
    integer, parameter, public :: YUKAWA_ENERGY = 1000, YUKAWA_ENERGY_CORR = 1001

    !> The regimes.
    integer, parameter, public :: YUKAWA_OUTSIDE = 0, YUKAWA_WEAK = 1, YUKAWA_STRONG = 2, YUKAWA_FROZEN = 3

    !> The phases.
    integer, parameter, public :: YUKAWA_FLUID = 0, YUKAWA_BCC = 1, YUKAWA_FCC = 2, YUKAWA_NO_PHASE = 3

    !> The values of stat from yukawa_open, yukawa_open_memory, yukawa_open_bundle and yukawa_of_phase.
    integer, parameter, public :: &
        YUKAWA_OK = 0, YUKAWA_ERROR_ARGUMENT = 1, YUKAWA_ERROR_NOT_FOUND = 2, YUKAWA_ERROR_READ = 3, &
        YUKAWA_ERROR_MEMORY = 4, YUKAWA_ERROR_PLATFORM = 5, YUKAWA_ERROR_NOT_FLAT = 6, YUKAWA_ERROR_ARROW = 7, &
        YUKAWA_ERROR_LFS_POINTER = 8, YUKAWA_ERROR_VERSION = 9, YUKAWA_ERROR_TRUNCATED = 10, &
        YUKAWA_ERROR_CHECKSUM = 11, YUKAWA_ERROR_INVALID = 12, YUKAWA_ERROR_NO_QUANTITY = 13, &
        YUKAWA_ERROR_ABSENT_QUANTITY = 14, YUKAWA_ERROR_REPEATED_QUANTITY = 15, YUKAWA_ERROR_ABSENT_PHASE = 16

    !> The values of stat from yukawa_reduce_plasma and yukawa_reduce_lammps. Each names a field that is not physical.
    integer, parameter, public :: &
        YUKAWA_ERROR_DENSITY = 17, YUKAWA_ERROR_TEMPERATURE = 18, YUKAWA_ERROR_CHARGE = 19, &
        YUKAWA_ERROR_SCREENING_LENGTH = 20, YUKAWA_ERROR_MASS = 21, YUKAWA_ERROR_LAMMPS_UNITS = 22, &
        YUKAWA_ERROR_LAMMPS_A = 23, YUKAWA_ERROR_LAMMPS_KAPPA = 24, YUKAWA_ERROR_CUTOFF = 25

    !> Common units in SI, from CODATA 2018: 1 eV in K, the atomic mass unit in kg, and 1 mol/L in particles per m^3.
    real(c_double), parameter, public :: &
        YUKAWA_ELECTRON_VOLT = 11604.518121550083_c_double, YUKAWA_DALTON = 1.66053906660e-27_c_double, &
        YUKAWA_MOLAR = 6.02214076e26_c_double

    !> +Inf, from its bits, since a constant cannot call ieee_value.
    real(c_double), parameter :: infinity = transfer(int(z"7FF0000000000000", c_int64_t), 1.0_c_double)

    !> A handle to a table. Copies of a handle share the table, so close only one of them. Look-ups in a table
    !> that is not open give NaN.
    type, public :: yukawa_table
        private
        type(c_ptr) :: handle = c_null_ptr
    end type

    !> A handle to a bundle: several quantities, stored together so that one pass over the states looks them all
    !> up. The rules for a table's handle hold for this one too.
    type, public :: yukawa_bundle
        private
        type(c_ptr) :: handle = c_null_ptr
        integer :: count = 0 ! of quantities
    end type

    type, public, bind(c) :: yukawa_bounds
        real(c_double) :: kappa_min, kappa_max, gamma_min, gamma_max
    end type

    type, public, bind(c) :: yukawa_range
        real(c_double) :: min, max
    end type

    !> A fluid of screened charges in a vacuum. Leave screening_length out for no screening.
    type, public, bind(c) :: yukawa_plasma
        real(c_double) :: density                     ! particles per m^3
        real(c_double) :: temperature                 ! K
        real(c_double) :: charge                      ! in elementary charges, of either sign
        real(c_double) :: screening_length = infinity ! m
        real(c_double) :: mass = 0                    ! kg; only the sound speed needs it
    end type

    !> The thermodynamics of a plasma's particles alone.
    type, public, bind(c) :: yukawa_properties
        real(c_double) :: energy, excess_energy     ! J per particle, with and without the kinetic 3kT/2
        real(c_double) :: pressure, excess_pressure ! Pa, with and without the ideal n kT
        real(c_double) :: sound_speed               ! m/s; NaN without a mass
    end type

    !> A LAMMPS run of pair_style yukawa, in the run's own units.
    type, public :: yukawa_lammps
        real(c_double) :: a           ! the pair coefficient A, in energy times distance
        real(c_double) :: kappa       ! LAMMPS's kappa, which is 1/lambda and not a/lambda
        real(c_double) :: density     ! atoms per distance^3; see yukawa_lammps_density
        real(c_double) :: kt          ! in energy; see yukawa_lammps_kt
        real(c_double) :: cutoff      ! in distance
        character(16) :: units = "lj" ! the style of the units command
    end type

    !> The average thermo output of a run. The energies are per atom.
    type, public, bind(c) :: yukawa_prediction
        real(c_double) :: pe, press                     ! as LAMMPS prints them, with no tail correction
        real(c_double) :: pe_with_tail, press_with_tail ! for an infinite cutoff
    end type

    !> A run as C takes it.
    type, bind(c) :: c_lammps
        real(c_double) :: a, kappa, density, kt, cutoff
        type(c_ptr) :: units
    end type

    type, bind(c) :: gradient
        real(c_double) :: value, d_kappa, d_gamma
    end type

    !> call yukawa_batch(table, quantity, kappa, gamma, value [, missed]) takes arrays of one
    !> shape, of rank 1 to 3; array sections are allowed. missed is how many values are NaN.
    interface yukawa_batch
        module procedure batch_1, batch_2, batch_3
    end interface

    !> call yukawa_grad_batch(table, quantity, kappa, gamma, value, d_kappa, d_gamma [, missed])
    interface yukawa_grad_batch
        module procedure grad_batch_1, grad_batch_2, grad_batch_3
    end interface

    !> call yukawa_invert_batch(table, quantity, kappa, value, gamma [, missed]) is yukawa_invert for such arrays.
    !> With AVX2 it is several times as quick for a quantity that "yukawa export --fast" names.
    interface yukawa_invert_batch
        module procedure invert_batch_1, invert_batch_2, invert_batch_3
    end interface

    !> call yukawa_bundle_batch(bundle, kappa, gamma, values [, missed]) takes kappa and gamma as yukawa_batch
    !> does. values has one more dimension: values(:, k) or values(:, :, k) is the bundle's quantity k. missed is
    !> how many states are outside the domain.
    interface yukawa_bundle_batch
        module procedure bundle_batch_1, bundle_batch_2, bundle_batch_3
    end interface

    interface
        integer(c_int) function c_open(path, table) bind(c, name="yukawa_open")
            import
            character(kind=c_char), intent(in) :: path(*)
            type(c_ptr), intent(out) :: table
        end function

        integer(c_int) function c_open_memory(data, size, table) bind(c, name="yukawa_open_memory")
            import
            type(c_ptr), value :: data
            integer(c_size_t), value :: size
            type(c_ptr), intent(out) :: table
        end function

        subroutine c_close(table) bind(c, name="yukawa_close")
            import
            type(c_ptr), value :: table
        end subroutine

        pure real(c_double) function c_at(table, quantity, kappa, gamma) bind(c, name="yukawa_at")
            import
            type(c_ptr), value :: table
            integer(c_int), value :: quantity
            real(c_double), value :: kappa, gamma
        end function

        pure type(gradient) function c_grad(table, quantity, kappa, gamma) bind(c, name="yukawa_grad")
            import
            type(c_ptr), value :: table
            integer(c_int), value :: quantity
            real(c_double), value :: kappa, gamma
        end function

        integer(c_size_t) function c_batch(table, quantity, n, kappa, gamma, value) bind(c, name="yukawa_batch")
            import
            type(c_ptr), value :: table
            integer(c_int), value :: quantity
            integer(c_size_t), value :: n
            real(c_double), intent(in) :: kappa(*), gamma(*)
            real(c_double), intent(out) :: value(*)
        end function

        integer(c_size_t) function c_invert_batch(table, quantity, n, kappa, value, gamma) &
            bind(c, name="yukawa_invert_batch")
            import
            type(c_ptr), value :: table
            integer(c_int), value :: quantity
            integer(c_size_t), value :: n
            real(c_double), intent(in) :: kappa(*), value(*)
            real(c_double), intent(out) :: gamma(*)
        end function

        integer(c_size_t) function c_grad_batch(table, quantity, n, kappa, gamma, value, d_kappa, d_gamma) &
            bind(c, name="yukawa_grad_batch")
            import
            type(c_ptr), value :: table
            integer(c_int), value :: quantity
            integer(c_size_t), value :: n
            real(c_double), intent(in) :: kappa(*), gamma(*)
            real(c_double), intent(out) :: value(*), d_kappa(*), d_gamma(*)
        end function

        integer(c_int) function c_open_bundle(table, count, quantities, bundle) bind(c, name="yukawa_open_bundle")
            import
            type(c_ptr), value :: table
            integer(c_size_t), value :: count
            integer(c_int), intent(in) :: quantities(*)
            type(c_ptr), intent(out) :: bundle
        end function

        integer(c_size_t) function c_bundle_batch(bundle, n, kappa, gamma, values) bind(c, name="yukawa_bundle_batch")
            import
            type(c_ptr), value :: bundle
            integer(c_size_t), value :: n
            real(c_double), intent(in) :: kappa(*), gamma(*)
            type(c_ptr) :: values(*) ! no intent(in), from which a compiler could infer that their targets do not change
        end function

        subroutine c_close_bundle(bundle) bind(c, name="yukawa_close_bundle")
            import
            type(c_ptr), value :: bundle
        end subroutine

        pure real(c_double) function c_invert(table, quantity, kappa, value) bind(c, name="yukawa_invert")
            import
            type(c_ptr), value :: table
            integer(c_int), value :: quantity
            real(c_double), value :: kappa, value
        end function

        pure type(yukawa_range) function c_reach(table, quantity, kappa) bind(c, name="yukawa_reach")
            import
            type(c_ptr), value :: table
            integer(c_int), value :: quantity
            real(c_double), value :: kappa
        end function

        pure integer(c_int) function c_regime(table, kappa, gamma) bind(c, name="yukawa_regime")
            import
            type(c_ptr), value :: table
            real(c_double), value :: kappa, gamma
        end function

        pure integer(c_int) function c_phase(table, kappa, gamma) bind(c, name="yukawa_phase")
            import
            type(c_ptr), value :: table
            real(c_double), value :: kappa, gamma
        end function

        integer(c_int) function c_of_phase(table, phase, of_phase) bind(c, name="yukawa_of_phase")
            import
            type(c_ptr), value :: table
            integer(c_int), value :: phase
            type(c_ptr), intent(out) :: of_phase
        end function

        pure type(yukawa_bounds) function c_domain(table) bind(c, name="yukawa_domain")
            import
            type(c_ptr), value :: table
        end function

        pure subroutine c_clamp(table, kappa, gamma) bind(c, name="yukawa_clamp")
            import
            type(c_ptr), value :: table
            real(c_double), intent(inout) :: kappa, gamma
        end subroutine

        pure integer(c_int) function c_has(table, quantity) bind(c, name="yukawa_has")
            import
            type(c_ptr), value :: table
            integer(c_int), value :: quantity
        end function

        pure real(c_double) function c_max_error(table, quantity) bind(c, name="yukawa_max_error")
            import
            type(c_ptr), value :: table
            integer(c_int), value :: quantity
        end function

        pure type(c_ptr) function c_model(table) bind(c, name="yukawa_model")
            import
            type(c_ptr), value :: table
        end function

        pure type(c_ptr) function c_kernel(table) bind(c, name="yukawa_kernel")
            import
            type(c_ptr), value :: table
        end function

        pure type(c_ptr) function c_strerror(error) bind(c, name="yukawa_strerror")
            import
            integer(c_int), value :: error
        end function

        pure type(c_ptr) function c_quantity_name(quantity) bind(c, name="yukawa_quantity_name")
            import
            integer(c_int), value :: quantity
        end function

        pure type(c_ptr) function c_regime_name(regime) bind(c, name="yukawa_regime_name")
            import
            integer(c_int), value :: regime
        end function

        pure type(c_ptr) function c_phase_name(phase) bind(c, name="yukawa_phase_name")
            import
            integer(c_int), value :: phase
        end function

        integer(c_int) function c_parse_quantity(name) bind(c, name="yukawa_parse_quantity")
            import
            character(kind=c_char), intent(in) :: name(*)
        end function

        pure type(yukawa_plasma) function c_in_solvent(plasma, relative_permittivity) bind(c, name="yukawa_in_solvent")
            import
            type(yukawa_plasma), value :: plasma
            real(c_double), value :: relative_permittivity
        end function

        pure type(yukawa_plasma) function c_with_radius(plasma, radius) bind(c, name="yukawa_with_radius")
            import
            type(yukawa_plasma), value :: plasma
            real(c_double), value :: radius
        end function

        pure type(yukawa_plasma) function c_in_suspension(plasma, radius, concentration, relative_permittivity) &
            bind(c, name="yukawa_in_suspension")
            import
            type(yukawa_plasma), value :: plasma
            real(c_double), value :: radius, concentration, relative_permittivity
        end function

        integer(c_int) function c_reduce_plasma(plasma, kappa, gamma) bind(c, name="yukawa_reduce_plasma")
            import
            type(yukawa_plasma), intent(in) :: plasma
            real(c_double), intent(out) :: kappa, gamma
        end function

        pure type(yukawa_properties) function c_plasma_properties(table, plasma) &
            bind(c, name="yukawa_plasma_properties")
            import
            type(c_ptr), value :: table
            type(yukawa_plasma), intent(in) :: plasma
        end function

        pure real(c_double) function c_wigner_seitz_radius(density) bind(c, name="yukawa_wigner_seitz_radius")
            import
            real(c_double), value :: density
        end function

        pure real(c_double) function c_number_density(mass_density, mass) bind(c, name="yukawa_number_density")
            import
            real(c_double), value :: mass_density, mass
        end function

        pure real(c_double) function c_sphere_density(volume_fraction, radius) bind(c, name="yukawa_sphere_density")
            import
            real(c_double), value :: volume_fraction, radius
        end function

        pure real(c_double) function c_debye_length(density, temperature) bind(c, name="yukawa_debye_length")
            import
            real(c_double), value :: density, temperature
        end function

        pure real(c_double) function c_thomas_fermi_length(density, temperature) &
            bind(c, name="yukawa_thomas_fermi_length")
            import
            real(c_double), value :: density, temperature
        end function

        pure real(c_double) function c_salt_length(concentration, temperature, relative_permittivity) &
            bind(c, name="yukawa_salt_length")
            import
            real(c_double), value :: concentration, temperature, relative_permittivity
        end function

        pure real(c_double) function c_combined_length(first, second) bind(c, name="yukawa_combined_length")
            import
            real(c_double), value :: first, second
        end function

        pure subroutine c_from_cubic(kappa, gamma) bind(c, name="yukawa_from_cubic")
            import
            real(c_double), intent(inout) :: kappa, gamma
        end subroutine

        pure subroutine c_to_cubic(kappa, gamma) bind(c, name="yukawa_to_cubic")
            import
            real(c_double), intent(inout) :: kappa, gamma
        end subroutine

        pure real(c_double) function c_lammps_kt(units, temp) bind(c, name="yukawa_lammps_kt")
            import
            character(kind=c_char), intent(in) :: units(*)
            real(c_double), value :: temp
        end function

        pure real(c_double) function c_lammps_density(units, mass_density, mass) bind(c, name="yukawa_lammps_density")
            import
            character(kind=c_char), intent(in) :: units(*)
            real(c_double), value :: mass_density, mass
        end function

        integer(c_int) function c_reduce_lammps(run, kappa, gamma) bind(c, name="yukawa_reduce_lammps")
            import
            type(c_lammps), intent(in) :: run
            real(c_double), intent(out) :: kappa, gamma
        end function

        pure type(yukawa_prediction) function c_lammps_prediction(table, run) bind(c, name="yukawa_lammps_prediction")
            import
            type(c_ptr), value :: table
            type(c_lammps), intent(in) :: run
        end function

        pure integer(c_size_t) function c_strlen(string) bind(c, name="strlen")
            import
            type(c_ptr), value :: string
        end function
    end interface

contains

    !> Returns the length of a C string, or 0 for a null pointer. Functions that return a string declare its
    !> length with text_length, because gfortran keeps a deferred length in a static variable, which threads
    !> would share.
    pure integer function text_length(string)
        type(c_ptr), intent(in) :: string
        text_length = 0
        if (c_associated(string)) text_length = int(c_strlen(string))
    end function

    !> Opens a flat table. As with allocate, a failure stops the program unless stat is
    !> present, and only a failure changes errmsg. Trailing blanks of path are ignored.
    subroutine yukawa_open(path, table, stat, errmsg)
        character(*), intent(in) :: path
        type(yukawa_table), intent(out) :: table
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call report_status(c_open(trim(path)//c_null_char, table%handle), trim(path), stat, errmsg)
    end subroutine

    !> Opens a flat table of size bytes at an address in memory, such as an MPI shared window.
    subroutine yukawa_open_memory(address, size, table, stat, errmsg)
        type(c_ptr), intent(in) :: address
        integer(c_size_t), intent(in) :: size
        type(yukawa_table), intent(out) :: table
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call report_status(c_open_memory(address, size, table%handle), "the table in memory", stat, errmsg)
    end subroutine

    subroutine yukawa_close(table)
        type(yukawa_table), intent(inout) :: table
        call c_close(table%handle)
        table%handle = c_null_ptr
    end subroutine

    !> Opens a bundle of the quantities, such as [YUKAWA_U_EX, YUKAWA_P_EX]. That takes milliseconds, so keep the
    !> bundle. It has its own copy of them, and may outlive the table. stat and errmsg are as for yukawa_open.
    subroutine yukawa_open_bundle(table, quantities, bundle, stat, errmsg)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantities(:)
        type(yukawa_bundle), intent(out) :: bundle
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        integer(c_int) :: error
        error = c_open_bundle(table%handle, size(quantities, kind=c_size_t), int(quantities, c_int), bundle%handle)
        if (error == YUKAWA_OK) bundle%count = size(quantities)
        call report_status(error, "the bundle", stat, errmsg)
    end subroutine

    subroutine yukawa_close_bundle(bundle)
        type(yukawa_bundle), intent(inout) :: bundle
        call c_close_bundle(bundle%handle)
        bundle = yukawa_bundle()
    end subroutine

    elemental real(c_double) function yukawa_at(table, quantity, kappa, gamma)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), intent(in) :: kappa, gamma
        yukawa_at = c_at(table%handle, int(quantity, c_int), kappa, gamma)
    end function

    elemental subroutine yukawa_grad(table, quantity, kappa, gamma, value, d_kappa, d_gamma)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), intent(in) :: kappa, gamma
        real(c_double), intent(out) :: value, d_kappa, d_gamma
        type(gradient) :: g
        g = c_grad(table%handle, int(quantity, c_int), kappa, gamma)
        value = g%value
        d_kappa = g%d_kappa
        d_gamma = g%d_gamma
    end subroutine

    !> Returns the gamma at which a quantity or an energy has the given value, or NaN outside yukawa_reach.
    elemental real(c_double) function yukawa_invert(table, quantity, kappa, value)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), intent(in) :: kappa, value
        yukawa_invert = c_invert(table%handle, int(quantity, c_int), kappa, value)
    end function

    elemental type(yukawa_range) function yukawa_reach(table, quantity, kappa)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), intent(in) :: kappa
        yukawa_reach = c_reach(table%handle, int(quantity, c_int), kappa)
    end function

    elemental integer function yukawa_regime(table, kappa, gamma)
        type(yukawa_table), intent(in) :: table
        real(c_double), intent(in) :: kappa, gamma
        yukawa_regime = c_regime(table%handle, kappa, gamma)
    end function

    !> Returns the phase whose values the table gives at a state, or YUKAWA_NO_PHASE outside the domain.
    elemental integer function yukawa_phase(table, kappa, gamma)
        type(yukawa_table), intent(in) :: table
        real(c_double), intent(in) :: kappa, gamma
        yukawa_phase = c_phase(table%handle, kappa, gamma)
    end function

    !> Gives the table of one phase, metastable states included. It is part of the table, lasts until that is
    !> closed, and needs no closing. stat and errmsg are as for yukawa_open.
    subroutine yukawa_of_phase(table, phase, of_phase, stat, errmsg)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: phase
        type(yukawa_table), intent(out) :: of_phase
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call report_status(c_of_phase(table%handle, int(phase, c_int), of_phase%handle), "the phase", stat, errmsg)
    end subroutine

    pure type(yukawa_bounds) function yukawa_domain(table)
        type(yukawa_table), intent(in) :: table
        yukawa_domain = c_domain(table%handle)
    end function

    elemental subroutine yukawa_clamp(table, kappa, gamma)
        type(yukawa_table), intent(in) :: table
        real(c_double), intent(inout) :: kappa, gamma
        call c_clamp(table%handle, kappa, gamma)
    end subroutine

    elemental logical function yukawa_has(table, quantity)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        yukawa_has = c_has(table%handle, int(quantity, c_int)) /= 0
    end function

    elemental real(c_double) function yukawa_max_error(table, quantity)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        yukawa_max_error = c_max_error(table%handle, int(quantity, c_int))
    end function

    function yukawa_model(table) result(name)
        type(yukawa_table), intent(in) :: table
        character(text_length(c_model(table%handle))) :: name
        call copy_text(c_model(table%handle), name)
    end function

    function yukawa_kernel(table) result(name)
        type(yukawa_table), intent(in) :: table
        character(text_length(c_kernel(table%handle))) :: name
        call copy_text(c_kernel(table%handle), name)
    end function

    !> Returns a name such as "u_ex", or "" if there is no such quantity.
    function yukawa_quantity_name(quantity) result(name)
        integer, intent(in) :: quantity
        character(text_length(c_quantity_name(int(quantity, c_int)))) :: name
        call copy_text(c_quantity_name(int(quantity, c_int)), name)
    end function

    function yukawa_regime_name(regime) result(name)
        integer, intent(in) :: regime
        character(text_length(c_regime_name(int(regime, c_int)))) :: name
        call copy_text(c_regime_name(int(regime, c_int)), name)
    end function

    function yukawa_phase_name(phase) result(name)
        integer, intent(in) :: phase
        character(text_length(c_phase_name(int(phase, c_int)))) :: name
        call copy_text(c_phase_name(int(phase, c_int)), name)
    end function

    !> Returns the quantity with a name such as "u_ex", in any case, or -1.
    integer function yukawa_parse_quantity(name)
        character(*), intent(in) :: name
        yukawa_parse_quantity = c_parse_quantity(trim(adjustl(name))//c_null_char)
    end function

    elemental type(yukawa_plasma) function yukawa_in_solvent(plasma, relative_permittivity)
        type(yukawa_plasma), intent(in) :: plasma
        real(c_double), intent(in) :: relative_permittivity
        yukawa_in_solvent = c_in_solvent(plasma, relative_permittivity)
    end function

    elemental type(yukawa_plasma) function yukawa_with_radius(plasma, radius)
        type(yukawa_plasma), intent(in) :: plasma
        real(c_double), intent(in) :: radius
        yukawa_with_radius = c_with_radius(plasma, radius)
    end function

    elemental type(yukawa_plasma) function yukawa_in_suspension(plasma, radius, concentration, relative_permittivity)
        type(yukawa_plasma), intent(in) :: plasma
        real(c_double), intent(in) :: radius, concentration, relative_permittivity
        yukawa_in_suspension = c_in_suspension(plasma, radius, concentration, relative_permittivity)
    end function

    !> Gives a plasma's state. If a field is not physical, the state is NaN, and stat and errmsg are as for
    !> yukawa_open. For an array of plasmas, they are arrays too. It may stop the program, so it is not pure.
    impure elemental subroutine yukawa_reduce_plasma(plasma, kappa, gamma, stat, errmsg)
        type(yukawa_plasma), intent(in) :: plasma
        real(c_double), intent(out) :: kappa, gamma
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call report_status(c_reduce_plasma(plasma, kappa, gamma), "the plasma", stat, errmsg)
    end subroutine

    !> Every field is NaN if the plasma is not physical, or its state is outside the domain.
    elemental type(yukawa_properties) function yukawa_plasma_properties(table, plasma)
        type(yukawa_table), intent(in) :: table
        type(yukawa_plasma), intent(in) :: plasma
        yukawa_plasma_properties = c_plasma_properties(table%handle, plasma)
    end function

    elemental real(c_double) function yukawa_wigner_seitz_radius(density)
        real(c_double), intent(in) :: density
        yukawa_wigner_seitz_radius = c_wigner_seitz_radius(density)
    end function

    elemental real(c_double) function yukawa_number_density(mass_density, mass)
        real(c_double), intent(in) :: mass_density, mass
        yukawa_number_density = c_number_density(mass_density, mass)
    end function

    elemental real(c_double) function yukawa_sphere_density(volume_fraction, radius)
        real(c_double), intent(in) :: volume_fraction, radius
        yukawa_sphere_density = c_sphere_density(volume_fraction, radius)
    end function

    elemental real(c_double) function yukawa_debye_length(density, temperature)
        real(c_double), intent(in) :: density, temperature
        yukawa_debye_length = c_debye_length(density, temperature)
    end function

    elemental real(c_double) function yukawa_thomas_fermi_length(density, temperature)
        real(c_double), intent(in) :: density, temperature
        yukawa_thomas_fermi_length = c_thomas_fermi_length(density, temperature)
    end function

    elemental real(c_double) function yukawa_salt_length(concentration, temperature, relative_permittivity)
        real(c_double), intent(in) :: concentration, temperature, relative_permittivity
        yukawa_salt_length = c_salt_length(concentration, temperature, relative_permittivity)
    end function

    elemental real(c_double) function yukawa_combined_length(first, second)
        real(c_double), intent(in) :: first, second
        yukawa_combined_length = c_combined_length(first, second)
    end function

    elemental subroutine yukawa_from_cubic(kappa, gamma)
        real(c_double), intent(inout) :: kappa, gamma
        call c_from_cubic(kappa, gamma)
    end subroutine

    elemental subroutine yukawa_to_cubic(kappa, gamma)
        real(c_double), intent(inout) :: kappa, gamma
        call c_to_cubic(kappa, gamma)
    end subroutine

    elemental real(c_double) function yukawa_lammps_kt(units, temp)
        character(*), intent(in) :: units
        real(c_double), intent(in) :: temp
        yukawa_lammps_kt = c_lammps_kt(trim(units)//c_null_char, temp)
    end function

    elemental real(c_double) function yukawa_lammps_density(units, mass_density, mass)
        character(*), intent(in) :: units
        real(c_double), intent(in) :: mass_density, mass
        yukawa_lammps_density = c_lammps_density(trim(units)//c_null_char, mass_density, mass)
    end function

    !> Like yukawa_reduce_plasma, for a run.
    impure elemental subroutine yukawa_reduce_lammps(run, kappa, gamma, stat, errmsg)
        type(yukawa_lammps), intent(in) :: run
        real(c_double), intent(out) :: kappa, gamma
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        character(len(run%units) + 1, kind=c_char), target :: units
        type(c_lammps) :: c_run
        units = trim(run%units)//c_null_char
        c_run = c_lammps(run%a, run%kappa, run%density, run%kt, run%cutoff, c_loc(units))
        call report_status(c_reduce_lammps(c_run, kappa, gamma), "the LAMMPS run", stat, errmsg)
    end subroutine

    !> Every field is NaN if the run is not physical, or its state is outside the domain.
    elemental type(yukawa_prediction) function yukawa_lammps_prediction(table, run)
        type(yukawa_table), intent(in) :: table
        type(yukawa_lammps), intent(in) :: run
        character(len(run%units) + 1, kind=c_char), target :: units
        type(c_lammps) :: c_run
        units = trim(run%units)//c_null_char
        c_run = c_lammps(run%a, run%kappa, run%density, run%kt, run%cutoff, c_loc(units))
        yukawa_lammps_prediction = c_lammps_prediction(table%handle, c_run)
    end function

    subroutine batch_1(table, quantity, kappa, gamma, value, missed)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), dimension(:), intent(in) :: kappa, gamma
        real(c_double), dimension(:), intent(out) :: value
        integer, intent(out), optional :: missed
        call check_shapes(shape(kappa), [shape(gamma), shape(value)])
        call batch(table, quantity, size(kappa, kind=c_size_t), kappa, gamma, value, missed)
    end subroutine

    subroutine batch_2(table, quantity, kappa, gamma, value, missed)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), dimension(:, :), intent(in) :: kappa, gamma
        real(c_double), dimension(:, :), intent(out) :: value
        integer, intent(out), optional :: missed
        call check_shapes(shape(kappa), [shape(gamma), shape(value)])
        call batch(table, quantity, size(kappa, kind=c_size_t), kappa, gamma, value, missed)
    end subroutine

    subroutine batch_3(table, quantity, kappa, gamma, value, missed)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), dimension(:, :, :), intent(in) :: kappa, gamma
        real(c_double), dimension(:, :, :), intent(out) :: value
        integer, intent(out), optional :: missed
        call check_shapes(shape(kappa), [shape(gamma), shape(value)])
        call batch(table, quantity, size(kappa, kind=c_size_t), kappa, gamma, value, missed)
    end subroutine

    subroutine grad_batch_1(table, quantity, kappa, gamma, value, d_kappa, d_gamma, missed)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), dimension(:), intent(in) :: kappa, gamma
        real(c_double), dimension(:), intent(out) :: value, d_kappa, d_gamma
        integer, intent(out), optional :: missed
        call check_shapes(shape(kappa), [shape(gamma), shape(value), shape(d_kappa), shape(d_gamma)])
        call batch(table, quantity, size(kappa, kind=c_size_t), kappa, gamma, value, missed, d_kappa, d_gamma)
    end subroutine

    subroutine grad_batch_2(table, quantity, kappa, gamma, value, d_kappa, d_gamma, missed)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), dimension(:, :), intent(in) :: kappa, gamma
        real(c_double), dimension(:, :), intent(out) :: value, d_kappa, d_gamma
        integer, intent(out), optional :: missed
        call check_shapes(shape(kappa), [shape(gamma), shape(value), shape(d_kappa), shape(d_gamma)])
        call batch(table, quantity, size(kappa, kind=c_size_t), kappa, gamma, value, missed, d_kappa, d_gamma)
    end subroutine

    subroutine grad_batch_3(table, quantity, kappa, gamma, value, d_kappa, d_gamma, missed)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), dimension(:, :, :), intent(in) :: kappa, gamma
        real(c_double), dimension(:, :, :), intent(out) :: value, d_kappa, d_gamma
        integer, intent(out), optional :: missed
        call check_shapes(shape(kappa), [shape(gamma), shape(value), shape(d_kappa), shape(d_gamma)])
        call batch(table, quantity, size(kappa, kind=c_size_t), kappa, gamma, value, missed, d_kappa, d_gamma)
    end subroutine

    !> Calls the C batch. The arrays have explicit shape, so the compiler copies any section that is not
    !> contiguous.
    subroutine batch(table, quantity, n, kappa, gamma, value, missed, d_kappa, d_gamma)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        integer(c_size_t), intent(in) :: n
        real(c_double), intent(in) :: kappa(n), gamma(n)
        real(c_double), intent(out) :: value(n)
        integer, intent(out), optional :: missed
        real(c_double), intent(out), optional :: d_kappa(n), d_gamma(n)
        integer(c_size_t) :: nan_count
        if (present(d_kappa)) then
            nan_count = c_grad_batch(table%handle, int(quantity, c_int), n, kappa, gamma, value, d_kappa, d_gamma)
        else
            nan_count = c_batch(table%handle, int(quantity, c_int), n, kappa, gamma, value)
        end if
        call set_missed(missed, nan_count)
    end subroutine

    subroutine invert_batch_1(table, quantity, kappa, value, gamma, missed)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), dimension(:), intent(in) :: kappa, value
        real(c_double), dimension(:), intent(out) :: gamma
        integer, intent(out), optional :: missed
        call check_shapes(shape(kappa), [shape(value), shape(gamma)])
        call set_missed(missed, c_invert_batch(table%handle, int(quantity, c_int), size(kappa, kind=c_size_t), &
                                               kappa, value, gamma))
    end subroutine

    subroutine invert_batch_2(table, quantity, kappa, value, gamma, missed)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), dimension(:, :), intent(in) :: kappa, value
        real(c_double), dimension(:, :), intent(out) :: gamma
        integer, intent(out), optional :: missed
        call check_shapes(shape(kappa), [shape(value), shape(gamma)])
        call set_missed(missed, c_invert_batch(table%handle, int(quantity, c_int), size(kappa, kind=c_size_t), &
                                               kappa, value, gamma))
    end subroutine

    subroutine invert_batch_3(table, quantity, kappa, value, gamma, missed)
        type(yukawa_table), intent(in) :: table
        integer, intent(in) :: quantity
        real(c_double), dimension(:, :, :), intent(in) :: kappa, value
        real(c_double), dimension(:, :, :), intent(out) :: gamma
        integer, intent(out), optional :: missed
        call check_shapes(shape(kappa), [shape(value), shape(gamma)])
        call set_missed(missed, c_invert_batch(table%handle, int(quantity, c_int), size(kappa, kind=c_size_t), &
                                               kappa, value, gamma))
    end subroutine

    subroutine set_missed(missed, count)
        integer, intent(out), optional :: missed
        integer(c_size_t), intent(in) :: count
        if (present(missed)) missed = int(min(count, int(huge(missed), c_size_t)))
    end subroutine

    subroutine bundle_batch_1(bundle, kappa, gamma, values, missed)
        type(yukawa_bundle), intent(in) :: bundle
        real(c_double), dimension(:), intent(in) :: kappa, gamma
        real(c_double), dimension(:, :), intent(out) :: values
        integer, intent(out), optional :: missed
        call check_bundle_shapes(bundle, shape(kappa), shape(gamma), shape(values))
        call bundle_batch(bundle, size(kappa, kind=c_size_t), size(values, 2), kappa, gamma, values, missed)
    end subroutine

    subroutine bundle_batch_2(bundle, kappa, gamma, values, missed)
        type(yukawa_bundle), intent(in) :: bundle
        real(c_double), dimension(:, :), intent(in) :: kappa, gamma
        real(c_double), dimension(:, :, :), intent(out) :: values
        integer, intent(out), optional :: missed
        call check_bundle_shapes(bundle, shape(kappa), shape(gamma), shape(values))
        call bundle_batch(bundle, size(kappa, kind=c_size_t), size(values, 3), kappa, gamma, values, missed)
    end subroutine

    subroutine bundle_batch_3(bundle, kappa, gamma, values, missed)
        type(yukawa_bundle), intent(in) :: bundle
        real(c_double), dimension(:, :, :), intent(in) :: kappa, gamma
        real(c_double), dimension(:, :, :, :), intent(out) :: values
        integer, intent(out), optional :: missed
        call check_bundle_shapes(bundle, shape(kappa), shape(gamma), shape(values))
        call bundle_batch(bundle, size(kappa, kind=c_size_t), size(values, 4), kappa, gamma, values, missed)
    end subroutine

    !> Calls the C batch of a bundle. As in batch, the arrays have explicit shape.
    subroutine bundle_batch(bundle, n, count, kappa, gamma, values, missed)
        type(yukawa_bundle), intent(in) :: bundle
        integer(c_size_t), intent(in) :: n
        integer, intent(in) :: count
        real(c_double), intent(in) :: kappa(n), gamma(n)
        real(c_double), intent(out), target :: values(n, count)
        integer, intent(out), optional :: missed
        type(c_ptr) :: columns(YUKAWA_QUANTITY_COUNT)
        integer(c_size_t) :: outside
        integer :: k
        outside = n
        if (bundle%count == 0) then
            values = c_at(c_null_ptr, 0_c_int, 0.0_c_double, 0.0_c_double) ! NaN
        else if (n > 0) then
            do k = 1, count
                columns(k) = c_loc(values(1, k))
            end do
            outside = c_bundle_batch(bundle%handle, n, kappa, gamma, columns)
        end if
        call set_missed(missed, outside)
    end subroutine

    !> Stops the program unless the shapes fit each other, and the bundle if it is open.
    subroutine check_bundle_shapes(bundle, kappa, gamma, values)
        type(yukawa_bundle), intent(in) :: bundle
        integer, intent(in) :: kappa(:), gamma(:), values(:)
        call check_shapes(kappa, [gamma, values(:size(kappa))])
        if (bundle%count > 0 .and. values(size(values)) /= bundle%count) &
            error stop "yukawa: the last dimension of values is not the bundle's number of quantities"
    end subroutine

    !> Stops the program unless every shape in others, which holds several shapes end to end, equals first.
    subroutine check_shapes(first, others)
        integer, intent(in) :: first(:), others(:)
        if (any(others /= reshape(first, shape(others), pad=first))) &
            error stop "yukawa: the arrays of a batch differ in shape"
    end subroutine

    !> Sets stat and errmsg from the result of a C call. A failure without stat stops the program.
    subroutine report_status(error, source, stat, errmsg)
        integer(c_int), intent(in) :: error
        character(*), intent(in) :: source
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        character(text_length(c_strerror(error))) :: cause
        if (present(stat)) stat = error
        if (error == YUKAWA_OK) return
        call copy_text(c_strerror(error), cause)
        if (present(errmsg)) errmsg = source//": "//cause
        if (present(stat)) return
        write (error_unit, "(a)") "yukawa: "//source//": "//cause
        flush (error_unit)
        error stop 1
    end subroutine

    !> Copies the first len(text) characters of a C string.
    subroutine copy_text(string, text)
        type(c_ptr), intent(in) :: string
        character(*), intent(out) :: text
        character(kind=c_char), pointer :: characters(:)
        if (len(text) == 0) return
        call c_f_pointer(string, characters, [len(text)])
        text = transfer(characters, text)
    end subroutine

end module
