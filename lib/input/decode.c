/* Byte-order marks, and conversion to UTF-8 through iconv. */
#include <errno.h>
#include <iconv.h>
#include <inttypes.h>

#include "base/bytes.h"
#include "input/stream.h"

typedef struct {
    stream base;
    iconv_t converter;
    const char *encoding;
    uint64_t offset; /* in the unconverted bytes */
    bool flushed;
} decoding_stream;

static sufdb_status open_converter(const char *encoding, iconv_t *converter, sufdb_error *error)
{
    *converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)*converter != -1) {
        return SUFDB_OK;
    }
    if (errno == EINVAL) {
        return fail(error, SUFDB_ERROR_ARGUMENT, "unknown encoding '%s'; 'iconv -l' lists them",
                    encoding);
    }
    return fail_system(error, errno, "cannot convert from %s", encoding);
}

sufdb_status check_encoding_name(const char *encoding, sufdb_error *error)
{
    iconv_t converter = NULL;
    if (encoding != NULL) {
        TRY(open_converter(encoding, &converter, error));
        (void)iconv_close(converter);
    }
    return SUFDB_OK;
}

static sufdb_status read_decoded(stream *self, uint8_t *into, size_t capacity, size_t *produced,
                                 sufdb_error *error)
{
    decoding_stream *decoder = (decoding_stream *)self;
    stream *source = self->inner;
    char *output = (char *)into;
    size_t room = capacity;
    for (size_t wanted = 1; room == capacity && !decoder->flushed;) {
        TRY(stream_want(source, wanted, error));
        const size_t available = stream_peek(source).length;
        char *input = (char *)source->buffer.items + source->taken;
        size_t left = available;
        decoder->flushed = available == 0; /* some encodings hold a letter back for its accent */
        const size_t result =
            iconv(decoder->converter, decoder->flushed ? NULL : &input, &left, &output, &room);
        const int problem = result == (size_t)-1 ? errno : 0;
        stream_take(source, available - left);
        decoder->offset += available - left;
        if (problem == EILSEQ || (problem == EINVAL && available < wanted)) {
            return fail(error, SUFDB_ERROR_INPUT,
                        "%s: not valid %s at byte %" PRIu64 "%s; name the right --encoding, or "
                        "keep the bytes with --format raw",
                        self->name, decoder->encoding, decoder->offset,
                        problem == EINVAL ? ", where it is cut off" : "");
        }
        wanted = left + 1;
    }
    *produced = capacity - room;
    return SUFDB_OK;
}

static void close_decoder(stream *self)
{
    (void)iconv_close(((decoding_stream *)self)->converter);
}

static sufdb_status add_converter(stream **top, const char *encoding, size_t offset,
                                  sufdb_error *error)
{
    decoding_stream *decoder = (decoding_stream *)stream_push(top, sizeof *decoder);
    TRY(check_memory(decoder != NULL, error));
    TRY(open_converter(encoding, &decoder->converter, error));
    decoder->base.produce = read_decoded;
    decoder->base.release = close_decoder;
    decoder->encoding = encoding;
    decoder->offset = offset;
    return SUFDB_OK;
}

sufdb_status stream_add_decoding(stream **top, const char *encoding, sufdb_error *error)
{
    static const struct {
        const char *mark;
        size_t length;
        const char *encoding;
    } marks[] = {
        {"\xEF\xBB\xBF", 3, NULL},       {"\xFF\xFE\0\0", 4, "UTF-32LE"},
        {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
        {"\xFE\xFF", 2, "UTF-16BE"},
    };
    size_t mark_length = 0;
    for (size_t i = 0; i < COUNT_OF(marks) && mark_length == 0; i++) {
        bool matches = false;
        TRY(stream_starts_with(*top, marks[i].mark, marks[i].length, &matches, error));
        if (matches) {
            mark_length = marks[i].length;
            encoding = marks[i].encoding;
        }
    }
    stream_take(*top, mark_length);
    return encoding != NULL ? add_converter(top, encoding, mark_length, error) : SUFDB_OK;
}
