#include "gui-glue/commands/report/describe.h"

#include "mesher/geometry/vector.h"

static const struct {
    const char *key, *words;
} FIELDS[LM_FIELD_KINDS] = {
    [LM_DISPLACEMENTS] = {"displacements", "nodes with displacements"},
    [LM_REACTIONS] = {"reactions", "nodes with reactions"},
    [LM_AT_GAUSS] = {"gauss_points", "tets with values at Gauss points"},
    [LM_AT_TET_NODES] = {"element_nodes", "tets with values at their nodes"},
    [LM_AT_NODES] = {"nodes", "nodes with other values"},
};

/* Components that are lost in the digits of the whole are rounding errors, and show as 0. */
static void describe_force(FILE *out, const char *label, const double force[3])
{
    double noise = 1e-9 * lm_length(lm_load(force)), shown[3];
    for (int axis = 0; axis < 3; axis++)
        shown[axis] = fabs(force[axis]) <= noise ? 0 : force[axis];
    fprintf(out, "  sum of %-10s (%.7g, %.7g, %.7g) N\n", label, LM_XYZ(shown));
}

void lm_describe_deck(FILE *out, const lm_deck_summary *deck)
{
    if (deck->tets || !deck->steps) {
        fprintf(out, "deck: %zu tet%s of %d nodes, %zu node%s, %zu material%s, volume %.6g m3\n", LM_PLURAL(deck->tets),
                deck->tet_size, LM_PLURAL(deck->nodes), LM_PLURAL(deck->materials), deck->volume);
        fprintf(out, "  supports on %zu node%s; loads on %zu node%s, %zu face%s and %zu tet%s\n",
                LM_PLURAL(deck->supported_nodes), LM_PLURAL(deck->loaded_nodes), LM_PLURAL(deck->loaded_faces),
                LM_PLURAL(deck->loaded_tets));
        describe_force(out, "loads", deck->load);
    }
    if (!deck->steps)
        return;
    if (deck->records[LM_REACTIONS])
        describe_force(out, "reactions", deck->reaction);
    fprintf(out, "results: %zu step%s", LM_PLURAL(deck->steps));
    if (deck->records[LM_DISPLACEMENTS])
        fprintf(out, ", largest displacement %.6g m", deck->largest_displacement);
    fputc('\n', out);
    for (int kind = 0; kind < LM_FIELD_KINDS; kind++)
        if (deck->records[kind])
            fprintf(out, "  %10zu  %s\n", deck->records[kind], FIELDS[kind].words);
}

void lm_json_deck(lm_json *json, const lm_deck_summary *deck)
{
    lm_json_count(json, "nodes", deck->nodes);
    lm_json_count(json, "tets", deck->tets);
    lm_json_count(json, "nodes_per_tet", (size_t)deck->tet_size);
    lm_json_count(json, "materials", deck->materials);
    lm_json_number(json, "volume", deck->volume);
    lm_json_count(json, "supported_nodes", deck->supported_nodes);
    lm_json_count(json, "loaded_nodes", deck->loaded_nodes);
    lm_json_count(json, "loaded_faces", deck->loaded_faces);
    lm_json_count(json, "loaded_tets", deck->loaded_tets);
    lm_json_point(json, "load", deck->load);
    lm_json_count(json, "steps", deck->steps);
    if (deck->records[LM_REACTIONS])
        lm_json_point(json, "reaction", deck->reaction);
    if (deck->records[LM_DISPLACEMENTS])
        lm_json_number(json, "largest_displacement", deck->largest_displacement);
    lm_json_open(json, "results", '{');
    for (int kind = 0; kind < LM_FIELD_KINDS; kind++)
        lm_json_count(json, FIELDS[kind].key, deck->records[kind]);
    lm_json_close(json, '}');
}
