#include "mesher/crack/crack.h"

typedef struct {
    lm_editor *editor;
    lm_indices crack_faces; /* of rock, as 4 * tet + face */
} opener;

/* Leaves wall bits only on cracks and on the boundary of the rock, so that a sector is one group. */
static lm_status lower_other_walls(lm_tets *mesh, const bool *cracked, lm_indices *lowered, opener *o, lm_job *job)
{
    for (lm_index t = 0; t < mesh->tet_count; t++)
        for (int face = 0; face < 4 && lm_tet_is_rock(&mesh->tets[t]); face++) {
            lm_tet *tet = &mesh->tets[t];
            if (!lm_tet_has_wall(tet, face) || tet->next[face] == LM_NONE ||
                !lm_tet_is_rock(&mesh->tets[tet->next[face] / 4]))
                continue;
            if (cracked[mesh->pieces.items[lm_piece_on(mesh, tet, face)].wall]) {
                LM_TRY(LM_PUSH(o->crack_faces, 4 * t + face, job));
            } else {
                LM_TRY(LM_PUSH(*lowered, 4 * t + face, job));
                tet->walls &= ~(1u << face);
            }
        }
    return LM_OK;
}

/* The first group met keeps the node, and is known by holding the node's own tet. */
static lm_status open_corner(opener *o, lm_index t, lm_index node, lm_indices *originals, lm_job *job)
{
    lm_editor *editor = o->editor;
    lm_tets *mesh = editor->mesh;
    if (!(mesh->nodes[node].flags & LM_LISTED)) {
        mesh->nodes[node].flags |= LM_LISTED;
        mesh->nodes[node].tet = t;
    }
    if (!lm_cavity_of_sector(editor, node, t))
        return editor->status;
    if (mesh->tets[mesh->nodes[node].tet].marked)
        return LM_OK;
    lm_index copy = (lm_index)mesh->node_count;
    LM_TRY(lm_tets_add_nodes(mesh, 1, job));
    LM_TRY(LM_PUSH(*originals, node, job));
    mesh->nodes[copy] = mesh->nodes[node];
    mesh->nodes[copy].tet = t;
    for (size_t k = 0; k < editor->cavity.count; k++) {
        lm_tet *tet = &mesh->tets[editor->cavity.items[k]];
        tet->node[lm_tet_corner(tet, node)] = copy;
    }
    return LM_OK;
}

static lm_status open_cracks(opener *o, const bool *cracked, lm_indices *lowered, lm_indices *originals, lm_job *job)
{
    lm_tets *mesh = o->editor->mesh;
    LM_TRY(lower_other_walls(mesh, cracked, lowered, o, job));
    for (size_t k = 0; k < o->crack_faces.count; k++)
        for (int j = 0; j < 3; j++) {
            lm_index t = o->crack_faces.items[k] / 4, face = o->crack_faces.items[k] % 4;
            LM_TRY(open_corner(o, t, mesh->tets[t].node[LM_FACE[face][j]], originals, job));
        }
    lm_cavity_clear(o->editor);
    for (size_t k = 0; k < lowered->count; k++)
        mesh->tets[lowered->items[k] / 4].walls |= 1u << lowered->items[k] % 4;
    return LM_OK;
}

lm_status lm_open_cracks(lm_editor *editor, const bool *cracked, lm_indices *originals, lm_job *job)
{
    opener o = {.editor = editor};
    lm_indices lowered = {0};
    lm_status status = open_cracks(&o, cracked, &lowered, originals, job);
    free(o.crack_faces.items);
    free(lowered.items);
    return status;
}
