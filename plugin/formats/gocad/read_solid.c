/* The records of TSolid and LightTSolid. */
#include "plugin/formats/gocad/solid_draft.h"
#include "plugin/io/words.h"

#include <stdio.h>

typedef struct {
    lm_solid_draft draft;
    lm_index region, surface; /* of the records to come, or LM_NONE before the first */
    bool named_volume;
} solid_reader;

static lm_status read_note(lm_gocad_object *object, char *value)
{
    solid_reader *reader = object->reader;
    return lm_notes_read(&reader->draft.notes, value, &reader->draft.solid, object->input);
}

/* Volumes of one name are one region, and each unnamed one is its own. */
static lm_status read_volume(lm_gocad_object *object, char *rest)
{
    solid_reader *reader = object->reader;
    lm_name_table *names = &reader->draft.region_names;
    const char *name = lm_rest_of_line(rest);
    char numbered[sizeof "region_" + 3 * sizeof(size_t)];
    snprintf(numbered, sizeof numbered, "region_%zu", names->list.count + 1);
    reader->named_volume = *name != '\0';
    object->vertices.part_start = object->vertices.originals.count;
    return lm_name_table_intern(names, *name ? name : numbered, &reader->region, object->job);
}

static lm_status read_tet(lm_gocad_object *object, char *rest)
{
    solid_reader *reader = object->reader;
    lm_solid_draft *draft = &reader->draft;
    if (draft->tet_regions.count == LM_MAX_TETS)
        return LM_INPUT_FAIL(object->input, "there are more tets than the limit of %zu", LM_MAX_TETS);
    if (reader->region == LM_NONE)
        LM_TRY(read_volume(object, (char[]){""}));
    LM_TRY(lm_gocad_read_corners(object, &rest, 4, &draft->corners));
    LM_TRY(LM_PUSH(draft->tet_regions, reader->region, object->job));
    return lm_columns_read_row(&object->cell_columns, rest, false, LM_NONE, object->input);
}

/* Only the region is taken from CTETRA, since writers disagree on the order of its faces. */
static lm_status read_tet_region(lm_gocad_object *object, char *rest)
{
    solid_reader *reader = object->reader;
    lm_solid_draft *draft = &reader->draft;
    if (reader->named_volume || !draft->tet_regions.count)
        return LM_OK;
    const char *name = lm_next_word(&rest);
    return *name ? lm_name_table_intern(&draft->region_names, name, LM_LAST(draft->tet_regions), object->job) : LM_OK;
}

static lm_status read_surface(lm_gocad_object *object, char *rest)
{
    solid_reader *reader = object->reader;
    lm_solid_draft *draft = &reader->draft;
    const char *name = lm_rest_of_line(rest);
    LM_TRY(lm_name_table_intern(&draft->surface_names, *name ? name : "surface", &reader->surface, object->job));
    if (reader->surface == draft->surface_corners.count)
        LM_TRY(LM_PUSH(draft->surface_corners, (lm_indices){0}, object->job));
    return LM_OK;
}

static lm_status read_triangle(lm_gocad_object *object, char *rest)
{
    solid_reader *reader = object->reader;
    if (reader->surface >= reader->draft.surface_corners.count)
        LM_TRY(read_surface(object, (char[]){""}));
    return lm_gocad_read_corners(object, &rest, 3, &reader->draft.surface_corners.items[reader->surface]);
}

/* It comes after all data, and the tets already know their regions. */
static lm_status skip_model_region(lm_gocad_object *object, char *rest)
{
    (void)rest;
    object->sound_line = lm_input_line_number(object->input);
    return LM_OK;
}

static lm_status read_and_add(lm_gocad_object *object, solid_reader *reader)
{
    static const lm_gocad_record records[] = {{"TETRA", read_tet},
                                              {"CTETRA", read_tet_region},
                                              {"TRGL", read_triangle},
                                              {"TVOLUME", read_volume},
                                              {"SURFACE", read_surface},
                                              {"MODEL_REGION", skip_model_region},
                                              {NULL, NULL}};
    LM_TRY(lm_gocad_read_records(object, &(lm_gocad_grammar){records, "TETRA_", read_note}, reader));
    if (!reader->draft.tet_regions.count)
        return LM_INPUT_FAIL(object->input, "solid \"%s\" has no TETRA%s", object->name,
                             object->has_end ? "" : "; the file is cut off");
    LM_TRY(lm_solid_draft_assemble(&reader->draft, object));
    LM_TRY(LM_PUSH(object->file->collection->solids, reader->draft.solid, object->job));
    reader->draft.solid = (lm_msolid){0};
    return LM_OK;
}

lm_status lm_gocad_read_solid(lm_gocad_object *object)
{
    solid_reader reader = {.region = LM_NONE, .surface = LM_NONE};
    lm_status status = read_and_add(object, &reader);
    lm_solid_draft *draft = &reader.draft;
    for (size_t i = 0; i < draft->surface_corners.count; i++)
        free(draft->surface_corners.items[i].items);
    free(draft->surface_corners.items);
    free(draft->corners.items);
    free(draft->tet_regions.items);
    lm_name_table_release(&draft->region_names);
    lm_name_table_release(&draft->surface_names);
    lm_notes_release(&draft->notes);
    lm_msolid_release(&draft->solid);
    return status;
}
