#include "neutralfile/deck/faces.h"

static lm_key face_key(const lm_deck *deck, size_t face)
{
    return lm_triangle_key(lm_face_node(deck, face, 0), lm_face_node(deck, face, 1), lm_face_node(deck, face, 2));
}

/* A face leaves the table when it meets its twin, so the table holds only the rim of the tets seen so far. */
static lm_status pair_faces(const lm_deck *deck, lm_table *waiting, lm_index *twins, lm_job *job)
{
    for (size_t face = 0; face < 4 * deck->elements.count; face++) {
        lm_key key = face_key(deck, face);
        lm_index twin = (lm_index)face;
        LM_TRY(lm_table_intern(waiting, key, &twin, job));
        twins[face] = twin == face ? LM_NONE : twin;
        if (twin != face) {
            twins[twin] = (lm_index)face;
            lm_table_remove(waiting, key);
        }
    }
    return LM_OK;
}

lm_status lm_deck_twin_faces(const lm_deck *deck, lm_index **twins, lm_job *job)
{
    LM_TRY(LM_NEW(*twins, 4 * deck->elements.count, job));
    lm_table waiting = {0};
    lm_status status = pair_faces(deck, &waiting, *twins, job);
    lm_table_release(&waiting);
    return status;
}

static lm_status choose_listed(const lm_deck *deck, const lm_face_set *set, bool *on_set, lm_table *listed,
                               uint8_t *choice, lm_job *job)
{
    for (size_t i = 0; i < set->count; i++) {
        const lm_index *nodes = set->nodes + 3 * i;
        on_set[nodes[0]] = on_set[nodes[1]] = on_set[nodes[2]] = true;
        LM_TRY(lm_table_put(listed, lm_triangle_key(nodes[0], nodes[1], nodes[2]), 0, job));
    }
    for (size_t t = 0; t < deck->elements.count; t++) {
        const lm_index *nodes = lm_deck_tet(deck, t);
        if (on_set[nodes[0]] + on_set[nodes[1]] + on_set[nodes[2]] + on_set[nodes[3]] < 3)
            continue;
        for (size_t face = 4 * t; face < 4 * t + 4; face++)
            if (lm_table_get(listed, face_key(deck, face)) != LM_NONE)
                lm_choose_face(choice, face);
    }
    return LM_OK;
}

lm_status lm_choose_face_set(const lm_deck *deck, const lm_face_set *set, uint8_t *choice, lm_job *job)
{
    bool *on_set;
    LM_TRY(LM_NEW_ZEROS(on_set, deck->nodes.count, job));
    lm_table listed = {0};
    lm_status status = choose_listed(deck, set, on_set, &listed, choice, job);
    lm_table_release(&listed);
    free(on_set);
    return status;
}
