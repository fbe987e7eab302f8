#include "plugin/formats/gocad/reader.h"

#include <inttypes.h>

/* LM_NONE for an id that no line has defined. */
static lm_index vertex_of(const lm_gocad_vertices *vertices, int64_t id)
{
    lm_index vertex = lm_table_get(&vertices->other_ids, lm_id_key(id));
    uint64_t place = (uint64_t)id - (uint64_t)vertices->first_id;
    return vertex == LM_NONE && place < vertices->sequence ? (lm_index)place : vertex;
}

static lm_status read_id(lm_gocad_object *object, char **cursor, int64_t *id)
{
    return lm_input_integer(object->input, cursor, "a vertex id", INT64_MIN, INT64_MAX, id);
}

static lm_status read_known_id(lm_gocad_object *object, char **cursor, int64_t *id, lm_index *vertex)
{
    LM_TRY(read_id(object, cursor, id));
    *vertex = vertex_of(&object->vertices, *id);
    if (*vertex >= object->vertices.originals.count)
        return LM_INPUT_FAIL(object->input, "vertex %" PRId64 " is not defined above this line", *id);
    return LM_OK;
}

/* Reads the id of the vertex that comes next. */
static lm_status define_id(lm_gocad_object *object, char **cursor)
{
    lm_gocad_vertices *vertices = &object->vertices;
    size_t count = vertices->originals.count;
    int64_t id;
    LM_TRY(read_id(object, cursor, &id));
    if (count == LM_MAX_NODES)
        return LM_INPUT_FAIL(object->input, "there are more vertices than the limit of %zu", LM_MAX_NODES);
    if (count == 0)
        vertices->first_id = id;
    if (id > vertices->highest_id)
        vertices->highest_id = id;
    if (vertices->sequence == count && (uint64_t)id - (uint64_t)vertices->first_id == count) {
        vertices->sequence++;
        return LM_OK;
    }
    lm_index namesake = vertex_of(vertices, id);
    if (namesake != LM_NONE && namesake >= vertices->part_start)
        return LM_INPUT_FAIL(object->input, "vertex %" PRId64 " is defined twice; give each vertex its own id", id);
    return lm_table_put(&vertices->other_ids, lm_id_key(id), (lm_index)count, object->job);
}

static lm_status add_vertex(lm_gocad_object *object, char *rest, bool has_values)
{
    lm_gocad_vertices *vertices = &object->vertices;
    double point[3];
    LM_TRY(define_id(object, &rest));
    LM_TRY(lm_input_point(object->input, &rest, point));
    LM_TRY(lm_push_point(&vertices->xyz, point, object->job));
    LM_TRY(LM_PUSH(vertices->originals, (lm_index)vertices->originals.count, object->job));
    return lm_columns_read_row(&vertices->columns, rest, has_values, LM_NONE, object->input);
}

/* Without values of its own, an ATOM has those of the vertex that it repeats. */
static lm_status read_atom(lm_gocad_object *object, char *rest)
{
    lm_gocad_vertices *vertices = &object->vertices;
    char *own_id = rest;
    int64_t id;
    lm_index other;
    LM_TRY(read_id(object, &rest, &id));
    LM_TRY(read_known_id(object, &rest, &id, &other));
    LM_TRY(define_id(object, &own_id));
    double point[3];
    memcpy(point, &vertices->xyz.items[3 * (size_t)other], sizeof point);
    lm_index original = vertices->originals.items[other];
    LM_TRY(lm_push_point(&vertices->xyz, point, object->job));
    LM_TRY(LM_PUSH(vertices->originals, original, object->job));
    return lm_columns_read_row(&vertices->columns, rest, false, other, object->input);
}

static lm_status read_vrtx(lm_gocad_object *object, char *rest)
{
    return add_vertex(object, rest, false);
}

static lm_status read_pvrtx(lm_gocad_object *object, char *rest)
{
    return add_vertex(object, rest, true);
}

const lm_gocad_record LM_GOCAD_VERTEX_RECORDS[] = {
    {"PVRTX", read_pvrtx},     {"VRTX", read_vrtx},        {"PATOM", read_atom}, {"ATOM", read_atom},
    {"SHAREDVRTX", read_atom}, {"SHAREDPVRTX", read_atom}, {NULL, NULL},
};

lm_status lm_gocad_read_corners(lm_gocad_object *object, char **cursor, int count, lm_indices *corners)
{
    int64_t id = 0;
    for (int i = 0; i < count; i++) {
        lm_index vertex;
        LM_TRY(read_known_id(object, cursor, &id, &vertex));
        LM_TRY(LM_PUSH(*corners, vertex, object->job));
    }
    /* The line is complete if it ends with an id that is not the start of a longer one. */
    if (!**cursor && !object->cell_columns.width && id > object->vertices.highest_id / 10)
        object->sound_line = lm_input_line_number(object->input);
    return LM_OK;
}

void lm_gocad_vertices_release(lm_gocad_vertices *vertices)
{
    free(vertices->xyz.items);
    free(vertices->originals.items);
    lm_columns_release(&vertices->columns);
    lm_table_release(&vertices->other_ids);
    *vertices = (lm_gocad_vertices){0};
}
