#include "mesher/surface/turning.h"

#include "mesher/base/table.h"

typedef struct {
    const lm_model *model;
    const lm_object *object;
    lm_table guests; /* the surface's triangle on each wall that an earlier surface holds too */
    bool *reached, *reversed;
    lm_indices sheet;
} turning;

/* The surface's own triangle on a wall, or LM_NONE. */
static lm_index own_triangle(const turning *t, lm_index wall)
{
    lm_index first = t->model->wall_triangles.items[wall];
    return first - t->object->first_cell < t->object->cell_count ? first : lm_table_get(&t->guests, lm_id_key(wall));
}

/* The member that carries the surface on across an edge: where it branches or crosses itself, the straightest. */
static lm_index continuation(const turning *t, lm_index member)
{
    const lm_complex *complex = &t->model->complex;
    lm_index edge = complex->wall_edges[member], best = LM_NONE;
    for (lm_index k = complex->fan_starts[edge]; k < complex->fan_starts[edge + 1]; k++) {
        lm_index other = complex->fans[k];
        if (other != member && own_triangle(t, other / 3) != LM_NONE &&
            (best == LM_NONE || lm_fan_angle(complex, member, other) > lm_fan_angle(complex, member, best)))
            best = other;
    }
    return best;
}

/* Whether a triangle, as now turned, runs from point a to point b. */
static bool runs(const turning *t, lm_index triangle, lm_index a, lm_index b)
{
    const lm_index *corners = t->model->triangles.items[triangle], *points = t->model->vertex_points;
    int k = points[corners[0]] == a ? 0 : points[corners[1]] == a ? 1 : 2;
    return (points[corners[(k + 1) % 3]] == b) != t->reversed[triangle];
}

static lm_status spread_from(turning *t, lm_index seed, lm_job *job)
{
    const lm_complex *complex = &t->model->complex;
    t->sheet.count = 0;
    t->reached[seed - t->object->first_cell] = true;
    LM_TRY(LM_PUSH(t->sheet, seed, job));
    for (size_t k = 0; k < t->sheet.count; k++) {
        lm_index triangle = t->sheet.items[k], wall = t->model->triangle_walls[triangle];
        for (lm_index member = 3 * wall; member < 3 * wall + 3; member++) {
            lm_index across = continuation(t, member), next = across == LM_NONE ? LM_NONE : own_triangle(t, across / 3);
            if (next == LM_NONE || t->reached[next - t->object->first_cell] || continuation(t, across) != member)
                continue;
            lm_index a = lm_fan_point(complex, member, 0), b = lm_fan_point(complex, member, 1);
            t->reversed[next] = runs(t, next, a, b) == runs(t, triangle, a, b);
            t->reached[next - t->object->first_cell] = true;
            LM_TRY(LM_PUSH(t->sheet, next, job));
        }
    }
    return LM_OK;
}

/* `way` is the unit normal of the first fairly flat sheet, or zero until there is one. */
static void settle_sheet(turning *t, bool one_way, lm_vec *way)
{
    double(*vertices)[3] = t->model->vertices.items, area = 0;
    lm_vec sum = {0, 0, 0};
    size_t against = 0;
    for (size_t k = 0; k < t->sheet.count; k++) {
        const lm_index *corners = t->model->triangles.items[t->sheet.items[k]];
        lm_vec normal = lm_normal(vertices[corners[0]], vertices[corners[1]], vertices[corners[2]]);
        sum = lm_step(sum, t->reversed[t->sheet.items[k]] ? -1 : 1, normal);
        area += lm_length(normal);
        against += t->reversed[t->sheet.items[k]];
    }
    double agreement = lm_dot(sum, *way) / area;
    bool reverse = one_way && fabs(agreement) > 0.5 ? agreement < 0 : 2 * against > t->sheet.count;
    for (size_t k = 0; reverse && k < t->sheet.count; k++)
        t->reversed[t->sheet.items[k]] ^= true;
    if (lm_length(*way) == 0 && lm_length(sum) > area / 2)
        *way = lm_unit(lm_scale(reverse ? -1 : 1, sum));
}

static lm_status turn_sheets(turning *t, bool one_way, lm_job *job)
{
    lm_index first = (lm_index)t->object->first_cell, end = first + (lm_index)t->object->cell_count;
    LM_TRY(LM_NEW_ZEROS(t->reached, t->object->cell_count, job));
    for (lm_index triangle = first; triangle < end; triangle++) {
        lm_index wall = t->model->triangle_walls[triangle];
        t->reversed[triangle] = false;
        if (wall != LM_NONE && t->model->wall_triangles.items[wall] != triangle)
            LM_TRY(lm_table_put(&t->guests, lm_id_key(wall), triangle, job));
    }
    lm_vec way = {0, 0, 0};
    for (lm_index triangle = first; triangle < end; triangle++)
        if (t->model->triangle_walls[triangle] != LM_NONE && !t->reached[triangle - first]) {
            LM_TRY(spread_from(t, triangle, job));
            settle_sheet(t, one_way, &way);
        }
    return LM_OK;
}

lm_status lm_turn_surface(const lm_model *model, lm_index object, bool one_way, bool *reversed, lm_job *job)
{
    turning t = {.model = model, .object = &model->objects.items[object], .reversed = reversed};
    lm_status status = turn_sheets(&t, one_way, job);
    lm_table_release(&t.guests);
    free(t.reached);
    free(t.sheet.items);
    return status;
}
