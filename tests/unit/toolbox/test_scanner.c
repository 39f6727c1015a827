#include "plant.h"

#include <industrialproto/dcon.h>
#include <industrialproto/ft12.h>
#include <industrialproto/im.h>
#include <industrialproto/modbus.h>
#include <industrialproto/owen.h>
#include <industrialproto/scanner.h>
#include <industrialproto/vfd.h>
#include <stdio.h>
#include <string.h>

static const iproto_client_protocol_t *protocols[16];
static iproto_scanner_config_t config;
static iproto_scanner_t scanner;
static iproto_found_t last;
static char results[1000];

static void report(void *context, const iproto_found_t *found)
{
    const size_t length = strlen(results);
    (void)context;
    (void)snprintf(results + length, sizeof results - length, "%s%s %u %lu %s", length ? "; " : "",
                   found->protocol->name, found->address, (unsigned long)found->line.baud,
                   found->device ? found->device->name : "?");
    last = *found;
}

static void choose(const char *names, uint16_t first, uint16_t last_address)
{
    char name[16];
    int used = 0;
    config.client = &rig.client;
    config.protocols = protocols;
    config.report = report;
    config.first_address = first;
    config.address_count = last_address ? (uint16_t)(last_address - first + 1) : 0;
    for (config.protocol_count = 0; sscanf(names, "%15s%n", name, &used) == 1; names += used) {
        size_t i = 0;
        while (strcmp(iproto_scanner_protocol_at(i)->name, name) != 0) {
            i++;
        }
        protocols[config.protocol_count++] = iproto_scanner_protocol_at(i);
    }
}

static iproto_status_t run(void)
{
    iproto_status_t status = IPROTO_OK;
    uint32_t sleep_us = 0;
    results[0] = '\0';
    assert_status(iproto_scanner_init(&scanner, &config), IPROTO_OK);
    while ((status = iproto_scanner_poll(&scanner, &sleep_us)) == IPROTO_PENDING) {
        assert_often(scanner.tries_done <= scanner.tries);
        plant_sleep(sleep_us);
    }
    assert_status(iproto_scanner_poll(&scanner, NULL), status);
    return status;
}

/* A last address of 0 stands for all. */
static const char *scan(const char *names, uint16_t first, uint16_t last_address)
{
    choose(names, first, last_address);
    assert_status(run(), IPROTO_OK);
    ck_assert_uint_eq(scanner.tries_done, scanner.tries);
    return results;
}

#define SERIAL_PROTOCOLS "rtu ascii owen ft12 im vfd vfd-ascii dcon dcon-plain"

static const struct {
    const char *target;
    const char *found;
} instruments[] = {
    {"mv110-8ac 2 rtu", "rtu 2 9600 mv110-8ac; ascii 2 9600 mv110-8ac; owen 2 9600 mv110-8ac; "
                        "dcon 2 9600 mv110-8ac"},
    {"ch3020-1-4 2 rtu", "rtu 2 57600 ch3020-1-4"},
    {"ch3020-1-3 2 ascii", "ascii 2 57600 ch3020-1-3"},
    {"ch3020-2-4 2 ft12", "ft12 2 57600 ch3020-2-4"},
    {"ch3020-2-3 2 rtu", "rtu 2 57600 ch3020-2-3"},
    {"ea3020 2 ft12", "ft12 2 2400 ea3020"},
    {"ea3020-v0 2 ft12", "ft12 2 2400 ea3020-v0"},
    {"eb3020 2 ft12", "ft12 2 2400 eb3020"},
    {"eb3020-v0 2 ft12", "ft12 2 2400 eb3020-v0"},
    {"ec3020 2 ft12", "ft12 2 2400 ec3020"},
    {"ec3020-v0 2 ft12", "ft12 2 2400 ec3020-v0"},
    {"cp3020-w 2 ft12", "ft12 2 2400 cp3020-w"},
    {"cp3020-var 2 ft12", "ft12 2 2400 cp3020-var"},
    {"svc-35d 33 im", "im 33 57600 svc-35d"},
    {"svc-35d 2 rtu", "rtu 2 57600 svc-35d"},
    {"vfd 2 vfd", "vfd 2 9600 vfd"},
    {"vfd 2 vfd-ascii", "vfd-ascii 2 9600 vfd"},
    {"modbus 2 rtu", "rtu 2 19200 ?"},
    {"modbus 2 ascii", "ascii 2 19200 ?"},
    {"dcon 2 dcon", "dcon 2 9600 ?"},
    {"dcon 2 dcon-plain", "dcon-plain 2 9600 ?"},
};

START_TEST(each_instrument_is_found_and_named_as_it_leaves_the_factory)
{
    plant_init(_i % 2 ? &iproto_listen_timed : &iproto_listen_buffered);
    const uint16_t address = plant_add(instruments[_i].target, "")->target.address;
    ck_assert_str_eq(scan(SERIAL_PROTOCOLS, address - 1, address + 1), instruments[_i].found);
}
END_TEST

START_TEST(results_come_by_protocol_as_given_and_then_by_address)
{
    plant_init(&iproto_listen_buffered);
    plant_add("modbus 3 rtu", "");
    plant_add("svc-35d 1 rtu", "");
    plant_add("eb3020 4 ft12", "");
    plant_add("mv110-8ac 3 rtu", "");
    ck_assert_str_eq(scan("ft12 rtu", 0, 5), "ft12 4 2400 eb3020; rtu 1 57600 svc-35d; "
                                             "rtu 3 9600 mv110-8ac; rtu 3 19200 ?");
    ck_assert_uint_eq(last.line.parity, IPROTO_PARITY_EVEN);
    ck_assert_uint_eq(scanner.tries, 6 * 3 + 5 * 6);
}
END_TEST

static const struct {
    const char *target;
    const char *presets;
    const char *protocols;
    uint16_t first;
    uint16_t last;
    const char *found;
} modules[] = {
    {"mv110-8ac 16 owen", "", "owen", 15, 25, "owen 16 9600 mv110-8ac"},
    {"mv110-8ac 16 owen", "", "owen", 18, 25, "owen 18 9600 ?"},
    {"mv110-8ac 16 owen", "", "owen11", 120, 200, "owen11 128 9600 mv110-8ac"},
    {"mv110-8ac 16 owen", "", "owen11 owen", 16, 200, "owen 16 9600 mv110-8ac"},
    {"mv110-8ac 16 owen", "", "owen11 owen", 120, 200, "owen11 128 9600 mv110-8ac"},
    {"mv110-8ac 301 owen11", "", "owen11", 299, 310, "owen11 301 9600 mv110-8ac"},
    {"mv110-8ac 24 owen11", "", "owen owen11", 1, 40, "owen11 24 9600 mv110-8ac"},
    {"mv110-8ac 24 owen11", "", "owen owen11", 1, 20, "owen 3 9600 mv110-8ac"},
};

START_TEST(a_module_with_eight_addresses_is_one_device)
{
    plant_init(&iproto_listen_buffered);
    plant_add(modules[_i].target, modules[_i].presets);
    ck_assert_str_eq(scan(modules[_i].protocols, modules[_i].first, modules[_i].last),
                     modules[_i].found);
}
END_TEST

START_TEST(two_modules_side_by_side_are_two)
{
    plant_init(&iproto_listen_buffered);
    plant_add("mv110-8ac 16 owen", "");
    plant_add("mv110-8ac 24 owen", "");
    ck_assert_str_eq(scan("owen", 10, 40), "owen 16 9600 mv110-8ac; owen 24 9600 mv110-8ac");
    ck_assert_str_eq(last.name.as.text, "MB110-8C");
}
END_TEST

/* The peer plays a device at address 1, 9600 8N1. */
static const char *scan_peer(const char *protocol)
{
    static const uint32_t baud = 9600;
    config.bauds = &baud;
    config.baud_count = 1;
    config.format = (iproto_line_t){0, 8, IPROTO_PARITY_NONE, 1};
    scan(protocol, 1, 1);
    assert_script_done();
    return results;
}

START_TEST(a_refusal_shows_a_device)
{
    plant_init(&iproto_listen_buffered);
    rig_script(hex("01 03 0000 0001 840A"), hex("01 83 02 C0F1"));
    rig_script(hex("01 11 C02C"), hex(""));
    rig_script(hex("01 04 0001 0001 600A"), hex("01 84 01 82C0"));
    ck_assert_str_eq(scan_peer("rtu"), "rtu 1 9600 ?");
    rig_script(text("$01MD2\r"), text("?01A0\r"));
    ck_assert_str_eq(scan_peer("dcon"), "dcon 1 9600 ?");
    rig_script(hex("01 10 01 A8 6C"), hex("01 90 00 68"));
    ck_assert_str_eq(scan_peer("im"), "im 1 9600 ?");
    rig_script(text("#GHHGTMOHHRTO\r"), text("#GHGJGIJJIOTMOHTRJN\r"));
    rig_script(text("#GHHGMPRUHGTP\r"), text("#GHGJGIJJIOMPRUTGJM\r"));
    ck_assert_str_eq(scan_peer("owen"), "owen 1 9600 ?");
    ck_assert_int_eq(last.name.kind, IPROTO_KIND_NONE);
}
END_TEST

START_TEST(a_gateway_that_answers_for_nobody_shows_no_device)
{
    plant_init(&iproto_listen_buffered);
    rig_script(hex("01 03 0000 0001 840A"), _i ? hex("01 83 0A C137") : hex("01 83 0B 00F7"));
    ck_assert_str_eq(scan_peer("rtu"), "");
}
END_TEST

START_TEST(a_stranger_is_reported_with_the_name_that_it_gives)
{
    plant_init(&iproto_listen_buffered);
    rig_script(hex("01 03 0000 0001 840A"), hex("01 03 02 0000 B844"));
    rig_script(hex("01 11 C02C"), hex("01 11 0A 4D42 3131 302D 3841 4358 8150"));
    ck_assert_str_eq(scan_peer("rtu"), "rtu 1 9600 ?");
    ck_assert_str_eq(last.name.as.text, "MB110-8ACX");
    rig_script(hex("01 10 01 A8 6C"), hex("01 10 0A A8 3231 3236 3030 3031 00 23"));
    ck_assert_str_eq(scan_peer("im"), "im 1 9600 ?");
    ck_assert_str_eq(last.name.as.text, "21260001");
    rig_script(text("#GHHGTMOHHRTO\r"), text("#GHGJTMOHKTLILKRIGJ\r"));
    ck_assert_str_eq(scan_peer("owen"), "owen 1 9600 ?");
    ck_assert_str_eq(last.name.as.text, "TRM");
    rig_script(hex("10 01 9E 00 00 00 9F 16"), hex("10 01 9E 00 00 00 4D 51 3D 16"));
    ck_assert_str_eq(scan_peer("ft12"), "ft12 1 9600 ?");
}
END_TEST

START_TEST(a_register_that_looks_like_an_identifier_does_not_make_an_instrument)
{
    const bytes_t ratios[] = {hex("01 03 04 0000 0000 FA33"), hex("01 03 04 0000 807F DA13"),
                              hex("01 83 02 C0F1")};
    plant_init(&iproto_listen_buffered);
    rig_script(hex("01 03 0000 0001 840A"), hex("01 03 02 0000 B844"));
    rig_script(hex("01 11 C02C"), hex("01 91 01 8C50"));
    rig_script(hex("01 04 0001 0001 600A"), hex("01 04 02 4D11 4C6C"));
    rig_script(hex("01 03 0004 0002 85CA"), ratios[_i]);
    ck_assert_str_eq(scan_peer("rtu"), "rtu 1 9600 ?");
}
END_TEST

START_TEST(an_echo_is_not_a_device)
{
    plant_init(listeners[_i / 2]);
    rig.subject.echo = true;
    rig.link.echo = _i % 2 ? &iproto_remove_echo : NULL;
    rig_start_client();
    plant_add("vfd 7 vfd", "");
    config.wire = IPROTO_SCAN_FIXED;
    ck_assert_str_eq(scan(SERIAL_PROTOCOLS " owen11", 0, 48), "vfd 7 9600 vfd");
    if (_i % 2) {
        ck_assert_uint_eq(scanner.garbled, 0);
    } else {
        ck_assert_uint_gt(scanner.garbled, scanner.tries / 2);
    }
}
END_TEST

START_TEST(where_formats_mean_nothing_a_device_is_found_once)
{
    static const uint32_t bauds[] = {9600, 19200};
    plant_init(&iproto_listen_buffered);
    plant_add("mv110-8ac 2 rtu", "");
    rig.subject.port.set_line = NULL;
    config.wire = _i ? IPROTO_SCAN_FIXED : IPROTO_SCAN_BAUD_ONLY;
    config.bauds = bauds;
    config.baud_count = 2;
    ck_assert_str_eq(scan("rtu owen", 1, 4), "rtu 2 9600 mv110-8ac; owen 2 9600 mv110-8ac");
    ck_assert_uint_eq(scanner.tries, _i ? 8 : 16);
}
END_TEST

static const iproto_client_protocol_t *const *sender;

/* Fails if any run of bytes is a frame that some protocol would act on. */
static void check_frame(bytes_t frame)
{
    const iproto_client_protocol_t *other = NULL;
    const iproto_request_t *request = &scanner.request;
    const bool modbus = *sender == &iproto_rtu_client || *sender == &iproto_ascii_client;
    assert_often(!request->writes && !request->no_reply);
    assert_often(request->address != 250 || *sender != &iproto_ft12_client);
    assert_often(request->address <= 247 || !modbus);
    for (size_t i = 0; (other = iproto_scanner_protocol_at(i)) != NULL; i++) {
        if (other->framing == (*sender)->framing || other == &iproto_tcp_client) {
            continue;
        }
        for (size_t first = 0; first < frame.length; first++) {
            for (size_t length = 1; first + length <= frame.length; length++) {
                const uint8_t *part = frame.data + first;

                /* A checksum is met by chance, which is harmless in IM short of function 20, and
                 * in RTU with a letter for a function. A DCON request is itself in either form. */
                const bool harmless =
                    (other == &iproto_im_client && part[1] != IPROTO_IM_WRITE) ||
                    (other == &iproto_rtu_client && part[1] >= 'G' && part[1] <= 'V') ||
                    (other == &iproto_dcon_plain_client && *sender == &iproto_dcon_client);
                if (!harmless && iproto_frame_check(other->framing, part, length) == IPROTO_OK) {
                    ck_abort_msg("%s holds a frame of %s", shown(frame), other->name);
                }
            }
        }
    }
}

START_TEST(every_probe_only_reads_and_is_no_command_in_another_protocol)
{
    static const size_t counts[] = {247, 255, 255, 247, 31, 31, 256, 256, 247, 2040};
    plant_init(&iproto_listen_buffered);
    sender = protocols;
    plant_sent.hook = check_frame;
    config.wire = IPROTO_SCAN_FIXED;
    scan(iproto_scanner_protocol_at((size_t)_i)->name, 0, 0);
    ck_assert_uint_eq(plant_sent.count, counts[_i]);
}
END_TEST

/* Every point that can be read, but for those that move by themselves. */
static size_t read_all(instrument_t *instrument, iproto_item_t *items)
{
    size_t count = 0;
    iproto_status_t status = IPROTO_OK;
    for (size_t i = 0; status != IPROTO_NOT_FOUND; i++) {
        iproto_item_t *item = &items[count];
        status = iproto_item_init_at(item, &instrument->target, i);
        count += status == IPROTO_OK && item->point->access != IPROTO_ACCESS_WRITE &&
                 strcmp(item->name, "time") != 0 && strncmp(item->name, "adc", 3) != 0;
    }
    iproto_read(&rig.client, &instrument->target, items, count);
    return count;
}

/* Addresses 16 and 45 are also the start bytes of FT1.2 and of the drive. */
static const char *const subjects[] = {
    "mv110-8ac 16 rtu",  "mv110-8ac 45 rtu", "ch3020-1-4 16 rtu", "ch3020-2-3 16 ascii",
    "ch3020-2-4 3 ft12", "ea3020-v0 0 ft12", "eb3020 3 ft12",     "ec3020 16 ft12",
    "cp3020-w 17 ft12",  "svc-35d 32 im",    "svc-35d 16 rtu",    "vfd 3 vfd",
    "vfd 16 vfd",        "vfd 1 vfd-ascii"};

START_TEST(a_scan_changes_nothing_in_an_instrument_that_hears_all_of_it)
{
    static iproto_item_t before[400];
    static iproto_item_t after[400];
    const char *subject = subjects[_i];
    plant_init(&iproto_listen_buffered);
    instrument_t *instrument = plant_add(subject, "");
    if (strncmp(subject, "vfd", 3) == 0) {
        plant_write(subject, "setpoint=20 run=1");
        rig_wait_us(3000000);
    }
    const size_t count = read_all(instrument, before);
    const unsigned stores = instrument->stores;
    config.bauds = &instrument->target.line.baud;
    config.baud_count = 1;
    config.format = instrument->target.line;
    rig.client_config.timeout_us = 60000;

    /* Up to 48, an address is also a function in some protocol; the special ones are at the top. */
    ck_assert_str_ne(scan(SERIAL_PROTOCOLS, 0, 48), "");
    ck_assert_str_eq(scan(SERIAL_PROTOCOLS, 248, 255), "");
    rig.client_config.timeout_us = PLANT_TIMEOUT_US;
    rig_wait_us(1100000);
    ck_assert_uint_eq(read_all(instrument, after), count);
    ck_assert_uint_eq(instrument->stores, stores);
    assert_status(before[0].status, strncmp(subject, "mv", 2) ? IPROTO_OK : IPROTO_INVALID);
    for (size_t i = 0; i < count; i++) {
        double was = 0;
        double is = 0;
        assert_status(after[i].status, before[i].status);
        if (before[i].status != IPROTO_OK) {
            continue;
        }
        if (before[i].value.kind == IPROTO_KIND_TEXT) {
            ck_assert_str_eq(after[i].value.as.text, before[i].value.as.text);
        }
        iproto_value_get_real(&before[i].value, &was);
        iproto_value_get_real(&after[i].value, &is);
        const bool sampled = strncmp(subject, "c", 1) == 0 && before[i].point->flags;
        ck_assert_msg(sampled ? is - was < 1 && was - is < 1 : is == was, "%s went from %g to %g",
                      before[i].name, was, is);
    }
}
END_TEST

static iproto_status_t refuse_parity(void *context, const iproto_line_t *line)
{
    (void)context;
    return line->parity ? IPROTO_BAD_LINE_FORMAT : IPROTO_OK;
}

START_TEST(a_format_that_the_port_lacks_is_passed_over)
{
    plant_init(&iproto_listen_buffered);
    rig.subject.port.set_line = refuse_parity;
    scan("rtu", 1, 2);
    ck_assert_uint_eq(scanner.impossible, 6);
    ck_assert_uint_eq(plant_sent.count, 6);
}
END_TEST

START_TEST(a_lost_port_or_a_small_buffer_ends_the_scan)
{
    plant_init(&iproto_listen_buffered);
    rig.link.buffer_size = 100;
    rig_start_client();
    rig.subject.unplugged = _i;
    choose("owen ascii", 1, 2);
    assert_status(run(), _i ? IPROTO_PORT_LOST : IPROTO_NO_ROOM);
}
END_TEST

START_TEST(init_refuses_what_cannot_be_scanned)
{
    static const iproto_client_protocol_t foreign = {.name = "foreign"};
    static const uint32_t no_rate = 0;
    iproto_scanner_config_t bad[8];
    choose("rtu vfd", 248, 255);
    assert_status(iproto_scanner_init(&scanner, &config), IPROTO_NOT_FOUND);
    for (size_t i = 0; i < IPROTO_COUNT(bad); i++) {
        bad[i] = config;
    }
    bad[0].client = NULL;
    bad[1].protocols = NULL;
    bad[2].protocol_count = 0;
    bad[3].protocol_count = 256;
    bad[4].report = NULL;
    bad[5].baud_count = 256;
    bad[6].baud_count = 1;
    bad[7].baud_count = 1;
    bad[7].bauds = &no_rate;
    for (size_t i = 0; i < IPROTO_COUNT(bad); i++) {
        assert_status(iproto_scanner_init(&scanner, &bad[i]), IPROTO_BAD_ARGUMENT);
    }
    protocols[1] = &foreign;
    assert_status(iproto_scanner_init(&scanner, &config), IPROTO_UNSUPPORTED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_instrument_is_found_and_named_as_it_leaves_the_factory, 0,
                        IPROTO_COUNT(instruments));
    tcase_add_test(tests, results_come_by_protocol_as_given_and_then_by_address);
    tcase_add_loop_test(tests, a_module_with_eight_addresses_is_one_device, 0,
                        IPROTO_COUNT(modules));
    tcase_add_test(tests, two_modules_side_by_side_are_two);
    tcase_add_test(tests, a_refusal_shows_a_device);
    tcase_add_loop_test(tests, a_gateway_that_answers_for_nobody_shows_no_device, 0, 2);
    tcase_add_test(tests, a_stranger_is_reported_with_the_name_that_it_gives);
    tcase_add_loop_test(tests, a_register_that_looks_like_an_identifier_does_not_make_an_instrument,
                        0, 3);
    tcase_add_loop_test(tests, an_echo_is_not_a_device, 0, 2 * LISTENER_COUNT);
    tcase_add_loop_test(tests, where_formats_mean_nothing_a_device_is_found_once, 0, 2);
    tcase_add_loop_test(tests, every_probe_only_reads_and_is_no_command_in_another_protocol, 0, 10);
    tcase_add_loop_test(tests, a_scan_changes_nothing_in_an_instrument_that_hears_all_of_it, 0,
                        IPROTO_COUNT(subjects));
    tcase_add_test(tests, a_format_that_the_port_lacks_is_passed_over);
    tcase_add_loop_test(tests, a_lost_port_or_a_small_buffer_ends_the_scan, 0, 2);
    tcase_add_test(tests, init_refuses_what_cannot_be_scanned);
}
