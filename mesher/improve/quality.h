/* The two measures that the optimiser uses.
 *
 * Quality is for the worst tets. It is tan^2 of the smallest dihedral angle, where an obtuse angle counts as an acute
 * one that is as harmful: 145 degrees as 22. It is 0 for a tet that floating point cannot show to be positive, so any
 * tet of positive quality is valid.
 *
 * Energy is for the average tet. It is (sum of squared edges)^3 / volume^2, scaled to 1 for a regular tet: smooth, and
 * without bound as a tet flattens.
 */
#ifndef LM_IMPROVE_QUALITY_H
#define LM_IMPROVE_QUALITY_H

#include "mesher/tets/tets.h"

#define LM_OBTUSE_WEIGHT 3.0
#define LM_ENERGY_SCALE (1.0 / 432)

/* Six times the volume is certainly positive when its square exceeds this times three squared edges at a corner. */
#define LM_VOLUME_DOUBT 1e-29

static inline double lm_quality_of_angle(double degrees)
{
    return tan(degrees * LM_DEGREE) * tan(degrees * LM_DEGREE);
}

/* (6 volume x the cotangent of the angle)^2, weighted, from the inward normals at an edge and its squared length. */
static inline double lm_edge_badness(lm_vec m, lm_vec n, double length2)
{
    double dot = lm_dot(m, n), signed_square = dot * fabs(dot);
    return lm_max(-signed_square, LM_OBTUSE_WEIGHT * signed_square) / length2;
}

static inline double lm_tet_quality(const double a[3], const double b[3], const double c[3], const double d[3])
{
    lm_vec u = lm_between(a, b), v = lm_between(a, c), w = lm_between(a, d), n3 = lm_cross(u, v);
    double volume = lm_dot(n3, w), uu = lm_dot(u, u), vv = lm_dot(v, v), ww = lm_dot(w, w);
    if (volume * fabs(volume) <= LM_VOLUME_DOUBT * uu * vv * ww)
        return 0;
    lm_vec bc = lm_between(b, c), bd = lm_between(b, d), cd = lm_between(c, d);
    lm_vec n0 = lm_cross(bd, bc), n1 = lm_cross(v, w), n2 = lm_cross(w, u);
    double worst =
        lm_max(lm_max(lm_edge_badness(n2, n3, uu), lm_edge_badness(n1, n3, vv)), lm_edge_badness(n1, n2, ww));
    worst = lm_max(worst, lm_max(lm_edge_badness(n0, n3, lm_dot(bc, bc)), lm_edge_badness(n0, n2, lm_dot(bd, bd))));
    return volume * volume / lm_max(worst, lm_edge_badness(n0, n1, lm_dot(cd, cd)));
}

static inline double lm_tet_energy(const double a[3], const double b[3], const double c[3], const double d[3])
{
    lm_vec u = lm_between(a, b), v = lm_between(a, c), w = lm_between(a, d), sum = lm_add(lm_add(u, v), w);
    double volume = lm_dot(lm_cross(u, v), w);
    double edges = 4 * (lm_dot(u, u) + lm_dot(v, v) + lm_dot(w, w)) - lm_dot(sum, sum);
    double cube = edges * edges * edges, square = volume * fabs(volume);
    return square > LM_VOLUME_DOUBT * cube ? LM_ENERGY_SCALE * cube / square : INFINITY;
}

/* A tet with all its nodes on one crack is the worst there is, since some solvers refuse it. */
static inline bool lm_lies_on_fault(const lm_tets *mesh, const lm_index n[4])
{
    return mesh->faults && n[0] < mesh->frame && n[1] < mesh->frame && n[2] < mesh->frame && n[3] < mesh->frame &&
           (mesh->faults[n[0]] & mesh->faults[n[1]] & mesh->faults[n[2]] & mesh->faults[n[3]]);
}

static inline double lm_quality_of(const lm_tets *mesh, const lm_index nodes[4])
{
    return lm_lies_on_fault(mesh, nodes) ? 0 : lm_tet_quality(LM_PLACES4(mesh, nodes));
}

LM_HOT double lm_energy_of(const lm_tets *mesh, const lm_index nodes[4])
{
    return lm_lies_on_fault(mesh, nodes) ? INFINITY : lm_tet_energy(LM_PLACES4(mesh, nodes));
}

#endif
