#include "index/commands.h"

#include "index/monitor.h"
#include "index/path_list.h"

static void parse_shard(const invocation *call, const char *text, sufdb_build_options *options)
{
    const char *slash = strchr(text, '/');
    uint64_t shard = 0;
    uint64_t count = 0;
    if (slash == NULL ||
        !parse_number((sufdb_bytes){(const uint8_t *)text, (size_t)(slash - text)}, &shard) ||
        !parse_number(bytes_of(slash + 1), &count) || shard < 1 || shard > count ||
        count > UINT32_MAX) {
        die_usage(call, "--shard takes I/N with I from 1 to N, such as 3/8, not '%s'", text);
    }
    options->shard = (uint32_t)shard;
    options->shard_count = (uint32_t)count;
}

/* Also starts the monitor. */
static sufdb_build_options build_options_of(const invocation *call)
{
    sufdb_build_options options = {
        .input = input_options_of(call),
        .excludes = call->options[OPTION_EXCLUDE].texts,
        .exclude_count = call->options[OPTION_EXCLUDE].count,
        .algorithm = (sufdb_algorithm)option_number(call, OPTION_ALGORITHM),
        .bucket =
            has_option(call, OPTION_BUCKET) ? (uint32_t)option_number(call, OPTION_BUCKET) : 0,
        .threads = (uint32_t)option_number(call, OPTION_THREADS),
        .memory = option_number(call, OPTION_MEMORY),
        .observer = monitor_start(call),
    };
    if (has_option(call, OPTION_SHARD)) {
        parse_shard(call, option_text(call, OPTION_SHARD), &options);
    }
    return options;
}

static const char *output_path(const invocation *call, bool may_stream)
{
    const char *path = option_text(call, OPTION_OUTPUT);
    if (path == NULL) {
        die_usage(call, "-o is missing: it names the file to write");
    }
    if (!may_stream && strcmp(path, "-") == 0) {
        die_usage(call, "an index must be a file; 'pack' makes a form that can be piped");
    }
    return path;
}

exit_status run_build(const invocation *call)
{
    const sufdb_build_options options = build_options_of(call);
    const char *path = output_path(call, false);
    path_list inputs = path_list_of(call, 0);
    sufdb_builder *builder = NULL;
    sufdb_error error;
    sufdb_status status = sufdb_builder_create(path, &options, &builder, &error);
    if (status == SUFDB_OK) {
        status = sufdb_builder_add_paths(builder, (const char *const *)inputs.paths, inputs.count,
                                         &error);
    }
    if (status == SUFDB_OK) {
        status = sufdb_builder_commit(builder, &error);
    }
    sufdb_builder_free(builder);
    path_list_free(&inputs);
    require(status, &error);
    monitor_finish_index("built", path);
    return EXIT_FOUND;
}
