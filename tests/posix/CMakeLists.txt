file(GLOB sources CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS sources)
  string(REGEX REPLACE "^.*/test_(.+)\\.c$" "posix_\\1" program ${source})
  add_executable(${program} ${source} wire.c)
  target_link_libraries(${program} PRIVATE test_support industrialproto::hal_posix)
  iproto_set_up(${program})
  add_test(NAME ${program} COMMAND ${program})
  set_tests_properties(${program} PROPERTIES LABELS posix)
endforeach()

target_link_libraries(posix_board PRIVATE iproto_command)
target_link_libraries(posix_serial_ports PRIVATE iproto_command)

# This test stands between the HAL and the kernel, to play a UART's driver and to count calls.
target_link_options(posix_serial PRIVATE LINKER:--wrap=ttyname_r,--wrap=ioctl,--wrap=read
                    LINKER:--wrap=clock_gettime,--wrap=nanosleep)
