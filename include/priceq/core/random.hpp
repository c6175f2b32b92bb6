/// @file
/// Random numbers that are the same on every thread, process and standard library.
#pragma once

#include <cmath>
#include <cstdint>

#include <boost/random/normal_distribution.hpp>

#include "priceq/core/detail/arithmetic.hpp"

namespace priceq {

/// One of 2^64 streams under a seed. Give each draw, firm or replication its own stream, and its
/// numbers will not depend on who computes it or when.
///
/// The generator is SplitMix64 (Steele, Lea and Flood, 2014), which starts in a few instructions.
/// It meets the standard's requirements for a uniform random bit generator.
class RandomStream {
public:
    using result_type = std::uint64_t;  ///< What one call returns.

    /// The start of the stream with this number.
    explicit RandomStream(std::uint64_t seed, std::uint64_t stream = 0)
        : state_(mix(mix(seed + increment) + stream)) {}

    /// The next 64 random bits.
    result_type operator()() { return mix(state_ += increment); }
    /// The least that a call returns.
    static constexpr result_type(min)() { return 0; }
    /// The most that a call returns.
    static constexpr result_type(max)() { return ~result_type{0}; }

    /// Uniform on (0, 1); never an end point.
    double uniform() { return (static_cast<double>((*this)() >> 12) + 0.5) * 0x1p-52; }
    /// Uniform on (low, high).
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    /// Standard normal.
    double normal() { return boost::random::normal_distribution<double>()(*this); }
    /// Exponential with mean one.
    double exponential() { return -std::log(uniform()); }

private:
    static constexpr std::uint64_t increment = 0x9e3779b97f4a7c15;

    static constexpr std::uint64_t mix(std::uint64_t bits) {
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        return bits ^ (bits >> 31);
    }

    std::uint64_t state_;
};

}  // namespace priceq
