/* The loop over an object's records, and those that every type has: the header and the coordinate system. */
#include "plugin/formats/gocad/notes.h"
#include "plugin/formats/gocad/reader.h"
#include "plugin/io/words.h"
#include "plugin/objects/names.h"

enum { KEYWORD_SIZE = 48 };

lm_status lm_gocad_next_line(lm_gocad_file *file, char **line)
{
    *line = file->held_line;
    file->held_line = NULL;
    while (!*line || !**line || **line == '#') {
        LM_TRY(lm_input_line(file->input, line));
        if (!*line)
            break;
        if (**line == '#' && lm_after_prefix(lm_skip_blanks(*line + 1), "CTETRA"))
            *line = lm_skip_blanks(*line + 1);
    }
    return LM_OK;
}

/* An entry is key:value or key=value. */
static lm_status read_header_entry(lm_gocad_object *object, const lm_gocad_grammar *grammar, char *entry)
{
    char *separator = entry + strcspn(entry, ":=");
    if (!*separator)
        return LM_OK;
    *separator = '\0';
    const char *key = lm_rest_of_line(entry);
    if (lm_same_word(key, "name")) {
        const char *name = lm_rest_of_line(separator + 1);
        return *name ? lm_name_set(&object->name, name, object->job) : LM_OK;
    }
    return grammar->note && lm_after_prefix(key, LM_NOTE_KEY) ? grammar->note(object, separator + 1) : LM_OK;
}

/* Takes off the brace that ends a block, which may follow the block's last entry. */
static bool closes_block(char *line)
{
    char *closing = strrchr(line, '}');
    bool closes = *line == '}' || (closing && !closing[1] && !strchr(line, '{'));
    if (closes)
        *(*line == '}' ? line : closing) = '\0';
    return closes;
}

/* `line` is what follows the opening brace. Blocks other than the header hold display settings. */
static lm_status read_block(lm_gocad_object *object, const lm_gocad_grammar *grammar, char *line, bool header)
{
    size_t opened = lm_input_line_number(object->input);
    for (;;) {
        bool last = closes_block(line);
        if (header)
            LM_TRY(read_header_entry(object, grammar, line));
        if (last)
            return LM_OK;
        LM_TRY(lm_gocad_next_line(object->file, &line));
        if (!line)
            return LM_INPUT_FAIL(object->input, "the file is cut off in the block that line %zu opens", opened);
        if (lm_take_keyword(&line, "VRTX") || lm_take_keyword(&line, "PVRTX"))
            return LM_INPUT_FAIL(object->input, "the block that line %zu opens has no }", opened);
    }
}

static lm_status read_header(lm_gocad_object *object, const lm_gocad_grammar *grammar, char *rest)
{
    char *line = rest;
    if (!strchr(line, '{')) {
        LM_TRY(lm_gocad_next_line(object->file, &line));
        if (!line || *line != '{') {
            object->file->held_line = line;
            return LM_OK;
        }
    }
    return read_block(object, grammar, strchr(line, '{') + 1, true);
}

static lm_status start_frame(lm_gocad_object *object, char *rest)
{
    (void)rest;
    lm_frame_release(&object->frame);
    return LM_OK;
}

static lm_status read_frame_name(lm_gocad_object *object, char *rest)
{
    return lm_name_set(&object->frame.name, lm_rest_of_line(rest), object->job);
}

static lm_status read_projection(lm_gocad_object *object, char *rest)
{
    return lm_name_set(&object->frame.projection, lm_rest_of_line(rest), object->job);
}

static lm_status read_datum(lm_gocad_object *object, char *rest)
{
    return lm_name_set(&object->frame.datum, lm_rest_of_line(rest), object->job);
}

static lm_status read_axes(lm_gocad_object *object, char *rest, char *words[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const char *word = lm_next_word(&rest);
        LM_TRY(lm_name_set(&words[axis], *word ? word : NULL, object->job));
    }
    return LM_OK;
}

static lm_status read_axis_names(lm_gocad_object *object, char *rest)
{
    return read_axes(object, rest, object->frame.axis_names);
}

static lm_status read_axis_units(lm_gocad_object *object, char *rest)
{
    char **units = object->frame.axis_units;
    LM_TRY(read_axes(object, rest, units));
    if (units[0] && !(units[1] && units[2]))
        return LM_INPUT_FAIL(object->input, "AXIS_UNIT needs a unit for each of x, y and z");
    return LM_OK;
}

static lm_status read_z_direction(lm_gocad_object *object, char *rest)
{
    const char *word = lm_next_word(&rest);
    object->frame.depth = lm_same_word(word, "Depth");
    if (!object->frame.depth && !lm_same_word(word, "Elevation"))
        return LM_INPUT_FAIL(object->input, "ZPOSITIVE must be Elevation or Depth, not \"%.40s\"", word);
    return LM_OK;
}

static lm_status read_geological_type(lm_gocad_object *object, char *rest)
{
    const char *word = lm_next_word(&rest);
    return lm_name_set(&object->geological_type, *word ? word : NULL, object->job);
}

static const lm_gocad_record COMMON_RECORDS[] = {
    {"GOCAD_ORIGINAL_COORDINATE_SYSTEM", start_frame},
    {"NAME", read_frame_name},
    {"PROJECTION", read_projection},
    {"DATUM", read_datum},
    {"AXIS_NAME", read_axis_names},
    {"AXIS_UNIT", read_axis_units},
    {"ZPOSITIVE", read_z_direction},
    {"GEOLOGICAL_TYPE", read_geological_type},
    {NULL, NULL},
};

/* Copies the keyword in upper case, and returns what follows it. */
static char *split_record(char *line, char keyword[KEYWORD_SIZE])
{
    size_t length = 0;
    for (; *line && !lm_is_blank(*line) && *line != '{' && *line != ':' && *line != '#'; line++)
        if (length + 1 < KEYWORD_SIZE)
            keyword[length++] = *line >= 'a' && *line <= 'z' ? (char)(*line - 'a' + 'A') : *line;
    keyword[length] = '\0';
    return line;
}

/* A # that is part of a name, as in "fault #2" or Well#7, starts no comment. */
static void cut_comment(char *rest)
{
    bool quoted = false, in_words = false;
    for (char *at = strchr(rest, '#') ? rest : NULL; at && *at; at++) {
        quoted ^= *at == '"';
        bool in_name = in_words && (lm_is_digit(at[1]) || !lm_is_blank(at[-1]));
        in_words = in_words || *at >= 'A' || *at & 0x80;
        if (*at == '#' && !quoted && !in_name) {
            *at = '\0';
            return;
        }
    }
}

static lm_gocad_record_fn *find_record(const lm_gocad_record *records, const char *keyword)
{
    while (records->keyword && (*records->keyword != *keyword || strcmp(records->keyword, keyword) != 0))
        records++;
    return records->read;
}

/* Lines with a keyword that is not known are skipped, as other readers do. */
static lm_status read_common(lm_gocad_object *object, const lm_gocad_grammar *grammar, const char *keyword, char *rest)
{
    if (strcmp(keyword, "HEADER") == 0)
        return read_header(object, grammar, rest);
    if (strcmp(keyword, "HDR") == 0)
        return read_header_entry(object, grammar, rest);
    cut_comment(rest);
    char *brace = strrchr(rest, '{');
    if (brace && strstr(keyword, "HEADER"))
        return read_block(object, grammar, brace + 1, false);
    lm_gocad_record_fn *read = find_record(COMMON_RECORDS, keyword);
    if (read)
        return read(object, rest);
    const char *for_cells = grammar->cell_prefix ? lm_after_prefix(keyword, grammar->cell_prefix) : NULL;
    if (for_cells)
        return lm_columns_declare(&object->cell_columns, for_cells, rest, object->input);
    return lm_columns_declare(&object->vertices.columns, keyword, rest, object->input);
}

/* Stops after END, before the next object, or at the end of the file. */
static lm_status read_until_end(lm_gocad_object *object, const lm_gocad_grammar *grammar)
{
    for (;;) {
        char *line, keyword[KEYWORD_SIZE];
        LM_TRY(lm_gocad_next_line(object->file, &line));
        if (!line)
            return LM_OK;
        char *rest = split_record(line, keyword);
        lm_gocad_record_fn *read = find_record(grammar->records, keyword);
        if (!read)
            read = find_record(LM_GOCAD_VERTEX_RECORDS, keyword);
        if (read) {
            cut_comment(rest);
            LM_TRY(read(object, rest));
        } else if (strcmp(keyword, "END") == 0) {
            object->has_end = true;
            return LM_OK;
        } else if (strcmp(keyword, "GOCAD") == 0 || strcmp(keyword, "END_MEMBERS") == 0) {
            object->file->held_line = line;
            return LM_OK;
        } else {
            LM_TRY(read_common(object, grammar, keyword, rest));
        }
    }
}

lm_status lm_gocad_read_records(lm_gocad_object *object, const lm_gocad_grammar *grammar, void *reader)
{
    object->reader = reader;
    LM_TRY(read_until_end(object, grammar));
    if (!object->name)
        LM_TRY(lm_name_set(&object->name, object->file->stem, object->job));
    for (size_t i = 2; i < object->vertices.xyz.count; i += 3)
        object->vertices.xyz.items[i] = lm_frame_z(&object->frame, object->vertices.xyz.items[i]);
    if (object->has_end)
        return LM_OK;
    size_t line = lm_input_line_number(object->input);
    if (!lm_input_line_is_whole(object->input) && object->sound_line != line)
        return LM_INPUT_FAIL(object->input,
                             "the file is cut off: \"%s\" stops within this line, with no END; if the "
                             "line is complete, add END below it",
                             object->name);
    lm_warn(object->job, "%s:%zu: \"%s\" has no END; check that the file is complete", lm_input_name(object->input),
            line, object->name);
    return LM_OK;
}
