#include "mesher/base/sets.h"
#include "mesher/base/sort.h"
#include "mesher/base/table.h"
#include "mesher/surface/survey.h"

lm_defect lm_defect_at(lm_defect_kind kind, lm_severity severity, lm_index object, lm_index other, lm_vec place)
{
    return (lm_defect){.kind = kind,
                       .severity = severity,
                       .place = {place.x, place.y, place.z},
                       .objects = {object, other == LM_NONE || other == object ? -1 : (int64_t)other},
                       .declaration = -1};
}

lm_status lm_report_defect(lm_model *model, lm_defect defect, int cell_size, const lm_index *points, size_t count,
                           lm_job *job)
{
    int64_t *vertices;
    LM_TRY(LM_RESERVE(model->defects, model->defects.count + 1, job));
    LM_TRY(LM_NEW(vertices, count * (size_t)cell_size, job));
    for (size_t k = 0; k < count * (size_t)cell_size; k++)
        vertices[k] = model->point_vertices.items[points[k]];
    defect.cell_size = cell_size;
    defect.cell_count = (int64_t)count;
    defect.vertices = vertices;
    model->defects.items[model->defects.count++] = defect;
    return LM_OK;
}

lm_status lm_report_walls(lm_model *model, lm_defect defect, lm_index wall, lm_index other, lm_job *job)
{
    const lm_index *a = model->complex.walls.items[wall], *b = other == LM_NONE ? a : model->complex.walls.items[other];
    return lm_report_defect(model, defect, 3, (lm_index[]){a[0], a[1], a[2], b[0], b[1], b[2]}, a == b ? 1 : 2, job);
}

/* ---- Rims ---- */

typedef struct {
    lm_table first_at; /* the first edge at each point */
    lm_index *sets;
    lm_keyed *order; /* the members by piece */
    lm_indices points;
} rims;

/* The place is the middle of a small hole. That of a long rim can be far from it, so there it is the rim's start. */
static lm_status report_piece(lm_model *model, lm_defect defect, const lm_keyed *piece, size_t count, rims *r,
                              lm_job *job)
{
    const lm_complex *complex = &model->complex;
    const double *start = complex->points.items[lm_fan_point(complex, piece[0].item, 0)];
    lm_index object = lm_wall_object(model, piece[0].item / 3);
    lm_vec sum = {0, 0, 0};
    r->points.count = 0;
    defect.objects[0] = object;
    for (size_t k = 0; k < count; k++) {
        lm_index a = lm_fan_point(complex, piece[k].item, 0), b = lm_fan_point(complex, piece[k].item, 1);
        LM_TRY(LM_PUSH(r->points, a, job));
        LM_TRY(LM_PUSH(r->points, b, job));
        sum = lm_add(sum,
                     lm_add(lm_between(start, complex->points.items[a]), lm_between(start, complex->points.items[b])));
        defect.measure += lm_distance(complex->points.items[a], complex->points.items[b]);
        if (lm_wall_object(model, piece[k].item / 3) != object)
            defect.objects[1] = lm_wall_object(model, piece[k].item / 3);
    }
    lm_store(defect.place, lm_step(lm_load(start), count <= 32 ? 0.5 / (double)count : 0, sum));
    return lm_report_defect(model, defect, 2, r->points.items, count, job);
}

static lm_status report_rims(lm_model *model, lm_defect defect, const lm_indices *members, rims *r, lm_job *job)
{
    LM_TRY(lm_sets_new(&r->sets, members->count, job));
    LM_TRY(LM_NEW(r->order, members->count, job));
    for (lm_index k = 0; k < members->count; k++)
        for (int end = 0; end < 2; end++) {
            lm_index first = k, point = lm_fan_point(&model->complex, members->items[k], end);
            LM_TRY(lm_table_intern(&r->first_at, lm_id_key(point), &first, job));
            lm_sets_join(r->sets, first, k);
        }
    for (lm_index k = 0; k < members->count; k++)
        r->order[k] = (lm_keyed){lm_sets_root(r->sets, k), members->items[k]};
    LM_TRY(lm_sort_keyed(r->order, members->count, job));
    for (size_t first = 0, end; first < members->count; first = end) {
        end = lm_keyed_run_end(r->order, first, members->count);
        LM_TRY(report_piece(model, defect, r->order + first, end - first, r, job));
    }
    return LM_OK;
}

lm_status lm_report_rims(lm_model *model, lm_defect defect, const lm_indices *members, lm_job *job)
{
    rims r = {0};
    lm_status status = report_rims(model, defect, members, &r, job);
    lm_table_release(&r.first_at);
    free(r.sets);
    free(r.order);
    free(r.points.items);
    return status;
}
