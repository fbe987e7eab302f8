/* A file is a run of objects, which groups may nest. */
#include "plugin/formats/gocad/gocad.h"
#include "plugin/formats/gocad/reader.h"
#include "plugin/io/words.h"
#include "plugin/objects/names.h"

enum { MOST_NESTING = 64 };

static lm_status read_member(lm_gocad_object *group, char *rest)
{
    lm_collection *collection = group->file->collection;
    if (!collection->name)
        LM_TRY(lm_name_set(&collection->name, group->name, group->job));
    LM_TRY(lm_gocad_read_object(group->file, rest, &group->frame));
    group->sound_line = lm_input_line_number(group->input);
    return LM_OK;
}

static lm_status refuse_linked_member(lm_gocad_object *group, char *rest)
{
    return LM_INPUT_FAIL(group->input, "the group only points to its member \"%s\"; give the members' files instead",
                         lm_rest_of_line(rest));
}

static lm_status end_members(lm_gocad_object *group, char *rest)
{
    (void)rest;
    group->sound_line = lm_input_line_number(group->input);
    return LM_OK;
}

static lm_status read_group(lm_gocad_object *group)
{
    static const lm_gocad_record records[] = {
        {"GOCAD", read_member}, {"FILE", refuse_linked_member}, {"END_MEMBERS", end_members}, {NULL, NULL}};
    return lm_gocad_read_records(group, &(lm_gocad_grammar){.records = records}, NULL);
}

static lm_status skip_object(lm_gocad_file *file, const char *type)
{
    lm_warn(file->job, "%s:%zu: objects of type \"%.40s\" are not read, so this one is skipped",
            lm_input_name(file->input), lm_input_line_number(file->input), type);
    for (;;) {
        char *line;
        LM_TRY(lm_gocad_next_line(file, &line));
        char *cursor = line;
        if (!line || lm_take_keyword(&cursor, "END"))
            return LM_OK;
        if (lm_take_keyword(&cursor, "GOCAD")) {
            file->held_line = line;
            return LM_OK;
        }
    }
}

static lm_status read_with(lm_status (*read)(lm_gocad_object *), lm_gocad_file *file, const lm_frame *inherited)
{
    if (file->nesting == MOST_NESTING)
        return LM_INPUT_FAIL(file->input, "objects are nested deeper than the limit of %d", MOST_NESTING);
    lm_gocad_object object = {.file = file, .input = file->input, .job = file->job};
    file->nesting++;
    lm_status status = lm_frame_copy(&object.frame, inherited, file->job);
    if (status == LM_OK)
        status = read(&object);
    file->nesting--;
    free(object.name);
    free(object.geological_type);
    lm_frame_release(&object.frame);
    lm_gocad_vertices_release(&object.vertices);
    lm_columns_release(&object.cell_columns);
    return status;
}

lm_status lm_gocad_read_object(lm_gocad_file *file, char *type, const lm_frame *inherited)
{
    static const struct {
        const char *type;
        lm_status (*read)(lm_gocad_object *object);
    } readers[] = {
        {"TSurf", lm_gocad_read_tsurf},   {"PLine", lm_gocad_read_pline},     {"VSet", lm_gocad_read_vset},
        {"Model3d", lm_gocad_read_model}, {"TSolid", lm_gocad_read_solid},    {"LightTSolid", lm_gocad_read_solid},
        {"HomogeneousGroup", read_group}, {"HeterogeneousGroup", read_group}, {"HomogenousGroup", read_group},
    };
    const char *word = lm_next_word(&type);
    for (size_t i = 0; i < LM_COUNT(readers); i++)
        if (lm_same_word(word, readers[i].type))
            return read_with(readers[i].read, file, inherited);
    if (!lm_input_line_is_whole(file->input))
        return LM_INPUT_FAIL(file->input, "the file is cut off in the first line of an object");
    return skip_object(file, word);
}

static bool holds_geometry(char *line)
{
    static const char *const keywords[] = {"VRTX", "PVRTX", "TRGL", "TETRA", "SEG"};
    for (size_t i = 0; i < LM_COUNT(keywords); i++)
        if (lm_take_keyword(&line, keywords[i]))
            return true;
    return false;
}

lm_status lm_gocad_read(lm_input *input, const char *stem, lm_collection *collection)
{
    lm_gocad_file file = {.input = input, .job = lm_input_job(input), .collection = collection, .stem = stem};
    for (;;) {
        char *line;
        LM_TRY(lm_gocad_next_line(&file, &line));
        if (!line)
            return LM_OK;
        if (lm_take_keyword(&line, "GOCAD"))
            LM_TRY(lm_gocad_read_object(&file, line, &(lm_frame){0}));
        else if (holds_geometry(line))
            return LM_INPUT_FAIL(input, "this line is outside every object; an END comes too soon, or a line such as "
                                        "\"GOCAD TSurf 1\" is missing");
    }
}
