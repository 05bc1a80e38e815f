cmake_minimum_required(VERSION 4.4)
project(hetcov VERSION 1.2.0 LANGUAGES C CXX
        DESCRIPTION "Community detection in networks with node types and covariates")

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)
  message(FATAL_ERROR "hetcov needs GCC 16, and ${CMAKE_CXX_COMPILER} is ${CMAKE_CXX_COMPILER_VERSION}. Name another "
                      "in CXX and configure with --fresh, or take one from conda-forge as docs/getting-started.md shows.")
endif()

option(HETCOV_BUILD_PROGRAM "Build the hetcov program, which needs HDF5" ${PROJECT_IS_TOP_LEVEL})
option(HETCOV_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(HETCOV_PYTHON_PACKAGE "Build the compiled part of the Python package" OFF)
option(HETCOV_MPI "Let the program run under MPI" ON)
option(HETCOV_UNITY "Compile each part as one unit: faster from clean, slower after an edit" ON)
option(HETCOV_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(HETCOV_WERROR "Treat warnings as errors" OFF)
option(HETCOV_SYSTEM_LIBRARIES "Prefer installed libraries to the pinned versions" ON)
set(HETCOV_R_PACKAGE "" CACHE PATH "The folder of the R package, to build its compiled part")
set(HETCOV_DEPENDENCY_DIR ${PROJECT_BINARY_DIR}/dependencies CACHE PATH "Where pinned libraries are, or are fetched to")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Parts.cmake)

# Each part is a folder of src/, and may use only the parts before it.
set(HETCOV_LIBRARY_PARTS core network model linalg spectral likelihood methods metrics summaries theory external settings study io)
set(HETCOV_PROGRAM_PARTS store runtime api unga cli)

hetcov_library(hetcov NAME hetcov PARTS ${HETCOV_LIBRARY_PARTS}
               USES Eigen3 Spectra Random123 hwy fmt nlohmann_json FastFloat pugixml minizip muparser
               LINKS ${HETCOV_LINKED_FILES} ZLIB::ZLIB Iconv::Iconv OpenMP::OpenMP_CXX)
target_sources(hetcov PRIVATE ${HETCOV_FETCHED_SOURCES})
set_source_files_properties(${HETCOV_FETCHED_SOURCES} PROPERTIES COMPILE_OPTIONS -w)  # Their warnings are not ours.
hetcov_add_build_info(hetcov)
hetcov_add_worker_scripts(hetcov)
if(HETCOV_SANITIZE)  # This file is nearly all Eigen, which sanitizers make very slow.
  set_source_files_properties(src/spectral/reference/dense_solver.cpp PROPERTIES
                              COMPILE_OPTIONS "-O1;-fno-sanitize=all" SKIP_UNITY_BUILD_INCLUSION ON)
endif()

if(HETCOV_BUILD_PROGRAM)
  hetcov_library(hetcov_program NAME program PARTS ${HETCOV_PROGRAM_PARTS}
                 USES fmt nlohmann_json CLI11
                 LINKS ZLIB::ZLIB HDF5::HDF5 hdf5::hdf5_hl OpenMP::OpenMP_CXX)
  target_link_libraries(hetcov_program PUBLIC hetcov)
  target_compile_definitions(hetcov_program PRIVATE HETCOV_WITH_MPI=$<BOOL:${HETCOV_MPI}>)
  target_compile_options(hetcov_program PRIVATE $<$<BOOL:${HETCOV_SANITIZE}>:-O0>)  # It computes little.
  hetcov_compile_quickly(hetcov_program api cli unga)
  if(HETCOV_MPI)
    target_link_libraries(hetcov_program PRIVATE MPI::MPI_C)
  endif()

  add_executable(hetcov_main src/main.cpp)
  hetcov_compile_settings(hetcov_main)
  target_link_libraries(hetcov_main PRIVATE hetcov_program)
  set_target_properties(hetcov_main PROPERTIES OUTPUT_NAME hetcov)
endif()

if(HETCOV_PYTHON_PACKAGE OR HETCOV_R_PACKAGE)
  add_subdirectory(bindings)
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  include(cmake/Install.cmake)
endif()

if(HETCOV_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
