foreach(program soak undetected)
  add_executable(${program} ${program}.c history.c kinds.c station.c witness.c)
  target_link_libraries(${program} PRIVATE industrialproto::hal_sim)
  iproto_set_up_strictly(${program})
endforeach()

# A taste under the sanitizers. scripts/soak makes the full runs.
add_test(NAME soak COMMAND soak --transactions 1200)
set_tests_properties(soak PROPERTIES LABELS soak)
