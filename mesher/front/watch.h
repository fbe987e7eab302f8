/* The progress of fronts that run side by side. Only the caller's thread may talk to the job. */
#ifndef LM_FRONT_WATCH_H
#define LM_FRONT_WATCH_H

#include "mesher/base/job.h"
#include "mesher/geometry/vector.h"

typedef struct {
    double volume, filled;
    int cancelled;
} lm_watch;

static inline void lm_watch_cancel(lm_watch *watch)
{
    __atomic_store_n(&watch->cancelled, 1, __ATOMIC_RELAXED);
}

/* Adds to the volume filled. Fails with LM_CANCELLED on every thread once the host has asked to stop. */
static inline lm_status lm_watch_report(lm_watch *watch, double volume, lm_job *job)
{
    double filled;
#pragma omp atomic capture
    filled = watch->filled += volume;
    if (__atomic_load_n(&watch->cancelled, __ATOMIC_RELAXED))
        return LM_CANCELLED;
    lm_status status = lm_progress(job, "advancing the front", lm_min(lm_max(filled / watch->volume, 0), 1));
    if (status != LM_OK)
        lm_watch_cancel(watch);
    return status;
}

#endif
