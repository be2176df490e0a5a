// The baseline for gillespie: the direct method for one model, as one would write it by hand.
// It prints the least time per event over many runs, in nanoseconds, and the mean final R.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

#define RUNS 300

static uint64_t state[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 1};

static inline uint64_t rotate(uint64_t x, int k) { return (x << k) | (x >> (64 - k)); }

// xoshiro256++ scaled to [0, 1).
static inline double uniform(void) {
  uint64_t result = rotate(state[0] + state[3], 23) + state[0], shifted = state[1] << 17;
  state[2] ^= state[0];
  state[3] ^= state[1];
  state[1] ^= state[2];
  state[0] ^= state[3];
  state[2] ^= shifted;
  state[3] = rotate(state[3], 45);
  return (int64_t)(result >> 11) * 0x1p-53;
}

static double nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return 1e9 * now.tv_sec + now.tv_nsec;
}

int main(void) {
  double best = INFINITY, recovered = 0;
  for (int run = 0; run < RUNS; run++) {
    double start = nanoseconds(), t = 0, S = 9990, I = 10, R = 0;
    long events = 0;
    while (I > 0) {
      double infection = 1e-5 * S * I, total = infection + 0.01 * I;
      t -= log(1 - uniform()) / total;
      if (t > 250) break;
      if (uniform() * total < infection) S--, I++;
      else I--, R++;
      events++;
    }
    best = fmin(best, (nanoseconds() - start) / events);
    recovered += R;
  }
  printf("%f %f\n", best, recovered / RUNS);
}
