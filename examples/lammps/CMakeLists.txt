cmake_minimum_required(VERSION 3.16)
project(yukawa_lammps CXX)

find_package(yukawa REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(lammps REQUIRED IMPORTED_TARGET liblammps)

add_executable(driver driver.cpp)
target_link_libraries(driver yukawa::yukawa PkgConfig::lammps)
