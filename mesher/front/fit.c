/* The exact test of a new tet against the front.
 *
 * Each node nearby is placed once against the tet's four planes. Most triangles then lie beyond one plane, and only
 * the rest need tests of edges against triangles. The base is on the front already, so it needs none.
 */
#include "mesher/front/front.h"
#include "mesher/geometry/contact.h"
#include "mesher/geometry/predicates.h"

/* Rounding moves a plane's value at a point by less than this times reach x (reach^2 + distance^2). */
#define PLANE_ERROR 1e-13

typedef struct {
    lm_front *front;
    const double *corners[4], *faces[4][3];
    lm_vec normals[4];
    double reach; /* no edge is longer */
} trial;

bool lm_front_look(lm_front *front, const lm_box *box)
{
    return lm_octree_search(&front->octree, lm_extent_of(&front->octree, box), front->near);
}

/* A corner counts as beyond the three planes that it is on, since touching there is allowed. */
static void begin_trial(trial *t, lm_front *front, const lm_index nodes[4])
{
    t->front = front;
    double sum = 0;
    front->stamp++;
    for (int k = 0; k < 4; k++) {
        t->corners[k] = lm_xyz(&front->mesh, nodes[k]);
        sum += lm_distance2(t->corners[0], t->corners[k]);
        lm_front_meets_anew(front, nodes[k]);
        front->nodes.items[nodes[k]].outside = 15 ^ 1 << k;
    }
    t->reach = sqrt(2 * sum);
    for (int k = 0; k < 4; k++) {
        for (int j = 0; j < 3; j++)
            t->faces[k][j] = t->corners[LM_FACE[k][j]];
        t->normals[k] = lm_normal(t->faces[k][0], t->faces[k][1], t->faces[k][2]);
    }
}

static unsigned planes_beyond(const trial *t, const double point[3])
{
    lm_vec from_base = lm_between(t->corners[0], point), from_apex = lm_between(t->corners[3], point);
    double doubt = PLANE_ERROR * t->reach * (t->reach * t->reach + lm_dot(from_base, from_base)) + LM_UNDERFLOW;
    double least = INFINITY;
    unsigned beyond = 0;
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
        double height = lm_dot(t->normals[k], k < 3 ? from_apex : from_base);
        beyond |= (unsigned)(height < 0) << k;
        least = lm_min(least, fabs(height));
    }
    if (least > doubt)
        return beyond;
    beyond = 0;
    for (int k = 0; k < 4; k++)
        beyond |= (unsigned)(lm_orient(t->faces[k][0], t->faces[k][1], t->faces[k][2], point) < 0) << k;
    return beyond;
}

static inline unsigned outside_of(const trial *t, lm_index node)
{
    lm_front_node *known = &t->front->nodes.items[node];
    if (lm_front_meets_anew(t->front, node))
        known->outside = (uint8_t)planes_beyond(t, lm_xyz(&t->front->mesh, node));
    return known->outside;
}

/* An edge that enters the tet must leave it through a face that one of its ends lies beyond. */
static bool edge_cuts(const trial *t, const double *p, const double *q, unsigned planes)
{
    for (int k = 0; k < 3; k++)
        if ((planes >> k & 1) && lm_segment_meets_triangle(p, q, t->faces[k]))
            return true;
    return false;
}

static bool entry_cuts(const trial *t, const lm_entry *entry)
{
    const double *const p[3] = {LM_PLACES3(&t->front->mesh, entry->node)};
    for (int k = 0; k < 3; k++) {
        unsigned first = outside_of(t, entry->node[k]), second = outside_of(t, entry->node[(k + 1) % 3]);
        if (!(first & second) && edge_cuts(t, p[k], p[(k + 1) % 3], first | second))
            return true;
    }
    for (int k = 0; k < 3 && entry->item != LM_NONE; k++)
        if (lm_segment_meets_triangle(t->corners[k], t->corners[3], p))
            return true;
    return false;
}

bool lm_front_fits(lm_front *front, const lm_index nodes[4])
{
    if (lm_orient(LM_PLACES4(&front->mesh, nodes)) <= 0)
        return false;
    trial t;
    begin_trial(&t, front, nodes);
    lm_box box = lm_front_box(front, nodes);
    lm_box_add(&box, t.corners[3]);
    lm_extent extent = lm_extent_of(&front->octree, &box);
    for (size_t k = 0; k < front->near->count; k++) {
        const lm_entry *entry = front->near->items[k];
        if (!lm_extents_meet(&entry->extent, &extent))
            continue;
        const lm_index *n = entry->node;
        unsigned a = outside_of(&t, n[0]), b = outside_of(&t, n[1]), c = outside_of(&t, n[2]);
        if (!(a & b & c) && (!a || !b || !c || entry_cuts(&t, entry)))
            return false;
    }
    return true;
}
