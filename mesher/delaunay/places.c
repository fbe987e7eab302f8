#include "mesher/delaunay/recovery.h"

/* Nodes as rationals, for the length of one computation. */
typedef struct {
    const lm_rational *points[5];
    lm_rational converted[5];
    int converted_count;
} loan;

static void borrow(loan *l, const lm_recovery *r, const lm_index *nodes, int count)
{
    l->converted_count = 0;
    for (int k = 0; k < count; k++)
        if (r->mesh->nodes[nodes[k]].flags & LM_RATIONAL) {
            l->points[k] = &r->rationals.items[nodes[k] - r->first_added];
        } else {
            l->points[k] = &l->converted[l->converted_count];
            lm_rational_init(&l->converted[l->converted_count++], lm_xyz(r->mesh, nodes[k]));
        }
}

static void give_back(loan *l)
{
    for (int k = 0; k < l->converted_count; k++)
        lm_rational_clear(&l->converted[k]);
}

/* The filter allows for each difference being off by `slack`, from the rounding of its two ends. */
int lm_orient_rational_nodes(const lm_recovery *r, const lm_index nodes[4])
{
    const double *a = lm_xyz(r->mesh, nodes[0]);
    lm_vec u = lm_between(a, lm_xyz(r->mesh, nodes[1])), v = lm_between(a, lm_xyz(r->mesh, nodes[2]));
    lm_vec w = lm_between(a, lm_xyz(r->mesh, nodes[3])), reach = lm_reach(lm_reach(u, v), w);
    lm_vec slack = lm_scale(1e-15, lm_add(lm_reach(lm_load(a), reach), reach)), wide = lm_add(reach, slack);
    double error = 6 * (slack.x * wide.y * wide.z + wide.x * slack.y * wide.z + wide.x * wide.y * slack.z);
    double det = lm_dot(lm_cross(u, v), w);
    if (fabs(det) > error + LM_UNDERFLOW)
        return det > 0 ? 1 : -1;
    loan l;
    borrow(&l, r, nodes, 4);
    int sign = lm_rational_orient(l.points);
    give_back(&l);
    return sign;
}

lm_vec lm_normal_of_nodes(const lm_recovery *r, lm_index a, lm_index b, lm_index c)
{
    loan l;
    borrow(&l, r, (lm_index[]){a, b, c}, 3);
    lm_vec normal = lm_rational_normal(l.points);
    give_back(&l);
    return normal;
}

void lm_place_at(lm_recovery *r, lm_index node, lm_vec place)
{
    lm_store(r->mesh->nodes[node].xyz, place);
    r->mesh->nodes[node].flags &= ~LM_RATIONAL;
}

static lm_rational *rational_of(lm_recovery *r, lm_index node)
{
    size_t at = node - r->first_added;
    if (!LM_ROOM(r->editor, r->rationals, at + 1))
        return NULL;
    while (r->rationals.count <= at)
        lm_rational_init(&r->rationals.items[r->rationals.count++], (double[]){0, 0, 0});
    return &r->rationals.items[at];
}

static void settle(lm_recovery *r, lm_index node, const lm_rational *place)
{
    lm_node *n = &r->mesh->nodes[node];
    n->flags = lm_rational_round(place, n->xyz) ? n->flags & ~LM_RATIONAL : n->flags | LM_RATIONAL;
}

bool lm_place_at_crossing(lm_recovery *r, lm_index node, const lm_index line[2], const lm_index plane[3],
                          lm_index halfway_to)
{
    lm_rational *place = rational_of(r, node);
    if (!place)
        return false;
    loan l;
    borrow(&l, r, (lm_index[]){line[0], line[1], plane[0], plane[1], plane[2]}, 5);
    lm_rational_meet(place, l.points[0], l.points[1], l.points + 2);
    give_back(&l);
    if (halfway_to != LM_NONE) {
        borrow(&l, r, &halfway_to, 1);
        lm_rational_halve(place, l.points[0]);
        give_back(&l);
    }
    settle(r, node, place);
    return true;
}

bool lm_place_beside(lm_recovery *r, lm_index node, lm_index base, lm_vec direction, int exponent)
{
    lm_rational *place = rational_of(r, node);
    if (!place)
        return false;
    loan l;
    borrow(&l, r, &base, 1);
    lm_rational_offset(place, l.points[0], direction, exponent, 56);
    give_back(&l);
    settle(r, node, place);
    return true;
}
