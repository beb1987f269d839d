cmake_minimum_required(VERSION 3.16)
project(yukawa_mpi Fortran)

find_package(yukawa REQUIRED COMPONENTS fortran)
find_package(MPI REQUIRED)

add_executable(integrate integrate.f90)
target_link_libraries(integrate yukawa::fortran MPI::MPI_Fortran)
