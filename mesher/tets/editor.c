#include "mesher/tets/editor.h"

/* Slots are added in batches of at least this many. */
enum { BATCH = 1024 };

lm_status lm_editor_new(lm_editor **editor, lm_tets *mesh, int part, lm_job *job)
{
    LM_TRY(LM_NEW_ZEROS(*editor, 1, job));
    (*editor)->mesh = mesh;
    (*editor)->part = part;
    (*editor)->job = part == LM_WHOLE ? job : NULL;
    (*editor)->first_spare = LM_NONE;
    return LM_OK;
}

void lm_editor_destroy(lm_editor *editor)
{
    if (!editor)
        return;
    free(editor->spare_nodes.items);
    free(editor->cavity.items);
    free(editor->facets.items);
    free(editor->rim.items);
    free(editor->quads.items);
    free(editor->numbers.items);
    free(editor->scratch.items);
    free(editor->changed.items);
    free(editor->noted.items);
    free(editor);
}

void lm_editor_adopt(lm_editor *editor, size_t first, size_t count)
{
    for (size_t t = first; t < first + count; t++) {
        lm_index next = t + 1 < first + count ? (lm_index)t + 1 : editor->first_spare;
        editor->mesh->tets[t] = (lm_tet){.node = {LM_NONE}, .next = {next}};
    }
    if (count > 0)
        editor->first_spare = (lm_index)first;
    editor->spare_count += count;
}

bool lm_editor_stock(lm_editor *editor, size_t count)
{
    if (editor->spare_count >= count)
        return true;
    if (editor->part != LM_WHOLE) {
        editor->blocked = true;
        return false;
    }
    size_t first = editor->mesh->tet_count;
    if (!lm_editor_check(editor, lm_tets_add_tets(editor->mesh, count + BATCH, editor->job)))
        return false;
    lm_editor_adopt(editor, first, count + BATCH);
    return true;
}

lm_index lm_editor_new_node(lm_editor *editor, lm_vec place, double size)
{
    lm_tets *mesh = editor->mesh;
    lm_index node = (lm_index)mesh->node_count;
    if (editor->spare_nodes.count > 0) {
        node = editor->spare_nodes.items[--editor->spare_nodes.count];
    } else if (editor->part != LM_WHOLE) {
        editor->blocked = true;
        return LM_NONE;
    } else if (!lm_editor_check(editor, lm_tets_add_nodes(mesh, 1, editor->job))) {
        return LM_NONE;
    }
    mesh->nodes[node] = (lm_node){.xyz = {place.x, place.y, place.z}, .tet = LM_NONE, .part = (uint8_t)editor->part};
    mesh->sizes[node] = (float)size;
    return node;
}

void lm_editor_drop_node(lm_editor *editor, lm_index node)
{
    LM_ADD(editor, editor->spare_nodes, node);
}
