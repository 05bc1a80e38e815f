find_package(doctest REQUIRED)
find_package(rapidcheck REQUIRED)

add_library(test_support OBJECT)
hetcov_compile_settings(test_support)
hetcov_add_folders(test_support ${CMAKE_CURRENT_SOURCE_DIR} support)
target_compile_options(test_support PRIVATE -O0)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC HETCOV_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC hetcov doctest::doctest rapidcheck hetcov_uses::fmt hetcov_uses::Eigen3
                                          hetcov_uses::hwy hetcov_uses::nlohmann_json OpenMP::OpenMP_CXX ZLIB::ZLIB)

# The suite "accuracy" averages over many fits, along paths that other tests take too.
if(HETCOV_SANITIZE)
  set(test_filter --test-suite-exclude=accuracy)
endif()

# One program for each part: tests/PART/*.cpp becomes test_PART.
function(hetcov_test_parts library)
  foreach(part IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${part}/*.cpp)
    if(sources)
      add_executable(test_${part})
      hetcov_compile_settings(test_${part})
      hetcov_add_folders(test_${part} ${CMAKE_CURRENT_SOURCE_DIR} ${part})
      target_link_libraries(test_${part} PRIVATE test_support ${library})
      target_compile_options(test_${part} PRIVATE -O0)  # Tests take longer to compile than to run.
      add_test(NAME ${part} COMMAND test_${part} ${test_filter})
    endif()
  endforeach()
endfunction()

hetcov_test_parts(hetcov ${HETCOV_LIBRARY_PARTS})
if(HETCOV_BUILD_PROGRAM)
  hetcov_test_parts("hetcov_program;HDF5::HDF5" ${HETCOV_PROGRAM_PARTS})
endif()

if(HETCOV_SANITIZE)
  return()  # The rest are benchmarks.
endif()

add_executable(hetcov_probe)
hetcov_compile_settings(hetcov_probe)
hetcov_add_folders(hetcov_probe ${CMAKE_CURRENT_SOURCE_DIR} benchmarks)
target_include_directories(hetcov_probe PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(hetcov_probe PRIVATE hetcov hetcov_uses::fmt hetcov_uses::hwy OpenMP::OpenMP_CXX)

add_executable(hetcov_gap accuracy/gap.cpp support/random_models.cpp)
add_executable(hetcov_fits accuracy/fits.cpp support/fit_trials.cpp)
foreach(program hetcov_gap hetcov_fits)
  hetcov_compile_settings(${program})
  target_include_directories(${program} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${program} PRIVATE hetcov hetcov_uses::fmt)
endforeach()

# For tests/benchmarks/large.py.
if(HETCOV_BUILD_PROGRAM)
  foreach(name instant simulate)
    add_executable(hetcov_${name} EXCLUDE_FROM_ALL scale/${name}.cpp)
    hetcov_compile_settings(hetcov_${name})
    target_include_directories(hetcov_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(hetcov_${name} PRIVATE hetcov_program hetcov_uses::fmt hetcov_uses::nlohmann_json)
  endforeach()
endif()
