// The Matrix Market exchange format: coordinate or array; real, integer or pattern; general or symmetric.
#pragma once

#include <string_view>

#include "io/formats/listed_matrix.hpp"

namespace hetcov {

bool is_matrix_market(RowReader& rows);

/// `role` is what messages call a value.
ListedMatrix read_matrix_market(RowReader& rows, std::string_view role);

}  // namespace hetcov
