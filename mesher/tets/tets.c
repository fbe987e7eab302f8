#include "mesher/tets/tets.h"

#include "mesher/geometry/predicates.h"

void lm_tets_release(lm_tets *mesh)
{
    free(mesh->nodes);
    free(mesh->sizes);
    free(mesh->tets);
    free(mesh->faults);
    lm_table_release(&mesh->wires);
    free(mesh->pieces.items);
    lm_table_release(&mesh->piece_at);
    *mesh = (lm_tets){0};
}

lm_status lm_tets_add_nodes(lm_tets *mesh, size_t count, lm_job *job)
{
    size_t wanted = mesh->node_count + count;
    if (wanted > LM_MAX_NODES)
        return LM_FAIL(job, LM_BAD_INPUT, "the mesh would pass the limit of %zu nodes", LM_MAX_NODES);
    if (wanted > mesh->node_capacity) {
        size_t for_sizes = mesh->node_capacity;
        mesh->sizes = lm_grow(mesh->sizes, &for_sizes, wanted, sizeof *mesh->sizes);
        if (for_sizes >= wanted)
            mesh->nodes = lm_grow(mesh->nodes, &mesh->node_capacity, wanted, sizeof *mesh->nodes);
        if (wanted > mesh->node_capacity)
            return LM_OUT_OF_MEMORY(job);
    }
    for (; mesh->node_count < wanted; mesh->node_count++) {
        mesh->nodes[mesh->node_count] = (lm_node){.tet = LM_NONE};
        mesh->sizes[mesh->node_count] = 0;
    }
    return LM_OK;
}

lm_status lm_tets_add_tets(lm_tets *mesh, size_t count, lm_job *job)
{
    size_t wanted = mesh->tet_count + count;
    if (wanted > LM_MAX_TETS)
        return LM_FAIL(job, LM_BAD_INPUT, "the mesh would pass the limit of %zu tets", LM_MAX_TETS);
    if (wanted > mesh->tet_capacity)
        mesh->tets = lm_grow(mesh->tets, &mesh->tet_capacity, wanted, sizeof *mesh->tets);
    if (wanted > mesh->tet_capacity)
        return LM_OUT_OF_MEMORY(job);
    mesh->tet_count = wanted;
    return LM_OK;
}

/* Each returns what is wrong, or NULL. */

static const char *face_fault(const lm_tets *mesh, lm_index t, int face)
{
    const lm_tet *tet = &mesh->tets[t];
    if (tet->next[face] == LM_NONE)
        return lm_tet_has_wall(tet, face) ? NULL : "has an open face";
    const lm_tet *other = &mesh->tets[tet->next[face] / 4];
    int back = tet->next[face] % 4;
    if (lm_tet_is_spare(other) || other->next[back] != 4 * t + face)
        return "has a neighbour that does not link back";
    lm_index own[3], theirs[3];
    lm_tet_face(tet, face, own);
    lm_tet_face(other, back, theirs);
    if (!lm_tet_has(other, own[0]) || !lm_tet_has(other, own[1]) || !lm_tet_has(other, own[2]) ||
        lm_same_turn(own, theirs))
        return "does not match its neighbour's face";
    bool wall = lm_tet_has_wall(tet, face);
    if (wall != lm_tet_has_wall(other, back) || wall != (lm_piece_on(mesh, tet, face) != LM_NONE))
        return "is mistaken about a wall";
    return wall || tet->region == other->region ? NULL : "meets another region off a wall";
}

static const char *tet_fault(const lm_tets *mesh, lm_index t)
{
    const lm_tet *tet = &mesh->tets[t];
    if (lm_orient(LM_PLACES4(mesh, tet->node)) <= 0)
        return "is not positive";
    const char *fault = NULL;
    for (int k = 0; k < 4 && !fault; k++) {
        lm_index own = mesh->nodes[tet->node[k]].tet;
        bool linked =
            own != LM_NONE && !lm_tet_is_spare(&mesh->tets[own]) && lm_tet_has(&mesh->tets[own], tet->node[k]);
        fault = linked ? face_fault(mesh, t, k) : "has a node that has lost its tet";
    }
    return fault;
}

lm_status lm_tets_verify(const lm_tets *mesh, lm_job *job)
{
    size_t wall_sides = 0;
    bool framed = false;
    for (lm_index t = 0; t < mesh->tet_count; t++) {
        const lm_tet *tet = &mesh->tets[t];
        if (lm_tet_is_spare(tet))
            continue;
        const char *fault = tet_fault(mesh, t);
        if (fault)
            return LM_FAIL(job, LM_INTERNAL, "tet %u at " LM_PLACE " %s", t, LM_XYZ(lm_xyz(mesh, tet->node[0])), fault);
        for (int face = 0; face < 4; face++)
            wall_sides += lm_tet_has_wall(tet, face) && tet->next[face] != LM_NONE;
        framed |= !lm_tet_is_rock(tet);
    }
    if (framed && wall_sides != 2 * mesh->piece_at.count)
        return LM_FAIL(job, LM_INTERNAL, "the mesh holds %zu of %zu walls", wall_sides / 2, mesh->piece_at.count);
    return LM_OK;
}
