// Stands in for the kernel under a real libgpiod of either version: /dev/null becomes a GPIO chip with 32 lines.
// It is linked against that libgpiod and loaded with RTLD_DEEPBIND, so only the library's own calls come here.
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { LINES = 32, DESCRIPTORS = 65536 };

// What a test reads and sets. A wire is 0, 1, or -1 when it is loose.
struct line { int is_output, level, pulled_up, wire, times_low, times_high, is_busy, is_broken; } lines[LINES];
static unsigned char line_of[DESCRIPTORS];

static int fail(int error) {
    errno = error;
    return -1;
}

static int drive(struct line *line, int level) {
    if (line->is_broken) return fail(EIO);
    line->level = level;
    if (level) line->times_high++;
    else line->times_low++;
    return 0;
}

// A line with no pull reads as the opposite of safe for an input that is pulled down.
static int sense(const struct line *line) { return line->wire >= 0 ? line->wire : line->pulled_up; }

static int take(unsigned offset, int is_output, int level, int pulled_down) {
    if (offset >= LINES) return fail(EINVAL);
    struct line *line = &lines[offset];
    if (line->is_busy) return fail(EBUSY);
    line->is_output = is_output;
    line->pulled_up = !pulled_down;
    if (is_output) drive(line, level);
    int descriptor = syscall(SYS_openat, AT_FDCWD, "/dev/null", O_RDONLY | O_CLOEXEC);
    line_of[descriptor] = offset;
    return descriptor;
}

static int take_v1(struct gpiohandle_request *request) {
    request->fd = take(request->lineoffsets[0], !!(request->flags & GPIOHANDLE_REQUEST_OUTPUT), request->default_values[0],
                       request->flags & GPIOHANDLE_REQUEST_BIAS_PULL_DOWN);
    return request->fd < 0 ? -1 : 0;
}

static int take_v2(struct gpio_v2_line_request *request) {
    __u64 flags = request->config.flags, level = 0;
    for (unsigned i = 0; i < request->config.num_attrs; i++) {
        struct gpio_v2_line_attribute *attribute = &request->config.attrs[i].attr;
        if (attribute->id == GPIO_V2_LINE_ATTR_ID_FLAGS) flags = attribute->flags;
        if (attribute->id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES) level = attribute->values;
    }
    request->fd = take(request->offsets[0], !!(flags & GPIO_V2_LINE_FLAG_OUTPUT), level & 1, flags & GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN);
    return request->fd < 0 ? -1 : 0;
}

int ioctl(int descriptor, unsigned long request, void *argument) {
    struct line *line = &lines[line_of[descriptor]];
    switch ((unsigned)request) {
    case GPIO_GET_CHIPINFO_IOCTL:
        *(struct gpiochip_info *)argument = (struct gpiochip_info){"gpiochip0", "emulated", LINES};
        return 0;
    case GPIO_GET_LINEINFO_IOCTL:
        return 0;
    case GPIO_GET_LINEHANDLE_IOCTL:
        return take_v1(argument);
    case GPIO_V2_GET_LINE_IOCTL:
        return take_v2(argument);
    case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
        ((struct gpiohandle_data *)argument)->values[0] = sense(line);
        return line->is_broken ? fail(EIO) : 0;
    case GPIO_V2_LINE_GET_VALUES_IOCTL:
        ((struct gpio_v2_line_values *)argument)->bits = sense(line);
        return line->is_broken ? fail(EIO) : 0;
    case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
        return drive(line, ((struct gpiohandle_data *)argument)->values[0]);
    case GPIO_V2_LINE_SET_VALUES_IOCTL:
        return drive(line, ((struct gpio_v2_line_values *)argument)->bits & 1);
    default:
        return fail(ENOTTY);
    }
}

// The rest passes the library's check, in /sys, that the node is a GPIO chip.
int access(const char *path, int mode) { return 0; }

char *realpath(const char *path, char *resolved) { return strdup("/sys/bus/gpio"); }

int open(const char *path, int flags, ...) {
    if (strncmp(path, "/sys/", 5) != 0) return syscall(SYS_openat, AT_FDCWD, path, flags);
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0 || write(ends[1], "1:3\n", 4) != 4) return -1;
    close(ends[1]);
    return ends[0];
}
