#include "queue.h"

#include <stdio.h>
#include <stdlib.h>

struct queue {
    int capacity;
    int count;
    int jobs[];
};

struct queue *queue_new(int capacity)
{
    struct queue *queue = calloc(1, sizeof *queue + (size_t)capacity * sizeof(int));
    if (queue == NULL) {
        perror("Out of memory");
        return NULL;
    }
    queue->capacity = capacity;
    return queue;
}

/* TODO: grow instead of refusing. */
int queue_push(struct queue *queue, int job)
{
    if (queue->count == queue->capacity) {
        return -1;
    }
    queue->jobs[queue->count++] = job;
    return 0;
}

int queue_pop(struct queue *queue)
{
    return queue->count > 0 ? queue->jobs[--queue->count] : -1;
}
