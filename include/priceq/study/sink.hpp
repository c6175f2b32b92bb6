/// @file
/// Where a sweep keeps its finished draws, so that a later run need not repeat them.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "priceq/study/block.hpp"

namespace priceq::study {

/// Settings as text, by name. Stored draws are good only for the settings that made them.
using Fingerprint = std::map<std::string, std::string>;

/// Receives blocks of draws, one at a time.
using BlockReader = std::function<void(const Block&)>;

/// Storage for a sweep. It is called from the sweep's calling thread, in the first process only.
class Sink {
public:
    /// Sinks are used through this interface.
    virtual ~Sink() = default;

    /// Called first, with the sweep's own settings. Hands every block stored earlier to `restore`.
    virtual void open(const Fingerprint& sweep_settings, const BlockReader& restore) = 0;

    /// Stores a block before returning. Called about ten times a second.
    virtual void save(const Block& block) = 0;

    /// Called last. `replay(reader)` hands over all draws again in order of index, for a sink that
    /// wants to end in the same state however the run went.
    virtual void close(const std::function<void(const BlockReader&)>& /*replay*/) {}

    /// Called when a sweep ends by an exception, for a sink that holds a lock or a connection.
    virtual void abandon() noexcept {}
};

}  // namespace priceq::study
