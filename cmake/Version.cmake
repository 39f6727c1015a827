# Sets PROJECT_VERSION from the umbrella header. Given to project(), the version would also become
# the CMAKE_PROJECT_VERSION of a parent that has none.

set(version_header ${PROJECT_SOURCE_DIR}/include/industrialproto/industrialproto.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${version_header})
foreach(part IN ITEMS MAJOR MINOR PATCH)
  file(STRINGS ${version_header} definition REGEX "^#define IPROTO_VERSION_${part} ")
  if(NOT definition MATCHES " ([0-9]+)$")
    message(FATAL_ERROR "${version_header} must define IPROTO_VERSION_${part} as a plain number")
  endif()
  set(PROJECT_VERSION_${part} ${CMAKE_MATCH_1})
endforeach()
set(PROJECT_VERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}.${PROJECT_VERSION_PATCH})
