/* The order in which faces are tried: the smallest first, so that large tets do not crowd small faces. */
#ifndef LM_FRONT_QUEUE_H
#define LM_FRONT_QUEUE_H

#include "mesher/front/front.h"

/* False only on a failure. */
bool lm_queue_push(lm_front *front, lm_index face);

/* Queues every face afresh. */
bool lm_queue_all(lm_front *front);

/* The next face that is still on the front, or LM_NONE. */
lm_index lm_queue_pop(lm_front *front);

#endif
