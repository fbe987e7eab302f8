/* The geometry-based and topology-based phases: each face takes the best apex that fits. */
#include "mesher/front/queue.h"
#include "mesher/geometry/contact.h"
#include "mesher/improve/quality.h"

enum { MOST_CANDIDATES = 5, PROGRESS_STEP = 2048 };

/* The new edges are at least and at most these multiples of the base's. */
#define LEAST_GROWTH 0.6
#define MOST_GROWTH 1.4

/* As shares of the new edges' length: a new node's least height over its base, and distance from any other face. */
#define LEAST_HEIGHT 0.5
#define FACE_GAP 0.35

/* Lengths are in units of the new edges. */
typedef struct {
    lm_phase phase;
    double radius;       /* of the sphere round the ideal point in which old nodes are sought */
    double least_height; /* of an old node over the base */
    double most_energy;  /* of its tet, as a multiple of that of the tet on the ideal point */
    double clearance;    /* between a new node and the old ones */
} rules;

static const rules RULES[] = {
    [LM_FIRST_TRY] = {LM_BY_GEOMETRY, 0.75, 0.08, 6, 0.7},
    [LM_SECOND_TRY] = {LM_BY_GEOMETRY, 1.0, 0.08, 20, 0.6},
    [LM_ANY_SHAPE] = {LM_BY_TOPOLOGY, 1.5, 0, 1e6, INFINITY},
};

typedef struct {
    lm_index node;
    double rank;
} candidate;

typedef struct {
    lm_index node[4]; /* the base, and the apex on trial */
    const double *corners[3];
    lm_vec normal; /* of unit length */
    double ideal[3];
    double edge, energy; /* of the tet on the ideal point */
    double nearest2;     /* the squared distance from the ideal point to the nearest node before the base */
    candidate candidates[MOST_CANDIDATES + 1];
    int count;
} site;

/* The ideal point lies over the centroid, where the new edges have the size wanted, as far as the base allows. */
static void survey_site(site *s, const lm_front *front, const lm_front_face *face)
{
    double size = 0, mean2 = 0;
    for (int k = 0; k < 3; k++) {
        s->node[k] = face->node[k];
        s->corners[k] = lm_xyz(&front->mesh, face->node[k]);
        size += front->mesh.sizes[face->node[k]] / 3;
    }
    const double *const *p = s->corners;
    for (int k = 0; k < 3; k++)
        mean2 += lm_distance2(p[k], p[(k + 1) % 3]) / 3;
    double mean = sqrt(mean2);
    s->edge = lm_min(lm_max(size, LEAST_GROWTH * mean), MOST_GROWTH * mean);
    s->normal = lm_unit(lm_normal(p[0], p[1], p[2]));
    double height = s->edge * sqrt(lm_max(1 - mean2 / (3 * s->edge * s->edge), LEAST_HEIGHT * LEAST_HEIGHT));
    lm_store(s->ideal, lm_step(lm_centroid(p[0], p[1], p[2]), height, s->normal));
    s->energy = lm_tet_energy(p[0], p[1], p[2], s->ideal);
}

/* The cotangent of half the solid angle under which a point sees the base (Van Oosterom and Strackee). */
static double narrowness(const site *s, const double point[3])
{
    lm_vec a = lm_between(point, s->corners[0]), b = lm_between(point, s->corners[1]);
    lm_vec c = lm_between(point, s->corners[2]);
    double la = lm_length(a), lb = lm_length(b), lc = lm_length(c);
    return (la * lb * lc + lm_dot(a, b) * lc + lm_dot(b, c) * la + lm_dot(c, a) * lb) / lm_dot(lm_cross(b, a), c);
}

/* Keeps the best few, in order. */
static void rank_candidate(site *s, candidate found)
{
    int at = s->count;
    for (; at > 0 && s->candidates[at - 1].rank > found.rank; at--)
        s->candidates[at] = s->candidates[at - 1];
    s->candidates[at] = found;
    s->count += s->count < MOST_CANDIDATES;
}

/* The nodes of front->near, but for those of the base, each once. */
static size_t list_near_nodes(const site *s, lm_front *front, lm_index *nodes)
{
    size_t count = 0;
    front->stamp++;
    for (int k = 0; k < 3; k++)
        lm_front_meets_anew(front, s->node[k]);
    for (size_t k = 0; k < front->near->count; k++)
#pragma GCC unroll 3
        for (int j = 0; j < 3; j++) {
            nodes[count] = front->near->items[k]->node[j];
            count += lm_front_meets_anew(front, nodes[count]);
        }
    return count;
}

static void list_candidates(site *s, lm_front *front, const rules *r)
{
    lm_index nodes[3 * LM_MOST_FINDS];
    double radius = r->radius * s->edge;
    s->count = 0;
    s->nearest2 = INFINITY;
    for (size_t k = 0, count = list_near_nodes(s, front, nodes); k < count; k++) {
        const double *point = lm_xyz(&front->mesh, nodes[k]);
        double distance2 = lm_distance2(point, s->ideal);
        if (distance2 > radius * radius ||
            lm_dot(lm_between(s->corners[0], point), s->normal) <= r->least_height * s->edge)
            continue;
        s->nearest2 = lm_min(s->nearest2, distance2);
        if (lm_tet_energy(s->corners[0], s->corners[1], s->corners[2], point) < r->most_energy * s->energy)
            rank_candidate(s, (candidate){nodes[k], narrowness(s, point)});
    }
}

static bool try_old_nodes(site *s, lm_front *front, const rules *r)
{
    for (int k = 0; k < s->count; k++) {
        s->node[3] = s->candidates[k].node;
        if (lm_front_fits(front, s->node))
            return lm_front_build(front, s->node, r->phase);
    }
    return false;
}

/* A node close to a face would leave room only for a flat tet. */
static bool crowds_a_face(const site *s, const lm_front *front)
{
    double gap = FACE_GAP * s->edge;
    lm_box box = lm_box_around(s->ideal, gap);
    lm_extent extent = lm_extent_of(&front->octree, &box);
    for (size_t k = 0; k < front->near->count; k++) {
        const lm_entry *entry = front->near->items[k];
        if (lm_extents_meet(&entry->extent, &extent) &&
            lm_triangle_distance2(s->ideal, LM_PLACES3(&front->mesh, entry->node)) < gap * gap)
            return true;
    }
    return false;
}

static bool try_new_node(site *s, lm_front *front, const rules *r)
{
    double clearance = r->clearance * s->edge;
    if (s->nearest2 < clearance * clearance || crowds_a_face(s, front))
        return false;
    s->node[3] = lm_front_add_node(front, lm_load(s->ideal), LM_NONE);
    if (s->node[3] == LM_NONE)
        return false;
    if (!lm_front_fits(front, s->node)) {
        lm_front_drop_node(front);
        return false;
    }
    lm_front_keep_node(front, s->node[3]);
    return lm_front_build(front, s->node, r->phase);
}

static void try_face(lm_front *front, lm_index face, const rules *r)
{
    site s;
    survey_site(&s, front, &front->faces.items[face]);
    if (!isfinite(s.energy))
        return;
    lm_box box = lm_box_around(s.ideal, r->radius * s.edge);
    for (int k = 0; k < 3; k++)
        lm_box_add(&box, s.corners[k]);
    if (!lm_front_look(front, &box))
        return;
    list_candidates(&s, front, r);
    if (!try_old_nodes(&s, front, r) && r->phase == LM_BY_GEOMETRY)
        try_new_node(&s, front, r);
}

void lm_front_advance(lm_front *front, lm_pass pass)
{
    lm_queue_all(front);
    lm_index face;
    for (size_t tries = 0; front->status == LM_OK && (face = lm_queue_pop(front)) != LM_NONE; tries++) {
        try_face(front, face, &RULES[pass]);
        if (tries % PROGRESS_STEP == 0) {
            lm_front_check(front, lm_watch_report(front->watch, front->unreported, front->job));
            front->unreported = 0;
        }
    }
}
