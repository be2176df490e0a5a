/* SEIRS under a full contact matrix, as a compiled model for R's deSolve. */
#include <math.h>
#include <stdlib.h>

static int n;
static double *contacts, *share;

void prepare(int *groups) {
  n = *groups;
  contacts = realloc(contacts, n * n * sizeof *contacts);
  share = realloc(share, n * sizeof *share);
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) contacts[i * n + j] = (1 + 4 * exp(-8.0 * abs(i - j) / n)) * 5 / n;
}

void derivatives(int *size, double *t, double *y, double *dy, double *out, int *ip) {
  const double *S = y, *E = y + n, *I = y + 2 * n, *R = y + 3 * n;
  for (int j = 0; j < n; j++) share[j] = I[j] / (S[j] + E[j] + I[j] + R[j]);
  for (int i = 0; i < n; i++) {
    double met = 0;
    for (int j = 0; j < n; j++) met += contacts[i * n + j] * share[j];
    const double infection = 0.05 * S[i] * met, waning = R[i] / 365;
    dy[i] = waning - infection;
    dy[n + i] = infection - 0.25 * E[i];
    dy[2 * n + i] = 0.25 * E[i] - 0.2 * I[i];
    dy[3 * n + i] = 0.2 * I[i] - waning;
  }
}
