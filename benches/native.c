/* What compare.py times in C, so that no interpreter overhead counts against a peer. */
#define _POSIX_C_SOURCE 199309L
#include <stdint.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

/* FLINT's matrices are opaque here; each gets a slot larger than its header. */
typedef struct { char header[128]; } matrix;

void nmod_mat_set(matrix *to, const matrix *from);
long nmod_mat_lu(long *permutation, matrix *in_place, int rank_check);
unsigned long nmod_mat_det(const matrix *of);
int nmod_mat_inv(matrix *to, const matrix *from);
int nmod_mat_solve(matrix *to, const matrix *left, const matrix *right);
int gr_mat_lu(long *rank, long *permutation, matrix *to, const matrix *from, int rank_check, void *context);

/* Seconds for one LU, over `passes` passes of the pool; negative if one fails. A null context means nmod. */
double time_lu(const matrix *pool, long count, long passes, matrix *result, long *permutation, void *context) {
    double start = now();
    for (long pass = 0; pass < passes; pass++) {
        for (const matrix *input = pool; input < pool + count; input++) {
            long rank;
            if (!context) {
                nmod_mat_set(result, input);
                nmod_mat_lu(permutation, result, 0);
            } else if (gr_mat_lu(&rank, permutation, result, input, 0, context)) {
                return -1;
            }
        }
    }
    return (now() - start) / (count * passes);
}

enum operation { DET, INVERSE, SOLVE };

/* The same for another operation on nmod matrices. Only SOLVE reads `right`. */
double time_other(const matrix *pool, long count, long passes, matrix *result, const matrix *right, enum operation operation) {
    double start = now();
    for (long pass = 0; pass < passes; pass++) {
        for (const matrix *input = pool; input < pool + count; input++) {
            if (operation == DET) {
                nmod_mat_det(input);
            } else if (!(operation == INVERSE ? nmod_mat_inv(result, input) : nmod_mat_solve(result, input, right))) {
                return -1;
            }
        }
    }
    return (now() - start) / (count * passes);
}

#if defined(__x86_64__)
#include <immintrin.h>

__attribute__((target("avx512f,avx512ifma"))) static double ifma_rate(void) {
    enum { CHAINS = 12, ROUNDS = 4000000 };
    __m512i sums[CHAINS], factor = _mm512_set1_epi64((int64_t)now());
    for (int k = 0; k < CHAINS; k++) sums[k] = _mm512_set1_epi64(k);
    double start = now();
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
        for (int k = 0; k < CHAINS; k++) sums[k] = _mm512_madd52lo_epu64(sums[k], factor, factor);
    }
    volatile __m512i keep;
    for (int k = 0; k < CHAINS; k++) keep = sums[k];
    (void)keep;
    return 8.0 * CHAINS * ROUNDS / (now() - start);
}

/* 52-bit multiply-adds a second, with nothing else to do; 0 without AVX-512 IFMA. */
double multiply_add_peak(void) { return __builtin_cpu_supports("avx512ifma") ? ifma_rate() : 0; }
#else
double multiply_add_peak(void) { return 0; }
#endif
