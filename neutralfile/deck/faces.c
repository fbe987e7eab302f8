#include "neutralfile/deck/faces.h"

static lm_key face_key(const lm_deck *deck, size_t face)
{
    return lm_triangle_key(lm_face_node(deck, face, 0), lm_face_node(deck, face, 1), lm_face_node(deck, face, 2));
}

/* A face as seen from its smallest node. */
typedef struct {
    lm_index middle, largest, face;
} far_edge;

typedef struct {
    size_t *ends; /* of each node's run of edges */
    far_edge *edges;
    lm_table waiting;
} pairing;

static void group_faces(const lm_deck *deck, pairing *p)
{
    for (size_t face = 0; face < 4 * deck->elements.count; face++)
        p->ends[face_key(deck, face).a + 1]++;
    for (size_t node = 0; node < deck->nodes.count; node++)
        p->ends[node + 1] += p->ends[node];
    for (size_t face = 0; face < 4 * deck->elements.count; face++) {
        lm_key key = face_key(deck, face);
        p->edges[p->ends[key.a]++] = (far_edge){key.b, key.c, (lm_index)face};
    }
}

/* Twins share their smallest node, so the table holds one node's faces at a time and stays in the cache. */
static lm_status pair_run(const far_edge *edges, size_t count, lm_table *waiting, lm_index *twins, lm_job *job)
{
    if (waiting->capacity > 64 + 8 * count)
        lm_table_release(waiting);
    lm_table_clear(waiting);
    for (size_t k = 0; k < count; k++) {
        lm_index face = edges[k].face, twin = face;
        LM_TRY(lm_table_intern(waiting, lm_edge_key(edges[k].middle, edges[k].largest), &twin, job));
        twins[face] = LM_NONE;
        if (twin != face && twins[twin] == LM_NONE) {
            twins[face] = twin;
            twins[twin] = face;
        }
    }
    return LM_OK;
}

static lm_status pair_faces(const lm_deck *deck, pairing *p, lm_index *twins, lm_job *job)
{
    LM_TRY(LM_NEW_ZEROS(p->ends, deck->nodes.count + 1, job));
    LM_TRY(LM_NEW_ZEROS(p->edges, 4 * deck->elements.count, job));
    group_faces(deck, p);
    for (size_t node = 0, first = 0; node < deck->nodes.count; first = p->ends[node++])
        if (p->ends[node] > first)
            LM_TRY(pair_run(p->edges + first, p->ends[node] - first, &p->waiting, twins, job));
    return LM_OK;
}

lm_status lm_deck_twin_faces(const lm_deck *deck, lm_index **twins, lm_job *job)
{
    LM_TRY(LM_NEW_ZEROS(*twins, 4 * deck->elements.count, job));
    pairing p = {0};
    lm_status status = pair_faces(deck, &p, *twins, job);
    free(p.ends);
    free(p.edges);
    lm_table_release(&p.waiting);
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
