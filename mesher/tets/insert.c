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

enum { BATCH = 32 };

/* Tests the tets behind some faces, leaving LM_NONE for each that does not conflict. Doing a batch before any
 * bookkeeping lets the processor overlap the tests, whose outcomes it cannot predict. */
static bool test_faces(lm_editor *editor, const lm_index *faces, size_t count, const double point[3], double limit,
                       lm_index *entries)
{
    const lm_tets *mesh = editor->mesh;
    bool crowded = false;
    for (size_t k = 0; k < count; k++) {
        const lm_tet *tet = &mesh->tets[faces[k] / 4];
        lm_index next = tet->next[faces[k] % 4];
        entries[k] = LM_NONE;
        if (lm_tet_has_wall(tet, faces[k] % 4))
            continue;
        if (!lm_editor_owns(editor, next / 4))
            return false;
        const lm_tet *other = &mesh->tets[next / 4];
        bool inside = conflicts(mesh, other, point);
        crowded |= inside & (lm_distance2(lm_xyz(mesh, other->node[next % 4]), point) < limit);
        entries[k] = next | ((lm_index)inside - 1);
        for (lm_index j = 1; j < 4; j++)
            __builtin_prefetch(&mesh->tets[other->next[(next ^ j) % 4] / 4]);
    }
    return !crowded;
}

/* Works through a queue of the cavity's faces, in editor->scratch, and moves those that bound it to its front. */
static bool flood_conflicts(lm_editor *editor, const double point[3], double limit, size_t *facet_count)
{
    lm_tet *tets = editor->mesh->tets;
    size_t bounding = 0;
    for (size_t at = 0, end = 4, count; at < end; at += count) {
        lm_index entries[BATCH];
        count = end - at < BATCH ? end - at : BATCH;
        if (!LM_ROOM(editor, editor->scratch, end + 3 * count) ||
            !LM_ROOM(editor, editor->cavity, editor->cavity.count + count) ||
            !test_faces(editor, editor->scratch.items + at, count, point, limit, entries))
            return false;
        lm_index *queue = editor->scratch.items, *cavity = editor->cavity.items;
        size_t size = editor->cavity.count;
        for (size_t k = 0; k < count; k++) {
            bool inside = entries[k] != LM_NONE;
            lm_index face = queue[at + k], next = inside ? entries[k] : face;
            bool fresh = !tets[next / 4].marked;
            tets[next / 4].marked = true;
            queue[bounding] = face;
            bounding += !inside;
            cavity[size] = next / 4;
            size += fresh;
            queue[end] = next ^ 1;
            queue[end + 1] = next ^ 2;
            queue[end + 2] = next ^ 3;
            end += 3 * (size_t)fresh;
        }
        editor->cavity.count = size;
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
