"""A pymodbus server for unit 5: pymodbus_server.py rtu|ascii PATH. It prints "ready"."""
import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.device import ModbusDeviceIdentification
from pymodbus.server.async_io import ModbusSerialServer
from pymodbus.transaction import ModbusAsciiFramer, ModbusRtuFramer

FRAMERS = {"rtu": ModbusRtuFramer, "ascii": ModbusAsciiFramer}
CELLS = range(2048)


async def serve(framing: str, path: str) -> None:
    """Input register N holds 1000 + N, and every third discrete input is on."""
    unit = ModbusSlaveContext(
        co=ModbusSequentialDataBlock(0, [False for _ in CELLS]),
        di=ModbusSequentialDataBlock(0, [n % 3 == 0 for n in CELLS]),
        hr=ModbusSequentialDataBlock(0, [0 for _ in CELLS]),
        ir=ModbusSequentialDataBlock(0, [1000 + n for n in CELLS]),
        zero_mode=True,
    )
    server = ModbusSerialServer(
        ModbusServerContext({5: unit}, single=False),
        FRAMERS[framing],
        ModbusDeviceIdentification({0: "V", 1: "P", 2: "1"}),
        port=path,
    )
    await server.start()
    print("ready", flush=True)
    await server.serve_forever()


if __name__ == "__main__":
    asyncio.run(serve(*sys.argv[1:]))
