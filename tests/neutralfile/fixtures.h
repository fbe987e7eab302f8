/* What the tests of the analysis share. */
#ifndef LM_TESTS_NEUTRALFILE_FIXTURES_H
#define LM_TESTS_NEUTRALFILE_FIXTURES_H

#include "neutralfile/case/case.h"
#include "neutralfile/format/neutral.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* Each test gets a fresh one, emptied after it, and runs in a scratch folder. */
typedef struct {
    lm_job *job;
    char warnings[4096];
    char folder[64];
    lm_case study;
    lm_msolid solid;
    lm_deck deck;
    lm_neutral file;
} bench;

int bench_open(void **state);
int bench_close(void **state);
#define BENCH_TEST(test) cmocka_unit_test_setup_teardown(test, bench_open, bench_close)

void assert_ok(const bench *b, lm_status status);
void assert_refused(const bench *b, lm_status status, const char *message_part);
void assert_contains(const char *text, const char *part);
#define assert_near(value, expected, tolerance) check_near(value, expected, tolerance, #value, __LINE__)
void check_near(double value, double expected, double tolerance, const char *what, int line);

void write_text(const char *path, const char *text);
/* The caller frees the text. */
char *read_text(const char *path);

/* Each replaces what the bench held: its study, its solid's conditions, its deck, its file. */
lm_status read_case(bench *b, const char *text);
lm_status apply_case(bench *b, const char *elements);
void export_deck(bench *b, int order, lm_dialect dialect, const char *path);
lm_status read_neutral(bench *b, const char *path);
lm_status read_neutral_text(bench *b, const char *text);
lm_status solve_deck(bench *b, const char *path);

/* Applies a case to the solid, exports, solves and imports. */
void analyse(bench *b, const char *elements, int order);

const double *vertex_values(const bench *b, const char *name);
const double *tet_values(const bench *b, const char *name);

/* The 5 m cube under its own weight. */
#define ROCK "<material region='*' young='100 MPa' poisson='0.3' unit-weight='27 kN/m3'/>"
#define ROLLERS "<support on='xmin xmax' fix='x'/><support on='ymin ymax' fix='y'/><support on='zmin' fix='z'/>"
#define GRAVITY_CASE ROCK ROLLERS "<gravity/>"

/* The stiffness of rock that cannot spread sideways. */
double confined_modulus(double young, double poisson);

/* A box of cells of six tets each, in the regions "lower" and, from cell layer `upper_from` on, "upper". The surface
 * "horizon" lies between them. */
typedef struct {
    int cells[3];
    double size[3];
    int upper_from;              /* 0 for a single region */
    double crack_radius;         /* above 0, the horizon is a crack within this distance of the z axis */
    void (*warp)(double *point); /* moves each node, unless NULL */
} block;

void make_block(bench *b, block shape);
void make_cube(bench *b, int cells);

#endif
