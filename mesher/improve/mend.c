/* Raises the worst quality. Each poor tet gets the cheap operations first, and the dear ones only if it stays poor. */
#include "mesher/base/sort.h"
#include "mesher/base/tune.h"
#include "mesher/improve/improve.h"
#include "mesher/improve/moves.h"

#include <stdio.h>

typedef struct {
    double goal;   /* tets of less quality are worked on */
    double enough; /* an operation stops on reaching this */
    int level;
} plan;

/* A tet that nothing helps is noted. */
static void mend_tet(lm_editor *editor, lm_index t, const void *context)
{
    const plan *p = context;
    const lm_tet *tet = &editor->mesh->tets[t];
    if (!lm_tet_is_rock(tet) || tet->queued)
        return;
    double quality = lm_quality_of(editor->mesh, tet->node);
    if (quality >= p->goal)
        return;
    bool changed = lm_try_edge_removal(editor, t, quality) || lm_try_smoothing(editor, t, quality, p->enough) ||
                   lm_try_cone(editor, t, quality, (size_t)TUNE(CONE, 30)) ||
                   (p->level > 0 && lm_try_insertion(editor, t, quality, p->enough, (int)TUNE(GROW, 6)));
    if (!changed && !editor->blocked)
        LM_ADD(editor, editor->noted, t);
}

static lm_status work_down(lm_crew *crew, const plan *p, lm_indices *tets, int passes, lm_job *job)
{
    lm_task task = {"improving", LM_EACH_TET, mend_tet, p, .new_tets = 0.05, .new_nodes = 0.01, .effort = 0.2};
    for (int pass = 0; pass < passes && tets->count > 0; pass++) {
        double t0 = lm_seconds();
        size_t n = tets->count;
        LM_TRY(lm_sweep(crew, &task, tets->items, tets->count, job));
        lm_crew_take_changed(crew, tets);
        if (getenv("V"))
            fprintf(stderr, "  mend %d.%d: %zu -> %zu, stuck %zu %.4f s\n", p->level, pass, n, tets->count,
                    crew->whole->noted.count, lm_seconds() - t0);
    }
    LM_TRY(lm_append(&crew->whole->noted, tets, job));
    for (size_t k = 0; k < crew->whole->noted.count; k++)
        lm_editor_touch(crew->whole, crew->whole->noted.items[k]);
    crew->whole->noted.count = 0;
    lm_crew_take_changed(crew, tets);
    return crew->whole->status;
}

lm_status lm_mend(lm_crew *crew, lm_indices *tets, lm_job *job)
{
    plan p = {lm_quality_of_angle(TUNE(GOAL, 24)), lm_quality_of_angle(TUNE(ENOUGH, 30)), 0};
    LM_TRY(work_down(crew, &p, tets, (int)TUNE(MP0, 4), job));
    p.level = 1;
    p.goal = lm_quality_of_angle(TUNE(GOAL1, 23));
    return work_down(crew, &p, tets, (int)TUNE(MP1, 8), job);
}
