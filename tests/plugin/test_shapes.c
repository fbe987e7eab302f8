/* Reading and writing surfaces, lines and points. */
#include "mesher/geometry/vector.h"
#include "tests/plugin/fixture.h"

#define TSURF "GOCAD TSurf 1\nHEADER {\nname:sheet\n}\n"
#define SQUARE "VRTX 1 0 0 5\nVRTX 2 2 0 5\nVRTX 3 2 2 5\nVRTX 4 0 2 5\nTRGL 1 2 3\nTRGL 1 3 4\n"
#define PLY_HEADER(format)                                                                                 \
    "ply\nformat " format " 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty short z\n" \
    "element face 1\nproperty list uchar uchar vertex_indices\nend_header\n"

/* Two triangles on (0, 0, 5), (2, 0, 5), (2, 2, 5) and (0, 2, 5). */
static void expect_square(const fixture *f)
{
    static const double corners[6][3] = {{0, 0, 5}, {2, 0, 5}, {2, 2, 5}, {0, 0, 5}, {2, 2, 5}, {0, 2, 5}};
    assert_int_equal(f->read.shapes.count, 1);
    const lm_shape *shape = &f->read.shapes.items[0];
    assert_int_equal(shape->cell_count, 2);
    for (int i = 0; i < 6; i++)
        assert_memory_equal(&shape->xyz[3 * shape->cells[i]], corners[i], sizeof corners[i]);
}

static void every_spelling_gives_the_same_square(void **state)
{
    static const char *const texts[] = {
        TSURF "TFACE\n" SQUARE "BSTONE 1\nBORDER 5 1 2\nEND\n",
        "Exported today\n# note\ngocad tsurf 1.0\n  header: {\n name= x }\n" SQUARE "end # done",
        "GOCAD TSurf\nHEADER\n{\n}\nPROPERTY_CLASS_HEADER Z{\nEND\n}\n" SQUARE "END\n",
        TSURF
        "ZPOSITIVE depth\nVRTX\t0 0. .0 -5D0 CNXYZ\nVRTX 70 2 0 -5 # a\nVRTX 3 +2 2 -.5e1\nVRTX 9000000000 0 2 -5\n"
        "TRGL 0 70 3#b\nTFACE\nATOM 8 3\nATOM 9 8\nTRGL 0 9 9000000000\nEND\n",
        TSURF "TFACE\nVRTX 1 0 0 5\nVRTX 2 2 0 5\nVRTX 3 2 2 5\nTRGL 1 2 3\n"
              "TFACE\nVRTX 1 0 0 5\nVRTX 2 2 2 5\nVRTX 3 0 2 5\nTRGL 1 2 3\nEND\n",
        "GOCAD HeterogeneousGroup 1\nBEGIN_MEMBERS\nGOCAD HomogeneousGroup 1\nTYPE TSurf\nBEGIN_MEMBERS\n" TSURF SQUARE
        "END\nEND_MEMBERS\nEND\nEND_MEMBERS\nEND\n",
        "# made by hand\nOFF\n4 2 0\n\n0 0 5\n2 0 5\n2 2 5 # c\n0 2 5\n3 0 1 2\n3 0 2 3",
        "COFF 4 1\n0 0 5 1 1 1 1\n2 0 5 1 1 1 1\n2 2 5 1 1 1 1\n0 2 5 1 1 1 1\n4 0 1 2 3 255 0 0\n",
        "mtllib a.mtl\nv 0 0 5\nv 2 0 5 1\nv 2 2 5\nv 0 2 5\nvn 0 0 1\nf -4//1 -3/1/1 \\\n 3/1 4\n",
        "f 1 2 3 4\nv 0 0 5\nv 2 0 5\nv 2 2 5\nv 0 2 5\n",
        PLY_HEADER("ascii") "0 0 5\n2 0 5\n2 2 5\n0 2 5\n4 0 1 2 3\n",
        "SOLID\nFACET NORMAL 0 0 1\nOUTER LOOP\nVERTEX 0 0 5\nVERTEX 2 0 5\nVERTEX 2 2 5\nENDLOOP\nENDFACET\n"
        "facet normal nan nan nan\nouter loop\nvertex -0 0 5\nvertex 2 2 5\nvertex 0 2 5\nendloop\nendfacet\nendsolid",
    };
    fixture *f = *state;
    for (size_t i = 0; i < LM_COUNT(texts); i++) {
        expect_ok(f, read_text(f, texts[i]));
        expect_square(f);
        assert_string_equal(f->warnings, "");
    }
}

static void binary_ply_is_read_in_both_byte_orders(void **state)
{
    static const char little[] = PLY_HEADER("binary_little_endian") "\0\0\0\0\0\0\0\0\5\0"
                                                                    "\0\0\0@\0\0\0\0\5\0"
                                                                    "\0\0\0@\0\0\0@\5\0"
                                                                    "\0\0\0\0\0\0\0@\5\0"
                                                                    "\4\0\1\2\3";
    static const char big[] = PLY_HEADER("binary_big_endian") "\0\0\0\0\0\0\0\0\0\5"
                                                              "@\0\0\0\0\0\0\0\0\5"
                                                              "@\0\0\0@\0\0\0\0\5"
                                                              "\0\0\0\0@\0\0\0\0\5"
                                                              "\4\0\1\2\3";
    expect_ok(*state, read_bytes(*state, little, sizeof little - 1));
    expect_square(*state);
    expect_ok(*state, read_bytes(*state, big, sizeof big - 1));
    expect_square(*state);
    expect_refusal(*state, read_bytes(*state, big, sizeof big - 2), "cut off");
}

static void binary_stl_may_start_with_solid(void **state)
{
    const float facets[2][12] = {{0, 0, 1, 0, 0, 5, 2, 0, 5, 2, 2, 5}, {0, 0, 1, 0, 0, 5, 2, 2, 5, 0, 2, 5}};
    char bytes[184] = "solid made by CAD\nfacet";
    bytes[80] = 2;
    memcpy(bytes + 84, facets[0], sizeof facets[0]);
    memcpy(bytes + 134, facets[1], sizeof facets[1]);
    expect_ok(*state, read_bytes(*state, bytes, sizeof bytes));
    expect_square(*state);
    assert_int_equal(((fixture *)*state)->read.shapes.items[0].vertex_count, 4);
    expect_refusal(*state, read_bytes(*state, bytes, sizeof bytes - 1), "at triangle 2 of 2");
    bytes[80] = 1;
    expect_refusal(*state, read_bytes(*state, bytes, sizeof bytes), "goes on after the 1 triangles");
}

static void faults_are_refused_with_their_line_and_cause(void **state)
{
    static const char *const cases[][2] = {
        {"", "in.dat: the file is empty"},
        {"x,y,z\n1,2,3\n", "no known format"},
        {TSURF "VRTX 1 0,5 0 0\n",
         "in.dat:5: expected a coordinate, but found \"0,5\"; write numbers with a decimal point"},
        {TSURF "VRTX 1 0 nan 0\n", "in.dat:5: expected a coordinate"},
        {TSURF "VRTX 1 0 0 0\nVRTX 1 1 0 0\n", "in.dat:6: vertex 1 is defined twice"},
        {TSURF SQUARE "TRGL 1 2 5\nEND\n", "in.dat:11: vertex 5 is not defined"},
        {TSURF SQUARE "TRGL 1 2", "cut off"},
        {TSURF SQUARE "TR", "cut off"},
        {TSURF SQUARE "VRTX 10 0 0 0\nTRGL 2 3 1", "cut off"},
        {TSURF "VRTX 1 0 0 0\n", "cut off"},
        {"GOCAD TSurf 1\nHEADER {\nname:a\n", "cut off in the block that line 2 opens"},
        {TSURF "ZPOSITIVE Down\n", "must be Elevation or Depth"},
        {TSURF "PROPERTIES a b\nPVRTX 1 0 0 0 1\n", "in.dat:6: expected a value for each declared property"},
        {TSURF "PROPERTIES a\nESIZES 2000000000\n", "from 1 to 4096"},
        {TSURF "END\n" SQUARE, "outside every object"},
        {"GOCAD Model3d 1\nTSURF sheet\nTSURF b\nEND\n" TSURF SQUARE "END\n", "lists 2 surfaces, but 1 follow"},
        {"OFF\n400000000 1 0\n0 0 0\n", "cut off"},
        {"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 1 2 3\n", "in.dat:6: expected a vertex from 0 to 2, but found 3"},
        {"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n3 0 1 2\n", "correct its counts"},
        {"v 0 0 0\nf 1 1 2\n", "in.dat:2: there is no vertex 2"},
        {"v 0 0 0\nf 0 1 1\n", "OBJ counts from 1"},
        {"solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n", "cut off inside a facet"},
        {PLY_HEADER("ascii") "0 0 5\n2 0 5\n2 2 5\n0 2 5\n3 0 1 4\n", "face 0 uses vertex 4"},
    };
    for (size_t i = 0; i < LM_COUNT(cases); i++)
        expect_refusal(*state, read_text(*state, cases[i][0]), cases[i][1]);
}

static void deep_nesting_is_refused(void **state)
{
    char text[4096], *end = text;
    for (int i = 0; i < 100; i++)
        end = stpcpy(end, "GOCAD HomogeneousGroup 1\n");
    expect_refusal(*state, read_text(*state, text), "nested deeper than the limit of 64");
}

static void a_missing_end_earns_a_warning(void **state)
{
    fixture *f = *state;
    expect_ok(f, read_bytes(f, TSURF SQUARE, strlen(TSURF SQUARE) - 1));
    expect_square(f);
    expect_text(f->warnings, "\"sheet\" has no END");
    expect_ok(f, read_text(f, TSURF SQUARE "GOCAD Voxet 1\nAXIS_N 2 2 2\nEND\n" TSURF SQUARE "END\n"));
    assert_int_equal(f->read.shapes.count, 2);
    expect_text(f->warnings, "in.dat:11: \"sheet\" has no END");
    expect_text(f->warnings, "\"Voxet\" are not read");
}

static void concave_polygons_are_cut_without_overlap(void **state)
{
    fixture *f = *state;
    /* An L of area 3 with a corner in the middle of its base, starting where a fan would leave it. */
    expect_ok(f, read_text(f, "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3 4 5 6 7\n"));
    const lm_shape *shape = &f->read.shapes.items[0];
    double area = 0;
    assert_int_equal(shape->cell_count, 5);
    for (const lm_index *t = shape->cells; t < shape->cells + 15; t += 3) {
        double twice = lm_normal(&shape->xyz[3 * t[0]], &shape->xyz[3 * t[1]], &shape->xyz[3 * t[2]]).z;
        assert_true(twice > 0);
        area += twice / 2;
    }
    assert_true(area == 3);
}

static const char MODEL[] =
    "GOCAD Model3d 1\nHEADER {\nname:basin\n}\nZPOSITIVE Depth\nTSURF gr\xe8s #2\nTFACE 1 fault gr\xe8s #2\n 0 0 0\n"
    "TFACE 2 fault gr\xe8s #2\nREGION 3 Universe\n -1 0\nREGION 4 Upper sand\n +1 +2\n -2 0\nLAYER a\n 4 0\nEND\n"
    "GOCAD TSurf 1\nHEADER {\n*solid*name:no\nname:gr\xe8s #2\nname_in_model_list:no\n}\nAXIS_UNIT \"ft\" \"ft\" "
    "\"ft\"\n"
    "PROPERTIES \"net pay\" v\nNO_DATA_VALUES -999.25 0\nESIZES 1 2\nUNITS m none\nTRGL_PROPERTIES zone\n"
    "TFACE\nPVRTX 1 0.1 0 5 -999.25 1 2\nPVRTX 2 2 0 5 -99999 3 4 XYZ\nVRTX 3 2 2 5\nTRGL 1 2 3 7\n"
    "TFACE\nATOM 4 2\nPATOM 5 3 1 1 1\nVRTX 6 9 9 9\nTRGL 4 5 6 8\nEND\n"
    "GOCAD PLine 1\nHDR name:well\nILINE\nVRTX 1 0 0 0\nVRTX 2 0 0 1\nVRTX 3 0 0 2\nEND\n"
    "GOCAD VSet 1\nVRTX 1 1 1 1\nEND\n";

static void expect_model(const lm_collection *model)
{
    assert_string_equal(model->name, "basin");
    assert_int_equal(model->shapes.count, 3);
    const lm_shape *surface = &model->shapes.items[0];
    assert_string_equal(surface->name, "gr\xc3\xa8s #2");
    assert_string_equal(surface->geological_type, "fault");
    assert_string_equal(surface->frame.axis_units[2], "ft");
    assert_true(surface->frame.depth && surface->xyz[0] == 0.1 && surface->xyz[2] == -5);
    const double *pay = lm_properties_find(&surface->vertex_properties, "net pay")->values;
    assert_true(isnan(pay[0]) && pay[1] == -99999 && isnan(pay[2]) && pay[3] == -99999 && pay[4] == 1);
    assert_true(lm_properties_find(&surface->vertex_properties, "v")->values[3] == 4);
    assert_true(lm_properties_find(&surface->cell_properties, "zone")->values[1] == 8);
    assert_int_equal(model->regions.count, 1);
    assert_string_equal(model->regions.items[0].name, "Upper sand");
    const lm_wall *walls = model->regions.items[0].walls.items;
    assert_int_equal(model->regions.items[0].walls.count, 3);
    assert_true(walls[1].first_triangle == 1 && walls[1].triangle_count == 1 && walls[1].before && !walls[2].before);
    assert_true(model->shapes.items[1].kind == LM_PLINE && model->shapes.items[1].cell_count == 2);
    assert_string_equal(model->shapes.items[1].name, "well");
    assert_true(model->shapes.items[2].kind == LM_VSET && model->shapes.items[2].vertex_count == 1);
}

static void a_model_is_read_and_written_whole(void **state)
{
    fixture *f = *state;
    lm_collection again = {0};
    expect_ok(f, read_text(f, MODEL));
    expect_model(&f->read);
    save_shapes(f, "out.ml.gz", &f->read);
    expect_ok(f, lm_read_file("out.ml.gz", &again, f->job));
    expect_model(&again);
    expect_same_properties(&f->read.shapes.items[0].vertex_properties, &again.shapes.items[0].vertex_properties, 6);
    lm_collection_release(&again);
}

static void every_format_reads_what_it_writes(void **state)
{
    static const char *const paths[] = {"a.ts", "a.off", "a.obj", "a.ply", "a.STL.gz"};
    fixture *f = *state;
    expect_ok(f, read_text(f, TSURF SQUARE "END\n"));
    for (size_t i = 0; i < LM_COUNT(paths); i++) {
        save_shapes(f, paths[i], &f->read);
        lm_collection_release(&f->read);
        expect_ok(f, lm_read_file(paths[i], &f->read, f->job));
        expect_square(f);
    }
    assert_int_equal(lm_check_shapes_path("a.so", f->job), LM_BAD_USAGE);
}

static void control_characters_do_not_break_a_written_file(void **state)
{
    fixture *f = *state;
    expect_ok(f, read_text(f, TSURF "AXIS_UNIT m m \x10\n" SQUARE "END\n"));
    save_shapes(f, "a.ts", &f->read);
    expect_ok(f, lm_read_file("a.ts", &f->read, f->job));
    assert_string_equal(f->read.shapes.items[1].frame.axis_units[2], "_");
}

static void loose_vertices_of_a_line_stay_loose(void **state)
{
    fixture *f = *state;
    expect_ok(f, read_text(f, "GOCAD PLine 1\nILINE\nVRTX 1 0 0 0\nILINE\nVRTX 2 0 0 1\nEND\n"));
    save_shapes(f, "a.pl", &f->read);
    expect_ok(f, lm_read_file("a.pl", &f->read, f->job));
    assert_true(f->read.shapes.items[1].vertex_count == 2 && f->read.shapes.items[1].cell_count == 0);
}

static void obj_groups_become_surfaces(void **state)
{
    fixture *f = *state;
    expect_ok(f, read_text(f, "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\no top\nf 1 2 3\ng F 1\nf 1 2 4\no top\nf 2 3 4\n"));
    assert_int_equal(f->read.shapes.count, 2);
    assert_int_equal(f->read.shapes.items[0].cell_count, 2);
    assert_string_equal(f->read.shapes.items[1].name, "F 1");
    assert_int_equal(f->read.shapes.items[1].vertex_count, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_spelling_gives_the_same_square),
        TEST(binary_ply_is_read_in_both_byte_orders),
        TEST(binary_stl_may_start_with_solid),
        TEST(faults_are_refused_with_their_line_and_cause),
        TEST(deep_nesting_is_refused),
        TEST(a_missing_end_earns_a_warning),
        TEST(concave_polygons_are_cut_without_overlap),
        TEST(a_model_is_read_and_written_whole),
        TEST(every_format_reads_what_it_writes),
        TEST(control_characters_do_not_break_a_written_file),
        TEST(loose_vertices_of_a_line_stay_loose),
        TEST(obj_groups_become_surfaces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
