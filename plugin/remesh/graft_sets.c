/* The new solid's face sets, edge sets and cracks: the old ones on their new nodes, and the inserted triangles. */
#include "plugin/objects/lookup.h"
#include "plugin/objects/names.h"
#include "plugin/remesh/graft.h"

typedef struct {
    const lm_graft *graft;
    lm_name_table names; /* of the face sets */
    char *side_name;
    lm_table inserted; /* the faces of the scion at hand */
} set_grafter;

static lm_status copy_old_sets(const lm_graft *graft)
{
    const lm_patch *patch = &graft->lineage->patch;
    lm_msolid *solid = graft->solid;
    LM_TRY(lm_msolid_copy_sets(solid, graft->old, graft->job));
    for (size_t k = 0; k < patch->moved.count; k++) {
        const lm_moved_cell *moved = &patch->moved.items[k];
        size_t faces = solid->face_sets.count, size = moved->set < faces ? 3 : 2;
        lm_index *nodes =
            size == 3 ? solid->face_sets.items[moved->set].nodes : solid->edge_sets.items[moved->set - faces].nodes;
        memcpy(nodes + size * moved->cell, moved->nodes, size * sizeof *nodes);
    }
    return LM_OK;
}

static lm_status append_faces(const lm_graft *graft, lm_index scion, bool open, int side, size_t index)
{
    const lm_patch *patch = &graft->lineage->patch;
    lm_face_set *set = &graft->solid->face_sets.items[index];
    size_t capacity = 3 * set->count, wanted = capacity + graft->scions.items[scion].vertices.count;
    set->nodes = lm_grow(set->nodes, &capacity, wanted, sizeof *set->nodes);
    if (capacity < wanted)
        return LM_OUT_OF_MEMORY(graft->job);
    for (const lm_new_face *face = patch->faces.items; face < patch->faces.items + patch->faces.count; face++)
        if (face->insertion == scion && face->open == open)
            memcpy(set->nodes + 3 * set->count++, face->nodes[side], sizeof face->nodes[side]);
    return LM_OK;
}

static lm_status add_set(set_grafter *g, const lm_scion *scion, const char *suffix)
{
    lm_job *job = g->graft->job;
    const char *name;
    lm_face_set *set;
    LM_TRY(lm_name_format(&g->side_name, job, "%s%s", scion->name, suffix));
    LM_TRY(lm_name_table_add_unique(&g->names, g->side_name, &name, job));
    LM_TRY(lm_msolid_add_face_set(g->graft->solid, name, 0, &set, job));
    return lm_name_set(&set->geological_type, scion->geological_type, job);
}

static lm_status extend_crack(set_grafter *g, lm_index index)
{
    const lm_graft *graft = g->graft;
    const lm_scion *scion = &graft->scions.items[index];
    lm_msolid *solid = graft->solid;
    size_t at = 0, minus = solid->face_sets.count;
    while (at < solid->cracks.count && strcmp(solid->cracks.items[at].name, scion->name) != 0)
        at++;
    if (at == solid->cracks.count) {
        LM_TRY(add_set(g, scion, "_minus"));
        LM_TRY(add_set(g, scion, "_plus"));
        LM_TRY(LM_PUSH(solid->cracks, ((lm_crack){.sides = {minus, minus + 1}}), graft->job));
        LM_TRY(lm_name_set(&LM_LAST(solid->cracks)->name, scion->name, graft->job));
    }
    for (int side = 0; side < 2; side++)
        LM_TRY(append_faces(graft, index, true, side, solid->cracks.items[at].sides[side]));
    return LM_OK;
}

/* A fault that is given again as a crack hands its faces over. */
static lm_status hand_over(set_grafter *g, lm_index scion, lm_face_set *set)
{
    const lm_patch *patch = &g->graft->lineage->patch;
    lm_table_release(&g->inserted);
    for (size_t k = 0; k < 2 * patch->faces.count; k++) {
        const lm_index *n = patch->faces.items[k / 2].nodes[k % 2];
        if (patch->faces.items[k / 2].insertion == scion)
            LM_TRY(lm_table_put(&g->inserted, lm_triangle_key(n[0], n[1], n[2]), 0, g->graft->job));
    }
    size_t kept = 0;
    for (const lm_index *n = set->nodes; n < set->nodes + 3 * set->count; n += 3)
        if (lm_table_get(&g->inserted, lm_triangle_key(n[0], n[1], n[2])) == LM_NONE)
            memmove(set->nodes + 3 * kept++, n, 3 * sizeof *n);
    set->count = kept;
    return LM_OK;
}

static lm_status add_scion(set_grafter *g, lm_index index)
{
    const lm_graft *graft = g->graft;
    const lm_patch *patch = &graft->lineage->patch;
    const lm_scion *scion = &graft->scions.items[index];
    size_t counts[2] = {0, 0}, plain = lm_set_named(graft->solid, scion->name, false);
    for (size_t k = 0; k < patch->faces.count; k++)
        counts[patch->faces.items[k].open] += patch->faces.items[k].insertion == index;
    if (plain != LM_NONE && scion->crack)
        LM_TRY(hand_over(g, index, &graft->solid->face_sets.items[plain]));
    if (counts[0] > 0 && plain == LM_NONE) {
        plain = graft->solid->face_sets.count;
        LM_TRY(add_set(g, scion, ""));
    }
    if (counts[0] > 0)
        LM_TRY(append_faces(graft, index, false, 0, plain));
    return counts[1] > 0 ? extend_crack(g, index) : LM_OK;
}

static void drop_emptied_sets(lm_msolid *solid, const lm_msolid *old)
{
    for (size_t k = old->face_sets.count; k-- > 0;) {
        lm_face_set *set = &solid->face_sets.items[k];
        if (set->count > 0 || old->face_sets.items[k].count == 0)
            continue;
        free(set->name);
        free(set->geological_type);
        free(set->nodes);
        memmove(set, set + 1, (--solid->face_sets.count - k) * sizeof *set);
        for (size_t c = 0; c < 2 * solid->cracks.count; c++)
            solid->cracks.items[c / 2].sides[c % 2] -= solid->cracks.items[c / 2].sides[c % 2] > k;
    }
}

static lm_status graft_sets(set_grafter *g)
{
    const lm_graft *graft = g->graft;
    lm_msolid *solid = graft->solid;
    LM_TRY(copy_old_sets(graft));
    lm_index number;
    for (size_t k = 0; k < solid->face_sets.count; k++)
        LM_TRY(lm_name_table_intern(&g->names, solid->face_sets.items[k].name, &number, graft->job));
    for (lm_index scion = 0; scion < graft->scions.count; scion++)
        LM_TRY(add_scion(g, scion));
    drop_emptied_sets(solid, graft->old);
    for (size_t c = 0; c < solid->cracks.count; c++)
        solid->cracks.items[c].pair_count = 0;
    lm_msolid_renumber_sets(solid, graft->lineage->node_numbers);
    for (size_t c = 0; c < solid->cracks.count; c++)
        LM_TRY(lm_msolid_pair_nodes(solid, &solid->cracks.items[c], graft->job));
    return LM_OK;
}

lm_status lm_graft_sets(lm_graft *graft)
{
    set_grafter g = {.graft = graft};
    lm_status status = graft_sets(&g);
    lm_name_table_release(&g.names);
    lm_table_release(&g.inserted);
    free(g.side_name);
    return status;
}
