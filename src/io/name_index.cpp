#include "io/name_index.hpp"

#include <functional>
#include <utility>

namespace hetcov {
namespace {

constexpr std::uint64_t hashed_bit = std::uint64_t{1} << 63;

}  // namespace

std::uint64_t NameIndex::key_of(std::string_view name) {
  if (name.size() > 7) return std::hash<std::string_view>{}(name) | hashed_bit;
  std::uint64_t key = 1;  // The leading 1 records the length.
  for (const char letter : name) key = key << 8 | static_cast<unsigned char>(letter);
  return key;
}

std::size_t NameIndex::home_of(std::uint64_t key) const {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  key *= golden_ratio;
  key = (key ^ key >> 32) * golden_ratio;
  return (key >> 32) & (slots_.size() - 1);
}

std::size_t NameIndex::slot_of(std::string_view name, std::uint64_t key) const {
  for (std::size_t i = home_of(key);; i = (i + 1) & (slots_.size() - 1)) {
    const Slot& slot = slots_[i];
    if (slot.number < 0 || (slot.key == key && (key < hashed_bit || names_[slot.number] == name))) return i;
  }
}

std::uint64_t NameIndex::prepare(std::string_view name) const {
  const std::uint64_t key = key_of(name);
  __builtin_prefetch(&slots_[home_of(key)]);
  return key;
}

int NameIndex::add(std::string_view name, std::uint64_t key) {
  Slot& slot = slots_[slot_of(name, key)];
  if (slot.number >= 0) return slot.number;
  slot = {key, size()};
  names_.push_back(name);
  if (2 * static_cast<std::size_t>(size()) > slots_.size()) grow();
  return size() - 1;
}

std::optional<int> NameIndex::find(std::string_view name) const {
  const int number = slots_[slot_of(name, key_of(name))].number;
  return number < 0 ? std::nullopt : std::optional(number);
}

void NameIndex::grow() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
  for (const Slot& slot : old) {
    if (slot.number < 0) continue;
    std::size_t i = home_of(slot.key);
    while (slots_[i].number >= 0) i = (i + 1) & (slots_.size() - 1);
    slots_[i] = slot;
  }
}

std::vector<std::string> NameIndex::names() const {
  std::vector<std::string> all;
  all.reserve(size());
  for (int number = 0; number < size(); ++number) all.emplace_back(names_[number]);
  return all;
}

}  // namespace hetcov
