"""pymodbus as a server: pymodbus_server.py tcp PORT | rtu DEVICE."""

import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer

COUNTER = 9


class Inputs(ModbusSequentialDataBlock):
    """Each read is a new sample."""

    def getValues(self, address: int, count: int = 1) -> list[int]:
        self.values[COUNTER] = (self.values[COUNTER] + 1) % 65536
        return super().getValues(address, count)


async def serve(transport: str, place: str) -> None:
    inputs = Inputs(0, [0x428C, 0, 0x428F, 0, 0x3FA0, 0, 0xC020, 0, 3] + [0] * 7)
    discretes = ModbusSequentialDataBlock(0, [i % 3 == 0 for i in range(16)])
    coils = ModbusSequentialDataBlock(0, [False] * 16)
    unit = ModbusSlaveContext(di=discretes, co=coils, ir=inputs, hr=ModbusSequentialDataBlock(0, [0] * 16), zero_mode=True)
    context = ModbusServerContext({1: unit}, single=False)
    if transport == "tcp":
        server = ModbusTcpServer(context, address=("127.0.0.1", int(place)))
        running = asyncio.create_task(server.serve_forever())
        await server.serving
    else:
        server = ModbusSerialServer(context, ModbusRtuFramer, port=place, baudrate=115200)
        await server.start()
        running = asyncio.create_task(server.serve_forever())
    print("serving", flush=True)
    await running


asyncio.run(serve(*sys.argv[1:]))
