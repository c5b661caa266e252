# find_package(cbsa) gives the targets cbsa::cbsa (the compiler) and cbsa::runtime (libcbsa), and
#
#   cbsa_generate(TARGET SPEC FILE SYSTEM NAME [OPTIONS OPTION...])
#
# which adds TARGET, a static library of the system's C. It is built only once the spec is proved.

if(CMAKE_VERSION VERSION_LESS 3.20)
  set(cbsa_FOUND FALSE)
  set(cbsa_NOT_FOUND_MESSAGE "cbsa needs CMake 3.20 or later, for depfiles")
  return()
endif()
cmake_policy(PUSH)
cmake_policy(VERSION 3.20)

# Folders are found from this file's own, so that a prefix can be moved.
function(_cbsa_import)
  include("${CMAKE_CURRENT_LIST_DIR}/cbsa-installed.cmake")
  get_filename_component(here "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
  foreach(folder bindir libdir includedir)
    file(RELATIVE_PATH path "${cmakedir}" "${${folder}}")
    get_filename_component(${folder} "${here}/${path}" ABSOLUTE)
  endforeach()
  add_executable(cbsa::cbsa IMPORTED)
  set_target_properties(cbsa::cbsa PROPERTIES IMPORTED_LOCATION "${bindir}/cbsa")
  add_library(cbsa::runtime STATIC IMPORTED)
  set_target_properties(cbsa::runtime PROPERTIES IMPORTED_LOCATION "${libdir}/libcbsa.a"
    INTERFACE_INCLUDE_DIRECTORIES "${includedir}" INTERFACE_LINK_LIBRARIES "m;pthread")
  separate_arguments(link_options UNIX_COMMAND "${link_options}")
  set_property(TARGET cbsa::runtime PROPERTY INTERFACE_LINK_OPTIONS ${link_options})
endfunction()

if(NOT TARGET cbsa::cbsa)
  _cbsa_import()
endif()

function(cbsa_generate target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "SPEC;SYSTEM" "OPTIONS")
  if(NOT given_SPEC OR NOT given_SYSTEM OR given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: cbsa_generate(TARGET SPEC FILE SYSTEM NAME [OPTIONS OPTION...])")
  endif()
  get_filename_component(spec "${given_SPEC}" ABSOLUTE)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}-generated")
  set(stem "${folder}/${given_SYSTEM}")
  # cbsa leaves an unchanged file untouched, so a stamp records when the spec was last proved.
  add_custom_command(OUTPUT "${stem}.stamp" BYPRODUCTS "${stem}.c" "${stem}.h"
    COMMAND cbsa::cbsa build "${spec}" --system "${given_SYSTEM}" -o "${folder}"
      --depfile "${stem}.d" --depfile-target "${stem}.stamp" ${given_OPTIONS}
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
  target_compile_features(${target} PUBLIC c_std_99)
endfunction()

cmake_policy(POP)
