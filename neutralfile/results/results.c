#include "neutralfile/results/results.h"

#include "plugin/objects/names.h"

lm_status lm_field_add_column(lm_field *field, const char *name, lm_job *job)
{
    LM_TRY(LM_PUSH(field->columns, NULL, job));
    return lm_name_set(&field->columns.items[field->columns.count - 1], name, job);
}

lm_status lm_field_start_vectors(lm_field *field, lm_job *job)
{
    lm_results_field_release(field);
    LM_TRY(lm_field_add_column(field, "x", job));
    LM_TRY(lm_field_add_column(field, "y", job));
    return lm_field_add_column(field, "z", job);
}

lm_status lm_field_add_record(lm_field *field, lm_index id, size_t row_count, double **rows, lm_job *job)
{
    size_t size = row_count * field->columns.count;
    lm_record record = {id, (lm_index)row_count, field->values.count / field->columns.count};
    LM_TRY(LM_RESERVE(field->values, field->values.count + size, job));
    LM_TRY(LM_PUSH(field->records, record, job));
    *rows = field->values.items + field->values.count;
    field->values.count += size;
    return LM_OK;
}

void lm_results_field_release(lm_field *field)
{
    for (size_t c = 0; c < field->columns.count; c++)
        free(field->columns.items[c]);
    free(field->columns.items);
    free(field->records.items);
    free(field->values.items);
    *field = (lm_field){0};
}

bool lm_results_are_empty(const lm_results *results)
{
    for (int kind = 0; kind < LM_FIELD_KINDS; kind++)
        if (results->fields[kind].records.count)
            return false;
    return true;
}

void lm_results_release(lm_results *results)
{
    for (int kind = 0; kind < LM_FIELD_KINDS; kind++)
        lm_results_field_release(&results->fields[kind]);
    results->step_count = 0;
}
