/* Raises the worst quality. All poor tets get the cheap operations; the dear ones go to the worst, as far as a budget
 * in proportion to the mesh lasts, since an input of needles forces poor tets without end. */
#include "mesher/base/sort.h"
#include "mesher/base/tune.h"
#include "mesher/improve/improve.h"
#include "mesher/improve/moves.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    double hopeless; /* tets of less quality are passed over */
    double goal;     /* and those of more */
    double enough;   /* an operation stops on reaching this */
    int growth;      /* of cavities for new nodes; 0 for no new nodes */
} plan;

/* A poor tet that stays as it is gets noted. */
static void mend_tet(lm_editor *editor, lm_index t, const void *context)
{
    const plan *p = context;
    const lm_tet *tet = &editor->mesh->tets[t];
    if (!lm_tet_is_rock(tet) || tet->queued)
        return;
    double quality = lm_quality_of(editor->mesh, tet->node);
    if (quality >= p->goal)
        return;
    bool changed = quality >= p->hopeless &&
                   (lm_try_edge_removal(editor, t, quality) || lm_try_smoothing(editor, t, quality, p->enough) ||
                    (p->growth > 0 && (lm_try_cone(editor, t, quality, (size_t)TUNE(CONE, 30)) ||
                                       lm_try_insertion(editor, t, quality, p->enough, p->growth))));
    if (!changed && !editor->blocked)
        LM_ADD(editor, editor->noted, t);
}

/* Leaves in `tets` those listed there or noted, each once. */
static lm_status gather_leftovers(lm_crew *crew, lm_indices *tets, lm_job *job)
{
    LM_TRY(lm_append(&crew->whole->noted, tets, job));
    for (size_t k = 0; k < crew->whole->noted.count; k++)
        lm_editor_touch(crew->whole, crew->whole->noted.items[k]);
    crew->whole->noted.count = 0;
    lm_crew_take_changed(crew, tets);
    return crew->whole->status;
}

static lm_status mend_all(lm_crew *crew, const plan *p, lm_indices *tets, int passes, lm_job *job)
{
    lm_task task = {"improving", LM_EACH_TET, mend_tet, p, .new_tets = 0.01, .effort = 0.05};
    for (int pass = 0; pass < passes && tets->count > 0; pass++) {
        double t0 = lm_seconds();
        size_t n = tets->count;
        LM_TRY(lm_sweep(crew, &task, tets->items, tets->count, job));
        lm_crew_take_changed(crew, tets);
        task.effort = 0.5;
        if (getenv("V"))
            fprintf(stderr, "  mend %d: %zu -> %zu, stuck %zu %.4f s\n", pass, n, tets->count, crew->whole->noted.count,
                    lm_seconds() - t0);
    }
    return gather_leftovers(crew, tets, job);
}

/* ---- The worst first ---- */

typedef LM_LIST(lm_keyed) ranking;

/* Positive floats order as their bits do. */
static uint64_t key_of(double quality)
{
    float rounded = (float)quality;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    return bits;
}

/* Adds the poor among some tets, drops entries that are out of date, and sorts. */
static lm_status rank(const lm_tets *mesh, const lm_indices *tets, double goal, ranking *poor, lm_job *job)
{
    for (size_t k = 0; k < tets->count; k++) {
        double quality = lm_quality_of(mesh, mesh->tets[tets->items[k]].node);
        if (quality < goal)
            LM_TRY(LM_PUSH(*poor, ((lm_keyed){key_of(quality), tets->items[k]}), job));
    }
    return lm_sort_keyed(poor->items, poor->count, job);
}

static lm_status mend_worst(lm_crew *crew, const plan *p, lm_indices *tets, size_t budget, ranking *poor, lm_job *job)
{
    const lm_tets *mesh = crew->whole->mesh;
    lm_task task = {"improving", LM_EACH_TET, mend_tet, p, .new_tets = 8, .new_nodes = 0.5, .effort = 100};
    size_t batch = budget / (size_t)TUNE(BATCHES, 12) + 1;
    for (size_t spent = 0; spent < budget;) {
        double t0 = lm_seconds();
        LM_TRY(rank(mesh, tets, p->goal, poor, job));
        tets->count = 0;
        size_t taken = 0;
        for (; taken < poor->count && tets->count < batch; taken++) {
            const lm_tet *tet = &mesh->tets[poor->items[taken].item];
            if (lm_tet_is_rock(tet) && key_of(lm_quality_of(mesh, tet->node)) == poor->items[taken].key)
                LM_TRY(LM_PUSH(*tets, poor->items[taken].item, job));
        }
        if (tets->count == 0)
            break;
        memmove(poor->items, poor->items + taken, (poor->count -= taken) * sizeof *poor->items);
        spent += tets->count;
        size_t n = tets->count;
        LM_TRY(lm_sweep(crew, &task, tets->items, tets->count, job));
        lm_crew_take_changed(crew, tets);
        if (getenv("V"))
            fprintf(stderr, "  worst: %zu of %zu, stuck %zu %.4f s\n", n, poor->count, crew->whole->noted.count,
                    lm_seconds() - t0);
    }
    return LM_OK;
}

lm_status lm_mend(lm_crew *crew, lm_indices *tets, lm_job *job)
{
    plan p = {lm_quality_of_angle(TUNE(HOPE, 10)), lm_quality_of_angle(TUNE(GOAL, 23.5)),
              lm_quality_of_angle(TUNE(ENOUGH, 28)), 0};
    size_t budget = (size_t)(TUNE(MP1, 1) * (TUNE(B0, 100) + (double)tets->count / TUNE(B1, 200)));
    LM_TRY(mend_all(crew, &p, tets, (int)TUNE(MP0, 2), job));
    p.hopeless = 0;
    p.growth = (int)TUNE(GROW, 4);
    p.goal = lm_quality_of_angle(TUNE(GOAL1, 23));
    ranking poor = {0};
    lm_status status = mend_worst(crew, &p, tets, budget, &poor, job);
    free(poor.items);
    crew->whole->noted.count = 0;
    return status;
}
