#include "plugin/objects/contacts.h"

#include "mesher/geometry/shape.h"

/* Tells the two ways round a triangle apart, whichever corner comes first. */
static bool turn_of(lm_index a, lm_index b, lm_index c)
{
    return (a < b) + (b < c) + (c < a) == 2;
}

lm_status lm_contacts_start(lm_contacts *contacts, const lm_msolid *solid, lm_job *job)
{
    LM_TRY(LM_NEW_ZEROS(contacts->on_surface, solid->node_count, job));
    for (lm_index s = 0; s < solid->face_sets.count; s++) {
        const lm_face_set *set = &solid->face_sets.items[s];
        for (size_t f = 0; f < set->count; f++) {
            lm_index a = set->nodes[3 * f], b = set->nodes[3 * f + 1], c = set->nodes[3 * f + 2];
            lm_index number = (lm_index)contacts->list.count;
            contacts->on_surface[a] = contacts->on_surface[b] = contacts->on_surface[c] = true;
            LM_TRY(lm_table_intern(&contacts->table, lm_triangle_key(a, b, c), &number, job));
            if (number == contacts->list.count)
                LM_TRY(LM_PUSH(contacts->list, ((lm_contact){s, turn_of(a, b, c), {LM_NONE, LM_NONE}}), job));
        }
    }
    return LM_OK;
}

void lm_contacts_visit(lm_contacts *contacts, const lm_index tet[4], lm_index region, lm_tet_face faces[4])
{
    for (int f = 0; f < 4; f++) {
        lm_index a = tet[LM_FACE[f][0]], b = tet[LM_FACE[f][1]], c = tet[LM_FACE[f][2]];
        bool candidate = contacts->on_surface[a] && contacts->on_surface[b] && contacts->on_surface[c];
        lm_index number = candidate ? lm_table_get(&contacts->table, lm_triangle_key(a, b, c)) : LM_NONE;
        faces[f] = (lm_tet_face){.set = LM_NONE};
        if (number == LM_NONE)
            continue;
        lm_contact *contact = &contacts->list.items[number];
        bool outward_turn = turn_of(a, c, b);
        contact->regions[outward_turn] = region;
        faces[f] = (lm_tet_face){contact->set, contact->turn == outward_turn};
    }
}

void lm_contacts_sides(const lm_contacts *contacts, const lm_index face[3], lm_index regions[2])
{
    lm_index number = lm_table_get(&contacts->table, lm_triangle_key(face[0], face[1], face[2]));
    bool turn = turn_of(face[0], face[1], face[2]);
    regions[0] = contacts->list.items[number].regions[turn];
    regions[1] = contacts->list.items[number].regions[!turn];
}

void lm_contacts_release(lm_contacts *contacts)
{
    free(contacts->on_surface);
    free(contacts->list.items);
    lm_table_release(&contacts->table);
    *contacts = (lm_contacts){0};
}
