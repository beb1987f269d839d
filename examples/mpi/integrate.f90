!> Thermodynamic integration by Monte Carlo, on MPI ranks that share one mapped table.
!>
!> The free energy gained from gamma = 1 to 400 is the integral of u_ex over ln(gamma). Each rank samples the
!> integral, and the result is checked against the table's own f_ex. The program then asks Linux how much memory
!> the table takes on each rank. It fails if the integral is wrong or the table is not shared.
!>
!> Usage: mpirun -n 2 integrate TABLE
program integrate
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use mpi_f08
    use yukawa
    implicit none

    integer, parameter :: samples = 1000000
    real(dp), parameter :: screening = 2, weakest = 1, strongest = 400, span = log(strongest/weakest)
    type(yukawa_table) :: table
    character(4096) :: path
    real(dp), allocatable :: kappa(:), gamma(:), u(:), memory(:, :)
    real(dp) :: moments(2), error, expected, before(3), mine(3), file_size
    integer :: rank, ranks, seeds, bytes, i
    logical :: good

    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call MPI_Comm_size(MPI_COMM_WORLD, ranks)
    call random_seed(size=seeds)
    call random_seed(put=[(1000*rank + i, i=1, seeds)])
    allocate (kappa(samples), gamma(samples), u(samples), memory(3, ranks), source=screening)
    call random_number(gamma)
    gamma = weakest*exp(span*gamma)
    call get_command_argument(1, path)
    inquire (file=path, size=bytes)
    before = megabytes()

    ! Every rank opens the file, and nothing more is needed to share it.
    call yukawa_open(path, table)
    call yukawa_batch(table, YUKAWA_U_EX, kappa, gamma, u)

    moments = [sum(span*u), sum((span*u)**2)]/samples/ranks
    call MPI_Allreduce(MPI_IN_PLACE, moments, 2, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
    error = sqrt((moments(2) - moments(1)**2)/samples/ranks)
    expected = yukawa_at(table, YUKAWA_F_EX, screening, strongest) - yukawa_at(table, YUKAWA_F_EX, screening, weakest)

    ! MPI_Allreduce above has waited for all the ranks to open the table, and MPI_Allgather keeps the table open
    ! on every rank until all have measured.
    mine = megabytes() - before
    call MPI_Allgather(mine, 3, MPI_DOUBLE_PRECISION, memory, 3, MPI_DOUBLE_PRECISION, MPI_COMM_WORLD)
    file_size = bytes/1e6_dp
    good = abs(moments(1) - expected) < 5*error .and. minval(memory(1, :)) > 0.9_dp*file_size &
           .and. sum(memory(2:3, :)) < 1.1_dp*file_size + ranks
    if (rank == 0) then
        print "(a, f8.3, a, f5.3, a, f8.3)", "free energy gained:", moments(1), " +- ", error, "; from f_ex:", expected
        print "(a)", "rank  table in use  its share of that  private memory added"
        print "(i4, f11.1, ' MB', f16.1, ' MB', f19.1, ' MB')", (i - 1, memory(:, i), i=1, ranks)
        print "(a, f6.1, a, f6.1, a)", "all ranks together:", sum(memory(2:3, :)), " MB, for a file of", file_size, " MB"
    end if
    call yukawa_close(table)
    call MPI_Finalize()
    if (.not. good) error stop "the integral is wrong, or the table is not shared"

contains

    !> Returns three sizes in MB: the resident part of the table's mapping, this process's proportional share of
    !> that, and the process's anonymous memory. A page that n processes map counts 1/n in the share.
    function megabytes() result(sizes)
        real(dp) :: sizes(3), kilobytes
        character(80) :: line
        integer :: unit, status, colon
        logical :: is_table
        sizes = 0
        is_table = .false.
        open (newunit=unit, file="/proc/self/smaps", action="read")
        do
            read (unit, "(a)", iostat=status) line
            if (status /= 0) exit
            colon = index(line, ":")
            read (line(colon + 1:), *, iostat=status) kilobytes
            ! The table's mapping is read-only and shared, and has the size of the file to within a page.
            if (index(line(:colon), "-") > 0) is_table = index(line, " r--s ") > 0
            if (line(:colon) == "Size:") is_table = is_table .and. abs(1024*kilobytes - bytes) < 65536
            where (line(:colon) == ["Rss:      ", "Pss:      ", "Anonymous:"] .and. [is_table, is_table, .true.]) &
                sizes = sizes + kilobytes*1024/1e6_dp
        end do
        close (unit)
    end function

end program
