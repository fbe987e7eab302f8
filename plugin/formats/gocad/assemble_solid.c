#include "mesher/base/sort.h"
#include "mesher/geometry/predicates.h"
#include "plugin/formats/gocad/solid_draft.h"
#include "plugin/objects/names.h"

enum { MOST_NUMBERED_REGIONS = 1000000 };

typedef struct {
    lm_solid_draft *draft;
    lm_gocad_object *object;
    lm_job *job;
    lm_msolid *solid;
    lm_properties vertex_values, tet_values; /* in the order of the file */
    lm_keyed *by_region;
    lm_index *tet_order; /* the file's tet at each place */
    lm_index *node_of;   /* for each vertex */
    lm_index *vertex_of; /* for each node */
    lm_index *new_index;
    char *name; /* scratch */
} assembly;

static bool is_count_up_to(double value, size_t most)
{
    return value >= 1 && value <= (double)most && value == floor(value);
}

/* The values of a property that numbers things from 1, or NULL when there is no such property. */
static const double *find_numbering(const lm_properties *properties, const char *name, size_t rows, size_t most)
{
    const lm_property *property = lm_properties_find(properties, name);
    if (!property || property->components != 1)
        return NULL;
    for (size_t row = 0; row < rows; row++)
        if (!is_count_up_to(property->values[row], most))
            return NULL;
    return property->values;
}

static lm_status add_region(assembly *a, size_t key, bool numbered, size_t tet_count)
{
    const lm_notes *notes = &a->draft->notes;
    if (!numbered)
        LM_TRY(lm_name_set(&a->name, a->draft->region_names.list.items[key], a->job));
    else if (key < notes->of_kind[LM_NOTED_REGION].count)
        LM_TRY(lm_name_set(&a->name, notes->of_kind[LM_NOTED_REGION].items[key].texts[0], a->job));
    else
        LM_TRY(lm_name_format(&a->name, a->job, "region_%zu", key + 1));
    return lm_msolid_add_region(a->solid, a->name, tet_count, a->job);
}

static bool varies(const lm_index *regions, const double *numbers, size_t count)
{
    for (size_t t = 1; t < count; t++)
        if (regions ? regions[t] != regions[0] : numbers[t] != numbers[0])
            return true;
    return false;
}

/* A file with a single volume may give the regions as a tet property, as the plain layout does. */
static lm_status sort_into_regions(assembly *a)
{
    size_t count = a->solid->tet_count;
    const lm_index *regions = a->draft->tet_regions.items;
    const double *numbers = find_numbering(&a->tet_values, LM_REGION_PROPERTY, count, MOST_NUMBERED_REGIONS);
    bool numbered = numbers && !varies(regions, NULL, count) && varies(NULL, numbers, count);
    LM_TRY(LM_NEW(a->by_region, count, a->job));
    LM_TRY(LM_NEW_ZEROS(a->tet_order, count, a->job));
    for (size_t t = 0; t < count; t++)
        a->by_region[t] = (lm_keyed){numbered ? (uint64_t)numbers[t] - 1 : regions[t], (lm_index)t};
    LM_TRY(lm_sort_keyed(a->by_region, count, a->job));
    bool repeats_regions = numbers != NULL;
    for (size_t first = 0, end; first < count; first = end) {
        end = lm_keyed_run_end(a->by_region, first, count);
        LM_TRY(add_region(a, a->by_region[first].key, numbered, end - first));
        for (size_t t = first; t < end; t++) {
            a->tet_order[t] = a->by_region[t].item;
            repeats_regions = repeats_regions && numbers[a->tet_order[t]] == (double)a->solid->regions.count;
        }
    }
    if (numbered || repeats_regions || a->draft->notes.node_count)
        lm_properties_remove(&a->tet_values, LM_REGION_PROPERTY);
    return lm_properties_copy(&a->solid->tet_properties, &a->tet_values, a->tet_order, count, a->job);
}

/* Leaves the tets on the file's vertices. */
static lm_status place_tets(assembly *a)
{
    const double *xyz = a->object->vertices.xyz.items;
    LM_TRY(LM_NEW_ZEROS(a->solid->tets, 4 * a->solid->tet_count, a->job));
    for (size_t t = 0; t < a->solid->tet_count; t++) {
        const lm_index *given = &a->draft->corners.items[4 * (size_t)a->tet_order[t]];
        bool inverted = lm_orient(&xyz[3 * (size_t)given[0]], &xyz[3 * (size_t)given[1]], &xyz[3 * (size_t)given[2]],
                                  &xyz[3 * (size_t)given[3]]) < 0;
        const lm_index positive[4] = {given[0], given[1], given[2 + inverted], given[3 - inverted]};
        memcpy(&a->solid->tets[4 * t], positive, sizeof positive);
    }
    return LM_OK;
}

static lm_status make_nodes(assembly *a)
{
    const lm_gocad_vertices *vertices = &a->object->vertices;
    lm_msolid *solid = a->solid;
    LM_TRY(LM_NEW_ZEROS(a->node_of, vertices->originals.count, a->job));
    LM_TRY(LM_NEW_ZEROS(a->vertex_of, vertices->originals.count, a->job));
    for (lm_index v = 0; v < vertices->originals.count; v++) {
        lm_index original = vertices->originals.items[v];
        a->node_of[v] = original == v ? (lm_index)solid->node_count : a->node_of[original];
        if (original == v)
            a->vertex_of[solid->node_count++] = v;
    }
    LM_TRY(LM_NEW(solid->xyz, 3 * solid->node_count, a->job));
    for (size_t node = 0; node < solid->node_count; node++)
        memcpy(&solid->xyz[3 * node], &vertices->xyz.items[3 * (size_t)a->vertex_of[node]], 3 * sizeof(double));
    return lm_properties_copy(&solid->vertex_properties, &a->vertex_values, a->vertex_of, solid->node_count, a->job);
}

/* Fills the gaps of a node's values from its ATOMs, and tells whether any of those has another value. */
static bool merge_atoms(const assembly *a, const lm_property *given, double *merged)
{
    size_t width = (size_t)given->components;
    bool jumps = false;
    for (size_t v = 0; v < a->object->vertices.originals.count; v++) {
        for (size_t k = 0; k < width; k++) {
            double own = given->values[width * v + k], *kept = &merged[width * a->node_of[v] + k];
            jumps = jumps || own < *kept || own > *kept;
            *kept = isnan(*kept) ? own : *kept;
        }
    }
    return jumps;
}

/* A node has one value, so a property that jumps across a surface is also kept at the corners of each tet. */
static lm_status keep_jumps(assembly *a)
{
    lm_msolid *solid = a->solid;
    const char *example = NULL;
    for (size_t p = 0; p < a->vertex_values.count; p++) {
        const lm_property *given = &a->vertex_values.items[p];
        size_t width = (size_t)given->components;
        if (!merge_atoms(a, given, solid->vertex_properties.items[p].values))
            continue;
        double *values;
        LM_TRY(lm_name_format(&a->name, a->job, "%s_at_corners", given->name));
        LM_TRY(lm_properties_add(&solid->tet_properties, a->name, given->unit, 4 * given->components, solid->tet_count,
                                 &values, a->job));
        for (size_t i = 0; i < 4 * solid->tet_count; i++)
            memcpy(values + width * i, given->values + width * solid->tets[i], width * sizeof *values);
        example = given->name;
    }
    if (example)
        lm_warn(a->job,
                "%s: some properties jump across surfaces; each node keeps its first value, and a tet property "
                "such as \"%s_at_corners\" keeps them all",
                lm_input_name(a->object->input), example);
    return LM_OK;
}

/* SKUA-GOCAD doubles the nodes of every fault, so that properties can jump there; it does not mean an open crack. Where
 * a fault ends inside a region the user might expect one, and is told. */
static lm_status warn_of_inner_faults(const assembly *a)
{
    const lm_msolid *solid = a->solid;
    struct {
        lm_index region, vertex; /* the latest to use a node, with regions from 1 */
    } * users;
    const char *name = NULL;
    LM_TRY(LM_NEW_ZEROS(users, solid->node_count, a->job));
    for (lm_index r = 0; r < solid->regions.count && !name; r++) {
        const lm_mmesh *region = &solid->regions.items[r];
        for (size_t i = 4 * region->first_tet; i < 4 * (region->first_tet + region->tet_count); i++) {
            lm_index vertex = solid->tets[i], node = a->node_of[vertex];
            if (users[node].region == r + 1 && users[node].vertex != vertex)
                name = region->name;
            users[node].region = r + 1;
            users[node].vertex = vertex;
        }
    }
    free(users);
    if (name)
        lm_warn(a->job,
                "%s: nodes that are doubled on a fault inside region \"%s\" are joined; to open a fault, mesh the "
                "surfaces with it as a crack",
                lm_input_name(a->object->input), name);
    return LM_OK;
}

static lm_status weld(assembly *a)
{
    lm_solid_draft *draft = a->draft;
    for (size_t i = 0; i < 4 * a->solid->tet_count; i++)
        a->solid->tets[i] = a->node_of[a->solid->tets[i]];
    for (size_t s = 0; s < draft->surface_corners.count; s++) {
        const lm_indices *corners = &draft->surface_corners.items[s];
        lm_face_set *set;
        LM_TRY(lm_msolid_add_face_set(a->solid, draft->surface_names.list.items[s], corners->count / 3, &set, a->job));
        for (size_t i = 0; i < corners->count; i++)
            set->nodes[i] = a->node_of[corners->items[i]];
    }
    return LM_OK;
}

/* The property is of no use once another program has added or removed nodes. */
static lm_status restore_node_order(assembly *a)
{
    size_t count = a->solid->node_count;
    const double *numbers = find_numbering(&a->solid->vertex_properties, LM_ORDER_PROPERTY, count, count);
    if (!numbers)
        return LM_OK;
    bool *taken, distinct = true;
    LM_TRY(LM_NEW(a->new_index, count, a->job));
    LM_TRY(LM_NEW_ZEROS(taken, count, a->job));
    for (size_t node = 0; node < count; node++) {
        a->new_index[node] = (lm_index)numbers[node] - 1;
        distinct = distinct && !taken[a->new_index[node]];
        taken[a->new_index[node]] = true;
    }
    free(taken);
    lm_properties_remove(&a->solid->vertex_properties, LM_ORDER_PROPERTY);
    return distinct ? lm_msolid_renumber(a->solid, a->new_index, a->job) : LM_OK;
}

static lm_status assemble(assembly *a)
{
    lm_gocad_object *object = a->object;
    a->solid->tet_count = a->draft->tet_regions.count;
    LM_TRY(lm_name_set(&a->solid->name, object->name, a->job));
    LM_TRY(lm_frame_copy(&a->solid->frame, &object->frame, a->job));
    LM_TRY(lm_columns_to_properties(&object->vertices.columns, &a->vertex_values, object->input));
    LM_TRY(lm_columns_to_properties(&object->cell_columns, &a->tet_values, object->input));
    LM_TRY(sort_into_regions(a));
    LM_TRY(place_tets(a));
    LM_TRY(make_nodes(a));
    LM_TRY(keep_jumps(a));
    LM_TRY(warn_of_inner_faults(a));
    LM_TRY(weld(a));
    LM_TRY(restore_node_order(a));
    const lm_notes *notes = &a->draft->notes;
    if (!object->has_end && notes->node_count && !lm_notes_describe(notes, a->solid))
        return LM_INPUT_FAIL(
            object->input, "the file is cut off: \"%s\" has no END, and less than its header announces", object->name);
    return lm_notes_apply(notes, a->solid, object->input);
}

lm_status lm_solid_draft_assemble(lm_solid_draft *draft, lm_gocad_object *object)
{
    assembly a = {.draft = draft, .object = object, .job = object->job, .solid = &draft->solid};
    lm_status status = assemble(&a);
    lm_properties_release(&a.vertex_values);
    lm_properties_release(&a.tet_values);
    free(a.by_region);
    free(a.tet_order);
    free(a.node_of);
    free(a.vertex_of);
    free(a.new_index);
    free(a.name);
    return status;
}
