/* Merges vertices with equal coordinates into points, and triangles with equal points into walls. */
#include "mesher/base/sort.h"
#include "mesher/base/table.h"
#include "mesher/surface/survey.h"

#include <string.h>

/* Leaves 0 as the point of each vertex that something uses, and LM_NONE for the rest. */
static void mark_used_vertices(lm_model *model)
{
    lm_fill_none(model->vertex_points, model->vertices.count);
    for (size_t t = 0; t < model->triangles.count; t++)
        for (int k = 0; k < 3; k++)
            model->vertex_points[model->triangles.items[t][k]] = 0;
    for (size_t s = 0; s < model->segments.count; s++)
        for (int k = 0; k < 2; k++)
            model->vertex_points[model->segments.items[s][k]] = 0;
    for (size_t k = 0; k < model->objects.count; k++) {
        const lm_object *object = &model->objects.items[k];
        if (object->kind == LM_POINTS)
            memset(model->vertex_points + object->first_vertex, 0, object->vertex_count * sizeof(lm_index));
    }
}

static lm_status weld_vertices(lm_model *model, lm_table *seen, lm_job *job)
{
    lm_complex *complex = &model->complex;
    LM_TRY(LM_NEW(model->vertex_points, model->vertices.count, job));
    LM_TRY(LM_RESERVE(complex->points, model->vertices.count + 1, job));
    mark_used_vertices(model);
    for (lm_index vertex = 0; vertex < model->vertices.count; vertex++) {
        if (model->vertex_points[vertex] == LM_NONE)
            continue;
        const double *xyz = model->vertices.items[vertex], *found;
        lm_index fresh = (lm_index)complex->points.count, point;
        memcpy(complex->points.items[fresh], xyz, sizeof(double[3]));
        lm_key key = lm_id_key((int64_t)lm_hash_place(xyz));
        do { /* the key's third part counts collisions of the hash */
            point = fresh;
            LM_TRY(lm_table_intern(seen, key, &point, job));
            found = complex->points.items[point];
            key.c++;
        } while (found[0] != xyz[0] || found[1] != xyz[1] || found[2] != xyz[2]);
        if (point == fresh) {
            LM_TRY(LM_PUSH(model->point_vertices, vertex, job));
            complex->points.count++;
        }
        model->vertex_points[vertex] = point;
    }
    return LM_OK;
}

static lm_status report_harmless(lm_model *model, lm_defect_kind kind, lm_index object, const lm_index p[3],
                                 lm_job *job)
{
    double(*points)[3] = model->complex.points.items;
    lm_vec place = lm_centroid(points[p[0]], points[p[1]], points[p[2]]);
    return lm_report_defect(model, lm_defect_at(kind, LM_NOTE, object, LM_NONE, place), 3, p, 1, job);
}

/* `latest` holds the latest triangle with each set of points. */
static lm_status weld_triangle(lm_model *model, lm_index object, lm_index triangle, lm_table *latest, lm_job *job)
{
    lm_complex *complex = &model->complex;
    lm_index *p = complex->walls.items[complex->walls.count];
    for (int k = 0; k < 3; k++)
        p[k] = model->vertex_points[model->triangles.items[triangle][k]];
    model->triangle_walls[triangle] = LM_NONE;
    if (p[0] == p[1] || p[1] == p[2] || p[2] == p[0])
        return report_harmless(model, LM_DEFECT_ZERO_AREA, object, p, job);
    lm_key key = lm_triangle_key(p[0], p[1], p[2]);
    lm_index twin = lm_table_get(latest, key);
    if (twin != LM_NONE && twin >= model->objects.items[object].first_cell)
        return report_harmless(model, LM_DEFECT_REPEATED, object, p, job);
    if (twin == LM_NONE)
        LM_TRY(LM_PUSH(model->wall_triangles, triangle, job));
    model->triangle_walls[triangle] = twin == LM_NONE ? (lm_index)complex->walls.count++ : model->triangle_walls[twin];
    return lm_table_put(latest, key, triangle, job);
}

static lm_status weld(lm_model *model, lm_table *table, lm_job *job)
{
    LM_TRY(lm_table_reserve(table, model->triangles.count, job));
    LM_TRY(weld_vertices(model, table, job));
    lm_table_clear(table);
    LM_TRY(LM_NEW(model->triangle_walls, model->triangles.count, job));
    LM_TRY(LM_RESERVE(model->complex.walls, model->triangles.count + 1, job));
    for (lm_index k = 0; k < model->objects.count; k++) {
        const lm_object *object = &model->objects.items[k];
        for (size_t cell = 0; object->kind == LM_SURFACE && cell < object->cell_count; cell++)
            LM_TRY(weld_triangle(model, k, (lm_index)(object->first_cell + cell), table, job));
    }
    return LM_OK;
}

lm_status lm_survey_weld(lm_model *model, lm_job *job)
{
    lm_table table = {0};
    lm_status status = weld(model, &table, job);
    lm_table_release(&table);
    return status;
}
