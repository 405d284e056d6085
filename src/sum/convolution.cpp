#include "sum/convolution.h"

#include <algorithm>
#include <cmath>
#include <memory>

#include "sum/saddlepoint.h"

namespace exactable {
namespace {

// Masses of consecutive integers, scaled to a largest of 1 and cut where they would underflow.
struct Masses {
  std::int64_t first = 0;
  std::vector<double> masses{1};

  std::int64_t last() const { return first + static_cast<std::int64_t>(masses.size()) - 1; }
  double at(std::int64_t x) const { return x >= first && x <= last() ? masses[x - first] : 0; }

  // Returns the log of the factor taken out.
  double tidy() {
    const double largest = masses.empty() ? 0 : *std::max_element(masses.begin(), masses.end());
    if (!(largest > 0)) throw Refusal("No values of these variables add up to `total`.");
    for (double& mass : masses) mass = mass > 1e-140 * largest ? mass / largest : 0;
    while (masses.back() == 0) masses.pop_back();
    const auto start =
        std::find_if(masses.begin(), masses.end(), [](double mass) { return mass > 0; });
    first += start - masses.begin();
    masses = std::vector<double>(start, masses.end());
    return std::log(largest);
  }
};

struct Tables {
  std::vector<Masses> priors;  // tilted, so that the total is a likely one
  std::vector<Masses> later;   // the sum of the variables from each one on
};

void draw_counts(const SumProblem& problem, const Tables& tables, Random& random, double* values) {
  auto left = static_cast<std::int64_t>(problem.total);
  for (std::size_t i = 0; i < problem.prior_of.size(); ++i) {
    const Masses& own = tables.priors[problem.prior_of[i]];
    const Masses& rest = tables.later[i + 1];
    const std::int64_t low = std::max(own.first, left - rest.last());
    const std::int64_t high = std::min(own.last(), left - rest.first);
    double target = 0;
    for (std::int64_t x = low; x <= high; ++x) target += own.at(x) * rest.at(left - x);
    target *= random.uniform();
    std::int64_t x = low;
    while (x < high && (target -= own.at(x) * rest.at(left - x)) > 0) ++x;
    values[i] = static_cast<double>(x);
    left -= x;
  }
}

}  // namespace

std::pair<Sampler, double> convolution_sampler(const SumProblem& problem, Meter& meter) {
  double range = 0;
  for (const Prior& prior : problem.priors) range += prior.upper - prior.lower + 1;
  meter.spend(3e5 * problem.priors.size() + (problem.thread_safe ? 100 : 3000) * range, 16 * range);
  std::vector<Grid> grids(problem.priors.begin(), problem.priors.end());
  const double theta = find_saddlepoint(problem, grids).theta;

  auto tables = std::make_shared<Tables>();
  std::vector<double> log_scales;
  for (const Prior& prior : problem.priors) {
    Masses own{static_cast<std::int64_t>(prior.lower),
               std::vector<double>(static_cast<std::size_t>(prior.upper - prior.lower) + 1)};
    for (std::size_t i = 0; i < own.masses.size(); ++i) {
      if (i % 4096 == 0) checkpoint();
      own.masses[i] = prior.log_density_at(prior.lower + i) + theta * static_cast<double>(i);
    }
    log_scales.push_back(*std::max_element(own.masses.begin(), own.masses.end()));
    for (double& mass : own.masses) mass = std::exp(mass - log_scales.back());
    own.tidy();
    tables->priors.push_back(std::move(own));
  }

  const std::size_t count = problem.prior_of.size();
  double slack = problem.total;  // over the variables' lower bounds
  for (const std::uint32_t prior : problem.prior_of) slack -= problem.priors[prior].lower;
  double log_evidence = -theta * slack;
  double work = 0;
  tables->later.resize(count + 1);
  for (std::size_t i = count; i-- > 0;) {
    const Masses& own = tables->priors[problem.prior_of[i]];
    const Masses& rest = tables->later[i + 1];
    slack += problem.priors[problem.prior_of[i]].lower;
    Masses& sum = tables->later[i] = {own.first + rest.first, {}};
    const auto size = static_cast<std::size_t>(
        std::max<double>(std::min<double>(own.last() + rest.last(), slack) - sum.first + 1, 0));
    const double step_work = 50 + 0.7 * own.masses.size() * rest.masses.size();
    meter.expect(0.5 * step_work * i, 4.0 * size * i);
    meter.spend(step_work, 50 + 8.0 * size);
    sum.masses.resize(size);
    for (std::size_t a = 0; a < std::min(own.masses.size(), size); ++a) {
      if (a % 1024 == 1023) checkpoint();
      const std::size_t end = std::min(rest.masses.size(), size - a);
      for (std::size_t b = 0; b < end; ++b) sum.masses[a + b] += own.masses[a] * rest.masses[b];
    }
    log_evidence += log_scales[problem.prior_of[i]] + sum.tidy();
    work += 20 + 2.0 * own.masses.size();
  }
  const double reached = tables->later[0].at(static_cast<std::int64_t>(problem.total));
  if (reached == 0) throw Refusal("No values of these variables add up to `total`.");

  Sampler sampler;
  sampler.recipe = {"exact", {}, true};
  sampler.work_per_draw = work;
  sampler.make_filler = [&problem, tables, count] {
    return [&problem, tables, count](StreamKey key, Block& block) {
      Random random(key);
      block.values.resize(block.size() * count);
      for (std::size_t draw = 0; draw < block.size(); ++draw)
        draw_counts(problem, *tables, random, &block.values[draw * count]);
    };
  };
  return {sampler, log_evidence + std::log(reached)};
}

}  // namespace exactable
