#include "gui-glue/commands/report/describe.h"

void lm_describe_model(FILE *out, const lm_collection *model, const lm_diagnosis *diagnosis)
{
    size_t shapes[LM_TSURF + 1] = {0}, triangles = 0, regions = diagnosis->regions.count;
    for (size_t i = 0; i < model->shapes.count; i++) {
        const lm_shape *shape = &model->shapes.items[i];
        shapes[shape->kind]++;
        triangles += shape->kind == LM_TSURF ? shape->cell_count : 0;
    }
    fprintf(out, "model: %zu surface%s, %zu triangle%s", LM_PLURAL(shapes[LM_TSURF]), LM_PLURAL(triangles));
    if (shapes[LM_PLINE])
        fprintf(out, ", %zu line%s", LM_PLURAL(shapes[LM_PLINE]));
    if (shapes[LM_VSET])
        fprintf(out, ", %zu point set%s", LM_PLURAL(shapes[LM_VSET]));
    if (regions)
        fprintf(out, ", %zu region%s\n  %12s  region", LM_PLURAL(regions), "volume");
    fputc('\n', out);
    for (size_t i = 0; i < regions && i < LM_MOST_ROWS; i++)
        fprintf(out, "  %12.6g  %s\n", diagnosis->regions.items[i].volume, diagnosis->regions.items[i].name);
    if (regions > LM_MOST_ROWS)
        fprintf(out, "  and %zu more\n", regions - LM_MOST_ROWS);

    for (size_t i = 0; i < diagnosis->summary.count; i++) {
        const lm_remark *remark = &diagnosis->summary.items[i];
        fprintf(out, "%s: %s\n", lm_severity_name(remark->severity), remark->text);
    }
    if (diagnosis->meshable)
        fprintf(out, "the model %s\n", diagnosis->findings.count ? "can be meshed" : "has no defects");
}

static void json_shape(lm_json *json, const lm_shape *shape)
{
    lm_json_open(json, NULL, '{');
    lm_json_text(json, "name", shape->name);
    lm_json_text(json, "kind", lm_shape_noun(shape));
    lm_json_text(json, "file", shape->file);
    lm_json_count(json, "vertices", shape->vertex_count);
    if (shape->kind != LM_VSET)
        lm_json_count(json, shape->kind == LM_TSURF ? "triangles" : "segments", shape->cell_count);
    lm_json_close(json, '}');
}

static void json_region(lm_json *json, const lm_found_region *region)
{
    lm_json_open(json, NULL, '{');
    lm_json_text(json, "name", region->name);
    lm_json_number(json, "volume", region->volume);
    lm_json_point(json, "low", region->low);
    lm_json_point(json, "high", region->high);
    lm_json_close(json, '}');
}

static void json_finding(lm_json *json, const lm_finding *finding)
{
    lm_json_open(json, NULL, '{');
    lm_json_text(json, "kind", finding->kind);
    lm_json_text(json, "severity", lm_severity_name(finding->severity));
    lm_json_count(json, "count", finding->count);
    lm_json_open(json, "objects", '[');
    for (int i = 0; i < 2 && finding->objects[i]; i++)
        lm_json_text(json, NULL, finding->objects[i]);
    lm_json_close(json, ']');
    lm_json_text(json, "region", finding->region);
    lm_json_point(json, "place", finding->place);
    lm_json_number(json, "measure", finding->measure);
    lm_json_text(json, "message", finding->text);
    lm_json_text(json, "advice", finding->advice);
    lm_json_close(json, '}');
}

void lm_json_model(lm_json *json, const lm_collection *model, const lm_diagnosis *diagnosis)
{
    lm_json_flag(json, "depth", diagnosis->depth);
    lm_json_open(json, "objects", '[');
    for (size_t i = 0; i < model->shapes.count; i++)
        json_shape(json, &model->shapes.items[i]);
    lm_json_close(json, ']');
    lm_json_open(json, "regions", '[');
    for (size_t i = 0; i < diagnosis->regions.count; i++)
        json_region(json, &diagnosis->regions.items[i]);
    lm_json_close(json, ']');
    lm_json_open(json, "defects", '[');
    for (size_t i = 0; i < diagnosis->findings.count; i++)
        json_finding(json, &diagnosis->findings.items[i]);
    lm_json_close(json, ']');
}
