#include "mesher/tets/cavity.h"

void lm_cavity_clear(lm_editor *editor)
{
    for (size_t k = 0; k < editor->cavity.count; k++)
        editor->mesh->tets[editor->cavity.items[k]].marked = false;
    editor->cavity.count = 0;
}

/* Adds the tets reached through faces that hold both nodes and are not among the walls in `stops`. */
static inline bool spread(lm_editor *editor, lm_index start, lm_index a, lm_index b, unsigned stops)
{
    lm_cavity_clear(editor);
    if (!lm_cavity_add(editor, start))
        return false;
    const lm_tet *tets = editor->mesh->tets;
    for (size_t k = 0; k < editor->cavity.count; k++) {
        const lm_tet *tet = &tets[editor->cavity.items[k]];
        const uint8_t *faces = LM_FACE[lm_tet_corner(tet, a)];
        for (int j = 0; j < 3; j++) {
            int face = faces[j];
            lm_index next = tet->next[face];
            if (next != LM_NONE && !tets[next / 4].marked && tet->node[face] != b &&
                !((tet->walls & stops) >> face & 1) && !lm_cavity_add(editor, next / 4))
                return false;
        }
    }
    return true;
}

/* Smoothing spends much of its time here. Whether a neighbour is new cannot be predicted, so it does not branch on it.
 */
bool lm_cavity_of_ball(lm_editor *editor, lm_index node)
{
    lm_tet *tets = editor->mesh->tets;
    lm_indices *ball = &editor->cavity;
    lm_index start = editor->mesh->nodes[node].tet;
    if (editor->mesh->nodes[node].flags & LM_FIXED)
        return spread(editor, start, node, LM_NONE, 0);
    lm_cavity_clear(editor);
    if (!lm_cavity_add(editor, start))
        return false;
    for (size_t k = 0; k < ball->count; k++) {
        if (!lm_editor_owns(editor, ball->items[k]) || !LM_ROOM(editor, *ball, ball->count + 3))
            return false;
        const lm_tet *tet = &tets[ball->items[k]];
        size_t count = ball->count;
        int corner = lm_tet_corner(tet, node);
#pragma GCC unroll 3
        for (int j = 1; j < 4; j++) {
            lm_index next = tet->next[corner ^ j] / 4;
            ball->items[count] = next;
            count += !tets[next].marked;
            tets[next].marked = true;
        }
        ball->count = count;
    }
    return true;
}

bool lm_cavity_of_sector(lm_editor *editor, lm_index node, lm_index t)
{
    return spread(editor, t, node, LM_NONE, 15);
}

bool lm_cavity_of_ring(lm_editor *editor, lm_index t, lm_index a, lm_index b)
{
    return spread(editor, t, a, b, 0);
}

static inline bool opens_into_cavity(const lm_tet *tets, const lm_tet *tet, int face)
{
    return tet->next[face] != LM_NONE && tets[tet->next[face] / 4].marked;
}

bool lm_cavity_grow(lm_editor *editor, lm_index apex, lm_facet_fn *passes, void *context, size_t most)
{
    const lm_tet *tets = editor->mesh->tets;
    for (size_t k = 0; k < editor->cavity.count; k++) {
        const lm_tet *tet = &tets[editor->cavity.items[k]];
        for (int face = 0; face < 4; face++) {
            lm_index nodes[3];
            lm_tet_face(tet, face, nodes);
            if (opens_into_cavity(tets, tet, face) || lm_facet_has(nodes, apex) || passes(context, nodes))
                continue;
            if (lm_tet_has_wall(tet, face) || editor->cavity.count >= most ||
                !lm_cavity_add(editor, tet->next[face] / 4))
                return false;
        }
    }
    return lm_cavity_bound(editor);
}

bool lm_cavity_bound(lm_editor *editor)
{
    if (!LM_ROOM(editor, editor->facets, 4 * editor->cavity.count + 1))
        return false;
    const lm_tet *tets = editor->mesh->tets;
    size_t count = 0;
    for (size_t k = 0; k < editor->cavity.count; k++) {
        lm_index t = editor->cavity.items[k];
#pragma GCC unroll 4
        for (int face = 0; face < 4; face++) {
            editor->facets.items[count] = lm_facet_of(&tets[t], t, face);
            count += !opens_into_cavity(tets, &tets[t], face);
        }
    }
    editor->facets.count = count;
    return lm_cavity_list_rim(editor);
}

/* A node's `local` holds the low bits of its place in the rim. It needs no clearing, since the rim confirms it. */
static inline bool rim_has(const lm_index *rim, size_t count, const lm_node *nodes, lm_index node)
{
    for (size_t at = nodes[node].local; at < count; at += UINT16_MAX + 1)
        if (rim[at] == node)
            return true;
    return false;
}

bool lm_rim_has(const lm_editor *editor, lm_index node)
{
    return rim_has(editor->rim.items, editor->rim.count, editor->mesh->nodes, node);
}

bool lm_cavity_list_rim(lm_editor *editor)
{
    if (!LM_ROOM(editor, editor->rim, 3 * editor->facets.count + 1))
        return false;
    lm_node *nodes = editor->mesh->nodes;
    lm_index *rim = editor->rim.items;
    size_t count = 0;
    for (size_t k = 0; k < editor->facets.count; k++)
        for (int j = 0; j < 3; j++) {
            lm_index node = editor->facets.items[k].node[j];
            uint8_t flags = nodes[node].flags;
            rim[count] = node;
            count += !(flags & LM_LISTED);
            nodes[node].flags = flags | LM_LISTED;
        }
    for (size_t k = 0; k < count; k++) {
        nodes[rim[k]].flags &= ~LM_LISTED;
        nodes[rim[k]].local = (uint16_t)k;
    }
    editor->rim.count = count;
    return true;
}

bool lm_facets_have_edge(const lm_editor *editor, lm_index a, lm_index b)
{
    for (size_t k = 0; k < editor->facets.count; k++)
        if (lm_facet_has(editor->facets.items[k].node, a) && lm_facet_has(editor->facets.items[k].node, b))
            return true;
    return false;
}

unsigned lm_cavity_losses(const lm_editor *editor, lm_index apex)
{
    const lm_tets *mesh = editor->mesh;
    unsigned losses = 0;
    for (size_t k = 0; k < editor->cavity.count; k++) {
        const lm_tet *tet = &mesh->tets[editor->cavity.items[k]];
        for (int j = 0; j < 4; j++)
            if (!lm_rim_has(editor, tet->node[j]) && tet->node[j] != apex)
                losses |= mesh->nodes[tet->node[j]].flags & LM_FIXED ? LM_LOSES_FIXED_NODE : LM_LOSES_FREE_NODE;
        for (int face = 0; tet->walls && face < 4; face++)
            if (lm_tet_has_wall(tet, face) && opens_into_cavity(mesh->tets, tet, face))
                losses |= LM_LOSES_WALL;
        for (int edge = 0; mesh->wires.count && edge < 6; edge++) {
            lm_index a = tet->node[LM_EDGE[edge][0]], b = tet->node[LM_EDGE[edge][1]];
            if (lm_is_wire(mesh, a, b) && a != apex && b != apex && !lm_facets_have_edge(editor, a, b))
                losses |= LM_LOSES_WIRE;
        }
    }
    return losses;
}
