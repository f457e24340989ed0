#pragma once

// The thin layer over HDF5's C API that the reader and the writer share. Only they include it.

#include <hdf5.h>

#include <mutex>
#include <stdexcept>
#include <utility>
#include <vector>

namespace gensui::hdf5 {

/// A call failed. The text is the library's innermost explanation.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Held around every use of the library. Dimension scales are not thread-safe even in a thread-safe
/// build, and the library would otherwise print its errors.
class Lock {
 public:
  Lock();
  ~Lock();
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;

 private:
  std::unique_lock<std::recursive_mutex> lock_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

[[noreturn]] void throw_error();

template <class Result>
Result check(Result result) {
  if (result < 0) throw_error();
  return result;
}

/// Owns an identifier of any kind.
class Id {
 public:
  Id() = default;
  explicit Id(hid_t id) : id_(check(id)) {}
  Id(Id&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Id& operator=(Id&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Id();

  operator hid_t() const { return id_; }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

using Extents = std::vector<hsize_t>;

hsize_t product(const Extents& extents);
Extents extents_of(hid_t dataset);
/// A scalar space if there are no extents.
Id make_space(const Extents& extents);
/// The dataset's space with one block selected.
Id select_block(hid_t dataset, const Extents& start, const Extents& count);
/// UTF-8 of any length.
Id text_type();
/// A transfer list with a small buffer: the default clears a megabyte for each array of text.
Id transfer_list();

}  // namespace gensui::hdf5
