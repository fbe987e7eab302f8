/* Writing indented JSON. A key is NULL for the outermost value, and for those in an array. */
#ifndef LM_REPORT_JSON_H
#define LM_REPORT_JSON_H

#include <stdbool.h>
#include <stdio.h>

/* Start it as {.out = stream}. */
typedef struct {
    FILE *out;
    int depth;
    bool started; /* the innermost object or array has a member */
    bool failed;  /* memory ran short */
} lm_json;

/* `bracket` is one of { [ and then the matching one of } ]. */
void lm_json_open(lm_json *json, const char *key, char bracket);
void lm_json_close(lm_json *json, char bracket);

/* A NULL text and a number that is not finite are null. */
void lm_json_text(lm_json *json, const char *key, const char *text);
void lm_json_number(lm_json *json, const char *key, double number);
void lm_json_count(lm_json *json, const char *key, size_t count);
void lm_json_flag(lm_json *json, const char *key, bool flag);
void lm_json_point(lm_json *json, const char *key, const double point[3]);

#endif
