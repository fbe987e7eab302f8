/* Disjoint sets over an array of parents. A set's root is its smallest member. */
#ifndef LM_BASE_SETS_H
#define LM_BASE_SETS_H

#include "mesher/base/memory.h"

/* The caller frees *parents. */
static inline lm_status lm_sets_new(lm_index **parents, size_t count, lm_job *job)
{
    LM_TRY(LM_NEW_ZEROS(*parents, count, job));
    for (size_t k = 0; k < count; k++)
        (*parents)[k] = (lm_index)k;
    return LM_OK;
}

static inline lm_index lm_sets_root(lm_index *parents, lm_index member)
{
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return member;
}

static inline void lm_sets_join(lm_index *parents, lm_index a, lm_index b)
{
    a = lm_sets_root(parents, a);
    b = lm_sets_root(parents, b);
    parents[a < b ? b : a] = a < b ? a : b;
}

#endif
