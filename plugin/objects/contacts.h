/* Which faces of a solid's tets are in its face sets, and which regions lie on their sides. */
#ifndef LM_OBJECTS_CONTACTS_H
#define LM_OBJECTS_CONTACTS_H

#include "mesher/base/table.h"
#include "plugin/objects/msolid.h"

typedef struct {
    lm_index set;        /* the first face set that has the face */
    bool turn;           /* of the face in that set */
    lm_index regions[2]; /* behind the face when it has each turn, or LM_NONE */
} lm_contact;

/* Starts as all zeros. */
typedef struct {
    bool *on_surface; /* for each node */
    lm_table table;
    LM_LIST(lm_contact) list;
} lm_contacts;

typedef struct {
    lm_index set; /* LM_NONE for a face that is in none */
    bool outward; /* the set's face points out of the tet */
} lm_tet_face;

/* The caller releases the contacts, also after a failure. */
lm_status lm_contacts_start(lm_contacts *contacts, const lm_msolid *solid, lm_job *job);

/* Tells what lies opposite each corner of a tet, and remembers that the tet's region is there. */
void lm_contacts_visit(lm_contacts *contacts, const lm_index tet[4], lm_index region, lm_tet_face faces[4]);

/* The regions behind and before a face of a set, or LM_NONE, once all tets have been visited. */
void lm_contacts_sides(const lm_contacts *contacts, const lm_index face[3], lm_index regions[2]);

void lm_contacts_release(lm_contacts *contacts);

#endif
