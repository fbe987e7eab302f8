/* Symmetric tensors of three dimensions, as six numbers: xx, yy, zz, xy, xz, yz. */
#ifndef LM_RESULTS_TENSOR_H
#define LM_RESULTS_TENSOR_H

/* The two axes of each of the six. */
static const int lm_tensor_axes[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};

typedef struct {
    double values[3];        /* largest first */
    double directions[3][3]; /* a unit vector for each */
} lm_principal;

lm_principal lm_tensor_principal(const double tensor[6]);
double lm_von_mises(const double stress[6]);

#endif
