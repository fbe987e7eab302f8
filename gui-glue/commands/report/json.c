#include "gui-glue/commands/report/json.h"

#include "plugin/io/encoding.h"
#include "plugin/io/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* File names need not be UTF-8, but JSON must. */
static void put_string(lm_json *json, const char *text)
{
    size_t size = strlen(text);
    char *utf8 = malloc(3 * size + 1);
    if (!utf8) {
        json->failed = true;
        return;
    }
    lm_narrow_to_utf8(text, size, utf8);
    fputc('"', json->out);
    for (const char *c = utf8; *c; c++) {
        if ((unsigned char)*c < ' ')
            fprintf(json->out, "\\u%04x", (unsigned)*c);
        else
            fprintf(json->out, "%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
    }
    fputc('"', json->out);
    free(utf8);
}

static void put_number(const lm_json *json, double number)
{
    char text[LM_NUMBER_SIZE] = "null";
    if (isfinite(number))
        lm_print_double(text, number);
    fputs(text, json->out);
}

static void start_member(lm_json *json, const char *key)
{
    if (json->depth)
        fprintf(json->out, "%s\n%*s", json->started ? "," : "", 2 * json->depth, "");
    json->started = true;
    if (key) {
        put_string(json, key);
        fputs(": ", json->out);
    }
}

void lm_json_open(lm_json *json, const char *key, char bracket)
{
    start_member(json, key);
    fputc(bracket, json->out);
    json->depth++;
    json->started = false;
}

void lm_json_close(lm_json *json, char bracket)
{
    json->depth--;
    if (json->started)
        fprintf(json->out, "\n%*s", 2 * json->depth, "");
    fprintf(json->out, "%c%s", bracket, json->depth ? "" : "\n");
    json->started = true;
}

void lm_json_text(lm_json *json, const char *key, const char *text)
{
    start_member(json, key);
    if (text)
        put_string(json, text);
    else
        fputs("null", json->out);
}

void lm_json_number(lm_json *json, const char *key, double number)
{
    start_member(json, key);
    put_number(json, number);
}

void lm_json_count(lm_json *json, const char *key, size_t count)
{
    start_member(json, key);
    fprintf(json->out, "%zu", count);
}

void lm_json_flag(lm_json *json, const char *key, bool flag)
{
    start_member(json, key);
    fputs(flag ? "true" : "false", json->out);
}

void lm_json_point(lm_json *json, const char *key, const double point[3])
{
    start_member(json, key);
    for (int axis = 0; axis < 3; axis++) {
        fputs(axis ? ", " : "[", json->out);
        put_number(json, point[axis]);
    }
    fputc(']', json->out);
}
