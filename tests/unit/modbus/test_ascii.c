/* The ASCII framing. */
#include "modbus_rig.h"

#define ANSWER text(":0103020000FA\r\n")

static iproto_status_t check(bytes_t frame)
{
    return iproto_frame_check(&iproto_ascii_framing, frame.data, frame.length);
}

/* `count` bytes of 11 between a head and a tail. */
static bytes_t long_frame(const char *head, size_t count, const char *tail)
{
    bytes_t frame = text(head);
    while (count-- > 0) {
        frame = joined(frame, text("11"));
    }
    return joined(frame, text(tail));
}

START_TEST(accepts_either_case_and_sends_upper)
{
    modbus_serve(_i, NULL);
    assert_exchange(text(":010600abCDef92\r\n"), text(":010600ABCDEF92\r\n"));
}
END_TEST

START_TEST(carries_a_full_size_pdu_each_way)
{
    modbus_serve(_i, NULL);
    assert_exchange(long_frame(":01100000007BF6", 246, "28\r\n"), text(":01100000007B74\r\n"));
    assert_exchange(text(":01030000007D7F\r\n"), long_frame(":0103FA", 246, "00000000AC\r\n"));
    assert_exchange(long_frame(":0164", 252, "DF\r\n"), text(":01E4011A\r\n"));
    assert_silence(long_frame(":0164", 253, "CE\r\n"));
    assert_exchange(text(":010301000001FA\r\n"), ANSWER);
}
END_TEST

START_TEST(starts_afresh_at_every_colon)
{
    modbus_serve(_i, NULL);
    assert_exchange(joined(text(":0106000"), text(":010300000001FB\r\n")), ANSWER);
    assert_exchange(joined(text(":::"), text(":010300000001FB\r\n")), ANSWER);
    assert_exchange(joined(text(":010600000001F8\r"), text(":010300000001FB\r\n")), ANSWER);
}
END_TEST

START_TEST(allows_a_second_between_characters_and_no_more)
{
    modbus_serve(_i, NULL);
    rig_send(text(":0103"));
    rig_wait_us(998000);
    rig_send(text("00000001FB\r"));
    rig_wait_us(998000);
    assert_exchange(text("\n"), ANSWER);
    rig_send(text(":0103"));
    rig_wait_us(1002000);
    assert_silence(text("00000001FB\r\n"));
    assert_exchange(text(":010300000001FB\r\n"), ANSWER);
}
END_TEST

START_TEST(carries_out_a_broadcast_in_silence)
{
    modbus_serve(_i, NULL);
    assert_silence(text(":000600020003F5\r\n"));
    ck_assert_uint_eq(HOLDING[2], 3);
}
END_TEST

START_TEST(refuses_what_is_not_quite_a_frame)
{
    assert_status(check(text(":0107F8\r\n")), IPROTO_OK);
    assert_status(check(text(":0107F9\r\n")), IPROTO_BAD_CHECKSUM);
    assert_status(check(text(":01FF\r\n")), IPROTO_BAD_FRAME);
    assert_status(check(text(":0107F80\r\n")), IPROTO_BAD_FRAME);
    assert_status(check(text(":0107F8\n")), IPROTO_BAD_FRAME);
    assert_status(check(text(":0107F8\r\r")), IPROTO_BAD_FRAME);
    assert_status(check(text(":01 07F8\r\n")), IPROTO_BAD_FRAME);
    assert_status(check(text(";0107F8\r\n")), IPROTO_BAD_FRAME);
}
END_TEST

START_TEST(serves_a_client_too)
{
    iproto_request_t request;
    iproto_reply_t reply;
    uint16_t words[125];
    modbus_start_client(_i);
    rig_script(text(":01030000007D7F\r\n"),
               joined(text(":0203020000F9\r\n"), long_frame(":0103fa", 250, "68\r\n")));
    iproto_modbus_request_read(&request, &iproto_ascii_client, 1, IPROTO_HOLDING_REGISTERS, 0, 125);
    assert_status(iproto_client_run(&rig.client, &request, &reply), IPROTO_OK);
    assert_status(iproto_modbus_reply_words(&reply, 0, 125, words), IPROTO_OK);
    ck_assert_uint_eq(words[124], 0x1111);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, accepts_either_case_and_sends_upper, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, carries_a_full_size_pdu_each_way, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, starts_afresh_at_every_colon, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, allows_a_second_between_characters_and_no_more, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, carries_out_a_broadcast_in_silence, 0, LISTENER_COUNT);
    tcase_add_test(tests, refuses_what_is_not_quite_a_frame);
    tcase_add_loop_test(tests, serves_a_client_too, 0, LISTENER_COUNT);
}
