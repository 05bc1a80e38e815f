// The choices of columns and rules that a fit's config keeps, so that `choices_for_new_nodes` can give them
// back.
#pragma once

#include <hetcov/io/network_files.hpp>
#include <nlohmann/json_fwd.hpp>

namespace hetcov {

/// The value of the config's key "reading".
nlohmann::ordered_json reading_json(const NetworkFiles& files, const NamedNetwork& input);

}  // namespace hetcov
