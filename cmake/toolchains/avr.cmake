# A 16-bit int and a 32-bit double. Constants lie in RAM on an AVR, and this one has the most.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR avr)
set(CMAKE_C_COMPILER avr-gcc)
# In avr-gcc 5.4 the postreload pass can reuse a pointer register that has been overwritten.
set(CMAKE_C_FLAGS_INIT "-mmcu=atmega1284p -fdisable-rtl-postreload")
set(CMAKE_EXE_LINKER_FLAGS_INIT "-Wl,--gc-sections")
set(CMAKE_CROSSCOMPILING_EMULATOR simavr -m atmega1284p -f 16000000)
