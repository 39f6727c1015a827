find_package(PkgConfig REQUIRED)
pkg_check_modules(check REQUIRED IMPORTED_TARGET check)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC support)
target_compile_definitions(test_support PUBLIC _DEFAULT_SOURCE
                           TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_link_libraries(test_support PUBLIC industrialproto::hal_sim PkgConfig::check m)
iproto_set_up(test_support)

# unit/AREA/test_NAME.c is the program and the test AREA_NAME. Other files there are its helpers.
file(GLOB unit_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} unit/*/*.c)
foreach(source IN LISTS unit_tests)
  if(source MATCHES "^unit/(.+)/test_(.+)\\.c$")
    list(APPEND programs ${CMAKE_MATCH_1}_${CMAKE_MATCH_2})
    add_executable(${CMAKE_MATCH_1}_${CMAKE_MATCH_2} ${source})
  else()
    target_sources(test_support PRIVATE ${source})
  endif()
endforeach()
add_custom_target(unit_tests DEPENDS ${programs})
foreach(program IN LISTS programs)
  target_link_libraries(${program} PRIVATE test_support)
  iproto_set_up(${program})
  add_test(NAME ${program} COMMAND ${program})
  # The library has no heap, and a leak check after each forked test triples its time.
  set_tests_properties(${program} PROPERTIES LABELS unit ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
endforeach()

# Each other folder with a CMakeLists.txt is a suite of its own.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
