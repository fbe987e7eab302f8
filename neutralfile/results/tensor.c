#include "neutralfile/results/tensor.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { MOST_SWEEPS = 16 };

static void turn(double *a, double *b, double cosine, double sine)
{
    double turned = cosine * *a - sine * *b;
    *b = sine * *a + cosine * *b;
    *a = turned;
}

/* One Jacobi rotation, which makes m[p][q] zero. Returns false when it was as good as zero already. */
static bool rotate(double m[3][3], double directions[3][3], int p, int q)
{
    if (!(fabs(m[p][q]) > 0.25 * DBL_EPSILON * (fabs(m[p][p]) + fabs(m[q][q]))))
        return false;
    double theta = (m[q][q] - m[p][p]) / (2 * m[p][q]);
    double tangent = copysign(1, theta) / (fabs(theta) + sqrt(theta * theta + 1));
    double cosine = 1 / sqrt(tangent * tangent + 1), sine = tangent * cosine;
    int r = 3 - p - q;
    m[p][p] -= tangent * m[p][q];
    m[q][q] += tangent * m[p][q];
    m[p][q] = m[q][p] = 0;
    turn(&m[r][p], &m[r][q], cosine, sine);
    m[p][r] = m[r][p];
    m[q][r] = m[r][q];
    for (int axis = 0; axis < 3; axis++)
        turn(&directions[p][axis], &directions[q][axis], cosine, sine);
    return true;
}

/* Jacobi's method. The cubic's closed form loses half its digits where two values meet, as they do under gravity. */
lm_principal lm_tensor_principal(const double tensor[6])
{
    const double *t = tensor;
    double m[3][3] = {{t[0], t[3], t[4]}, {t[3], t[1], t[5]}, {t[4], t[5], t[2]}};
    double directions[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int sweep = 0, rotations = 1; rotations && sweep < MOST_SWEEPS; sweep++) {
        rotations = 0;
        for (int k = 3; k < 6; k++)
            rotations += rotate(m, directions, lm_tensor_axes[k][0], lm_tensor_axes[k][1]);
    }
    lm_principal principal = {0};
    for (int i = 0; i < 3; i++) {
        int rank = 0;
        for (int j = 0; j < 3; j++)
            rank += j < i ? m[j][j] >= m[i][i] : m[j][j] > m[i][i];
        principal.values[rank] = m[i][i];
        memcpy(principal.directions[rank], directions[i], sizeof directions[i]);
    }
    return principal;
}

double lm_von_mises(const double stress[6])
{
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        double difference = stress[i] - stress[(i + 1) % 3];
        sum += difference * difference / 2 + 3 * stress[3 + i] * stress[3 + i];
    }
    return sqrt(sum);
}
