/* The three layouts of a solid. In each, the two nodes of a crack's pair are separate vertices. An ATOM only repeats a
 * node for another TVOLUME, so a reader that resolves every ATOM gets the same mesh back. */
#include "mesher/base/sort.h"
#include "plugin/formats/gocad/gocad.h"
#include "plugin/formats/gocad/notes.h"
#include "plugin/formats/gocad/writer.h"
#include "plugin/objects/contacts.h"

typedef enum { WITH_VOLUMES, LIGHT, PLAIN } layout;

typedef struct {
    lm_output *output;
    lm_job *job;
    const lm_msolid *solid;
    layout layout;
    lm_solid_words words;
    lm_written_columns vertex_columns, tet_columns;
    lm_contacts contacts;
    lm_keyed *by_volume;  /* the nodes, each with the volume that first has it */
    size_t nodes_written; /* among by_volume */
    lm_index *first_ids;  /* of each node's VRTX */
    lm_index *latest_ids; /* of its VRTX or its latest ATOM */
    lm_index last_id;
    int64_t *bounding_faces; /* for each region a signed TFACE id, or 0 */
    size_t rows_written;
} solid_writer;

static lm_status row_written(solid_writer *writer)
{
    return lm_output_progress(writer->output, ++writer->rows_written,
                              writer->solid->node_count + writer->solid->tet_count);
}

/* Volumes bring their own nodes, which changes the order of nodes unless they are sorted by region already. */
static lm_status order_nodes(solid_writer *writer, bool *reordered)
{
    size_t count = writer->solid->node_count;
    lm_index *homes = NULL;
    LM_TRY(LM_NEW_ZEROS(writer->by_volume, count, writer->job));
    if (writer->layout == WITH_VOLUMES)
        LM_TRY(lm_msolid_home_regions(writer->solid, &homes, writer->job));
    for (lm_index node = 0; node < count; node++) {
        writer->by_volume[node] = (lm_keyed){homes ? homes[node] : 0, node};
        *reordered = *reordered || (homes && node && homes[node] < homes[node - 1]);
    }
    free(homes);
    return *reordered ? lm_sort_keyed(writer->by_volume, count, writer->job) : LM_OK;
}

static lm_status prepare(solid_writer *writer)
{
    const lm_msolid *solid = writer->solid;
    lm_solid_words *words = &writer->words;
    lm_job *job = writer->job;
    bool reordered = false;
    LM_TRY(order_nodes(writer, &reordered));
    LM_TRY(lm_solid_words_choose(words, solid, job));
    LM_TRY(lm_gocad_add_columns(&writer->vertex_columns, &solid->vertex_properties,
                                words->vertex_properties.list.items + 1, solid->node_count, job));
    if (reordered)
        LM_TRY(lm_gocad_add_number_column(&writer->vertex_columns, LM_ORDER_PROPERTY, job));
    LM_TRY(lm_gocad_add_number_column(&writer->tet_columns, LM_REGION_PROPERTY, job));
    LM_TRY(lm_gocad_add_columns(&writer->tet_columns, &solid->tet_properties, words->tet_properties.list.items + 1,
                                solid->tet_count, job));
    LM_TRY(LM_NEW_ZEROS(writer->first_ids, solid->node_count, job));
    LM_TRY(LM_NEW_ZEROS(writer->latest_ids, solid->node_count, job));
    LM_TRY(LM_NEW_ZEROS(writer->bounding_faces, solid->regions.count, job));
    return writer->layout == PLAIN ? LM_OK : lm_contacts_start(&writer->contacts, solid, job);
}

static lm_status put_nodes(solid_writer *writer, size_t volume)
{
    const lm_msolid *solid = writer->solid;
    while (writer->nodes_written < solid->node_count && writer->by_volume[writer->nodes_written].key == volume) {
        size_t node = writer->by_volume[writer->nodes_written++].item;
        writer->first_ids[node] = writer->latest_ids[node] = ++writer->last_id;
        lm_gocad_start_vertex(writer->output, &writer->vertex_columns, writer->last_id, &solid->frame,
                              &solid->xyz[3 * node]);
        lm_gocad_end_row(writer->output, &writer->vertex_columns, node, node + 1);
        LM_TRY(row_written(writer));
    }
    return LM_OK;
}

/* Repeats the region's nodes whose ids belong to earlier volumes. */
static void put_atoms(solid_writer *writer, const lm_mmesh *region, lm_index last_earlier_id)
{
    for (size_t i = 4 * region->first_tet; i < 4 * (region->first_tet + region->tet_count); i++) {
        lm_index node = writer->solid->tets[i];
        if (writer->latest_ids[node] > last_earlier_id)
            continue;
        writer->latest_ids[node] = ++writer->last_id;
        lm_put_text(writer->output, writer->vertex_columns.count ? "PATOM" : "ATOM");
        lm_put_indices(writer->output, (lm_index[]){writer->last_id, writer->first_ids[node]}, 2, 0);
        lm_gocad_end_row(writer->output, &writer->vertex_columns, node, (size_t)node + 1);
    }
}

static void put_cell(lm_output *output, const char *keyword, const lm_index *nodes, int count, const lm_index *ids)
{
    lm_put_text(output, keyword);
    for (int i = 0; i < count; i++)
        lm_put_indices(output, &ids[nodes[i]], 1, 0);
}

/* Entry i is the face opposite corner i. A + means that the surface's normal points out of the tet. */
static void put_ctetra(solid_writer *writer, const lm_index tet[4], size_t region)
{
    lm_tet_face faces[4];
    lm_contacts_visit(&writer->contacts, tet, (lm_index)region, faces);
    lm_put_text(writer->output, "# CTETRA ");
    lm_put_text(writer->output, writer->words.regions.list.items[region]);
    for (int f = 0; f < 4; f++) {
        lm_put_text(writer->output, faces[f].set == LM_NONE ? " none" : faces[f].outward ? " +" : " -");
        if (faces[f].set != LM_NONE)
            lm_put_text(writer->output, writer->words.surfaces.list.items[faces[f].set]);
    }
    lm_put_char(writer->output, '\n');
}

static lm_status put_region(solid_writer *writer, size_t r)
{
    const lm_mmesh *region = &writer->solid->regions.items[r];
    lm_index last_earlier_id = writer->last_id;
    if (writer->layout == WITH_VOLUMES || (writer->layout == PLAIN && r == 0)) {
        bool alone = writer->layout == WITH_VOLUMES || writer->solid->regions.count == 1;
        lm_put_format(writer->output, "TVOLUME %s\n", alone ? writer->words.regions.list.items[r] : "all_regions");
    }
    LM_TRY(put_nodes(writer, r));
    if (writer->layout == WITH_VOLUMES)
        put_atoms(writer, region, last_earlier_id);
    for (size_t t = region->first_tet; t < region->first_tet + region->tet_count; t++) {
        const lm_index *tet = &writer->solid->tets[4 * t];
        put_cell(writer->output, "TETRA", tet, 4, writer->latest_ids);
        lm_gocad_end_row(writer->output, &writer->tet_columns, t, r + 1);
        if (writer->layout != PLAIN)
            put_ctetra(writer, tet, r);
        LM_TRY(row_written(writer));
    }
    return LM_OK;
}

/* A TFACE is a run of faces between the same two regions. A + in MODEL_REGION means that the region is before it. */
static lm_status put_surface(solid_writer *writer, const lm_face_set *set, int64_t *face_id)
{
    lm_index current[2] = {LM_NONE, LM_NONE};
    for (size_t f = 0; f < set->count; f++) {
        const lm_index *face = &set->nodes[3 * f];
        lm_index sides[2];
        lm_contacts_sides(&writer->contacts, face, sides);
        if (f == 0 || sides[0] != current[0] || sides[1] != current[1]) {
            lm_put_format(writer->output, "TFACE %lld\n", (long long)++*face_id);
            put_cell(writer->output, "KEYVERTICES", face, 3, writer->first_ids);
            lm_put_char(writer->output, '\n');
            for (int side = 0; side < 2; side++) {
                current[side] = sides[side];
                if (sides[side] != LM_NONE && sides[0] != sides[1] && !writer->bounding_faces[sides[side]])
                    writer->bounding_faces[sides[side]] = side ? *face_id : -*face_id;
            }
        }
        put_cell(writer->output, "TRGL", face, 3, writer->first_ids);
        lm_put_char(writer->output, '\n');
        LM_TRY(lm_output_progress(writer->output, 1, 1));
    }
    return LM_OK;
}

static lm_status put_model(solid_writer *writer)
{
    const lm_msolid *solid = writer->solid;
    int64_t face_id = 0;
    lm_put_text(writer->output, "MODEL\n");
    for (size_t s = 0; s < solid->face_sets.count; s++) {
        lm_put_format(writer->output, "SURFACE %s\n", writer->words.surfaces.list.items[s]);
        LM_TRY(put_surface(writer, &solid->face_sets.items[s], &face_id));
    }
    for (size_t r = 0; r < solid->regions.count; r++)
        if (writer->bounding_faces[r])
            lm_put_format(writer->output, "MODEL_REGION %s %+lld\n", writer->words.regions.list.items[r],
                          (long long)writer->bounding_faces[r]);
    return LM_OK;
}

static lm_status put_solid(solid_writer *writer)
{
    lm_output *output = writer->output;
    LM_TRY(prepare(writer));
    lm_gocad_open_header(output, writer->layout == LIGHT ? "LightTSolid" : "TSolid", writer->solid->name);
    lm_notes_write(output, writer->solid, &writer->words, writer->layout == PLAIN);
    lm_gocad_close_header(output, &writer->solid->frame);
    lm_gocad_put_declarations(output, "", &writer->vertex_columns);
    lm_gocad_put_declarations(output, "TETRA_", &writer->tet_columns);
    for (size_t r = 0; r < writer->solid->regions.count; r++)
        LM_TRY(put_region(writer, r));
    if (writer->layout != PLAIN)
        LM_TRY(put_model(writer));
    lm_put_text(output, "END\n");
    return LM_OK;
}

static lm_status write_solid(lm_output *output, const lm_msolid *solid, layout chosen, lm_job *job)
{
    solid_writer writer = {.output = output, .job = job, .solid = solid, .layout = chosen};
    lm_status status = put_solid(&writer);
    lm_solid_words_release(&writer.words);
    lm_contacts_release(&writer.contacts);
    free(writer.vertex_columns.items);
    free(writer.tet_columns.items);
    free(writer.by_volume);
    free(writer.first_ids);
    free(writer.latest_ids);
    free(writer.bounding_faces);
    return status;
}

lm_status lm_gocad_write_tsolid(lm_output *output, const lm_msolid *solid, lm_job *job)
{
    return write_solid(output, solid, WITH_VOLUMES, job);
}

lm_status lm_gocad_write_light_tsolid(lm_output *output, const lm_msolid *solid, lm_job *job)
{
    return write_solid(output, solid, LIGHT, job);
}

lm_status lm_gocad_write_plain_tsolid(lm_output *output, const lm_msolid *solid, lm_job *job)
{
    return write_solid(output, solid, PLAIN, job);
}
