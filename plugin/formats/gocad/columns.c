#include "plugin/formats/gocad/columns.h"

#include "plugin/io/number.h"
#include "plugin/io/words.h"
#include "plugin/objects/lookup.h"
#include "plugin/objects/names.h"

#include <math.h>

static lm_status fail_too_wide(lm_input *input)
{
    return LM_INPUT_FAIL(input, "the properties have more values than the limit of %d a line", LM_MAX_VALUES_A_ROW);
}

static lm_status declare_names(lm_columns *columns, char *rest, lm_input *input)
{
    lm_job *job = lm_input_job(input);
    while (*lm_skip_blanks(rest)) {
        if (++columns->width > LM_MAX_VALUES_A_ROW)
            return fail_too_wide(input);
        const char *name = lm_next_word(&rest);
        LM_TRY(LM_PUSH(columns->declared, ((lm_column){.components = 1, .no_data = NAN}), job));
        LM_TRY(lm_name_set(&LM_LAST(columns->declared)->name, *name ? name : "property", job));
    }
    return LM_OK;
}

static lm_status declare_sizes(lm_columns *columns, char *rest, lm_input *input)
{
    for (size_t i = 0; i < columns->declared.count; i++) {
        lm_column *column = &columns->declared.items[i];
        int64_t size;
        LM_TRY(lm_input_integer(input, &rest, "a size for each property (quote names that have blanks)", 1,
                                LM_MAX_VALUES_A_ROW, &size));
        columns->width = columns->width - (size_t)column->components + (size_t)size;
        column->components = (int)size;
    }
    return columns->width > LM_MAX_VALUES_A_ROW ? fail_too_wide(input) : LM_OK;
}

static lm_status declare_units(lm_columns *columns, char *rest, lm_job *job)
{
    for (size_t i = 0; i < columns->declared.count; i++) {
        const char *unit = lm_next_word(&rest);
        LM_TRY(lm_name_set(&columns->declared.items[i].unit, *unit && !lm_same_word(unit, "none") ? unit : NULL, job));
    }
    return LM_OK;
}

static void declare_no_data(lm_columns *columns, char *rest)
{
    for (size_t i = 0; i < columns->declared.count; i++) {
        char *word = lm_next_word(&rest);
        if (!lm_take_double(&word, &columns->declared.items[i].no_data))
            columns->declared.items[i].no_data = NAN;
    }
}

lm_status lm_columns_declare(lm_columns *columns, const char *keyword, char *rest, lm_input *input)
{
    /* FIELDS is the name that PROPERTIES had in early releases. */
    bool names = strcmp(keyword, "PROPERTIES") == 0 || strcmp(keyword, "FIELDS") == 0;
    bool sizes = strcmp(keyword, "ESIZES") == 0;
    if ((names || sizes) && columns->row_count)
        return LM_INPUT_FAIL(input, "%s must come before the first line that has values", keyword);
    if (names)
        return declare_names(columns, rest, input);
    if (sizes)
        return declare_sizes(columns, rest, input);
    if (strcmp(keyword, "NO_DATA_VALUES") == 0)
        declare_no_data(columns, rest);
    return strcmp(keyword, "UNITS") == 0 ? declare_units(columns, rest, lm_input_job(input)) : LM_OK;
}

lm_status lm_columns_read_row(lm_columns *columns, char *rest, bool required, lm_index like, lm_input *input)
{
    size_t width = columns->width, found = 0, start = columns->values.count;
    LM_TRY(LM_RESERVE(columns->values, start + width + 1, lm_input_job(input)));
    double *values = columns->values.items, surplus;
    while (found < width && lm_take_double(&rest, &values[start + found]))
        found++;
    if (found < width && (found || required || lm_parse_double(lm_skip_blanks(rest), &surplus))) {
        lm_input_expected(input, rest, "a value for each declared property");
        return LM_BAD_INPUT;
    }
    for (; found < width; found++)
        values[start + found] = like == LM_NONE ? NAN : values[width * like + found];
    if (*rest && !columns->surplus_line && lm_take_double(&rest, &surplus))
        columns->surplus_line = lm_input_line_number(input);
    columns->values.count += width;
    columns->row_count++;
    return LM_OK;
}

static lm_status add_properties(const lm_columns *columns, lm_name_table *names, lm_properties *properties, lm_job *job)
{
    size_t offset = 0;
    for (size_t c = 0; c < columns->declared.count; c++) {
        const lm_column *column = &columns->declared.items[c];
        const char *name;
        double *values;
        LM_TRY(lm_name_table_add_unique(names, column->name, &name, job));
        LM_TRY(lm_properties_add(properties, name, column->unit, column->components, columns->row_count, &values, job));
        for (size_t row = 0; row < columns->row_count; row++) {
            const double *given = &columns->values.items[row * columns->width + offset];
            for (int k = 0; k < column->components; k++)
                *values++ = given[k] == column->no_data ? NAN : given[k];
        }
        offset += (size_t)column->components;
    }
    return LM_OK;
}

lm_status lm_columns_to_properties(lm_columns *columns, lm_properties *properties, lm_input *input)
{
    if (columns->surplus_line)
        lm_warn(lm_input_job(input),
                "%s:%zu: the line has more numbers than PROPERTIES and ESIZES declare; the rest "
                "are skipped",
                lm_input_name(input), columns->surplus_line);
    lm_name_table names = {0};
    lm_status status = add_properties(columns, &names, properties, lm_input_job(input));
    lm_name_table_release(&names);
    lm_columns_release(columns);
    return status;
}

void lm_columns_release(lm_columns *columns)
{
    for (size_t i = 0; i < columns->declared.count; i++) {
        free(columns->declared.items[i].name);
        free(columns->declared.items[i].unit);
    }
    free(columns->declared.items);
    free(columns->values.items);
    *columns = (lm_columns){0};
}
