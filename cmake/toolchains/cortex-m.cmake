# What the Cortex-M toolchain files share. They set `cpu`.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR arm)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_EXECUTABLE_SUFFIX_C .elf)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)

# These change no code. They write the side files that scripts/footprint works the stack out from.
set(analysis "-g -fcallgraph-info=su -fdump-tree-optimized")
set(CMAKE_C_FLAGS_INIT "-mcpu=${cpu} -mthumb -ffunction-sections -fdata-sections ${analysis}")
set(CMAKE_EXE_LINKER_FLAGS_INIT "--specs=nano.specs -Wl,--gc-sections")
