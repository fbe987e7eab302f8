/* Chooses the tets to remove: all those round the core nodes, which are the nodes near an inserted triangle and the
 * nodes of the tets that it may touch. So the hollow's faces stay a whole tet clear of the insertions. */
#include "mesher/geometry/contact.h"
#include "mesher/geometry/predicates.h"
#include "mesher/remesh/surgery.h"

/* A node is near a triangle within this share of the triangle's size. */
#define REACH 0.8

/* Size may grow this fast from a triangle to the hollow's faces, which move outwards until it does. */
#define GRADATION 0.45
#define SLACK 1.2

enum { BEYOND_BOX = 63, MOST_GRADING_ROUNDS = 6 };

static double reach_of(const double *t)
{
    return REACH * lm_size_of_normal(lm_normal(t, t + 3, t + 6));
}

static lm_box reach_box(const void *context, lm_index item)
{
    const double *t = ((const lm_surgery *)context)->triangles.items[item];
    lm_box box = lm_box_empty();
    for (size_t k = 0; k < 3; k++) {
        lm_box around = lm_box_around(t + 3 * k, reach_of(t));
        lm_box_merge(&box, &around);
    }
    return box;
}

static bool is_near(const lm_surgery *s, const lm_bvh *bvh, const double point[3])
{
    lm_bvh_search search;
    lm_bvh_begin(&search, bvh, lm_box_around(point, 0));
    for (lm_index item; (item = lm_bvh_next(&search)) != LM_NONE;) {
        const double *t = s->triangles.items[item], reach = reach_of(t);
        if (lm_triangle_distance2(point, t, t + 3, t + 6) <= reach * reach)
            return true;
    }
    return false;
}

static void mark_nodes(lm_surgery *s, const lm_bvh *bvh)
{
    const lm_box *box = &bvh->nodes[0].box;
    for (lm_index node = 0; node < s->request->node_count; node++) {
        const double *point = lm_old_xyz(s, node);
        unsigned beyond = 0;
        for (int axis = 0; axis < 3; axis++)
            beyond |= (point[axis] < box->low[axis]) << axis | (point[axis] > box->high[axis]) << (3 + axis);
        s->marks[node] = (uint8_t)(beyond ? beyond : is_near(s, bvh, point) ? LM_CORE : 0);
    }
}

static bool straddles(const double *const p[4], const double *t)
{
    int sum = 0;
    for (int k = 0; k < 4; k++)
        sum += lm_orient(t, t + 3, t + 6, p[k]);
    return abs(sum) < 4;
}

/* Never false for a tet that does touch a triangle. */
static bool may_touch(const lm_surgery *s, const lm_bvh *bvh, const lm_index tet[4])
{
    const double *p[4] = {lm_old_xyz(s, tet[0]), lm_old_xyz(s, tet[1]), lm_old_xyz(s, tet[2]), lm_old_xyz(s, tet[3])};
    lm_box box = lm_box_of_triangle(p[0], p[1], p[2]);
    lm_box_add(&box, p[3]);
    lm_bvh_search search;
    lm_bvh_begin(&search, bvh, box);
    for (lm_index item; (item = lm_bvh_next(&search)) != LM_NONE;) {
        const double *t = s->triangles.items[item];
        lm_box tight = lm_box_of_triangle(t, t + 3, t + 6);
        if (!lm_boxes_meet(&box, &tight) || !straddles(p, t))
            continue;
        double centre[3], radius2 = 0;
        lm_store(centre, lm_box_centre(&box));
        for (int k = 0; k < 4; k++)
            radius2 = lm_max(radius2, lm_distance2(centre, p[k]));
        if (lm_triangle_distance2(centre, t, t + 3, t + 6) <= 1.001 * radius2)
            return true;
    }
    return false;
}

static void mark_touched_tets(lm_surgery *s, const lm_bvh *bvh)
{
    uint8_t *marks = s->marks;
    for (lm_index t = 0; t < s->request->tet_count; t++) {
        const lm_index *n = lm_old_tet(s, t);
        unsigned common = marks[n[0]] & marks[n[1]] & marks[n[2]] & marks[n[3]];
        if (!(common & (BEYOND_BOX | LM_CORE)) && may_touch(s, bvh, n))
            for (int k = 0; k < 4; k++)
                marks[n[k]] |= LM_CORE;
    }
}

static lm_status remove_round_core(lm_surgery *s)
{
    uint8_t *marks = s->marks;
    s->patch->removed.count = 0;
    for (lm_index t = 0; t < s->request->tet_count; t++) {
        const lm_index *n = lm_old_tet(s, t);
        if (!((marks[n[0]] | marks[n[1]] | marks[n[2]] | marks[n[3]]) & LM_CORE))
            continue;
        LM_TRY(LM_PUSH(s->patch->removed, t, s->job));
        for (int k = 0; k < 4; k++)
            marks[n[k]] |= LM_IN_HOLLOW;
    }
    return LM_OK;
}

static lm_status measure_nodes(lm_surgery *s)
{
    lm_table_clear(&s->old_size_at);
    s->old_sizes.count = 0;
    for (size_t k = 0; k < 4 * s->patch->removed.count; k++) {
        const lm_index *tet = lm_old_tet(s, s->patch->removed.items[k / 4]);
        lm_index node = tet[k % 4], at = (lm_index)s->old_sizes.count;
        LM_TRY(lm_table_intern(&s->old_size_at, lm_id_key(node), &at, s->job));
        if (at == s->old_sizes.count)
            LM_TRY(LM_PUSH(s->old_sizes, ((lm_old_size){.node = node}), s->job));
        lm_old_size *old = &s->old_sizes.items[at];
        double sum = 0;
        for (size_t j = 1; j < 4; j++)
            sum += lm_distance(lm_old_xyz(s, node), lm_old_xyz(s, tet[(k + j) % 4]));
        old->size += (sum / 3 - old->size) / ++old->tet_count;
    }
    return LM_OK;
}

static bool is_too_coarse(const lm_surgery *s, const lm_bvh *bvh, const double point[3], double size)
{
    lm_bvh_search search;
    lm_bvh_begin(&search, bvh, lm_box_around(point, size / SLACK / GRADATION));
    for (lm_index item; (item = lm_bvh_next(&search)) != LM_NONE;) {
        const double *t = s->triangles.items[item];
        double room = (size / SLACK - lm_size_of_normal(lm_normal(t, t + 3, t + 6))) / GRADATION;
        if (room > 0 && lm_triangle_distance2(point, t, t + 3, t + 6) < room * room)
            return true;
    }
    return false;
}

static lm_status grade(lm_surgery *s, const lm_bvh *bvh)
{
    for (int round = 0;; round++) {
        LM_TRY(remove_round_core(s));
        LM_TRY(measure_nodes(s));
        bool widened = false;
        for (size_t k = 0; round < MOST_GRADING_ROUNDS && k < s->old_sizes.count; k++) {
            const lm_old_size *old = &s->old_sizes.items[k];
            if (!(s->marks[old->node] & LM_CORE) && is_too_coarse(s, bvh, lm_old_xyz(s, old->node), old->size)) {
                s->marks[old->node] |= LM_CORE;
                widened = true;
            }
        }
        if (!widened)
            return LM_OK;
    }
}

static lm_status dig(lm_surgery *s, lm_bvh *bvh, int layers)
{
    LM_TRY(LM_NEW(s->marks, s->request->node_count, s->job));
    LM_TRY(lm_bvh_build(bvh, s->triangles.count, reach_box, s, s->job));
    mark_nodes(s, bvh);
    mark_touched_tets(s, bvh);
    for (int layer = 0; layer < layers; layer++) {
        LM_TRY(remove_round_core(s));
        for (size_t node = 0; node < s->request->node_count; node++)
            s->marks[node] |= s->marks[node] & LM_IN_HOLLOW ? LM_CORE : 0;
    }
    return grade(s, bvh);
}

lm_status lm_dig_hollow(lm_surgery *s, int layers)
{
    lm_bvh bvh = {0};
    lm_status status = dig(s, &bvh, layers);
    lm_bvh_release(&bvh);
    return status;
}
