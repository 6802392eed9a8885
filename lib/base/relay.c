#include "base/relay.h"

#include <stdlib.h>

#include "base/parallel.h"

struct relay {
    relay_fill *fill;
    void *context;
    pthread_t thread;
    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t changed;
    size_t filled;
    size_t taken; /* the last of these is still in use */
    bool is_stopping;
};

static void *fill_slots(void *argument)
{
    relay *ring = argument;
    pthread_mutex_lock(&ring->lock);
    for (bool more = true; more && !ring->is_stopping;) {
        if (ring->filled + 1 >= ring->taken + RELAY_SLOTS) {
            pthread_cond_wait(&ring->changed, &ring->lock);
            continue;
        }
        const unsigned slot = ring->filled % RELAY_SLOTS;
        pthread_mutex_unlock(&ring->lock);
        more = ring->fill(ring->context, slot);
        pthread_mutex_lock(&ring->lock);
        ring->filled++;
        pthread_cond_broadcast(&ring->changed);
    }
    pthread_mutex_unlock(&ring->lock);
    return NULL;
}

relay *relay_start(relay_fill *fill, void *context)
{
    relay *ring = malloc(sizeof *ring);
    if (ring == NULL) {
        return NULL;
    }
    *ring = (relay){.fill = fill,
                    .context = context,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER};
    if (!thread_start(&ring->thread, fill_slots, ring)) {
        free(ring);
        return NULL;
    }
    return ring;
}

unsigned relay_take(relay *ring)
{
    pthread_mutex_lock(&ring->lock);
    const unsigned slot = ring->taken++ % RELAY_SLOTS;
    pthread_cond_broadcast(&ring->changed);
    while (ring->filled < ring->taken) {
        pthread_cond_wait(&ring->changed, &ring->lock);
    }
    pthread_mutex_unlock(&ring->lock);
    return slot;
}

void relay_stop(relay *ring)
{
    if (ring == NULL) {
        return;
    }
    pthread_mutex_lock(&ring->lock);
    ring->is_stopping = true;
    pthread_cond_broadcast(&ring->changed);
    pthread_mutex_unlock(&ring->lock);
    (void)pthread_join(ring->thread, NULL);
    (void)pthread_cond_destroy(&ring->changed);
    (void)pthread_mutex_destroy(&ring->lock);
    free(ring);
}
