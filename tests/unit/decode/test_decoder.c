/* Telling protocols apart, mending checksums, and pairing. */
#include "decode_rig.h"

#include <industrialproto/checksum.h>
#include <industrialproto/dcon.h>
#include <industrialproto/modbus.h>
#include <industrialproto/owen.h>

#define READ "01 03 00 00 00 01 84 0A"
#define ANSWER "01 03 02 00 05 78 47"
#define WRITE "01 06 00 01 00 03 98 0B"

static const char *const detected[][2] = {
    {"01 03 00 00 00 01 84 0B", "rtu! [the checksum is 84 0B but should be 84 0A]"},
    {"01 03 00 00 00 01 0A 84",
     "rtu! [the checksum is 0A 84 but should be 84 0A: its bytes are swapped]"},
    {":010300000001FC", "ascii! [the checksum is FC but should be FB]"},
    {":010300000001fc", "ascii! [the checksum is fc but should be FB]"},
    {"#HGHGTMOHPGMP", "owen! [the checksum is PGMP but should be PGMO]"},
    {"$012B8", "dcon! [the checksum is B8 but should be B7; it is also a sound frame in "
               "dcon-plain, but is taken for dcon as the likelier]"},
    {"10 01 55 00 00 00 57 16", "ft12! [the checksum is 57 but should be 56]"},
    {"20 10 01 40 00", "im! [the checksum is 00 but should be B8]"},
    {"2D 01 0A 10 00 00 07 00 00 00 32", "vfd! [the checksum is 32 but should be 31]"},
    {"2D010A1000000700000032", "vfd-ascii! [the checksum is 32 but should be 31]"},
    {"$012", "dcon-plain"},
    {"#01", "dcon-plain"},
    {">+07.331",
     "dcon-plain [it is also a sound frame in dcon, but is taken for dcon-plain as the likelier]"},
    {"01 03 00 00 00 02 C4 0B", "rtu"},
    {"01 03 00 00 00 02 C4 0C", "rtu! [the checksum is C4 0C but should be C4 0B; it is also a "
                                "sound frame in tcp, but is taken for rtu as the likelier]"},
    {"01 10 04 61 00 01 51 27",
     "rtu [it is also a sound frame in im, but is taken for rtu as the likelier]"},
    {"20 10 04 40 80 81 88 8C", "im"},
    {"20 10 04 40 80 81 88 00", "im! [the checksum is 00 but should be 8C]"},
    {"01 03 00 00 F1 D8", "rtu [the frame is sound, but no usual request or reply is so made]"},
    {"01 03 00 00 00 01", "none [6 bytes are no frame in any known protocol; it would be one in "
                          "rtu with the checksum 84 0A added]"},
    {READ " FF", "none [9 bytes are no frame in any known protocol; its first 8 are one in rtu]"},
    {"10 06 55 00 00 00 5C 16", "ft12! [the checksum is 5C but should be 5B; it could also be a "
                                "damaged frame in rtu, but is taken for ft12 as the likelier]"},
    {"FF", "none [1 byte is no frame in any known protocol]"},
    {"10 01 55 00 00 00 57 16 16", "none [9 bytes are no frame in any known protocol]"},
};

START_TEST(the_protocol_and_the_right_checksum_are_found)
{
    decode_start(SHOW_REMARK);
    assert_decodes(detected[_i][0], detected[_i][1]);
}
END_TEST

START_TEST(one_protocol_can_be_forced)
{
    decode_start(SHOW_HEAD | SHOW_REMARK);
    decode_only(&iproto_owen11_explainer);
    assert_decodes("#HGHGTMOHPGMO\n" READ, "owen11@128 >\nnone [8 bytes are no frame in owen11]");
    decode_only(&iproto_dcon_plain_explainer);
    assert_decodes("$012B8", "dcon-plain@1 >");
    decode_only(&iproto_rtu_explainer);
    assert_decodes("01 07 00 00 00", "rtu!@1 < [the checksum is 00 00 but should be 22 30]");
    assert_decodes("01 03 00 00 00 01 84 0A 00 01",
                   "rtu!@1 ? [the checksum is 00 01 but should be 00 00]");
}
END_TEST

START_TEST(a_known_device_settles_a_tie)
{
    decode_start(SHOW_HEAD);
    decode_know("mv110-8ac", &iproto_owen11_client, -1);
    assert_decodes("#HGHGTMOHPGMO", "owen11@128 >");
}
END_TEST

static const char *const paired[][2] = {
    {WRITE "\n" WRITE "\n" WRITE, "rtu@1 >\nrtu@1 <1\nrtu@1 >"},
    {"TX " WRITE "\nTX " WRITE "\nRX " WRITE, "rtu@1 >\nrtu@1 >\nrtu@1 <2"},
    {"-> " WRITE "\n-> " WRITE "\n<- " WRITE, "rtu@1 >\nrtu@1 >\nrtu@1 <2"},
    /* A device's own log has the sides the other way round. */
    {"RX " READ "\nTX " ANSWER "\nTX " WRITE "\nRX " WRITE, "rtu@1 >\nrtu@1 <1\nrtu@1 <\nrtu@1 >"},
    {READ "\n" ANSWER "\n" ANSWER, "rtu@1 >\nrtu@1 <1\nrtu@1 <"},
    {READ "\n02 03 02 00 05 3C 47", "rtu@1 >\nrtu@2 <"},
    {READ "\n01 03 04 00 05 00 06 6A 30", "rtu@1 >\nrtu@1 <"},
    {READ "\n01 83 02 C0 F1", "rtu@1 >\nrtu@1 <1"},
    {READ "\n:0103020005F5", "rtu@1 >\nascii@1 <"},
    {READ "\n02 03 00 00 00 01 84 39\n" ANSWER, "rtu@1 >\nrtu@2 >\nrtu@1 <"},
    {READ "\n01 03 00 07 00 01 84 0A\n" ANSWER,
     "rtu@1 >\nrtu!@1 > [the checksum is 84 0A but should be 35 CB]\nrtu@1 <"},
    {READ "\nlost\n" ANSWER,
     "rtu@1 >\nunread ['l' in column 1 is neither hex nor part of a text frame]\nrtu@1 <"},
    {READ "\n01 03 02 00 06 78 47",
     "rtu@1 >\nrtu!@1 <1 [the checksum is 78 47 but should be 38 46]"},
    {"00 06 00 01 00 03 99 DA\n00 06 00 01 00 03 99 DA", "rtu@0* >\nrtu@0* >"},
    /* The answer with three bytes of bits is as long as a request. */
    {"01 01 00 00 00 18 3C 00\n01 01 03 01 02 03 2C EF", "rtu@1 >\nrtu@1 <1"},
    {"0001 0000 0006 01 03 0000 0001\n0002 0000 0006 01 03 0009 0001\n0001 0000 0005 01 03 02 "
     "0005\n0002 0000 0005 01 03 02 0006",
     "tcp@1 >\ntcp@1 >\ntcp@1 <1\ntcp@1 <2"},
    {"#HGGHHIJKGLTQOR\n#HGGHHIJKGLTQOR", "owen@16 ?\nowen@16 <1"},
    {"20 20 03 81 00 05 30\n20 20 03 81 00 05 30", "im@32 >\nim@32 <1"},
    {"20 10 03 40 00 05 4C", "im@32 <"},
    {"2D 01 FF 0F 00 00 17 10 00 00 DB\n2D 01 FF 0F 00 00 06 10 00 00 CA\n2D 01 FF 0F 00 00 01 04 "
     "64 00 BD",
     "vfd@1 >\nvfd@1 >\nvfd@1 <2"},
    {"2D 01 0A 10 11 00 01 00 64 00 42", "vfd@1 <"},
    {"2D 01 0A 10 00 00 07 00 00 00 31\n2D 01 0A 10 00 00 07 00 00 00 31",
     "vfd@1 >\nvfd@1 <1 [a copy of the request, so it may also be its echo or a retry]"},
    /* The request says whether there is a checksum to be had. */
    {"$01M\n!014017", "dcon-plain@1 >\ndcon-plain@1 <1"},
};

START_TEST(a_reply_is_paired_only_with_its_own_request)
{
    decode_start(SHOW_HEAD | SHOW_REMARK);
    assert_decodes(paired[_i][0], paired[_i][1]);
}
END_TEST

/* A protocol that the library lacks: AA, an address, a level and their sum. */
static int judge(const iproto_candidate_t *candidate)
{
    if (candidate->bytes[0] != 0xAA || candidate->length < 4) {
        return IPROTO_NOT_MINE;
    }
    return candidate->bytes[3] == iproto_sum8(candidate->bytes, 3) ? 4 : IPROTO_DAMAGED;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is iproto_framing_t's */
static size_t open_frame(uint8_t *frame, size_t length)
{
    (void)frame;
    return length - 2;
}

static size_t seal_frame(uint8_t *frame, size_t length)
{
    frame[length + 1] = iproto_sum8(frame, length + 1);
    return length + 2;
}

static void outline_frame(const uint8_t *payload, size_t length, iproto_outline_t *outline)
{
    (void)length;
    *outline =
        (iproto_outline_t){.fit = IPROTO_FIT_USUAL, .has_address = true, .address = *payload};
}

static void describe(const iproto_opened_t *frame, const iproto_field_sink_t *sink)
{
    iproto_explain_number(sink, "level", frame->payload[1], NULL);
}

START_TEST(a_protocol_of_the_users_own_can_join)
{
    static const iproto_framing_t framing = {.name = "tank",
                                             .max_frame = 4,
                                             .header = 1,
                                             .finder = &iproto_find_by_content,
                                             .judge = judge,
                                             .open = open_frame,
                                             .seal = seal_frame};
    static const iproto_client_protocol_t protocol = {.name = "tank", .framing = &framing};
    static const iproto_explainer_t explainer = {&protocol,     NULL,     1,   0,
                                                 outline_frame, describe, NULL};
    static const iproto_explainer_t *const both[] = {&iproto_rtu_explainer, &explainer, NULL};
    decode_start(SHOW_HEAD | SHOW_FIELDS | SHOW_REMARK);
    decode_rig.config.explainers = both;
    assert_decodes("AA 02 30 DC\nAA 02 30 00",
                   "tank@2 ? level=48\ntank!@2 ? level=48 [the checksum is 00 but should be DC]");
}
END_TEST

START_TEST(a_config_with_something_missing_is_refused)
{
    static const iproto_explainer_t *const none[] = {NULL};
    const iproto_decoder_config_t bad[] = {
        {NULL, NULL, 0}, {none, NULL, 0}, {iproto_explainers, NULL, 1}};
    for (size_t i = 0; i < IPROTO_COUNT(bad); i++) {
        assert_status(iproto_decoder_init(&decode_rig.decoder, &bad[i]), IPROTO_BAD_ARGUMENT);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_protocol_and_the_right_checksum_are_found, 0,
                        IPROTO_COUNT(detected));
    tcase_add_test(tests, one_protocol_can_be_forced);
    tcase_add_test(tests, a_known_device_settles_a_tie);
    tcase_add_loop_test(tests, a_reply_is_paired_only_with_its_own_request, 0,
                        IPROTO_COUNT(paired));
    tcase_add_test(tests, a_protocol_of_the_users_own_can_join);
    tcase_add_test(tests, a_config_with_something_missing_is_refused);
}
