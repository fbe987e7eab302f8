/* Pulls a split point off its edge or triangle, after George, Borouchaki and Saltel (2003).
 *
 * A sheet of wall faces round the point p divides its ball into two sectors. The sheet is flat, or folded once along a
 * line through p. A node near enough to p, on the inner side of the sheet, sees all of a sector, so each sector can be
 * made a cone. Then p is joined only to the two apexes and the sheet's polygon, which can be triangulated without it.
 *
 *                 apex                         apex
 *                / | \                        /    \
 *           a --+--p--+-- b     ->       a --+------+-- b
 *                \ | /                        \    /
 *                 apex                         apex
 */
#include "mesher/delaunay/recovery.h"
#include "mesher/improve/quality.h"

enum { GROWTH = 24 };

/* ---- The polygon ---- */

/* Lists the far edges of the wall faces round p, each in both directions. */
static bool list_arcs(lm_recovery *r, lm_index p, lm_indices *arcs)
{
    lm_editor *editor = r->editor;
    arcs->count = 0;
    if (!lm_cavity_of_ball(editor, p))
        return false;
    for (size_t k = 0; k < 4 * editor->cavity.count; k++) {
        const lm_tet *tet = &r->mesh->tets[editor->cavity.items[k / 4]];
        if (!lm_tet_has_wall(tet, k % 4) || tet->node[k % 4] == p)
            continue;
        lm_index n[3];
        lm_tet_face(tet, k % 4, n);
        int at = n[0] == p ? 0 : n[1] == p ? 1 : 2;
        if (!LM_ADD(editor, *arcs, n[(at + 1) % 3]) || !LM_ADD(editor, *arcs, n[(at + 2) % 3]))
            return false;
    }
    return arcs->count > 0;
}

/* Lists the nodes round p in the sheet, from one end of the fold if there is one. */
static bool list_polygon(lm_recovery *r, lm_index p, const lm_index *fold)
{
    const lm_indices *arcs = &r->candidates;
    if (!list_arcs(r, p, &r->candidates))
        return false;
    lm_index node = fold ? fold[0] : arcs->items[0], previous = LM_NONE;
    for (r->polygon.count = 0; r->polygon.count < arcs->count / 4;) {
        size_t at = 0;
        while (at < arcs->count && (arcs->items[at] != node || arcs->items[at + 1] == previous))
            at += 2;
        if (at == arcs->count || !LM_ADD(r->editor, r->polygon, node))
            return false;
        previous = node;
        node = arcs->items[at + 1];
    }
    return r->polygon.count >= 3;
}

/* The polygon's size when the node is not in it. */
static size_t place_in_polygon(const lm_recovery *r, lm_index node)
{
    size_t k = 0;
    while (k < r->polygon.count && r->polygon.items[k] != node)
        k++;
    return k;
}

/* ---- Sectors ---- */

static lm_index best_old_apex(lm_recovery *r, lm_index p)
{
    lm_index best = LM_NONE;
    double best_quality = -1;
    for (size_t k = 0; k < r->candidates.count; k++) {
        lm_index apex = r->candidates.items[k];
        if (apex != p && place_in_polygon(r, apex) == r->polygon.count && lm_plan_cone(r, apex, GROWTH) &&
            lm_cone_quality(r->editor, apex) > best_quality) {
            best_quality = lm_cone_quality(r->editor, apex);
            best = apex;
        }
    }
    return best;
}

/* Makes a cone of the sector that lies before a face of the sheet, whose first node is p. Returns the apex. */
static lm_index cone_sector(lm_recovery *r, const lm_index face[3], lm_vec inward)
{
    lm_index at = lm_find_face(r, face, r->editor->hint), nodes[3];
    if (at == LM_NONE)
        return LM_NONE;
    lm_tet_face(&r->mesh->tets[at / 4], at % 4, nodes);
    lm_index t = (lm_same_turn(nodes, face) ? at : r->mesh->tets[at / 4].next[at % 4]) / 4;
    if (!lm_cavity_of_sector(r->editor, face[0], t) || !lm_keep_seeds_and_rim(r))
        return LM_NONE;
    lm_index apex = r->rungs & LM_RUNG_SHORT_CUTS ? best_old_apex(r, face[0]) : LM_NONE;
    if (apex == LM_NONE)
        return lm_cone_beside(r, face[0], inward);
    return lm_plan_cone(r, apex, GROWTH) && lm_cavity_cone(r->editor, apex) ? apex : LM_NONE;
}

/* ---- Removing the point ---- */

/* Collapses p onto an end of the fold or, without one, onto any node of the polygon. */
static bool collapse(lm_recovery *r, lm_index p, const lm_index *fold)
{
    lm_editor *editor = r->editor;
    if (!(r->rungs & LM_RUNG_SHORT_CUTS) || !lm_cavity_of_ball(editor, p) || !lm_cavity_bound(editor))
        return false;
    lm_index best = LM_NONE;
    double best_quality = -1;
    for (size_t k = 0; k < (fold ? 2 : r->polygon.count); k++) {
        lm_index apex = fold ? fold[k] : r->polygon.items[k];
        bool sees_all = true;
        for (size_t j = 0; j < editor->facets.count && sees_all; j++) {
            const lm_index *n = editor->facets.items[j].node;
            sees_all = lm_facet_has(n, apex) || lm_may_make(r, n[0], n[1], n[2], apex);
        }
        if (sees_all && lm_cone_quality(editor, apex) > best_quality) {
            best_quality = lm_cone_quality(editor, apex);
            best = apex;
        }
    }
    return best != LM_NONE && lm_cavity_cone(editor, best);
}

typedef struct {
    const lm_recovery *r;
    lm_index above;
    int fold_end; /* the fold runs from corner 0 to this one */
} sheet;

static bool judge_triangle(void *context, int i, int j, int k, lm_worth *worth)
{
    const sheet *s = context;
    const lm_index *n = s->r->polygon.items;
    if (k > s->fold_end && (i > 0 ? i : j) < s->fold_end)
        return false;
    *worth = (lm_worth){0, lm_quality_of(s->r->mesh, (lm_index[]){n[i], n[j], n[k], s->above})};
    return lm_orient_nodes(s->r, n[i], n[j], n[k], s->above) > 0;
}

bool lm_pull_point(lm_recovery *r, lm_index p, const lm_index *fold)
{
    if (!list_polygon(r, p, fold))
        return false;
    if (collapse(r, p, fold))
        return true;
    const lm_index *n = r->polygon.items;
    size_t fold_end = fold ? place_in_polygon(r, fold[1]) : 0;
    if (fold_end + 1 >= r->polygon.count)
        return false;
    lm_vec up =
        lm_unit(lm_add(lm_normal_of_nodes(r, p, n[0], n[1]), lm_normal_of_nodes(r, p, n[fold_end], n[fold_end + 1])));
    lm_index above = cone_sector(r, (lm_index[]){p, n[0], n[1]}, up);
    if (above == LM_NONE || collapse(r, p, fold))
        return above != LM_NONE;
    lm_index below = cone_sector(r, (lm_index[]){p, n[1], n[0]}, lm_scale(-1, up));
    lm_worth worth;
    return below != LM_NONE && lm_cavity_of_ball(r->editor, p) && lm_cavity_bound(r->editor) &&
           lm_plan_polygon(r->editor, n, (int)r->polygon.count, below, above, judge_triangle,
                           &(sheet){r, above, (int)fold_end}, &worth) &&
           lm_cavity_refill(r->editor);
}
