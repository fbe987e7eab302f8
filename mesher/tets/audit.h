/* Validity and quality of any tet mesh, given as plain arrays. */
#ifndef LM_TETS_AUDIT_H
#define LM_TETS_AUDIT_H

#include "mesher/base/memory.h"

/* A mesh is valid when both counts of faults are 0. */
typedef struct {
    size_t not_positive;      /* tets that are flat or inverted, in exact arithmetic */
    size_t overlapping_faces; /* faces with two tets on one side */
    size_t first_faulty_tet;
    size_t boundary_faces;
    double volume;
} lm_validity;

enum { LM_ANGLE_BINS = 15, LM_ANGLE_BIN_DEGREES = 5 };

/* Angles are dihedral, in degrees; alpha is 3 inradius / circumradius. */
typedef struct {
    double angle_min, angle_max;
    double alpha_min, alpha_mean;
    size_t histogram[LM_ANGLE_BINS]; /* tets by their smallest angle */
    size_t worst_tet;                /* the one with angle_min */
    double worst_place[3];
} lm_quality;

/* `xyz` holds three numbers a node, and `tets` four nodes a tet, each below node_count. */
lm_status lm_audit_validity(const double *xyz, size_t node_count, const lm_index *tets, size_t tet_count,
                            lm_validity *validity, lm_job *job);
void lm_audit_quality(const double *xyz, const lm_index *tets, size_t tet_count, lm_quality *quality, lm_job *job);

#endif
