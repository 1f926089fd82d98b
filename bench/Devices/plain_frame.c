// The baseline of `bench/run ethercat`: sends one frame on a raw socket and waits for it to come back, again and again.
// usage: plain_frame INTERFACE FRAME_IN_HEX COUNT TIMEOUT_MS    It prints each round trip in nanoseconds.
#include <arpa/inet.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

static long now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000L + now.tv_nsec;
}

int main(int argc, char **argv) {
    unsigned char frame[1514], reply[1514];
    if (argc != 5 || strlen(argv[2]) > 2 * sizeof frame)
        return 2;
    int length = strlen(argv[2]) / 2, count = atoi(argv[3]), timeout_ms = atoi(argv[4]);
    for (int i = 0; i < length; i++)
        sscanf(argv[2] + 2 * i, "%2hhx", frame + i);
    struct sockaddr_ll address = {.sll_family = AF_PACKET, .sll_protocol = htons(0x88A4), .sll_ifindex = if_nametoindex(argv[1])};
    struct pollfd port = {.fd = socket(AF_PACKET, SOCK_RAW, 0), .events = POLLIN};
    long *times = calloc(count, sizeof *times);
    if (bind(port.fd, (struct sockaddr *)&address, sizeof address) != 0)
        return perror("bind"), 1;
    for (int i = 0; i < count; i++) {
        long start = now_ns();
        send(port.fd, frame, length, 0);
        while (poll(&port, 1, timeout_ms) == 0 && now_ns() - start < 5000000000L) {
        }
        if (recv(port.fd, reply, sizeof reply, MSG_DONTWAIT) != length)
            return perror("exchange"), 1;
        times[i] = now_ns() - start;
    }
    for (int i = 0; i < count; i++)
        printf("%ld\n", times[i]);
    return 0;
}
