#pragma once

#include <string>

#include "gensui/results/disk_file.hpp"
#include "gensui/results/hdf5.hpp"

namespace gensui::hdf5 {

/// Lets HDF5 write into a DiskFile, and hides failed writes from it. HDF5 1.10 cannot close a file
/// after a write has failed, and crashes when the process exits; so the first failure is kept here,
/// for the writer to report.
class FileDriver {
 public:
  explicit FileDriver(const DiskFile& file);
  FileDriver(const FileDriver&) = delete;
  FileDriver& operator=(const FileDriver&) = delete;

  /// Makes a file access property list use this driver, which must outlive the file.
  void use_in(hid_t access);
  /// Throws the first failure as a StorageError.
  void throw_if_failed() const;

  struct Target {
    const DiskFile* file;
    std::string failure;
  };

 private:
  Target target_;
  Id id_;
};

}  // namespace gensui::hdf5
