/// @file
/// Lets one set of headers serve both `priceq::priceq` and `priceq::compiled`.
///
/// A model's public functions reach its machinery through a few entries, which its
/// `detail/entries.hpp` declares. Header-only, a public header includes the definitions, and they
/// are inline. Linking `priceq::compiled` defines PRICEQ_COMPILED: the public headers then leave
/// the definitions out, and the files of `src/` compile each once.
#pragma once

#ifdef PRICEQ_COMPILED
#define PRICEQ_DETAIL_ENTRY
#else
#define PRICEQ_DETAIL_ENTRY inline
#endif
