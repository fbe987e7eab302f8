/* Model3d: a list of surfaces, their parts, and the parts round each region. The surfaces follow it as TSurf objects.
 */
#include "plugin/formats/gocad/reader.h"
#include "plugin/io/words.h"
#include "plugin/objects/names.h"

#include <inttypes.h>

typedef struct {
    char *surface, *geological_type;
    size_t line;
    lm_wall wall; /* set once the surfaces are read */
} model_face;

typedef struct {
    size_t surface_count;
    LM_LIST(model_face) faces;
    lm_table face_of_id;
    size_t first_shape, first_region;
} model_reader;

static lm_status read_surface(lm_gocad_object *object, char *rest)
{
    (void)rest;
    ((model_reader *)object->reader)->surface_count++;
    return LM_OK;
}

/* The key triangle on the next lines is skipped: it only gives a sign, and regions are found from the geometry. */
static lm_status read_face(lm_gocad_object *object, char *rest)
{
    model_reader *reader = object->reader;
    int64_t id;
    LM_TRY(lm_input_integer(object->input, &rest, "a TFACE id", 1, INT32_MAX, &id));
    LM_TRY(lm_table_put(&reader->face_of_id, lm_id_key(id), (lm_index)reader->faces.count, object->job));
    LM_TRY(LM_PUSH(reader->faces, (model_face){.line = lm_input_line_number(object->input)}, object->job));
    LM_TRY(lm_name_set(&LM_LAST(reader->faces)->geological_type, lm_next_word(&rest), object->job));
    return lm_name_set(&LM_LAST(reader->faces)->surface, lm_rest_of_line(rest), object->job);
}

/* Until the surfaces are read, a wall's `shape` is the index of its face. The Universe has a NULL region. */
static lm_status read_walls(lm_gocad_object *object, lm_declared_region *region)
{
    model_reader *reader = object->reader;
    for (;;) {
        char *cursor;
        LM_TRY(lm_gocad_next_line(object->file, &cursor));
        if (!cursor)
            return LM_INPUT_FAIL(object->input, "the file is cut off in a REGION");
        while (*(cursor = lm_skip_blanks(cursor)) && *cursor != '#') {
            int64_t id;
            LM_TRY(
                lm_input_integer(object->input, &cursor, "a signed TFACE id or a final 0", -INT32_MAX, INT32_MAX, &id));
            if (id == 0)
                return LM_OK;
            lm_wall wall = {.shape = lm_table_get(&reader->face_of_id, lm_id_key(llabs(id))), .before = id > 0};
            if (region && wall.shape == LM_NONE)
                return LM_INPUT_FAIL(object->input, "region \"%s\" lists TFACE %" PRId64 ", which is not declared",
                                     region->name, id < 0 ? -id : id);
            if (region)
                LM_TRY(LM_PUSH(region->walls, wall, object->job));
        }
    }
}

static lm_status read_region(lm_gocad_object *object, char *rest)
{
    lm_collection *collection = object->file->collection;
    int64_t id;
    LM_TRY(lm_input_integer(object->input, &rest, "a REGION id", 0, INT32_MAX, &id));
    const char *name = lm_rest_of_line(rest);
    if (lm_same_word(name, "Universe"))
        return read_walls(object, NULL);
    LM_TRY(LM_PUSH(collection->regions, (lm_declared_region){0}, object->job));
    lm_declared_region *region = LM_LAST(collection->regions);
    if (*name)
        LM_TRY(lm_name_set(&region->name, name, object->job));
    else
        LM_TRY(lm_name_format(&region->name, object->job, "region_%zu", collection->regions.count));
    return read_walls(object, region);
}

static lm_status read_surfaces(lm_gocad_object *object, const model_reader *reader)
{
    const lm_collection *collection = object->file->collection;
    for (size_t found = 0, next = reader->first_shape; found < reader->surface_count;) {
        char *line;
        LM_TRY(lm_gocad_next_line(object->file, &line));
        if (!line)
            return LM_INPUT_FAIL(object->input, "the file is cut off: model \"%s\" lists %zu surfaces, but %zu follow",
                                 object->name, reader->surface_count, found);
        if (lm_take_keyword(&line, "GOCAD"))
            LM_TRY(lm_gocad_read_object(object->file, line, &object->frame));
        for (; next < collection->shapes.count; next++)
            found += collection->shapes.items[next].kind == LM_TSURF;
    }
    return LM_OK;
}

/* The first surface with a part that no face has taken, and of this name unless that is NULL. */
static size_t find_free_part(const lm_collection *collection, size_t first, const size_t *taken, const char *name)
{
    for (size_t s = first; s < collection->shapes.count; s++) {
        const lm_shape *shape = &collection->shapes.items[s];
        if (shape->kind == LM_TSURF && taken[s - first] < shape->part_starts.count &&
            (!name || strcmp(shape->name, name) == 0))
            return s;
    }
    return SIZE_MAX;
}

/* The faces of a surface are its parts in order. Where the names differ, the order of the surfaces decides. */
static lm_status match_parts(lm_gocad_object *object, model_reader *reader, size_t *taken)
{
    lm_collection *collection = object->file->collection;
    for (size_t f = 0; f < reader->faces.count; f++) {
        model_face *face = &reader->faces.items[f];
        size_t s = find_free_part(collection, reader->first_shape, taken, face->surface);
        if (s == SIZE_MAX)
            s = find_free_part(collection, reader->first_shape, taken, NULL);
        if (s == SIZE_MAX)
            return LM_FAIL(object->job, LM_BAD_INPUT,
                           "%s:%zu: surface \"%s\" has no part left for this TFACE; the "
                           "file may be cut off",
                           lm_input_name(object->input), face->line, face->surface);
        lm_shape *shape = &collection->shapes.items[s];
        size_t part = taken[s - reader->first_shape]++, first = shape->part_starts.items[part];
        size_t end = part + 1 < shape->part_starts.count ? shape->part_starts.items[part + 1] : shape->cell_count;
        face->wall = (lm_wall){.shape = s, .first_triangle = first, .triangle_count = end - first};
        if (!shape->geological_type && *face->geological_type && !lm_same_word(face->geological_type, "none"))
            LM_TRY(lm_name_set(&shape->geological_type, face->geological_type, object->job));
    }
    return LM_OK;
}

static lm_status read_and_resolve(lm_gocad_object *object, model_reader *reader)
{
    static const lm_gocad_record records[] = {
        {"TSURF", read_surface}, {"TFACE", read_face}, {"REGION", read_region}, {NULL, NULL}};
    lm_collection *collection = object->file->collection;
    LM_TRY(lm_gocad_read_records(object, &(lm_gocad_grammar){.records = records}, reader));
    if (!collection->name)
        LM_TRY(lm_name_set(&collection->name, object->name, object->job));
    size_t end_region = collection->regions.count, *taken;
    LM_TRY(read_surfaces(object, reader));
    LM_TRY(LM_NEW_ZEROS(taken, collection->shapes.count - reader->first_shape, object->job));
    lm_status status = match_parts(object, reader, taken);
    free(taken);
    LM_TRY(status);
    for (size_t r = reader->first_region; r < end_region; r++) {
        for (size_t w = 0; w < collection->regions.items[r].walls.count; w++) {
            lm_wall *wall = &collection->regions.items[r].walls.items[w];
            bool before = wall->before;
            *wall = reader->faces.items[wall->shape].wall;
            wall->before = before;
        }
    }
    return LM_OK;
}

lm_status lm_gocad_read_model(lm_gocad_object *object)
{
    const lm_collection *collection = object->file->collection;
    model_reader reader = {.first_shape = collection->shapes.count, .first_region = collection->regions.count};
    lm_status status = read_and_resolve(object, &reader);
    for (size_t i = 0; i < reader.faces.count; i++) {
        free(reader.faces.items[i].surface);
        free(reader.faces.items[i].geological_type);
    }
    free(reader.faces.items);
    lm_table_release(&reader.face_of_id);
    return status;
}
