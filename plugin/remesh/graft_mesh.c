/* The new solid's nodes, tets and properties. What stays keeps its order, and what is new ends its region. */
#include "mesher/base/sort.h"
#include "plugin/objects/names.h"
#include "plugin/remesh/graft.h"

#include <math.h>

/* A parent with less weight than this does not pass on its lack of data. */
#define NEGLIGIBLE 1e-9

typedef struct {
    lm_graft *graft;
    lm_keyed *order;      /* the patch's tets by region, and later the nodes by region */
    lm_index *sources;    /* the old row of each tet, and later of each node */
    lm_index *homes;      /* for each node of the old solid and the patch, its first region */
    lm_indices vertices;  /* at each corner of the inserted triangles */
    lm_properties joined; /* of the surfaces' vertices */
} grafter;

/* ---- Tets ---- */

static void append_tet(grafter *g, const lm_index nodes[4], lm_index source)
{
    lm_msolid *solid = g->graft->solid;
    memcpy(solid->tets + 4 * solid->tet_count, nodes, 4 * sizeof *nodes);
    g->sources[solid->tet_count++] = source;
}

static lm_status splice_tets(grafter *g)
{
    const lm_msolid *old = g->graft->old;
    const lm_patch *patch = &g->graft->lineage->patch;
    lm_msolid *solid = g->graft->solid;
    size_t removed = 0, added = 0;
    for (size_t r = 0; r < old->regions.count; r++) {
        const lm_mmesh *region = &old->regions.items[r];
        size_t first = solid->tet_count;
        for (size_t t = region->first_tet; t < region->first_tet + region->tet_count; t++) {
            if (removed < patch->removed.count && patch->removed.items[removed] == t)
                removed++;
            else
                append_tet(g, old->tets + 4 * t, (lm_index)t);
        }
        for (; added < patch->tets.count && g->order[added].key == r; added++) {
            const lm_new_tet *tet = &patch->tets.items[g->order[added].item];
            g->graft->lineage->tet_numbers[g->order[added].item] = (lm_index)solid->tet_count;
            append_tet(g, tet->nodes, tet->donor);
        }
        LM_TRY(lm_msolid_add_region(solid, region->name, solid->tet_count - first, g->graft->job));
    }
    return LM_OK;
}

static lm_status graft_tets(grafter *g)
{
    const lm_graft *graft = g->graft;
    const lm_patch *patch = &graft->lineage->patch;
    size_t count = graft->old->tet_count - patch->removed.count + patch->tets.count;
    LM_TRY(LM_NEW(graft->solid->tets, 4 * count, graft->job));
    LM_TRY(LM_NEW(graft->lineage->tet_numbers, patch->tets.count, graft->job));
    for (lm_index k = 0; k < patch->tets.count; k++)
        g->order[k] = (lm_keyed){lm_msolid_region_of(graft->old, patch->tets.items[k].donor), k};
    LM_TRY(lm_sort_keyed(g->order, patch->tets.count, graft->job));
    LM_TRY(splice_tets(g));
    return lm_properties_copy(&graft->solid->tet_properties, &graft->old->tet_properties, g->sources, count,
                              graft->job);
}

/* ---- Nodes ---- */

/* Nodes go region by region, as after meshing, so that each has one number in the solid's every file and deck. */
static lm_status number_nodes(grafter *g, size_t count)
{
    const lm_graft *graft = g->graft;
    const lm_patch *patch = &graft->lineage->patch;
    lm_msolid *solid = graft->solid;
    solid->node_count = count;
    if (solid->regions.count > 1)
        LM_TRY(lm_msolid_home_regions(solid, &g->homes, graft->job));
    LM_TRY(LM_NEW(graft->lineage->node_numbers, count, graft->job));
    lm_index *numbers = graft->lineage->node_numbers;
    lm_fill_none(numbers, count);
    solid->node_count = 0;
    for (lm_index node = 0, dropped = 0; node < count; node++) {
        if (dropped < patch->dropped.count && patch->dropped.items[dropped] == node)
            dropped++;
        else
            g->order[solid->node_count++] = (lm_keyed){g->homes ? g->homes[node] : 0, node};
    }
    LM_TRY(lm_sort_keyed(g->order, solid->node_count, graft->job));
    for (lm_index number = 0; number < solid->node_count; number++)
        numbers[g->order[number].item] = number;
    for (size_t i = 0; i < 4 * solid->tet_count; i++)
        solid->tets[i] = numbers[solid->tets[i]];
    return LM_OK;
}

static lm_status place_nodes(grafter *g)
{
    const lm_graft *graft = g->graft;
    const lm_msolid *old = graft->old;
    lm_msolid *solid = graft->solid;
    LM_TRY(LM_NEW(solid->xyz, 3 * solid->node_count, graft->job));
    for (size_t number = 0; number < solid->node_count; number++) {
        size_t node = g->order[number].item;
        const lm_new_node *added =
            node < old->node_count ? NULL : &graft->lineage->patch.nodes.items[node - old->node_count];
        g->sources[number] = added ? added->parents[0] : (lm_index)node;
        for (size_t axis = 0; axis < 3; axis++)
            solid->xyz[3 * number + axis] = added ? added->xyz[axis] / graft->scale[axis] : old->xyz[3 * node + axis];
    }
    return lm_properties_copy(&solid->vertex_properties, &old->vertex_properties, g->sources, solid->node_count,
                              graft->job);
}

/* Works from the heaviest parent, so that a constant stays the same to the last bit. */
static double interpolate(const lm_new_node *node, const double *values, size_t width)
{
    int heaviest = 0;
    for (int k = 1; k < 4; k++)
        heaviest = node->weights[k] > node->weights[heaviest] ? k : heaviest;
    double base = values[width * node->parents[heaviest]], value = base;
    for (int k = 0; k < 4; k++)
        if (k != heaviest && node->weights[k] > NEGLIGIBLE)
            value += node->weights[k] * (values[width * node->parents[k]] - base);
    return value;
}

static double *new_row(const lm_graft *graft, const lm_property *property, size_t added)
{
    return property->values +
           (size_t)property->components * graft->lineage->node_numbers[graft->old->node_count + added];
}

static void interpolate_properties(const lm_graft *graft)
{
    const lm_patch *patch = &graft->lineage->patch;
    for (size_t p = 0; p < graft->old->vertex_properties.count; p++) {
        const lm_property *from = &graft->old->vertex_properties.items[p];
        const lm_property *to = lm_properties_find(&graft->solid->vertex_properties, from->name);
        size_t width = (size_t)from->components;
        for (size_t k = 0; k < patch->nodes.count * width; k++)
            new_row(graft, to, k / width)[k % width] =
                interpolate(&patch->nodes.items[k / width], from->values + k % width, width);
    }
}

/* The new nodes on a surface take its own values, as in meshing. */
static lm_status take_surface_property(const grafter *g, const lm_property *from)
{
    const lm_graft *graft = g->graft;
    const lm_patch *patch = &graft->lineage->patch;
    lm_msolid *solid = graft->solid;
    size_t width = (size_t)from->components;
    if (!lm_properties_find(&solid->vertex_properties, from->name)) {
        double *values;
        LM_TRY(lm_properties_add(&solid->vertex_properties, from->name, from->unit, from->components, solid->node_count,
                                 &values, graft->job));
        for (size_t i = 0; i < width * solid->node_count; i++)
            values[i] = NAN;
    }
    const lm_property *to = lm_properties_find(&solid->vertex_properties, from->name);
    if (to->components != from->components)
        return LM_FAIL(graft->job, LM_BAD_INPUT, "property \"%s\" has %d values a vertex, but the solid's has %d",
                       from->name, from->components, to->components);
    for (size_t k = 0; k < patch->nodes.count * width; k++) {
        const lm_new_node *node = &patch->nodes.items[k / width];
        if (node->corner == LM_NONE || node->original != LM_NONE)
            continue;
        double value = from->values[width * g->vertices.items[node->corner] + k % width];
        if (!isnan(value))
            new_row(graft, to, k / width)[k % width] = value;
    }
    return LM_OK;
}

static lm_status graft_all(grafter *g)
{
    lm_graft *graft = g->graft;
    const lm_patch *patch = &graft->lineage->patch;
    size_t nodes = graft->old->node_count + patch->nodes.count, tets = graft->old->tet_count + patch->tets.count;
    LM_TRY(lm_msolid_copy_heading(graft->solid, graft->old, graft->job));
    LM_TRY(LM_NEW(g->order, nodes > patch->tets.count ? nodes : patch->tets.count, graft->job));
    LM_TRY(LM_NEW(g->sources, nodes > tets ? nodes : tets, graft->job));
    LM_TRY(graft_tets(g));
    LM_TRY(number_nodes(g, nodes));
    LM_TRY(place_nodes(g));
    interpolate_properties(graft);
    for (size_t k = 0; k < graft->scions.count; k++)
        LM_TRY(lm_append(&g->vertices, &graft->scions.items[k].vertices, graft->job));
    LM_TRY(lm_collection_join_properties(graft->surfaces, LM_VERTEX_ROWS, &g->joined, graft->job));
    for (size_t p = 0; p < g->joined.count; p++)
        LM_TRY(take_surface_property(g, &g->joined.items[p]));
    return LM_OK;
}

lm_status lm_graft_mesh(lm_graft *graft)
{
    grafter g = {.graft = graft};
    lm_status status = graft_all(&g);
    free(g.order);
    free(g.sources);
    free(g.homes);
    free(g.vertices.items);
    lm_properties_release(&g.joined);
    return status;
}
