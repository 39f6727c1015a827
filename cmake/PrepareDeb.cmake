# cpack runs this on the staged files.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()

# Debian wants man pages compressed, with no time stamp.
file(GLOB_RECURSE pages ${CPACK_TEMPORARY_DIRECTORY}/iproto.1)
foreach(page IN LISTS pages)
  execute_process(COMMAND gzip -9n ${page} COMMAND_ERROR_IS_FATAL ANY)
endforeach()

# The builder's umask must not decide who can enter the package's folders.
execute_process(COMMAND chmod -R go+rX,go-w ${CPACK_TEMPORARY_DIRECTORY} COMMAND_ERROR_IS_FATAL ANY)
