/* Geomview's OFF: counts, vertices, then faces that number the vertices from 0. */
#include "plugin/formats/polygons/polygons.h"
#include "plugin/io/words.h"

#include <inttypes.h>

static lm_status next_record(lm_input *input, char **line, const char *what)
{
    LM_TRY(lm_next_data_line(input, line));
    return *line ? LM_OK : LM_INPUT_FAIL(input, "the file is cut off: it ends before the last of its %s", what);
}

static lm_status read_face(lm_input *input, lm_soup *soup)
{
    char *cursor;
    int64_t size, vertex;
    LM_TRY(next_record(input, &cursor, "faces"));
    LM_TRY(lm_input_integer(input, &cursor, "a number of corners", 3, LM_MAX_CORNERS, &size));
    for (int64_t i = 0; i < size; i++) {
        LM_TRY(lm_input_integer(input, &cursor, "a vertex", 0, (int64_t)lm_soup_vertex_count(soup) - 1, &vertex));
        LM_TRY(LM_PUSH(soup->corners, (lm_index)vertex, lm_input_job(input)));
    }
    return lm_soup_close_polygon(soup, input);
}

/* The counts may follow the keyword on its line, even with no blank between. */
static lm_status read_counts(lm_input *input, int64_t *vertex_count, int64_t *face_count)
{
    char *cursor;
    LM_TRY(lm_next_data_line(input, &cursor));
    while (cursor && *cursor && !lm_after_prefix(cursor, "OFF"))
        cursor++;
    if (!cursor || !*cursor)
        return LM_INPUT_FAIL(input, "expected the keyword OFF");
    cursor += strlen("OFF");
    if (lm_take_keyword(&cursor, "BINARY"))
        return LM_INPUT_FAIL(input, "binary OFF is not supported; save the file as text");
    if (!*lm_skip_blanks(cursor))
        LM_TRY(next_record(input, &cursor, "counts"));
    LM_TRY(lm_input_integer(input, &cursor, "a number of vertices", 0, LM_MAX_NODES, vertex_count));
    return lm_input_integer(input, &cursor, "a number of faces", 0, LM_MAX_TRIANGLES, face_count);
}

/* Normals and colours may follow a record on its line, and are skipped. */
lm_status lm_off_read(lm_input *input, lm_soup *soup)
{
    char *line;
    int64_t vertex_count, face_count;
    LM_TRY(read_counts(input, &vertex_count, &face_count));
    for (int64_t i = 0; i < vertex_count; i++) {
        double point[3];
        LM_TRY(next_record(input, &line, "vertices"));
        LM_TRY(lm_input_point(input, &line, point));
        LM_TRY(lm_soup_add_vertex(soup, point, input));
    }
    for (int64_t i = 0; i < face_count; i++)
        LM_TRY(read_face(input, soup));
    LM_TRY(lm_next_data_line(input, &line));
    if (line)
        return LM_INPUT_FAIL(input,
                             "the file goes on after the %" PRId64 " vertices and %" PRId64
                             " faces that it announces; correct its counts",
                             vertex_count, face_count);
    return LM_OK;
}
