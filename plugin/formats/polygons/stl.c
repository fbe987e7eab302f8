/* STL, as text or binary. It repeats each vertex for every triangle, so equal ones are welded. */
#include "plugin/formats/polygons/polygons.h"
#include "plugin/io/words.h"

#include <math.h>

enum { TITLE_SIZE = 80, FACET_SIZE = 50, NORMAL_SIZE = 12 };

typedef struct {
    lm_input *input;
    lm_soup *soup;
    lm_table points;
    size_t solid_count;
    bool in_solid, in_facet;
} stl_reader;

static lm_status add_corner(stl_reader *reader, const double point[3])
{
    lm_soup *soup = reader->soup;
    lm_job *job = lm_input_job(reader->input);
    lm_index added = (lm_index)lm_soup_vertex_count(soup), vertex = added;
    LM_TRY(lm_soup_add_vertex(soup, point, reader->input));
    LM_TRY(lm_intern_point(&reader->points, soup->xyz.items, &vertex, job));
    if (vertex != added)
        soup->xyz.count -= 3;
    return LM_PUSH(soup->corners, vertex, job);
}

static lm_status read_line(stl_reader *reader, char *line)
{
    if (lm_take_keyword(&line, "vertex")) {
        double point[3];
        reader->in_facet = true;
        LM_TRY(lm_input_point(reader->input, &line, point));
        return add_corner(reader, point);
    }
    if (lm_after_prefix(line, "facet")) {
        if (reader->in_facet)
            return LM_INPUT_FAIL(reader->input, "a facet starts before the last one's endfacet");
        reader->in_facet = true;
    } else if (lm_take_keyword(&line, "endfacet") || lm_after_prefix(line, "end facet")) {
        reader->in_facet = false;
        return lm_soup_close_polygon(reader->soup, reader->input);
    } else if (lm_after_prefix(line, "endsolid") || lm_after_prefix(line, "end solid")) {
        reader->in_solid = false;
    } else if (lm_after_prefix(line, "solid")) {
        reader->in_solid = true;
        reader->solid_count++;
        return lm_soup_start_group(reader->soup, lm_rest_of_line(line + strlen("solid")), lm_input_job(reader->input));
    }
    return LM_OK;
}

static lm_status read_text(stl_reader *reader)
{
    for (;;) {
        char *line;
        LM_TRY(lm_input_line(reader->input, &line));
        if (!line)
            break;
        LM_TRY(read_line(reader, line));
    }
    if (reader->in_facet || (reader->in_solid && !lm_input_line_is_whole(reader->input)))
        return LM_INPUT_FAIL(reader->input, "the file is cut off inside a facet");
    if (reader->in_solid)
        lm_warn(lm_input_job(reader->input), "%s: endsolid is missing; check that the file is complete",
                lm_input_name(reader->input));
    /* A lone solid is mostly named for the program that wrote it, so it takes the file's name, as in binary STL. */
    if (reader->solid_count == 1)
        for (size_t i = 0; i < reader->soup->groups.count; i++)
            reader->soup->groups.items[i] = 0;
    return LM_OK;
}

static uint32_t little_endian(const unsigned char bytes[4])
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static lm_status read_facet(stl_reader *reader, uint32_t number, uint32_t count)
{
    lm_job *job = lm_input_job(reader->input);
    unsigned char facet[FACET_SIZE];
    lm_status status = lm_input_bytes(reader->input, facet, sizeof facet);
    if (status == LM_BAD_INPUT)
        lm_job_append(job, " (read as binary STL, at triangle %u of %u)", number, count);
    LM_TRY(status);
    const unsigned char *next = facet + NORMAL_SIZE;
    for (int corner = 0; corner < 3; corner++) {
        double point[3];
        for (int axis = 0; axis < 3; axis++, next += sizeof(float)) {
            uint32_t bits = little_endian(next);
            float value;
            memcpy(&value, &bits, sizeof value);
            point[axis] = value;
            if (!isfinite(value))
                return LM_INPUT_FAIL(reader->input, "triangle %u has a coordinate that is not a number", number);
        }
        LM_TRY(add_corner(reader, point));
    }
    return lm_soup_close_polygon(reader->soup, reader->input);
}

static lm_status read_binary(stl_reader *reader)
{
    unsigned char header[TITLE_SIZE + sizeof(uint32_t)];
    LM_TRY(lm_input_bytes(reader->input, header, sizeof header));
    uint32_t count = little_endian(header + TITLE_SIZE);
    for (uint32_t i = 0; i < count; i++)
        LM_TRY(read_facet(reader, i + 1, count));
    const char *rest;
    size_t size;
    LM_TRY(lm_input_peek(reader->input, &rest, &size));
    while (size && !rest[size - 1]) /* some writers pad with zeros */
        size--;
    if (size > FACET_SIZE / 2)
        return LM_INPUT_FAIL(reader->input,
                             "read as binary STL, the file goes on after the %u triangles that it "
                             "announces; export it again",
                             count);
    return LM_OK;
}

static lm_status read_with(lm_status (*read)(stl_reader *), lm_input *input, lm_soup *soup)
{
    stl_reader reader = {.input = input, .soup = soup};
    lm_status status = read(&reader);
    lm_table_release(&reader.points);
    return status;
}

lm_status lm_stl_read_text(lm_input *input, lm_soup *soup)
{
    return read_with(read_text, input, soup);
}

lm_status lm_stl_read_binary(lm_input *input, lm_soup *soup)
{
    return read_with(read_binary, input, soup);
}
