#include "mesher/tets/insert.h"

#include "mesher/geometry/predicates.h"

/* Trying the faces in random order ends the walk in any mesh, Delaunay or not. */
lm_index lm_locate(lm_editor *editor, lm_index start, const double point[3], bool through_walls)
{
    const lm_tets *mesh = editor->mesh;
    for (lm_index t = start, entry = 4; lm_editor_owns(editor, t);) {
        const lm_tet *tet = &mesh->tets[t];
        uint32_t first = lm_editor_roll(editor), k = 0, face = 0;
        for (; k < 4; k++) {
            lm_index nodes[3];
            face = (first + k) % 4;
            lm_tet_face(tet, (int)face, nodes);
            if (face != entry && lm_orient(LM_PLACES3(mesh, nodes), point) < 0)
                break;
        }
        editor->hint = t;
        if (k == 4)
            return t;
        if (tet->next[face] == LM_NONE || (!through_walls && lm_tet_has_wall(tet, (int)face)))
            break;
        t = tet->next[face] / 4;
        entry = tet->next[face] % 4;
    }
    return LM_NONE;
}

LM_HOT bool conflicts(const lm_tets *mesh, const lm_tet *tet, const double point[3])
{
    const double *const corners[4] = {LM_PLACES4(mesh, tet->node)};
    int sign = lm_insphere(corners, point);
    return (__builtin_expect(sign != 0, 1) ? sign : lm_insphere_tie(corners, point)) > 0;
}

/* Works through a queue of the cavity's faces, in editor->scratch, and moves those that bound it to the queue's front.
 * Whether a tet conflicts cannot be predicted, so both outcomes are written and a count keeps the right one. */
static bool flood_conflicts(lm_editor *editor, const double point[3], double limit, size_t *facet_count)
{
    const lm_tets *mesh = editor->mesh;
    lm_indices *queue = &editor->scratch, *cavity = &editor->cavity;
    size_t bounding = 0;
    for (size_t at = 0, end = 4; at < end; at++) {
        if (!LM_ROOM(editor, *queue, end + 3) || !LM_ROOM(editor, *cavity, cavity->count + 1))
            return false;
        lm_index face = queue->items[at], next = mesh->tets[face / 4].next[face % 4];
        queue->items[bounding] = face;
        if (lm_tet_has_wall(&mesh->tets[face / 4], face % 4)) {
            bounding++;
            continue;
        }
        if (!lm_editor_owns(editor, next / 4))
            return false;
        lm_tet *other = &mesh->tets[next / 4];
        bool inside = conflicts(mesh, other, point), fresh = inside & !other->marked;
        if (inside & (lm_distance2(lm_xyz(mesh, other->node[next % 4]), point) < limit))
            return false;
        bounding += !inside & !other->marked;
        other->marked |= inside;
        cavity->items[cavity->count] = next / 4;
        cavity->count += fresh;
        for (lm_index j = 1; j < 4; j++)
            queue->items[end + j - 1] = next ^ j;
        end += 3 * (size_t)fresh;
    }
    *facet_count = bounding;
    return true;
}

bool lm_cavity_of_conflicts(lm_editor *editor, lm_index t, const double point[3], double clearance)
{
    const lm_tets *mesh = editor->mesh;
    size_t count;
    lm_cavity_clear(editor);
    if (!lm_cavity_add(editor, t) || !LM_ROOM(editor, editor->scratch, 4))
        return false;
    for (int k = 0; k < 4; k++) {
        if (lm_distance2(lm_xyz(mesh, mesh->tets[t].node[k]), point) < clearance * clearance)
            return false;
        editor->scratch.items[k] = 4 * t + k;
    }
    if (!flood_conflicts(editor, point, clearance * clearance, &count) || !LM_ROOM(editor, editor->facets, count))
        return false;
    editor->facets.count = count;
    for (size_t k = 0; k < count; k++) {
        lm_index face = editor->scratch.items[k];
        editor->facets.items[k] = lm_facet_of(&mesh->tets[face / 4], face / 4, face % 4);
    }
    return true;
}

/* Unmarks the tets behind facets that the point does not see. */
static bool unmark_hidden(lm_editor *editor, const double point[3])
{
    bool any = false;
    for (size_t k = 0; k < editor->facets.count; k++) {
        const lm_facet *facet = &editor->facets.items[k];
        if (lm_orient(LM_PLACES3(editor->mesh, facet->node), point) <= 0) {
            editor->mesh->tets[facet->inner / 4].marked = false;
            any = true;
        }
    }
    return any;
}

bool lm_cavity_trim(lm_editor *editor, const double point[3])
{
    lm_indices *cavity = &editor->cavity;
    bool trimmed = false;
    for (; unmark_hidden(editor, point); trimmed = true) {
        if (!editor->mesh->tets[cavity->items[0]].marked)
            return false;
        size_t kept = 0;
        for (size_t k = 0; k < cavity->count; k++)
            if (editor->mesh->tets[cavity->items[k]].marked)
                cavity->items[kept++] = cavity->items[k];
        cavity->count = kept;
        if (!lm_cavity_bound(editor))
            return false;
    }
    return trimmed || lm_cavity_list_rim(editor);
}
