#include "neutralfile/results/smooth.h"

#include "neutralfile/deck/conditions.h"
#include "neutralfile/deck/element.h"

#include <float.h>
#include <string.h>

/* For results that come without their deck: the materials that `export` gives the solid's tets. */
static lm_status take_solid_materials(const lm_msolid *solid, lm_index *materials, lm_job *job)
{
    for (size_t r = 0; r < solid->regions.count; r++)
        for (size_t t = 0; t < solid->regions.items[r].tet_count; t++)
            materials[solid->regions.items[r].first_tet + t] = (lm_index)r;
    lm_conditions conditions = {0};
    lm_status status = lm_conditions_load(solid, &conditions, job);
    if (status == LM_OK && conditions.materials)
        memcpy(materials, conditions.materials, solid->tet_count * sizeof *materials);
    lm_conditions_release(&conditions);
    return status;
}

lm_status lm_smoother_start(lm_smoother *smoother, const lm_match *match, const lm_msolid *solid, lm_job *job)
{
    const lm_deck *deck = match->deck;
    smoother->match = match;
    smoother->vertex_count = solid->node_count;
    LM_TRY(LM_NEW_ZEROS(smoother->tet_materials, solid->tet_count, job));
    LM_TRY(LM_NEW(smoother->volumes, solid->tet_count, job));
    LM_TRY(LM_NEW(smoother->vertex_materials, solid->node_count, job));
    LM_TRY(LM_NEW(smoother->weights, solid->node_count, job));
    lm_fill_none(smoother->vertex_materials, solid->node_count);
    if (!deck->tet_materials)
        LM_TRY(take_solid_materials(solid, smoother->tet_materials, job));

    for (size_t t = 0; t < solid->tet_count; t++) {
        if (deck->tet_materials)
            smoother->tet_materials[t] = lm_numbering_id(&deck->material_ids, deck->tet_materials[t]);
        lm_index material = smoother->tet_materials[t];
        smoother->has_jumps = smoother->has_jumps || material != smoother->tet_materials[0];
        smoother->volumes[t] = lm_tet_volume(deck, t) + DBL_MIN;
        for (int c = 0; c < 4; c++) {
            lm_index *lowest = &smoother->vertex_materials[match->vertices[lm_deck_tet(deck, t)[c]]];
            *lowest = material < *lowest ? material : *lowest;
        }
    }
    return LM_OK;
}

void lm_smoother_release(lm_smoother *smoother)
{
    free(smoother->tet_materials);
    free(smoother->vertex_materials);
    free(smoother->volumes);
    free(smoother->weights);
    *smoother = (lm_smoother){0};
}

bool lm_can_extrapolate(const lm_field *field, lm_field_kind kind)
{
    for (size_t r = 0; kind == LM_AT_GAUSS && r < field->records.count; r++) {
        lm_index points = field->records.items[r].row_count;
        if (points != 1 && points != 4 && points != 5)
            return false;
    }
    return true;
}

/* The four outer Gauss points are the corners of a shrunken copy of the tet, so a linear field is stretched back from
 * its mean. The rule of five points lists the centre first, and has the others at 1/2 and 1/6. Returns the mean. */
static double corner_values(const lm_field *field, const lm_record *record, lm_field_kind kind, size_t column,
                            double corners[4])
{
    bool at_gauss = kind == LM_AT_GAUSS, five = at_gauss && record->row_count == 5;
    double mean = 0;
    for (int k = 0; k < 4; k++) {
        double value = lm_field_row(field, record, record->row_count == 1 ? 0 : five + k)[column];
        corners[at_gauss ? lm_gauss_corners[k] : k] = value;
        mean += value / 4;
    }
    double stretch = five ? 3 : 1 / (LM_GAUSS_NEAR - LM_GAUSS_FAR);
    for (int c = 0; at_gauss && c < 4; c++)
        corners[c] = mean + stretch * (corners[c] - mean);
    return mean;
}

void lm_smooth(lm_smoother *smoother, const lm_field *field, lm_field_kind kind, size_t column, double *at_vertices,
               double *at_tets)
{
    const lm_match *match = smoother->match;
    for (size_t vertex = 0; vertex < smoother->vertex_count; vertex++)
        at_vertices[vertex] = smoother->weights[vertex] = 0;
    for (size_t t = 0; at_tets && t < match->deck->elements.count; t++)
        at_tets[t] = NAN;

    for (size_t r = 0; r < field->records.count; r++) {
        const lm_record *record = &field->records.items[r];
        lm_index tet = lm_numbering_index(&match->deck->elements, record->id);
        double corners[4], mean = corner_values(field, record, kind, column, corners);
        if (at_tets)
            at_tets[match->tets[tet]] = mean;
        for (int c = 0; c < 4; c++) {
            lm_index vertex = match->vertices[lm_deck_tet(match->deck, tet)[c]];
            if (smoother->vertex_materials[vertex] != smoother->tet_materials[tet])
                continue;
            at_vertices[vertex] += smoother->volumes[tet] * corners[c];
            smoother->weights[vertex] += smoother->volumes[tet];
        }
    }
    for (size_t vertex = 0; vertex < smoother->vertex_count; vertex++)
        at_vertices[vertex] = smoother->weights[vertex] > 0 ? at_vertices[vertex] / smoother->weights[vertex] : NAN;
}
