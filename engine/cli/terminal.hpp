#pragma once

#include <chrono>
#include <csignal>
#include <mutex>
#include <string_view>

#include "gensui/base/monitor.hpp"

namespace gensui::cli {

/// Each ends the text with a newline if it has none.
void print(std::string_view text);
void print_error(std::string_view text);

/// While it lives, Ctrl-C and SIGTERM ask the run to stop, and long work shows its progress if
/// standard error is a terminal. A second Ctrl-C ends the process at once.
class RunWatch {
 public:
  explicit RunWatch(bool quiet);
  RunWatch(const RunWatch&) = delete;
  RunWatch& operator=(const RunWatch&) = delete;
  ~RunWatch();

  [[nodiscard]] Monitor monitor();

 private:
  using Clock = std::chrono::steady_clock;
  void show(std::string_view task, double fraction);

  bool shows_progress_;
  bool has_drawn_ = false;
  Clock::time_point next_drawing_;
  std::mutex mutex_;
  struct sigaction old_interrupt_ {};
  struct sigaction old_terminate_ {};
};

}  // namespace gensui::cli
