// The parts of a sample that has layers, directions or snapshots.
#pragma once

#include <hetcov/model/blockmodel.hpp>

namespace hetcov {

/// Repeats the nodes of the first snapshot for each later one, with the labels that their Markov chains give.
void add_snapshots(const Blockmodel& model, std::uint64_t seed, Sample& sample);

/// Draws the edges of every layer and snapshot.
void sample_layers(const Blockmodel& model, std::uint64_t seed, Sample& sample);

}  // namespace hetcov
