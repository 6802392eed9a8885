/* A thread that fills a ring of slots in turn, while its owner takes them in the same order. Unlike
 * a pipeline it leaves the owner in charge, which suits a parser that asks for more as it goes. */
#ifndef SUFDB_BASE_RELAY_H
#define SUFDB_BASE_RELAY_H

#include <stdbool.h>

#define RELAY_SLOTS 4

typedef struct relay relay;

/* Returns false for the last slot that it fills. */
typedef bool relay_fill(void *context, unsigned slot);

/* NULL if the system has no thread or memory to give. */
relay *relay_start(relay_fill *fill, void *context);

/* Gives back the slot taken before, and waits for the next. Not to be called after the last. */
unsigned relay_take(relay *ring);

/* Waits for the slot being filled, if any. Accepts NULL. */
void relay_stop(relay *ring);

#endif
