# Other people's Modbus against ours. A peer that is missing fails the build or the tests.
pkg_check_modules(libmodbus REQUIRED IMPORTED_TARGET libmodbus)
add_executable(libmodbus_peer libmodbus_peer.c)
target_compile_definitions(libmodbus_peer PRIVATE _DEFAULT_SOURCE)
target_link_libraries(libmodbus_peer PRIVATE PkgConfig::libmodbus)
iproto_set_up(libmodbus_peer)

include(${CMAKE_CURRENT_LIST_DIR}/../Pytest.cmake)
iproto_add_pytests(peers "LIBMODBUS_PEER=$<TARGET_FILE:libmodbus_peer>")
