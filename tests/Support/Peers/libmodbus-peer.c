// libmodbus as a server, or as a timed client:  libmodbus-peer tcp PORT|rtu DEVICE  serve|time COUNT
// The client prints the nanoseconds of each cycle of the standard map: one read of ten registers, one write of six.
#include <modbus/modbus.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static int fail(void) {
    fprintf(stderr, "%s\n", modbus_strerror(errno));
    return 1;
}

static long now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000L + now.tv_nsec;
}

static int serve(modbus_t *link, int is_tcp) {
    static const uint16_t sample[] = {0x428C, 0, 0x428F, 0, 0x3FA0, 0, 0xC020, 0, 3};
    modbus_mapping_t *registers = modbus_mapping_new(16, 16, 16, 16);
    for (int i = 0; i < 16; i += 3) registers->tab_input_bits[i] = 1;
    memcpy(registers->tab_input_registers, sample, sizeof sample);
    int listener = is_tcp ? modbus_tcp_listen(link, 4) : modbus_connect(link);
    if (listener < 0) return fail();
    puts("serving");
    fflush(stdout);
    for (;;) {
        if (is_tcp && modbus_tcp_accept(link, &listener) < 0) return fail();
        uint8_t request[MODBUS_MAX_ADU_LENGTH];
        for (int length; (length = modbus_receive(link, request)) >= 0;) {
            registers->tab_input_registers[9]++;
            if (length > 0) modbus_reply(link, request, length, registers);
        }
        if (is_tcp) modbus_close(link);
        else if (errno != ETIMEDOUT && errno != EMBBADCRC) return fail();
    }
}

static int time_cycles(modbus_t *link, int count) {
    uint16_t inputs[10], outputs[6] = {0};
    long *times = calloc(count, sizeof *times);
    modbus_set_response_timeout(link, 5, 0);
    if (modbus_connect(link) < 0) return fail();
    for (int i = 0; i < count; i++) {
        long start = now_ns();
        outputs[5] = i;
        if (modbus_read_input_registers(link, 0, 10, inputs) != 10 || modbus_write_registers(link, 0, 6, outputs) != 6) return fail();
        times[i] = now_ns() - start;
    }
    modbus_close(link);
    for (int i = 0; i < count; i++) printf("%ld\n", times[i]);
    return 0;
}

int main(int argc, char **argv) {
    if (argc < 4) return 2;
    int is_tcp = strcmp(argv[1], "tcp") == 0;
    modbus_t *link = is_tcp ? modbus_new_tcp("127.0.0.1", atoi(argv[2])) : modbus_new_rtu(argv[2], 115200, 'N', 8, 1);
    modbus_set_slave(link, 1);
    return argc == 4 ? serve(link, is_tcp) : time_cycles(link, atoi(argv[4]));
}
