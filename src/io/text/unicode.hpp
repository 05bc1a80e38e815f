// Well-formed UTF-8, and the two ways to write an accented letter: as one character, or, as macOS does in the
// names of files, as a letter and a combining mark.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/text/name_index.hpp"

namespace hetcov {

bool is_ascii(std::string_view bytes);

/// The length of the well-formed character that starts `bytes`, or 0 (Unicode, table 3-7).
std::size_t utf8_length(std::string_view bytes);

/// Each byte that is no part of a character is spelled out, as in \xff.
std::string valid_utf8(std::string_view text);

/// Unicode's NFC, for Latin, modern Greek, Cyrillic, kana and Hangul.
std::string composed(std::string_view text);

/// The first of the names that is this text, as it is, composed or decomposed.
std::optional<int> find_in_any_form(const NameIndex& names, std::string_view text);
/// Adds the text unless the names have it in some form. Returns its number.
int add_in_any_form(NameIndex& names, std::string_view text);

}  // namespace hetcov
