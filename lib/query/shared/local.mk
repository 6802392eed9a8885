lib_libcore_la_SOURCES += \
    lib/query/shared/bases.c \
    lib/query/shared/bases.h \
    lib/query/shared/complement.c \
    lib/query/shared/documents.c \
    lib/query/shared/documents.h \
    lib/query/shared/hits.c \
    lib/query/shared/hits.h \
    lib/query/shared/leaf_pairs.c \
    lib/query/shared/leaf_pairs.h \
    lib/query/shared/limit.h \
    lib/query/shared/spans.c \
    lib/query/shared/spans.h
