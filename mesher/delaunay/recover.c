#include "mesher/base/sort.h"
#include "mesher/delaunay/recovery.h"
#include "mesher/tets/import.h"

typedef LM_LIST(lm_target) target_list;

typedef struct {
    lm_recovery r;
    const lm_complex *complex;
    bool *present; /* for each wall, in the Delaunay mesh */
    target_list edges, triangles;
} ladder;

static bool is_wall(const void *context, const lm_index n[3])
{
    const lm_recovery *r = context;
    const lm_node *nodes = r->mesh->nodes;
    lm_key key = lm_triangle_key(n[0], n[1], n[2]);
    unsigned shared = nodes[n[0]].flags & nodes[n[1]].flags & nodes[n[2]].flags;
    return (shared & LM_ON_SHEET) || ((shared & LM_FIXED) && lm_table_get(&r->mesh->piece_at, key) != LM_NONE) ||
           lm_table_get(&r->leaves, key) != LM_NONE;
}

/* ---- What is missing ---- */

static void mark_walls(lm_tets *mesh, bool *present)
{
    for (lm_index t = 0; t < mesh->tet_count; t++)
        for (int face = 0; face < 4 && !lm_tet_is_spare(&mesh->tets[t]); face++) {
            lm_index n[3], next = mesh->tets[t].next[face];
            if (next >= 4 * t)
                continue;
            lm_tet_face(&mesh->tets[t], face, n);
            lm_key key = lm_triangle_key(n[0], n[1], n[2]);
            lm_index wall = key.c < mesh->frame ? lm_table_get(&mesh->piece_at, key) : LM_NONE;
            if (wall == LM_NONE)
                continue;
            present[wall] = true;
            mesh->tets[t].walls |= 1u << face;
            mesh->tets[next / 4].walls |= 1u << next % 4;
        }
}

static lm_status want_edge(ladder *l, lm_index a, lm_index b, lm_index third, lm_job *job)
{
    LM_TRY(lm_add_wire(l->r.mesh, a, b, job));
    return LM_PUSH(l->edges, ((lm_target){{a, b, third}, 2}), job);
}

/* An edge of a wall that is there stays with it. The other edges are wires until their walls are in. */
static lm_status list_targets(ladder *l, lm_job *job)
{
    const lm_complex *complex = l->complex;
    for (size_t edge = 0; edge < complex->edge_count; edge++) {
        bool held = false;
        for (lm_index k = complex->fan_starts[edge]; k < complex->fan_starts[edge + 1]; k++)
            held |= l->present[complex->fans[k] / 3];
        if (!held)
            LM_TRY(want_edge(l, lm_edge_end(complex, edge, 0), lm_edge_end(complex, edge, 1),
                             lm_edge_end(complex, edge, 2), job));
    }
    for (size_t wire = 0; wire < complex->wires.count; wire++)
        LM_TRY(want_edge(l, complex->wires.items[wire][0], complex->wires.items[wire][1], LM_NONE, job));
    for (size_t wall = 0; wall < complex->walls.count; wall++) {
        const lm_index *n = complex->walls.items[wall];
        if (!l->present[wall])
            LM_TRY(LM_PUSH(l->triangles, ((lm_target){{n[0], n[1], n[2]}, 3}), job));
    }
    l->r.figures->missing_walls = l->triangles.count;
    return LM_OK;
}

/* ---- Climbing ---- */

/* Qualities. At first no tet may be made that is flat to within the rounding of a turned or single-precision plane. The
 * last rung allows more, since needles can be that thin themselves. */
#define FLAT 1e-12
#define NEARLY_NOTHING 1e-17

/* With so many edges left, splitting them all would be slower, and less sure to end in doubles, than more flips. */
enum { MANY_LEFT = 400 };

typedef bool step_fn(lm_recovery *r, const lm_target *target);

static bool by_flips(lm_recovery *r, const lm_target *target)
{
    return lm_recover_by_flips(r, target, 0);
}

static bool by_deeper_flips(lm_recovery *r, const lm_target *target)
{
    return lm_recover_by_flips(r, target, 1);
}

static bool by_inner_points(lm_recovery *r, const lm_target *target)
{
    return lm_recover_by_inner_points(r, target, false);
}

static bool by_inner_points_doggedly(lm_recovery *r, const lm_target *target)
{
    return lm_recover_by_inner_points(r, target, true);
}

static bool by_splitting(lm_recovery *r, const lm_target *target)
{
    return ((r->rungs & LM_RUNG_FLIPS) && by_deeper_flips(r, target)) || lm_recover_by_splitting(r, target);
}

/* Tries a step on every target, and keeps those that are still missing. The last step must work. */
static lm_status try_step(lm_recovery *r, target_list *targets, step_fn *step, lm_job *job)
{
    size_t kept = 0;
    for (size_t k = 0; k < targets->count; k++) {
        const lm_target *target = &targets->items[k];
        if (k % 64 == 0)
            LM_TRY(lm_progress(job, "recovering surfaces", (double)k / (double)targets->count));
        bool done = step(r, target);
        LM_TRY(r->editor->status);
        if (!done && step == by_splitting)
            return LM_FAIL(job, LM_INTERNAL, "could not recover the surface near " LM_PLACE,
                           LM_XYZ(lm_xyz(r->mesh, target->node[0])));
        if (!done)
            targets->items[kept++] = *target;
    }
    targets->count = kept;
    return LM_OK;
}

static lm_status climb(lm_recovery *r, target_list *targets, lm_job *job)
{
    r->floor = FLAT;
    if (r->rungs & LM_RUNG_FLIPS)
        LM_TRY(try_step(r, targets, by_flips, job));
    if (r->rungs & LM_RUNG_INNER_POINTS)
        LM_TRY(try_step(r, targets, by_inner_points, job));
    if ((r->rungs & LM_RUNG_INNER_POINTS) && (targets->count > MANY_LEFT || r->figures->attempts > 1))
        LM_TRY(try_step(r, targets, by_inner_points_doggedly, job));
    r->floor = NEARLY_NOTHING;
    return try_step(r, targets, by_splitting, job);
}

static void shuffle(target_list *targets, uint64_t seed)
{
    for (size_t k = targets->count; k > 1; k--) {
        lm_target last = targets->items[k - 1], *other = &targets->items[lm_scramble(k + (seed << 32)) % k];
        targets->items[k - 1] = *other;
        *other = last;
    }
}

static lm_status recover(ladder *l, lm_job *job)
{
    lm_recovery *r = &l->r;
    LM_TRY(LM_NEW_ZEROS(l->present, l->complex->walls.count, job));
    r->floor = FLAT;
    if ((r->rungs & LM_RUNG_INNER_POINTS) && !lm_remove_flat_tets(r))
        return r->editor->status;
    LM_TRY(lm_import_walls(r->mesh, l->complex, job));
    mark_walls(r->mesh, l->present);
    LM_TRY(list_targets(l, job));
    if (r->figures->attempts > 1)
        shuffle(&l->edges, r->figures->attempts);
    LM_TRY(climb(r, &l->edges, job));
    LM_TRY(climb(r, &l->triangles, job));
    LM_TRY(lm_import_wires(r->mesh, l->complex, job));
    r->floor = 0;
    lm_index unrounded = lm_round_nodes(r);
    LM_TRY(r->editor->status);
    if (unrounded != LM_NONE)
        return LM_FAIL(
            job, LM_INTERNAL,
            "the surfaces near " LM_PLACE
            " are too close together for a node in double precision: move the model nearer to 0, or merge them there",
            LM_XYZ(lm_xyz(r->mesh, unrounded)));
    r->figures->steiner_points = 0;
    for (size_t node = r->first_added; node < r->mesh->node_count; node++)
        r->figures->steiner_points += r->mesh->nodes[node].tet != LM_NONE;
    return LM_OK;
}

lm_status lm_recover(const lm_complex *complex, lm_editor *editor, unsigned rungs, lm_recovery_figures *figures,
                     lm_job *job)
{
    ladder l = {
        .r = {editor->mesh, editor, rungs, .figures = figures, .first_added = (lm_index)editor->mesh->node_count},
        .complex = complex};
    editor->is_wall = is_wall;
    editor->wall_context = &l.r;
    lm_status status = recover(&l, job);
    editor->is_wall = NULL;
    editor->wall_context = NULL;
    lm_cavity_clear(editor);
    for (size_t k = 0; k < l.r.rationals.count; k++)
        lm_rational_clear(&l.r.rationals.items[k]);
    free(l.r.rationals.items);
    lm_table_release(&l.r.leaves);
    free(l.r.obstacles.items);
    free(l.r.seeds.items);
    free(l.r.candidates.items);
    free(l.r.split.items);
    free(l.r.polygon.items);
    free(l.r.loose.items);
    free(l.present);
    free(l.edges.items);
    free(l.triangles.items);
    return status;
}
