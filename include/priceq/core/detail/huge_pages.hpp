/// @file
/// A hint to the operating system about very large arrays.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace priceq::detail {

/// Call this before first writing to a new array. Linux otherwise hands out its memory 4 kB at a
/// time, which takes as long as sorting it. Elsewhere, and for small arrays, nothing happens.
template <class Entry>
void prefer_huge_pages([[maybe_unused]] std::span<Entry> array) {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t huge_page = std::size_t{1} << 21;
    void* first = array.data();
    std::size_t bytes = array.size_bytes();
    if (std::align(huge_page, huge_page, first, bytes) != nullptr) {
        madvise(first, bytes - bytes % huge_page, MADV_HUGEPAGE);  // A refusal costs only time.
    }
#endif
}

}  // namespace priceq::detail
