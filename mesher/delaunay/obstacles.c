/* Finds edges and faces in the mesh, and what stands where a missing one should be. */
#include "mesher/delaunay/recovery.h"

/* Walks round node a to the tet that the segment from a to b starts in. */
static lm_index tet_towards(lm_recovery *r, lm_index a, lm_index b)
{
    for (lm_index t = r->mesh->nodes[a].tet, entry = 4;;) {
        const lm_tet *tet = &r->mesh->tets[t];
        if (lm_tet_has(tet, b))
            return t;
        const uint8_t *faces = LM_FACE[lm_tet_corner(tet, a)];
        lm_index first = lm_editor_roll(r->editor) % 3, next = LM_NONE;
        for (lm_index k = 0; k < 3 && next == LM_NONE; k++) {
            lm_index face = faces[(first + k) % 3], n[3];
            lm_tet_face(tet, (int)face, n);
            if (face != entry && lm_orient_nodes(r, n[0], n[1], n[2], b) < 0)
                next = tet->next[face];
        }
        if (next == LM_NONE)
            return t;
        t = next / 4;
        entry = next % 4;
    }
}

lm_index lm_find_edge(lm_recovery *r, lm_index a, lm_index b, lm_index guess)
{
    const lm_tets *mesh = r->mesh;
    const lm_tet *tet = &mesh->tets[guess];
    if (!lm_tet_is_spare(tet) && lm_tet_has(tet, a) && lm_tet_has(tet, b))
        return guess;
    if (mesh->nodes[a].tet == LM_NONE || mesh->nodes[b].tet == LM_NONE)
        return LM_NONE;
    lm_index t = tet_towards(r, a, b);
    return lm_tet_has(&mesh->tets[t], b) ? t : LM_NONE;
}

lm_index lm_find_face(lm_recovery *r, const lm_index nodes[3], lm_index guess)
{
    lm_index t = lm_find_edge(r, nodes[0], nodes[1], guess);
    if (t == LM_NONE)
        return LM_NONE;
    if (!lm_tet_has(&r->mesh->tets[t], nodes[2])) {
        const lm_indices *ring = &r->editor->cavity;
        size_t k = 0;
        if (!lm_cavity_of_ring(r->editor, t, nodes[0], nodes[1]))
            return LM_NONE;
        while (k < ring->count && !lm_tet_has(&r->mesh->tets[ring->items[k]], nodes[2]))
            k++;
        if (k == ring->count)
            return LM_NONE;
        t = ring->items[k];
    }
    const lm_tet *tet = &r->mesh->tets[t];
    return 4 * t + 6 - lm_tet_corner(tet, nodes[0]) - lm_tet_corner(tet, nodes[1]) - lm_tet_corner(tet, nodes[2]);
}

bool lm_target_is_there(lm_recovery *r, const lm_target *target)
{
    lm_index guess = r->editor->hint;
    return (target->size == 2 ? lm_find_edge(r, target->node[0], target->node[1], guess)
                              : lm_find_face(r, target->node, guess)) != LM_NONE;
}

int lm_segment_meets_face(const lm_recovery *r, lm_index a, lm_index b, const lm_index face[3], lm_index met[3])
{
    if (lm_facet_has(face, a) || lm_facet_has(face, b))
        return 0;
    int side = lm_orient_nodes(r, face[0], face[1], face[2], b), count = 0;
    if (side == 0 || lm_orient_nodes(r, face[0], face[1], face[2], a) != -side)
        return 0;
    for (int k = 0; k < 3; k++) {
        int weight = side * lm_orient_nodes(r, a, b, face[(k + 1) % 3], face[(k + 2) % 3]);
        if (weight < 0)
            return 0;
        if (weight > 0)
            met[count++] = face[k];
    }
    return count;
}

bool lm_first_obstacle(lm_recovery *r, lm_index a, lm_index b, lm_obstacle *first)
{
    *first = (lm_obstacle){.tet = tet_towards(r, a, b)};
    const lm_tet *tet = &r->mesh->tets[first->tet];
    lm_index face[3];
    lm_tet_face(tet, lm_tet_corner(tet, a), face);
    first->size = lm_segment_meets_face(r, a, b, face, first->node);
    return first->size > 0;
}

static bool note_obstacle(lm_recovery *r, lm_obstacle obstacle)
{
    for (int k = obstacle.size; k < 3; k++)
        obstacle.node[k] = obstacle.node[0];
    for (size_t k = r->obstacles.count; obstacle.size < 3 && k-- > 0;) {
        const lm_obstacle *known = &r->obstacles.items[k];
        if (known->size == obstacle.size && lm_facet_has(known->node, obstacle.node[0]) &&
            lm_facet_has(known->node, obstacle.node[1]) && lm_facet_has(known->node, obstacle.node[2]))
            return true;
    }
    return LM_ADD(r->editor, r->obstacles, obstacle);
}

static bool list_on_segment(lm_recovery *r, lm_index a, lm_index b)
{
    lm_editor *editor = r->editor;
    lm_cavity_clear(editor);
    if (!lm_cavity_add(editor, tet_towards(r, a, b)))
        return false;
    for (size_t k = 0; k < editor->cavity.count; k++)
        for (int face = 0; face < 4; face++) {
            lm_obstacle obstacle = {.tet = editor->cavity.items[k]};
            const lm_tet *tet = &r->mesh->tets[obstacle.tet];
            lm_index nodes[3], next = tet->next[face];
            if (next == LM_NONE || r->mesh->tets[next / 4].marked)
                continue;
            lm_tet_face(tet, face, nodes);
            obstacle.size = lm_segment_meets_face(r, a, b, nodes, obstacle.node);
            if (obstacle.size > 0 && !(note_obstacle(r, obstacle) && lm_cavity_add(editor, next / 4)))
                return false;
        }
    return true;
}

/* ---- Triangles ---- */

/* For a node in the triangle's plane. `off` is any node that is not. */
static bool lies_within(const lm_recovery *r, const lm_index *t, lm_index node, lm_index off, int off_side)
{
    if (r->mesh->nodes[node].flags & LM_FIXED)
        return false;
    for (int k = 0; k < 3; k++)
        if (lm_orient_nodes(r, t[k], t[(k + 1) % 3], node, off) != off_side)
            return false;
    return true;
}

static bool pierces(const lm_recovery *r, const lm_index *t, lm_index below, lm_index above)
{
    for (int k = 0; k < 3; k++)
        if (lm_orient_nodes(r, below, above, t[k], t[(k + 1) % 3]) <= 0)
            return false;
    return true;
}

/* Notes the tet's obstacles, and leaves a bit for each face that holds one. */
static bool examine_tet(lm_recovery *r, const lm_index *t, lm_index at, unsigned *faces)
{
    const lm_index *n = r->mesh->tets[at].node;
    int sides[4], off = 0;
    for (int k = 0; k < 4; k++)
        if ((sides[k] = lm_facet_has(t, n[k]) ? 0 : lm_orient_nodes(r, t[0], t[1], t[2], n[k])))
            off = k;
    *faces = 0;
    for (int i = 0; i < 4; i++) {
        if (sides[i] == 0 && lies_within(r, t, n[i], n[off], sides[off])) {
            *faces |= 15 ^ 1u << i;
            if (!note_obstacle(r, (lm_obstacle){{n[i]}, 1, at}))
                return false;
        }
        for (int j = 0; j < 4 && sides[i] < 0; j++)
            if (sides[j] > 0 && pierces(r, t, n[i], n[j])) {
                *faces |= 15 ^ 1u << i ^ 1u << j;
                if (!note_obstacle(r, (lm_obstacle){{n[i], n[j]}, 2, at}))
                    return false;
            }
    }
    return true;
}

/* Since the triangle's edges are in the mesh, the tets that it cuts are connected through their obstacles. */
static bool list_on_triangle(lm_recovery *r, const lm_index *t)
{
    lm_editor *editor = r->editor;
    lm_index start = lm_find_edge(r, t[0], t[1], editor->hint), first = LM_NONE;
    unsigned faces = 0;
    if (start == LM_NONE || !lm_cavity_of_ring(editor, start, t[0], t[1]))
        return false;
    for (size_t k = 0; k < editor->cavity.count && !faces; k++)
        if (!examine_tet(r, t, first = editor->cavity.items[k], &faces))
            return false;
    lm_cavity_clear(editor);
    if (!faces || !lm_cavity_add(editor, first))
        return false;
    for (size_t k = 0; k < editor->cavity.count; k++) {
        lm_index at = editor->cavity.items[k];
        if (!examine_tet(r, t, at, &faces))
            return false;
        for (int face = 0; face < 4; face++)
            if ((faces >> face & 1) && !lm_cavity_add(editor, r->mesh->tets[at].next[face] / 4))
                return false;
    }
    return true;
}

bool lm_list_obstacles(lm_recovery *r, const lm_target *target)
{
    r->obstacles.count = 0;
    return target->size == 2 ? list_on_segment(r, target->node[0], target->node[1]) : list_on_triangle(r, target->node);
}
