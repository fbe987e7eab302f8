#include "neutralfile/deck/numbering.h"

static lm_status list_id(lm_numbering *numbering, lm_index id, lm_job *job)
{
    LM_TRY(lm_table_put(&numbering->indices, lm_id_key(id), (lm_index)numbering->ids.count, job));
    return LM_PUSH(numbering->ids, id, job);
}

lm_status lm_numbering_add(lm_numbering *numbering, lm_index id, lm_job *job)
{
    if (numbering->ids.count || id != numbering->count + 1) {
        while (numbering->ids.count < numbering->count)
            LM_TRY(list_id(numbering, (lm_index)numbering->ids.count + 1, job));
        LM_TRY(list_id(numbering, id, job));
    }
    numbering->count++;
    return LM_OK;
}

void lm_numbering_release(lm_numbering *numbering)
{
    free(numbering->ids.items);
    lm_table_release(&numbering->indices);
    *numbering = (lm_numbering){0};
}
