/* Surveys the hollow's model: refuses insertions that do not fit, and finds which old tets lay on each wall. */
#include "mesher/remesh/surgery.h"

#include <string.h>

static lm_status refuse(const lm_surgery *s, const lm_defect *defect)
{
    const lm_object *objects = s->model->objects.items;
    int64_t first = defect->objects[0], second = defect->objects[1] < 0 ? first : defect->objects[1];
    const char *name = objects[first < second ? first : second].name;
    const char *other = objects[first < second ? second : first].name;
    memcpy(s->patch->trouble, defect->place, sizeof s->patch->trouble);
    if (defect->kind == LM_DEFECT_CROSSING_LINE)
        lm_job_say(s->job, "\"%s\" is met off its vertices by an inserted surface", objects[first].name);
    else if ((size_t)(first < second ? first : second) >= s->request->insertion_count)
        lm_job_say(s->job, "the solid's tets overlap, so it cannot be remeshed");
    else if (defect->kind == LM_DEFECT_ZERO_AREA)
        lm_job_say(s->job, "surface \"%s\" has a triangle of zero area", name);
    else if (defect->kind == LM_DEFECT_NEAR_VERTICES)
        lm_job_say(s->job, "a vertex of \"%s\" misses one of \"%s\" by %.2g; give both the same coordinates", name,
                   other, defect->measure);
    else if (first == second)
        lm_job_say(s->job, "surface \"%s\" crosses itself", name);
    else
        lm_job_say(s->job,
                   "surface \"%s\" meets \"%s\" off its edges; surfaces may meet only in whole edges and vertices that "
                   "both have, with the same coordinates",
                   name, other);
    return LM_BAD_INPUT;
}

/* Holes and what lies outside are judged later, once it is known which regions are rock. */
static bool is_misfit(const lm_surgery *s, const lm_defect *defect)
{
    uint64_t count = s->request->insertion_count;
    if (defect->kind == LM_DEFECT_NEAR_VERTICES)
        return ((uint64_t)defect->objects[0] < count) != ((uint64_t)defect->objects[1] < count) &&
               defect->objects[1] >= 0;
    return defect->kind == LM_DEFECT_CROSSING_LINE ||
           (defect->severity == LM_ERROR && defect->kind != LM_DEFECT_HOLE && defect->kind != LM_DEFECT_OUTSIDE);
}

static lm_status index_walls(lm_surgery *s)
{
    const lm_complex *complex = &s->model->complex;
    for (size_t vertex = 0; vertex < s->vertex_nodes.count; vertex++)
        if (s->vertex_nodes.items[vertex] != LM_NONE && s->model->vertex_points[vertex] != LM_NONE)
            LM_TRY(lm_table_put(&s->node_points, lm_id_key(s->vertex_nodes.items[vertex]),
                                s->model->vertex_points[vertex], s->job));
    LM_TRY(LM_NEW_ZEROS(s->seams, complex->walls.count, s->job));
    LM_TRY(lm_table_reserve(&s->wall_at, complex->walls.count, s->job));
    for (lm_index wall = 0; wall < complex->walls.count; wall++) {
        s->seams[wall] = (lm_seam){{LM_NONE, LM_NONE}, {LM_NONE, LM_NONE}, false};
        LM_TRY(lm_table_put(&s->wall_at, lm_face_key(complex->walls.items[wall]), wall, s->job));
    }
    return LM_OK;
}

static void place_old_face(lm_surgery *s, const lm_old_face *old)
{
    lm_index nodes[3];
    lm_old_face_nodes(s, old->faces[0], nodes);
    lm_index side = lm_side_before_nodes(s, nodes);
    if (side == LM_NONE)
        return;
    lm_seam *seam = &s->seams[side / 2];
    seam->cut |= old->faces[1] == LM_NONE || (old->set != LM_NONE && s->request->sets[old->set].side != LM_NO_SIDE);
    for (int k = 0; k < 2 && old->faces[k] != LM_NONE; k++) {
        lm_index region = s->model->complex.sides[side / 2][(side + k) % 2];
        seam->old_faces[(side + k) % 2] = old->faces[k];
        if (region != LM_NONE)
            s->region_tets[region] = old->faces[k] / 4;
    }
}

/* A region that only insertions bound has the zone of its neighbour. */
static void spread_zones(lm_surgery *s)
{
    const lm_complex *complex = &s->model->complex;
    for (bool spreading = true; spreading;) {
        spreading = false;
        for (size_t side = 0; side < 2 * complex->walls.count; side++) {
            const lm_index *old = s->seams[side / 2].old_faces, *regions = complex->sides[side / 2];
            lm_index from = regions[side % 2], to = regions[!(side % 2)];
            if (old[0] != LM_NONE || old[1] != LM_NONE || from == LM_NONE || to == LM_NONE ||
                s->region_tets[from] == LM_NONE || s->region_tets[to] != LM_NONE)
                continue;
            s->region_tets[to] = s->region_tets[from];
            spreading = true;
        }
    }
}

static bool is_rock(const lm_surgery *s, lm_index region)
{
    return region != LM_NONE && s->region_tets[region] != LM_NONE;
}

static lm_status refuse_outside(const lm_surgery *s, lm_index triangle)
{
    const double *t = s->triangles.items[triangle];
    lm_store(s->patch->trouble, lm_centroid(t, t + 3, t + 6));
    return LM_FAIL(s->job, LM_BAD_INPUT, "surface \"%s\" has a triangle outside the solid's rock",
                   s->model->objects.items[lm_triangle_object(s->model, triangle)].name);
}

static lm_status place_insertions(lm_surgery *s)
{
    for (lm_index triangle = 0; triangle < s->triangles.count; triangle++) {
        lm_index wall = s->model->triangle_walls[triangle];
        if (wall == LM_NONE)
            continue;
        const lm_index *regions = s->model->complex.sides[wall];
        if (!is_rock(s, regions[0]) && !is_rock(s, regions[1]))
            return refuse_outside(s, triangle);
        s->seams[wall].cut |= s->request->insertions[lm_triangle_object(s->model, triangle)].crack;
    }
    return LM_OK;
}

lm_status lm_survey_hollow(lm_surgery *s)
{
    if (s->patch->removed.count == 0)
        return refuse_outside(s, 0);
    LM_TRY(lm_model_survey(s->model, false, s->job));
    for (size_t k = 0; k < s->model->defects.count; k++)
        if (is_misfit(s, &s->model->defects.items[k]))
            return refuse(s, &s->model->defects.items[k]);
    LM_TRY(index_walls(s));
    size_t region_count = s->model->complex.region_count;
    LM_TRY(LM_NEW(s->region_tets, region_count, s->job));
    lm_fill_none(s->region_tets, region_count);
    for (size_t k = 0; k < s->old_faces.count; k++)
        place_old_face(s, &s->old_faces.items[k]);
    spread_zones(s);
    for (lm_index region = 0; region < region_count; region++)
        if (!is_rock(s, region))
            LM_TRY(lm_options_add_void(s->options, region, s->job));
    return place_insertions(s);
}
