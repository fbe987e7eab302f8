/* The front's octree, and its exact test of a tet. */
#include "mesher/front/front.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define OK(call) assert_int_equal((call), LM_OK)

static const lm_box SPACE = {{-8, -8, -8}, {8, 8, 8}};

/* Boxes crowd towards the origin, and shrink with their distance from it. */
static lm_extent random_extent(const lm_octree *tree, uint64_t seed)
{
    double scale = pow(10, 2 * lm_noise(8 * seed) - 1), centre[3];
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = scale * lm_noise(8 * seed + 1 + axis);
    lm_box box = lm_box_around(centre, 0.05 * scale);
    return lm_extent_of(tree, &box);
}

static void the_octree_finds_what_a_scan_does(void **state)
{
    (void)state;
    enum { ITEMS = 3000 };
    static lm_finds found;
    lm_octree tree = {0};
    size_t total = 0;
    OK(lm_octree_begin(&tree, &SPACE, NULL));
    for (lm_index item = 0; item < ITEMS; item++)
        OK(lm_octree_add(&tree, &(lm_entry){.extent = random_extent(&tree, item), .item = item}, NULL));
    for (lm_index item = 0; item < ITEMS; item += 3)
        lm_octree_remove(&tree, random_extent(&tree, item), item);
    for (uint64_t seed = 0; seed < 300; seed++) {
        lm_extent query = random_extent(&tree, seed);
        bool listed[ITEMS] = {false};
        assert_true(lm_octree_search(&tree, query, &found));
        for (size_t k = 0; k < found.count; k++)
            listed[found.items[k]->item] = true;
        for (lm_index item = 0; item < ITEMS; item++) {
            lm_extent extent = random_extent(&tree, item);
            assert_int_equal(listed[item], item % 3 != 0 && lm_extents_meet(&extent, &query));
        }
        total += found.count;
    }
    assert_true(total > 200);
    assert_false(lm_octree_search(&tree, lm_extent_of(&tree, &SPACE), &found));
    lm_octree_release(&tree);
}

/* Nodes 0 to 3 are the tet on trial. A wire repeats its last node, and a point its only one. */
typedef struct {
    const char *name;
    bool fits;
    lm_index nodes[3];
    lm_vec others[3]; /* nodes 4 to 6 */
} encounter;

static const encounter ENCOUNTERS[] = {
    {"a face of the tet itself", true, {0, 3, 1}, {{0, 0, 0}}},
    {"a face on a shared edge", true, {1, 2, 4}, {{4, 4, 1}}},
    {"a face that cuts in from a shared edge", false, {1, 2, 4}, {{-1, -1, 2}}},
    {"a face that folds onto a side", false, {1, 0, 4}, {{4, 0, 4}}},
    {"a face in a side's plane, beside it", true, {1, 3, 4}, {{4, 0, 4}}},
    {"a face that an edge pierces", false, {4, 5, 6}, {{-5, -5, 2}, {7, -1, 2}, {-1, 7, 2}}},
    {"a face that the apex touches", false, {4, 5, 6}, {{-5, -5, 4}, {7, -1, 4}, {-1, 7, 4}}},
    {"a face that passes an edge", true, {4, 5, 6}, {{-2, 1, 2}, {1, -2, 2}, {-3, -3, 2}}},
    {"a face that touches an edge", false, {4, 5, 6}, {{-1, 1, 2}, {1, -1, 2}, {-3, -3, 2}}},
    {"a wire through the tet", false, {4, 5, 5}, {{-1, 1, 1}, {5, 1, 1}}},
    {"a wire from a corner through the tet", false, {0, 4, 4}, {{3, 3, 3}}},
    {"a wire that is an edge", true, {0, 3, 3}, {{0, 0, 0}}},
    {"a wire that runs on past an edge", false, {0, 4, 4}, {{0, 0, 6}}},
    {"a point inside", false, {4, 4, 4}, {{1, 1, 1}}},
    {"a point on a side", false, {4, 4, 4}, {{1, 1, 2}}},
    {"a point just off a side", true, {4, 4, 4}, {{1, 1, 2 + 0x1p-50}}},
};

static void a_tet_fits_only_if_it_touches_whole_cells(void **state)
{
    (void)state;
    static const lm_vec CORNERS[4] = {{0, 0, 0}, {4, 0, 0}, {0, 4, 0}, {0, 0, 4}};
    for (const encounter *e = ENCOUNTERS; e < ENCOUNTERS + LM_COUNT(ENCOUNTERS); e++) {
        lm_front front = {0};
        assert_true(lm_front_begin(&front, &SPACE));
        for (lm_index node = 0; node < 7; node++)
            assert_int_equal(lm_front_add_node(&front, node < 4 ? CORNERS[node] : e->others[node - 4], LM_NONE), node);
        assert_true(lm_front_add_face(&front, (lm_index[]){0, 1, 2}, LM_NONE));
        assert_true(e->nodes[1] == e->nodes[2] ? lm_front_add_obstacle(&front, e->nodes[0], e->nodes[1])
                                               : lm_front_add_face(&front, e->nodes, LM_NONE));
        assert_true(lm_front_look(&front, &SPACE));
        if (lm_front_fits(&front, (lm_index[]){0, 1, 2, 3}) != e->fits)
            fail_msg("wrong about %s", e->name);
        lm_front_release(&front);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_octree_finds_what_a_scan_does),
                                       cmocka_unit_test(a_tet_fits_only_if_it_touches_whole_cells)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
