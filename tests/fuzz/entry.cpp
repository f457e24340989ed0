#include <cstddef>
#include <cstdint>

#include "gensui/base/error.hpp"
#include "target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    gensui::fuzz::parse({reinterpret_cast<const char*>(data), size});
  } catch (const gensui::InputError& error) {
    gensui::fuzz::require(!error.messages().empty());
  }
  return 0;
}
