/* Gets rid of the rational nodes that pulling leaves. */
#include "mesher/base/sort.h"
#include "mesher/delaunay/recovery.h"

enum { GROWTH = 200, SHAKES = 100, PASSES = 6 };

static bool collapse(lm_recovery *r, lm_index node)
{
    if (!lm_cavity_bound(r->editor))
        return false;
    r->candidates.count = 0;
    if (!lm_editor_check(r->editor, lm_append(&r->candidates, &r->editor->rim, r->editor->job)))
        return false;
    for (size_t k = 0; k < r->candidates.count; k++)
        if (r->candidates.items[k] != node && lm_plan_cone(r, r->candidates.items[k], GROWTH))
            return lm_cavity_cone(r->editor, r->candidates.items[k]);
    return false;
}

/* A double near the node: first the nearest, then towards its neighbours, then at random, at every scale. */
static lm_vec trial_place(lm_recovery *r, lm_index node, int trial)
{
    const double *place = lm_xyz(r->mesh, node);
    uint64_t dice = lm_editor_roll(r->editor);
    lm_vec offset = {0, 0, 0};
    for (int k = 0; k < 3 && trial > 0; k++) {
        const double *other = lm_xyz(r->mesh, r->candidates.items[lm_scramble(dice + k) % r->candidates.count]);
        offset = lm_step(offset, (1 + lm_noise(dice + 3 + k)) / 6, lm_between(place, other));
    }
    offset = lm_scale(ldexp(1, -(trial % 25) * (trial % 3)), offset);
    if (trial % 2)
        offset =
            lm_step(offset, lm_length(offset), (lm_vec){lm_noise(dice + 6), lm_noise(dice + 7), lm_noise(dice + 8)});
    return lm_add(lm_load(place), offset);
}

static bool relocate(lm_recovery *r, lm_index node)
{
    lm_index moved = lm_editor_new_node(r->editor, (lm_vec){0, 0, 0}, 0);
    for (int trial = 0; moved != LM_NONE && trial < SHAKES; trial++) {
        lm_place_at(r, moved, trial_place(r, node, trial));
        if (lm_plan_cone(r, moved, GROWTH))
            return lm_cavity_cone(r->editor, moved);
    }
    if (moved != LM_NONE)
        lm_editor_drop_node(r->editor, moved);
    return false;
}

static bool is_rational(const lm_recovery *r, lm_index node)
{
    return r->mesh->nodes[node].tet != LM_NONE && (r->mesh->nodes[node].flags & LM_RATIONAL);
}

bool lm_round_nodes(lm_recovery *r)
{
    size_t left = 1;
    for (int pass = 0; pass < PASSES && left > 0; pass++) {
        left = 0;
        for (lm_index node = (lm_index)r->mesh->node_count; node-- > r->first_added;)
            if (is_rational(r, node))
                left += !(lm_cavity_of_ball(r->editor, node) && lm_keep_seeds(r) &&
                          (collapse(r, node) || relocate(r, node)));
    }
    return left == 0;
}
