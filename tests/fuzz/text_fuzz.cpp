// A libFuzzer target for delimited text. scripts/fuzz builds and runs it.
#include <cstdint>

#include "table_checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    table_checks::check_file({data, data + size});
    return 0;
}
