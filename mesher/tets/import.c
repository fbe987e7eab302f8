#include "mesher/tets/import.h"

lm_status lm_import_points(lm_tets *mesh, const lm_complex *complex, lm_job *job)
{
    LM_TRY(lm_tets_add_nodes(mesh, complex->points.count, job));
    for (lm_index point = 0; point < complex->points.count; point++) {
        lm_store(mesh->nodes[point].xyz, lm_load(complex->points.items[point]));
        mesh->nodes[point].flags = LM_FIXED;
    }
    mesh->frame = (lm_index)mesh->node_count;
    return LM_OK;
}

lm_status lm_import_walls(lm_tets *mesh, const lm_complex *complex, lm_job *job)
{
    LM_TRY(LM_RESERVE(mesh->pieces, complex->walls.count, job));
    LM_TRY(lm_table_reserve(&mesh->piece_at, complex->walls.count, job));
    for (lm_index wall = 0; wall < complex->walls.count; wall++) {
        const lm_index *n = complex->walls.items[wall];
        LM_TRY(LM_PUSH(mesh->pieces, ((lm_piece){{n[0], n[1], n[2]}, wall}), job));
        LM_TRY(lm_table_put(&mesh->piece_at, lm_triangle_key(n[0], n[1], n[2]), wall, job));
    }
    return LM_OK;
}

lm_status lm_add_wire(lm_tets *mesh, lm_index a, lm_index b, lm_job *job)
{
    mesh->nodes[a].flags |= LM_WIRED;
    mesh->nodes[b].flags |= LM_WIRED;
    return lm_table_put(&mesh->wires, lm_edge_key(a, b), 0, job);
}

lm_status lm_import_wires(lm_tets *mesh, const lm_complex *complex, lm_job *job)
{
    lm_table_release(&mesh->wires);
    for (size_t node = 0; node < mesh->node_count; node++)
        mesh->nodes[node].flags &= ~LM_WIRED;
    for (size_t wire = 0; wire < complex->wires.count; wire++)
        LM_TRY(lm_add_wire(mesh, complex->wires.items[wire][0], complex->wires.items[wire][1], job));
    return LM_OK;
}
