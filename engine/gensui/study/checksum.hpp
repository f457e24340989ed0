#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace gensui {

/// SplitMix64's output function: one to one, and every bit of `x` reaches every bit of the result.
constexpr std::uint64_t scramble(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15U;
  x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9U;
  x = (x ^ (x >> 27U)) * 0x94D049BB133111EBU;
  return x ^ (x >> 31U);
}

/// Finds accidental damage, at several GB/s. A change within one word always shows.
inline std::uint64_t checksum(std::string_view bytes, std::uint64_t seed = 0) {
  std::uint64_t sum = scramble(seed + bytes.size());
  std::uint64_t word = 0;
  for (; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    sum = (sum ^ word) * 0x9E3779B97F4A7C15U;
    sum ^= sum >> 32U;
  }
  for (const char byte : bytes) sum = scramble(sum ^ static_cast<unsigned char>(byte));
  return scramble(sum);
}

}  // namespace gensui
