#include "neutralfile/deck/carry.h"

#include "neutralfile/deck/conditions.h"

#include <math.h>

/* NULL unless the property is there, with this many components. */
static double *values_of(const lm_properties *properties, const char *name, int components)
{
    const lm_property *property = lm_properties_find(properties, name);
    return property && property->components == components ? property->values : NULL;
}

static bool is_set(double value)
{
    return isfinite(value) && value != 0;
}

lm_status lm_conditions_pin_nodes(const lm_msolid *solid, bool **pinned, lm_job *job)
{
    *pinned = NULL;
    for (int k = 0; k < 6; k++) {
        const double *values =
            values_of(&solid->vertex_properties, (k < 3 ? lm_support_names : lm_load_names)[k % 3], 1);
        if (values && !*pinned)
            LM_TRY(LM_NEW_ZEROS(*pinned, solid->node_count, job));
        for (size_t node = 0; values && node < solid->node_count; node++)
            (*pinned)[node] |= is_set(values[node]);
    }
    return LM_OK;
}

/* A new node is held only if all its parents are. */
static void carry_supports(const lm_msolid *old, const lm_lineage *lineage, const double *before, double *after)
{
    for (size_t k = 0; k < lineage->patch.nodes.count; k++) {
        const lm_index *parents = lineage->patch.nodes.items[k].parents;
        after[lineage->node_numbers[old->node_count + k]] = is_set(before[parents[0]]) && is_set(before[parents[1]]) &&
                                                            is_set(before[parents[2]]) && is_set(before[parents[3]]);
    }
}

static lm_status carry_forces(const lm_msolid *old, const lm_lineage *lineage, const double *before, double *after,
                              lm_job *job)
{
    const lm_new_node *nodes = lineage->patch.nodes.items;
    lm_index *copies;
    LM_TRY(LM_NEW_ZEROS(copies, old->node_count, job));
    for (size_t k = 0; k < lineage->patch.nodes.count; k++)
        if (nodes[k].original != LM_NONE)
            copies[nodes[k].original]++;
    for (size_t k = 0; k < lineage->patch.nodes.count; k++) {
        lm_index original = nodes[k].original;
        double share = original == LM_NONE ? 0 : before[original] / (copies[original] + 1);
        after[lineage->node_numbers[old->node_count + k]] = share;
        if (original != LM_NONE)
            after[lineage->node_numbers[original]] = share;
    }
    free(copies);
    return LM_OK;
}

static void carry_faces(const lm_msolid *old, const lm_new_tet *tet, size_t number, lm_msolid *solid)
{
    const double *old_supports = values_of(&old->tet_properties, lm_face_supports_name, 1);
    const double *old_pressures = values_of(&old->tet_properties, lm_face_pressure_name, 4);
    unsigned digits = 0;
    double pressures[4] = {0};
    for (size_t k = 0; k < 4; k++) {
        size_t face = tet->old_faces[k];
        if (face == LM_NONE)
            continue;
        int from = lm_stored_place(old, face), to = lm_stored_place(solid, 4 * number + k);
        if (old_supports && old_supports[face / 4] > 0 && old_supports[face / 4] <= 07777)
            digits |= ((unsigned)old_supports[face / 4] >> 3 * from & 7) << 3 * to;
        if (old_pressures)
            pressures[to] = old_pressures[face / 4 * 4 + from];
    }
    if (old_supports)
        values_of(&solid->tet_properties, lm_face_supports_name, 1)[number] = digits;
    if (old_pressures)
        memcpy(values_of(&solid->tet_properties, lm_face_pressure_name, 4) + 4 * number, pressures, sizeof pressures);
}

lm_status lm_conditions_carry(const lm_msolid *old, const lm_lineage *lineage, lm_msolid *solid, lm_job *job)
{
    for (int axis = 0; axis < 3; axis++) {
        const char *support = lm_support_names[axis], *load = lm_load_names[axis];
        const double *supports = values_of(&old->vertex_properties, support, 1);
        const double *forces = values_of(&old->vertex_properties, load, 1);
        if (supports)
            carry_supports(old, lineage, supports, values_of(&solid->vertex_properties, support, 1));
        if (forces)
            LM_TRY(carry_forces(old, lineage, forces, values_of(&solid->vertex_properties, load, 1), job));
    }
    for (size_t k = 0; k < lineage->patch.tets.count; k++)
        carry_faces(old, &lineage->patch.tets.items[k], lineage->tet_numbers[k], solid);
    return LM_OK;
}
