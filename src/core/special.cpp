#include "core/special.h"

#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>

namespace exactable {

double log_factorial(double x) {
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return boost::math::lgamma(x + 1, InDoubles());
}

double normal_upper_quantile(double chance) {
  return std::sqrt(2.0) * boost::math::erfc_inv(2 * chance);
}

double gamma_below(double shape, double x) { return boost::math::gamma_p(shape, x); }

double log_sum_exp(const std::vector<double>& terms) {
  double top = std::numeric_limits<double>::lowest();
  for (const double term : terms) top = std::max(top, term);
  double sum = 0;
  for (const double term : terms) sum += std::exp(term - top);
  return top + std::log(sum);
}

}  // namespace exactable
