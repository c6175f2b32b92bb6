#include "support/data/containers/containers.hpp"

#include "support/data/containers/delimited_text.hpp"

namespace support::data {

void read_rows(Input& file, RowSink& sink) {
    read_delimited_text(file, sink);
}

}  // namespace support::data
