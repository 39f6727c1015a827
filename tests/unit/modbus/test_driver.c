/* Points over Modbus: how reads are merged, and how writes are made. */
#include "modbus_rig.h"

#include <industrialproto/devices/generic_modbus.h>
#include <industrialproto/job.h>

static iproto_target_t target;
static iproto_item_t items[2001];
static size_t count;

static void start(int listener)
{
    modbus_start_client(listener);
    assert_status(iproto_target_init(&target, &iproto_device_modbus, NULL), IPROTO_OK);
    target.line = rig.peer.line;
}

/* Adds each cell that the name stands for, joined to the one before, and returns the first. */
static iproto_item_t *add(const char *name, int64_t value)
{
    iproto_item_t *first = &items[count];
    for (uint32_t nth = 0, span = 1; nth < span; nth++, count++) {
        assert_status(iproto_item_init_nth(&items[count], &target, name, nth, &span), IPROTO_OK);
        iproto_value_set_integer(&items[count].value, value);
        items[count].with_previous = nth > 0;
    }
    return first;
}

static void read_all(iproto_status_t wanted)
{
    assert_status(iproto_read(&rig.client, &target, items, count), wanted);
    assert_script_done();
}

static void write_all(iproto_status_t wanted)
{
    assert_status(iproto_write(&rig.client, &target, items, count), wanted);
    assert_script_done();
}

START_TEST(merges_neighbours_in_any_order_and_nothing_else)
{
    start(_i);
    add("hr:7", 0);
    add("coil:5", 0);
    add("hr:5:i32:cdab", 0);
    add("hr:9", 0);
    add("hr:6", 0);
    add("ir:8", 0);
    add("coil:4", 0);
    rig_script(hex("01 03 0005 0003 15CA"), hex("01 03 06 FFFE FFFF 0007 5D48"));
    rig_script(hex("01 01 0004 0002 FC0A"), hex("01 01 01 FE D008"));
    rig_script(hex("01 03 0009 0001 5408"), hex("01 03 02 0009 7842"));
    rig_script(hex("01 04 0008 0001 B008"), hex("01 04 02 0008 B8F6"));
    read_all(IPROTO_OK);
    const int64_t wanted[] = {7, 1, -2, 9, 65535, 8, 0};
    for (size_t i = 0; i < IPROTO_COUNT(wanted); i++) {
        ck_assert_int_eq(items[i].value.as.integer, wanted[i]);
    }
}
END_TEST

START_TEST(fills_a_request_to_the_limit_without_splitting_a_value)
{
    start(_i);
    add("hr:0-125", 0);
    add("ir:0-125:u32", 0);
    rig_script(hex("01 03 0000 007D 85EB"), hex("01 03 FA 250x00 08E8"));
    rig_script(hex("01 03 007D 0001 1412"), hex("01 03 02 0000 B844"));
    rig_script(hex("01 04 0000 007C F1EB"), hex("01 04 F8 248x00 F117"));
    rig_script(hex("01 04 007C 0002 B013"), hex("01 04 04 4x00 FB84"));
    read_all(IPROTO_OK);
    count = 0;
    add("di:63535-65535", 0);
    rig_script(hex("01 02 F82F 07D0 7B0F"), hex("01 02 FA 250x00 F76B"));
    rig_script(hex("01 02 FFFF 0001 B9EE"), hex("01 02 01 01 6048"));
    read_all(IPROTO_OK);
    ck_assert_int_eq(items[2000].value.as.integer, 1);
}
END_TEST

START_TEST(keeps_to_the_devices_limit_groups_and_bridges)
{
    start(_i);
    iproto_route_t route = *target.route;
    route.read_limit = 4;
    target.route = &route;
    add("hr:0", 0);
    add("hr:3", 0)->place.bridges = true;
    add("hr:4", 0);
    add("hr:5", 0)->place.group = 1;
    rig_script(hex("01 03 0000 0004 4409"), hex("01 03 08 0000 0001 0002 0003 49D6"));
    rig_script(hex("01 03 0004 0001 C5CB"), hex("01 03 02 0004 B987"));
    rig_script(hex("01 03 0005 0001 940B"), hex("01 03 02 0005 7847"));
    read_all(IPROTO_OK);
    ck_assert_int_eq(items[1].value.as.integer, 3);
}
END_TEST

START_TEST(fails_only_the_items_of_a_failed_request)
{
    start(_i);
    add("hr:0", 0);
    add("hr:2:f32", 0);
    add("hr:4:str3", 0);
    rig_script(hex("01 03 0000 0001 840A"), hex("01 83 02 C0F1"));
    rig_script(hex("01 03 0002 0004 E5C9"), hex("01 03 08 7FC0 0000 6162 6364 8586"));
    read_all(IPROTO_REFUSED);
    ck_assert(items[0].has_code && items[0].code == 2);
    assert_status(items[1].status, IPROTO_INVALID);
    ck_assert_str_eq(items[2].value.as.text, "abc");
}
END_TEST

START_TEST(takes_a_value_only_from_a_request_that_carries_it)
{
    static const char *const strangers[] = {"04 0005 0002", "03 0006 0002", "03 0004 0002",
                                            "03 0005"};
    const bytes_t answer = hex("03 02 0001");
    const iproto_reply_t reply = {.body = answer.data, .length = answer.length};
    iproto_request_t request;
    start(0);
    add("hr:5:u32", 0);
    for (size_t i = 0; i <= IPROTO_COUNT(strangers); i++) {
        /* The last request does carry it, but the answer is too short. */
        const bytes_t body = hex(i < IPROTO_COUNT(strangers) ? strangers[i] : "03 0005 0002");
        iproto_request_raw(&request, &iproto_rtu_client, 1, body.data, body.length);
        assert_status(iproto_modbus_driver.read.take(&target, items, &request, &reply),
                      IPROTO_NOT_FOUND);
    }
    ck_assert(!iproto_modbus_driver.read.join(&target, add("hr:4", 0), &request));
}
END_TEST

START_TEST(takes_a_value_from_another_masters_function_23)
{
    const bytes_t body = hex("17 0004 0002 0000 0001 02 0000");
    const bytes_t answer = hex("17 04 0001 0002");
    const iproto_reply_t reply = {.body = answer.data, .length = answer.length};
    iproto_request_t request;
    start(0);
    iproto_request_raw(&request, &iproto_rtu_client, 1, body.data, body.length);
    assert_status(iproto_modbus_driver.read.take(&target, add("hr:5", 0), &request, &reply),
                  IPROTO_OK);
    ck_assert_int_eq(items[0].value.as.integer, 2);
    assert_status(iproto_modbus_driver.read.take(&target, add("ir:5", 0), &request, &reply),
                  IPROTO_NOT_FOUND);
}
END_TEST

START_TEST(writes_one_cell_with_the_single_function_unless_told)
{
    start(_i);
    add("hr:1:i16", -2);
    add("hr:2:u32:dcba", 0x01020304);
    add("coil:3", 1);
    rig_script(hex("01 06 0001 FFFE 187A"), hex("01 06 0001 FFFE 187A"));
    rig_script(hex("01 10 0002 0002 04 0403 0201 43E6"), hex("01 10 0002 0002 E008"));
    rig_script(hex("01 05 0003 FF00 7C3A"), hex("01 05 0003 FF00 7C3A"));
    write_all(IPROTO_OK);
    target.flags = IPROTO_TARGET_WRITE_MULTIPLE;
    rig_script(hex("01 10 0001 0001 02 FFFE 67F1"), hex("01 10 0001 0001 5009"));
    rig_script(hex("01 10 0002 0002 04 0403 0201 43E6"), hex("01 90 03 0C01"));
    write_all(IPROTO_REFUSED);
    assert_status(items[2].status, IPROTO_SKIPPED);
}
END_TEST

START_TEST(writes_a_list_in_one_request_up_to_the_limit)
{
    start(_i);
    add("hr:0-122", 0x0102);
    add("coil:0-9", 1)[8].value.as.integer = 0;
    rig_script(hex("01 10 0000 007B F6 123x0102 E2DE"), hex("01 10 0000 007B 802A"));
    rig_script(hex("01 0F 0000 000A 02 FF02 2509"), hex("01 0F 0000 000A D5CC"));
    write_all(IPROTO_OK);
    count = 0;
    add("coil:0-1967", 1);
    rig_script(hex("01 0F 0000 07B0 F6 246xFF E875"), hex("01 0F 0000 07B0 564F"));
    write_all(IPROTO_OK);
    add("coil:1968", 1)->with_previous = true;
    write_all(IPROTO_NO_ROOM);
    count = 0;
    add("hr:0-123", 0);
    write_all(IPROTO_NO_ROOM);
}
END_TEST

START_TEST(sends_nothing_that_it_cannot_write)
{
    static const iproto_point_t command = {.name = "go", .about = ""};
    iproto_request_t request;
    start(0);
    assert_status(iproto_modbus_driver.write.ask(&target, add("ir:0", 0), &request),
                  IPROTO_READ_ONLY);
    assert_status(iproto_modbus_driver.write.ask(&target, add("hr:0:str247", 0), &request),
                  IPROTO_NO_ROOM);
    assert_status(iproto_modbus_driver.write.ask(&target, add("hr:0:u64", -1), &request),
                  IPROTO_BAD_VALUE);
    iproto_item_t *item = add("hr:0:u32", 0);
    item->point = &command;
    assert_status(iproto_modbus_driver.write.ask(&target, item, &request), IPROTO_BAD_ARGUMENT);
    item->place.type = IPROTO_U16;
    assert_status(iproto_modbus_driver.write.ask(&target, item, &request), IPROTO_OK);
    ck_assert(!iproto_modbus_driver.write.join(&target, add("coil:1", 0), &request));
    ck_assert(!iproto_modbus_driver.write.join(&target, add("hr:2", 0), &request));
    ck_assert(!iproto_modbus_driver.write.join(&target, add("hr:1", 65536), &request));
    assert_body(request, hex("06 0000 0000"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, merges_neighbours_in_any_order_and_nothing_else, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, fills_a_request_to_the_limit_without_splitting_a_value, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, keeps_to_the_devices_limit_groups_and_bridges, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, fails_only_the_items_of_a_failed_request, 0, LISTENER_COUNT);
    tcase_add_test(tests, takes_a_value_only_from_a_request_that_carries_it);
    tcase_add_test(tests, takes_a_value_from_another_masters_function_23);
    tcase_add_loop_test(tests, writes_one_cell_with_the_single_function_unless_told, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, writes_a_list_in_one_request_up_to_the_limit, 0, LISTENER_COUNT);
    tcase_add_test(tests, sends_nothing_that_it_cannot_write);
}
