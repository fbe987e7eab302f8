/* TSurf, PLine and VSet. */
#include "plugin/formats/gocad/reader.h"
#include "plugin/objects/names.h"

typedef struct {
    lm_shape_kind kind;
    lm_indices corners, part_starts;
} shape_reader;

static size_t cell_count(const shape_reader *reader)
{
    return reader->corners.count / reader->kind;
}

static lm_status open_first_part(shape_reader *reader, lm_job *job)
{
    return reader->part_starts.count ? LM_OK : LM_PUSH(reader->part_starts, 0, job);
}

/* An ILINE without SEG lines joins its vertices in order. */
static lm_status close_part(lm_gocad_object *object)
{
    shape_reader *reader = object->reader;
    size_t first_cell = reader->part_starts.count ? *LM_LAST(reader->part_starts) : 0;
    if (reader->kind != LM_PLINE || cell_count(reader) > first_cell)
        return LM_OK;
    for (size_t v = object->vertices.part_start + 1; v < object->vertices.originals.count; v++) {
        char no_values[] = "";
        LM_TRY(open_first_part(reader, object->job));
        LM_TRY(LM_PUSH(reader->corners, (lm_index)v - 1, object->job));
        LM_TRY(LM_PUSH(reader->corners, (lm_index)v, object->job));
        LM_TRY(lm_columns_read_row(&object->cell_columns, no_values, false, LM_NONE, object->input));
    }
    return LM_OK;
}

static lm_status start_part(lm_gocad_object *object, char *rest)
{
    (void)rest;
    shape_reader *reader = object->reader;
    if (reader->part_starts.count) /* vertices before the first part may be a pool for all parts */
        LM_TRY(close_part(object));
    object->vertices.part_start = object->vertices.originals.count;
    return reader->kind == LM_VSET ? LM_OK : LM_PUSH(reader->part_starts, (lm_index)cell_count(reader), object->job);
}

static lm_status read_cell(lm_gocad_object *object, char *rest)
{
    shape_reader *reader = object->reader;
    if (cell_count(reader) == LM_MAX_TRIANGLES)
        return LM_INPUT_FAIL(object->input, "there are more cells than the limit of %zu", LM_MAX_TRIANGLES);
    LM_TRY(open_first_part(reader, object->job));
    LM_TRY(lm_gocad_read_corners(object, &rest, (int)reader->kind, &reader->corners));
    return lm_columns_read_row(&object->cell_columns, rest, false, LM_NONE, object->input);
}

/* Borders follow all triangles and can be derived from them. */
static lm_status skip_border(lm_gocad_object *object, char *rest)
{
    (void)rest;
    object->sound_line = lm_input_line_number(object->input);
    return LM_OK;
}

static lm_status refuse_foreign_cell(lm_gocad_object *object, char *rest)
{
    (void)rest;
    return LM_INPUT_FAIL(object->input, "this kind of cell does not belong in the object; check the type after GOCAD");
}

/* Moves what was read into a new shape. */
static lm_status add_shape(lm_gocad_object *object, shape_reader *reader)
{
    lm_shape *shape;
    LM_TRY(lm_collection_add_shape(object->file->collection, reader->kind, object->name, &shape, object->job));
    shape->vertex_count = object->vertices.originals.count;
    shape->cell_count = cell_count(reader);
    shape->xyz = object->vertices.xyz.items;
    shape->cells = reader->corners.items;
    shape->part_starts = reader->part_starts;
    object->vertices.xyz = (lm_reals){0};
    reader->corners = reader->part_starts = (lm_indices){0};
    LM_TRY(lm_name_set(&shape->geological_type, object->geological_type, object->job));
    LM_TRY(lm_frame_copy(&shape->frame, &object->frame, object->job));
    LM_TRY(lm_columns_to_properties(&object->vertices.columns, &shape->vertex_properties, object->input));
    return lm_columns_to_properties(&object->cell_columns, &shape->cell_properties, object->input);
}

static lm_status read_and_add(lm_gocad_object *object, const lm_gocad_grammar *grammar, shape_reader *reader)
{
    LM_TRY(lm_gocad_read_records(object, grammar, reader));
    LM_TRY(close_part(object));
    bool empty = reader->kind == LM_VSET ? !object->vertices.originals.count : !reader->corners.count;
    if (empty && !object->has_end)
        return LM_INPUT_FAIL(object->input, "the file is cut off: \"%s\" stops before its data", object->name);
    return add_shape(object, reader);
}

static lm_status read_shape(lm_gocad_object *object, lm_shape_kind kind, const lm_gocad_record *records)
{
    shape_reader reader = {.kind = kind};
    const char *cell_prefix = kind == LM_TSURF ? "TRGL_" : kind == LM_PLINE ? "SEG_" : NULL;
    lm_status status = read_and_add(object, &(lm_gocad_grammar){records, cell_prefix, NULL}, &reader);
    free(reader.corners.items);
    free(reader.part_starts.items);
    return status;
}

lm_status lm_gocad_read_tsurf(lm_gocad_object *object)
{
    static const lm_gocad_record records[] = {{"TRGL", read_cell},
                                              {"TFACE", start_part},
                                              {"BORDER", skip_border},
                                              {"TETRA", refuse_foreign_cell},
                                              {NULL, NULL}};
    return read_shape(object, LM_TSURF, records);
}

lm_status lm_gocad_read_pline(lm_gocad_object *object)
{
    static const lm_gocad_record records[] = {
        {"SEG", read_cell}, {"ILINE", start_part}, {"TRGL", refuse_foreign_cell}, {NULL, NULL}};
    return read_shape(object, LM_PLINE, records);
}

lm_status lm_gocad_read_vset(lm_gocad_object *object)
{
    static const lm_gocad_record records[] = {{"SUBVSET", start_part}, {"TRGL", refuse_foreign_cell}, {NULL, NULL}};
    return read_shape(object, LM_VSET, records);
}
