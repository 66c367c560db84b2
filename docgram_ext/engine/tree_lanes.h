// Decision trees for 64 rows at a time, with AVX2 where the processor has it.
//
// A walk needs a gather at each level, which is slow. Here every row takes every test of a tree instead. Each
// feature first becomes a byte, the number of its thresholds that it exceeds, so that one comparison serves 32
// rows. A row holds the number of the leftmost leaf that it may still reach; a test counts for it only if that
// is the test's own leftmost leaf, and going right then skips the leaves on the left.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

constexpr int LANES = 64;
constexpr int MOST_LEAVES = 255;      // of a tree, since a byte numbers them
constexpr int MOST_TESTS = 1 << 22;   // so that 16 bits number the columns of bins
constexpr int MOST_FEATURES = 1 << 15;

struct TreeNode {
    int feature;
    float threshold;
    int left;     // where to go if the feature is at most the threshold; else to the node after that one
    float value;  // a leaf leads to itself and has a value
};

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define WITH_AVX2 __attribute__((target("avx2,popcnt")))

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

// `width` is at least 8, and `lanes` a multiple of 8.
WITH_AVX2 inline void transpose(const float* const* rows, int lanes, ptrdiff_t width, float* columns) {
    for (ptrdiff_t feature = 0; feature < width; feature += 8)
        for (int lane = 0; lane < lanes; lane += 8)
            transpose_eight(rows + lane, feature + 8 > width ? width - 8 : feature, columns + lane);
}

class LaneTrees {
  public:
    // For each node, `leaves` counts those below it.
    void lay_out(const std::vector<TreeNode>& nodes, const std::vector<int>& leaves, const std::vector<int>& roots,
                 const std::vector<int>& outputs, int features) {
        std::vector<std::vector<float>> cuts(features);
        std::vector<int> first_column;
        for (size_t at = 0; at < nodes.size(); at++)
            if (nodes[at].left != int(at)) cuts[nodes[at].feature].push_back(nodes[at].threshold);
        for (int feature = 0; feature < features; feature++) {
            std::vector<float>& own = cuts[feature];
            std::sort(own.begin(), own.end());
            own.erase(std::unique(own.begin(), own.end()), own.end());
            first_column.push_back(columns.size());
            for (size_t start = 0; start < own.size(); start += BINS)
                add_column(feature, &own[start], std::min<size_t>(BINS, own.size() - start));
        }
        std::vector<int> stack;
        for (size_t tree = 0; tree < roots.size(); tree++) {
            trees.push_back({leaves[roots[tree]], outputs[tree]});
            uint8_t first = 0;
            for (stack = {roots[tree]}; !stack.empty();) {
                int at = stack.back();
                const TreeNode& node = nodes[at];
                stack.pop_back();
                if (node.left == at) {
                    values.push_back(node.value);
                    first++;
                    continue;
                }
                const std::vector<float>& own = cuts[node.feature];
                int rank = std::lower_bound(own.begin(), own.end(), node.threshold) - own.begin();
                tests.push_back({uint16_t(first_column[node.feature] + rank / BINS), int8_t(rank % BINS - 128), first,
                                 uint8_t(leaves[node.left])});
                stack.insert(stack.end(), {node.left + 1, node.left});
            }
        }
        values.resize(values.size() + 32);  // a tree's leaves are loaded in eights
    }

    bool is_laid_out() const { return !trees.empty(); }
    size_t bin_bytes() const { return columns.size() * LANES; }

    // `features` and `sums` have LANES for each feature and output. The features are set up to a multiple of 32.
    WITH_AVX2 void add(const float* features, int size, int8_t* bins, float* sums) const {
        for (size_t at = 0; at < columns.size(); at++)
            find_bins(columns[at], features + columns[at].feature * LANES, size, bins + at * LANES);
        size > 32 ? add_trees<2>(bins, size, sums) : add_trees<1>(bins, size, sums);
    }

  private:
    static constexpr int BINS = 255, FEW = 40;
    struct Column { int feature, start, count; };
    struct Test { uint16_t column; int8_t bin; uint8_t first, skip; };
    struct Tree { int leaves, output; };
    std::vector<Column> columns;
    std::vector<float> thresholds, values;
    std::vector<Test> tests;
    std::vector<Tree> trees;

    // More than FEW thresholds are searched in two steps: the last of each 16 stand before them all.
    void add_column(int feature, const float* own, int count) {
        columns.push_back({feature, int(thresholds.size()), count});
        for (int at = 15; count > FEW && at < 256; at += 16) thresholds.push_back(at < count ? own[at] : INFINITY);
        thresholds.insert(thresholds.end(), own, own + count);
        if (count > FEW) thresholds.insert(thresholds.end(), 16 - count % 16, INFINITY);
    }

    WITH_AVX2 static __m256 without_nan(__m256 x) { return _mm256_and_ps(x, _mm256_cmp_ps(x, x, _CMP_ORD_Q)); }

    WITH_AVX2 static int exceeded(const float* sixteen, __m256 x) {
        __m256i low = _mm256_castps_si256(_mm256_cmp_ps(x, _mm256_loadu_ps(sixteen), _CMP_GT_OQ));
        __m256i high = _mm256_castps_si256(_mm256_cmp_ps(x, _mm256_loadu_ps(sixteen + 8), _CMP_GT_OQ));
        return __builtin_popcount(_mm256_movemask_epi8(_mm256_packs_epi32(low, high))) / 2;
    }

    WITH_AVX2 void find_bins(const Column& column, const float* feature, int size, int8_t* bins) const {
        const float* own = &thresholds[column.start];
        if (column.count > FEW) {
            for (int lane = 0; lane < size; lane++) {
                __m256 x = without_nan(_mm256_broadcast_ss(feature + lane));
                int before = 16 * exceeded(own, x);
                bins[lane] = before + exceeded(own + 16 + before, x) - 128;
            }
            return;
        }
        for (int lane = 0; lane < size; lane += 32) {
            __m256 x[4];
            __m256i counts[4];
            for (int at = 0; at < 4; at++) {
                x[at] = without_nan(_mm256_loadu_ps(feature + lane + 8 * at));
                counts[at] = _mm256_set1_epi32(-128);
            }
            for (int step = 0; step < column.count; step++)
                for (int at = 0; at < 4; at++)
                    counts[at] = _mm256_sub_epi32(counts[at], _mm256_castps_si256(
                        _mm256_cmp_ps(x[at], _mm256_broadcast_ss(own + step), _CMP_GT_OQ)));
            __m256i packed = _mm256_packs_epi16(_mm256_packs_epi32(counts[0], counts[1]),
                                                _mm256_packs_epi32(counts[2], counts[3]));
            packed = _mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
            _mm256_storeu_si256((__m256i*)(bins + lane), packed);
        }
    }

    // The value of each leaf, from the first `2 ** BITS` values.
    template <int BITS> WITH_AVX2 static __m256 look_up(const float* own, __m256i leaves) {
        if constexpr (BITS == 3) return _mm256_permutevar8x32_ps(_mm256_loadu_ps(own), leaves);
        else if constexpr (BITS > 5) return _mm256_i32gather_ps(own, leaves, 4);
        else return _mm256_blendv_ps(look_up<BITS - 1>(own, leaves), look_up<BITS - 1>(own + (1 << (BITS - 1)), leaves),
                                     _mm256_castsi256_ps(_mm256_slli_epi32(leaves, 32 - BITS)));
    }

    template <int BITS> WITH_AVX2 static void add_leaves(const float* own, const uint8_t* reached, int size, float* sum) {
        for (int lane = 0; lane < size; lane += 8) {
            __m256i leaves = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i*)(reached + lane)));
            _mm256_storeu_ps(sum + lane, _mm256_add_ps(_mm256_loadu_ps(sum + lane), look_up<BITS>(own, leaves)));
        }
    }

    template <int HALVES> WITH_AVX2 void add_trees(const int8_t* bins, int size, float* sums) const {
        const Test* test = tests.data();
        const float* own = values.data();
        alignas(32) uint8_t reached[LANES];
        for (const Tree& tree : trees) {
            __m256i leaf[HALVES] = {};
            for (const Test* end = test + tree.leaves - 1; test < end; test++) {
                __m256i bin = _mm256_set1_epi8(test->bin), first = _mm256_set1_epi8(test->first);
                __m256i skip = _mm256_set1_epi8(test->skip);
                const __m256i* column = (const __m256i*)(bins + test->column * LANES);
                for (int half = 0; half < HALVES; half++) {
                    __m256i right = _mm256_and_si256(_mm256_cmpgt_epi8(_mm256_loadu_si256(column + half), bin), skip);
                    leaf[half] = _mm256_add_epi8(leaf[half], _mm256_and_si256(right, _mm256_cmpeq_epi8(leaf[half], first)));
                }
            }
            for (int half = 0; half < HALVES; half++) _mm256_store_si256((__m256i*)reached + half, leaf[half]);
            float* sum = sums + tree.output * LANES;
            if (tree.leaves <= 16) add_leaves<4>(own, reached, size, sum);
            else if (tree.leaves <= 32) add_leaves<5>(own, reached, size, sum);
            else add_leaves<8>(own, reached, size, sum);
            own += tree.leaves;
        }
    }
};

#else
inline bool has_lanes() { return false; }
inline void transpose(const float* const*, int, ptrdiff_t, float*) {}

struct LaneTrees {
    void lay_out(const std::vector<TreeNode>&, const std::vector<int>&, const std::vector<int>&,
                 const std::vector<int>&, int) {}
    bool is_laid_out() const { return false; }
    size_t bin_bytes() const { return 0; }
    void add(const float*, int, int8_t*, float*) const {}
};
#endif
