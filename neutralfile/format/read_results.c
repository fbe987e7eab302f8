/* The sections of a Neutral File that hold results. Each step replaces the one before. */
#include "neutralfile/format/labels.h"
#include "neutralfile/format/reader.h"
#include "plugin/io/words.h"

#include <string.h>

enum { MOST_COLUMNS = 256, MOST_GAUSS_POINTS = 64 };

/* The columns stay, since a later step need not name them again. */
static void enter_step(lm_reader *reader)
{
    if (!reader->new_step)
        return;
    lm_results *results = &reader->file->results;
    for (int kind = 0; kind < LM_FIELD_KINDS; kind++) {
        results->fields[kind].records.count = results->fields[kind].values.count = 0;
        reader->ignoring[kind] = false;
    }
    results->step_count++;
    reader->new_step = false;
}

static lm_status skip_name_if_any(lm_scanner *scanner)
{
    bool more;
    const char *name;
    LM_TRY(lm_scan_has_more(scanner, &more));
    return more && !lm_is_digit(*scanner->cursor) ? lm_scan_string(scanner, "a name", &name) : LM_OK;
}

/* Displacements or reactions. The rotations or moments that end each record mean nothing in a solid. */
static lm_status read_vectors(lm_reader *reader, lm_field *field)
{
    lm_scanner *scanner = &reader->scanner;
    lm_index count, id;
    LM_TRY(lm_field_start_vectors(field, reader->job));
    LM_TRY(lm_scan_count(scanner, &count));
    LM_TRY(skip_name_if_any(scanner));
    while (count--) {
        double *row, unused[3];
        LM_TRY(lm_scan_id(scanner, "a node id", &id));
        LM_TRY(lm_field_add_record(field, id, 1, &row, reader->job));
        LM_TRY(lm_scan_doubles(scanner, "a result", 3, row));
        LM_TRY(lm_scan_doubles(scanner, "a result", 3, unused));
    }
    return LM_OK;
}

static lm_status read_columns(lm_reader *reader, lm_field_kind kind, bool *known)
{
    lm_scanner *scanner = &reader->scanner;
    lm_field *field = &reader->file->results.fields[kind];
    if (field->records.count) {
        lm_warn(reader->job, "%s:%zu: a second section %%%s in one step is ignored", lm_input_name(scanner->input),
                scanner->label_line, scanner->label);
        reader->ignoring[kind] = true;
        *known = false;
        return LM_OK;
    }
    lm_results_field_release(field);
    lm_index count;
    LM_TRY(lm_scan_integer(scanner, "the number of results", 0, MOST_COLUMNS, &count));
    while (count--) {
        const char *name;
        LM_TRY(lm_scan_string(scanner, "a result's name", &name));
        LM_TRY(lm_field_add_column(field, name, reader->job));
    }
    return LM_OK;
}

static lm_status read_rows(lm_reader *reader, lm_field *field, bool at_gauss, lm_index count)
{
    lm_scanner *scanner = &reader->scanner;
    while (count--) {
        lm_index id, row_count = 1;
        double *rows;
        LM_TRY(lm_scan_id(scanner, at_gauss ? "an element id" : "a node id", &id));
        if (at_gauss)
            LM_TRY(lm_scan_integer(scanner, "the number of Gauss points", 0, MOST_GAUSS_POINTS, &row_count));
        if (!row_count)
            continue;
        LM_TRY(lm_field_add_record(field, id, row_count, &rows, reader->job));
        LM_TRY(lm_scan_doubles(scanner, "a result", row_count * field->columns.count, rows));
    }
    return LM_OK;
}

static lm_status read_all_numbers(lm_reader *reader)
{
    for (reader->numbers.count = 0;;) {
        bool more;
        double number;
        LM_TRY(lm_scan_has_more(&reader->scanner, &more));
        if (!more)
            return LM_OK;
        LM_TRY(lm_scan_doubles(&reader->scanner, "a result", 1, &number));
        LM_TRY(LM_PUSH(reader->numbers, number, reader->job));
    }
}

/* A record does not say how many nodes it has, and the file may lack the mesh: the section's length tells. */
static lm_status read_tet_node_rows(lm_reader *reader, lm_field *field, size_t count)
{
    LM_TRY(read_all_numbers(reader));
    size_t width = field->columns.count, size = reader->numbers.count == count * (1 + 4 * width) ? 4 : 10;
    if (reader->numbers.count != count * (1 + size * width))
        return LM_INPUT_FAIL(reader->scanner.input,
                             "section %%%s of line %zu does not hold %zu tets of 4 or 10 rows; is it cut off?",
                             reader->scanner.label, reader->scanner.label_line, count);
    for (size_t i = 0; i < count; i++) {
        const double *record = reader->numbers.items + i * (1 + size * width);
        if (record[0] < 0 || record[0] >= LM_NONE || record[0] != floor(record[0]))
            return LM_INPUT_FAIL(reader->scanner.input, "record %zu of section %%%s starts with %g, not an element id",
                                 i + 1, reader->scanner.label, record[0]);
        double *rows;
        LM_TRY(lm_field_add_record(field, (lm_index)record[0], size, &rows, reader->job));
        for (size_t k = 0; k < size; k++)
            memcpy(rows + width * lm_listed_node(size, k), record + 1 + width * k, width * sizeof *rows);
    }
    return LM_OK;
}

static lm_status read_data(lm_reader *reader, lm_field_kind kind, bool *known)
{
    lm_field *field = &reader->file->results.fields[kind];
    *known = !reader->ignoring[kind];
    if (!*known)
        return LM_OK;
    lm_index count;
    LM_TRY(lm_scan_count(&reader->scanner, &count));
    if (count && !field->columns.count)
        return LM_INPUT_FAIL(reader->scanner.input, "these results have no names; a section %%%s must come first",
                             lm_field_labels[kind]);
    if (kind == LM_AT_TET_NODES)
        return read_tet_node_rows(reader, field, count);
    return read_rows(reader, field, kind == LM_AT_GAUSS, count);
}

lm_status lm_read_result_section(lm_reader *reader, bool *known)
{
    const char *label = reader->scanner.label;
    if (!strcmp(label, LM_STEP_LABEL))
        reader->new_step = true;
    for (lm_field_kind kind = 0; kind < LM_FIELD_KINDS; kind++) {
        size_t length = strlen(lm_field_labels[kind]);
        if (strncmp(label, lm_field_labels[kind], length) != 0)
            continue;
        bool vectors = kind == LM_DISPLACEMENTS || kind == LM_REACTIONS, data = !strcmp(label + length, ".DATA");
        if (label[length] && (vectors || !data))
            continue;
        *known = true;
        enter_step(reader);
        if (vectors)
            return read_vectors(reader, &reader->file->results.fields[kind]);
        return data ? read_data(reader, kind, known) : read_columns(reader, kind, known);
    }
    *known = false;
    return LM_OK;
}
