/* Decides which segments and points can be edges and nodes of the mesh. One that passes through a triangle cannot,
 * since the triangle is kept whole; it is left out with a warning. */
#include "mesher/geometry/contact.h"
#include "mesher/surface/survey.h"

/* A segment, or a point as a segment of no length. */
typedef struct {
    lm_index ends[2];
    lm_index object, segment;
    bool dropped;
} stroke;

typedef struct {
    const lm_complex *complex;
    LM_LIST(stroke) strokes;
    lm_bvh bvh;
    lm_indices pairs;
} line_survey;

static bool is_point(const stroke *s)
{
    return s->ends[0] == s->ends[1];
}

static lm_box stroke_box(const void *context, lm_index item)
{
    const line_survey *survey = context;
    const lm_index *ends = survey->strokes.items[item].ends;
    double(*points)[3] = survey->complex->points.items;
    return lm_box_of_triangle(points[ends[0]], points[ends[1]], points[ends[1]]);
}

static bool strokes_meet(const void *context, lm_index first, lm_index second)
{
    const line_survey *survey = context;
    const stroke *s = &survey->strokes.items[first], *t = &survey->strokes.items[second];
    double(*points)[3] = survey->complex->points.items;
    const double *p = points[s->ends[0]], *q = points[s->ends[1]], *a = points[t->ends[0]], *b = points[t->ends[1]];
    if (is_point(s) || is_point(t))
        return is_point(s) ? !is_point(t) && lm_point_meets_segment(p, a, b) : lm_point_meets_segment(a, p, q);
    return lm_segments_meet(p, q, a, b);
}

static lm_status list_strokes(const lm_model *model, line_survey *survey, lm_job *job)
{
    for (lm_index k = 0; k < model->objects.count; k++) {
        const lm_object *object = &model->objects.items[k];
        for (size_t v = 0; object->kind == LM_POINTS && v < object->vertex_count; v++) {
            lm_index point = model->vertex_points[object->first_vertex + v];
            LM_TRY(LM_PUSH(survey->strokes, ((stroke){{point, point}, k, LM_NONE, false}), job));
        }
        for (size_t cell = 0; object->kind == LM_LINE && cell < object->cell_count; cell++) {
            lm_index segment = (lm_index)(object->first_cell + cell), *ends = model->segments.items[segment];
            stroke s = {{model->vertex_points[ends[0]], model->vertex_points[ends[1]]}, k, segment, false};
            LM_TRY(LM_PUSH(survey->strokes, s, job));
        }
    }
    return LM_OK;
}

static lm_status drop(lm_model *model, stroke *s, lm_defect_kind kind, lm_index other, lm_job *job)
{
    double(*points)[3] = model->complex.points.items;
    lm_vec middle = lm_step(lm_load(points[s->ends[0]]), 0.5, lm_between(points[s->ends[0]], points[s->ends[1]]));
    s->dropped = true;
    return lm_report_defect(model, lm_defect_at(kind, LM_WARNING, s->object, other, middle), is_point(s) ? 1 : 2,
                            s->ends, 1, job);
}

static lm_status check_against_walls(lm_model *model, line_survey *survey, lm_index item, lm_job *job)
{
    const lm_complex *complex = &model->complex;
    stroke *s = &survey->strokes.items[item];
    const double *p = complex->points.items[s->ends[0]], *q = complex->points.items[s->ends[1]], *t[3];
    bool on_wall = false;
    lm_bvh_search search;
    lm_bvh_begin(&search, &complex->bvh, stroke_box(survey, item));
    for (lm_index wall; (wall = lm_bvh_next(&search)) != LM_NONE;) {
        lm_wall_points(complex, wall, t);
        if (is_point(s) ? lm_point_meets_triangle(p, t) : lm_segment_meets_triangle(p, q, t))
            return drop(model, s, LM_DEFECT_CROSSING_LINE, lm_wall_object(model, wall), job);
        on_wall |= (p == t[0] || p == t[1] || p == t[2]) && (q == t[0] || q == t[1] || q == t[2]);
    }
    double middle[3];
    lm_store(middle, lm_step(lm_load(p), 0.5, lm_between(p, q)));
    if (!on_wall && lm_complex_region_at(complex, middle) == LM_NONE)
        return drop(model, s, LM_DEFECT_OUTSIDE, LM_NONE, job);
    return LM_OK;
}

/* A point yields to a segment, and a later segment to an earlier. */
static lm_status check_against_each_other(lm_model *model, line_survey *survey, lm_job *job)
{
    LM_TRY(lm_bvh_build(&survey->bvh, survey->strokes.count, stroke_box, survey, job));
    LM_TRY(lm_bvh_pairs(&survey->bvh, strokes_meet, survey, SIZE_MAX / 4, &survey->pairs, job));
    for (size_t k = 0; k < survey->pairs.count; k += 2) {
        stroke *s = &survey->strokes.items[survey->pairs.items[k]];
        stroke *t = &survey->strokes.items[survey->pairs.items[k + 1]];
        bool first_yields = is_point(s) || (!is_point(t) && s > t);
        if (!s->dropped && !t->dropped)
            LM_TRY(drop(model, first_yields ? s : t, LM_DEFECT_CROSSING_LINE, (first_yields ? t : s)->object, job));
    }
    return LM_OK;
}

static lm_status keep(lm_model *model, const stroke *s, lm_job *job)
{
    lm_complex *complex = &model->complex;
    uint8_t use = is_point(s) ? LM_LOOSE : LM_ON_WIRE;
    for (int end = 0; end < 2; end++)
        if (complex->uses[s->ends[end]] < use)
            complex->uses[s->ends[end]] = use;
    if (is_point(s))
        return LM_OK;
    LM_TRY(LM_RESERVE(complex->wires, complex->wires.count + 1, job));
    for (int end = 0; end < 2; end++)
        complex->wires.items[complex->wires.count][end] = s->ends[end];
    complex->wires.count++;
    return LM_PUSH(model->wire_segments, s->segment, job);
}

static lm_status survey_lines(lm_model *model, line_survey *survey, lm_job *job)
{
    LM_TRY(list_strokes(model, survey, job));
    for (lm_index k = 0; k < survey->strokes.count; k++)
        LM_TRY(check_against_walls(model, survey, k, job));
    LM_TRY(check_against_each_other(model, survey, job));
    for (size_t k = 0; k < survey->strokes.count; k++)
        if (!survey->strokes.items[k].dropped)
            LM_TRY(keep(model, &survey->strokes.items[k], job));
    return LM_OK;
}

lm_status lm_survey_lines(lm_model *model, lm_job *job)
{
    line_survey survey = {.complex = &model->complex};
    lm_status status = survey_lines(model, &survey, job);
    free(survey.strokes.items);
    lm_bvh_release(&survey.bvh);
    free(survey.pairs.items);
    return status;
}
