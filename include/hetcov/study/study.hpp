#pragma once

#include <hetcov/methods/method.hpp>
#include <string>

namespace hetcov {

/// A method with its settings, under the label that results carry.
struct ConfiguredMethod {
  std::string label;
  Method method;
  ClusteringOptions options;
};

}  // namespace hetcov
