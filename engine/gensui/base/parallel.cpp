#include "gensui/base/parallel.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>

namespace gensui {

int available_threads() { return tbb::info::default_concurrency(); }

void parallel_for(std::size_t count, int threads,
                  const std::function<void(std::size_t index, int worker)>& body) {
  if (threads <= 1 || count <= 1) {
    for (std::size_t index = 0; index < count; ++index) body(index, 0);
    return;
  }
  const int workers =
      static_cast<int>(std::min<std::size_t>(std::min(threads, available_threads()), count));
  // Indices are handed out in order, so that a study finishes its cases roughly in order.
  std::atomic<std::size_t> next = 0;
  const auto work = [&](int worker) {
    try {
      for (std::size_t index = next++; index < count; index = next++) body(index, worker);
    } catch (...) {
      next = count;
      throw;
    }
  };
  tbb::task_arena(workers).execute([&] {
    tbb::task_group group;
    for (int worker = 1; worker < workers; ++worker) group.run([&work, worker] { work(worker); });
    group.run_and_wait([&work] { work(0); });
  });
}

}  // namespace gensui
