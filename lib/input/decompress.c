/* gzip and zstd. Every member is read, and a stream that stops inside one is an error. */
#define ZLIB_CONST
#include <limits.h>
#include <zlib.h>
#include <zstd.h>

#include "base/bytes.h"
#include "input/stream.h"

#define GZIP_ONLY (MAX_WBITS + 16)
#define ZSTD_LONGEST_WINDOW 31 /* what `zstd --long=31` writes */

static sufdb_status fail_cut_off(const stream *self, const char *format, sufdb_error *error)
{
    return fail(error, SUFDB_ERROR_INPUT, "%s: the %s data is cut off: the file is truncated",
                self->name, format);
}

typedef struct {
    stream base;
    z_stream inflater;
    bool between_members;
} gzip_stream;

/* Zeros after a member are a tape's or tar's padding, which gzip passes over too. */
static sufdb_status skip_padding(stream *source, sufdb_error *error)
{
    for (;;) {
        TRY(stream_want(source, 1, error));
        const sufdb_bytes ahead = stream_peek(source);
        if (ahead.length == 0 || ahead.data[0] != 0) {
            return SUFDB_OK;
        }
        stream_take(source, 1);
    }
}

static sufdb_status read_gzip(stream *self, uint8_t *into, size_t capacity, size_t *produced,
                              sufdb_error *error)
{
    gzip_stream *gzip = (gzip_stream *)self;
    z_stream *inflater = &gzip->inflater;
    inflater->next_out = into;
    inflater->avail_out = (uInt)min_size(capacity, UINT_MAX);
    while (inflater->next_out == into) {
        TRY(gzip->between_members ? skip_padding(self->inner, error)
                                  : stream_want(self->inner, 1, error));
        const sufdb_bytes ahead = stream_peek(self->inner);
        if (ahead.length == 0 && gzip->between_members) {
            break;
        }
        inflater->next_in = ahead.data;
        inflater->avail_in = (uInt)min_size(ahead.length, UINT_MAX);
        const int result = inflate(inflater, Z_NO_FLUSH);
        stream_take(self->inner, (size_t)(inflater->next_in - ahead.data));
        gzip->between_members = result == Z_STREAM_END;
        if (result == Z_STREAM_END) {
            (void)inflateReset(inflater);
        } else if (result == Z_BUF_ERROR) {
            return fail_cut_off(self, "gzip", error);
        } else if (result == Z_MEM_ERROR) {
            return fail_memory(error);
        } else if (result != Z_OK) {
            return fail(error, SUFDB_ERROR_INPUT, "%s: the gzip data is damaged: %s", self->name,
                        inflater->msg != NULL ? inflater->msg : zError(result));
        }
    }
    *produced = (size_t)(inflater->next_out - into);
    return SUFDB_OK;
}

static void close_gzip(stream *self)
{
    (void)inflateEnd(&((gzip_stream *)self)->inflater);
}

static sufdb_status add_gzip(stream **top, sufdb_error *error)
{
    gzip_stream *gzip = (gzip_stream *)stream_push(top, sizeof *gzip);
    TRY(check_memory(gzip != NULL && inflateInit2(&gzip->inflater, GZIP_ONLY) == Z_OK, error));
    gzip->base.produce = read_gzip;
    gzip->base.release = close_gzip;
    return SUFDB_OK;
}

typedef struct {
    stream base;
    ZSTD_DCtx *context;
    bool between_frames;
} zstd_stream;

static sufdb_status read_zstd(stream *self, uint8_t *into, size_t capacity, size_t *produced,
                              sufdb_error *error)
{
    zstd_stream *zstd = (zstd_stream *)self;
    ZSTD_outBuffer output = {.size = capacity};
    output.dst = into;
    while (output.pos == 0) {
        TRY(stream_want(self->inner, 1, error));
        const sufdb_bytes ahead = stream_peek(self->inner);
        if (ahead.length == 0 && zstd->between_frames) {
            break;
        }
        ZSTD_inBuffer input = {ahead.data, ahead.length, 0};
        const size_t result = ZSTD_decompressStream(zstd->context, &output, &input);
        if (ZSTD_isError(result)) {
            return fail(error, SUFDB_ERROR_INPUT, "%s: cannot unpack the zstd data: %s", self->name,
                        ZSTD_getErrorName(result));
        }
        stream_take(self->inner, input.pos);
        zstd->between_frames = result == 0;
        if (ahead.length == 0 && output.pos == 0 && result != 0) {
            return fail_cut_off(self, "zstd", error);
        }
    }
    *produced = output.pos;
    return SUFDB_OK;
}

static void close_zstd(stream *self)
{
    (void)ZSTD_freeDCtx(((zstd_stream *)self)->context);
}

static sufdb_status add_zstd(stream **top, sufdb_error *error)
{
    zstd_stream *zstd = (zstd_stream *)stream_push(top, sizeof *zstd);
    TRY(check_memory(zstd != NULL, error));
    zstd->base.produce = read_zstd;
    zstd->base.release = close_zstd;
    zstd->context = ZSTD_createDCtx();
    TRY(check_memory(zstd->context != NULL, error));
    /* If this is refused, a file that needs it says so when it is read. */
    (void)ZSTD_DCtx_setParameter(zstd->context, ZSTD_d_windowLogMax, ZSTD_LONGEST_WINDOW);
    return SUFDB_OK;
}

sufdb_status stream_add_decompression(stream **top, sufdb_error *error)
{
    static const struct {
        const char *magic;
        sufdb_status (*add)(stream **top, sufdb_error *error);
    } formats[] = {
        {"\x1F\x8B\x08", add_gzip},
        {"\x28\xB5\x2F\xFD", add_zstd},
        {"\x50\x2A\x4D\x18", add_zstd}, /* a skippable frame, which pzstd writes first */
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        bool matches = false;
        TRY(stream_starts_with(*top, formats[i].magic, strlen(formats[i].magic), &matches, error));
        if (matches) {
            return formats[i].add(top, error);
        }
    }
    return SUFDB_OK;
}
