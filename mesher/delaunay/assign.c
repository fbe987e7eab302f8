#include "mesher/delaunay/delaunay.h"

static lm_status flood(lm_tets *mesh, lm_index seed, unsigned region, lm_indices *stack, lm_job *job)
{
    mesh->tets[seed].region = region;
    mesh->tets[seed].marked = true;
    LM_TRY(LM_PUSH(*stack, seed, job));
    while (stack->count > 0) {
        const lm_tet *tet = &mesh->tets[stack->items[--stack->count]];
        for (int face = 0; face < 4; face++) {
            lm_index next = tet->next[face] / 4;
            if (lm_tet_has_wall(tet, face) || mesh->tets[next].marked)
                continue;
            mesh->tets[next].region = region;
            mesh->tets[next].marked = true;
            LM_TRY(LM_PUSH(*stack, next, job));
        }
    }
    return LM_OK;
}

/* The region on the tet's side of one of its walls. */
static lm_index region_beside(const lm_complex *complex, const lm_tets *mesh, const lm_tet *tet, int face)
{
    lm_index nodes[3];
    lm_tet_face(tet, face, nodes);
    lm_index piece = lm_piece_on(mesh, tet, face);
    if (piece == LM_NONE)
        return LM_NONE;
    return complex->sides[mesh->pieces.items[piece].wall][lm_same_turn(nodes, mesh->pieces.items[piece].node)];
}

lm_status lm_assign_regions(const lm_complex *complex, const bool *voids, lm_tets *mesh, lm_job *job)
{
    lm_indices stack = {0};
    lm_status status = LM_OK;
    for (lm_index t = 0; t < mesh->tet_count && status == LM_OK; t++) {
        const lm_tet *tet = &mesh->tets[t];
        if (lm_tet_is_spare(tet) || tet->marked || !tet->walls)
            continue;
        lm_index region = region_beside(complex, mesh, tet, __builtin_ctz(tet->walls));
        status = flood(mesh, t, region == LM_NONE || voids[region] ? LM_NO_REGION : region, &stack, job);
    }
    for (lm_index t = 0; t < mesh->tet_count; t++)
        mesh->tets[t].marked = false;
    free(stack.items);
    return status;
}
