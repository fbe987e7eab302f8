/* The spacing of the front's nodes: the field's size, but no less than the walls nearby allow.
 *
 * Walls stay whole. Small tets that came right up to a large wall or a long needle would leave a gap that nothing
 * well-shaped can fill, so each wall holds the spacing up to its own size, and lets it fall with distance.
 */
#ifndef LM_FRONT_SPACING_H
#define LM_FRONT_SPACING_H

#include "mesher/sizing/field.h"

/* Starts as all zeros. */
typedef struct {
    const lm_field *field;
    float *floors; /* for each node of the complex's hierarchy, the most that a wall in it demands */
} lm_spacing;

lm_status lm_spacing_build(lm_spacing *spacing, const lm_field *field, lm_job *job);
void lm_spacing_release(lm_spacing *spacing);

double lm_spacing_at(const lm_spacing *spacing, const double point[3], lm_index region);

/* What the patterns and the region's cap alone ask for; and how near to that any engine could come. */
double lm_size_asked(const lm_spacing *spacing, const double point[3], lm_index region);
double lm_size_attainable(const lm_spacing *spacing, const double point[3], lm_index region);

#endif
