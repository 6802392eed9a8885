/* The bottom of every stream: a file, fingerprinted as it is read. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/hash.h"
#include "input/stream.h"

typedef struct {
    stream base;
    int descriptor;
    bool is_own;
    hasher *content;
} file_stream;

static sufdb_status read_file(stream *self, uint8_t *into, size_t capacity, size_t *produced,
                              sufdb_error *error)
{
    file_stream *file = (file_stream *)self;
    ssize_t count = 0;
    do {
        count = read(file->descriptor, into, capacity);
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        return fail_system(error, errno, "cannot read %s", self->name);
    }
    *produced = (size_t)count;
    self->content.size += *produced;
    hasher_add(file->content, into, *produced);
    if (count == 0) {
        self->content.hash = hasher_result(file->content).low;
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

sufdb_status stream_open_file(int base, const char *path, stream **top, sufdb_error *error)
{
    file_stream *file = (file_stream *)stream_push(top, sizeof *file);
    TRY(check_memory(file != NULL, error));
    file->base.produce = read_file;
    file->base.release = close_file;
    file->content = hasher_new();
    TRY(check_memory(file->content != NULL, error));
    if (strcmp(path, "-") == 0) {
        file->base.name = "standard input";
        file->descriptor = STDIN_FILENO;
        return SUFDB_OK;
    }
    file->base.name = path;
    file->descriptor = openat(base, path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    file->is_own = file->descriptor >= 0;
    return file->is_own ? SUFDB_OK : fail_system(error, errno, "cannot open %s", path);
}

sufdb_status stream_open_content(const input_file *file, stream **top, sufdb_error *error)
{
    TRY(stream_open_file(file->base, file->path, top, error));
    if (file->options.format == SUFDB_FORMAT_RAW) {
        return SUFDB_OK;
    }
    TRY(stream_add_decompression(top, error));
    return stream_add_decoding(top, file->options.encoding, error);
}

bool stream_is_live(const stream *top)
{
    const file_stream *file = (const file_stream *)stream_bottom(top);
    struct stat status;
    return fstat(file->descriptor, &status) != 0 || !S_ISREG(status.st_mode);
}
