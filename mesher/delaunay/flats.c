/* Points that share a circle to within rounding have Delaunay tets that are flat to within rounding, in stacks. An edge
 * in such a stack can pass over one wall and under the next, and nothing can then be placed beside it. So the stacks go
 * before any wall is in. */
#include "mesher/delaunay/recovery.h"
#include "mesher/improve/moves.h"

enum { PASSES = 4, GROWTH = 1000, LEVELS = 4 };

static bool cone_from_aside(lm_recovery *r, lm_index t)
{
    const lm_tet tet = r->mesh->tets[t];
    lm_vec normal = {0, 0, 0}, middle = lm_tet_centroid(r->mesh, &tet);
    for (int face = 0; face < 4; face++) {
        lm_index n[3];
        lm_tet_face(&tet, face, n);
        lm_vec own = lm_normal(LM_PLACES3(r->mesh, n));
        normal = lm_dot(own, own) > lm_dot(normal, normal) ? own : normal;
    }
    double reach = lm_length(lm_sub(lm_load(lm_xyz(r->mesh, tet.node[0])), middle));
    r->seeds.count = 0;
    for (int trial = 0; trial < 2 * LEVELS && (trial > 0 || LM_ADD(r->editor, r->seeds, t)); trial++)
        if (lm_cone_from_new_node(
                r, lm_step(middle, ldexp(trial % 2 ? reach : -reach, -1 - 3 * (trial / 2)), lm_unit(normal)), GROWTH))
            return true;
    return false;
}

bool lm_remove_flat_tets(lm_recovery *r)
{
    bool changed = true;
    for (int pass = 0; pass < PASSES && changed; pass++) {
        size_t flat = 0, removed = 0;
        for (lm_index t = 0; t < r->mesh->tet_count && r->editor->status == LM_OK; t++) {
            const lm_tet *tet = &r->mesh->tets[t];
            if (lm_tet_is_spare(tet) || lm_quality_of(r->mesh, tet->node) > r->floor)
                continue;
            flat++;
            removed += lm_try_edge_removal(r->editor, t, r->floor) || cone_from_aside(r, t);
        }

        changed = removed > 0 && removed < flat;
    }
    return r->editor->status == LM_OK;
}
