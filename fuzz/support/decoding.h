/* What must hold of all that a decoder says. */
#ifndef FUZZ_DECODING_H
#define FUZZ_DECODING_H

#include "input.h"

#include <industrialproto/decoder.h>

/* Walks the record that the decoder gave last, with its fields and points. Returns a CRC of it. */
uint32_t check_decoded(const iproto_decoder_t *decoder, const iproto_decoded_t *decoded);

#endif
