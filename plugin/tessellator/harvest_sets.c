#include "mesher/base/sort.h"
#include "plugin/objects/arrays.h"
#include "plugin/objects/names.h"
#include "plugin/tessellator/harvest.h"

typedef struct {
    const lm_collection *model;
    const lm_mesh *mesh;
    const bool *is_crack;
    lm_msolid *solid;
    lm_job *job;
    lm_name_table names; /* of the shapes, then of the sides of cracks */
    lm_index *name_of;   /* for each shape */
    LM_LIST(lm_keyed) order;
    lm_table seen;
    lm_indices faces; /* those of the current set */
    char *side_name;
} harvester;

/* 0 outside, else from 1. */
static uint64_t region_of(const lm_msolid *solid, int64_t tet)
{
    return tet < 0 ? 0 : lm_msolid_region_of(solid, (size_t)tet) + 1;
}

/* Where a crack runs along the outside or a void, it has only one side and is an ordinary face. */
static bool is_open(const harvester *h, const lm_face *face)
{
    return h->is_crack[face->object] && face->tets[0] >= 0 && face->tets[1] >= 0;
}

/* Sorts the faces into sets, and within each by the regions on their sides, so that a TSolid has few TFACE parts. */
static lm_status sort_faces(harvester *h)
{
    for (int64_t f = 0; f < lm_mesh_face_count(h->mesh); f++) {
        const lm_face *face = lm_mesh_face(h->mesh, f);
        uint64_t sides = region_of(h->solid, face->tets[0]) << 32 | region_of(h->solid, face->tets[1]);
        LM_TRY(LM_PUSH(h->order, ((lm_keyed){sides, (lm_index)f}), h->job));
    }
    LM_TRY(lm_sort_keyed(h->order.items, h->order.count, h->job));
    for (size_t i = 0; i < h->order.count; i++) {
        const lm_face *face = lm_mesh_face(h->mesh, h->order.items[i].item);
        h->order.items[i].key = 2 * (uint64_t)h->name_of[face->object] + is_open(h, face);
    }
    return lm_sort_keyed(h->order.items, h->order.count, h->job);
}

/* A surface may hold a face twice, as a crack that is given as two sheets does, and the second may be turned over. */
static lm_status list_distinct_faces(harvester *h, size_t first, size_t end)
{
    h->faces.count = 0;
    lm_table_release(&h->seen);
    for (size_t i = first; i < end; i++) {
        const lm_face *face = lm_mesh_face(h->mesh, h->order.items[i].item);
        lm_index owner = (lm_index)i;
        for (int side = 0; side < 2; side++) {
            const int64_t *nodes = face->nodes[side];
            if (face->tets[side] >= 0)
                LM_TRY(lm_table_intern(&h->seen,
                                       lm_triangle_key((lm_index)nodes[0], (lm_index)nodes[1], (lm_index)nodes[2]),
                                       &owner, h->job));
        }
        if (owner == i)
            LM_TRY(LM_PUSH(h->faces, h->order.items[i].item, h->job));
    }
    return LM_OK;
}

/* Takes the nodes of `side`, or of the other where that has no tet. */
static lm_status add_face_set(harvester *h, const char *name, const lm_shape *shape, int side)
{
    lm_face_set *set;
    LM_TRY(lm_msolid_add_face_set(h->solid, name, h->faces.count, &set, h->job));
    for (size_t f = 0; f < h->faces.count; f++) {
        const lm_face *face = lm_mesh_face(h->mesh, h->faces.items[f]);
        for (int k = 0; k < 3; k++)
            set->nodes[3 * f + k] = (lm_index)face->nodes[face->tets[side] >= 0 ? side : !side][k];
    }
    return lm_name_set(&set->geological_type, shape->geological_type, h->job);
}

static lm_status add_crack(harvester *h, const lm_shape *shape)
{
    size_t minus = h->solid->face_sets.count;
    for (int side = 0; side < 2; side++) {
        const char *name;
        LM_TRY(lm_name_format(&h->side_name, h->job, "%s_%s", shape->name, side ? "plus" : "minus"));
        LM_TRY(lm_name_table_add_unique(&h->names, h->side_name, &name, h->job));
        LM_TRY(add_face_set(h, name, shape, side));
    }
    LM_TRY(LM_PUSH(h->solid->cracks, ((lm_crack){.sides = {minus, minus + 1}}), h->job));
    LM_TRY(lm_name_set(&LM_LAST(h->solid->cracks)->name, shape->name, h->job));
    return lm_msolid_pair_nodes(h->solid, LM_LAST(h->solid->cracks), h->job);
}

static lm_status add_face_sets(harvester *h)
{
    LM_TRY(sort_faces(h));
    for (size_t first = 0, end; first < h->order.count; first = end) {
        end = lm_keyed_run_end(h->order.items, first, h->order.count);
        const lm_face *face = lm_mesh_face(h->mesh, h->order.items[first].item);
        const lm_shape *shape = &h->model->shapes.items[face->object];
        LM_TRY(list_distinct_faces(h, first, end));
        LM_TRY(is_open(h, face) ? add_crack(h, shape) : add_face_set(h, shape->name, shape, 0));
    }
    return LM_OK;
}

static lm_status add_edge_sets(harvester *h)
{
    h->order.count = 0;
    for (int64_t e = 0; e < lm_mesh_edge_count(h->mesh); e++)
        LM_TRY(LM_PUSH(h->order, ((lm_keyed){h->name_of[lm_mesh_edge(h->mesh, e)->object], (lm_index)e}), h->job));
    LM_TRY(lm_sort_keyed(h->order.items, h->order.count, h->job));
    for (size_t first = 0, end; first < h->order.count; first = end) {
        end = lm_keyed_run_end(h->order.items, first, h->order.count);
        lm_edge_set *set;
        const char *name = h->model->shapes.items[lm_mesh_edge(h->mesh, h->order.items[first].item)->object].name;
        LM_TRY(lm_msolid_add_edge_set(h->solid, name, end - first, &set, h->job));
        for (size_t i = 0; i < 2 * set->count; i++)
            set->nodes[i] = (lm_index)lm_mesh_edge(h->mesh, h->order.items[first + i / 2].item)->nodes[i % 2];
    }
    return LM_OK;
}

static void warn_of_idle_cracks(const harvester *h)
{
    for (size_t s = 0; s < h->model->shapes.count; s++) {
        bool idle = h->is_crack[s];
        for (size_t c = 0; idle && c < h->solid->cracks.count; c++)
            idle = strcmp(h->solid->cracks.items[c].name, h->model->shapes.items[s].name) != 0;
        if (idle)
            lm_warn(h->job, "crack \"%s\" has no effect, since it nowhere has rock on both sides",
                    h->model->shapes.items[s].name);
    }
}

static lm_status add_sets(harvester *h)
{
    LM_TRY(LM_NEW_ZEROS(h->name_of, h->model->shapes.count, h->job));
    for (size_t s = 0; s < h->model->shapes.count; s++)
        LM_TRY(lm_name_table_intern(&h->names, h->model->shapes.items[s].name, &h->name_of[s], h->job));
    LM_TRY(add_face_sets(h));
    warn_of_idle_cracks(h);
    return add_edge_sets(h);
}

lm_status lm_harvest_sets(const lm_collection *model, const lm_mesh *mesh, const bool *is_crack, lm_msolid *solid,
                          lm_job *job)
{
    harvester h = {.model = model, .mesh = mesh, .is_crack = is_crack, .solid = solid, .job = job};
    lm_status status = add_sets(&h);
    lm_name_table_release(&h.names);
    lm_table_release(&h.seen);
    free(h.name_of);
    free(h.order.items);
    free(h.faces.items);
    free(h.side_name);
    return status;
}
