// The steps that clustering, sampling and the questions to a fit have in common.
#pragma once

#include <hetcov/model/blockmodel.hpp>

#include "bridge/call.hpp"

namespace hetcov::bridge {

/// Fills the options' targets, among which is `files`. Refuses those for files beside a graph in memory.
void read_keywords(const Options& options, const Keywords& keywords, const std::optional<GivenInput>& given,
                   NetworkFiles& files);

/// Reads the tables, if there are any, on the caller's thread.
std::optional<MatchedInput> match_given(std::optional<GivenInput> given, const NetworkFiles& files,
                                        const Call& call);

/// Where the caller has its own value of each of these ids.
Table own_ids(const MatchedInput& matched, const std::vector<int>& id_positions);

/// The tables "edges", "nodes", "features" and "network".
Answer sample_answer(const Sample& sample, std::uint64_t seed, int first);

inline std::vector<double> flattened(const Matrix& matrix) {
  return {matrix.data(), matrix.data() + std::int64_t{matrix.rows()} * matrix.cols()};
}

}  // namespace hetcov::bridge
