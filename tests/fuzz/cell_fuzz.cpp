// A libFuzzer target for dates and numbers. scripts/fuzz builds and runs it.
#include <cstdint>

#include "table_checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    table_checks::check_cell({data, data + size});
    return 0;
}
