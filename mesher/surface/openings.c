/* Tells holes from faults. Both have free edges, and both lie in sheets with one region on either side.
 *
 * A sheet that has the outside on both sides cannot be meshed: it is a body with a hole, or it sticks out. One inside a
 * region is a fault, unless its rim is so short for its area that it was probably meant to be closed.
 */
#include "mesher/base/sets.h"
#include "mesher/base/sort.h"
#include "mesher/surface/survey.h"

/* Limits on rim^2 / area. A flat disc has 4 pi, a hemisphere 2 pi, and a box without a lid 3.2. A rim that ends on
 * other surfaces needs a stricter one, since a square fault with one free side has 1. */
#define CUPPED (2 * M_PI)
#define NEARLY_CLOSED 2.0
#define NEARLY_SEALED 0.1

typedef struct {
    lm_index *sets;
    lm_keyed *order; /* the walls of all sheets, sheet by sheet */
    size_t count;
    uint8_t *parity; /* of the rim's edges at each point; all zeros between sheets */
    lm_indices rim, corners;
} sheets;

/* When walls cross there are no regions, and any wall may belong to a sheet. */
static bool in_sheet(const lm_complex *complex, lm_index wall)
{
    return !complex->sides || complex->sides[wall][0] == complex->sides[wall][1];
}

static bool same_surroundings(const lm_complex *complex, lm_index a, lm_index b)
{
    return !complex->sides || complex->sides[a][0] == complex->sides[b][0];
}

static lm_status group_sheets(const lm_complex *complex, sheets *s, lm_job *job)
{
    LM_TRY(lm_sets_new(&s->sets, complex->walls.count, job));
    LM_TRY(LM_NEW(s->order, complex->walls.count, job));
    for (size_t edge = 0; edge < complex->edge_count; edge++) {
        lm_index previous = LM_NONE;
        for (lm_index k = complex->fan_starts[edge]; k < complex->fan_starts[edge + 1]; k++) {
            lm_index wall = complex->fans[k] / 3;
            if (!in_sheet(complex, wall))
                continue;
            if (previous != LM_NONE && same_surroundings(complex, previous, wall))
                lm_sets_join(s->sets, previous, wall);
            previous = wall;
        }
    }
    for (lm_index wall = 0; wall < complex->walls.count; wall++)
        if (in_sheet(complex, wall))
            s->order[s->count++] = (lm_keyed){lm_sets_root(s->sets, wall), wall};
    return lm_sort_keyed(s->order, s->count, job);
}

static bool rim_is_closed(const lm_complex *complex, sheets *s)
{
    bool closed = true;
    for (int pass = 0; pass < 2; pass++)
        for (size_t k = 0; k < 2 * s->rim.count; k++) {
            uint8_t *parity = &s->parity[lm_fan_point(complex, s->rim.items[k / 2], k % 2)];
            closed &= pass == 0 || !*parity;
            *parity = pass == 0 && !*parity;
        }
    return closed;
}

/* Lists the sheet's free edges, and leaves rim^2 / area. */
static lm_status measure_sheet(const lm_complex *complex, const lm_keyed *walls, size_t count, sheets *s,
                               double *openness, lm_job *job)
{
    double area = 0, length = 0;
    s->rim.count = 0;
    for (size_t k = 0; k < count; k++) {
        area += lm_length(lm_wall_normal(complex, walls[k].item)) / 2;
        for (lm_index member = 3 * walls[k].item; member < 3 * walls[k].item + 3; member++)
            if (lm_fan_size(complex, complex->wall_edges[member]) == 1) {
                LM_TRY(LM_PUSH(s->rim, member, job));
                length += lm_distance(complex->points.items[lm_fan_point(complex, member, 0)],
                                      complex->points.items[lm_fan_point(complex, member, 1)]);
            }
    }
    *openness = area > 0 ? length * length / area : INFINITY;
    return LM_OK;
}

static lm_status report_outside(lm_model *model, const lm_keyed *walls, size_t count, sheets *s, lm_job *job)
{
    const double *p[3];
    s->corners.count = 0;
    for (size_t k = 0; k < 3 * count; k++)
        LM_TRY(LM_PUSH(s->corners, model->complex.walls.items[walls[k / 3].item][k % 3], job));
    lm_wall_points(&model->complex, walls[0].item, p);
    lm_defect defect = lm_defect_at(LM_DEFECT_OUTSIDE, LM_ERROR, lm_wall_object(model, walls[0].item), LM_NONE,
                                    lm_centroid(p[0], p[1], p[2]));
    return lm_report_defect(model, defect, 3, s->corners.items, count, job);
}

static lm_status judge_sheet(lm_model *model, const lm_keyed *walls, size_t count, sheets *s, lm_job *job)
{
    const lm_complex *complex = &model->complex;
    double openness;
    LM_TRY(measure_sheet(complex, walls, count, s, &openness, job));
    bool closed_rim = rim_is_closed(complex, s);
    lm_defect hole = lm_defect_at(LM_DEFECT_HOLE, LM_ERROR, 0, LM_NONE, (lm_vec){0, 0, 0});
    if (complex->sides && complex->sides[walls[0].item][0] == LM_NONE) {
        bool body = complex->region_count == 0 || openness < (closed_rim ? CUPPED : NEARLY_SEALED);
        return body && s->rim.count ? lm_report_rims(model, hole, &s->rim, job)
                                    : report_outside(model, walls, count, s, job);
    }
    if (openness >= (closed_rim ? NEARLY_CLOSED : NEARLY_SEALED))
        return LM_OK;
    hole.kind = complex->sides ? LM_DEFECT_NEARLY_CLOSED : LM_DEFECT_HOLE;
    hole.severity = complex->sides ? LM_WARNING : LM_ERROR;
    return lm_report_rims(model, hole, &s->rim, job);
}

static lm_status judge_sheets(lm_model *model, sheets *s, lm_job *job)
{
    LM_TRY(group_sheets(&model->complex, s, job));
    LM_TRY(LM_NEW_ZEROS(s->parity, model->complex.points.count, job));
    for (size_t first = 0, end; first < s->count; first = end) {
        end = lm_keyed_run_end(s->order, first, s->count);
        LM_TRY(judge_sheet(model, s->order + first, end - first, s, job));
    }
    return LM_OK;
}

lm_status lm_survey_openings(lm_model *model, lm_job *job)
{
    sheets s = {0};
    lm_status status = judge_sheets(model, &s, job);
    free(s.sets);
    free(s.order);
    free(s.parity);
    free(s.rim.items);
    free(s.corners.items);
    return status;
}
