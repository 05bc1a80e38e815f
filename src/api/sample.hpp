// One network of a study, as the tables that `cluster` reads.
#pragma once

#include "api/config_source.hpp"
#include "io/row_sink.hpp"

namespace hetcov {

struct SampleRequest {
  ConfigSource config;
  std::string cell = "0";  ///< Its range depends on the config.
  int replicate = 0;
  bool shuffle = false;
};

Options sample_options(SampleRequest& request);

struct StudySample : Sample {
  std::uint64_t seed = 0;   ///< That the study gives its methods.
  std::string description;  ///< Of the cell and the replicate.
};

StudySample draw_sample(const SampleRequest& request, const Catalog& catalog, const Observer& observer);

/// source and target, and any weight, layer and time. Layers and times count from 1.
void put_sample_edges(RowSink& rows, const Network& network, int first_id);
/// id, type, any time, label and the covariates.
void put_sample_nodes(RowSink& rows, const Sample& sample, int first_id, int first_label);
/// id, any time, feature and value.
void put_sample_features(RowSink& rows, const Network& network, int first_id);

}  // namespace hetcov
