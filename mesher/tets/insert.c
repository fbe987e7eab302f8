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

static inline bool conflicts(const lm_tets *mesh, const lm_tet *tet, const double point[3])
{
    const double *const corners[4] = {LM_PLACES4(mesh, tet->node)};
    int sign = lm_insphere(corners, point);
    return (sign ? sign : lm_insphere_tie(corners, point)) > 0;
}

bool lm_cavity_of_conflicts(lm_editor *editor, lm_index t, const double point[3], double clearance)
{
    const lm_tets *mesh = editor->mesh;
    double limit = clearance * clearance;
    lm_cavity_clear(editor);
    editor->facets.count = 0;
    if (!lm_cavity_add(editor, t))
        return false;
    for (int k = 0; k < 4; k++)
        if (lm_distance2(lm_xyz(mesh, mesh->tets[t].node[k]), point) < limit)
            return false;
    bool walled = false;
    for (size_t k = 0; k < editor->cavity.count; k++) {
        t = editor->cavity.items[k];
        const lm_tet *tet = &mesh->tets[t];
        if (!LM_ROOM(editor, editor->facets, editor->facets.count + 4))
            return false;
        walled |= tet->walls != 0;
        for (int face = 0; face < 4; face++) {
            lm_index next = tet->next[face];
            if (!lm_tet_has_wall(tet, face)) {
                const lm_tet *other = &mesh->tets[next / 4];
                if (other->marked)
                    continue;
                if (!lm_editor_owns(editor, next / 4))
                    return false;
                if (conflicts(mesh, other, point)) {
                    if (lm_distance2(lm_xyz(mesh, other->node[next % 4]), point) < limit ||
                        !lm_cavity_add(editor, next / 4))
                        return false;
                    continue;
                }
            }
            editor->facets.items[editor->facets.count++] = lm_facet_of(tet, t, face);
        }
    }
    return walled ? lm_cavity_bound(editor) : lm_cavity_list_rim(editor);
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
    while (unmark_hidden(editor, point)) {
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
    return true;
}
