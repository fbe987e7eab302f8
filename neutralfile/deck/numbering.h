/* The ids that a file gives its nodes, elements or materials, and the indices that they have in memory. */
#ifndef LM_DECK_NUMBERING_H
#define LM_DECK_NUMBERING_H

#include "mesher/base/table.h"

/* Starts as all zeros. Ids that run 1, 2, 3... take no memory. */
typedef struct {
    size_t count;
    lm_indices ids; /* empty while they run 1, 2, 3... */
    lm_table indices;
} lm_numbering;

static inline lm_index lm_numbering_id(const lm_numbering *numbering, size_t index)
{
    return numbering->ids.count ? numbering->ids.items[index] : (lm_index)index + 1;
}

/* Returns LM_NONE for an unknown id. */
static inline lm_index lm_numbering_index(const lm_numbering *numbering, lm_index id)
{
    if (numbering->ids.count)
        return lm_table_get(&numbering->indices, lm_id_key(id));
    return id >= 1 && id <= numbering->count ? id - 1 : LM_NONE;
}

/* Gives the next index to an id that has none. */
lm_status lm_numbering_add(lm_numbering *numbering, lm_index id, lm_job *job);
void lm_numbering_release(lm_numbering *numbering);

#endif
