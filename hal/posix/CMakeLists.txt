file(GLOB sources CONFIGURE_DEPENDS *.c)
iproto_add_library(hal_posix ${sources})
