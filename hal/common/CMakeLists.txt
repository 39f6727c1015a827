iproto_add_library(hal_uart uart.c flash.c)
