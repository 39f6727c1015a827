#include <industrialproto/binding.h>

const iproto_binding_t *iproto_binding_find(const iproto_binding_t *bindings, size_t count,
                                            uint16_t key)
{
    for (size_t i = 0; i < count; i++) {
        if (bindings[i].key == key) {
            return &bindings[i];
        }
    }
    return NULL;
}

iproto_status_t iproto_binding_locate(const iproto_binding_t *binding, uint16_t index, bool writing,
                                      iproto_range_t *range)
{
    const uint16_t words = iproto_type_words((iproto_type_t)binding->type, binding->length);
    const uint32_t stride = binding->stride ? binding->stride : words;
    const uint32_t address = binding->address + index * stride;
    if ((index > 0 && index >= binding->count) || words == 0 || address + words > 0x10000UL) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    if (binding->access == (writing ? IPROTO_ACCESS_READ : IPROTO_ACCESS_WRITE)) {
        return writing ? IPROTO_READ_ONLY : IPROTO_WRITE_ONLY;
    }
    range->table = binding->table;
    range->address = (uint16_t)address;
    range->count = words;
    return IPROTO_OK;
}
