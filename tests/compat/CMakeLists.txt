include(${CMAKE_CURRENT_LIST_DIR}/../Pytest.cmake)
iproto_add_pytests(compat "EXAMPLES=$<TARGET_FILE_DIR:example_thermostat>"
                   "ARCHIVES=$<TARGET_FILE_DIR:industrialproto>" "NM=${CMAKE_NM}")
