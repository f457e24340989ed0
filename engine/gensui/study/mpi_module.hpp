#pragma once

// What the engine needs of MPI. It lives in a module that is loaded only under a launcher, so that
// other runs neither need MPI nor pay for loading it. A failed call aborts the job, as MPI does.

#include <cstdint>

namespace gensui {

struct MpiModule {
  /// Afterwards any thread may call the module, one at a time. False if MPI cannot allow that.
  bool (*start)(int* rank, int* size);
  void (*finish)();
  void (*send)(int to, const char* bytes, std::uint64_t size);
  /// True if a message from any rank has begun to arrive. receive() must follow.
  bool (*poll)(int* from, std::uint64_t* size);
  void (*receive)(int from, char* bytes, std::uint64_t size);
};

/// The name of the module's MpiModule. Change its number with the interface.
inline constexpr const char* mpi_module_symbol = "gensui_mpi_module_1";

}  // namespace gensui
