/* A job, a scratch folder and a collection for each test, and ways to fill and check them. */
#ifndef LM_TESTS_PLUGIN_FIXTURE_H
#define LM_TESTS_PLUGIN_FIXTURE_H

#include "plugin/formats/formats.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

/* The test runs inside its scratch folder. */
typedef struct {
    lm_job *job;
    lm_collection read;
    char warnings[4096];
    char folder[256];
} fixture;

int set_up(void **state);
int tear_down(void **state);

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

/* Each fails the test with the job's message. */
void expect_ok(const fixture *f, lm_status status);
void expect_refusal(const fixture *f, lm_status status, const char *part_of_message);
void expect_text(const char *text, const char *part);

/* Each replaces f->read and f->warnings with what a file "in.dat" of this content gives. */
lm_status read_bytes(fixture *f, const void *bytes, size_t size);
lm_status read_text(fixture *f, const char *text);

void save_text(const char *path, const char *text);

/* The caller frees the bytes, which a NUL follows. `size` may be NULL. */
char *load_bytes(const char *path, size_t *size);

void save_shapes(fixture *f, const char *path, const lm_collection *collection);

void expect_same_properties(const lm_properties *a, const lm_properties *b, size_t rows);

#endif
