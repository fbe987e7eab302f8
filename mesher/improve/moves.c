#include "mesher/improve/moves.h"
#include "mesher/geometry/predicates.h"

enum { MOST_RING = 10, SMOOTHING_STEPS = 5, INSERTION_STEPS = 2 };

/* A change must gain this factor, so that runs of tiny gains end. */
#define GAIN 1.02

/* ---- Edge removal ---- */

typedef struct {
    const lm_tets *mesh;
    const lm_ring *ring;
    double floor;
} removal;

static bool judge_triangle(void *context, int i, int j, int k, lm_worth *worth)
{
    const removal *r = context;
    const lm_index *n = r->ring->nodes;
    *worth = (lm_worth){0, lm_quality_of(r->mesh, (lm_index[]){n[i], n[j], n[k], r->ring->b})};
    if (worth->quality > r->floor)
        worth->quality = lm_min(worth->quality, lm_quality_of(r->mesh, (lm_index[]){n[j], n[i], n[k], r->ring->a}));
    return worth->quality > r->floor;
}

static bool plan_removal(lm_editor *editor, lm_index t, int edge, lm_ring *ring, double *floor)
{
    const lm_index *n = editor->mesh->tets[t].node;
    lm_worth worth;
    if (!lm_ring_gather(editor, t, n[LM_EDGE[edge][0]], n[LM_EDGE[edge][1]], MOST_RING, ring) ||
        !lm_plan_polygon(editor, ring->nodes, ring->count, ring->a, ring->b, judge_triangle,
                         &(removal){editor->mesh, ring, *floor}, &worth))
        return false;
    *floor = worth.quality;
    return true;
}

bool lm_try_edge_removal(lm_editor *editor, lm_index t, double floor)
{
    lm_ring ring;
    int best = -1;
    double bar = floor;
    for (int edge = 0; edge < 6; edge++)
        if (plan_removal(editor, t, edge, &ring, &bar))
            best = edge;
    return best >= 0 && plan_removal(editor, t, best, &ring, &floor) && lm_replace_tets(editor, ring.tets, ring.count);
}

/* ---- Cones from old nodes ---- */

typedef struct {
    const lm_tets *mesh;
    lm_index apex;
    double floor;
} cone;

static bool beats_floor(void *context, const lm_index n[3])
{
    const cone *c = context;
    return lm_quality_of(c->mesh, (lm_index[]){n[0], n[1], n[2], c->apex}) > c->floor;
}

static bool cone_from(lm_editor *editor, lm_index apex, double floor, size_t most)
{
    return lm_cavity_grow(editor, apex, beats_floor, &(cone){editor->mesh, apex, floor}, most) &&
           !lm_cavity_loses_constraints(editor, apex) && lm_cavity_cone(editor, apex);
}

bool lm_try_cone(lm_editor *editor, lm_index t, double floor, size_t most)
{
    const lm_tet tet = editor->mesh->tets[t];
    for (int face = 0; face < 4; face++) {
        if (lm_tet_has_wall(&tet, face))
            continue;
        lm_index next = tet.next[face];
        for (int side = 0; side < 2; side++) {
            lm_cavity_clear(editor);
            if (!lm_cavity_add(editor, t) || !lm_cavity_add(editor, next / 4))
                break;
            if (cone_from(editor, side ? editor->mesh->tets[next / 4].node[next % 4] : tet.node[face], floor, most))
                return true;
        }
    }
    return false;
}

/* ---- Smoothing ---- */

void lm_move_node(lm_editor *editor, lm_index node, lm_vec place)
{
    lm_store(editor->mesh->nodes[node].xyz, place);
    for (size_t k = 0; k < editor->cavity.count; k++)
        lm_editor_touch(editor, editor->cavity.items[k]);
}

bool lm_try_smoothing(lm_editor *editor, lm_index t, double floor, double enough)
{
    bool moved = false;
    for (int corner = 0; corner < 4; corner++) {
        lm_index node = editor->mesh->tets[t].node[corner];
        lm_star star;
        if ((editor->mesh->nodes[node].flags & LM_FIXED) || !lm_cavity_of_ball(editor, node) ||
            !lm_star_of_ball(&star, editor, node))
            continue;
        lm_vec place = star.origin;
        double quality = lm_star_raise(&star, &place, SMOOTHING_STEPS, enough);
        if (quality <= GAIN * floor)
            continue;
        lm_move_node(editor, node, place);
        moved = true;
        floor = lm_quality_of(editor->mesh, editor->mesh->tets[t].node);
        if (floor >= enough)
            break;
    }
    return moved;
}

/* ---- Cones from new nodes ---- */

typedef struct {
    const lm_tets *mesh;
    double place[3];
} eye;

static bool is_seen(void *context, const lm_index n[3])
{
    const eye *e = context;
    return lm_tet_quality(LM_PLACES3(e->mesh, n), e->place) > 1e-18;
}

/* The worst facet that is not a wall, as the tet behind it. */
static lm_index behind_worst_facet(const lm_editor *editor, const lm_star *star, lm_vec place)
{
    double each[LM_MAX_STAR], worst = INFINITY;
    lm_index found = LM_NONE;
    lm_star_quality(star, place, each);
    for (size_t k = 0; k < editor->facets.count; k++)
        if (!editor->facets.items[k].wall && each[k] < worst) {
            worst = each[k];
            found = editor->facets.items[k].outer / 4;
        }
    return found;
}

static double mean_size(const lm_editor *editor)
{
    double sum = 0;
    for (size_t k = 0; k < editor->rim.count; k++)
        sum += editor->mesh->sizes[editor->rim.items[k]];
    return sum / (double)editor->rim.count;
}

/* Grows the cavity and moves the point for as long as that is allowed, then goes back to the best that it met. */
static bool insert_from(lm_editor *editor, lm_vec place, double floor, double enough, int growth)
{
    size_t best_count = 0, most = editor->cavity.count + 4 * (size_t)growth;
    lm_vec best_place = place;
    for (int step = 0; step <= growth && floor < enough; step++) {
        lm_star star;
        eye e = {editor->mesh, {place.x, place.y, place.z}};
        if (!lm_cavity_grow(editor, LM_NONE, is_seen, &e, most) || lm_cavity_loses_constraints(editor, LM_NONE) ||
            !lm_star_of_facets(&star, editor, place))
            break;
        lm_star_relax(&star, &place, LM_NO_KNEE);
        double quality = lm_star_raise(&star, &place, INSERTION_STEPS, enough);
        if (quality > GAIN * floor) {
            floor = quality;
            best_count = editor->cavity.count;
            best_place = place;
        }
        lm_index next = behind_worst_facet(editor, &star, place);
        if (next == LM_NONE || !lm_cavity_add(editor, next))
            break;
    }
    if (best_count == 0)
        return false;
    while (editor->cavity.count > best_count)
        editor->mesh->tets[editor->cavity.items[--editor->cavity.count]].marked = false;
    lm_index node = lm_cavity_bound(editor) ? lm_editor_new_node(editor, best_place, mean_size(editor)) : LM_NONE;
    return node != LM_NONE && lm_cavity_cone(editor, node);
}

bool lm_try_insertion(lm_editor *editor, lm_index t, double floor, double enough, int growth)
{
    const lm_tet tet = editor->mesh->tets[t];
    for (int corner = 0; corner < 4; corner++) {
        lm_index node = tet.node[corner];
        if (!(editor->mesh->nodes[node].flags & LM_FIXED) && lm_cavity_of_ball(editor, node) &&
            insert_from(editor, lm_load(lm_xyz(editor->mesh, node)), floor, enough, growth))
            return true;
    }
    for (int edge = 0; edge < 6; edge++) {
        lm_ring ring;
        lm_index a = tet.node[LM_EDGE[edge][0]], b = tet.node[LM_EDGE[edge][1]];
        if (!lm_ring_gather(editor, t, a, b, LM_MAX_RING, &ring) || !lm_cavity_of_ring(editor, t, a, b))
            continue;
        const double *p = lm_xyz(editor->mesh, a), *q = lm_xyz(editor->mesh, b);
        if (insert_from(editor, lm_step(lm_load(p), 0.5, lm_between(p, q)), floor, enough, growth))
            return true;
    }
    lm_cavity_clear(editor);
    return lm_cavity_add(editor, t) && insert_from(editor, lm_tet_centroid(editor->mesh, &tet), floor, enough, growth);
}

/* ---- Working round a tet that is stuck ---- */

void lm_try_unsettling(lm_editor *editor, lm_index t, double enough)
{
    const lm_tet stuck = editor->mesh->tets[t];
    double floor = lm_quality_of(editor->mesh, stuck.node);
    int first = (int)(lm_editor_roll(editor) % 4);
    for (int k = 0; k < 4; k++) {
        int face = (first + k) % 4;
        if (lm_tet_has_wall(&stuck, face) || !lm_editor_owns(editor, stuck.next[face] / 4))
            continue;
        lm_index beside = stuck.next[face] / 4;
        if (lm_try_edge_removal(editor, beside, floor) || lm_try_insertion(editor, beside, floor, enough, 2))
            return;
    }
}
