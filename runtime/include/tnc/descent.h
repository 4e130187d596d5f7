/* The memory that a descent takes. The compiler plans by the same figure. */

#ifndef TNC_DESCENT_H
#define TNC_DESCENT_H

/* What each thread keeps besides its arena: a level's result for each halving
   of the samples. */
static inline double tnc_descent_bytes(double samples, double result_bytes) {
  double bytes = result_bytes;
  for (unsigned long long left = (unsigned long long)samples; left > 1;
       left /= 2)
    bytes += result_bytes;
  return bytes;
}

#endif /* TNC_DESCENT_H */
