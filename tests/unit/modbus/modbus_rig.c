#include "modbus_rig.h"

void modbus_serve(int listener, const iproto_modbus_options_t *options)
{
    static iproto_service_t services[2];
    services[0] = (iproto_service_t){&iproto_rtu_server, &array_map.map, options, 1, 0};
    services[1] = (iproto_service_t){&iproto_ascii_server, &array_map.map, options, 1, 0};
    rig_init(listeners[listener]);
    rig_serve(services, IPROTO_COUNT(services));
}

void modbus_start_client(int listener)
{
    rig_init(listeners[listener]);
    rig_start_client();
}
