set(board_cpu cortex-m0)
set(board_chip nrf51)
