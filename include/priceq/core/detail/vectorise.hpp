/// @file
/// PRICEQ_DETAIL_VECTORISE goes before a loop whose passes are independent of one another.
#pragma once

#if defined(__clang__) || !defined(__GNUC__)
// Clang checks for overlap by itself, and warns whenever it cannot obey a hint.
#define PRICEQ_DETAIL_VECTORISE
#elif defined(_OPENMP)
#define PRICEQ_DETAIL_VECTORISE _Pragma("omp simd")
#else
#define PRICEQ_DETAIL_VECTORISE _Pragma("GCC ivdep")
#endif
