/* export, solve and import: from a solid to a deck, to results, and back. */
#include "gui-glue/commands/report/describe.h"
#include "gui-glue/commands/verbs/verbs.h"
#include "neutralfile/launch/launch.h"

lm_status lm_tell_deck(lm_call *call)
{
    lm_deck_summary summary;
    LM_TRY(lm_deck_summarise(&call->neutral.deck, &call->neutral.results, &summary, call->job));
    lm_describe_deck(call->out, &summary);
    return LM_OK;
}

static lm_status check_export_outputs(const lm_call *call, bool *wants_deck)
{
    lm_name_list outputs = call->settings->outputs;
    for (size_t i = 0; i < outputs.count; i++) {
        const char *path = outputs.items[i];
        if (lm_is_deck_path(path))
            *wants_deck = true;
        else if (!lm_is_in_memory(path) && lm_check_solid_path(path, NULL) != LM_OK)
            return LM_FAIL(call->job, LM_BAD_USAGE,
                           "%s: export writes a Neutral File (.nf, .dat) or a solid (.so, .lso, .vtu)", path);
    }
    return LM_OK;
}

lm_status lm_run_export(lm_call *call)
{
    const lm_settings *settings = call->settings;
    bool wants_deck = false;
    LM_TRY(check_export_outputs(call, &wants_deck));
    LM_TRY(lm_check_targets(call));
    if (settings->case_file) {
        LM_TRY(lm_case_read(settings->case_file, &call->study, call->job));
        LM_TRY(lm_arguments_add_case(call->arguments, &call->study, &call->model, call->job));
    }
    LM_TRY(lm_load_solid(call, settings->solid));
    if (settings->case_file)
        LM_TRY(lm_case_apply(&call->study, &call->solid, call->job));
    if (wants_deck) {
        lm_status status = lm_deck_from_solid(&call->solid, 1 + settings->quadratic, &call->neutral.deck, call->job);
        LM_TRY(lm_blame(call, status, settings->solid));
        LM_TRY(lm_tell_deck(call));
    }
    for (size_t i = 0; i < settings->outputs.count; i++) {
        const char *path = settings->outputs.items[i];
        LM_TRY(lm_is_deck_path(path) ? lm_stage_deck(call, path, settings->dialect) : lm_stage_solid(call, path));
    }
    LM_TRY(lm_commit_solid(call));
    lm_tell_outputs(call);
    return LM_OK;
}

lm_status lm_run_solve(lm_call *call)
{
    lm_name_list outputs = call->settings->outputs;
    for (size_t i = 0; i < outputs.count; i++)
        if (!lm_is_deck_path(outputs.items[i]))
            return LM_FAIL(call->job, LM_BAD_USAGE,
                           "%s: solve writes a Neutral File (.pos); import makes a solid of it", outputs.items[i]);
    LM_TRY(lm_check_targets(call));
    LM_TRY(lm_launch_solver(NULL, call->settings->input, outputs.items[0], call->job));
    LM_TRY(lm_neutral_read(outputs.items[0], &call->neutral, call->job));
    for (size_t i = 1; i < outputs.count; i++)
        LM_TRY(lm_stage_deck(call, outputs.items[i], call->neutral.dialect));
    LM_TRY(lm_outputs_commit(&call->outputs, call->job));
    LM_TRY(lm_tell_deck(call));
    lm_tell_outputs(call);
    return LM_OK;
}

lm_status lm_import_results(lm_call *call, const char *path)
{
    LM_TRY(
        lm_blame(call, lm_results_import(&call->neutral.results, &call->neutral.deck, &call->solid, call->job), path));
    lm_describe_properties(call->out, &call->solid, true);
    return LM_OK;
}

lm_status lm_run_import(lm_call *call)
{
    const lm_settings *settings = call->settings;
    LM_TRY(lm_check_solid_outputs(call));
    LM_TRY(lm_check_targets(call));
    LM_TRY(lm_neutral_read(settings->input, &call->neutral, call->job));
    if (settings->solid)
        LM_TRY(lm_load_solid(call, settings->solid));
    else if (call->neutral.deck.elements.count)
        LM_TRY(lm_blame(call, lm_deck_to_solid(&call->neutral.deck, &call->solid, call->job), settings->input));
    else
        return LM_FAIL(call->job, LM_BAD_INPUT,
                       "%s holds no mesh; name the solid too: lithomesh import SOLID %s -o OUT", settings->input,
                       settings->input);
    LM_TRY(lm_import_results(call, settings->input));
    LM_TRY(lm_store_solid(call));
    lm_tell_outputs(call);
    return LM_OK;
}
