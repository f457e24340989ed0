#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace gensui {

/// Makes the folder in which `path` lies. Throws StorageError.
void make_folder_for(const std::string& path);

/// A text file that takes its name only once it is whole. Every failure is a StorageError.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);
  /// Returns the path.
  std::string finish();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string temporary_;  ///< empty for a device or a pipe, which is written in place
  std::FILE* stream_ = nullptr;
};

/// Returns the path.
std::string write_file(const std::string& path, std::string_view text);

}  // namespace gensui
