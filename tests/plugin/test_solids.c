/* Reading and writing TSolid and LightTSolid. */
#include "mesher/tets/audit.h"
#include "tests/plugin/fixture.h"

#include <math.h>
#include <unistd.h>

/* A stored file: every later release must read it. Three tets; the first two share a face, and the third lies across
 * a crack from the first, with its own node at (0, 0, 1). The nodes are not in the order of the volumes. */
static const char STORED[] =
    "GOCAD TSolid 1\nHEADER {\nname:three tets\n"
    "lithomesh_000001: mesh 7 198\n"
    "lithomesh_000002: material soft%20rock 100000000.0 0.3 2700.0\n"
    "lithomesh_000003: gravity 0.0 0.0 -9.81\n"
    "lithomesh_000004: vertex_property net_pay net%20pay\n"
    "lithomesh_000005: region upper_100%25 upper%20100%25\n"
    "lithomesh_000006: region lower_ lower%22\n"
    "lithomesh_000007: surface top_salt top%20salt top\n"
    "lithomesh_000008: line well%20%231\nlithomesh_000009: nodes 2 3\n"
    "lithomesh_000010: crack F F_minus F_plus\nlithomesh_000011: nodes 5 7\n"
    "lithomesh_000012: from_a_later_release x\nlithomesh_000013: nodes 1\n}\n"
    "AXIS_UNIT ft ft ft\nZPOSITIVE Depth\n"
    "PROPERTIES net_pay displacement lithomesh_node\nNO_DATA_VALUES -1 -1 -1\nESIZES 1 3 1\nUNITS none m none\n"
    "TETRA_PROPERTIES region material\nTVOLUME upper_100%\n"
    "PVRTX 1 0 0 0 -1 0 0 0 2\nPVRTX 2 1 0 0 -99999 0 0 1e-300 3\nPVRTX 3 0 0.1 0 3 0 0 0 4\nPVRTX 4 0 0 -1 4 0 0 0 5\n"
    "PVRTX 5 0 -1 0 5 0 0 0 6\nPVRTX 6 0 0 -1 6 0 0 0 7\nTETRA 1 2 3 4 1 1\nTETRA 1 5 2 6 1 1\n"
    "TVOLUME lower_\nPVRTX 7 0 0 0.30000000000000004 7 0 0 0 1\nATOM 8 1\nATOM 9 2\nATOM 10 3\nTETRA 8 10 9 7 2 1\n"
    "MODEL\nSURFACE top_salt\nTFACE 1\nKEYVERTICES 1 2 3\nTRGL 1 2 3\n"
    "SURFACE F_minus\nTFACE 2\nTRGL 1 2 4\nSURFACE F_plus\nTFACE 3\nTRGL 1 2 6\nMODEL_REGION lower_ -1\nEND\n";

static void a_stored_solid_opens_whole(void **state)
{
    fixture *f = *state;
    expect_ok(f, read_text(f, STORED));
    assert_string_equal(f->warnings, "");
    const lm_msolid *solid = &f->read.solids.items[0];
    assert_int_equal(solid->node_count, 7);
    assert_true(solid->xyz[2] == -0.30000000000000004);
    assert_memory_equal(solid->tets, ((lm_index[]){1, 2, 3, 4, 1, 5, 2, 6, 1, 3, 2, 0}), 12 * sizeof(lm_index));
    assert_string_equal(solid->regions.items[0].name, "upper 100%");
    assert_string_equal(solid->regions.items[1].name, "lower\"");
    assert_string_equal(solid->face_sets.items[0].name, "top salt");
    assert_string_equal(solid->face_sets.items[0].geological_type, "top");
    assert_string_equal(solid->edge_sets.items[0].name, "well #1");
    assert_true(solid->cracks.count == 1 && solid->cracks.items[0].pair_count == 1);
    assert_memory_equal(solid->cracks.items[0].pairs, ((lm_index[]){4, 6}), 2 * sizeof(lm_index));
    assert_string_equal(solid->materials.items[0].name, "soft rock");
    assert_true(solid->materials.items[0].poisson == 0.3 && solid->gravity[2] == -9.81);
    assert_true(solid->vertex_properties.count == 2 && solid->tet_properties.count == 1);
    const double *pay = lm_properties_find(&solid->vertex_properties, "net pay")->values;
    assert_true(pay[0] == 7 && isnan(pay[1]) && pay[2] == -99999);
}

static void expect_same_sets(const lm_msolid *a, const lm_msolid *b)
{
    assert_int_equal(a->face_sets.count, b->face_sets.count);
    for (size_t i = 0; i < a->face_sets.count; i++) {
        const lm_face_set *first = &a->face_sets.items[i], *second = &b->face_sets.items[i];
        assert_string_equal(first->name, second->name);
        assert_int_equal(!first->geological_type, !second->geological_type);
        assert_int_equal(first->count, second->count);
        assert_memory_equal(first->nodes, second->nodes, 3 * first->count * sizeof(lm_index));
    }
    assert_int_equal(a->edge_sets.count, b->edge_sets.count);
    for (size_t i = 0; i < a->edge_sets.count; i++) {
        assert_string_equal(a->edge_sets.items[i].name, b->edge_sets.items[i].name);
        assert_memory_equal(a->edge_sets.items[i].nodes, b->edge_sets.items[i].nodes,
                            2 * a->edge_sets.items[i].count * sizeof(lm_index));
    }
    assert_int_equal(a->cracks.count, b->cracks.count);
    for (size_t i = 0; i < a->cracks.count; i++) {
        const lm_crack *first = &a->cracks.items[i], *second = &b->cracks.items[i];
        assert_memory_equal(first->sides, second->sides, sizeof first->sides);
        assert_int_equal(first->pair_count, second->pair_count);
        assert_memory_equal(first->pairs, second->pairs, 2 * first->pair_count * sizeof(lm_index));
    }
}

static void expect_same_solid(const lm_msolid *a, const lm_msolid *b)
{
    assert_string_equal(a->name, b->name);
    assert_true(a->node_count == b->node_count && a->tet_count == b->tet_count && a->frame.depth == b->frame.depth);
    assert_memory_equal(a->xyz, b->xyz, 3 * a->node_count * sizeof *a->xyz);
    assert_memory_equal(a->tets, b->tets, 4 * a->tet_count * sizeof *a->tets);
    assert_memory_equal(a->gravity, b->gravity, sizeof a->gravity);
    assert_int_equal(a->regions.count, b->regions.count);
    for (size_t i = 0; i < a->regions.count; i++) {
        assert_string_equal(a->regions.items[i].name, b->regions.items[i].name);
        assert_int_equal(a->regions.items[i].tet_count, b->regions.items[i].tet_count);
    }
    assert_int_equal(a->materials.count, b->materials.count);
    for (size_t i = 0; i < a->materials.count; i++) {
        assert_string_equal(a->materials.items[i].name, b->materials.items[i].name);
        assert_true(a->materials.items[i].density == b->materials.items[i].density);
    }
    expect_same_sets(a, b);
    expect_same_properties(&a->vertex_properties, &b->vertex_properties, a->node_count);
    expect_same_properties(&a->tet_properties, &b->tet_properties, a->tet_count);
}

static void save_solid(fixture *f, const char *path, const lm_msolid *solid, bool plain)
{
    lm_outputs outputs = {0};
    expect_ok(f, lm_write_solid(&outputs, path, solid, &(lm_write_options){.plain = plain}, f->job));
    expect_ok(f, lm_outputs_commit(&outputs, f->job));
    lm_outputs_release(&outputs);
}

static void expect_every_layout_keeps(fixture *f, const lm_msolid *solid)
{
    static const char *const paths[] = {"model.so", "light.lso", "plain.so"};
    for (size_t i = 0; i < LM_COUNT(paths); i++) {
        lm_msolid again = {0};
        save_solid(f, paths[i], solid, i == 2);
        expect_ok(f, lm_read_solid(paths[i], &again, f->job));
        expect_same_solid(solid, &again);
        lm_msolid_release(&again);
    }
}

static void every_layout_keeps_everything(void **state)
{
    fixture *f = *state;
    lm_msolid copy = {0};
    expect_ok(f, read_text(f, STORED));
    expect_ok(f, lm_msolid_copy(&copy, &f->read.solids.items[0], f->job));
    expect_same_solid(&copy, &f->read.solids.items[0]);
    expect_every_layout_keeps(f, &copy);
    assert_string_equal(f->warnings, "");
    lm_msolid_release(&copy);
}

static void layouts_follow_the_sign_rules(void **state)
{
    fixture *f = *state;
    expect_ok(f, read_text(f, STORED));
    expect_every_layout_keeps(f, &f->read.solids.items[0]);
    char *model = load_bytes("model.so", NULL), *light = load_bytes("light.lso", NULL),
         *plain = load_bytes("plain.so", NULL);
    /* The normal of top_salt points up, into the first tet and out of the last. That of F points from the first to the
     * second. */
    expect_text(model, "TETRA 1 2 3 4 1 1.0\n# CTETRA upper_100% none none +F_minus -top_salt\n");
    expect_text(model, "PATOM 8 1 ");
    expect_text(model, "TETRA 8 9 10 7 2 1.0\n# CTETRA lower_ none none none +top_salt\n");
    expect_text(model, "MODEL_REGION upper_100% +1\nMODEL_REGION lower_ -1\nEND\n");
    assert_true(!strstr(light, "TVOLUME") && !strstr(light, "ATOM") && strstr(light, "KEYVERTICES"));
    assert_true(!strstr(plain, "MODEL") && !strstr(plain, "ATOM") && !strstr(plain, "TRGL"));
    free(model);
    free(light);
    free(plain);
}

static void notes_of_another_mesh_are_dropped(void **state)
{
    fixture *f = *state;
    char text[sizeof STORED];
    memcpy(text, STORED, sizeof text);
    strstr(text, "TETRA 1 5 2 6")[strlen("TETRA 1 5 2 ")] = '4';
    expect_ok(f, read_text(f, text));
    expect_text(f->warnings, "the mesh has changed");
    assert_true(f->read.solids.items[0].cracks.count == 0 && f->read.solids.items[0].materials.count == 1);
}

static void a_stored_solid_that_lacks_tets_and_its_end_is_refused(void **state)
{
    expect_refusal(*state, read_bytes(*state, STORED, (size_t)(strstr(STORED, "TVOLUME lower") - STORED)), "cut off");
    expect_ok(*state, read_bytes(*state, STORED, strlen(STORED) - strlen("END\n")));
}

static void a_light_solid_is_sorted_turned_and_welded(void **state)
{
    fixture *f = *state;
    expect_ok(
        f,
        read_text(
            f,
            "GOCAD LightTSolid 1\nPROPERTIES t\nREGION subset 0\nPVRTX 1 0 0 0 10\nPVRTX 2 1 0 0 0\n"
            "PVRTX 3 0 1 0 0\nSHAREDPVRTX 4 1 20\nPVRTX 5 0 0 1 0\nPVRTX 6 0 0 -1 0\nPVRTX 7 1 1 1 0\n"
            "TETRA 1 2 3 5\n# CTETRA \"a b\" none\nTETRA 4 2 3 6\n#CTETRA c\nTETRA 2 3 5 7\n# CTETRA \"a b\"\nEND\n"));
    const lm_msolid *solid = &f->read.solids.items[0];
    assert_true(solid->node_count == 6 && solid->regions.count == 2 && solid->regions.items[0].tet_count == 2);
    assert_string_equal(solid->regions.items[0].name, "a b");
    assert_memory_equal(&solid->tets[8], ((lm_index[]){0, 1, 4, 2}), 4 * sizeof(lm_index));
    const double *corners = lm_properties_find(&solid->tet_properties, "t_at_corners")->values;
    assert_true(solid->vertex_properties.items[0].values[0] == 10 && corners[0] == 10 && corners[8] == 20);
    expect_text(f->warnings, "some properties jump");
}

static void a_fault_inside_a_foreign_volume_is_joined(void **state)
{
    fixture *f = *state;
    expect_ok(f, read_text(f, "GOCAD TSolid 1\nTVOLUME rock\nVRTX 1 0 0 0\nVRTX 2 1 0 0\nVRTX 3 0 1 0\nVRTX 4 0 0 1\n"
                              "VRTX 5 0 0 -1\nATOM 6 1\nTETRA 1 2 3 4\nTETRA 6 3 2 5\nEND\n"));
    assert_int_equal(f->read.solids.items[0].node_count, 5);
    expect_text(f->warnings, "inside region \"rock\" are joined");
}

static void public_solids_open_and_survive(void **state)
{
    static const struct {
        const char *file;
        size_t tets, regions;
        double volume;
    } known[] = {{"modelA4.so.gz", 34540, 8, 7.762286e11},
                 {"ringmesh_modelA1.so.gz", 13510, 4, 7.762286e11},
                 {"solid_surf_inside.so", 454, 1, 20041.88},
                 {"opengeode_test.lso.gz", 1247, 4, 4000},
                 {"opengeode_vri.lso", 292, 2, 1}};
    fixture *f = *state;
    for (size_t i = 0; i < LM_COUNT(known); i++) {
        char path[4096];
        snprintf(path, sizeof path, LM_SOURCE_DIR "/../shared/corpus/gocad/tsolid/%s", known[i].file);
        if (access(path, R_OK) != 0)
            skip();
        lm_validity validity;
        expect_ok(f, lm_read_file(path, &f->read, f->job));
        const lm_msolid *solid = &f->read.solids.items[i];
        expect_ok(f,
                  lm_audit_validity(solid->xyz, solid->node_count, solid->tets, solid->tet_count, &validity, f->job));
        assert_true(solid->tet_count == known[i].tets && solid->regions.count == known[i].regions);
        assert_true(!validity.not_positive && fabs(validity.volume / known[i].volume - 1) < 1e-6);
        expect_every_layout_keeps(f, solid);
    }
}

static void names_stay_text_in_vtu(void **state)
{
    fixture *f = *state;
    expect_ok(f, read_text(f, STORED));
    save_solid(f, "out.vtu", &f->read.solids.items[0], false);
    char *text = load_bytes("out.vtu", NULL);
    expect_text(text, "Name=\"region:lower&quot;\"");
    expect_text(text, "Name=\"pairs:F\" NumberOfTuples=\"1\" NumberOfComponents=\"2\"");
    expect_text(text, "<Piece NumberOfPoints=\"7\" NumberOfCells=\"3\">");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_stored_solid_opens_whole),
        TEST(every_layout_keeps_everything),
        TEST(layouts_follow_the_sign_rules),
        TEST(notes_of_another_mesh_are_dropped),
        TEST(a_stored_solid_that_lacks_tets_and_its_end_is_refused),
        TEST(a_light_solid_is_sorted_turned_and_welded),
        TEST(a_fault_inside_a_foreign_volume_is_joined),
        TEST(public_solids_open_and_survive),
        TEST(names_stay_text_in_vtu),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
