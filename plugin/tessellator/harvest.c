#include "plugin/tessellator/harvest.h"

#include "mesher/base/sort.h"
#include "plugin/objects/names.h"

#include <math.h>

enum { TETS_A_BATCH = 1024 };

static lm_status copy_nodes(const lm_binding *binding, const lm_mesh *mesh, lm_msolid *solid, lm_job *job)
{
    const double *xyz = lm_mesh_coordinates(mesh);
    solid->node_count = (size_t)lm_mesh_node_count(mesh);
    LM_TRY(LM_NEW(solid->xyz, 3 * solid->node_count, job));
    for (size_t i = 0; i < 3 * solid->node_count; i++)
        solid->xyz[i] = xyz[i] / binding->scale[i % 3];
    return LM_OK;
}

static lm_status copy_tets(const lm_binding *binding, const lm_mesh *mesh, lm_msolid *solid, lm_job *job)
{
    solid->tet_count = (size_t)lm_mesh_tet_count(mesh);
    LM_TRY(LM_NEW(solid->tets, 4 * solid->tet_count, job));
    for (size_t first = 0; first < solid->tet_count; first += TETS_A_BATCH) {
        int64_t nodes[4 * TETS_A_BATCH];
        size_t count = solid->tet_count - first < TETS_A_BATCH ? solid->tet_count - first : TETS_A_BATCH;
        lm_mesh_copy_tets(mesh, (int64_t)first, (int64_t)count, nodes);
        for (size_t i = 0; i < 4 * count; i++)
            solid->tets[4 * first + i] = (lm_index)nodes[i];
    }
    for (size_t r = 0; r < binding->region_names.list.count; r++) {
        size_t count = (size_t)lm_mesh_region_tet_count(mesh, (int64_t)r);
        if (count)
            LM_TRY(lm_msolid_add_region(solid, binding->region_names.list.items[r], count, job));
    }
    return LM_OK;
}

typedef struct {
    lm_properties joined; /* a row for each input vertex */
    lm_table points;
    lm_index *first_at_place; /* for each input vertex */
} input_values;

static void carry_property(const lm_property *joined, const input_values *input, size_t vertex_count,
                           const lm_mesh *mesh, double *values)
{
    size_t width = (size_t)joined->components;
    for (size_t v = 0; v < vertex_count; v++) {
        double *first = &joined->values[width * input->first_at_place[v]];
        for (size_t k = 0; k < width; k++)
            first[k] = isnan(first[k]) ? joined->values[width * v + k] : first[k];
    }
    for (int64_t node = 0; node < lm_mesh_node_count(mesh); node++) {
        int64_t vertex = lm_mesh_node_vertex(mesh, node);
        for (size_t k = 0; k < width; k++)
            *values++ = vertex < 0 ? NAN : joined->values[width * input->first_at_place[vertex] + k];
    }
}

/* A node takes each value from the first input vertex at its place that has one. Added nodes have no data. */
static lm_status carry_properties(const lm_binding *binding, const lm_mesh *mesh, input_values *input, lm_msolid *solid,
                                  lm_job *job)
{
    LM_TRY(lm_collection_join_properties(binding->collection, LM_VERTEX_ROWS, &input->joined, job));
    if (!input->joined.count)
        return LM_OK;
    size_t vertex_count = lm_collection_row_count(binding->collection, LM_VERTEX_ROWS);
    LM_TRY(LM_NEW_ZEROS(input->first_at_place, vertex_count, job));
    for (lm_index v = 0; v < vertex_count; v++) {
        input->first_at_place[v] = v;
        LM_TRY(lm_intern_point(&input->points, binding->xyz, &input->first_at_place[v], job));
    }
    for (size_t p = 0; p < input->joined.count; p++) {
        const lm_property *joined = &input->joined.items[p];
        double *values;
        LM_TRY(lm_properties_add(&solid->vertex_properties, joined->name, joined->unit, joined->components,
                                 solid->node_count, &values, job));
        carry_property(joined, input, vertex_count, mesh, values);
    }
    return LM_OK;
}

/* `homes` holds each node's first region, and is left holding its new index. */
static lm_status sort_by_home(lm_msolid *solid, lm_index *homes, lm_job *job)
{
    lm_keyed *order;
    LM_TRY(LM_NEW(order, solid->node_count, job));
    for (lm_index node = 0; node < solid->node_count; node++)
        order[node] = (lm_keyed){homes[node], node};
    lm_status status = lm_sort_keyed(order, solid->node_count, job);
    for (lm_index place = 0; place < solid->node_count; place++)
        homes[order[place].item] = place;
    free(order);
    return status == LM_OK ? lm_msolid_renumber(solid, homes, job) : status;
}

/* A TSolid lists nodes volume by volume. In that order, a node has one number in the solid's every file and deck. */
static lm_status order_nodes_by_region(lm_msolid *solid, lm_job *job)
{
    if (solid->regions.count < 2)
        return LM_OK;
    lm_index *homes;
    LM_TRY(lm_msolid_home_regions(solid, &homes, job));
    lm_status status = sort_by_home(solid, homes, job);
    free(homes);
    return status;
}

lm_status lm_harvest_solid(const lm_binding *binding, const lm_mesh *mesh, const bool *is_crack, lm_msolid *solid,
                           lm_job *job)
{
    const lm_collection *model = binding->collection;
    LM_TRY(lm_name_set(&solid->name, model->name ? model->name : model->shapes.items[0].name, job));
    LM_TRY(lm_frame_copy(&solid->frame, binding->frame, job));
    LM_TRY(copy_nodes(binding, mesh, solid, job));
    LM_TRY(copy_tets(binding, mesh, solid, job));
    LM_TRY(lm_harvest_sets(model, mesh, is_crack, solid, job));
    input_values input = {0};
    lm_status status = carry_properties(binding, mesh, &input, solid, job);
    lm_properties_release(&input.joined);
    lm_table_release(&input.points);
    free(input.first_at_place);
    LM_TRY(status);
    return order_nodes_by_region(solid, job);
}
