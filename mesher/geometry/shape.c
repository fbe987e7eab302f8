#include "mesher/geometry/shape.h"

static void face_normals(lm_vec u, lm_vec v, lm_vec w, lm_vec normals[4])
{
    normals[0] = lm_cross(lm_sub(w, u), lm_sub(v, u));
    normals[1] = lm_cross(v, w);
    normals[2] = lm_cross(w, u);
    normals[3] = lm_cross(u, v);
}

lm_measures lm_measure_tet(const double a[3], const double b[3], const double c[3], const double d[3])
{
    lm_vec u = lm_between(a, b), v = lm_between(a, c), w = lm_between(a, d), normals[4];
    face_normals(u, v, w, normals);
    double areas[4], area = 0;
    for (int face = 0; face < 4; face++)
        area += areas[face] = lm_length(normals[face]);
    lm_measures shape = {1, -1, 0};
    for (int i = 0; i < 3; i++)
        for (int j = i + 1; j < 4; j++) {
            double product = areas[i] * areas[j], cosine = product > 0 ? -lm_dot(normals[i], normals[j]) / product : 1;
            shape.cosine_min = lm_min(shape.cosine_min, lm_max(cosine, -1));
            shape.cosine_max = lm_max(shape.cosine_max, lm_min(cosine, 1));
        }
    lm_vec centre =
        lm_step(lm_step(lm_scale(lm_dot(u, u), normals[1]), lm_dot(v, v), normals[2]), lm_dot(w, w), normals[3]);
    double volume6 = lm_dot(u, normals[1]), divisor = area * lm_length(centre);
    shape.alpha = divisor > 0 ? lm_min(6 * volume6 * volume6 / divisor, 1) : 0;
    return shape;
}

double lm_tet_smallest_angle(const double a[3], const double b[3], const double c[3], const double d[3])
{
    lm_vec normals[4];
    face_normals(lm_between(a, b), lm_between(a, c), lm_between(a, d), normals);
    double smallest = M_PI;
    for (int i = 0; i < 3; i++)
        for (int j = i + 1; j < 4; j++)
            smallest = lm_min(smallest, lm_angle(normals[i], lm_scale(-1, normals[j])));
    return smallest;
}

double lm_triangle_smallest_angle(const double a[3], const double b[3], const double c[3])
{
    lm_vec ab = lm_between(a, b), ac = lm_between(a, c), bc = lm_between(b, c);
    return atan2(lm_length(lm_cross(ab, ac)), lm_max(lm_dot(ab, ac), lm_max(-lm_dot(ab, bc), lm_dot(ac, bc))));
}
