#ifndef SUFDB_QUERY_DOCUMENTS_H
#define SUFDB_QUERY_DOCUMENTS_H

#include "tree/index.h"

/* The rest of a document from a place that a caller named; an error gives the valid range. */
sufdb_status text_from_place(const sufdb_index *index, sufdb_place from, sufdb_bytes *rest,
                             sufdb_error *error);

#endif
