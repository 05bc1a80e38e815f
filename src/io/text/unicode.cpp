#include "io/text/unicode.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace hetcov {
namespace {

struct CombiningMark {
  char32_t code;
  std::u16string_view letters;  ///< Each without the mark, then with it.
};

constexpr CombiningMark combining_marks[] = {
    {0x0300, u"AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹЕЀИЍеѐиѝĒḔēḕŌṐōṑWẀwẁÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳ"},
    {0x0301,
     u"AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾøǿΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐ"
     u"αάεέηήιίϋΰοόυύωώϒϓГЃКЌгѓкќÇḈçḉĒḖēḗÏḮïḯKḰkḱMḾmḿÕṌõṍŌṒōṓPṔpṕŨṸũṹWẂwẃÂẤâấĂẮăắÊẾêếÔỐôốƠỚ"
     u"ơớƯỨưứ"},
    {0x0302, u"AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷZẐzẑẠẬạậẸỆẹệỌỘọộ"},
    {0x0303, u"AÃNÑOÕaãnñoõIĨiĩUŨuũVṼvṽÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"},
    {0x0304, u"AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳИӢиӣУӮуӯGḠgḡḶḸḷḹṚṜṛṝ"},
    {0x0306, u"AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўЖӁжӂАӐаӑЕӖеӗȨḜȩḝẠẶạặ"},
    {0x0307,
     u"CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯBḂbḃDḊdḋFḞfḟHḢhḣMṀmṁNṄnṅPṖpṗRṘrṙSṠsṡŚṤśṥŠṦšṧṢṨṣṩTṪtṫWẆwẇXẊ"
     u"xẋYẎyẏſẛ"},
    {0x0308,
     u"AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋϒϔЕЁІЇеёіїАӒаӓӘӚәӛЖӜжӝЗӞзӟИӤиӥОӦоӧӨӪөӫЭӬэӭУӰуӱЧӴчӵЫӸ"
     u"ыӹHḦhḧÕṎõṏŪṺūṻWẄwẅXẌxẍtẗ"},
    {0x0309, u"AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"},
    {0x030A, u"AÅaåUŮuůwẘyẙ"},
    {0x030B, u"OŐoőUŰuűУӲуӳ"},
    {0x030C, u"CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ"},
    {0x030F, u"AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕѴѶѵѷ"},
    {0x0311, u"AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ"},
    {0x031B, u"OƠoơUƯuư"},
    {0x0323, u"BḄbḅDḌdḍHḤhḥKḲkḳLḶlḷMṂmṃNṆnṇRṚrṛSṢsṣTṬtṭVṾvṿWẈwẉZẒzẓAẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưựYỴyỵ"},
    {0x0324, u"UṲuṳ"},
    {0x0325, u"AḀaḁ"},
    {0x0326, u"SȘsșTȚtț"},
    {0x0327, u"CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩDḐdḑHḨhḩ"},
    {0x0328, u"AĄaąEĘeęIĮiįUŲuųOǪoǫ"},
    {0x032D, u"DḒdḓEḘeḙLḼlḽNṊnṋTṰtṱUṶuṷ"},
    {0x032E, u"HḪhḫ"},
    {0x0330, u"EḚeḛIḬiḭUṴuṵ"},
    {0x0331, u"BḆbḇDḎdḏKḴkḵLḺlḻNṈnṉRṞrṟTṮtṯZẔzẕhẖ"},
    {0x3099,
     u"かがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべほぼ"
     u"うゔゝゞカガキギクグケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビフブ"
     u"ヘベホボウヴワヷヰヸヱヹヲヺヽヾ"},
    {0x309A, u"はぱひぴふぷへぺほぽハパヒピフプヘペホポ"},
};

using Parts = std::pair<char32_t, char32_t>;

struct Compositions {
  std::map<Parts, char32_t> wholes;
  std::map<char32_t, Parts> parts;

  Compositions() {
    for (const auto& [mark, letters] : combining_marks) {
      for (std::size_t i = 0; i < letters.size(); i += 2) add(letters[i], mark, letters[i + 1]);
    }
    // A Hangul syllable is one of 19 consonants, one of 21 vowels, and perhaps one of 27 consonants more.
    for (char32_t open = 0; open < 19 * 21; ++open) {
      const char32_t syllable = 0xAC00 + 28 * open;
      add(0x1100 + open / 21, 0x1161 + open % 21, syllable);
      for (char32_t last = 1; last < 28; ++last) add(syllable, 0x11A7 + last, syllable + last);
    }
  }

  void add(char32_t letter, char32_t mark, char32_t whole) {
    wholes[{letter, mark}] = whole;
    parts[whole] = {letter, mark};
  }
};

const Compositions& compositions() {
  static const Compositions all;
  return all;
}

/// Empty if the text has one form only, being ASCII or malformed.
std::u32string characters_to_compose(std::string_view text) {
  std::u32string codes;
  if (is_ascii(text)) return codes;
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    if (length == 0) return {};
    char32_t code = text[0] & (length == 1 ? 0x7F : 0x7F >> length);
    for (const char byte : text.substr(1, length - 1)) code = code << 6 | (byte & 0x3F);
    codes += code;
    text.remove_prefix(length);
  }
  return codes;
}

void append_decomposed(std::string& text, char32_t code) {
  const auto parts = compositions().parts.find(code);
  if (parts == compositions().parts.end()) return append_utf8(text, code);
  append_decomposed(text, parts->second.first);
  append_utf8(text, parts->second.second);
}

}  // namespace

bool is_ascii(std::string_view bytes) {
  unsigned char all = 0;
#pragma omp simd reduction(| : all)
  for (std::size_t i = 0; i < bytes.size(); ++i) all |= bytes[i];
  return all < 0x80;
}

std::size_t utf8_length(std::string_view bytes) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(bytes[i]); };
  const int lead = byte(0);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || bytes.size() < length) return 0;
  if (byte(1) < (lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80)) return 0;
  if (byte(1) > (lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF)) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  return length;
}

std::string valid_utf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    if (length == 0) valid += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    valid += text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return valid;
}

std::string composed(std::string_view text) {
  const std::u32string codes = characters_to_compose(text);
  if (codes.empty()) return std::string(text);
  std::string joined;
  char32_t letter = codes[0];
  for (const char32_t next : std::u32string_view(codes).substr(1)) {
    const auto whole = compositions().wholes.find({letter, next});
    if (whole == compositions().wholes.end()) append_utf8(joined, letter);
    letter = whole == compositions().wholes.end() ? next : whole->second;
  }
  append_utf8(joined, letter);
  return joined;
}

std::optional<int> find_in_any_form(const NameIndex& names, std::string_view text) {
  std::optional<int> first = names.find(text);
  std::string decomposed;
  for (const char32_t code : characters_to_compose(text)) append_decomposed(decomposed, code);
  if (decomposed.empty()) return first;
  for (const std::optional<int> other : {names.find(decomposed), names.find(composed(decomposed))}) {
    if (other && (!first || *other < *first)) first = other;
  }
  return first;
}

int add_in_any_form(NameIndex& names, std::string_view text) {
  std::optional<int> number = names.find(text);
  if (!number) number = find_in_any_form(names, text);
  return number ? *number : names.add(text);
}

}  // namespace hetcov
