// Preloaded, it reports each flush and each rename on standard error.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <sys/stat.h>

int fsync(int descriptor)
{
    struct stat status;
    fstat(descriptor, &status);
    fprintf(stderr, "flush %s\n", S_ISDIR(status.st_mode) ? "folder" : "file");
    return 0;
}

int rename(const char *from, const char *to)
{
    fprintf(stderr, "rename\n");
    return ((int (*)(const char *, const char *))dlsym(RTLD_NEXT, "rename"))(from, to);
}
