/* Recovery by flips. Edges in the way are removed; one that resists has its ring shrunk first, by flipping a face out
 * of it or by removing, recursively, the edge that keeps that face from flipping. No flip adds to what crosses the
 * target or to the ring of an edge that waits, so the search ends and nothing needs undoing. */
#include "mesher/delaunay/recovery.h"

enum {
    MAX_DEPTH = 2,       /* of recursion; deeper searches cost more than the next rung */
    WORK_PER_LEVEL = 30, /* rings looked at for one obstacle */
    MOST_AT_ONCE = 8,    /* a larger ring is shrunk before it is triangulated */
    MOST_OBSTACLES = 16, /* an edge with more is worked on only from its ends */
    MOST_STEPS = 10000,
    CONE_GROWTH = 24,
    IDLE_PASSES = 3
};

typedef struct {
    lm_recovery *r;
    const lm_target *target;
    lm_index waiting[MAX_DEPTH + 1][2];
    int waiting_count;
    long work;  /* rings left to look at */
    bool level; /* an obstacle may give way to another */
} flipper;

static int edge_cost(const flipper *f, lm_index p, lm_index q)
{
    lm_index met[3];
    return f->target->size == 3 && lm_segment_meets_face(f->r, p, q, f->target->node, met) > 0;
}

static int face_cost(const flipper *f, lm_index p, lm_index q, lm_index s)
{
    lm_index met[3];
    return f->target->size == 2 &&
           lm_segment_meets_face(f->r, f->target->node[0], f->target->node[1], (lm_index[]){p, q, s}, met) > 0;
}

/* Whether a new face would join the ring of one of the first `count` waiting edges. */
static bool hinders(const flipper *f, int count, lm_index p, lm_index q, lm_index s)
{
    const lm_index face[3] = {p, q, s};
    for (int k = 0; k < count; k++)
        if (lm_facet_has(face, f->waiting[k][0]) && lm_facet_has(face, f->waiting[k][1]))
            return true;
    return false;
}

/* ---- Removing an edge at once ---- */

typedef struct {
    const flipper *f;
    const lm_ring *ring;
} removal;

static bool judge_triangle(void *context, int i, int j, int k, lm_worth *worth)
{
    const flipper *f = ((removal *)context)->f;
    const lm_ring *ring = ((removal *)context)->ring;
    lm_index a = ring->a, b = ring->b, p = ring->nodes[i], q = ring->nodes[j], s = ring->nodes[k];
    if (!lm_may_make(f->r, p, q, s, b) || !lm_may_make(f->r, q, p, s, a))
        return false;
    int count = f->waiting_count;
    bool new_base = k - i < ring->count - 1;
    if (hinders(f, count, p, q, s) || (new_base && (hinders(f, count, p, s, a) || hinders(f, count, p, s, b))))
        return false;
    worth->cost =
        face_cost(f, p, q, s) + (new_base ? edge_cost(f, p, s) + face_cost(f, p, s, a) + face_cost(f, p, s, b) : 0);
    worth->quality = lm_min(lm_quality_of(f->r->mesh, (lm_index[]){p, q, s, b}),
                            lm_quality_of(f->r->mesh, (lm_index[]){q, p, s, a}));
    return true;
}

/* The target's own obstacles must become fewer; others need only not become more. */
static bool remove_at_once(flipper *f, const lm_ring *ring)
{
    lm_worth worth;
    if (!lm_plan_polygon(f->r->editor, ring->nodes, ring->count, ring->a, ring->b, judge_triangle, &(removal){f, ring},
                         &worth))
        return false;
    int cost = edge_cost(f, ring->a, ring->b);
    for (int k = 0; k < ring->count && cost <= worth.cost; k++)
        cost += face_cost(f, ring->a, ring->b, ring->nodes[k]);
    return worth.cost + (f->waiting_count == 0 && !f->level) <= cost &&
           lm_replace_tets(f->r->editor, ring->tets, ring->count);
}

/* ---- Flipping a face ---- */

/* The 2-3 flip of a face, if it saves `gain` obstacles and hinders none of the first `waiting` edges. */
static bool flip_face(flipper *f, lm_index face, int gain, int waiting)
{
    lm_editor *editor = f->r->editor;
    const lm_tet *tet = &f->r->mesh->tets[face / 4];
    if (lm_tet_has_wall(tet, face % 4) || !LM_ROOM(editor, editor->quads, 3))
        return false;
    lm_index n[3], other = tet->next[face % 4];
    lm_index above = tet->node[face % 4], below = f->r->mesh->tets[other / 4].node[other % 4];
    lm_tet_face(tet, face % 4, n);
    for (int k = 0; k < 3; k++) {
        if (!lm_may_make(f->r, below, above, n[k], n[(k + 1) % 3]) || hinders(f, waiting, below, above, n[k]))
            return false;
        editor->quads.items[k] = (lm_quad){{below, above, n[k], n[(k + 1) % 3]}};
    }
    editor->quads.count = 3;
    int cost = edge_cost(f, below, above);
    for (int k = 0; k < 3; k++)
        cost += face_cost(f, below, above, n[k]);
    return cost + gain <= face_cost(f, n[0], n[1], n[2]) &&
           lm_replace_tets(editor, (lm_index[]){face / 4, other / 4}, 2);
}

/* ---- Shrinking a ring ---- */

static bool remove_edge(flipper *f, lm_index a, lm_index b, lm_index guess, int depth);

static bool flip_out_of_ring(flipper *f, const lm_ring *ring)
{
    for (int k = 0; k < ring->count && ring->count > 3; k++) {
        int corner = lm_tet_corner(&f->r->mesh->tets[ring->tets[k]], ring->nodes[k + 1]);
        if (flip_face(f, 4 * ring->tets[k] + corner, 0, f->waiting_count - 1))
            return true;
    }
    return false;
}

static bool is_waiting(const flipper *f, lm_index a, lm_index b)
{
    return hinders(f, f->waiting_count, a, b, b);
}

static bool remove_reflex_edge(flipper *f, const lm_ring *ring, int depth)
{
    for (int k = 0; k < ring->count && f->work > 0; k++) {
        lm_index p = ring->nodes[k ? k - 1 : ring->count - 1], q = ring->nodes[k], s = ring->nodes[k + 1];
        if (ring->count > 3 && !lm_may_make(f->r, ring->a, ring->b, p, s))
            continue;
        lm_index pole = !lm_may_make(f->r, p, q, s, ring->b)   ? ring->b
                        : !lm_may_make(f->r, q, p, s, ring->a) ? ring->a
                                                               : LM_NONE;
        if (pole != LM_NONE && !is_waiting(f, pole, q) && remove_edge(f, q, pole, ring->tets[k], depth - 1))
            return true;
    }
    return false;
}

static bool remove_edge(flipper *f, lm_index a, lm_index b, lm_index guess, int depth)
{
    lm_ring ring;
    for (bool shrunk = true, first = true; shrunk && f->work-- > 0; first = false) {
        if (lm_is_wire(f->r->mesh, a, b))
            return false;
        if ((guess = lm_find_edge(f->r, a, b, guess)) == LM_NONE)
            return !first;
        if (!lm_ring_gather(f->r->editor, guess, a, b, LM_MAX_RING, &ring))
            return false;
        if (ring.count <= MOST_AT_ONCE && remove_at_once(f, &ring))
            return true;
        if (depth == 0)
            return false;
        f->waiting[f->waiting_count][0] = a;
        f->waiting[f->waiting_count++][1] = b;
        shrunk = flip_out_of_ring(f, &ring) || remove_reflex_edge(f, &ring, depth);
        f->waiting_count--;
    }
    return false;
}

/* ---- The target ---- */

static bool remove_obstacle(flipper *f, const lm_obstacle *obstacle, int depth)
{
    const lm_index *n = obstacle->node;
    f->work = (long)WORK_PER_LEVEL * depth + 3;
    if (obstacle->size < 3)
        return obstacle->size == 2 && remove_edge(f, n[0], n[1], obstacle->tet, depth);
    lm_index face = lm_find_face(f->r, n, obstacle->tet);
    if (face == LM_NONE)
        return false;
    if (flip_face(f, face, 1, 0))
        return true;
    for (int k = 0; k < 3; k++)
        if (remove_edge(f, n[k], n[(k + 1) % 3], face / 4, depth))
            return true;
    return false;
}

/* Joins the edge's first end to all that it sees of the tets round the first obstacle. That is many flips in one, and
 * no face with that end can cross the edge. */
static bool cone_past(lm_recovery *r, lm_index end, const lm_obstacle *first)
{
    lm_editor *editor = r->editor;
    const lm_tet *tet = &r->mesh->tets[first->tet];
    lm_cavity_clear(editor);
    bool gathered = first->size == 1   ? lm_cavity_of_ball(editor, first->node[0])
                    : first->size == 2 ? lm_cavity_of_ring(editor, first->tet, first->node[0], first->node[1])
                                       : lm_cavity_add(editor, first->tet) &&
                                             lm_cavity_add(editor, tet->next[lm_tet_corner(tet, end)] / 4);
    return gathered && lm_keep_seeds(r) && lm_plan_cone(r, end, CONE_GROWTH) && lm_cavity_cone(editor, end);
}

/* Clears the way from each end in turn, until both are stuck. True when the edge is there. */
static bool tunnel(flipper *f, int depth)
{
    const lm_index *ends = f->target->node;
    for (int from = 0, stuck = 0, steps = 0; stuck < 2 && steps < MOST_STEPS; steps++) {
        lm_obstacle first;
        if (!lm_first_obstacle(f->r, ends[from], ends[1 - from], &first))
            return true;
        if (remove_obstacle(f, &first, 0) || cone_past(f->r, ends[from], &first) ||
            (depth > 0 && remove_obstacle(f, &first, depth))) {
            stuck = 0;
        } else {
            stuck++;
            from = 1 - from;
        }
    }
    return false;
}

/* Joins one corner of the target to all that it sees of the tets in the way. */
static bool cone_from_corner(lm_recovery *r, const lm_target *target)
{
    if (!lm_keep_seeds(r))
        return false;
    for (int k = 0; k < target->size; k++)
        if (lm_plan_cone(r, target->node[k], CONE_GROWTH))
            return lm_cavity_cone(r->editor, target->node[k]) && lm_target_is_there(r, target);
    return false;
}

bool lm_recover_by_flips(lm_recovery *r, const lm_target *target, int depth)
{
    flipper f = {.r = r, .target = target};
    for (size_t fewest = SIZE_MAX; !(target->size == 2 ? tunnel(&f, depth) : lm_target_is_there(r, target));) {
        if ((target->size == 2 && depth == 0) || !lm_list_obstacles(r, target))
            return false;
        if (r->obstacles.count >= fewest || (target->size == 2 && r->obstacles.count > MOST_OBSTACLES))
            return cone_from_corner(r, target);
        fewest = r->obstacles.count;
        for (size_t k = 0; k < r->obstacles.count; k++)
            remove_obstacle(&f, &r->obstacles.items[k], depth);
    }
    return true;
}

/* In a plane, an edge can always be recovered by flipping the edges across it wherever they are convex, though some
 * of those flips only trade one obstacle for another (Sloan, 1993). */
bool lm_recover_by_level_flips(lm_recovery *r, const lm_target *edge)
{
    flipper f = {.r = r, .target = edge};
    size_t fewest = SIZE_MAX;
    for (int idle = 0; idle < IDLE_PASSES; idle++) {
        f.level = false;
        if (tunnel(&f, 0))
            return true;
        if (!lm_list_obstacles(r, edge))
            return false;
        if (r->obstacles.count < fewest) {
            fewest = r->obstacles.count;
            idle = 0;
        }
        f.level = true;
        bool flipped = false;
        for (size_t k = 0; k < r->obstacles.count; k++)
            flipped |= lm_editor_roll(r->editor) % 4 == 0 || remove_obstacle(&f, &r->obstacles.items[k], 0);
        if (!flipped)
            break;
    }
    return tunnel(&f, 1);
}
