#include "engines/chains/basic_moves.h"

#include <algorithm>
#include <array>

namespace exactable {
namespace {

class BasicMoves {
 public:
  explicit BasicMoves(const Hierarchy& model) {
    margins_.resize(model.margins.size());
    std::size_t stride = 1;
    for (std::size_t v = 0; v < model.dim.size(); stride *= model.dim[v++]) {
      if (model.dim[v] == 1) continue;
      for (std::size_t m = 0; m < margins_.size(); ++m) {
        if (without({v}, model.margins[m]).empty()) margins_[m] |= 1U << levels_.size();
      }
      levels_.push_back(model.dim[v]);
      strides_.push_back(stride);
    }
    find_interactions(0, 0);
  }

  void operator()(Random& random, Move& move) const {
    const std::uint32_t interaction = interactions_[random.below(interactions_.size())];
    std::array<std::uint32_t, 32> members{};
    std::array<std::size_t, 32> shifts{};  // may wrap, as a negative number would
    std::size_t groups = 0;
    std::size_t corner = 0;
    for (std::size_t v = 0; v < levels_.size(); ++v) {
      if ((interaction >> v & 1U) == 0) continue;
      const std::size_t level = random.below(levels_[v]);
      const std::size_t other = random.below(levels_[v] - 1);
      corner += level * strides_[v];
      shifts[groups] = (other + (other >= level ? 1 : 0) - level) * strides_[v];
      members[groups++] = 1U << v;
    }
    for (std::size_t v = 0; v < levels_.size(); ++v) {
      if ((interaction >> v & 1U) != 0) continue;
      const std::size_t level = random.below(levels_[v]);
      const std::size_t other = random.below(levels_[v]);
      const std::size_t group = random.below(groups);
      corner += level * strides_[v];
      const auto meets_every_group = [&](std::uint32_t margin) {
        bool meets = (margin >> v & 1U) != 0;
        for (std::size_t g = 0; g < groups && meets; ++g)
          meets = g == group || (margin & members[g]) != 0;
        return meets;
      };
      if (other == level || std::any_of(margins_.begin(), margins_.end(), meets_every_group))
        continue;
      members[group] |= 1U << v;
      shifts[group] += (other - level) * strides_[v];
    }
    move.resize(std::size_t{1} << groups);
    move[0] = {corner, 1};
    for (std::size_t g = 0, size = 1; g < groups; ++g, size *= 2) {
      for (std::size_t i = 0; i < size; ++i)
        move[size + i] = {move[i].cell + shifts[g], -move[i].amount};
    }
  }

 private:
  bool modelled(std::uint32_t variables) const {
    return std::any_of(margins_.begin(), margins_.end(),
                       [&](std::uint32_t margin) { return (variables & ~margin) == 0; });
  }

  // The smallest sets of variables that lie in no margin.
  void find_interactions(std::uint32_t variables, std::size_t next) {
    for (std::size_t v = next; v < levels_.size(); ++v) {
      const std::uint32_t more = variables | 1U << v;
      if (modelled(more)) {
        find_interactions(more, v + 1);
        continue;
      }
      bool smallest = true;
      for (std::size_t w = 0; w < v; ++w) {
        if ((more >> w & 1U) != 0) smallest = smallest && modelled(more & ~(1U << w));
      }
      if (smallest) interactions_.push_back(more);
    }
  }

  // Of the variables with several levels. The limit on cells keeps them below 32.
  Indices levels_;
  Indices strides_;
  std::vector<std::uint32_t> margins_;
  std::vector<std::uint32_t> interactions_;
};

}  // namespace

MoveSource basic_moves(const Hierarchy& model) { return BasicMoves(model); }

}  // namespace exactable
