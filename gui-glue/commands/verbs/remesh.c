#include "gui-glue/commands/verbs/verbs.h"
#include "neutralfile/deck/carry.h"
#include "plugin/objects/names.h"

typedef struct {
    lm_msolid old;
    bool *pinned;
    lm_lineage lineage;
    lm_tessellator_report report;
} remeshing;

static lm_status add_figure(lm_tessellator_report *report, const char *name, size_t count, lm_job *job)
{
    LM_TRY(LM_PUSH(report->figures, ((lm_figure){NULL, (double)count}), job));
    return lm_name_set(&LM_LAST(report->figures)->name, name, job);
}

static lm_status tell(lm_call *call, remeshing *work)
{
    const lm_patch *patch = &work->lineage.patch;
    LM_TRY(add_figure(&work->report, "removed_tets", patch->removed.count, call->job));
    LM_TRY(add_figure(&work->report, "added_tets", patch->tets.count, call->job));
    LM_TRY(add_figure(&work->report, "removed_nodes", patch->dropped.count, call->job));
    LM_TRY(add_figure(&work->report, "added_nodes", patch->nodes.count, call->job));
    LM_TRY(lm_tell_mesh(call, &work->report));
    fprintf(call->out, "replaced %zu of %zu tets (%.2g%%) by %zu\n", patch->removed.count, work->old.tet_count,
            100.0 * (double)patch->removed.count / (double)(work->old.tet_count + !work->old.tet_count),
            patch->tets.count);
    return LM_OK;
}

static lm_status remesh(lm_call *call, remeshing *work)
{
    const lm_settings *settings = call->settings;
    for (size_t i = 0; i < settings->inputs.count; i++)
        LM_TRY(lm_load_model(call, settings->inputs.items[i]));
    LM_TRY(lm_load_solid(call, settings->solid));
    work->old = call->solid;
    call->solid = (lm_msolid){0};

    double start = lm_seconds();
    LM_TRY(lm_conditions_pin_nodes(&work->old, &work->pinned, call->job));
    lm_remesher_options options = {settings->mesh.cracks, settings->mesh.engine, settings->mesh.effort, work->pinned};
    lm_status status = lm_remesher_run(&work->old, &call->model, &options, &call->solid, &work->lineage, call->job);
    LM_TRY(settings->inputs.count == 1 ? lm_blame(call, status, settings->inputs.items[0]) : status);
    LM_TRY(lm_conditions_carry(&work->old, &work->lineage, &call->solid, call->job));
    work->report.seconds = lm_seconds() - start;
    return tell(call, work);
}

lm_status lm_run_remesh(lm_call *call)
{
    LM_TRY(lm_check_solid_outputs(call));
    LM_TRY(lm_check_targets(call));
    remeshing work = {0};
    lm_status status = remesh(call, &work);
    lm_msolid_release(&work.old);
    free(work.pinned);
    lm_lineage_release(&work.lineage);
    lm_tessellator_report_release(&work.report);
    LM_TRY(status);
    LM_TRY(lm_store_solid(call));
    lm_tell_outputs(call);
    return LM_OK;
}
