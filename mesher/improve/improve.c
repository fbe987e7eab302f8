#include "mesher/improve/improve.h"

#include <stdio.h>
static lm_status improve(lm_crew *crew, lm_indices *tets, lm_job *job)
{
    double t0 = lm_seconds();
    LM_TRY(lm_list_rock(crew->whole->mesh, tets, job));
    LM_TRY(lm_polish(crew, tets, job));
    if (getenv("V"))
        fprintf(stderr, "  polish %.4f\n", lm_seconds() - t0);
    LM_TRY(lm_list_rock(crew->whole->mesh, tets, job));
    return lm_mend(crew, tets, job);
}

lm_status lm_improve(lm_crew *crew, lm_job *job)
{
    lm_indices tets = {0};
    crew->whole->tracking = true;
    lm_status status = improve(crew, &tets, job);
    crew->whole->tracking = false;
    free(tets.items);
    return status;
}
