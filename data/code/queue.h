/* A queue of jobs. */
struct queue;

struct queue *queue_new(int capacity);
int queue_push(struct queue *queue, int job);
int queue_pop(struct queue *queue);
