/* Cones from old and new nodes. */
#include "mesher/delaunay/recovery.h"
#include "mesher/improve/quality.h"

enum { GROWTH = 48, FINEST = 100000 };

bool lm_keep_seeds(lm_recovery *r)
{
    r->seeds.count = 0;
    return lm_editor_check(r->editor, lm_append(&r->seeds, &r->editor->cavity, r->editor->job));
}

bool lm_keep_seeds_and_rim(lm_recovery *r)
{
    r->candidates.count = 0;
    return lm_keep_seeds(r) && lm_cavity_bound(r->editor) &&
           lm_editor_check(r->editor, lm_append(&r->candidates, &r->editor->rim, r->editor->job));
}

typedef struct {
    const lm_recovery *r;
    lm_index apex;
} viewpoint;

static bool is_seen(void *context, const lm_index nodes[3])
{
    const viewpoint *from = context;
    return lm_may_make(from->r, nodes[0], nodes[1], nodes[2], from->apex);
}

bool lm_plan_cone(lm_recovery *r, lm_index apex, size_t growth)
{
    lm_cavity_clear(r->editor);
    for (size_t k = 0; k < r->seeds.count; k++)
        if (!lm_cavity_add(r->editor, r->seeds.items[k]))
            return false;
    return lm_cavity_grow(r->editor, apex, is_seen, &(viewpoint){r, apex}, r->seeds.count + growth) &&
           !lm_cavity_loses_constraints(r->editor, apex);
}

bool lm_cone_from_new_node(lm_recovery *r, lm_vec place, size_t growth)
{
    lm_index node = lm_editor_new_node(r->editor, place, 0);
    if (node == LM_NONE)
        return false;
    if (lm_plan_cone(r, node, growth) && lm_cavity_cone(r->editor, node))
        return true;
    lm_editor_drop_node(r->editor, node);
    return false;
}

double lm_cone_quality(const lm_editor *editor, lm_index apex)
{
    double worst = INFINITY;
    for (size_t k = 0; k < editor->facets.count; k++) {
        const lm_index *n = editor->facets.items[k].node;
        if (!lm_facet_has(n, apex))
            worst = lm_min(worst, lm_quality_of(editor->mesh, (lm_index[]){n[0], n[1], n[2], apex}));
    }
    return worst;
}

/* A typical distance from `base` to the other nodes of the seeds. */
static double seed_reach(const lm_recovery *r, lm_index base)
{
    double logs = 0, count = 0;
    for (size_t k = 0; k < r->seeds.count; k++)
        for (int j = 0; j < 4; j++) {
            double distance =
                lm_distance(lm_xyz(r->mesh, base), lm_xyz(r->mesh, r->mesh->tets[r->seeds.items[k]].node[j]));
            logs += distance > 0 ? ilogb(distance) : 0;
            count += distance > 0;
        }
    return ldexp(1, count > 0 ? (int)(logs / count) : 0);
}

/* Tries a node at 2^exponent from `base`: in doubles if they can keep the direction, else as a rational. */
static bool plan_beside(lm_recovery *r, lm_index node, lm_index base, lm_vec direction, int exponent)
{
    lm_vec from = lm_load(lm_xyz(r->mesh, base));
    if (ldexp(1, exponent) > 0x1p-46 * lm_length(from)) {
        lm_place_at(r, node, lm_step(from, ldexp(1, exponent), direction));
        if (lm_plan_cone(r, node, GROWTH))
            return true;
        if (ldexp(1, exponent) > 0x1p-30 * lm_length(from))
            return false;
    }
    return lm_place_beside(r, node, base, direction, exponent) && lm_plan_cone(r, node, GROWTH);
}

/* Near enough to `base`, a node sees all that `base` does. Each node placed limits the next, so the search must not
 * settle for nearer than it has to: it gallops in, and bisects back out. */
static bool plan_furthest(lm_recovery *r, lm_index node, lm_index base, lm_vec direction)
{
    int far = ilogb(seed_reach(r, base)) + 1, near = far - 1;
    for (int step = 1; !plan_beside(r, node, base, direction, near); step += 1 + step / 2) {
        if (step > FINEST || r->editor->status != LM_OK)
            return false;
        far = near;
        near -= step;
    }
    bool planned = true;
    while (far - near > 1) {
        int middle = (far + near) / 2;
        planned = plan_beside(r, node, base, direction, middle);
        *(planned ? &near : &far) = middle;
    }
    return planned || plan_beside(r, node, base, direction, near);
}

lm_index lm_cone_beside(lm_recovery *r, lm_index base, lm_vec direction)
{
    lm_index node = lm_editor_new_node(r->editor, direction, 0);
    double floor = r->floor;
    r->floor = 0;
    bool planned = node != LM_NONE && plan_furthest(r, node, base, direction);
    r->floor = floor;
    if (node == LM_NONE || (planned && lm_cavity_cone(r->editor, node)))
        return node;
    lm_editor_drop_node(r->editor, node);
    return LM_NONE;
}
