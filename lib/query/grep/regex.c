#include "query/grep/regex.h"

#include "base/bytes.h"
#include "base/casefold.h"
#include "base/utf8.h"

#define JIT_STACK_START ((size_t)32 << 10)
#define JIT_STACK_LIMIT ((size_t)64 << 20)
#define QUOTED_PATTERN 200

regex_words regex_explain(int code)
{
    regex_words words = {""};
    (void)pcre2_get_error_message(code, (PCRE2_UCHAR *)words.text, sizeof words.text);
    return words;
}

static uint32_t flags_of(bool is_utf8, bool ignore_case)
{
    return PCRE2_NEVER_BACKSLASH_C | (is_utf8 ? PCRE2_UTF | PCRE2_UCP : PCRE2_NEVER_UTF) |
           (ignore_case ? PCRE2_CASELESS : 0);
}

static pcre2_code *compile(const byte_vector *source, uint32_t flags, uint32_t extra, int *code,
                           size_t *offset)
{
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    pcre2_code *compiled = NULL;
    *code = PCRE2_ERROR_HEAP_FAILED;
    if (context != NULL && pcre2_set_newline(context, PCRE2_NEWLINE_LF) == 0 &&
        pcre2_set_compile_extra_options(context, extra) == 0) {
        compiled = pcre2_compile(source->items, source->count, flags, code, offset, context);
    }
    pcre2_compile_context_free(context);
    return compiled;
}

static bool append_string(byte_vector *into, const char *string)
{
    return bytes_append(into, string, strlen(string));
}

/* Without a JIT, as where executable memory is denied, PCRE2 interprets. */
static compiled_code compile_final(const regex *compiled, const sufdb_grep_options *options,
                                   bool is_utf8, int *code, size_t *offset)
{
    const bool as_word = options->whole_words && !options->whole_lines;
    byte_vector source = {0};
    compiled_code result = {0};
    *code = PCRE2_ERROR_HEAP_FAILED;
    if (append_string(&source, as_word ? "(?<!\\w)(?:" : "") &&
        bytes_append(&source, compiled->source.items, compiled->source.count) &&
        append_string(&source, as_word ? "\\E)(?!\\w)" : "")) {
        result.code = compile(&source, flags_of(is_utf8, compiled->ignore_case),
                              options->whole_lines ? PCRE2_EXTRA_MATCH_LINE : 0, code, offset);
    }
    result.is_jitted =
        result.code != NULL && pcre2_jit_compile(result.code, PCRE2_JIT_COMPLETE) == 0;
    size_t jit_size = 0; /* (*NO_JIT) makes that succeed without any code */
    result.is_jitted = result.is_jitted &&
                       pcre2_pattern_info(result.code, PCRE2_INFO_JITSIZE, &jit_size) == 0 &&
                       jit_size > 0;
    vector_free(&source);
    return result;
}

static bool take_source(regex *compiled, sufdb_bytes pattern, bool is_fixed)
{
    bool has_memory = vector_reserve(&compiled->source, pattern.length);
    for (size_t i = 0; i < pattern.length && has_memory; i++) {
        const uint8_t byte = pattern.data[i];
        const bool is_special = is_fixed && byte != 0 && strchr("\\^$.[]|()?*+{}", byte) != NULL;
        has_memory = (!is_special || vector_push(&compiled->source, '\\')) &&
                     vector_push(&compiled->source, byte);
    }
    return has_memory;
}

sufdb_status regex_compile(regex *compiled, sufdb_bytes pattern, const sufdb_grep_options *options,
                           bool is_text, sufdb_error *error)
{
    TRY(check_memory(take_source(compiled, pattern, options->fixed), error));
    compiled->is_utf8 =
        is_text && utf8_valid_length(pattern.data, pattern.length) == pattern.length;
    compiled->ignore_case = options->ignore_case;
    int code = 0;
    size_t offset = 0;
    /* Alone first, or "a)(b" would pass inside the group that -w adds. */
    pcre2_code *bare =
        compile(&compiled->source, flags_of(compiled->is_utf8, false), 0, &code, &offset);
    if (bare != NULL) {
        pcre2_code_free(bare);
        compiled->general = compile_final(compiled, options, compiled->is_utf8, &code, &offset);
    }
    if (compiled->general.code == NULL) {
        TRY(check_memory(code != PCRE2_ERROR_HEAP_FAILED, error));
        return fail(error, SUFDB_ERROR_ARGUMENT, "bad expression '%.*s' at offset %zu: %s",
                    (int)min_size(pattern.length, QUOTED_PATTERN), (const char *)pattern.data,
                    min_size(offset, pattern.length), regex_explain(code).text);
    }
    /* Ignoring case widens [:upper:] and [:lower:] only without Unicode. */
    if (compiled->is_utf8 && !options->fixed && is_ascii(pattern.data, pattern.length) &&
        memmem(pattern.data, pattern.length, "er:]", 4) == NULL) {
        compiled->ascii = compile_final(compiled, options, false, &code, &offset);
    }
    return SUFDB_OK;
}

void regex_free(regex *compiled)
{
    pcre2_code_free(compiled->general.code);
    pcre2_code_free(compiled->ascii.code);
    vector_free(&compiled->source);
}

bool regex_ascii_members(const regex *compiled, sufdb_bytes atom, bool ignore_case,
                         uint64_t members[2])
{
    byte_vector source = {0};
    int code = 0;
    size_t offset = 0;
    pcre2_code *alone =
        bytes_append(&source, atom.data, atom.length)
            ? compile(&source, flags_of(compiled->is_utf8, ignore_case), 0, &code, &offset)
            : NULL;
    pcre2_match_data *data = pcre2_match_data_create(1, NULL);
    const bool is_ready = alone != NULL && data != NULL;
    for (uint8_t character = 0; is_ready && character < ASCII_END; character++) {
        const uint64_t matches =
            pcre2_match(alone, &character, 1, 0, 0, data, NULL) != PCRE2_ERROR_NOMATCH;
        members[character / 64] |= matches << (character % 64);
    }
    pcre2_match_data_free(data);
    pcre2_code_free(alone);
    vector_free(&source);
    return is_ready;
}

bool regex_cases_are_known(void)
{
    char version[32];
    return pcre2_config(PCRE2_CONFIG_UNICODE_VERSION, version) > 0 && case_tables_cover(version);
}

bool matcher_prepare(regex_matcher *matcher)
{
    if (matcher->data == NULL) {
        matcher->data = pcre2_match_data_create(1, NULL);
        matcher->context = pcre2_match_context_create(NULL);
    }
    return matcher->data != NULL && matcher->context != NULL;
}

void matcher_free(regex_matcher *matcher)
{
    pcre2_match_data_free(matcher->data);
    pcre2_match_context_free(matcher->context);
    pcre2_jit_stack_free(matcher->stack);
}

static int call_pcre2(const compiled_code *compiled, const regex_matcher *matcher,
                      sufdb_bytes subject, size_t from, uint32_t flags)
{
    return (compiled->is_jitted ? pcre2_jit_match : pcre2_match)(
        compiled->code, subject.data, subject.length, from, flags, matcher->data, matcher->context);
}

static bool find_in(const compiled_code *compiled, regex_matcher *matcher, sufdb_bytes subject,
                    size_t from, uint32_t flags, sufdb_range *found)
{
    int code = call_pcre2(compiled, matcher, subject, from, flags | PCRE2_NO_UTF_CHECK);
    if (UNLIKELY(code == PCRE2_ERROR_JIT_STACKLIMIT && matcher->stack == NULL)) {
        matcher->stack = pcre2_jit_stack_create(JIT_STACK_START, JIT_STACK_LIMIT, NULL);
        pcre2_jit_stack_assign(matcher->context, NULL, matcher->stack);
        code = call_pcre2(compiled, matcher, subject, from, flags | PCRE2_NO_UTF_CHECK);
    }
    if (code < 0) {
        matcher->failure = code != PCRE2_ERROR_NOMATCH ? code : matcher->failure;
        return false;
    }
    const size_t *ends = pcre2_get_ovector_pointer(matcher->data);
    *found = (sufdb_range){min_size(ends[0], ends[1]), ends[1] - min_size(ends[0], ends[1])};
    return true;
}

regex_subject regex_subject_of(sufdb_bytes line)
{
    const bool ascii = is_ascii(line.data, line.length);
    return (regex_subject){line, ascii, 0,
                           ascii ? line.length : utf8_valid_length(line.data, line.length)};
}

/* PCRE2 can pass over invalid UTF-8 itself, but up to 10.42 its JIT then misses matches. So each
 * valid stretch is a subject of its own. */
bool regex_find(const regex *compiled, regex_matcher *matcher, regex_subject *subject, size_t from,
                sufdb_range *found)
{
    const sufdb_bytes line = subject->text;
    if (subject->is_ascii || !compiled->is_utf8) {
        return find_in(compiled->ascii.code != NULL ? &compiled->ascii : &compiled->general,
                       matcher, line, from, 0, found);
    }
    for (;;) {
        const size_t start = subject->valid_start;
        const size_t end = subject->valid_end;
        const uint32_t flags =
            (start > 0 ? PCRE2_NOTBOL : 0) | (end < line.length ? PCRE2_NOTEOL : 0);
        /* Another pattern may have matched by bytes, and ended inside a character. */
        while (!utf8_is_boundary(line.data, line.length, from)) {
            from++;
        }
        if (from <= end &&
            find_in(&compiled->general, matcher, (sufdb_bytes){line.data + start, end - start},
                    max_size(from, start) - start, flags, found)) {
            found->offset += start;
            return true;
        }
        if (end == line.length) {
            return false;
        }
        subject->valid_start = end + 1;
        subject->valid_end =
            end + 1 + utf8_valid_length(line.data + end + 1, line.length - end - 1);
    }
}
