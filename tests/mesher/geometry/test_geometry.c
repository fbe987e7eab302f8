/* The predicates against rational arithmetic, and the contact tests against cases drawn by hand. */
#include "mesher/geometry/contact.h"
#include "mesher/geometry/hilbert.h"
#include "mesher/geometry/predicates.h"
#include "mesher/geometry/rational.h"
#include "tests/mesher/scene.h"

/* ---- An oracle: Gaussian elimination on fractions ---- */

static int determinant_sign(mpq_t m[4][4], int size)
{
    int sign = 1;
    mpq_t factor, product;
    mpq_inits(factor, product, NULL);
    for (int column = 0; column < size && sign != 0; column++) {
        int pivot = column;
        while (pivot + 1 < size && mpq_sgn(m[pivot][column]) == 0)
            pivot++;
        for (int k = 0; k < size; k++)
            mpq_swap(m[pivot][k], m[column][k]);
        sign *= mpq_sgn(m[column][column]) * (pivot == column ? 1 : -1);
        for (int row = column + 1; row < size && sign != 0; row++) {
            mpq_div(factor, m[row][column], m[column][column]);
            for (int k = column; k < size; k++) {
                mpq_mul(product, factor, m[column][k]);
                mpq_sub(m[row][k], m[row][k], product);
            }
        }
    }
    mpq_clears(factor, product, NULL);
    return sign;
}

/* Of `size` points less the origin, with their squared lengths as a fourth column. */
static int lifted_sign(double (*points)[3], int size, const double origin[3])
{
    mpq_t m[4][4], term;
    mpq_init(term);
    for (int k = 0; k < 16; k++)
        mpq_init(m[k / 4][k % 4]);
    for (int k = 0; k < 3 * size; k++) {
        mpq_ptr entry = m[k / 3][k % 3];
        mpq_set_d(entry, points[k / 3][k % 3]);
        mpq_set_d(term, origin[k % 3]);
        mpq_sub(entry, entry, term);
        mpq_mul(term, entry, entry);
        mpq_add(m[k / 3][3], m[k / 3][3], term);
    }
    int sign = determinant_sign(m, size);
    for (int k = 0; k < 16; k++)
        mpq_clear(m[k / 4][k % 4]);
    mpq_clear(term);
    return sign;
}

/* Corners of a box, which are cospherical and often coplanar, at many scales, some nudged by one rounding. */
static void draw_points(uint64_t seed, double points[5][3])
{
    static const double OFFSETS[] = {0, 1e-17, 1, 7123456.78, 1e-150}, SIDES[] = {1, 0.1, 1e-9, 1e15, 1e-140};
    for (uint64_t k = 0; k < 15; k++) {
        uint64_t axis = lm_scramble(seed * 3 + k % 3), dice = lm_scramble(seed * 15 + k);
        double x =
            OFFSETS[(seed % 2 ? seed : axis) % 5] + SIDES[seed / 5 % 5] * (1 + lm_noise(axis) / 2) * (double)(dice % 2);
        points[k / 3][k % 3] = dice / 2 % 24 == 0 ? nextafter(x, INFINITY) : x;
    }
}

static void predicates_are_exact(void **state)
{
    (void)state;
    int ties = 0;
    for (uint64_t seed = 0; seed < 6000; seed++) {
        double p[5][3];
        draw_points(seed, p);
        int turn = lm_orient(p[0], p[1], p[2], p[3]);
        assert_int_equal(turn, lifted_sign(p + 1, 3, p[0]));
        const double *const tet[4] = {p[0], p[1], p[2], p[3]};
        assert_int_equal(lm_insphere(tet, p[4]), -lifted_sign(p, 4, p[4]));
        ties += turn != 0 && lm_insphere(tet, p[4]) == 0;
    }
    assert_true(ties > 100);
}

/* Of the two ways to mesh five cospherical points, exactly one must be Delaunay. */
static void ties_are_broken_consistently(void **state)
{
    (void)state;
    static const double CORNERS[5][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}, {1, 1, 1}};
    for (int shift = 0; shift < 5; shift++) {
        double p[5][3];
        const double *at[5];
        for (int k = 0; k < 5; k++)
            at[k] = memcpy(p[(k + shift) % 5], CORNERS[k], sizeof *p);
        int two = lm_insphere_tie((const double *const[]){at[0], at[1], at[2], at[4]}, at[3]);
        assert_int_equal(two, lm_insphere_tie((const double *const[]){at[1], at[0], at[2], at[3]}, at[4]));
        assert_int_equal(-two, lm_insphere_tie((const double *const[]){at[3], at[4], at[0], at[1]}, at[2]));
    }
}

static void a_crossing_lies_exactly_in_its_plane(void **state)
{
    (void)state;
    lm_rational q[6];
    for (uint64_t k = 0; k < 6; k++)
        lm_rational_init(&q[k], (double[]){7e6 + lm_noise(3 * k), lm_noise(3 * k + 1), 1e-3 * lm_noise(3 * k + 2)});
    const lm_rational *const plane[4] = {&q[0], &q[1], &q[2], &q[5]};
    lm_rational_meet(&q[5], &q[3], &q[4], plane);
    assert_int_equal(lm_rational_orient(plane), 0);
    assert_true(lm_length(lm_rational_normal((const lm_rational *const[]){&q[3], &q[4], &q[5]})) == 0);
    assert_false(lm_rational_round(&q[5], (double[3]){0}));
    lm_rational_offset(&q[4], &q[5], lm_rational_normal(plane), -300, 56);
    assert_int_equal(lm_rational_orient((const lm_rational *const[]){&q[0], &q[1], &q[2], &q[4]}), 1);
    for (int k = 0; k < 6; k++)
        lm_rational_clear(&q[k]);
}

/* ---- Contact ---- */

static void triangles_meet_only_off_shared_vertices(void **state)
{
    (void)state;
    static const double P[][3] = {{0, 0, 0},  {4, 0, 0},  {0, 4, 0}, {1, 1, 0},  {1, 1, 1},   {1, 1, -1}, {5, 5, 1},
                                  {-4, 0, 0}, {0, -4, 0}, {2, 0, 0}, {2, -2, 3}, {2, -2, -3}, {4, 4, 0}};
    static const struct {
        int other[3];
        lm_contact expected;
    } CASES[] = {
        {{4, 5, 6}, LM_CROSSING},                             /* pierces it */
        {{3, 4, 6}, LM_CROSSING},                             /* touches its inside with a corner */
        {{9, 10, 11}, LM_CROSSING},                           /* touches an edge with a corner */
        {{0, 4, 5}, LM_CROSSING},                             /* shares a corner, and cuts it from there */
        {{0, 1, 3}, LM_OVERLAPPING},                          /* shares an edge, folded flat onto it */
        {{0, 9, 8}, LM_OVERLAPPING},                          /* shares half an edge */
        {{0, 1, 4}, LM_APART},       {{1, 2, 12}, LM_APART},  /* share an edge */
        {{0, 7, 8}, LM_APART},       {{0, 10, 11}, LM_APART}, /* share a corner */
        {{7, 8, 4}, LM_APART},
    };
    for (size_t k = 0; k < LM_COUNT(CASES); k++)
        for (int variant = 0; variant < 9; variant++) {
            const int *o = CASES[k].other, first = variant / 3;
            const double *const s[3] = {P[0], P[1], P[2]};
            const double *const t[3] = {P[o[first]], P[o[(first + 1) % 3]], P[o[(first + 2) % 3]]};
            assert_int_equal(lm_triangles_contact(s, t, variant % 3), CASES[k].expected);
            assert_int_equal(lm_triangles_contact(t, s, variant % 3), CASES[k].expected);
        }
}

/* On a small lattice nearly every pair is degenerate in some way. */
static void short_cuts_agree_with_the_edge_tests(void **state)
{
    (void)state;
    double p[27][3];
    for (int k = 0; k < 27; k++)
        for (int axis = 0, rest = k; axis < 3; axis++, rest /= 3)
            p[k][axis] = rest % 3;
    for (uint64_t seed = 0; seed < 60000; seed++) {
        const double *s[3], *t[3];
        for (uint64_t k = 0; k < 3; k++) {
            s[k] = p[lm_scramble(6 * seed + k) % (seed % 2 ? 9 : 27)];
            t[k] = p[lm_scramble(6 * seed + 3 + k) % (seed % 4 == 1 ? 9 : 27)];
        }
        if (lm_viewing_axis(s[0], s[1], s[2]) < 0 || lm_viewing_axis(t[0], t[1], t[2]) < 0)
            continue;
        bool meet = false;
        for (int k = 0; k < 3; k++)
            meet |= lm_segment_meets_triangle(s[k], s[(k + 1) % 3], t) ||
                    lm_segment_meets_triangle(t[k], t[(k + 1) % 3], s);
        assert_int_equal(lm_triangles_contact(s, t, (int)(seed % 3)) != LM_APART, meet);
    }
}

/* ---- Measures and order ---- */

static void measures_a_regular_tet_and_a_corner(void **state)
{
    (void)state;
    static const double R[4][3] = {{1, 1, 1}, {-1, 1, -1}, {1, -1, -1}, {-1, -1, 1}};
    static const double C[4][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    lm_measures regular = lm_measure_tet(R[0], R[1], R[2], R[3]), corner = lm_measure_tet(C[0], C[1], C[2], C[3]);
    assert_true(fabs(regular.alpha - 1) < 1e-14 && fabs(regular.cosine_max - 1.0 / 3) < 1e-14);
    assert_true(fabs(corner.alpha - (sqrt(3) - 1)) < 1e-14 && fabs(corner.cosine_min) < 1e-14);
    assert_true(fabs(lm_tet_smallest_angle(C[0], C[1], C[2], C[3]) - acos(1 / sqrt(3))) < 1e-14);
    assert_true(fabs(lm_triangle_smallest_angle(C[0], C[1], C[2]) - M_PI / 4) < 1e-14);
}

static void the_hilbert_curve_steps_between_neighbours(void **state)
{
    (void)state;
    const lm_box box = {{0, 0, 0}, {8, 8, 8}};
    double cells[512][3] = {{0}};
    for (int k = 0; k < 512; k++) {
        const double centre[3] = {(k & 7) + 0.5, (k >> 3 & 7) + 0.5, (k >> 6) + 0.5};
        memcpy(cells[lm_hilbert_key(&box, centre) >> (LM_HILBERT_BITS - 9)], centre, sizeof centre);
    }
    for (int k = 1; k < 512; k++)
        assert_true(lm_distance2(cells[k - 1], cells[k]) == 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(predicates_are_exact),
        cmocka_unit_test(ties_are_broken_consistently),
        cmocka_unit_test(a_crossing_lies_exactly_in_its_plane),
        cmocka_unit_test(triangles_meet_only_off_shared_vertices),
        cmocka_unit_test(short_cuts_agree_with_the_edge_tests),
        cmocka_unit_test(measures_a_regular_tet_and_a_corner),
        cmocka_unit_test(the_hilbert_curve_steps_between_neighbours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
