# The chips' ports on the host, against registers that are plain memory: for what QEMU does not
# emulate. ASan would claim the addresses, so these are not among the unit tests.
cmake_minimum_required(VERSION 3.21)
project(registers LANGUAGES C)

set(root ${CMAKE_CURRENT_LIST_DIR}/../../..)
set(IPROTO_INSTRUMENT "-fsanitize=undefined -fno-sanitize-recover=all" CACHE STRING "")
add_subdirectory(${root} industrialproto EXCLUDE_FROM_ALL)
find_package(PkgConfig REQUIRED)
pkg_check_modules(check REQUIRED IMPORTED_TARGET check)

enable_testing()
foreach(chip IN ITEMS nrf51 stm32f1)
  add_executable(${chip} test_${chip}.c chip.c ${root}/tests/support/main.c)
  target_include_directories(${chip} PRIVATE ${root}/tests/support)
  target_compile_definitions(${chip} PRIVATE _DEFAULT_SOURCE)
  target_link_libraries(${chip} PRIVATE industrialproto::hal_${chip} PkgConfig::check)
  iproto_set_up(${chip})
  add_test(NAME ${chip} COMMAND ${chip})
endforeach()
