"""A line's PLC as docs/line.md describes it, on pymodbus: line_plc.py PORT. It prints what it saw as JSON."""
import json
import struct
import sys
import time

from pymodbus.client import ModbusTcpClient

LOAD, START, UNLOAD = 1, 2, 5
ARMED, DRIVES_ON, UNDER_LOAD, STOPPED_FOR_HEARTBEAT = 1 << 1, 1 << 3, 1 << 5, 1 << 12

client = ModbusTcpClient("127.0.0.1", port=int(sys.argv[1]), timeout=30)
outputs = [0] * 42
inputs = {}


def words(data):
    return list(struct.unpack(f">{len(data) // 2}H", data))


def raw(first, count):
    return struct.pack(f">{count}H", *(inputs[first + i] for i in range(count)))


def real(register):
    return struct.unpack(">f", raw(register, 2))[0]


def scan_until(condition, writes=True):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        inputs.update(enumerate(client.read_holding_registers(100, count=100, slave=1).registers, 100))
        outputs[0] = inputs[101]
        if writes:
            assert not client.write_registers(0, outputs, slave=1).isError()
        if condition():
            return
        time.sleep(0.01)
    sys.exit(f"waited in vain, at {inputs}")


def send(code, name="", diameter_mm=0.0, program=0):
    outputs[1:4] = code, outputs[2] + 1, program
    outputs[4:20] = words(name.encode().ljust(32, b"\0"))
    outputs[22:24] = words(struct.pack(">f", diameter_mm))
    scan_until(lambda: inputs[107] == outputs[2] and inputs[109] != 1)
    return inputs[109]


def result():
    scan_until(lambda: inputs[150] >= 2 and not inputs[102] & DRIVES_ON)
    return {"verdict": inputs[150], "own": inputs[151] == outputs[2], "end": inputs[152], "number": struct.unpack(">I", raw(156, 2))[0],
            "id": raw(158, 16).rstrip(b"\0").decode(), "peak_force_kn": real(174), "plastic_strain": real(180)}


scan_until(lambda: inputs[102] & ARMED)
assert (inputs[100], real(110)) == (1, 123456.0)
seen = {"results": []}
for name, diameter_mm in ("L-1", 10), ("L-2", 8.1), ("L-3", 12):
    assert send(LOAD, name, diameter_mm) == 2 and inputs[150] == 0
    assert send(START, name) == 2 and inputs[150] == 1
    seen["results"].append(result())

seen["used"] = send(START, "L-3")
seen["impossible"] = send(LOAD, "L-4", -1)
seen["not_loaded"] = send(START, "L-4")

# The PLC falls silent in the middle of a slow stroke.
assert send(LOAD, "L-4", program=7) == 2 and send(START, "L-4") == 2
scan_until(lambda: inputs[102] & UNDER_LOAD)
scan_until(lambda: inputs[102] & STOPPED_FOR_HEARTBEAT, writes=False)
seen["abandoned"] = result()
seen["unarmed"] = send(UNLOAD)
outputs[1] = 0
scan_until(lambda: inputs[102] & ARMED)
assert send(UNLOAD) == 2
scan_until(lambda: not inputs[102] & (DRIVES_ON | UNDER_LOAD))
print(json.dumps(seen))
