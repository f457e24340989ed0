#pragma once

#include <complex>
#include <vector>

namespace gensui {

/// The coefficients from zero to the Nyquist frequency of an even number of samples.
std::vector<std::complex<double>> fourier_transform(const std::vector<double>& samples);
std::vector<double> inverse_fourier_transform(
    const std::vector<std::complex<double>>& coefficients);

}  // namespace gensui
