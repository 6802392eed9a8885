/* The bottom of every stream: a file, fingerprinted as it is read. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/descriptors.h"
#include "base/extensions.h"
#include "base/hash.h"
#include "input/stream.h"

typedef struct {
    stream base;
    int descriptor;
    bool is_own;
    hasher *content;
} file_stream;

/* After a failed read. A parent may have left standard input non-blocking; then this waits. */
static bool may_try_again(int descriptor)
{
    struct pollfd readable = {.fd = descriptor, .events = POLLIN};
    return (errno == EAGAIN && poll(&readable, 1, -1) > 0) || errno == EINTR;
}

static sufdb_status read_file(stream *self, uint8_t *into, size_t *produced, sufdb_error *error)
{
    file_stream *file = (file_stream *)self;
    ssize_t count = 0;
    do {
        count = read(file->descriptor, into, STREAM_CHUNK);
    } while (count < 0 && may_try_again(file->descriptor));
    if (count < 0 && failed_as_closed(file->descriptor)) {
        return fail(error, SUFDB_ERROR_SYSTEM, "cannot read %s: it is closed", self->name);
    }
    if (count < 0) {
        return errno == ENOMEM ? fail_memory(error)
                               : fail_system(error, errno, "cannot read %s", self->name);
    }
    *produced = (size_t)count;
    self->facts->content.size += *produced;
    hasher_add(file->content, into, *produced);
    if (count == 0) {
        self->facts->content.hash = hasher_result(file->content).low;
    }
    return SUFDB_OK;
}

static void close_file(stream *self)
{
    file_stream *file = (file_stream *)self;
    if (file->is_own) {
        (void)close(file->descriptor);
    }
    hasher_free(file->content);
}

sufdb_status stream_open_input(const input_file *file, stream **top, sufdb_error *error)
{
    file_stream *opened = (file_stream *)stream_push(top, sizeof *opened);
    TRY(check_memory(opened != NULL, error));
    opened->base.produce = read_file;
    opened->base.release = close_file;
    opened->base.name = input_name(file);
    opened->content = hasher_new();
    TRY(check_memory(opened->content != NULL, error));
    if (strcmp(file->path, "-") == 0) {
        if (strcmp(opened->base.name, "-") == 0) {
            opened->base.name = "standard input";
        }
        opened->descriptor = STDIN_FILENO;
        return SUFDB_OK;
    }
    opened->descriptor = open_descriptor(file->path, O_RDONLY, 0);
    opened->is_own = opened->descriptor >= 0;
    if (opened->is_own) {
        return SUFDB_OK;
    }
    return errno == ENOMEM ? fail_memory(error)
                           : fail_system(error, errno, "cannot open %s", opened->base.name);
}

sufdb_status stream_open_file(const char *path, stream **top, sufdb_error *error)
{
    return stream_open_input(&(input_file){.path = path}, top, error);
}

bool stream_is_live(const stream *top)
{
    while (top->inner != NULL) {
        top = top->inner;
    }
    struct stat status;
    return fstat(((const file_stream *)top)->descriptor, &status) != 0 || !S_ISREG(status.st_mode);
}

sufdb_status fingerprint_file(const char *path, const char *name, fingerprint *content,
                              sufdb_error *error)
{
    const input_file file = {.path = path, .name = name};
    stream *source = NULL;
    sufdb_status status = stream_open_input(&file, &source, error);
    while (status == SUFDB_OK && !source->ended) {
        stream_take(source, stream_peek(source).length);
        status = stream_want(source, 1, error);
    }
    if (status == SUFDB_OK) {
        *content = stream_fingerprint(source);
    }
    stream_close(source);
    return status;
}
