/* What each protocol's frames are said to hold. */
#include "decode_rig.h"

static const char *const cases[][2] = {
    {"11 01 00 13 00 0A 4F 58\n11 01 02 CD 01 ED 6F",
     "rtu@17 > function=1(read coils) start=19 count=10\n"
     "rtu@17 <1 function=1(read coils) start=19 count=10 byte_count=2 bits=1,0,1,1,0,0,1,1,1,0"},
    {"11 02 01 81 65 28",
     "rtu@17 < function=2(read discrete inputs) byte_count=1 bits=1,0,0,0,0,0,0,1"},
    {":0104040102FFFFF6",
     "ascii@1 < function=4(read input registers) byte_count=4 registers=258,65535"},
    {"01 05 00 AC FF 00 4C 1B", "rtu@1 > function=5(write coil) start=172 value=65280"},
    {"00 06 00 01 00 03 99 DA", "rtu@0* > function=6(write register) start=1 value=3"},
    {"01 07 41 E2\n01 07 6D E3 DD", "rtu@1 > function=7(read exception status)\nrtu@1 <1 "
                                    "function=7(read exception status) outputs=109"},
    {"01 08 00 0B 00 00 91 C9", "rtu@1 > function=8(diagnostics) sub_function=11 data=0000"},
    {"01 0B FF FF 01 08 A4 79", "rtu@1 < function=11(get event counter) busy=65535 events=264"},
    {"01 0C 08 00 00 01 08 01 21 20 00 0D C1",
     "rtu@1 < function=12(get event log) byte_count=8 busy=0 events=264 messages=289 data=2000"},
    {"01 0F 00 13 00 03 01 05 CA 97",
     "rtu@1 > function=15(write coils) start=19 count=3 byte_count=1 bits=1,0,1"},
    {"01 10 00 01 00 02 04 00 0A 01 02 92 30\n01 10 00 01 00 02 10 08",
     "rtu@1 > function=16(write registers) start=1 count=2 byte_count=4 registers=10,258\n"
     "rtu@1 <1 function=16(write registers) start=1 count=2"},
    {"01 11 02 41 FF CD 2C", "rtu@1 < function=17(report server id) byte_count=2 data=41FF"},
    {"01 14 07 06 00 04 00 01 00 01 98 E4\n01 14 04 03 06 0D FE 9C 41",
     "rtu@1 > function=20(read file records) byte_count=7 reference=6 file=4 record=1 count=1\n"
     "rtu@1 <1 function=20(read file records) byte_count=4 length=3 reference=6 data=0DFE"},
    {"01 15 09 06 00 04 00 07 00 01 06 AF C5 5E",
     "rtu@1 > function=21(write file records) byte_count=9 reference=6 file=4 record=7 count=1 "
     "data=06AF"},
    {"01 16 00 04 00 F2 00 25 67 EE",
     "rtu@1 > function=22(mask write register) start=4 and_mask=242 or_mask=37"},
    {"01 17 00 03 00 01 00 0E 00 01 02 00 FF E5 CF\n01 17 02 00 FE 3C 34",
     "rtu@1 > function=23(read and write registers) start=3 count=1 write_start=14 write_count=1 "
     "byte_count=2 registers=255\n"
     "rtu@1 <1 function=23(read and write registers) start=3 count=1 byte_count=2 registers=254"},
    {"01 18 04 DE 03 47\n01 18 00 04 00 01 01 B8 B8 24",
     "rtu@1 > function=24(read FIFO queue) start=1246\nrtu@1 <1 function=24(read FIFO queue) "
     "byte_count=4 count=1 registers=440"},
    {"01 2B 0E 01 00 70 77\n01 2B 0E 01 01 00 00 02 00 02 41 42 01 01 43 FC C8",
     "rtu@1 > function=43(encapsulated interface) mei_type=14 access=1 object=0\n"
     "rtu@1 <1 function=43(encapsulated interface) mei_type=14 access=1 conformity=1 "
     "more_follows=0 next_object=0 count=2 object_ids=0,1 objects=AB,C"},
    {"01 2B 0D 55 B5 7F", "rtu@1 > function=43(encapsulated interface) mei_type=13 data=55"},
    {"01 83 02 C0 F1",
     "rtu@1 < function=3(read holding registers) exception=2(illegal data address)"},
    {"01 41 12 34 5C BB\n01 41 56 90 6E",
     "rtu@1 ? function=65 data=1234\nrtu@1 <1 function=65 data=56"},
    {"12 34 00 00 00 06 00 03 00 05 00 01",
     "tcp@0 > transaction=4660 function=3(read holding registers) start=5 count=1"},
    {"#HGHGTMOHPGMO", "owen@16 > request_flag=1(read) hash=D681 data="},
    {"#HGHIPJITGGGJQVVR\n#HGGJPJITGHGGGJTLNM",
     "owen@16 > request_flag=1(read) hash=932D data=0003 index=3\nowen@16 <1 request_flag=0 "
     "hash=932D data=010003"},
    {"#HGGJGIJJIOTMOHRPPO",
     "owen@16 < request_flag=0 hash=0233 data=28D681 error=40(unknown parameter) failed_hash=D681"},
    {"#NTIHHIJKGLVPVN", "owen11@1001 ? request_flag=0 hash=1234 data=05"},
    {"#VVGGOKGJMQPV", "owen@255* > request_flag=0 hash=8403 data="},
    {"#0A94\n>+07.331-101.45EB",
     "dcon@10 > lead=# meaning=read all channels\ndcon <1 lead=> values=7.331,-101.45"},
    {"#013B7\n?01A0", "dcon@1 > lead=# command=3 meaning=read one channel channel=3\ndcon@1 <1 "
                      "lead=? meaning=refused"},
    {"$01MD2\n>!01PUMP02",
     "dcon@1 > lead=$ command=M meaning=read the name\ndcon@1 <1 lead=! data=PUMP"},
    {"$012B7\n!01050241AE", "dcon@1 > lead=$ command=2 meaning=read the setup\ndcon@1 <1 lead=! "
                            "type=05 baud_code=2 format=65(percent, checksum)"},
    {"$016\n!0F0100",
     "dcon-plain@1 > lead=$ command=6 meaning=read digital I/O\ndcon-plain <1 lead=! io=3841"},
    {"%0102050602\n!02",
     "dcon-plain@1 > lead=% command=02050602 meaning=write the setup new_address=2 type=05 "
     "baud_code=6 baud=9600 format=2(hex)\ndcon-plain@2 <1 lead=!"},
    {"~**D2", "dcon > lead=~"},
    {"@01FF2D\n>3E", "dcon@1 > lead=@ command=FF\ndcon <1 lead=>"},
    {"10 03 55 00 00 00 58 16\n10 03 55 00 10 00 6E F9 CF 16",
     "ft12@3 > function=85(voltage) data=000000\nft12@3 <1 function=85(voltage) flags=4096 "
     "data=006EF9 value=220"},
    {"10 03 55 00 80 00 6E F9 3F 16",
     "ft12@3 < function=85(voltage) flags=32768(results not valid) data=006EF9"},
    {"10 03 91 00 80 00 40 F2 46 16",
     "ft12@3 < function=145(read the ratio) flags=32768(results not valid) data=0040F2 value=1"},
    {"10 00 A2 00 6E F9 09 16", "ft12@0 > function=162(calibrate) data=006EF9 value=220"},
    {"10 FA 77 09 00 00 7A 16", "ft12@250* > function=119(take a snapshot) data=090000"},
    {"10 03 E7 00 00 01 02 03 F0 16", "ft12@3 < function=231 flags=0 data=010203"},
    {"20 10 02 40 88 5A\n20 10 06 40 80 01 88 00 F0 B5",
     "im@32 > function=16(read) count=2 codes=4088\nim@32 <1 function=16(read) count=6 "
     "data=4080018800F0"},
    {"20 20 03 81 00 64 0B\n20 A0 00 7A", "im@32 > function=32(write) count=3 data=810064\nim@32 "
                                          "<1 function=32(write) failure=1(refused) count=0"},
    {"20 33 01 55 6A", "im@32 ? function=51 count=1 data=55"},
    {"2D 01 0A 10 00 00 07 00 00 00 31\n2D 01 0A 10 11 00 09 82 D0 07 7B",
     "vfd@1 > command=1(read) parameter=10 value=0 control=7(not enabled) setpoint=0\n"
     "vfd@1 <1 command=1(read) parameter=10 value=17 status=33289(remote control, reverse, "
     "accelerating, not at the setpoint) frequency=20"},
    {"2D80FF0F000012128813C6", "vfd-ascii@128* > command=0(none) value=0 control=4626(stop, coast, "
                               "forward, take the setpoint) setpoint=50"},
    {"2D 01 FF 8F 00 00 07 00 00 00 5B\n2D 01 FF 8F 08 00 07 00 00 00 53",
     "vfd@1 > command=8(read the fault code) value=0 control=7(not enabled) setpoint=0\n"
     "vfd@1 <1 command=8(read the fault code) fault=8(undervoltage) status=7(remote control, "
     "stopped, fault) frequency=0"},
    {"2D 01 C8 70 04 00 00 00 00 00 90",
     "vfd@1 < command=7(refused) parameter=200 error=4(no such parameter) status=0 frequency=0"},
    {"2D 21 00 F0 00 00 07 10 00 00 EB",
     "vfd@1 > command=15 parameter=0 value=0 control=4103 setpoint=0"},
};

START_TEST(fields_are_labelled)
{
    decode_start(SHOW_HEAD | SHOW_FIELDS);
    assert_decodes(cases[_i][0], cases[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, fields_are_labelled, 0, IPROTO_COUNT(cases));
}
