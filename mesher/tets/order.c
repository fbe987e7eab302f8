#include "mesher/tets/order.h"

#include "mesher/base/sort.h"
#include "mesher/geometry/hilbert.h"

/* Each round has eight times the nodes of the one before. */
enum { ROUND_BITS = 3, ROUNDS = 10, KEY_BITS = 32 };

/* The caller frees *entries, also after a failure. */
static lm_status rank_by_place(const lm_tets *mesh, const lm_indices *nodes, lm_keyed **entries, lm_job *job)
{
    lm_box box = lm_box_empty();
    for (size_t k = 0; k < nodes->count; k++)
        lm_box_add(&box, lm_xyz(mesh, nodes->items[k]));
    LM_TRY(LM_NEW_ZEROS(*entries, nodes->count, job));
    lm_keyed *ranked = *entries;
#pragma omp parallel for schedule(static) num_threads(lm_job_threads(job)) if (nodes->count > 20000)
    for (size_t k = 0; k < nodes->count; k++)
        ranked[k] = (lm_keyed){lm_hilbert_key(&box, lm_xyz(mesh, nodes->items[k])) >> (LM_HILBERT_BITS - KEY_BITS),
                               nodes->items[k]};
    return lm_sort_keyed(ranked, nodes->count, job);
}

lm_status lm_sort_by_place(const lm_tets *mesh, lm_indices *nodes, lm_job *job)
{
    lm_keyed *entries = NULL;
    lm_status status = rank_by_place(mesh, nodes, &entries, job);
    for (size_t k = 0; status == LM_OK && k < nodes->count; k++)
        nodes->items[k] = entries[k].item;
    free(entries);
    return status;
}

lm_status lm_renumber_by_place(lm_tets *mesh, const lm_indices *nodes, lm_job *job)
{
    lm_keyed *entries = NULL;
    lm_vec *places = NULL;
    lm_status status = rank_by_place(mesh, nodes, &entries, job);
    if (status == LM_OK && (status = LM_NEW_ZEROS(places, nodes->count, job)) == LM_OK) {
#pragma omp parallel for schedule(static) num_threads(lm_job_threads(job)) if (nodes->count > 20000)
        for (size_t k = 0; k < nodes->count; k++)
            places[k] = lm_load(lm_xyz(mesh, entries[k].item));
        for (size_t k = 0; k < nodes->count; k++)
            lm_store(mesh->nodes[nodes->items[k]].xyz, places[k]);
    }
    free(entries);
    free(places);
    return status;
}

lm_status lm_sweep_in_rounds(lm_crew *crew, const lm_task *task, const lm_indices *nodes, unsigned seed, lm_job *job)
{
    lm_indices rounds[ROUNDS] = {{0}};
    lm_status status = LM_OK;
    for (size_t k = 0; k < nodes->count && status == LM_OK; k++) {
        uint64_t luck = lm_scramble(k + ((uint64_t)seed << 32)) | 1u << ROUND_BITS * (ROUNDS - 1);
        lm_indices *round = &rounds[__builtin_ctzll(luck) / ROUND_BITS];
        status = LM_PUSH(*round, nodes->items[k], job);
    }
    for (int k = ROUNDS - 1; k >= 0; k--) {
        if (status == LM_OK)
            status = lm_sweep(crew, task, rounds[k].items, rounds[k].count, job);
        free(rounds[k].items);
    }
    return status;
}
