// A table with a row for each edge.
#pragma once

#include "io/formats/format.hpp"

namespace hetcov {

/// Where the layout is known. With `keeps_lines`, the list has each edge's line.
void read_edge_table_as(TableLayout layout, const Reading& reading, EdgeList& list, bool keeps_lines);

}  // namespace hetcov
