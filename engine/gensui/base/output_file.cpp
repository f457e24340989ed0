#include "gensui/base/output_file.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <filesystem>
#include <random>
#include <system_error>
#include <utility>

#include "gensui/base/error.hpp"

namespace gensui {

void make_folder_for(const std::string& path) {
  const std::filesystem::path folder = std::filesystem::path(path).parent_path();
  std::error_code error;
  if (!folder.empty()) std::filesystem::create_directories(folder, error);
  if (error) {
    throw StorageError(
        fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
  }
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  make_folder_for(path_);
  struct stat existing {};
  if (stat(path_.c_str(), &existing) != 0 || S_ISREG(existing.st_mode)) {
    temporary_ = fmt::format("{}.{:08x}.part", path_, std::random_device()());
  }
  stream_ = std::fopen((temporary_.empty() ? path_ : temporary_).c_str(), "wb");
  if (stream_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr) std::fclose(stream_);
  if (!temporary_.empty()) std::remove(temporary_.c_str());
}

void OutputFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stream_) != text.size()) fail();
}

std::string OutputFile::finish() {
  if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), path_.c_str()) != 0) fail();
  temporary_.clear();
  return path_;
}

void OutputFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  throw StorageError(fmt::format("cannot write {}: {}", path_, cause));
}

std::string write_file(const std::string& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  return file.finish();
}

}  // namespace gensui
