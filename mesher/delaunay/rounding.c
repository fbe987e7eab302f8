/* Gets rid of the rational nodes that pulling leaves. */
#include "mesher/base/sort.h"
#include "mesher/delaunay/recovery.h"
#include "mesher/improve/star.h"

enum { GROWTH = 200, SHAKES = 100, FEW_SHAKES = 16, PASSES = 6, CENTRING_STEPS = 12 };

/* So many mean that points are hemming each other in, and another attempt is likelier to succeed than this one. */
enum { MOST_UNROUNDED = 150 };

static bool collapse(lm_recovery *r, lm_index node)
{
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

static bool relocate(lm_recovery *r, lm_index node, int shakes)
{
    lm_index moved = lm_editor_new_node(r->editor, (lm_vec){0, 0, 0}, 0);
    for (int trial = 0; moved != LM_NONE && trial < shakes; trial++) {
        lm_place_at(r, moved, trial_place(r, node, trial));
        if (lm_plan_cone(r, moved, GROWTH))
            return lm_cavity_cone(r->editor, moved);
    }
    if (moved != LM_NONE)
        lm_editor_drop_node(r->editor, moved);
    return false;
}

static bool round_node(lm_recovery *r, lm_index node, int shakes)
{
    if (r->mesh->nodes[node].tet == LM_NONE || !(r->mesh->nodes[node].flags & LM_RATIONAL))
        return true;
    return lm_cavity_of_ball(r->editor, node) && lm_keep_seeds_and_rim(r) &&
           (collapse(r, node) || relocate(r, node, shakes));
}

/* ---- Loosening ---- */

static bool collapse_if_better(lm_recovery *r, lm_index node)
{
    double best_quality = lm_cone_quality(r->editor, node);
    lm_index best = LM_NONE;
    for (size_t k = 0; k < r->candidates.count; k++) {
        lm_index apex = r->candidates.items[k];
        double quality = lm_cone_quality(r->editor, apex);
        if (quality > best_quality) {
            best_quality = quality;
            best = apex;
        }
    }
    return best != LM_NONE && lm_plan_cone(r, best, 0) && lm_cavity_cone(r->editor, best);
}

static void centre(lm_recovery *r, lm_index node)
{
    lm_star star;
    if (!lm_cavity_of_ball(r->editor, node) || !lm_star_of_ball(&star, r->editor, node))
        return;
    lm_vec place = star.origin;
    for (int step = 0; step < CENTRING_STEPS && lm_star_relax(&star, &place, LM_NO_KNEE) > 0.1;)
        step++;
    lm_place_at(r, node, place);
    if (!lm_plan_cone(r, node, 0))
        lm_place_at(r, node, star.origin);
}

static void loosen(lm_recovery *r, lm_index node, lm_index first)
{
    if (r->mesh->nodes[node].flags & LM_RATIONAL)
        r->unrounded += !round_node(r, node, node >= first ? FEW_SHAKES : 0) && node >= first;
    else if (r->mesh->nodes[node].tet != LM_NONE && lm_cavity_of_ball(r->editor, node) && lm_keep_seeds_and_rim(r) &&
             !collapse_if_better(r, node))
        centre(r, node);
}

static bool is_free(const lm_tets *mesh, lm_index node)
{
    return mesh->nodes[node].tet != LM_NONE && !(mesh->nodes[node].flags & (LM_FIXED | LM_LISTED));
}

bool lm_loosen_since(lm_recovery *r, lm_index first)
{
    lm_editor *editor = r->editor;
    r->loose.count = 0;
    for (lm_index node = first; node < r->mesh->node_count; node++) {
        if (r->mesh->nodes[node].tet == LM_NONE || !lm_cavity_of_ball(editor, node))
            continue;
        for (size_t k = 0; k < 4 * editor->cavity.count; k++) {
            lm_index other = r->mesh->tets[editor->cavity.items[k / 4]].node[k % 4];
            if (is_free(r->mesh, other) && LM_ADD(editor, r->loose, other))
                r->mesh->nodes[other].flags |= LM_LISTED;
        }
    }
    for (size_t k = 0; k < r->loose.count; k++)
        r->mesh->nodes[r->loose.items[k]].flags &= ~LM_LISTED;
    for (size_t k = 0; k < r->loose.count; k++)
        loosen(r, r->loose.items[k], first);
    return editor->status == LM_OK && r->unrounded < MOST_UNROUNDED * r->figures->attempts;
}

lm_index lm_round_nodes(lm_recovery *r)
{
    lm_index left = 0;
    for (int pass = 0; pass < PASSES && left != LM_NONE; pass++) {
        bool may_split = pass >= PASSES / 2 && (r->rungs & LM_MAY_SPLIT_WALLS);
        left = LM_NONE;
        for (lm_index node = (lm_index)r->mesh->node_count; node-- > r->first_added;)
            if (!round_node(r, node, SHAKES) && !(may_split && lm_round_through_walls(r, node)))
                left = node;
    }
    return left;
}
