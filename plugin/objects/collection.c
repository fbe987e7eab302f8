#include "plugin/objects/collection.h"

#include "mesher/base/table.h"
#include "plugin/objects/arrays.h"
#include "plugin/objects/names.h"

lm_status lm_collection_add_shape(lm_collection *collection, lm_shape_kind kind, const char *name, lm_shape **shape,
                                  lm_job *job)
{
    LM_TRY(LM_PUSH(collection->shapes, (lm_shape){.kind = kind}, job));
    *shape = LM_LAST(collection->shapes);
    return lm_name_set(&(*shape)->name, name, job);
}

static lm_status copy_region(lm_declared_region *to, const lm_declared_region *from, size_t first_shape, lm_job *job)
{
    for (size_t i = 0; i < from->walls.count; i++) {
        lm_wall wall = from->walls.items[i];
        wall.shape += first_shape;
        LM_TRY(LM_PUSH(to->walls, wall, job));
    }
    return lm_name_set(&to->name, from->name, job);
}

lm_status lm_collection_add_model(lm_collection *collection, const lm_collection *from, lm_job *job)
{
    size_t first_shape = collection->shapes.count;
    for (size_t i = 0; i < from->shapes.count; i++) {
        LM_TRY(LM_PUSH(collection->shapes, (lm_shape){0}, job));
        LM_TRY(lm_shape_copy(LM_LAST(collection->shapes), &from->shapes.items[i], job));
    }
    for (size_t i = 0; i < from->regions.count; i++) {
        LM_TRY(LM_PUSH(collection->regions, (lm_declared_region){0}, job));
        LM_TRY(copy_region(LM_LAST(collection->regions), &from->regions.items[i], first_shape, job));
    }
    return collection->name ? LM_OK : lm_name_set(&collection->name, from->name, job);
}

/* The solid's nodes that a shape uses. */
typedef struct {
    lm_table vertex_of_node;
    lm_indices nodes;
} selection;

static lm_status extract(lm_shape *shape, const lm_msolid *solid, const lm_index *nodes, selection *used, lm_job *job)
{
    LM_TRY(LM_NEW(shape->cells, shape->kind * shape->cell_count, job));
    for (size_t i = 0; i < shape->kind * shape->cell_count; i++) {
        shape->cells[i] = (lm_index)used->nodes.count;
        LM_TRY(lm_table_intern(&used->vertex_of_node, lm_id_key(nodes[i]), &shape->cells[i], job));
        if (shape->cells[i] == used->nodes.count)
            LM_TRY(LM_PUSH(used->nodes, nodes[i], job));
    }
    shape->vertex_count = used->nodes.count;
    LM_TRY(LM_NEW(shape->xyz, 3 * shape->vertex_count, job));
    for (size_t v = 0; v < shape->vertex_count; v++)
        memcpy(&shape->xyz[3 * v], &solid->xyz[3 * (size_t)used->nodes.items[v]], 3 * sizeof *shape->xyz);
    LM_TRY(lm_frame_copy(&shape->frame, &solid->frame, job));
    return lm_properties_copy(&shape->vertex_properties, &solid->vertex_properties, used->nodes.items,
                              shape->vertex_count, job);
}

static lm_status fill_from_nodes(lm_shape *shape, const lm_msolid *solid, size_t cell_count, const lm_index *nodes,
                                 lm_job *job)
{
    selection used = {0};
    shape->cell_count = cell_count;
    lm_status status = extract(shape, solid, nodes, &used, job);
    lm_table_release(&used.vertex_of_node);
    free(used.nodes.items);
    return status;
}

lm_status lm_collection_add_sets(lm_collection *collection, const lm_msolid *solid, lm_job *job)
{
    lm_shape *shape;
    for (size_t i = 0; i < solid->face_sets.count; i++) {
        const lm_face_set *set = &solid->face_sets.items[i];
        LM_TRY(lm_collection_add_shape(collection, LM_TSURF, set->name, &shape, job));
        LM_TRY(lm_name_set(&shape->geological_type, set->geological_type, job));
        LM_TRY(fill_from_nodes(shape, solid, set->count, set->nodes, job));
    }
    for (size_t i = 0; i < solid->edge_sets.count; i++) {
        const lm_edge_set *set = &solid->edge_sets.items[i];
        LM_TRY(lm_collection_add_shape(collection, LM_PLINE, set->name, &shape, job));
        LM_TRY(fill_from_nodes(shape, solid, set->count, set->nodes, job));
    }
    return collection->name ? LM_OK : lm_name_set(&collection->name, solid->name, job);
}

void lm_collection_release(lm_collection *collection)
{
    for (size_t i = 0; i < collection->shapes.count; i++)
        lm_shape_release(&collection->shapes.items[i]);
    for (size_t i = 0; i < collection->regions.count; i++) {
        free(collection->regions.items[i].name);
        free(collection->regions.items[i].walls.items);
    }
    for (size_t i = 0; i < collection->solids.count; i++)
        lm_msolid_release(&collection->solids.items[i]);
    free(collection->name);
    free(collection->shapes.items);
    free(collection->regions.items);
    free(collection->solids.items);
    *collection = (lm_collection){0};
}
