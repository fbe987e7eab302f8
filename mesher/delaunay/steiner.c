/* Recovery by inner points, for the two knots that flips cannot loosen. */
#include "mesher/delaunay/recovery.h"

enum { GROWTH = 48, SHIELD_GROWTH = 2000, BEND_GROWTH = 200, MOST_SHIELDS = 16, UNTWISTS = 2 };

/* A node counts as in a wall's plane within this share of the edge's length, which covers surfaces that were flat
 * before they were turned, or stored in single precision. */
#define FLATNESS 1e-6

/* Likewise for an edge that all but touches the missing one. */
#define NEAR_MISS 1e-8

/* ---- Twists. A twisted prism has no mesh on its own corners, but a point in its middle sees all of it. ---- */

static bool untwist(lm_recovery *r, const lm_target *target)
{
    if (!lm_list_obstacles(r, target) || !lm_keep_seeds_and_rim(r))
        return false;
    const double *first = lm_xyz(r->mesh, r->candidates.items[0]);
    lm_vec sum = {0, 0, 0};
    for (size_t k = 0; k < r->candidates.count; k++)
        sum = lm_add(sum, lm_between(first, lm_xyz(r->mesh, r->candidates.items[k])));
    return lm_cone_from_new_node(r, lm_step(lm_load(first), 1 / (double)r->candidates.count, sum), GROWTH);
}

/* ---- Flat surfaces. The edges that cross a missing one in its plane flip as they would in two dimensions once they
 * share one apex on each side: a shield. It also takes away the flat tets that rounding leaves in such a plane. ---- */

typedef struct {
    lm_recovery *r;
    const double *origin;
    lm_vec along, normal; /* the missing edge, and the unit normal of its wall */
    double tolerance;
} plane;

static double height(const plane *p, lm_index node)
{
    return lm_dot(lm_between(p->origin, lm_xyz(p->r->mesh, node)), p->normal);
}

/* Where the edge u v crosses the missing one, as a share of its length. */
static double crossing(const plane *p, lm_index u, lm_index v)
{
    lm_vec from = lm_between(p->origin, lm_xyz(p->r->mesh, u)), to = lm_between(p->origin, lm_xyz(p->r->mesh, v));
    lm_vec aside = lm_cross(p->normal, p->along);
    double first = lm_dot(from, aside), second = lm_dot(to, aside);
    if (first * second >= 0)
        return -1;
    return lm_dot(lm_step(from, first / (first - second), lm_sub(to, from)), p->along) / lm_dot(p->along, p->along);
}

/* Adds to the seeds the tets round an edge that have no node behind the plane. */
static bool add_seeds(const plane *p, lm_index t, lm_index u, lm_index v)
{
    lm_recovery *r = p->r;
    if (!lm_cavity_of_ring(r->editor, t, u, v))
        return false;
    for (size_t k = 0; k < r->editor->cavity.count; k++) {
        lm_index at = r->editor->cavity.items[k], *n = r->mesh->tets[at].node;
        double lowest = lm_min(lm_min(height(p, n[0]), height(p, n[1])), lm_min(height(p, n[2]), height(p, n[3])));
        if (lowest > -p->tolerance && !LM_ADD(r->editor, r->seeds, at))
            return false;
    }
    return true;
}

/* Seeds with the tets before the first `count` obstacles, and leaves where their stretch of the edge starts and ends.
 */
static bool seed_stretch(const plane *p, size_t count, double stretch[2])
{
    lm_recovery *r = p->r;
    r->seeds.count = 0;
    stretch[0] = 1;
    stretch[1] = 0;
    for (size_t k = 0; k < count; k++) {
        const lm_obstacle *obstacle = &r->obstacles.items[k];
        for (int j = 0; j < (obstacle->size == 3 ? 3 : obstacle->size - 1); j++) {
            lm_index u = obstacle->node[j], v = obstacle->node[(j + 1) % obstacle->size];
            double at = crossing(p, u, v);
            if (fabs(height(p, u)) > p->tolerance || fabs(height(p, v)) > p->tolerance || at <= 0 || at >= 1)
                continue;
            stretch[0] = lm_min(stretch[0], at);
            stretch[1] = lm_max(stretch[1], at);
            if (!add_seeds(p, obstacle->tet, u, v))
                return false;
        }
    }
    return r->seeds.count > 0;
}

/* Whether the seeds already have one apex, and none of them is flat. */
static bool is_shielded(const plane *p)
{
    lm_index apex = LM_NONE;
    for (size_t k = 0; k < p->r->seeds.count; k++) {
        const lm_tet *tet = &p->r->mesh->tets[p->r->seeds.items[k]];
        for (int j = 0; j < 4; j++)
            if (height(p, tet->node[j]) > p->tolerance && tet->node[j] != apex) {
                if (apex != LM_NONE)
                    return false;
                apex = tet->node[j];
            }
        if (apex == LM_NONE || !lm_tet_has(tet, apex))
            return false;
    }
    return true;
}

/* Shields as long a stretch as it can, from the edge's first end. */
static bool shield(const plane *p, const lm_target *edge)
{
    lm_recovery *r = p->r;
    if (!lm_list_obstacles(r, edge))
        return false;
    double stretch[2], length = lm_length(p->along);
    for (size_t count = r->obstacles.count; seed_stretch(p, count, stretch) && !is_shielded(p); count /= 3) {
        lm_vec foot = lm_step(lm_load(p->origin), (stretch[0] + stretch[1]) / 2, p->along);
        for (int level = 1; level <= 4; level++)
            if (lm_cone_from_new_node(r, lm_step(foot, ldexp(length, -3 * level), p->normal), SHIELD_GROWTH))
                return true;
    }
    return false;
}

static bool recover_by_shields(lm_recovery *r, const lm_target *edge, bool dogged)
{
    double ends[2][3];
    for (int k = 0; k < 2; k++)
        lm_store(ends[k], lm_load(lm_xyz(r->mesh, edge->node[k])));
    lm_vec along = lm_between(ends[0], ends[1]),
           normal = lm_normal_of_nodes(r, edge->node[0], edge->node[1], edge->node[2]);
    plane p = {r, ends[0], along, normal, FLATNESS * lm_length(along)};
    for (int round = 0, idle = 0; round < MOST_SHIELDS && idle < 2; round++) {
        p.normal = lm_scale(-1, p.normal);
        idle = shield(&p, edge) ? 0 : idle + 1;
        if ((idle == 0 || (dogged && round == 0)) &&
            (dogged ? lm_recover_by_level_flips(r, edge) : lm_recover_by_flips(r, edge, 1)))
            return true;
    }
    return false;
}

/* ---- Near misses. A point split off beside an edge that all but touches it could be pulled only a hair's breadth.
 * ---- */

bool lm_bend_aside(lm_recovery *r, const lm_target *edge, const lm_obstacle *face)
{
    const double *origin = lm_xyz(r->mesh, edge->node[0]);
    lm_vec along = lm_between(origin, lm_xyz(r->mesh, edge->node[1]));
    double length = lm_length(along);
    for (int k = 0; k < 3; k++) {
        lm_index u = face->node[k], v = face->node[(k + 1) % 3];
        lm_vec across = lm_between(lm_xyz(r->mesh, u), lm_xyz(r->mesh, v));
        plane p = {r, lm_xyz(r->mesh, edge->node[0]), along, lm_unit(lm_cross(along, across)), 0};
        if (fabs(height(&p, u)) > NEAR_MISS * length || crossing(&p, u, v) < 0 ||
            !lm_cavity_of_ring(r->editor, face->tet, u, v) || !lm_keep_seeds(r))
            continue;
        lm_vec foot = lm_step(lm_load(p.origin), crossing(&p, u, v), along);
        for (int level = 4; level < 16; level++)
            if (lm_cone_from_new_node(r, lm_step(foot, ldexp(level % 2 ? length : -length, -3 * (level / 2)), p.normal),
                                      BEND_GROWTH))
                return true;
    }
    return false;
}

bool lm_recover_by_inner_points(lm_recovery *r, const lm_target *target, bool dogged)
{
    if (lm_recover_by_flips(r, target, 1) ||
        (target->size == 2 && target->node[2] != LM_NONE && recover_by_shields(r, target, dogged)))
        return true;
    for (int tries = 0; tries < UNTWISTS && untwist(r, target); tries++)
        if (lm_recover_by_flips(r, target, 2))
            return true;
    return false;
}
