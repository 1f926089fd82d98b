/* The yardstick for the Galerkin step: the same upwind scheme for the bar in plain C, on one thread.
 * The source is sparse, each mode is updated in one pass, and every loop over cells has a fixed length that the compiler vectorises.
 *
 *   gcc -O3 -march=native plain_step.c -o plain_step -lm
 *   ./plain_step TERMS DEGREE STEPS      prints the microseconds that one step takes on 256 cells
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define CELLS 256
#define MARGIN 8 /* a cache line on each side of a wave, for its ghost cell */
#define MOST_TERMS 16
#define MOST_MODES 5000

typedef struct { _Alignas(64) double at[MARGIN + CELLS + MARGIN]; } Row;
typedef struct { Row right[MOST_MODES], left[MOST_MODES]; } Waves;
typedef struct { const Row *shape, *stress; double weight; } Coupling;
typedef struct { int degree[MOST_TERMS], total, count; Coupling couplings[2 * MOST_TERMS]; } Mode;

static Mode modes[MOST_MODES];
static Row shapes[MOST_TERMS], stresses[MOST_MODES];
static Waves states[2];

static void couple(int mode, int other, int term, double weight) {
    modes[mode].couplings[modes[mode].count++] = (Coupling){&shapes[term], &stresses[other], weight};
}

/* Grows the total-degree Hermite basis from the mean, coupling each mode with those one degree above it. */
static int build_basis(int terms, int degree) {
    int count = 1;
    for (int mode = 0; mode < count && modes[mode].total < degree; mode++) {
        for (int term = 0; term < terms; term++) {
            Mode raised = {.total = modes[mode].total + 1};
            memcpy(raised.degree, modes[mode].degree, sizeof raised.degree);
            raised.degree[term]++;
            int above = mode + 1;
            while (above < count && memcmp(modes[above].degree, raised.degree, sizeof raised.degree) != 0) above++;
            if (above == MOST_MODES) return 0;
            if (above == count) modes[count++] = raised;
            couple(mode, above, term, sqrt(raised.degree[term]));
            couple(above, mode, term, sqrt(raised.degree[term]));
        }
    }
    return count;
}

static const double courant = 0.99, reflection = 0.9, half_step = 0.5 * 0.99 * 0.1 / CELLS, mean_slope = 1.4;

static void advance(int count, Waves *restrict now, Waves *restrict then) {
    for (int mode = 0; mode < count; mode++)
        for (int i = MARGIN; i < MARGIN + CELLS; i++) stresses[mode].at[i] = now->right[mode].at[i] + now->left[mode].at[i];

    for (int mode = 0; mode < count; mode++) {
        double *right = now->right[mode].at, *left = now->left[mode].at;
        right[MARGIN - 1] = reflection * left[MARGIN];
        left[MARGIN + CELLS] = reflection * right[MARGIN + CELLS - 1];

        Row fed;
        for (int i = MARGIN; i < MARGIN + CELLS; i++) fed.at[i] = half_step * mean_slope * stresses[mode].at[i];
        for (int c = 0; c < modes[mode].count; c++) {
            const Coupling by = modes[mode].couplings[c];
            for (int i = MARGIN; i < MARGIN + CELLS; i++) fed.at[i] += by.weight * by.shape->at[i] * by.stress->at[i];
        }
        for (int i = MARGIN; i < MARGIN + CELLS; i++) {
            then->right[mode].at[i] = right[i] - courant * (right[i] - right[i - 1]) + fed.at[i];
            then->left[mode].at[i] = left[i] - courant * (left[i] - left[i + 1]) + fed.at[i];
        }
    }
}

static double now_us(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return 1e6 * time.tv_sec + 1e-3 * time.tv_nsec;
}

int main(int argc, char **argv) {
    int terms = argc == 4 ? atoi(argv[1]) : 0, steps = argc == 4 ? atoi(argv[3]) : 0;
    int count = terms > 0 && terms <= MOST_TERMS && steps > 0 ? build_basis(terms, atoi(argv[2])) : 0;
    if (count == 0) {
        fprintf(stderr, "usage: plain_step TERMS DEGREE STEPS, with up to %d terms and %d modes\n", MOST_TERMS, MOST_MODES);
        return 2;
    }

    /* Any smooth shapes cost what the real ones do. */
    for (int cell = 0; cell < CELLS; cell++) {
        double x = (cell + 0.5) / CELLS;
        states[0].right[0].at[MARGIN + cell] = states[0].left[0].at[MARGIN + cell] = cos(2 * M_PI * x);
        for (int term = 0; term < terms; term++) shapes[term].at[MARGIN + cell] = half_step * ldexp(0.1, -term) * sin(1 + 3 * term * x);
    }

    /* Two steps before the clock starts touch every page. */
    double began = 0;
    for (int step = 0; step < steps + 2; step++) {
        if (step == 2) began = now_us();
        advance(count, &states[step % 2], &states[1 - step % 2]);
    }
    printf("%.3f\n", (now_us() - began) / steps);
    return !isfinite(states[0].left[count - 1].at[MARGIN]);
}
