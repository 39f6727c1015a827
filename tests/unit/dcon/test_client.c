/* The DCON client, mostly through the generic device. */
#include "rig.h"

#include <industrialproto/dcon.h>
#include <industrialproto/devices/generic_dcon.h>
#include <industrialproto/job.h>
#include <math.h>
#include <string.h>

static iproto_target_t target;
static iproto_item_t items[4];
static iproto_request_t request;

static void start(int listener, const char *protocol)
{
    rig_init(listeners[listener]);
    rig_start_client();
    assert_status(iproto_target_init(&target, &iproto_device_dcon, protocol), IPROTO_OK);
}

static void script(const char *question, const char *answer)
{
    rig_script(joined(text(question), text("\r")), joined(text(answer), text(*answer ? "\r" : "")));
}

static iproto_item_t *name_item(size_t index, const char *name)
{
    assert_status(iproto_item_init(&items[index], &target, name), IPROTO_OK);
    return &items[index];
}

static iproto_status_t read_point(const char *name, const char *question, const char *answer)
{
    script(question, answer);
    iproto_read(&rig.client, &target, name_item(0, name), 1);
    assert_script_done();
    return items[0].status;
}

static void assert_value(const char *answer, double wanted)
{
    double real = 0;
    assert_status(read_point("ch3", "#012", answer), IPROTO_OK);
    assert_status(iproto_value_get_real(&items[0].value, &real), IPROTO_OK);
    ck_assert_msg(real == wanted && signbit(real) == signbit(wanted), "%s is %.17g", answer, real);
}

START_TEST(reads_with_checksums)
{
    start(_i, "dcon");
    rig_script(text("#010B4\r"), joined(text("#010B4\r"), text(">+07.33195\r")));
    assert_status(iproto_read(&rig.client, &target, name_item(0, "ch1"), 1), IPROTO_OK);
    ck_assert(items[0].value.as.real == 7.331);
    assert_status(read_point("baud", "$012B7", "!01080640"), IPROTO_BAD_REPLY);
    rig_script(text("$01MD2\r"), text(">!0170178F\r"));
    assert_status(iproto_read(&rig.client, &target, name_item(0, "name"), 1), IPROTO_OK);
    ck_assert_str_eq(items[0].value.as.text, "7017");
}
END_TEST

START_TEST(takes_any_width_and_point_and_hex)
{
    start(0, "dcon-plain");
    assert_value(">-02.5", -2.5);
    assert_value(">+1234567.891", 1234567.891);
    assert_value(">+5", 5);
    assert_value(">+.5", 0.5);
    assert_value(">-00.000", 0);
    assert_value(">+9999.0", 9999);
    assert_value(">+999.90", 999.9);
    assert_value(">-999.91", -999.91);
    assert_value(">7FFF", 32767);
    assert_value(">C000", -16384);
}
END_TEST

START_TEST(knows_each_way_to_say_no_value)
{
    static const char *const answers[] = {">-999.90", ">-999.9", ">-0999.9", ">+9999.9",
                                          ">-9999.9", ">+9999",  ">-0000"};
    start(0, "dcon-plain");
    for (size_t i = 0; i < IPROTO_COUNT(answers); i++) {
        assert_status(read_point("ch16", "#01F", answers[i]), IPROTO_INVALID);
    }
}
END_TEST

START_TEST(takes_only_an_answer_of_the_right_shape)
{
    static const char *const answers[] = {">",         ">+",    ">+1.2.3", ">+1A", ">+1+2", ">7FF",
                                          ">7FFF+1.0", ">1.23", "!01+1.0", "?02",  "#010"};
    start(0, "dcon-plain");
    for (size_t i = 0; i < IPROTO_COUNT(answers); i++) {
        assert_status(read_point("ch1", "#010", answers[i]), IPROTO_BAD_REPLY);
    }
    assert_status(read_point("ch1", "#010", "?01"), IPROTO_REFUSED);
    ck_assert(!items[0].has_code);
    assert_status(read_point("ch1", "#010", "?"), IPROTO_REFUSED);
    assert_status(read_point("name", "$01M", "!02X"), IPROTO_BAD_REPLY);
    assert_status(read_point("name", "$01M", ">01"), IPROTO_BAD_REPLY);
    assert_status(read_point("type", "$012", "!02080600"), IPROTO_BAD_REPLY);
    assert_status(read_point("type", "$012", "!010806"), IPROTO_BAD_REPLY);
    assert_status(read_point("io", "$016", "!01FF"), IPROTO_BAD_REPLY);
    assert_status(read_point("io", "$016", "!010203"), IPROTO_BAD_REPLY);
}
END_TEST

START_TEST(reads_several_points_in_few_requests)
{
    start(0, "dcon-plain");
    name_item(0, "ch3");
    name_item(1, "version");
    name_item(2, "ch1");
    name_item(3, "ch4");
    script("#01", ">+1.5-2+30.25");
    script("$01F", "!01a1.0");
    assert_status(iproto_read(&rig.client, &target, items, 4), IPROTO_OK);
    ck_assert(items[0].value.as.real == 30.25 && items[2].value.as.real == 1.5);
    ck_assert_str_eq(items[1].value.as.text, "a1.0");
    assert_status(items[3].status, IPROTO_INVALID);
    ck_assert_str_eq(items[3].detail, "the module has no such channel");

    name_item(0, "format");
    name_item(1, "io");
    name_item(2, "ch1");
    name_item(3, "type");
    script("$012", "!01080641");
    script("$016", "!12AB00");
    script("#010", ">+1");
    assert_status(iproto_read(&rig.client, &target, items, 4), IPROTO_OK);
    ck_assert_int_eq(items[0].value.as.integer, 0x41);
    ck_assert_int_eq(items[1].value.as.integer, 0x12AB);
    ck_assert_int_eq(items[3].value.as.integer, 8);
}
END_TEST

START_TEST(changes_one_field_of_the_setup_and_follows_the_address)
{
    start(0, "dcon-plain");
    iproto_value_set_integer(&name_item(0, "address")->value, 0xAA);
    iproto_value_set_integer(&name_item(1, "format")->value, 2);
    script("$012", "!01080600");
    script("%01AA080600", "!AA");
    script("$AA2", "!AA080600");
    script("%AAAA080602", "!AA");
    assert_status(iproto_write(&rig.client, &target, items, 2), IPROTO_OK);
    ck_assert_uint_eq(target.address, 0xAA);

    iproto_value_set_integer(&items[0].value, 5);
    script("$AA2", "!AA080602");
    script("%AA05080602", "!AA");
    assert_status(iproto_write(&rig.client, &target, items, 1), IPROTO_BAD_REPLY);
    ck_assert_uint_eq(target.address, 0xAA);
}
END_TEST

static iproto_status_t raw(uint16_t address, const char *body)
{
    return iproto_request_raw(&request, &iproto_dcon_plain_client, address, (const uint8_t *)body,
                              strlen(body));
}

START_TEST(takes_a_raw_body_in_each_natural_form)
{
    static const struct {
        const char *typed, *sent, *answer;
        bool writes;
    } cases[] = {
        {"$M", "$1AM", "!1AX", false},
        {"$AAM", "$1AM", "!1AX", false},
        {"$1am\r", "$1AM", "!1AX", false},
        {"#", "#1A", ">+1+2", false},
        {"#1A", "#1A", ">+1+2", false},
        {"#1", "#1A1", ">+1", false},
        {"#AA1A01", "#1A1A01", ">", true},
        {"%1A080600", "%1A1A080600", "!1A", true},
        {"%1A02080600", "%1A02080600", "!02", true},
        {"$501", "$1A501", "!1A", true},
        {"~OLONG-NAME", "~1AOLONG-NAME", "!1A", true},
        {"#**", "#**", "", true},
    };
    start(0, "dcon-plain");
    for (size_t i = 0; i < IPROTO_COUNT(cases); i++) {
        iproto_reply_t reply;
        assert_status(raw(0x1A, cases[i].typed), IPROTO_OK);
        ck_assert(request.writes == cases[i].writes);
        script(cases[i].sent, cases[i].answer);
        assert_status(iproto_client_run(&rig.client, &request, &reply), IPROTO_OK);
        ck_assert_uint_eq(reply.length, strlen(cases[i].answer));
        assert_script_done();
    }
}
END_TEST

START_TEST(refuses_bad_arguments)
{
    static const char *const bodies[] = {"",     "\r",   "M",    "!01",
                                         "$M\n", "$M$F", "$02M", "%0203080600"};
    const iproto_reply_t none = {0};
    const iproto_reply_t values = {.body = (const uint8_t *)">+1.000", .length = 7};
    char longest[160] = "$";
    iproto_dcon_setup_t setup;
    uint16_t bits = 0;
    for (size_t i = 0; i < IPROTO_COUNT(bodies); i++) {
        assert_status(raw(1, bodies[i]), IPROTO_BAD_ARGUMENT);
    }
    assert_status(raw(256, "$M"), IPROTO_BAD_ARGUMENT);
    memset(longest + 1, 'X', 154);
    assert_status(raw(1, longest), IPROTO_OK);
    longest[155] = 'X';
    assert_status(raw(1, longest), IPROTO_BAD_ARGUMENT);
    assert_status(
        iproto_dcon_request_read(&request, &iproto_dcon_client, 1, IPROTO_DCON_VALUES, 16),
        IPROTO_BAD_ARGUMENT);
    assert_status(
        iproto_dcon_request_read(&request, &iproto_dcon_client, 1, IPROTO_DCON_FULL_SCALE, 0),
        IPROTO_BAD_ARGUMENT);
    assert_status(iproto_dcon_reply_value(&none, 0, &items[0].value), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_dcon_reply_text(&none, &items[0].value), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_dcon_reply_text(&values, &items[0].value), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_dcon_reply_setup(&none, &setup), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_dcon_reply_digital(&values, &bits), IPROTO_BAD_ARGUMENT);
}
END_TEST

START_TEST(finds_its_points_in_another_masters_traffic)
{
    const iproto_reply_t reply = {.body = (const uint8_t *)">+1.500", .length = 7};
    const iproto_steps_t *steps = &iproto_dcon_driver.read;
    start(0, "dcon-plain");
    assert_status(raw(1, "#012"), IPROTO_OK);
    assert_status(steps->take(&target, name_item(0, "ch3"), &request, &reply), IPROTO_OK);
    assert_status(steps->take(&target, name_item(0, "ch1"), &request, &reply), IPROTO_NOT_FOUND);
    assert_status(steps->take(&target, name_item(0, "name"), &request, &reply), IPROTO_NOT_FOUND);
    assert_status(raw(1, "$01Z"), IPROTO_OK);
    assert_status(steps->take(&target, name_item(0, "ch3"), &request, &reply), IPROTO_NOT_FOUND);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reads_with_checksums, 0, LISTENER_COUNT);
    tcase_add_test(tests, takes_any_width_and_point_and_hex);
    tcase_add_test(tests, knows_each_way_to_say_no_value);
    tcase_add_test(tests, takes_only_an_answer_of_the_right_shape);
    tcase_add_test(tests, reads_several_points_in_few_requests);
    tcase_add_test(tests, changes_one_field_of_the_setup_and_follows_the_address);
    tcase_add_test(tests, takes_a_raw_body_in_each_natural_form);
    tcase_add_test(tests, refuses_bad_arguments);
    tcase_add_test(tests, finds_its_points_in_another_masters_traffic);
}
