#include "neutralfile/deck/deck.h"

#include "mesher/base/sort.h"
#include "plugin/objects/names.h"

void lm_deck_release(lm_deck *deck)
{
    free(deck->title);
    lm_numbering_release(&deck->nodes);
    free(deck->xyz);
    free(deck->fixed);
    free(deck->prescribed);
    free(deck->forces);
    lm_numbering_release(&deck->elements);
    free(deck->tets);
    free(deck->tet_materials);
    free(deck->body_forces);
    lm_numbering_release(&deck->material_ids);
    for (size_t m = 0; m < deck->materials.count; m++)
        free(deck->materials.items[m].name);
    free(deck->materials.items);
    free(deck->face_loads.items);
    free(deck->unsupported);
    *deck = (lm_deck){0};
}

lm_status lm_deck_add_material(lm_deck *deck, lm_index id, lm_material material, lm_job *job)
{
    const char *name = material.name;
    material.name = NULL;
    LM_TRY(LM_PUSH(deck->materials, material, job));
    LM_TRY(lm_numbering_add(&deck->material_ids, id, job));
    return lm_name_set(&deck->materials.items[deck->materials.count - 1].name, name, job);
}

static bool has_lower_material(const void *materials, lm_index a, lm_index b)
{
    return ((const lm_index *)materials)[a] < ((const lm_index *)materials)[b];
}

lm_status lm_deck_order_by_material(const lm_deck *deck, lm_index **order, lm_job *job)
{
    LM_TRY(LM_NEW(*order, deck->elements.count, job));
    for (lm_index t = 0; t < deck->elements.count; t++)
        (*order)[t] = t;
    return lm_sort_indices(*order, deck->elements.count, has_lower_material, deck->tet_materials, job);
}

lm_box lm_deck_box(const lm_deck *deck)
{
    lm_box box = lm_box_empty();
    for (size_t t = 0; t < deck->elements.count; t++)
        for (int c = 0; c < 4; c++)
            lm_box_add(&box, lm_deck_corner(deck, t, c));
    return box;
}
