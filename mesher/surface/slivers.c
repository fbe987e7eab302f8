/* Finds the small features that a mesh must keep: near-duplicate vertices, needles and thin wedges. */
#include "mesher/geometry/shape.h"
#include "mesher/surface/survey.h"

#define NEEDLE_DEGREES 1.0
#define WEDGE_DEGREES 5.0

/* Vertices are near when closer than this share of the shortest edge at either, and so not joined by an edge. */
#define NEARNESS 1e-3

enum { MOST_NEAR_PAIRS = 1000000 };

typedef struct {
    const lm_complex *complex;
    double *reaches; /* for each point, how close counts as near */
    bool *on_rim;
    lm_indices points; /* those to compare */
    lm_bvh bvh;
    lm_indices pairs;
} near_search;

static lm_box reach_box(const void *context, lm_index item)
{
    const near_search *search = context;
    lm_index point = search->points.items[item];
    return lm_box_around(search->complex->points.items[point], search->reaches[point]);
}

static bool points_near(const void *context, lm_index first, lm_index second)
{
    const near_search *search = context;
    lm_index a = search->points.items[first], b = search->points.items[second];
    double distance = lm_distance(search->complex->points.items[a], search->complex->points.items[b]);
    return distance < lm_min(search->reaches[a], search->reaches[b]);
}

static lm_status choose_points(near_search *search, bool all, lm_job *job)
{
    const lm_complex *complex = search->complex;
    LM_TRY(LM_NEW_ZEROS(search->reaches, complex->points.count, job));
    LM_TRY(LM_NEW_ZEROS(search->on_rim, complex->points.count, job));
    for (size_t edge = 0; edge < complex->edge_count; edge++) {
        lm_index ends[2] = {lm_edge_end(complex, edge, 0), lm_edge_end(complex, edge, 1)};
        double reach = NEARNESS * lm_distance(complex->points.items[ends[0]], complex->points.items[ends[1]]);
        for (int k = 0; k < 2; k++) {
            search->reaches[ends[k]] = search->reaches[ends[k]] > 0 ? lm_min(search->reaches[ends[k]], reach) : reach;
            search->on_rim[ends[k]] |= lm_fan_size(complex, edge) == 1;
        }
    }
    for (lm_index point = 0; point < complex->points.count; point++)
        if (search->on_rim[point] || (all && search->reaches[point] > 0))
            LM_TRY(LM_PUSH(search->points, point, job));
    return LM_OK;
}

/* Two near vertices on free edges are most likely a seam that was not welded. */
static lm_status find_near_vertices(lm_model *model, near_search *search, bool all, lm_job *job)
{
    LM_TRY(choose_points(search, all, job));
    LM_TRY(lm_bvh_build(&search->bvh, search->points.count, reach_box, search, job));
    LM_TRY(lm_bvh_pairs(&search->bvh, points_near, search, MOST_NEAR_PAIRS, &search->pairs, job));
    for (size_t k = 0; k < search->pairs.count; k += 2) {
        lm_index pair[2], objects[2];
        for (int end = 0; end < 2; end++) {
            pair[end] = search->points.items[search->pairs.items[k + end]];
            objects[end] = lm_vertex_object(model, model->point_vertices.items[pair[end]]);
        }
        const double *a = model->complex.points.items[pair[0]], *b = model->complex.points.items[pair[1]];
        lm_severity severity = search->on_rim[pair[0]] && search->on_rim[pair[1]] ? LM_WARNING : LM_NOTE;
        lm_defect defect = lm_defect_at(LM_DEFECT_NEAR_VERTICES, severity, objects[0], objects[1], lm_load(a));
        defect.measure = lm_distance(a, b);
        LM_TRY(lm_report_defect(model, defect, 1, pair, 2, job));
    }
    return LM_OK;
}

static lm_status find_needles(lm_model *model, lm_job *job)
{
    for (lm_index wall = 0; wall < model->complex.walls.count; wall++) {
        const double *p[3];
        lm_wall_points(&model->complex, wall, p);
        double degrees = lm_triangle_smallest_angle(p[0], p[1], p[2]) / LM_DEGREE;
        if (degrees >= NEEDLE_DEGREES || degrees == 0)
            continue;
        lm_vec place = lm_centroid(p[0], p[1], p[2]);
        lm_defect defect = lm_defect_at(LM_DEFECT_NEEDLE, LM_NOTE, lm_wall_object(model, wall), LM_NONE, place);
        defect.measure = degrees;
        LM_TRY(lm_report_walls(model, defect, wall, LM_NONE, job));
    }
    return LM_OK;
}

/* Only a wedge that holds rock counts. */
static lm_status check_wedge(lm_model *model, lm_index member, lm_index next, lm_job *job)
{
    const lm_complex *complex = &model->complex;
    double degrees = lm_fan_angle(complex, member, next) / LM_DEGREE;
    if (degrees >= WEDGE_DEGREES)
        return LM_OK;
    const double *a = complex->points.items[lm_fan_point(complex, member, 0)];
    const double *b = complex->points.items[lm_fan_point(complex, member, 1)];
    lm_vec towards = lm_between(a, complex->points.items[lm_fan_point(complex, next, 2)]);
    if (complex->sides[member / 3][lm_dot(lm_wall_normal(complex, member / 3), towards) > 0] == LM_NONE)
        return LM_OK;
    lm_defect defect = lm_defect_at(LM_DEFECT_WEDGE, LM_NOTE, lm_wall_object(model, member / 3),
                                    lm_wall_object(model, next / 3), lm_step(lm_load(a), 0.5, lm_between(a, b)));
    defect.measure = degrees;
    return lm_report_walls(model, defect, member / 3, next / 3, job);
}

static lm_status find_wedges(lm_model *model, lm_job *job)
{
    const lm_complex *complex = &model->complex;
    for (size_t edge = 0; complex->sides && edge < complex->edge_count; edge++) {
        const lm_index *members = complex->fans + complex->fan_starts[edge];
        size_t count = lm_fan_size(complex, edge);
        for (size_t k = 0; k < (count > 2 ? count : count - 1); k++)
            LM_TRY(check_wedge(model, members[k], members[(k + 1) % count], job));
    }
    return LM_OK;
}

lm_status lm_survey_slivers(lm_model *model, bool thorough, lm_job *job)
{
    near_search search = {.complex = &model->complex};
    lm_status status = find_near_vertices(model, &search, thorough, job);
    free(search.reaches);
    free(search.on_rim);
    free(search.points.items);
    lm_bvh_release(&search.bvh);
    free(search.pairs.items);
    if (status != LM_OK || !thorough)
        return status;
    LM_TRY(find_needles(model, job));
    return find_wedges(model, job);
}
