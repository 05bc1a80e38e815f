# Run at every build, so that the stored commit is that of the code and not of the last configuration.
set(COMMIT "")
if(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git -c safe.directory=* describe --always --dirty --abbrev=12 --exclude=*
                  WORKING_DIRECTORY ${SOURCE} OUTPUT_VARIABLE COMMIT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(COMMIT STREQUAL "")
  set(COMMIT unknown)
endif()
configure_file(${SOURCE}/cmake/build_info.cpp.in ${OUTPUT} @ONLY)
