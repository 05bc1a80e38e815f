cmake_minimum_required(VERSION 3.22)
project(hetcov VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Community detection in networks with node types and covariates")

option(HETCOV_BUILD_PROGRAM "Build the hetcov program, which needs HDF5" ${PROJECT_IS_TOP_LEVEL})
option(HETCOV_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(HETCOV_MPI "Let the program run under MPI" ON)
option(HETCOV_UNITY "Compile each part as one unit: faster from clean, slower after an edit" ON)
option(HETCOV_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(HETCOV_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Parts.cmake)

# Each part is a folder of src/, and may use only the parts before it.
hetcov_library(hetcov PARTS core network model linalg spectral methods metrics theory study io
               USES Eigen3::Eigen Spectra::Spectra Random123::Random123 hwy::hwy fmt::fmt
                    nlohmann_json::nlohmann_json FastFloat::fast_float ZLIB::ZLIB Iconv::Iconv
                    OpenMP::OpenMP_CXX)
hetcov_add_build_info(hetcov)

if(HETCOV_BUILD_PROGRAM)
  hetcov_library(program PARTS store runtime unga cli
                 USES hetcov fmt::fmt nlohmann_json::nlohmann_json ZLIB::ZLIB CLI11::CLI11 HDF5::HDF5 hdf5::hdf5_hl
                      OpenMP::OpenMP_CXX $<$<BOOL:${HETCOV_MPI}>:MPI::MPI_C>)
  if(EXISTS ${PROJECT_SOURCE_DIR}/src/main.cpp)
    add_executable(hetcov_main src/main.cpp)
    hetcov_compile_settings(hetcov_main)
    target_link_libraries(hetcov_main PRIVATE hetcov::program)
    set_target_properties(hetcov_main PROPERTIES OUTPUT_NAME hetcov)
  endif()
endif()

if(HETCOV_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
