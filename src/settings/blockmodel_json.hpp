// A blockmodel as JSON, whose keys are the names of its members. Matrices are lists of rows, and types and
// columns count from 0.
#pragma once

#include <hetcov/model/blockmodel.hpp>

#include "settings/setting.hpp"

namespace hetcov {

nlohmann::ordered_json blockmodel_json(const Blockmodel& model);

/// The exact inverse; a missing key keeps its default. Throws InputError on a value of the wrong form, and
/// leaves the rest to `validate`.
Blockmodel read_blockmodel(const Setting& setting);

}  // namespace hetcov
