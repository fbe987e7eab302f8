#include "mesher/base/sort.h"

#include <string.h>

static void sort_by_byte(const lm_keyed *from, lm_keyed *to, size_t count, int shift)
{
    size_t starts[257] = {0};
    for (size_t k = 0; k < count; k++)
        starts[(from[k].key >> shift & 255) + 1]++;
    for (int digit = 0; digit < 256; digit++)
        starts[digit + 1] += starts[digit];
    for (size_t k = 0; k < count; k++)
        to[starts[from[k].key >> shift & 255]++] = from[k];
}

lm_status lm_sort_keyed(lm_keyed *entries, size_t count, lm_job *job)
{
    uint64_t varying = 0;
    for (size_t k = 1; k < count; k++)
        varying |= entries[k].key ^ entries[0].key;
    lm_keyed *spare;
    LM_TRY(LM_NEW_ZEROS(spare, count, job));
    bool in_spare = false;
    for (int shift = 0; shift < 64; shift += 8)
        if (varying >> shift & 255) {
            sort_by_byte(in_spare ? spare : entries, in_spare ? entries : spare, count, shift);
            in_spare = !in_spare;
        }
    if (in_spare)
        memcpy(entries, spare, count * sizeof *entries);
    free(spare);
    return LM_OK;
}

static void merge_sort(lm_index *items, size_t count, lm_index *spare, lm_before_fn *before, const void *context)
{
    if (count < 2)
        return;
    size_t half = count / 2;
    merge_sort(items, half, spare, before, context);
    merge_sort(items + half, count - half, spare, before, context);
    memcpy(spare, items, half * sizeof *items);
    for (size_t left = 0, right = half, out = 0; left < half;)
        items[out++] = right < count && before(context, items[right], spare[left]) ? items[right++] : spare[left++];
}

lm_status lm_sort_indices(lm_index *items, size_t count, lm_before_fn *before, const void *context, lm_job *job)
{
    lm_index few[32], *spare = few;
    if (count / 2 > LM_COUNT(few))
        LM_TRY(LM_NEW(spare, count / 2, job));
    merge_sort(items, count, spare, before, context);
    if (spare != few)
        free(spare);
    return LM_OK;
}
