/* Seven-bit formats on a UART that has only eight. */
#include "modbus_rig.h"

#include <industrialproto/seven_bit.h>

/* ":0107F8" and its answer ":01870177", as an 8N1 receiver sees them. */
static const struct {
    iproto_line_t line;
    const char *request;
    const char *reply;
} formats[] = {
    {{9600, 7, IPROTO_PARITY_EVEN, 1}, "3A30B130B7C6B88D0A", "3A30B1B8B730B1B7B78D0A"},
    {{9600, 7, IPROTO_PARITY_ODD, 1}, "BAB031B03746380D8A", "BAB0313837B03137370D8A"},
    {{9600, 7, IPROTO_PARITY_NONE, 2}, "BAB0B1B0B7C6B88D8A", "BAB0B1B8B7B0B1B7B78D8A"},
};

static iproto_port_t uart;
static iproto_seven_bit_t adapter;

static iproto_status_t set_eight_bits(void *node, const iproto_line_t *line)
{
    return line->data_bits == 8 ? rig.subject.port.set_line(node, line) : IPROTO_BAD_LINE_FORMAT;
}

static void adapt(int listener)
{
    rig_init(listeners[listener]);
    uart = rig.subject.port;
    uart.set_line = set_eight_bits;
    iproto_seven_bit_init(&adapter, &uart);
    rig.link.port = &adapter.port;
}

static iproto_status_t set_line(uint8_t data_bits, uint8_t parity, uint8_t stop_bits)
{
    return adapter.port.set_line(&adapter, &(iproto_line_t){9600, data_bits, parity, stop_bits});
}

static bytes_t sent(const char *digits)
{
    const bytes_t bytes = hex(digits);
    ck_assert_int_eq(adapter.port.write(&adapter, bytes.data, bytes.length), (int)bytes.length);
    return rig_receive();
}

START_TEST(carries_ascii_and_drops_a_frame_with_a_wrong_top_bit)
{
    static const iproto_service_t service = {&iproto_ascii_server, &array_map.map, NULL, 1, 0};
    bytes_t request = hex(formats[_i % 3].request);
    adapt(_i / 3);
    rig.link.line = formats[_i % 3].line;
    rig_serve(&service, 1);
    assert_exchange(request, hex(formats[_i % 3].reply));
    request.data[3] ^= 0x80;
    assert_silence(request);
    ck_assert_uint_eq(rig.counters.damaged_bytes, 1);
}
END_TEST

START_TEST(leaves_the_uart_a_format_that_it_has)
{
    adapt(0);
    uart.set_line = rig.subject.port.set_line;
    assert_status(set_line(7, IPROTO_PARITY_EVEN, 1), IPROTO_OK);
    ck_assert_uint_eq(rig.subject.line.data_bits, 7);
    uart.set_line = set_eight_bits;
    assert_status(set_line(7, IPROTO_PARITY_ODD, 2), IPROTO_OK);
    ck_assert(rig.subject.line.parity == IPROTO_PARITY_NONE && rig.subject.line.stop_bits == 2);
    assert_status(set_line(7, IPROTO_PARITY_NONE, 1), IPROTO_BAD_LINE_FORMAT);
    assert_status(set_line(8, IPROTO_PARITY_NONE, 1), IPROTO_OK);
    adapter.port.set_driver(&adapter, true);
    assert_bytes(sent("00 81"), hex("00 81"));
    adapter.port.set_driver(&adapter, false);
    uint8_t byte = 0;
    iproto_arrival_t arrival = {0};
    iproto_sim_send(&rig.peer, hex("81").data, 1);
    adapter.port.wait(&adapter, 5000);
    ck_assert_int_eq(adapter.port.read(&adapter, &byte, 1, &arrival), 1);
    ck_assert(byte == 0x81 && !arrival.errors);
}
END_TEST

START_TEST(takes_a_bare_uart_to_be_fixed_at_8n1)
{
    adapt(0);
    uart = (iproto_port_t){
        .context = uart.context, .read = uart.read, .write = uart.write, .now_us = uart.now_us};
    iproto_seven_bit_init(&adapter, &uart);
    ck_assert(!adapter.port.is_sent && !adapter.port.set_driver && !adapter.port.wait);
    assert_status(set_line(7, IPROTO_PARITY_EVEN, 1), IPROTO_OK);
    assert_status(set_line(8, IPROTO_PARITY_EVEN, 1), IPROTO_BAD_LINE_FORMAT);
    assert_status(set_line(7, IPROTO_PARITY_ODD, 2), IPROTO_BAD_LINE_FORMAT);
    rig.subject.port.set_driver(&rig.subject, true);
    assert_bytes(sent("20x01 83"), hex("20x81 03"));
}
END_TEST

START_TEST(passes_on_short_writes_and_a_lost_port)
{
    const bytes_t bytes = hex("40x00");
    adapt(0);
    assert_status(set_line(7, IPROTO_PARITY_EVEN, 1), IPROTO_OK);
    rig.subject.fifo = 20;
    ck_assert_int_eq(adapter.port.write(&adapter, bytes.data, bytes.length), 20);
    rig.subject.unplugged = true;
    ck_assert_int_eq(adapter.port.write(&adapter, bytes.data, bytes.length), -1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, carries_ascii_and_drops_a_frame_with_a_wrong_top_bit, 0,
                        3 * LISTENER_COUNT);
    tcase_add_test(tests, leaves_the_uart_a_format_that_it_has);
    tcase_add_test(tests, takes_a_bare_uart_to_be_fixed_at_8n1);
    tcase_add_test(tests, passes_on_short_writes_and_a_lost_port);
}
