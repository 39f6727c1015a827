"""A site and a real mosquitto."""

import json
import socket

import pytest

from harness import rtu, wait_until
from sites import BUS, Broker, device, hear, start

METER = BUS + device("meter", "eb3020@3", "points = U high user\nwritable = high user reset")


@pytest.fixture
def broker(bench):
    return Broker(bench).start()


def test_values_are_retained_sent_on_change_and_emptied(bench, broker):
    sim = bench.sim("eb3020@3 signal=220")
    site = start(bench, broker.section + METER)
    broker.expect("plant/meter/$status", "online")
    for volts in "110", "55":
        sim.tell(f"signal={volts}")
        broker.expect("plant/meter/U", volts)
    sim.stop()
    broker.expect("plant/meter/$status", "offline")
    # If the port went in the middle of a read, U had been read, and is emptied by the next.
    broker.expect("plant/meter/U", "")
    assert broker.history("plant/meter/U") == ["220", "110", "55", ""]
    assert len(broker.history("plant/meter/high")) == 2
    assert broker.history("plant/$status") == ["online"]
    assert all(retained for _, _, retained in broker.heard)
    assert site.stop().out == ""


@pytest.mark.parametrize("ending, status", [("terminate", 0), ("kill", -9)])
def test_its_end_is_told_however_it_comes(bench, broker, ending, status):
    bench.sim("eb3020@3")
    site = start(bench, broker.section + METER)
    broker.expect("plant/meter/$status", "online")
    broker.publish("plant/$status", "offline", "-r")
    broker.expect("plant/$status", "offline")
    broker.expect("plant/$status", "online")
    getattr(site.process, ending)()
    assert site.finish().status == status
    broker.expect("plant/$status", "offline")
    assert broker.latest["plant/meter/$status"] == ("online" if status else "offline")


def test_everything_is_sent_afresh_to_a_broker_that_comes_and_goes(bench):
    broker = Broker(bench)
    sim = bench.sim("eb3020@3 signal=1 high=128")
    site = start(bench, broker.section + "discovery = ha\n" + METER)
    for volts in "110", "220":
        hear(site.err, "cannot connect to the broker")
        sim.tell(f"signal={volts}")
        broker.start()
        broker.expect("plant/meter/U", volts)
        broker.expect("plant/meter/high", "128")
        broker.expect("plant/$status", "online")
        assert broker.next_on("ha/sensor/plant/meter__U/config")
        assert broker.set("meter/high", "128")["status"] == "ok"
        broker.stop()
    assert site.stop().status == 0


def test_a_broker_that_says_nothing_holds_up_neither_the_log_nor_the_end(bench):
    bench.sim("eb3020@3 signal=220")
    with socket.create_server(("127.0.0.1", 0)) as mute:
        site = start(bench, f"[mqtt]\nhost = 127.0.0.1\nport = {mute.getsockname()[1]}\n"
                     "[log]\nfile = log\n" + METER)
        wait_until(lambda: (bench.folder / "log").read_text().count('"value":220') > 2)
        assert site.stop().status == 0


def test_what_an_earlier_run_left_does_not_pass_for_current(bench, broker):
    for topic, payload in ("U", "220"), ("U/warning", "old"), ("$status", "online"):
        broker.publish(f"plant/meter/{topic}", payload, "-r")
    start(bench, broker.section + f"[bus main]\nport = {bench.pty().path}\ntimeout = 600000\n"
          + device("meter", "eb3020@3"))
    broker.expect("plant/meter/$status", "offline")
    assert broker.latest["plant/meter/U"] == broker.latest["plant/meter/U/warning"] == ""


def test_a_warning_comes_before_its_value_and_is_taken_back(bench, broker):
    sim = bench.sim("cp3020-w signal.ia=4")
    start(bench, broker.section + BUS
          + device("meter", "cp3020-w", "points = Ia\nwritable = reset"))
    broker.expect("plant/meter/Ia", "4")
    sim.tell("signal.ia=6.25")
    broker.expect("plant/meter/Ia/warning", "overload (ADC overflow)")
    assert broker.latest["plant/meter/Ia"] == "4"
    sim.tell("signal.ia=2")
    broker.expect("plant/meter/Ia", "2")
    assert broker.set("meter/reset", "PRESS")["status"] == "ok"
    broker.expect("plant/meter/Ia/warning", "")


def test_writes_and_their_results(bench, broker):
    bench.sim("eb3020@3 high=128")
    start(bench, broker.section + METER.replace("interval = 50", "interval = 600000"))
    broker.expect("plant/meter/high", "128")
    result = broker.set("meter/high", " 240\n")
    assert {**result, "time": 0} == dict(
        time=0, device="eb3020", address=3, bus="main", name="meter", point="high", value=240,
        unit="V", status="ok")
    broker.expect("plant/meter/high", "240")
    for point, payload, why in [
            ("meter/low", "1", "not list it as writable"), ("boiler/high", "1", "no such device"),
            ("meter/high", "21,5", "not a number"), ("meter/high", "", "empty"),
            ("meter/high", "1\0" "0", "not text"), ("meter/high", "9" * 9999, "too long"),
            ("meter/reset", "0", "is a command"), ("meter/user", "x" * 33, "too long")]:
        result = broker.set(point, payload)
        assert (result["status"], result["value"]) == ("rejected", None) and why in result["detail"]
    assert broker.set("meter/user", 'a "b"\x1b')["status"] == "ok"
    broker.expect("plant/meter/user", 'a "b"\\x1B')
    assert broker.history("plant/meter/high") == ["128", "240"]
    assert not any(retained for topic, _, retained in broker.heard if topic.endswith("result"))


def relay(bench, broker, keys=""):
    wire = bench.pty()
    start(bench, f"{broker.section}{keys}[bus main]\nport = {wire.path}\ntimeout = 1000\n"
          "retries = 2\n" + device("relay", "modbus", "writable = hr:0"))
    broker.expect("plant/$status", "online")
    return wire


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
def test_a_retained_message_is_never_carried_out(bench, broker, protocol):
    broker.publish("plant/relay/hr:0/set", "1", "-r")
    wire = relay(bench, broker, f"protocol = {protocol}\n")
    assert "retained" in json.loads(broker.next_on("plant/relay/hr:0/result"))["detail"]
    assert broker.set("relay/hr:0", "", "-r")["status"] == "rejected"
    assert "retained" in broker.set("relay/hr:0", "2", "-r")["detail"]
    burst = bench.launch(["mosquitto_pub", *broker.address, "-t", "plant/relay/hr:0/set",
                          "-r", "-l"])
    burst.finish(b"4\n5\n6\n")
    for _ in range(3):
        assert "retained" in json.loads(broker.next_on("plant/relay/hr:0/result"))["detail"]
    wire.expect_silence(0.05)

    # What stays at the broker does not stand in the way of an ordinary message.
    broker.publish("plant/relay/hr:0/set", "3")
    wire.expect(rtu("01 06 0000 0003"))
    wire.send(rtu("01 06 0000 0003"))
    assert json.loads(broker.next_on("plant/relay/hr:0/result"))["status"] == "ok"
    wire.expect_silence(0.05)


def test_a_write_is_neither_repeated_nor_kept_behind_one_that_failed(bench, broker):
    wire = relay(bench, broker)
    burst = bench.launch(["mosquitto_pub", *broker.address, "-t", "plant/relay/hr:0/set", "-l"])
    burst.finish(b"1\n" * 300)
    wire.expect(rtu("01 06 0000 0001"))
    results = [json.loads(broker.next_on("plant/relay/hr:0/result")) for _ in range(300)]
    assert sorted(result["status"] for result in results) == ["rejected"] * 299 + ["timeout"]
    wire.expect_silence(0.05)


def test_a_device_may_need_function_16_for_one_register(bench, broker):
    wire = bench.pty()
    start(bench, f"{broker.section}[bus main]\nport = {wire.path}\n"
          + device("relay", "modbus", "writable = hr:0\nmultiple = yes"))
    broker.expect("plant/$status", "online")
    broker.publish("plant/relay/hr:0/set", "9")
    wire.expect(rtu("01 10 0000 0001 02 0009"))


def test_a_write_is_not_kept_for_a_port_that_is_absent(bench, broker):
    start(bench, broker.section + METER)
    broker.expect("plant/meter/$status", "offline")
    assert broker.set("meter/high", "240")["status"] == "port-lost"
    bench.sim("eb3020@3 high=128")
    broker.expect("plant/meter/high", "128")
    assert broker.history("plant/meter/high") == ["", "128"]


def test_the_first_write_finds_a_port_that_came_while_nothing_was_read(bench, broker):
    site = start(bench, broker.section + BUS + device("relay", "modbus", "writable = hr:0"))
    broker.expect("plant/$status", "online")
    hear(site.err, "cannot open")
    bench.sim("modbus")
    hear(site.err, "is open again")
    assert broker.set("relay/hr:0", "4")["status"] == "ok"


def test_a_name_is_one_level_whatever_it_holds(bench, broker):
    (bench.folder / "odd.csv").write_text(
        "name,table,address,access\na/b+#%,hr,0,rw\n$status,hr,1,r\nжар,hr,2,r\n")
    bench.sim("modbus hr:0=1,2,3")
    start(bench, broker.section + BUS + device("x/y z", "odd.csv",
                                               "points = a/b+#% $status жар\nwritable = a/b+#%"))
    broker.expect("plant/x%2Fy z/$status", "online")
    assert broker.latest["plant/x%2Fy z/%24status"] == "2"
    assert broker.latest["plant/x%2Fy z/жар"] == "3"
    assert broker.set("x%2Fy z/a%2Fb%2B%23%25", "9")["point"] == "a/b+#%"
    broker.expect("plant/x%2Fy z/a%2Fb%2B%23%25", "9")
