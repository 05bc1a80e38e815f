// What the clusters are like: the mean of each covariate, or of the most telling ones where there are many.
#pragma once

#include <hetcov/io/network_files.hpp>
#include <string>
#include <vector>

namespace hetcov {

struct CovariateProfile {
  int communities = 0;  ///< The most in any type.
  std::vector<std::string> names;
  std::vector<double> means;  ///< Types × communities × names; NaN where no node has the covariate.
};

/// Of more than `most` covariates, each cluster in turn picks the one whose mean exceeds its type's by the
/// most standard errors. The node table's columns are all kept if they leave a third of the places free.
CovariateProfile covariate_profile(const NamedNetwork& input, const Labels& labels, int most = 36);

}  // namespace hetcov
