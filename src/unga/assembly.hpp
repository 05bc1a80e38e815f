// The General Assembly in the years under study: who voted how, on what, and how rich they were.
#pragma once

#include <algorithm>
#include <cstdint>
#include <hetcov/core/matrix.hpp>
#include <string>
#include <vector>

namespace hetcov {

/// A country is its name in the table of votes, so a state that was renamed there is two countries.
struct Country {
  std::string name;
  std::string iso2;                           ///< As the votes give it; may be empty.
  std::string iso3, region, world_bank_name;  ///< Empty if the World Bank does not know it.
};

enum class Vote : std::int8_t { absent, yes, no, abstain };
enum class GdpSource : std::int8_t { reported, region_mean, world_mean };

struct AssemblyYear {
  int year = 0;
  std::vector<int> voters;  ///< The countries that cast a vote, ascending.
  Matrix issues;            ///< Roll calls × issues, 0 or 1.
  std::vector<Vote> votes;  ///< Voters × roll calls.
  std::vector<double> gdp;  ///< For each voter, per capita, in US$.
  std::vector<GdpSource> gdp_sources;
  std::vector<double> ideal_points;  ///< For each voter, or NaN. Empty without their file.

  int voter_count() const { return static_cast<int>(voters.size()); }
  int roll_call_count() const { return issues.rows(); }
  int yes_count() const { return static_cast<int>(std::count(votes.begin(), votes.end(), Vote::yes)); }
  Vote vote(int voter, int roll_call) const {
    return votes[static_cast<std::size_t>(voter) * roll_call_count() + roll_call];
  }
};

struct Assembly {
  std::vector<Country> countries;   ///< Those with a vote in these years, by name.
  std::vector<Country> absentees;   ///< Those that vote only in other years.
  std::vector<std::string> issues;  ///< By name, then "Other".
  std::vector<AssemblyYear> years;
};

}  // namespace hetcov
