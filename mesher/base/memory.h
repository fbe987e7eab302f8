/* Indices, checked allocation and growing lists. */
#ifndef LM_BASE_MEMORY_H
#define LM_BASE_MEMORY_H

#include "mesher/base/job.h"

#include <stdint.h>
#include <stdlib.h>

typedef uint32_t lm_index;
#define LM_NONE UINT32_MAX

/* A neighbour is stored as 4 * tet + face in 32 bits. */
#define LM_MAX_TETS ((size_t)1000000000)
#define LM_MAX_NODES ((size_t)500000000)
#define LM_MAX_TRIANGLES ((size_t)200000000)

#define LM_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* These return NULL on overflow or when memory is short, and never for a count of 0. */
void *lm_allocate(size_t count, size_t size);
void *lm_allocate_zeros(size_t count, size_t size);

/* Points `pointer` at `count` new items, to be released with free(). Evaluates to a status. */
#define LM_NEW(pointer, count, job) \
    (((pointer) = lm_allocate((count), sizeof *(pointer))) ? LM_OK : LM_OUT_OF_MEMORY(job))
#define LM_NEW_ZEROS(pointer, count, job) \
    (((pointer) = lm_allocate_zeros((count), sizeof *(pointer))) ? LM_OK : LM_OUT_OF_MEMORY(job))

/* A list starts as all zeros, and is released with free(list.items). */
#define LM_LIST(type)            \
    struct {                     \
        __typeof__(type) *items; \
        size_t count, capacity;  \
    }

typedef LM_LIST(lm_index) lm_indices;

/* Returns the array with room for `wanted` items; or, when memory is short, as it was, with *capacity unchanged. */
void *lm_grow(void *items, size_t *capacity, size_t wanted, size_t size);

/* Makes room for `wanted` items in all. Evaluates to a status, and its arguments more than once. */
#define LM_RESERVE(list, wanted, job)                                                                 \
    ((size_t)(wanted) <= (list).capacity ||                                                           \
             ((list).items = lm_grow((list).items, &(list).capacity, (wanted), sizeof *(list).items), \
              (list).items && (size_t)(wanted) <= (list).capacity)                                    \
         ? LM_OK                                                                                      \
         : LM_OUT_OF_MEMORY(job))

#define LM_PUSH(list, value, job)                                        \
    (LM_RESERVE((list), (list).count + 1, (job)) == LM_OK                \
         ? ((list).items[(list).count] = (value), (list).count++, LM_OK) \
         : LM_NO_MEMORY)

lm_status lm_append(lm_indices *list, const lm_indices *more, lm_job *job);

/* Sets every index to LM_NONE. */
void lm_fill_none(lm_index *indices, size_t count);

/* Bytes that this process may hope to use: physical memory, or its address-space limit if that is less. */
size_t lm_memory_limit(void);

#endif
