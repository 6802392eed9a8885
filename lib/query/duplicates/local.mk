lib_libcore_la_SOURCES += \
    lib/query/duplicates/duplicates.c \
    lib/query/duplicates/fragments.c \
    lib/query/duplicates/fragments.h \
    lib/query/duplicates/gather.c \
    lib/query/duplicates/key_filter.h \
    lib/query/duplicates/live_text.c \
    lib/query/duplicates/live_text.h \
    lib/query/duplicates/marks.c \
    lib/query/duplicates/marks.h \
    lib/query/duplicates/pairs.c \
    lib/query/duplicates/pairs.h \
    lib/query/duplicates/partitions.c \
    lib/query/duplicates/plan.c \
    lib/query/duplicates/plan.h \
    lib/query/duplicates/records.c \
    lib/query/duplicates/records.h \
    lib/query/duplicates/rolling.c \
    lib/query/duplicates/rolling.h \
    lib/query/duplicates/search.h \
    lib/query/duplicates/spill.c \
    lib/query/duplicates/spill.h \
    lib/query/duplicates/stretch.h \
    lib/query/duplicates/windows.c \
    lib/query/duplicates/windows.h
