/* The order in which faces are tried: the smallest first, so that large tets do not crowd small faces.
 *
 * Faces whose areas are within a factor of four are one class. A class is served a generation at a time, which lays
 * tets in layers, and a large generation along the Hilbert curve, which keeps the work in the cache.
 */
#ifndef LM_FRONT_QUEUE_H
#define LM_FRONT_QUEUE_H

#include "mesher/front/front.h"

/* False only on a failure. */
bool lm_queue_push(lm_front *front, lm_index face);

/* Queues every face that is not queued. */
void lm_queue_all(lm_front *front);

/* The next face, or LM_NONE after the last and on a failure. */
lm_index lm_queue_pop(lm_front *front);

#endif
