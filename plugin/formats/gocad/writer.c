#include "plugin/formats/gocad/writer.h"

#include <math.h>
#include <string.h>

#define USUAL_NO_DATA (-99999.0)

/* The usual mark, unless it is among the values. */
static double choose_no_data(const double *values, size_t count)
{
    double lowest = USUAL_NO_DATA;
    bool taken = false;
    for (size_t i = 0; i < count; i++) {
        taken = taken || values[i] == USUAL_NO_DATA;
        lowest = values[i] < lowest && isfinite(values[i]) ? values[i] : lowest;
    }
    return taken ? 10 * lowest : USUAL_NO_DATA;
}

lm_status lm_gocad_add_columns(lm_written_columns *columns, const lm_properties *properties, char *const *words,
                               size_t rows, lm_job *job)
{
    for (size_t i = 0; i < properties->count; i++) {
        const lm_property *property = &properties->items[i];
        lm_written_column column = {words ? words[i] : property->name, property->unit, property->components,
                                    property->values,
                                    choose_no_data(property->values, rows * (size_t)property->components)};
        LM_TRY(LM_PUSH(*columns, column, job));
    }
    return LM_OK;
}

lm_status lm_gocad_add_number_column(lm_written_columns *columns, const char *name, lm_job *job)
{
    return LM_PUSH(*columns, ((lm_written_column){.name = name, .components = 1, .no_data = USUAL_NO_DATA}), job);
}

/* The format has no escapes, so what would end a name, a line or a block is replaced. */
static void put_safely(lm_output *output, const char *text)
{
    for (; *text; text++) {
        char c = (unsigned char)*text < ' ' ? '_' : *text;
        lm_put_char(output, c == '"' ? '\'' : c == '{' ? '(' : c == '}' ? ')' : c);
    }
}

void lm_gocad_put_name(lm_output *output, const char *name)
{
    put_safely(output, name);
    lm_put_char(output, '\n');
}

void lm_gocad_put_word(lm_output *output, const char *word)
{
    bool quoted = !*word;
    for (const char *at = word; *at; at++)
        quoted = quoted || (unsigned char)*at <= ' ' || *at == '#' || *at == '\xa0';
    lm_put_text(output, quoted ? " \"" : " ");
    put_safely(output, word);
    lm_put_text(output, quoted ? "\"" : "");
}

/* In the order that OpenGeode requires. */
typedef enum { NAMES, RANGES, NO_DATA, CLASSES, KINDS, SUBCLASSES, SIZES, UNITS, DECLARATIONS } declaration;

static void put_declared(lm_output *output, declaration line, const lm_written_column *column)
{
    switch (line) {
    case RANGES:
        lm_put_text(output, " **none** **none**");
        break;
    case NO_DATA:
        lm_put_doubles(output, &column->no_data, 1);
        break;
    case KINDS:
        lm_put_text(output, " unknown");
        break;
    case SUBCLASSES:
        lm_put_text(output, " QUANTITY Float");
        break;
    case SIZES:
        lm_put_format(output, " %d", column->components);
        break;
    case UNITS:
        lm_gocad_put_word(output, column->unit && *column->unit ? column->unit : "none");
        break;
    default:
        lm_gocad_put_word(output, column->name);
    }
}

void lm_gocad_put_declarations(lm_output *output, const char *prefix, const lm_written_columns *columns)
{
    static const char *const keywords[DECLARATIONS] = {
        "PROPERTIES",     "PROP_LEGAL_RANGES",   "NO_DATA_VALUES", "PROPERTY_CLASSES",
        "PROPERTY_KINDS", "PROPERTY_SUBCLASSES", "ESIZES",         "UNITS"};
    for (declaration line = NAMES; columns->count && line < DECLARATIONS; line++) {
        lm_put_format(output, "%s%s", prefix, keywords[line]);
        for (size_t i = 0; i < columns->count; i++)
            put_declared(output, line, &columns->items[i]);
        lm_put_char(output, '\n');
    }
}

void lm_gocad_end_row(lm_output *output, const lm_written_columns *columns, size_t row, size_t number)
{
    for (size_t i = 0; i < columns->count; i++) {
        const lm_written_column *column = &columns->items[i];
        size_t width = (size_t)column->components;
        for (size_t k = width * row; k < width * (row + 1); k++) {
            lm_put_char(output, ' ');
            if (column->values)
                lm_put_double(output, isnan(column->values[k]) ? column->no_data : column->values[k]);
            else
                lm_put_integer(output, (int64_t)number);
        }
    }
    lm_put_char(output, '\n');
}

void lm_gocad_open_header(lm_output *output, const char *type, const char *name)
{
    lm_put_format(output, "GOCAD %s 1\nHEADER {\nname:", type);
    lm_gocad_put_name(output, name ? name : type);
}

static void put_record(lm_output *output, const char *keyword, const char *word)
{
    if (!word)
        return;
    lm_put_text(output, keyword);
    lm_gocad_put_word(output, word);
    lm_put_char(output, '\n');
}

static void put_axes(lm_output *output, const char *keyword, char *const words[3], const char *const defaults[3])
{
    lm_put_text(output, keyword);
    for (int axis = 0; axis < 3; axis++)
        lm_gocad_put_word(output, words[axis] ? words[axis] : defaults[axis]);
    lm_put_char(output, '\n');
}

void lm_gocad_close_header(lm_output *output, const lm_frame *frame)
{
    lm_put_text(output, "}\nGOCAD_ORIGINAL_COORDINATE_SYSTEM\n");
    put_record(output, "NAME", frame->name ? frame->name : "Default");
    put_record(output, "PROJECTION", frame->projection);
    put_record(output, "DATUM", frame->datum);
    put_axes(output, "AXIS_NAME", frame->axis_names, (const char *[]){"X", "Y", "Z"});
    put_axes(output, "AXIS_UNIT", frame->axis_units, (const char *[]){"m", "m", "m"});
    put_record(output, "ZPOSITIVE", frame->depth ? "Depth" : "Elevation");
    lm_put_text(output, "END_ORIGINAL_COORDINATE_SYSTEM\n");
}

void lm_gocad_put_point(lm_output *output, const lm_frame *frame, const double point[3])
{
    lm_put_doubles(output, (double[]){point[0], point[1], lm_frame_z(frame, point[2])}, 3);
}

void lm_gocad_start_vertex(lm_output *output, const lm_written_columns *columns, size_t id, const lm_frame *frame,
                           const double point[3])
{
    lm_put_text(output, columns->count ? "PVRTX " : "VRTX ");
    lm_put_integer(output, (int64_t)id);
    lm_gocad_put_point(output, frame, point);
}
