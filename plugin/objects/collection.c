#include "plugin/objects/collection.h"

#include "plugin/objects/arrays.h"
#include "plugin/objects/names.h"

#include <math.h>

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

static lm_status fill_from_nodes(lm_shape *shape, const lm_msolid *solid, size_t cell_count, const lm_index *nodes,
                                 lm_job *job)
{
    LM_TRY(lm_frame_copy(&shape->frame, &solid->frame, job));
    return lm_shape_extract(shape, (lm_vertex_source){solid->xyz, &solid->vertex_properties}, nodes, cell_count, job);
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

/* A property that has another number of components than its namesake gets that number after its name. */
static lm_status find_column(lm_properties *joined, const lm_property *property, size_t rows, char **name,
                             double **values, lm_job *job)
{
    LM_TRY(lm_name_set(name, property->name, job));
    for (const lm_property *known; (known = lm_properties_find(joined, *name));) {
        *values = known->values;
        if (known->components == property->components)
            return LM_OK;
        LM_TRY(lm_name_format(name, job, "%s_%d", *name, property->components));
    }
    LM_TRY(lm_properties_add(joined, *name, property->unit, property->components, rows, values, job));
    for (size_t i = 0; i < rows * (size_t)property->components; i++)
        (*values)[i] = NAN;
    return LM_OK;
}

static size_t row_count(const lm_shape *shape, lm_rows rows)
{
    return rows == LM_VERTEX_ROWS || shape->kind == LM_VSET ? shape->vertex_count : shape->cell_count;
}

size_t lm_collection_row_count(const lm_collection *collection, lm_rows rows)
{
    size_t count = 0;
    for (size_t i = 0; i < collection->shapes.count; i++)
        count += row_count(&collection->shapes.items[i], rows);
    return count;
}

lm_status lm_collection_join_properties(const lm_collection *collection, lm_rows rows, lm_properties *joined,
                                        lm_job *job)
{
    size_t total = lm_collection_row_count(collection, rows), first = 0;
    for (size_t s = 0; s < collection->shapes.count; s++) {
        const lm_shape *shape = &collection->shapes.items[s];
        const lm_properties *own = rows == LM_VERTEX_ROWS ? &shape->vertex_properties : &shape->cell_properties;
        for (size_t p = 0; p < own->count; p++) {
            size_t width = (size_t)own->items[p].components;
            char *name = NULL;
            double *values;
            lm_status status = find_column(joined, &own->items[p], total, &name, &values, job);
            free(name);
            LM_TRY(status);
            memcpy(values + width * first, own->items[p].values, width * row_count(shape, rows) * sizeof *values);
        }
        first += row_count(shape, rows);
    }
    return LM_OK;
}

lm_status lm_collection_join_vertices(const lm_collection *collection, double **xyz, lm_job *job)
{
    LM_TRY(LM_NEW(*xyz, 3 * lm_collection_row_count(collection, LM_VERTEX_ROWS), job));
    double *next = *xyz;
    for (size_t s = 0; s < collection->shapes.count; s++)
        for (size_t i = 0; i < 3 * collection->shapes.items[s].vertex_count; i++)
            *next++ = collection->shapes.items[s].xyz[i];
    return LM_OK;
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
