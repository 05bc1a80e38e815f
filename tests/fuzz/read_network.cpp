// libFuzzer's entry point for the readers. An input is two bytes of options, then the edge list, the node
// table and the features, with a form feed between them. They must give an InputError or a valid network.
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include <cstdint>
#include <cstdlib>
#include <hetcov/core/error.hpp>
#include <hetcov/io/network_files.hpp>
#include <string>
#include <string_view>
#include <vector>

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

std::string_view take_part(std::string_view& input, char end = '\f') {
  const std::string_view part = input.substr(0, input.find(end));
  input.remove_prefix(std::min(part.size() + 1, input.size()));
  return part;
}

hetcov::NetworkFiles files_with_options(std::uint8_t options, std::uint8_t more) {
  hetcov::NetworkFiles files;
  files.bipartite = (options & 1) != 0;
  files.unweighted = (options & 2) != 0;
  if ((options & 4) != 0) files.truth = "label";
  if ((options & 8) != 0) files.edge_format.header_line = files.node_format.header_line = options >> 7;
  if ((options & 16) != 0) files.edge_format.delimiter = files.node_format.delimiter = ' ';
  if ((options & 32) != 0) files.edge_format.comments = files.feature_format.comments = false;
  if ((options & 64) != 0) files.source_column = files.type_column = "2";
  static const std::vector<std::string> formats = hetcov::network_formats();
  if ((more & 15) > 0 && (more & 15) <= formats.size()) files.format = formats[(more & 15) - 1];
  files.ids = static_cast<hetcov::IdRule>(more >> 4 & 3);
  files.one_mode = (more & 64) != 0;
  return files;
}

/// These need columns, so the words of the file choose them.
void add_time_options(std::string_view text, std::uint8_t options, hetcov::NetworkFiles& files) {
  files.directed = text.find("directed") != std::string_view::npos;
  if (text.find("kind") != std::string_view::npos) files.layer_column = "kind";
  for (const char* name : {"start", "when"}) {
    if (text.find(name) != std::string_view::npos) files.time_column = name;
  }
  if (files.time_column.empty()) return;
  constexpr const char* periods[] = {"", "3m", "6h", "0.5"};
  files.period = periods[(options >> 1 & 1) | (options >> 4 & 2)];
}

/// A zip archive of the parts between vertical tabs, each a name, a line end and the contents. Mutated bytes
/// would fail their checksum, and so never reach the readers of workbooks and arrays.
std::string zipped(std::string_view parts) {
  std::string archive, directory;
  const auto number = [](std::uint64_t value, int bytes) {
    std::string text;
    for (; bytes > 0; --bytes, value >>= 8) text += static_cast<char>(value & 0xFF);
    return text;
  };
  int count = 0;
  for (; !parts.empty(); ++count) {
    std::string_view contents = take_part(parts, '\v');
    const std::string name(take_part(contents, '\n'));
    const uLong checksum = crc32(0, reinterpret_cast<const Bytef*>(contents.data()), contents.size());
    const std::string header = number(20, 2) + number(0, 8) + number(checksum, 4) +
                               number(contents.size(), 4) + number(contents.size(), 4) +
                               number(name.size(), 2) + number(0, 2);
    directory.append("PK\x01\x02")
        .append(number(20, 2))
        .append(header)
        .append(number(0, 10))
        .append(number(archive.size(), 4))
        .append(name);
    archive.append("PK\x03\x04").append(header).append(name).append(contents);
  }
  return archive + directory + "PK\x05\x06" + number(0, 4) + number(count, 2) + number(count, 2) +
         number(directory.size(), 4) + number(archive.size(), 4) + number(0, 2);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const MemoryFile edges, nodes, features;
  if (size < 2) return 0;
  hetcov::NetworkFiles files = files_with_options(data[0], data[1]);
  std::string_view input(reinterpret_cast<const char*>(data) + 2, size - 2);
  const std::string_view first = take_part(input);
  add_time_options(first, data[0], files);
  files.edges = edges.holding((data[1] & 128) != 0 ? zipped(first) : std::string(first));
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
