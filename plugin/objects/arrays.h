/* Helpers for the arrays and lists that objects own. */
#ifndef LM_OBJECTS_ARRAYS_H
#define LM_OBJECTS_ARRAYS_H

#include "mesher/base/memory.h"

#include <string.h>

typedef LM_LIST(double) lm_reals;

static inline void *lm_duplicate(const void *items, size_t count, size_t size)
{
    void *copy = lm_allocate(count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

/* Points `pointer` at a copy of `count` items, to be released with free(). Evaluates to a status. */
#define LM_NEW_COPY(pointer, items, count, job) \
    (((pointer) = lm_duplicate((items), (count), sizeof *(pointer))) ? LM_OK : LM_OUT_OF_MEMORY(job))

/* The item that was pushed last on a list. */
#define LM_LAST(list) (&(list).items[(list).count - 1])

static inline lm_status lm_push_point(lm_reals *xyz, const double point[3], lm_job *job)
{
    for (int axis = 0; axis < 3; axis++)
        LM_TRY(LM_PUSH(*xyz, point[axis], job));
    return LM_OK;
}

#endif
