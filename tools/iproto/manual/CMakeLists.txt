# The man page is iproto.1.in, with the verbs filled in from the tables that --help prints.
set(page ${PROJECT_BINARY_DIR}/iproto.1)

if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(STATUS "With no CMAKE_CROSSCOMPILING_EMULATOR, the man page leaves the verbs to --help")
  configure_file(iproto.1.in ${page} @ONLY)
  return()
endif()

configure_file(iproto.1.in outline.1 @ONLY)
add_executable(iproto_fill_manual fill.c)
target_link_libraries(iproto_fill_manual PRIVATE iproto_command)
iproto_set_up_strictly(iproto_fill_manual)
add_custom_command(OUTPUT ${page}
                   COMMAND iproto_fill_manual < outline.1 > filled.1
                   COMMAND ${CMAKE_COMMAND} -E rename filled.1 ${page}
                   DEPENDS iproto_fill_manual ${CMAKE_CURRENT_BINARY_DIR}/outline.1)
add_custom_target(iproto_manual ALL DEPENDS ${page})
