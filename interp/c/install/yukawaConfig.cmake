# find_package(yukawa) gives:
#   yukawa::yukawa    the header and its library, for C and C++
#   yukawa::fortran   the module, if the project has enabled Fortran by then
#   yukawa_TABLE      the path of the default flat table

get_filename_component(_yukawa_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(yukawa_TABLE "${_yukawa_prefix}/share/yukawa/default.ykw")

if(NOT TARGET yukawa::yukawa)
  add_library(yukawa::yukawa STATIC IMPORTED GLOBAL)
  set_target_properties(yukawa::yukawa PROPERTIES
    IMPORTED_LOCATION "${_yukawa_prefix}/lib/libyukawa.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_yukawa_prefix}/include"
    INTERFACE_LINK_LIBRARIES m)
endif()

# A compiled module suits one compiler only, so the project builds its own.
if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET yukawa::fortran)
  add_library(yukawa_fortran STATIC EXCLUDE_FROM_ALL "${_yukawa_prefix}/include/yukawa/yukawa.f90")
  set_target_properties(yukawa_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/yukawa_modules"
    POSITION_INDEPENDENT_CODE ON)
  target_include_directories(yukawa_fortran INTERFACE "${CMAKE_CURRENT_BINARY_DIR}/yukawa_modules")
  target_link_libraries(yukawa_fortran PUBLIC yukawa::yukawa)
  # Imported, and not an alias, so that a library which links it can be exported.
  add_library(yukawa::fortran INTERFACE IMPORTED GLOBAL)
  set_target_properties(yukawa::fortran PROPERTIES INTERFACE_LINK_LIBRARIES yukawa_fortran)
endif()

foreach(_yukawa_component IN LISTS yukawa_FIND_COMPONENTS)
  if(yukawa_FIND_REQUIRED_${_yukawa_component} AND NOT TARGET yukawa::${_yukawa_component})
    set(yukawa_FOUND FALSE)
    set(yukawa_NOT_FOUND_MESSAGE "There is no yukawa::${_yukawa_component}. The one component is fortran; enable that language first.")
  endif()
endforeach()

unset(_yukawa_prefix)
