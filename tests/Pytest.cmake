include_guard()

# Debian's own Python, since that is the one that sees its python3-* packages.
find_program(IPROTO_PYTHON python3 HINTS /usr/bin REQUIRED)

# Makes each test_NAME.py of the calling folder the test SUITE_NAME. Further arguments are
# NAME=VALUE for the environment, where IPROTO is the built command.
function(iproto_add_pytests suite)
  file(GLOB files CONFIGURE_DEPENDS test_*.py)
  foreach(file IN LISTS files)
    string(REGEX REPLACE "^.*/test_(.+)\\.py$" "${suite}_\\1" name ${file})
    add_test(NAME ${name} COMMAND ${IPROTO_PYTHON} -B -m pytest -q -p no:cacheprovider ${file})
    set_tests_properties(${name} PROPERTIES LABELS ${suite} TIMEOUT 600
                         ENVIRONMENT "IPROTO=$<TARGET_FILE:iproto>;${ARGN}")
  endforeach()
endfunction()
