# find_package(cbsa) gives the targets cbsa::cbsa (the compiler) and cbsa::runtime (libcbsa), and
#
#   cbsa_generate(TARGET SPEC FILE SYSTEM NAME [OPTIONS OPTION...])
#
# which adds TARGET, a static library of the system's C. It is built only once the spec is proved.
# When cross-compiling, or with CBSA_BUILD_RUNTIME set, cbsa::runtime is built from its sources too.

if(CMAKE_VERSION VERSION_LESS 3.20)
  set(cbsa_FOUND FALSE)
  set(cbsa_NOT_FOUND_MESSAGE "cbsa needs CMake 3.20 or later, for depfiles")
  return()
endif()
cmake_policy(PUSH)
cmake_policy(VERSION 3.20)

# Generated code is C, even in a project of C++ alone. CMake enables a language only outside a function.
if(PROJECT_NAME AND NOT CMAKE_C_COMPILER_LOADED)
  if(CMAKE_CROSSCOMPILING AND NOT CMAKE_C_COMPILER AND NOT DEFINED ENV{CC})
    # CMake would take the host's.
    message(FATAL_ERROR "cbsa generates C, so set CMAKE_C_COMPILER in the toolchain file")
  endif()
  enable_language(C)
endif()

# Folders are found from this file's own, so that a prefix can be moved.
function(_cbsa_import)
  include("${CMAKE_CURRENT_LIST_DIR}/cbsa-installed.cmake")
  get_filename_component(here "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
  foreach(folder bindir libdir includedir pkgdatadir)
    file(RELATIVE_PATH path "${cmakedir}" "${${folder}}")
    get_filename_component(${folder} "${here}/${path}" ABSOLUTE)
  endforeach()
  add_executable(cbsa::cbsa IMPORTED)
  set_target_properties(cbsa::cbsa PROPERTIES IMPORTED_LOCATION "${bindir}/cbsa")
  if(TARGET cbsa::runtime)
    return()
  elseif(CMAKE_CROSSCOMPILING OR CBSA_BUILD_RUNTIME)
    include("${CMAKE_CURRENT_LIST_DIR}/cbsa-runtime.cmake")
    _cbsa_build_runtime("${pkgdatadir}")
    return()
  endif()
  separate_arguments(link_libraries UNIX_COMMAND "${link_libraries}")
  separate_arguments(link_options UNIX_COMMAND "${link_options}")
  add_library(cbsa::runtime STATIC IMPORTED)
  set_target_properties(cbsa::runtime PROPERTIES IMPORTED_LOCATION "${libdir}/libcbsa.a"
    INTERFACE_INCLUDE_DIRECTORIES "${includedir}" INTERFACE_LINK_LIBRARIES "${link_libraries}"
    INTERFACE_LINK_OPTIONS "${link_options}")
endfunction()

if(NOT TARGET cbsa::cbsa)
  _cbsa_import()
endif()

function(cbsa_generate target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "SPEC;SYSTEM" "OPTIONS")
  if(NOT given_SPEC OR NOT given_SYSTEM OR given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: cbsa_generate(TARGET SPEC FILE SYSTEM NAME [OPTIONS OPTION...])")
  endif()
  if(NOT CMAKE_C_COMPILER_LOADED)
    message(FATAL_ERROR "cbsa_generate needs the language C: add it to project()")
  endif()
  get_filename_component(spec "${given_SPEC}" ABSOLUTE)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}-generated")
  set(stem "${folder}/${given_SYSTEM}")
  # cbsa leaves an unchanged file untouched, so a stamp records when the spec was last proved.
  add_custom_command(OUTPUT "${stem}.stamp" BYPRODUCTS "${stem}.c" "${stem}.h"
    COMMAND cbsa::cbsa build "${spec}" --system "${given_SYSTEM}" -o "${folder}"
      --depfile "${stem}.d" --depfile-target "${stem}.stamp" --depfile-for cmake ${given_OPTIONS}
    COMMAND "${CMAKE_COMMAND}" -E touch "${stem}.stamp"
    # For make, CMake adds each depfile to this list and drops nothing. A deleted import would then force a proof at each build.
    COMMAND "${CMAKE_COMMAND}" -E rm -f "CMakeFiles/${target}-proof.dir/compiler_depend.internal"
    DEPENDS "${spec}" cbsa::cbsa
    DEPFILE "${stem}.d"
    COMMENT "Proving ${given_SYSTEM}"
    VERBATIM)
  add_custom_target(${target}-proof DEPENDS "${stem}.stamp")
  # Only Ninja notices a byproduct that is missing.
  if(CMAKE_GENERATOR STREQUAL "Unix Makefiles")
    add_custom_target(${target}-outputs
      COMMAND test -f "${stem}.c" && test -f "${stem}.h" || rm -f "${stem}.stamp" VERBATIM)
    add_dependencies(${target}-proof ${target}-outputs)
  endif()
  add_library(${target} STATIC "${stem}.c" "${stem}.h")
  add_dependencies(${target} ${target}-proof)
  target_include_directories(${target} PUBLIC "${folder}")
  target_link_libraries(${target} PUBLIC cbsa::runtime)
  # A folder that links it may not have C enabled.
  target_compile_features(${target} PUBLIC "$<$<BOOL:$<C_COMPILER_ID>>:c_std_99>")
endfunction()

cmake_policy(POP)
