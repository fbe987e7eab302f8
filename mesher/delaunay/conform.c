#include "mesher/delaunay/delaunay.h"

/* Recovery starts afresh this many times, each with another frame and order, before it gives up. After the first
 * few it may split a triangle rather than fail. */
enum { MOST_ATTEMPTS = 8, WHOLE_ATTEMPTS = 2 };

static lm_status attempt(const lm_conforming *task, lm_tets *mesh, lm_crew *crew, lm_recovery_figures *figures,
                         lm_job *job)
{
    double start = lm_seconds();
    lm_crew_release(crew);
    lm_tets_release(mesh);
    LM_TRY(lm_editor_new(&crew->whole, mesh, LM_WHOLE, job));
    LM_TRY(lm_triangulate_points(task, crew, (unsigned)figures->attempts++, job));
    figures->seconds_triangulating += lm_seconds() - start;
    unsigned rungs = task->rungs | (figures->attempts > WHOLE_ATTEMPTS ? LM_MAY_SPLIT_WALLS : 0);
    return lm_recover(task->complex, crew->whole, rungs, figures, job);
}

lm_status lm_conform(const lm_conforming *task, lm_tets *mesh, lm_crew *crew, lm_recovery_figures *figures, lm_job *job)
{
    lm_status status = LM_INTERNAL;
    while (status == LM_INTERNAL && figures->attempts < MOST_ATTEMPTS)
        status = attempt(task, mesh, crew, figures, job);
    LM_TRY(status);
    return lm_assign_regions(task->complex, task->voids, mesh, job);
}
