/* The tessellator and the diagnosis, on boxes and sheets made of unit squares. */
#include "mesher/geometry/vector.h"
#include "plugin/objects/names.h"
#include "plugin/tessellator/diagnosis.h"
#include "plugin/tessellator/tessellator.h"
#include "tests/plugin/fixture.h"

enum { MOST_SQUARES = 400 };

static lm_shape *add_shape(fixture *f, lm_shape_kind kind, const char *name)
{
    lm_shape *shape;
    expect_ok(f, lm_collection_add_shape(&f->read, kind, name, &shape, f->job));
    expect_ok(f, lm_name_set(&shape->file, "model.ts", f->job));
    shape->xyz = calloc(12 * MOST_SQUARES, sizeof *shape->xyz);
    shape->cells = calloc(6 * MOST_SQUARES, sizeof *shape->cells);
    return shape;
}

/* Covers low..high on the two other axes, in the plane where `axis` is `level`. */
static void add_sheet(lm_shape *shape, int axis, double level, int low, int high)
{
    static const lm_index corners[6] = {0, 1, 3, 0, 3, 2};
    for (int u = low; u < high; u++) {
        for (int v = low; v < high; v++) {
            for (int k = 0; k < 6; k++)
                shape->cells[3 * shape->cell_count + k] = (lm_index)shape->vertex_count + corners[k];
            shape->cell_count += 2;
            for (int k = 0; k < 4; k++) {
                double *point = &shape->xyz[3 * shape->vertex_count++];
                point[axis] = level;
                point[(axis + 1) % 3] = u + (k & 1);
                point[(axis + 2) % 3] = v + (k >> 1);
            }
        }
    }
}

static lm_shape *add_box(fixture *f, const char *name, int low, int high)
{
    lm_shape *shape = add_shape(f, LM_TSURF, name);
    for (int side = 0; side < 6; side++)
        add_sheet(shape, side / 2, side % 2 ? high : low, low, high);
    return shape;
}

/* Leaves the solid as the collection's only one. */
static lm_status tessellate(fixture *f, const char *crack, const char *emptied)
{
    lm_tessellator_options options = {.cracks = {&crack, crack != NULL}, .voids = {&emptied, emptied != NULL}};
    lm_tessellator_report report = {0};
    if (!f->read.solids.count)
        LM_TRY(LM_PUSH(f->read.solids, (lm_msolid){0}, f->job));
    lm_msolid_release(&f->read.solids.items[0]);
    lm_status status = lm_tessellator_run(&f->read, &options, &f->read.solids.items[0], &report, f->job);
    assert_true(status != LM_OK || (report.seconds > 0 && report.figures.count > 0));
    lm_tessellator_report_release(&report);
    return status;
}

static const lm_msolid *mesh(fixture *f, const char *crack, const char *emptied)
{
    expect_ok(f, tessellate(f, crack, emptied));
    return &f->read.solids.items[0];
}

/* Of the region of this name, or of all if it is NULL. */
static void expect_volume(const lm_msolid *solid, const char *name, double expected)
{
    double sum = 0;
    for (size_t r = 0; r < solid->regions.count; r++) {
        const lm_mmesh *region = &solid->regions.items[r];
        for (size_t t = 0; t < region->tet_count && (!name || strcmp(region->name, name) == 0); t++) {
            const lm_index *tet = &solid->tets[4 * (region->first_tet + t)];
            sum += lm_volume6(&solid->xyz[3 * tet[0]], &solid->xyz[3 * tet[1]], &solid->xyz[3 * tet[2]],
                              &solid->xyz[3 * tet[3]]) /
                   6;
        }
    }
    if (fabs(sum - expected) > 1e-9 * expected)
        fail_msg("the volume of %s is %g, not %g", name ? name : "all", sum, expected);
}

static void regions_are_named_and_voids_chosen(void **state)
{
    fixture *f = *state;
    add_box(f, "rock", 0, 4)->frame.depth = true;
    add_box(f, "cavern", 1, 3)->frame.depth = true;
    expect_volume(mesh(f, NULL, NULL), "rock", 56);
    expect_volume(mesh(f, NULL, NULL), "cavern", 8);
    expect_volume(mesh(f, NULL, "cavern"), NULL, 56);
    assert_int_equal(lm_msolid_find_face_set(&f->read.solids.items[0], "cavern")->count, 48);
    expect_volume(mesh(f, NULL, "2, 2, -2"), NULL, 56);
    expect_refusal(f, tessellate(f, NULL, "2,2,2"), "with z as a depth");
    expect_refusal(f, tessellate(f, NULL, "cavren"), "did you mean \"cavern\"?");
    expect_refusal(f, tessellate(f, "Rock", NULL), "did you mean \"rock\"?");
}

static void a_void_may_be_a_body_that_a_horizon_cuts(void **state)
{
    fixture *f = *state;
    add_box(f, "rock", 0, 4);
    add_box(f, "cavern", 1, 3);
    add_sheet(add_shape(f, LM_TSURF, "horizon"), 2, 2, 0, 4);
    assert_int_equal(mesh(f, NULL, NULL)->regions.count, 4);
    assert_string_equal(f->read.solids.items[0].regions.items[3].name, "region_4");
    expect_volume(mesh(f, NULL, "cavern"), NULL, 56);
    expect_refusal(f, tessellate(f, NULL, "horizon"), "does not enclose a region");
}

static void a_body_added_to_a_declared_region_keeps_its_name(void **state)
{
    fixture *f = *state;
    lm_wall wall = {.triangle_count = add_box(f, "walls", 0, 4)->cell_count};
    add_box(f, "salt", 1, 2);
    lm_declared_region shale = {.name = strdup("shale")};
    expect_ok(f, LM_PUSH(shale.walls, wall, f->job));
    expect_ok(f, LM_PUSH(f->read.regions, shale, f->job));
    expect_volume(mesh(f, NULL, NULL), "shale", 63);
    expect_volume(mesh(f, NULL, NULL), "salt", 1);
}

static void a_crack_given_as_two_sheets_has_two_sides(void **state)
{
    fixture *f = *state;
    add_box(f, "rock", 0, 5);
    lm_shape *fault = add_shape(f, LM_TSURF, "F");
    add_sheet(fault, 0, 2.5, 1, 4);
    add_sheet(fault, 0, 2.5, 1, 4);
    const lm_msolid *solid = mesh(f, "F", NULL);
    const lm_crack *crack = &solid->cracks.items[0];
    const lm_face_set *minus = &solid->face_sets.items[crack->sides[0]],
                      *plus = &solid->face_sets.items[crack->sides[1]];
    assert_string_equal(minus->name, "F_minus");
    assert_string_equal(plus->name, "F_plus");
    assert_true(minus->count == 18 && plus->count == 18 && crack->pair_count == 4);
    for (size_t i = 0; i < 3 * minus->count; i++)
        assert_true(lm_distance(&solid->xyz[3 * minus->nodes[i]], &solid->xyz[3 * plus->nodes[i]]) == 0);
    mesh(f, "rock", NULL);
    expect_text(f->warnings, "crack \"rock\" has no effect");
}

static void lines_and_properties_reach_the_solid(void **state)
{
    fixture *f = *state;
    add_box(f, "rock", 0, 2);
    lm_shape *well = add_shape(f, LM_PLINE, "well");
    memcpy(well->xyz, (double[]){1, 1, 2, 1, 1, 1.25}, 6 * sizeof(double));
    well->vertex_count = 2;
    well->cell_count = well->cells[1] = 1;
    double *values;
    expect_ok(f, lm_properties_add(&well->vertex_properties, "height", "m", 1, 2, &values, f->job));
    values[0] = 2;
    values[1] = 1.25;
    const lm_msolid *solid = mesh(f, NULL, NULL);
    assert_string_equal(solid->edge_sets.items[0].name, "well");
    const double *heights = lm_properties_find(&solid->vertex_properties, "height")->values;
    size_t known = 0;
    for (size_t node = 0; node < solid->node_count; node++) {
        assert_true(isnan(heights[node]) || heights[node] == solid->xyz[3 * node + 2]);
        known += !isnan(heights[node]);
    }
    assert_int_equal(known, 2);
}

static void set_units(fixture *f, lm_shape *shape, const char *across, const char *down)
{
    for (int axis = 0; axis < 3; axis++)
        expect_ok(f, lm_name_set(&shape->frame.axis_units[axis], axis < 2 ? across : down, f->job));
}

static void units_may_differ_by_axis_but_not_by_object(void **state)
{
    fixture *f = *state;
    set_units(f, add_box(f, "rock", 0, 3), "m", "ft");
    set_units(f, add_box(f, "salt", 1, 2), "metre", "feet");
    expect_volume(mesh(f, NULL, NULL), "rock", 26);
    assert_string_equal(f->read.solids.items[0].frame.axis_units[2], "ft");
    set_units(f, &f->read.shapes.items[1], "m", "m");
    expect_refusal(f, tessellate(f, NULL, NULL),
                   "\"salt\" in model.ts has the units m m m, but \"rock\" in model.ts has m m ft");
}

static void a_hole_is_placed_in_the_users_coordinates(void **state)
{
    fixture *f = *state;
    lm_shape *box = add_box(f, "top salt", 0, 3);
    box->frame.depth = true;
    box->cell_count -= 2;
    const char *line =
        "model.ts: surface \"top salt\" is not closed: 1 hole, 4 edges, near (2.5, 2.5, -3) with z as depth";
    expect_refusal(f, tessellate(f, NULL, NULL), line);
    lm_diagnosis diagnosis = {0};
    expect_ok(f, lm_diagnose(&f->read, &diagnosis, f->job));
    assert_true(!diagnosis.meshable && diagnosis.findings.count == 1);
    assert_string_equal(diagnosis.findings.items[0].text, line);
    assert_true(diagnosis.overlay.shapes.count == 1 && diagnosis.overlay.shapes.items[0].cell_count == 4);
    assert_string_equal(diagnosis.overlay.shapes.items[0].name, "hole");
    lm_diagnosis_release(&diagnosis);
}

static void many_defects_make_a_few_lines(void **state)
{
    fixture *f = *state;
    add_box(f, "rock", 0, 6);
    for (int i = 0; i < 6; i++)
        add_sheet(add_shape(f, LM_TSURF, (const char *[]){"A", "B", "C", "D", "E", "E"}[i]), 0, i + 0.5, -1, 7);
    lm_diagnosis diagnosis = {0};
    expect_ok(f, lm_diagnose(&f->read, &diagnosis, f->job));
    assert_true(diagnosis.findings.count == 5 && diagnosis.summary.count == 3);
    assert_string_equal(diagnosis.findings.items[4].kind, "intersection");
    expect_text(diagnosis.summary.items[2].text, "more triangle pairs in other objects");
    lm_diagnosis_release(&diagnosis);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(regions_are_named_and_voids_chosen),
        TEST(a_void_may_be_a_body_that_a_horizon_cuts),
        TEST(a_body_added_to_a_declared_region_keeps_its_name),
        TEST(a_crack_given_as_two_sheets_has_two_sides),
        TEST(lines_and_properties_reach_the_solid),
        TEST(units_may_differ_by_axis_but_not_by_object),
        TEST(a_hole_is_placed_in_the_users_coordinates),
        TEST(many_defects_make_a_few_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
