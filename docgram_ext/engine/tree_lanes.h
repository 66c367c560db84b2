// Decision trees for 32 rows at a time, with AVX2 where the processor has it.
//
// A walk needs a gather at each level, which is slow. Here every row takes every test of a tree instead, on
// columns of features. A row holds the number of the leftmost leaf that it may still reach; a test counts
// for it only if that is the test's own leftmost leaf, and going right then skips the leaves on the left.
#pragma once
#include <cstddef>
#include <cstdint>

constexpr int LANES = 32;

struct Test {
    int feature;
    float threshold;
    uint32_t first, skip;  // a leaf's number and a count of leaves, in each of four bytes
};

struct LaneTree {
    int tests, test_end, leaves, output;  // where its tests and its leaves' values are
};

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define WITH_AVX2 __attribute__((target("avx2")))

inline bool has_lanes() { return __builtin_cpu_supports("avx2"); }

// Eight features of eight rows, from `feature` on.
WITH_AVX2 inline void transpose_eight(const float* const* rows, ptrdiff_t feature, float* columns) {
    for (int half = 0; half < 8; half += 4) {
        __m256 r[4];
        for (int at = 0; at < 4; at++)
            r[at] = _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_loadu_ps(rows[at] + feature + half)),
                                         _mm_loadu_ps(rows[at + 4] + feature + half), 1);
        __m256 a = _mm256_unpacklo_ps(r[0], r[1]), b = _mm256_unpackhi_ps(r[0], r[1]);
        __m256 c = _mm256_unpacklo_ps(r[2], r[3]), d = _mm256_unpackhi_ps(r[2], r[3]);
        float* out = columns + (feature + half) * LANES;
        _mm256_storeu_ps(out, _mm256_shuffle_ps(a, c, 0x44));
        _mm256_storeu_ps(out + LANES, _mm256_shuffle_ps(a, c, 0xEE));
        _mm256_storeu_ps(out + 2 * LANES, _mm256_shuffle_ps(b, d, 0x44));
        _mm256_storeu_ps(out + 3 * LANES, _mm256_shuffle_ps(b, d, 0xEE));
    }
}

// `width` is at least 8.
WITH_AVX2 inline void transpose(const float* const* rows, ptrdiff_t width, float* columns) {
    for (int lane = 0; lane < LANES; lane += 8)
        for (ptrdiff_t feature = 0; feature < width; feature += 8)
            transpose_eight(rows + lane, feature + 8 > width ? width - 8 : feature, columns + lane);
}

// `values` has room for 16 more after the last tree's. `sums` has LANES for each output.
WITH_AVX2 inline void add_trees(const LaneTree* trees, size_t count, const Test* tests, const float* values,
                                const float* columns, float* sums) {
    const __m256i zero = _mm256_setzero_si256();
    for (const LaneTree* tree = trees; tree < trees + count; tree++) {
        __m256i leaf = zero;
        for (const Test* test = tests + tree->tests; test < tests + tree->test_end; test++) {
            const float* column = columns + test->feature * LANES;
            __m256 threshold = _mm256_broadcast_ss(&test->threshold);
            __m256i above[4];
            for (int at = 0; at < 4; at++)
                above[at] = _mm256_castps_si256(_mm256_cmp_ps(threshold, _mm256_loadu_ps(column + 8 * at), _CMP_LT_OQ));
            __m256i right = _mm256_packs_epi16(_mm256_packs_epi32(above[0], above[1]), _mm256_packs_epi32(above[2], above[3]));
            __m256i skip = _mm256_and_si256(right, _mm256_set1_epi32(test->skip));
            leaf = _mm256_add_epi8(leaf, _mm256_and_si256(skip, _mm256_cmpeq_epi8(leaf, _mm256_set1_epi32(test->first))));
        }
        // Unpacking undoes the order that packing made.
        __m256i low = _mm256_unpacklo_epi8(leaf, zero), high = _mm256_unpackhi_epi8(leaf, zero);
        __m256i leaves[4] = {_mm256_unpacklo_epi16(low, zero), _mm256_unpackhi_epi16(low, zero),
                             _mm256_unpacklo_epi16(high, zero), _mm256_unpackhi_epi16(high, zero)};
        const float* own = values + tree->leaves;
        float* sum = sums + tree->output * LANES;
        for (int at = 0; at < 4; at++) {
            __m256 value = tree->test_end - tree->tests >= 16 ? _mm256_i32gather_ps(own, leaves[at], 4) : _mm256_blendv_ps(
                _mm256_permutevar8x32_ps(_mm256_loadu_ps(own), leaves[at]),
                _mm256_permutevar8x32_ps(_mm256_loadu_ps(own + 8), leaves[at]),
                _mm256_castsi256_ps(_mm256_slli_epi32(leaves[at], 28)));
            _mm256_storeu_ps(sum + 8 * at, _mm256_add_ps(_mm256_loadu_ps(sum + 8 * at), value));
        }
    }
}

#else
inline bool has_lanes() { return false; }
inline void transpose(const float* const*, ptrdiff_t, float*) {}
inline void add_trees(const LaneTree*, size_t, const Test*, const float*, const float*, float*) {}
#endif
