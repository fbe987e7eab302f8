/* The last rung of recovery, after George, Borouchaki and Saltel (2003): split, then pull the points off.
 *
 * Flat sheets through a split point p divide its ball into two sectors. A node near enough to p, on the inner side of
 * the sheets, sees all of a sector, so each can be made a cone. Then p is joined only to the two apexes and to nodes
 * in the sheets, and the sheets can be triangulated without it.
 *
 *                 apex                         apex
 *                / | \                        /    \
 *           a --+--p--+-- b     ->       a --+------+-- b
 *                \ | /                        \    /
 *                 apex                         apex
 *
 * On a triangle, the sheet is the triangle. On an edge, a sheet is a pair of faces (a, p, x) and (p, b, x).
 */
#include "mesher/base/sort.h"
#include "mesher/delaunay/recovery.h"
#include "mesher/improve/quality.h"

enum { GROWTH = 24, SHEET_TRIES = 40 };

bool lm_refresh_walls(lm_recovery *r, lm_index node)
{
    lm_editor *editor = r->editor;
    if (!lm_cavity_of_ball(editor, node))
        return false;
    for (size_t k = 0; k < editor->cavity.count; k++) {
        lm_tet *tet = &r->mesh->tets[editor->cavity.items[k]];
        for (int face = 0; face < 4; face++) {
            lm_index nodes[3];
            lm_tet_face(tet, face, nodes);
            if (tet->node[face] != node)
                tet->walls = (tet->walls & ~(1u << face)) | editor->is_wall(editor->wall_context, nodes) << face;
        }
    }
    return true;
}

/* ---- Splitting ---- */

/* Splits an edge or face of the mesh where the line meets the plane. Returns the new node. */
static lm_index split(lm_recovery *r, const lm_obstacle *obstacle, const lm_index line[2], const lm_index plane[3])
{
    lm_editor *editor = r->editor;
    const lm_index *n = obstacle->node;
    lm_index node = lm_editor_new_node(editor, (lm_vec){0, 0, 0}, 0);
    lm_index at = obstacle->size == 2 ? lm_find_edge(r, n[0], n[1], obstacle->tet) : lm_find_face(r, n, obstacle->tet);
    if (node == LM_NONE || at == LM_NONE || !lm_place_at_crossing(r, node, line, plane))
        return LM_NONE;
    lm_cavity_clear(editor);
    bool gathered = obstacle->size == 2 ? lm_cavity_of_ring(editor, at, n[0], n[1])
                                        : lm_cavity_add(editor, at / 4) &&
                                              lm_cavity_add(editor, r->mesh->tets[at / 4].next[at % 4] / 4);
    r->figures->split_points++;
    return gathered && lm_cavity_bound(editor) && lm_cavity_cone(editor, node) ? node : LM_NONE;
}

/* ---- Sectors ---- */

static bool list_candidates(lm_recovery *r)
{
    r->candidates.count = 0;
    return lm_keep_seeds(r) && lm_cavity_bound(r->editor) &&
           lm_editor_check(r->editor, lm_append(&r->candidates, &r->editor->rim, r->editor->job));
}

static double cone_quality(const lm_editor *editor, lm_index apex)
{
    double worst = INFINITY;
    for (size_t k = 0; k < editor->facets.count; k++) {
        const lm_index *n = editor->facets.items[k].node;
        if (!lm_facet_has(n, apex))
            worst = lm_min(worst, lm_quality_of(editor->mesh, (lm_index[]){n[0], n[1], n[2], apex}));
    }
    return worst;
}

static bool lies_in_sheet(const lm_recovery *r, lm_index node, lm_index p)
{
    for (size_t k = 0; k < r->polygon.count; k++)
        if (r->polygon.items[k] == node)
            return true;
    return node == p;
}

/* Makes a cone of the sector of p that lies before a face of a sheet, and returns its apex. The sheets' other nodes
 * are in r->polygon, and `inward` points away from the sheets. */
static lm_index cone_sector(lm_recovery *r, lm_index p, const lm_index face[3], lm_vec inward)
{
    lm_index at = lm_find_face(r, face, r->editor->hint), nodes[3], best = LM_NONE;
    if (at == LM_NONE)
        return LM_NONE;
    lm_tet_face(&r->mesh->tets[at / 4], at % 4, nodes);
    lm_index t = (lm_same_turn(nodes, face) ? at : r->mesh->tets[at / 4].next[at % 4]) / 4;
    if (!lm_cavity_of_sector(r->editor, p, t) || !list_candidates(r))
        return LM_NONE;
    double best_quality = -INFINITY;
    for (size_t k = 0; k < r->candidates.count && (r->rungs & LM_RUNG_SHORT_CUTS); k++) {
        lm_index apex = r->candidates.items[k];
        if (!lies_in_sheet(r, apex, p) && lm_plan_cone(r, apex, GROWTH) &&
            cone_quality(r->editor, apex) > best_quality) {
            best_quality = cone_quality(r->editor, apex);
            best = apex;
        }
    }
    if (best == LM_NONE)
        return lm_cone_beside(r, p, inward);
    return lm_plan_cone(r, best, GROWTH) && lm_cavity_cone(r->editor, best) ? best : LM_NONE;
}

/* ---- Pulling a point off an edge ---- */

/* Node p lies on the segment from a to b, and is joined to both. */
typedef struct {
    lm_index a, p, b;
} kink;

static bool set_wire(lm_recovery *r, lm_index a, lm_index b, bool on)
{
    if (on)
        return lm_editor_check(r->editor, lm_table_put(&r->mesh->wires, lm_edge_key(a, b), 0, r->editor->job));
    lm_table_remove(&r->mesh->wires, lm_edge_key(a, b));
    return true;
}

static bool pin(lm_recovery *r, const kink *k, bool on)
{
    lm_node *p = &r->mesh->nodes[k->p];
    p->flags = on ? p->flags | LM_FIXED | LM_WIRED : p->flags & ~(LM_FIXED | LM_WIRED);
    return set_wire(r, k->a, k->p, on) && set_wire(r, k->p, k->b, on);
}

/* Collapses p onto a or b. Both are fixed, so they stay, and the cone joins them. */
static bool straighten(lm_recovery *r, const kink *k, size_t growth)
{
    if (!lm_cavity_of_ball(r->editor, k->p) || !lm_keep_seeds(r) || !pin(r, k, false))
        return false;
    if (lm_plan_cone(r, k->a, growth))
        return lm_cavity_cone(r->editor, k->a);
    if (lm_plan_cone(r, k->b, growth))
        return lm_cavity_cone(r->editor, k->b);
    pin(r, k, true);
    return false;
}

/* The tet round the edge that `direction` points into. */
static lm_index tet_facing(lm_recovery *r, lm_index a, lm_index b, lm_vec direction)
{
    lm_index t = lm_find_edge(r, a, b, r->editor->hint), best = LM_NONE;
    if (t == LM_NONE || !lm_cavity_of_ring(r->editor, t, a, b))
        return LM_NONE;
    double best_margin = -INFINITY;
    for (size_t k = 0; k < r->editor->cavity.count; k++) {
        const lm_tet *tet = &r->mesh->tets[r->editor->cavity.items[k]];
        double margin = INFINITY;
        for (int face = 0; face < 4; face++) {
            lm_index n[3];
            lm_tet_face(tet, face, n);
            if (tet->node[face] != a && tet->node[face] != b)
                margin = lm_min(margin, lm_dot(lm_normal_of_nodes(r, n[0], n[1], n[2]), direction));
        }
        if (margin > best_margin) {
            best_margin = margin;
            best = r->editor->cavity.items[k];
        }
    }
    return best;
}

/* Adds a node that is joined to all of a, p and b, roughly in `direction` from the edge. */
static void add_sheet(lm_recovery *r, const kink *k, lm_vec direction)
{
    lm_index first = tet_facing(r, k->a, k->p, direction), second = tet_facing(r, k->p, k->b, direction);
    r->seeds.count = 0;
    if (first != LM_NONE && second != LM_NONE && LM_ADD(r->editor, r->seeds, first) &&
        LM_ADD(r->editor, r->seeds, second))
        lm_cone_beside(r, k->p, direction);
}

/* Finds the nodes of up to two sheets, at a fair angle to each other, and the normals of their faces (a, b, x). */
static int find_sheets(lm_recovery *r, const kink *k, lm_index x[2], lm_vec normals[2])
{
    lm_index t = lm_find_edge(r, k->a, k->p, r->editor->hint);
    if (t == LM_NONE || !lm_cavity_of_ring(r->editor, t, k->a, k->p) || !list_candidates(r))
        return 0;
    int count = 0;
    double widest = 0.99;
    for (size_t j = 0; j < r->candidates.count; j++) {
        lm_index node = r->candidates.items[j];
        if (node == k->a || node == k->p || lm_find_face(r, (lm_index[]){k->p, k->b, node}, t) == LM_NONE)
            continue;
        lm_vec normal = lm_normal_of_nodes(r, k->a, k->b, node);
        if (count > 0 && lm_dot(normal, normals[0]) >= widest)
            continue;
        widest = count > 0 ? lm_dot(normal, normals[0]) : widest;
        x[count > 0] = node;
        normals[count > 0] = normal;
        count = count > 0 ? 2 : 1;
    }
    return count;
}

static bool set_sheets(lm_recovery *r, const kink *k, const lm_index x[2], bool on)
{
    for (int j = 0; j < 4; j++) {
        lm_key key = lm_triangle_key(j % 2 ? k->a : k->b, k->p, x[j / 2]);
        if (!on)
            lm_table_remove(&r->sheets, key);
        else if (!lm_editor_check(r->editor, lm_table_put(&r->sheets, key, 0, r->editor->job)))
            return false;
    }
    return lm_refresh_walls(r, k->p);
}

/* Cones one sector and, unless that lets p go, the other. */
static bool cone_both_sectors(lm_recovery *r, const kink *k, const lm_index x[2], const lm_vec normals[2])
{
    const lm_index sheet_nodes[4] = {k->a, k->b, x[0], x[1]};
    r->polygon.count = 0;
    for (int j = 0; j < 4; j++)
        if (!LM_ADD(r->editor, r->polygon, sheet_nodes[j]))
            return false;
    for (int j = 0; j < 2; j++) {
        if (!set_sheets(r, k, x, true))
            return false;
        lm_index apex =
            cone_sector(r, k->p, (lm_index[]){k->a, k->p, x[j]}, lm_unit(lm_sub(normals[j], normals[1 - j])));
        if (!set_sheets(r, k, x, false) || apex == LM_NONE)
            return false;
        if ((j == 1 || (r->rungs & LM_RUNG_SHORT_CUTS)) && straighten(r, k, j == 1 ? 0 : GROWTH))
            return true;
    }
    return false;
}

static bool pull_off_edge(lm_recovery *r, const kink *k, lm_vec along)
{
    for (int tries = 0; tries < SHEET_TRIES && r->editor->status == LM_OK; tries++) {
        if ((r->rungs & LM_RUNG_SHORT_CUTS) && straighten(r, k, GROWTH))
            return true;
        lm_index x[2];
        lm_vec normals[2];
        int count = find_sheets(r, k, x, normals);
        if (count == 2 && cone_both_sectors(r, k, x, normals))
            return true;
        uint64_t dice = lm_editor_roll(r->editor);
        lm_vec aside = lm_unit(lm_cross(along, (lm_vec){lm_noise(dice), lm_noise(dice + 1), lm_noise(dice + 2)}));
        add_sheet(r, k, count == 1 ? lm_unit(lm_step(lm_cross(along, normals[0]), 0.8, aside)) : aside);
    }
    return false;
}

/* The next node from a towards b, made by a split if need be. */
static lm_index next_on_edge(lm_recovery *r, const lm_target *edge, lm_index a)
{
    lm_target rest = {{a, edge->node[1]}, 2};
    if (lm_target_is_there(r, &rest))
        return edge->node[1];
    if (!lm_list_obstacles(r, &rest) || r->obstacles.count == 0)
        return LM_NONE;
    lm_obstacle first = r->obstacles.items[0];
    if (first.size == 1)
        return first.node[0];
    const lm_tet *tet = &r->mesh->tets[first.tet];
    lm_index plane[3];
    lm_tet_face(tet, lm_tet_corner(tet, a), plane);
    return split(r, &first, edge->node, plane);
}

/* The whole part grows from the first end. Each step joins it to one more split point and pulls off the last. */
static bool pull_edge(lm_recovery *r, const lm_target *edge)
{
    lm_vec along = lm_unit(lm_between(lm_xyz(r->mesh, edge->node[0]), lm_xyz(r->mesh, edge->node[1])));
    kink k = {.a = edge->node[0], .p = next_on_edge(r, edge, edge->node[0])};
    while (k.p != edge->node[1]) {
        if (k.p == LM_NONE || (k.b = next_on_edge(r, edge, k.p)) == LM_NONE)
            return false;
        r->mesh->nodes[k.b].flags |= LM_FIXED | LM_WIRED;
        if (!pin(r, &k, true) || !pull_off_edge(r, &k, along))
            return false;
        k.p = k.b;
    }
    return true;
}

/* ---- Pulling a point off a triangle ---- */

/* Lists the nodes round p in the sheet, turning like the triangle. */
static bool list_polygon(lm_recovery *r, const lm_index *triangle, lm_index p)
{
    lm_editor *editor = r->editor;
    r->candidates.count = r->polygon.count = 0;
    if (!lm_cavity_of_ball(editor, p))
        return false;
    for (size_t k = 0; k < 4 * editor->cavity.count; k++) {
        const lm_tet *tet = &r->mesh->tets[editor->cavity.items[k / 4]];
        lm_index n[3], apex = tet->node[k % 4];
        if (!lm_tet_has_wall(tet, k % 4) || apex == p ||
            lm_orient_nodes(r, triangle[0], triangle[1], triangle[2], apex) < 0)
            continue;
        lm_tet_face(tet, k % 4, n);
        int at = n[0] == p ? 0 : n[1] == p ? 1 : 2;
        if (!LM_ADD(editor, r->candidates, n[(at + 1) % 3]) || !LM_ADD(editor, r->candidates, n[(at + 2) % 3]))
            return false;
    }
    const lm_index *arcs = r->candidates.items;
    for (size_t at = 0; r->polygon.count < r->candidates.count / 2;) {
        if (!LM_ADD(editor, r->polygon, arcs[at]))
            return false;
        lm_index next = arcs[at + 1];
        for (at = 0; at + 2 < r->candidates.count && arcs[at] != next;)
            at += 2;
    }
    return r->polygon.count >= 3;
}

static bool collapse_in_sheet(lm_recovery *r, lm_index p)
{
    lm_editor *editor = r->editor;
    if (!lm_cavity_of_ball(editor, p) || !lm_cavity_bound(editor))
        return false;
    lm_index best = LM_NONE;
    double best_quality = -INFINITY;
    for (size_t k = 0; k < r->polygon.count; k++) {
        lm_index apex = r->polygon.items[k];
        bool sees_all = true;
        for (size_t j = 0; j < editor->facets.count && sees_all; j++) {
            const lm_index *n = editor->facets.items[j].node;
            sees_all = lm_facet_has(n, apex) || lm_orient_nodes(r, n[0], n[1], n[2], apex) > 0;
        }
        if (sees_all && cone_quality(editor, apex) > best_quality) {
            best_quality = cone_quality(editor, apex);
            best = apex;
        }
    }
    return best != LM_NONE && lm_cavity_cone(editor, best);
}

typedef struct {
    const lm_recovery *r;
    lm_index above;
} flat_polygon;

static bool judge_flat_triangle(void *context, int i, int j, int k, lm_worth *worth)
{
    const flat_polygon *flat = context;
    const lm_index *n = flat->r->polygon.items;
    *worth = (lm_worth){0, lm_quality_of(flat->r->mesh, (lm_index[]){n[i], n[j], n[k], flat->above})};
    return lm_orient_nodes(flat->r, n[i], n[j], n[k], flat->above) > 0;
}

static bool pull_off_triangle(lm_recovery *r, const lm_index *triangle, lm_index p, lm_vec normal)
{
    if (!list_polygon(r, triangle, p))
        return false;
    if ((r->rungs & LM_RUNG_SHORT_CUTS) && collapse_in_sheet(r, p))
        return true;
    const lm_index *n = r->polygon.items;
    lm_index above = cone_sector(r, p, (lm_index[]){p, n[0], n[1]}, normal);
    if (above != LM_NONE && (r->rungs & LM_RUNG_SHORT_CUTS) && collapse_in_sheet(r, p))
        return true;
    lm_index below = cone_sector(r, p, (lm_index[]){p, n[1], n[0]}, lm_scale(-1, normal));
    lm_worth worth;
    return above != LM_NONE && below != LM_NONE && lm_cavity_of_ball(r->editor, p) && lm_cavity_bound(r->editor) &&
           lm_plan_polygon(r->editor, n, (int)r->polygon.count, below, above, judge_flat_triangle,
                           &(flat_polygon){r, above}, &worth) &&
           lm_cavity_refill(r->editor);
}

static bool pull_triangle(lm_recovery *r, const lm_target *target)
{
    const lm_index *triangle = target->node;
    r->split.count = 0;
    if (!lm_list_obstacles(r, target))
        return false;
    for (size_t k = 0; k < r->obstacles.count; k++) {
        const lm_obstacle *obstacle = &r->obstacles.items[k];
        lm_index p = obstacle->size == 1 ? obstacle->node[0] : split(r, obstacle, obstacle->node, triangle);
        if (p == LM_NONE || !LM_ADD(r->editor, r->split, p))
            return false;
        r->mesh->nodes[p].flags |= LM_FIXED | LM_ON_SHEET;
    }
    for (int k = 0; k < 3; k++)
        r->mesh->nodes[triangle[k]].flags |= LM_ON_SHEET;
    bool whole = true;
    for (size_t k = 0; k < r->split.count && whole; k++)
        whole = lm_refresh_walls(r, r->split.items[k]);
    lm_vec normal = lm_normal_of_nodes(r, triangle[0], triangle[1], triangle[2]);
    for (size_t k = 0; k < r->split.count && whole; k++)
        whole = pull_off_triangle(r, triangle, r->split.items[k], normal);
    for (int k = 0; k < 3; k++)
        r->mesh->nodes[triangle[k]].flags &= ~LM_ON_SHEET;
    return whole;
}

bool lm_recover_by_pulling(lm_recovery *r, const lm_target *target)
{
    return lm_target_is_there(r, target) || (target->size == 2 ? pull_edge(r, target) : pull_triangle(r, target));
}
