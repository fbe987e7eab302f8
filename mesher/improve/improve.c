#include "mesher/improve/improve.h"

static lm_status improve(lm_crew *crew, const lm_ambition *ambition, lm_indices *tets, lm_job *job)
{
    LM_TRY(lm_select_tets(crew->whole->mesh, NULL, lm_is_rough, tets, job));
    LM_TRY(lm_polish(crew, ambition, tets, job));
    return lm_mend(crew, ambition, tets, job);
}

lm_status lm_improve(lm_crew *crew, lm_effort effort, lm_job *job)
{
    static const lm_ambition AMBITIONS[] = {
        [LM_EFFORT_FAST] = {.passes = 1, .later_passes = 0, .goal = 15, .budget = 1, .rounds = 1, .growth = 2},
        [LM_EFFORT_DEFAULT] = {.passes = 2, .later_passes = 3, .goal = 23, .budget = 5, .rounds = 3, .growth = 4},
        [LM_EFFORT_BEST] = {.passes = 6, .later_passes = 6, .goal = 30, .budget = 200, .rounds = 8, .growth = 8},
    };
    lm_indices tets = {0};
    crew->whole->tracking = true;
    lm_status status = improve(crew, &AMBITIONS[effort], &tets, job);
    crew->whole->tracking = false;
    free(tets.items);
    return status;
}
