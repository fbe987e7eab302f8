/* The way out when a wall can stay whole only with a node that doubles cannot hold: the node is rounded all the same,
 * and the walls that it passes through are split at it. They bend by no more than the rounding. */
#include "mesher/delaunay/recovery.h"

enum { MOST_TETS = 1000, REACH = 2 /* in units of the last place */ };

typedef struct {
    lm_recovery *r;
    lm_index apex;
} breach;

static bool is_seen_or_wall(void *context, const lm_index n[3])
{
    const breach *b = context;
    return lm_table_get(&b->r->mesh->piece_at, lm_triangle_key(n[0], n[1], n[2])) != LM_NONE ||
           lm_orient_nodes(b->r, n[0], n[1], n[2], b->apex) > 0;
}

static bool grow_through_walls(breach *b)
{
    lm_editor *editor = b->r->editor;
    for (size_t before = 0; before < editor->cavity.count;) {
        if (!lm_cavity_grow(editor, LM_NONE, is_seen_or_wall, b, MOST_TETS))
            return false;
        before = editor->cavity.count;
        for (size_t k = 0; k < editor->facets.count; k++) {
            const lm_facet *facet = &editor->facets.items[k];
            if (lm_orient_nodes(b->r, facet->node[0], facet->node[1], facet->node[2], b->apex) <= 0 &&
                !lm_cavity_add(editor, facet->outer / 4))
                return false;
        }
    }
    return !(lm_cavity_losses(editor, b->apex) & (LM_LOSES_FIXED_NODE | LM_LOSES_WIRE));
}

/* Lists the pieces inside the cavity in r->split. Each must keep an edge, and no two the same one. */
static bool list_breached(lm_recovery *r)
{
    lm_editor *editor = r->editor;
    r->split.count = 0;
    lm_table_clear(&r->leaves);
    for (size_t k = 0; k < 4 * editor->cavity.count; k++) {
        lm_index t = editor->cavity.items[k / 4];
        const lm_tet *tet = &r->mesh->tets[t];
        if (!lm_tet_has_wall(tet, k % 4) || tet->next[k % 4] / 4 > t || !r->mesh->tets[tet->next[k % 4] / 4].marked)
            continue;
        lm_index piece = lm_piece_on(r->mesh, tet, k % 4);
        size_t before = r->leaves.count;
        for (int j = 0; j < 3; j++) {
            lm_index u = r->mesh->pieces.items[piece].node[j], v = r->mesh->pieces.items[piece].node[(j + 1) % 3];
            lm_index owner = piece;
            if (lm_facets_have_edge(editor, u, v) &&
                (!lm_editor_check(editor, lm_table_intern(&r->leaves, lm_edge_key(u, v), &owner, editor->job)) ||
                 owner != piece))
                return false;
        }
        if (r->leaves.count == before || !LM_ADD(editor, r->split, piece))
            return false;
    }
    return true;
}

/* The first part takes the piece's place in the list. */
static lm_status split_piece(lm_recovery *r, lm_index piece, lm_index apex, lm_job *job)
{
    lm_tets *mesh = r->mesh;
    const lm_piece old = mesh->pieces.items[piece];
    lm_table_remove(&mesh->piece_at, lm_triangle_key(old.node[0], old.node[1], old.node[2]));
    for (int j = 0; j < 3; j++) {
        lm_index u = old.node[j], v = old.node[(j + 1) % 3];
        if (!lm_facets_have_edge(r->editor, u, v))
            continue;
        if (piece == mesh->pieces.count)
            LM_TRY(LM_PUSH(mesh->pieces, old, job));
        mesh->pieces.items[piece] = (lm_piece){{u, v, apex}, old.wall};
        LM_TRY(lm_table_put(&mesh->piece_at, lm_triangle_key(u, v, apex), piece, job));
        piece = (lm_index)mesh->pieces.count;
    }
    return LM_OK;
}

static bool breach_at(lm_recovery *r, lm_index node, lm_index moved)
{
    bool planned = lm_cavity_of_ball(r->editor, node) && grow_through_walls(&(breach){r, moved}) && list_breached(r);
    lm_table_clear(&r->leaves);
    if (!planned)
        return false;
    for (size_t k = 0; k < r->split.count; k++)
        if (!lm_editor_check(r->editor, split_piece(r, r->split.items[k], moved, r->editor->job)))
            return false;
    r->mesh->nodes[moved].flags = r->split.count > 0 ? LM_FIXED : 0;
    return lm_cavity_cone(r->editor, moved) && lm_refresh_walls(r, moved);
}

bool lm_round_through_walls(lm_recovery *r, lm_index node)
{
    lm_vec place = lm_load(lm_xyz(r->mesh, node));
    lm_index moved = lm_editor_new_node(r->editor, place, 0);
    if (moved == LM_NONE)
        return false;
    lm_vec extent = lm_reach(place, place);
    double grain = ldexp(0x1p-52, ilogb(lm_max(lm_max(extent.x, extent.y), lm_max(extent.z, LM_UNDERFLOW))));
    for (int reach = 0; reach <= REACH; reach++)
        for (int side = 2 * reach + 1, k = 0; k < side * side * side; k++) {
            const int steps[3] = {k % side - reach, k / side % side - reach, k / side / side - reach};
            lm_place_at(r, moved, lm_step(place, grain, (lm_vec){steps[0], steps[1], steps[2]}));
            if (breach_at(r, node, moved))
                return true;
        }
    lm_editor_drop_node(r->editor, moved);
    return false;
}
