// libFuzzer's entry point for the readers. An input is a byte of options, then the edge list, the node table
// and the features, with a form feed between them. They must give an InputError or a valid network.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <hetcov/core/error.hpp>
#include <hetcov/io/network_files.hpp>
#include <string>
#include <string_view>

namespace {

/// A file in memory, whose contents can be replaced.
class MemoryFile {
 public:
  std::string holding(std::string_view bytes) const {
    if (ftruncate(descriptor_, 0) != 0 || pwrite(descriptor_, bytes.data(), bytes.size(), 0) < 0)
      std::abort();
    return "/proc/self/fd/" + std::to_string(descriptor_);
  }

 private:
  int descriptor_ = memfd_create("fuzz", 0);
};

std::string_view take_part(std::string_view& input) {
  const std::string_view part = input.substr(0, input.find('\f'));
  input.remove_prefix(std::min(part.size() + 1, input.size()));
  return part;
}

hetcov::NetworkFiles files_with_options(std::uint8_t options) {
  hetcov::NetworkFiles files;
  files.bipartite = (options & 1) != 0;
  files.unweighted = (options & 2) != 0;
  if ((options & 4) != 0) files.truth = "label";
  if ((options & 8) != 0) files.edge_format.header_line = files.node_format.header_line = options >> 7;
  if ((options & 16) != 0) files.edge_format.delimiter = files.node_format.delimiter = ' ';
  if ((options & 32) != 0) files.edge_format.comments = files.feature_format.comments = false;
  if ((options & 64) != 0) files.source_column = files.type_column = "2";
  return files;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const MemoryFile edges, nodes, features;
  if (size == 0) return 0;
  hetcov::NetworkFiles files = files_with_options(data[0]);
  std::string_view input(reinterpret_cast<const char*>(data) + 1, size - 1);
  files.edges = edges.holding(take_part(input));
  if (const auto part = take_part(input); !part.empty()) files.nodes = nodes.holding(part);
  if (!input.empty()) files.features = features.holding(input);
  hetcov::NamedNetwork read;
  try {
    read = hetcov::read_network(files);
  } catch (const hetcov::InputError&) {
    return 0;
  }
  const hetcov::Network& network = read.network;
  hetcov::validate(network);  // Outside the try block: a refusal here is a finding.
  const bool consistent = std::ssize(read.ids) == network.node_count() &&
                          std::ssize(read.type_names) == network.type_count() &&
                          read.covariate_names.size() == network.covariates.columns.size() &&
                          std::ssize(read.feature_names) == network.covariates.features.cols &&
                          (read.truth.empty() || read.truth.size() == read.ids.size());
  if (!consistent) std::abort();
  return 0;
}
