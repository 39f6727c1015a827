/* Naming the points of known devices. */
#include "decode_rig.h"

#include <industrialproto/modbus.h>
#include <string.h>

static const char *const cases[][3] = {
    {"mv110-8ac", "10 04 01 20 00 02 72 BC\n10 04 04 41 96 00 00 0E 95",
     "rtu ch1? ch1.Read?\nrtu ch1=18.75 ch1.Read=18.75"},
    {"mv110-8ac", ":100301000001EB\n:10030280006B", "ascii ch1.iRD?\nascii ch1.iRD:invalid"},
    {"mv110-8ac", "10 06 00 01 00 02 5A 8A\n10 86 03 52 64",
     "rtu ch2.In-t=2\nrtu ch2.In-t:refused"},
    {"mv110-8ac", "10 10 00 01 00 02 04 00 01 00 03 73 9E\n10 10 00 01 00 02 13 49",
     "rtu ch2.In-t=1 ch3.In-t=3\nrtu"},
    {"mv110-8ac", "10 17 00 00 00 01 00 01 00 01 02 00 04 68 AD", "rtu ch2.In-t=4"},
    {"mv110-8ac", "10 10 00 01 00 02 02 00 01 A6 55\n10 03 00 00 01 00 47 1B\n10 07 4D B2",
     "rtu\nrtu\nrtu"},
    {"mv110-8ac", "#HIHGONOKOHUR\n#HIGMONOKKHPMGGGGGGGHRVVG",
     "owen ch3? ch3.Read?\nowen ch3=18.75 ch3.Read=18.75"},
    {"mv110-8ac", "#KGGHONOKVTJMLP", "owen ch1:invalid ch1.Read:invalid"},
    {"mv110-8ac", "#HGGJPJITGIGGGKRTKV\n#HGGGOKGJOMKQ\n#HGGHPJITGIRKVM",
     "owen ch5.In-t=2\nowen Aply\nowen"},
    {"mv110-8ac", "#101B5\n>+18.7509C", "dcon ch2? ch2.Read?\ndcon ch2=18.75 ch2.Read=18.75"},
    {"dcon", "%0102050600\n$01MD2\n!01PUMPC4\n~01O2E",
     "dcon-plain address=2 type=5 baud=6 format=0\ndcon name?\ndcon name=PUMP\ndcon"},
    {"eb3020", "10 01 55 00 00 00 56 16\n10 01 55 00 00 00 6E F9 BD 16",
     "ft12 U?\nft12 U=220 status=0"},
    {"eb3020", "10 01 55 00 80 00 6E F9 3D 16", "ft12 U:invalid status=32768"},
    {"eb3020",
     "10 01 83 00 6E F9 EB 16\n10 01 80 09 00 00 8A 16\n10 01 FF 00 00 00 00 16\n10 01 8E 00 41 00 "
     "D0 16",
     "ft12 high=220\nft12 address=9\nft12 reset\nft12"},
    {"ch3020-1-4", "01 04 00 D8 00 02 F1 F0\n01 04 04 00 00 5C 43 83 75", "rtu Ua?\nrtu Ua=220"},
    {"ch3020-1-4",
     "01 10 00 04 00 02 04 00 00 C8 42 25 AD\n01 10 00 20 00 01 02 00 41 61 00\n01 08 00 01 00 00 "
     "B1 CB",
     "rtu Kn=100\nrtu\nrtu restart"},
    {"svc-35d", "20 10 02 40 88 5A\n20 10 06 40 80 01 88 00 F0 B5",
     "im inputs? relay?\nim inputs=32769 relay=1"},
    {"svc-35d", "20 20 06 88 00 F0 81 00 05 87\n20 A0 00 7A",
     "im timer=5 relay=1\nim timer:refused relay:refused"},
    {"svc-35d", "20 20 06 77 00 F0 81 00 05 D1\n20 20 02 81 00 2C\n20 33 01 81 5C", "im\nim\nim"},
    {"vfd", "2D 01 0A 10 00 00 07 00 00 00 31\n2D 01 0A 10 11 00 01 00 D0 07 F1",
     "vfd P10?\nvfd frequency=20 status=1 P10=17"},
    {"vfd",
     "2D 01 0B 40 20 00 07 00 00 00 40\n2D 01 FF 0F 00 00 27 12 D0 07 3E\n2D 01 FF 0F 00 00 07 11 "
     "00 00 CA\n2D 01 FF 8F 00 00 07 00 00 00 5B",
     "vfd P11.saved=32\nvfd setpoint=20 run=2\nvfd reset\nvfd fault?"},
    {"modbus", "01 03 00 00 00 01 84 0A\n01 03 02 00 05 78 47", "rtu\nrtu"},
    /* A value is never taken from a damaged frame, or from a reply that may be another request's.
     */
    {"mv110-8ac", "10 03 00 00 00 01 87 4B\n10 03 02 00 01 00 00\n10 03 02 00 01 85 87",
     "rtu ch1.In-t?\nrtu!\nrtu"},
};

START_TEST(points_are_named)
{
    decode_start(SHOW_POINTS);
    decode_know(cases[_i][0], NULL, -1);
    assert_decodes(cases[_i][1], cases[_i][2]);
}
END_TEST

START_TEST(a_device_is_known_by_its_address_and_protocol)
{
    decode_start(SHOW_POINTS);
    decode_know("eb3020", NULL, 1);
    decode_know("mv110-8ac", &iproto_rtu_client, 5);
    decode_know("svc-35d", NULL, 6);
    assert_decodes("05 06 00 03 00 01 B9 8E\n06 06 00 03 00 01 B9 BD\n07 06 00 03 00 01 B8 "
                   "6C\n:050600030001F1\n00 06 00 03 00 01 B9 DB",
                   "rtu ch4.In-t=1\nrtu relay=1\nrtu\nascii\nrtu ch4.In-t=1");
}
END_TEST

START_TEST(a_cyclic_broadcast_is_readings_and_not_a_write)
{
    decode_start(SHOW_POINTS);
    decode_know("ch3020-1-4", NULL, -1);
    const char *log =
        decode_text("00 10 00 00 00 2E 5C 00 00 4D 11 00 00 5C 43 00 00 C8 42 00 00 00 00 00 00 00 "
                    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 "
                    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 "
                    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 D9 53");
    ck_assert_ptr_eq(strstr(log, "rtu P=220 Pa=100 Pb=0 "), log);
    ck_assert_ptr_null(strstr(log, "Kn"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, points_are_named, 0, IPROTO_COUNT(cases));
    tcase_add_test(tests, a_device_is_known_by_its_address_and_protocol);
    tcase_add_test(tests, a_cyclic_broadcast_is_readings_and_not_a_write);
}
