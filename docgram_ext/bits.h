// Sets of boxes as rows of 64-bit words.
#pragma once
#include <cstdint>
#include <vector>

typedef uint64_t Word;

#ifdef _MSC_VER
#include <intrin.h>
static inline int lowest_bit(Word word) { unsigned long at; _BitScanForward64(&at, word); return at; }
#else
static inline int lowest_bit(Word word) { return __builtin_ctzll(word); }
#endif

static inline bool has(const Word* set, int box) { return set[box >> 6] >> (box & 63) & 1; }
static inline void put(Word* set, int box) { set[box >> 6] |= Word(1) << (box & 63); }
static inline void drop(Word* set, int box) { set[box >> 6] &= ~(Word(1) << (box & 63)); }

static inline void list_members(const Word* set, int words, std::vector<int>& members) {
    members.clear();
    for (int at = 0; at < words; ++at)
        for (Word word = set[at]; word; word &= word - 1) members.push_back(64 * at + lowest_bit(word));
}
