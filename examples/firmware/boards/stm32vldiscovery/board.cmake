set(board_cpu cortex-m3)
set(board_chip stm32f1)
