/* Supports, loads and materials as a solid stores them, in its properties. Saved solids depend on this form.
 *
 *   on vertices  supp_x, supp_y, supp_z   1 where fixed
 *                load_x, load_y, load_z   a force
 *   on tets      material                 its number in the solid's table, from 1
 *                face_supports            an octal digit a face: 1 for x, 2 for y and 4 for z, added together
 *                face_pressure            four values, one a face
 *                body_force               three values: force per volume, besides the weight
 *
 * Flags on vertices cannot tell whether an edge between two of them is held, nor values on them which faces are loaded;
 * hence the properties of faces. Files list a tet's nodes in orders of their own, so its faces are stored in the order
 * of the corners opposite them, sorted by x, then y, then z (up). The first face has the lowest digit.
 */
#ifndef LM_DECK_CONDITIONS_H
#define LM_DECK_CONDITIONS_H

#include "plugin/objects/msolid.h"

/* Starts as all zeros. An array is NULL when the solid has no such property. Face k of tet t is at 4 t + k. */
typedef struct {
    uint8_t *fixed;      /* a node: bit 0 for x, bit 1 for y, bit 2 for z */
    double *forces;      /* three a node */
    lm_index *materials; /* a tet: an index into the solid's table */
    uint8_t *face_supports;
    double *face_pressures;
    double *body_forces; /* three a tet */
} lm_conditions;

/* Replaces all of the properties above. Those on vertices are always stored. */
lm_status lm_conditions_store(const lm_conditions *conditions, lm_msolid *solid, lm_job *job);

/* The caller releases `conditions`, also after a failure. */
lm_status lm_conditions_load(const lm_msolid *solid, lm_conditions *conditions, lm_job *job);
void lm_conditions_release(lm_conditions *conditions);

/* Whether a vertex property of this name is one of those above. */
bool lm_is_condition(const char *name);

extern const char *const lm_support_names[3], *const lm_load_names[3];
extern const char lm_face_supports_name[], lm_face_pressure_name[];

/* Where among its tet's four a face is stored. */
int lm_stored_place(const lm_msolid *solid, size_t face);

#endif
