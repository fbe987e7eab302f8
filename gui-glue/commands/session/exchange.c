#include "gui-glue/commands/session/exchange.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MOST_COMPONENTS = 1024 };

struct lm_handover {
    lm_collection *model;
    lm_shape *latest;
    lm_status status; /* the first failure */
    lm_job *job;
};

struct lm_solid {
    const lm_msolid *msolid;
};

static lm_status copy_vertices(lm_shape *shape, int64_t count, const double *xyz, lm_job *job)
{
    if ((uint64_t)count > LM_MAX_NODES || (count && !xyz))
        return LM_FAIL(job, LM_BAD_USAGE, "needs an array of 0 to %zu vertices", LM_MAX_NODES);
    LM_TRY(LM_NEW(shape->xyz, 3 * (size_t)count, job));
    for (int64_t i = 0; i < 3 * count; i++) {
        if (!isfinite(xyz[i]))
            return LM_FAIL(job, LM_BAD_INPUT, "vertex %" PRId64 " has a coordinate that is not a number", i / 3);
        shape->xyz[i] = xyz[i];
    }
    shape->vertex_count = (size_t)count;
    return LM_OK;
}

static lm_status copy_cells(lm_shape *shape, int64_t count, const int64_t *cells, lm_job *job)
{
    if ((uint64_t)count > LM_MAX_TRIANGLES || (count && !cells))
        return LM_FAIL(job, LM_BAD_USAGE, "needs an array of 0 to %zu cells", LM_MAX_TRIANGLES);
    int64_t size = shape->kind;
    LM_TRY(LM_NEW(shape->cells, (size_t)(size * count), job));
    for (int64_t i = 0; i < size * count; i++) {
        if ((uint64_t)cells[i] >= shape->vertex_count)
            return LM_FAIL(job, LM_BAD_INPUT, "cell %" PRId64 " names vertex %" PRId64 ", but there are only %zu",
                           i / size, cells[i], shape->vertex_count);
        shape->cells[i] = (lm_index)cells[i];
    }
    shape->cell_count = (size_t)count;
    return LM_OK;
}

static lm_status add_shape(lm_handover *handover, const char *name, lm_cell_kind kind, int64_t vertex_count,
                           const double *xyz, int64_t cell_count, const int64_t *cells)
{
    lm_job *job = handover->job;
    if (!name || kind < LM_POINTS || kind > LM_TRIANGLES)
        return LM_FAIL(job, LM_BAD_USAGE, "an object needs a name, and points, segments or triangles");
    LM_TRY(lm_collection_add_shape(handover->model, (lm_shape_kind)kind, name, &handover->latest, job));
    lm_status status = copy_vertices(handover->latest, vertex_count, xyz, job);
    if (status == LM_OK && kind != LM_POINTS)
        status = copy_cells(handover->latest, cell_count, cells, job);
    if (status != LM_OK)
        lm_job_prepend(job, "%s \"%s\": ", lm_shape_noun(handover->latest), name);
    return status;
}

lm_status lm_handover_add(lm_handover *handover, const char *name, lm_cell_kind kind, int64_t vertex_count,
                          const double *xyz, int64_t cell_count, const int64_t *cells)
{
    if (handover->status == LM_OK)
        handover->status = add_shape(handover, name, kind, vertex_count, xyz, cell_count, cells);
    return handover->status;
}

static lm_status add_property(lm_shape *shape, const char *name, int components, const double *values, lm_job *job)
{
    if (!shape || !name || !values || components < 1 || components > MOST_COMPONENTS)
        return LM_FAIL(job, LM_BAD_USAGE, "a property needs an object, a name, values and 1 to %d components",
                       MOST_COMPONENTS);
    double *copy;
    LM_TRY(lm_properties_add(&shape->vertex_properties, name, NULL, components, shape->vertex_count, &copy, job));
    memcpy(copy, values, shape->vertex_count * (size_t)components * sizeof *copy);
    return LM_OK;
}

lm_status lm_handover_add_property(lm_handover *handover, const char *name, int components, const double *values)
{
    if (handover->status == LM_OK)
        handover->status = add_property(handover->latest, name, components, values, handover->job);
    return handover->status;
}

lm_status lm_ask_host(const lm_host *host, const char *name, lm_collection *model, bool *found, lm_job *job)
{
    lm_handover handover = {.model = model, .job = job};
    *found = host->give_model && host->give_model(host->context, name, &handover);
    if (handover.status != LM_OK)
        lm_job_prepend(job, "@%s: ", name);
    return handover.status;
}

lm_status lm_offer_host(const lm_host *host, const char *name, const lm_msolid *solid, lm_job *job)
{
    if (host->take_solid && !host->take_solid(host->context, name, &(lm_solid){solid}))
        return LM_FAIL(job, LM_SYSTEM, "the host could not take the solid @%s", name);
    return LM_OK;
}

const double *lm_solid_nodes(const lm_solid *solid, int64_t *count)
{
    *count = (int64_t)solid->msolid->node_count;
    return solid->msolid->xyz;
}

typedef struct {
    const char *name;
    size_t count;
    const lm_index *nodes;
} cell_set;

/* All zeros past the last. */
static cell_set find_set(const lm_msolid *solid, lm_cell_kind kind, size_t index)
{
    if (kind == LM_TETS && index < solid->regions.count) {
        const lm_mmesh *region = &solid->regions.items[index];
        return (cell_set){region->name, region->tet_count, solid->tets + 4 * region->first_tet};
    }
    if (kind == LM_TRIANGLES && index < solid->face_sets.count) {
        const lm_face_set *faces = &solid->face_sets.items[index];
        return (cell_set){faces->name, faces->count, faces->nodes};
    }
    if (kind == LM_SEGMENTS && index < solid->edge_sets.count) {
        const lm_edge_set *edges = &solid->edge_sets.items[index];
        return (cell_set){edges->name, edges->count, edges->nodes};
    }
    return (cell_set){0};
}

const char *lm_solid_set(const lm_solid *solid, lm_cell_kind kind, int64_t index, int64_t *cell_count)
{
    cell_set set = find_set(solid->msolid, kind, (size_t)index);
    *cell_count = (int64_t)set.count;
    return set.name;
}

void lm_solid_copy_set(const lm_solid *solid, lm_cell_kind kind, int64_t index, int64_t *nodes)
{
    cell_set set = find_set(solid->msolid, kind, (size_t)index);
    for (size_t i = 0; i < set.count * kind; i++)
        nodes[i] = set.nodes[i];
}

const char *lm_solid_property(const lm_solid *solid, lm_cell_kind kind, int64_t index, int *components,
                              const double **values)
{
    const lm_properties *properties =
        kind == LM_TETS ? &solid->msolid->tet_properties : &solid->msolid->vertex_properties;
    if ((kind != LM_TETS && kind != LM_POINTS) || (uint64_t)index >= properties->count)
        return NULL;
    *components = properties->items[index].components;
    *values = properties->items[index].values;
    return properties->items[index].name;
}
