# Literal test vectors that need no test framework, so that they run on any processor.
cmake_minimum_required(VERSION 3.21)
project(vectors LANGUAGES C)

# Arithmetic that overflows an int of this size stops the program, even if the result came out right.
set(IPROTO_INSTRUMENT "-fsanitize=shift,signed-integer-overflow -fsanitize-undefined-trap-on-error")
add_subdirectory(../../.. industrialproto EXCLUDE_FROM_ALL)
target_compile_options(industrialproto PRIVATE
  -Werror=overflow -Werror=shift-count-overflow -Werror=type-limits -Werror=pedantic)

add_library(harness STATIC harness.c exchange.c)
target_link_libraries(harness PUBLIC industrialproto::hal_sim)
iproto_set_up(harness)

enable_testing()
file(GLOB sources CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE harness)
  iproto_set_up(${name})
  add_test(NAME ${name} COMMAND ${name})
  # simavr has no exit status to give.
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "[1-9][0-9]* checks, 0 failed"
                       TIMEOUT 90)
endforeach()
