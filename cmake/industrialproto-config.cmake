include("${CMAKE_CURRENT_LIST_DIR}/industrialproto-targets.cmake")

# A component is a HAL, such as hal_posix. Which are installed depends on the system built for.
foreach(_iproto_component IN LISTS industrialproto_FIND_COMPONENTS)
  if(TARGET industrialproto::${_iproto_component})
    set(industrialproto_${_iproto_component}_FOUND TRUE)
  elseif(industrialproto_FIND_REQUIRED_${_iproto_component})
    set(industrialproto_FOUND FALSE)
    set(industrialproto_NOT_FOUND_MESSAGE "This installation has no ${_iproto_component}.")
  endif()
endforeach()
