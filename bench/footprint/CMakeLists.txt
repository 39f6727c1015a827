# The programs that scripts/footprint measures: PROTOCOL_ROLE.c becomes PROTOCOL-ROLE.elf.
cmake_minimum_required(VERSION 3.21)

set(root ${CMAKE_CURRENT_LIST_DIR}/../..)
set(CMAKE_TOOLCHAIN_FILE ${root}/cmake/toolchains/cortex-m0.cmake)
set(CMAKE_BUILD_TYPE MinSizeRel CACHE STRING "The build type")
project(footprint LANGUAGES C)

add_subdirectory(${root} industrialproto EXCLUDE_FROM_ALL)
add_library(harness STATIC stub_port.c harness_map.c harness_run.c)
target_link_libraries(harness PUBLIC industrialproto)

# With no start-up files, none of libc can hide in the empty program.
file(GLOB programs CONFIGURE_DEPENDS empty.c *_server.c *_client.c)
foreach(source IN LISTS programs)
  cmake_path(GET source STEM name)
  string(REPLACE _ - name ${name})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE harness)
  target_link_options(${name} PRIVATE -nostartfiles -Wl,--entry=main)
  iproto_set_up_strictly(${name})
endforeach()
