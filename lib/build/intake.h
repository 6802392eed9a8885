/* Brings files into a builder: finds them, settles their format, and reads them. */
#ifndef SUFDB_BUILD_INTAKE_H
#define SUFDB_BUILD_INTAKE_H

#include "build/builder.h"
#include "input/reader.h"
#include "input/walk.h"

typedef struct {
    uint32_t file; /* in `files` */
    sufdb_reader *reader;
} held_reader;

typedef struct {
    sufdb_builder *builder;
    file_list files;          /* their roots are those of the builder's sources */
    VECTOR(held_reader) held; /* pipes that were opened to see their format, and cannot be again */
    uint64_t bytes_read;
    uint64_t bytes_total;
} intake;

/* Records a batch with the builder's options and these roots, and lists its files. */
sufdb_status intake_list(intake *state, const char *const *paths, size_t path_count,
                         sufdb_error *error);

/* Counts `files` against the builder's budget, and into `bytes_total`. */
void intake_count_files(intake *state);

/* Reads one of `files`, relative to the folder `base`, and records it as a source. */
sufdb_status intake_read(intake *state, uint32_t file, int base, sufdb_error *error);

void intake_free(intake *state);

#endif
