#include "core/special.h"

#include <boost/math/special_functions/gamma.hpp>

namespace exactable {

double log_factorial(double x) {
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return boost::math::lgamma(x + 1, InDoubles());
}

}  // namespace exactable
