/* The last rung of recovery: splits a missing edge or triangle at the exact points where the mesh crosses it, and has
 * each point pulled off again. Every step is possible in exact arithmetic, whatever the mesh. */
#include "mesher/delaunay/recovery.h"
#include "mesher/tets/import.h"

enum { GROWTH = 24, MOST_LEAVES_TRIED = 24, MOST_BENDS = 4 };

bool lm_refresh_walls(lm_recovery *r, lm_index node)
{
    lm_editor *editor = r->editor;
    if (!lm_cavity_of_ball(editor, node))
        return false;
    for (size_t k = 0; k < 4 * editor->cavity.count; k++) {
        lm_tet *tet = &r->mesh->tets[editor->cavity.items[k / 4]];
        lm_index nodes[3];
        lm_tet_face(tet, k % 4, nodes);
        if (tet->node[k % 4] != node && editor->is_wall(editor->wall_context, nodes))
            tet->walls |= 1u << k % 4;
    }
    return true;
}

/* Splits an edge or face of the mesh where a line meets a plane, or halfway from there to node `towards`. */
static lm_index split(lm_recovery *r, const lm_obstacle *obstacle, const lm_index line[2], const lm_index plane[3],
                      lm_index towards)
{
    lm_editor *editor = r->editor;
    const lm_index *n = obstacle->node;
    lm_index node = lm_editor_new_node(editor, (lm_vec){0, 0, 0}, 0);
    lm_index at = obstacle->size == 2 ? lm_find_edge(r, n[0], n[1], obstacle->tet) : lm_find_face(r, n, obstacle->tet);
    if (node == LM_NONE || at == LM_NONE || !lm_place_at_crossing(r, node, line, plane, towards))
        return LM_NONE;
    lm_cavity_clear(editor);
    bool gathered = obstacle->size == 2 ? lm_cavity_of_ring(editor, at, n[0], n[1])
                                        : lm_cavity_add(editor, at / 4) &&
                                              lm_cavity_add(editor, r->mesh->tets[at / 4].next[at % 4] / 4);
    r->figures->split_points++;
    return gathered && lm_cavity_bound(editor) && lm_cavity_cone(editor, node) ? node : LM_NONE;
}

/* ---- Triangles: the sheet is the triangle itself ---- */

static bool recover_triangle(lm_recovery *r, const lm_target *target)
{
    const lm_index *triangle = target->node;
    r->split.count = 0;
    if (!lm_list_obstacles(r, target))
        return false;
    for (size_t k = 0; k < r->obstacles.count; k++) {
        const lm_obstacle *obstacle = &r->obstacles.items[k];
        lm_index p = obstacle->size == 1 ? obstacle->node[0] : split(r, obstacle, obstacle->node, triangle, LM_NONE);
        if (p == LM_NONE || !LM_ADD(r->editor, r->split, p))
            return false;
        r->mesh->nodes[p].flags |= LM_FIXED | LM_ON_SHEET;
    }
    for (int k = 0; k < 3; k++)
        r->mesh->nodes[triangle[k]].flags |= LM_ON_SHEET;
    bool whole = true;
    for (size_t k = 0; k < r->split.count && whole; k++)
        whole = lm_refresh_walls(r, r->split.items[k]);
    for (size_t k = 0; k < r->split.count && whole; k++) {
        lm_index first_new = (lm_index)r->mesh->node_count;
        whole = lm_pull_point(r, r->split.items[k], NULL) && lm_loosen_since(r, first_new);
    }
    for (int k = 0; k < 3; k++)
        r->mesh->nodes[triangle[k]].flags &= ~LM_ON_SHEET;
    return whole;
}

/* ---- Edges: the sheet is two leaves, which are half planes that open from the edge like a book ---- */

/* Node p lies on the segment from a to b, and is joined to both. */
typedef struct {
    lm_index a, p, b;
} kink;

/* Whether the edge from u to v passes through the leaf towards node x, turning the positive way. */
static bool crosses_leaf(const lm_recovery *r, const kink *k, lm_index x, lm_index u, lm_index v)
{
    return u != k->a && u != k->b && u != x && v != k->a && v != k->b && v != x &&
           lm_orient_nodes(r, k->a, k->b, x, u) < 0 && lm_orient_nodes(r, k->a, k->b, x, v) > 0 &&
           lm_orient_nodes(r, k->a, k->b, u, v) > 0;
}

/* Lists as obstacles the faces round p that the leaf cuts. The cavity is p's bounded ball. */
static bool list_cut_faces(lm_recovery *r, const kink *k, lm_index x)
{
    r->obstacles.count = 0;
    for (size_t j = 0; j < 3 * r->editor->facets.count; j++) {
        const lm_facet *facet = &r->editor->facets.items[j / 3];
        lm_obstacle face = {{facet->node[j % 3], facet->node[(j + 1) % 3], k->p}, 3, facet->inner / 4};
        if (crosses_leaf(r, k, x, face.node[0], face.node[1]) && !LM_ADD(r->editor, r->obstacles, face))
            return false;
    }
    return true;
}

/* The neighbour of p whose leaf cuts the fewest faces, among those at a fair angle to the leaf with normal `other`. */
static lm_index choose_leaf(lm_recovery *r, const kink *k, lm_vec other)
{
    const lm_indices *rim = &r->editor->rim;
    lm_index best = LM_NONE;
    double least = INFINITY;
    for (size_t j = 0, tried = 0; j < rim->count && tried < MOST_LEAVES_TRIED && least > 0; j++) {
        lm_index x = rim->items[j];
        double cosine = x == k->a || x == k->b ? 1 : lm_dot(lm_normal_of_nodes(r, k->a, k->b, x), other);
        if (cosine > 0.95 || !list_cut_faces(r, k, x))
            continue;
        tried++;
        double cost = (double)r->obstacles.count + lm_max(cosine - 0.5, 0);
        if (cost < least) {
            least = cost;
            best = x;
        }
    }
    return best;
}

static bool lies_in_leaf(const lm_recovery *r, const kink *k, lm_index x, lm_index node)
{
    return node == k->a || node == k->b || node == x ||
           (lm_orient_nodes(r, k->a, k->b, x, node) == 0 &&
            lm_dot(lm_normal_of_nodes(r, k->a, k->b, x), lm_normal_of_nodes(r, k->a, k->b, node)) > 0);
}

static bool bound_ball(lm_recovery *r, lm_index node)
{
    return lm_cavity_of_ball(r->editor, node) && lm_cavity_bound(r->editor);
}

/* Makes a leaf out of faces round p, and leaves its normal. Faces are split inside, since their far edges may have to
 * stay. */
static bool add_leaf(lm_recovery *r, const kink *k, lm_vec *normal)
{
    lm_index x = bound_ball(r, k->p) ? choose_leaf(r, k, *normal) : LM_NONE;
    if (x == LM_NONE || !list_cut_faces(r, k, x))
        return false;
    *normal = lm_normal_of_nodes(r, k->a, k->b, x);
    for (size_t j = 0; j < r->obstacles.count; j++) {
        const lm_obstacle *face = &r->obstacles.items[j];
        if (split(r, face, face->node, (lm_index[]){k->a, k->b, x}, k->p) == LM_NONE)
            return false;
    }
    if (!bound_ball(r, k->p))
        return false;
    for (size_t j = 0; j < 3 * r->editor->facets.count; j++) {
        lm_index u = r->editor->facets.items[j / 3].node[j % 3], v = r->editor->facets.items[j / 3].node[(j + 1) % 3];
        if (u < v && lies_in_leaf(r, k, x, u) && lies_in_leaf(r, k, x, v) &&
            !lm_editor_check(r->editor, lm_table_put(&r->leaves, lm_triangle_key(u, v, k->p), 0, r->editor->job)))
            return false;
    }
    return true;
}

/* Collapses p onto a or b. Both are fixed, so they stay, and the cone joins them. */
static bool straighten(lm_recovery *r, const kink *k)
{
    if (!(r->rungs & LM_RUNG_SHORT_CUTS) || !lm_cavity_of_ball(r->editor, k->p) || !lm_keep_seeds(r))
        return false;
    lm_index apex = lm_plan_cone(r, k->a, GROWTH) ? k->a : lm_plan_cone(r, k->b, GROWTH) ? k->b : LM_NONE;
    return apex != LM_NONE && lm_cavity_cone(r->editor, apex);
}

static bool pull_kink(lm_recovery *r, const kink *k)
{
    lm_vec normal = {0, 0, 0};
    bool pulled = add_leaf(r, k, &normal);
    pulled = pulled && add_leaf(r, k, &normal) && lm_refresh_walls(r, k->p) &&
             lm_pull_point(r, k->p, (lm_index[]){k->a, k->b});
    lm_table_clear(&r->leaves);
    return pulled;
}

/* The next node from a towards the edge's far end, made by a split if need be. */
static lm_index next_on_edge(lm_recovery *r, const lm_target *edge, lm_index a)
{
    lm_obstacle first;
    for (int bends = 0;; bends++) {
        if (!lm_first_obstacle(r, a, edge->node[1], &first))
            return edge->node[1];
        if (first.size < 3 || bends == MOST_BENDS || !(r->rungs & LM_RUNG_INNER_POINTS) ||
            !lm_bend_aside(r, edge, &first))
            break;
    }
    if (first.size == 1)
        return first.node[0];
    const lm_tet *tet = &r->mesh->tets[first.tet];
    lm_index plane[3];
    lm_tet_face(tet, lm_tet_corner(tet, a), plane);
    return split(r, &first, edge->node, plane, LM_NONE);
}

/* Keeps a split point, and the part of the edge that is whole up to it, while other work goes on. */
static bool pin(lm_recovery *r, lm_index a, lm_index p)
{
    r->mesh->nodes[p].flags |= LM_FIXED;
    return lm_editor_check(r->editor, lm_add_wire(r->mesh, a, p, r->editor->job));
}

/* The whole part grows from the first end. Each step joins it to one more split point and removes the last. */
static bool recover_edge(lm_recovery *r, const lm_target *edge)
{
    kink k = {edge->node[0], next_on_edge(r, edge, edge->node[0]), LM_NONE};
    if (k.p == LM_NONE || !pin(r, k.a, k.p))
        return false;
    for (; k.p != edge->node[1]; k.p = k.b) {
        if ((k.b = next_on_edge(r, edge, k.p)) == LM_NONE || !pin(r, k.a, k.b))
            return false;
        lm_table_remove(&r->mesh->wires, lm_edge_key(k.a, k.p));
        r->mesh->nodes[k.p].flags &= ~(LM_FIXED | LM_WIRED);
        lm_index first_new = (lm_index)r->mesh->node_count;
        if (!straighten(r, &k) && !(pull_kink(r, &k) && lm_loosen_since(r, first_new)))
            return false;
    }
    return true;
}

bool lm_recover_by_splitting(lm_recovery *r, const lm_target *target)
{
    return lm_target_is_there(r, target) || (target->size == 2 ? recover_edge(r, target) : recover_triangle(r, target));
}
