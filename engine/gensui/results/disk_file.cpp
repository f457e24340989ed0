#include "gensui/results/disk_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <limits>
#include <system_error>
#include <utility>

#include "gensui/base/error.hpp"

namespace gensui {
namespace {

namespace fs = std::filesystem;

/// Results written to a symbolic link replace its target, not the link.
std::string followed(const std::string& name) {
  std::error_code error;
  if (!fs::is_symlink(name, error)) return name;
  const fs::path target = fs::canonical(name, error);
  return error ? name : target.string();
}

[[noreturn]] void refuse(const std::string& name, const std::string& cause) {
  throw InputError({}, fmt::format("cannot write results to '{}': {}", name, cause),
                   "choose another results file with -o");
}

}  // namespace

DiskFile::DiskFile(std::string path, Access access) : path_(std::move(path)) {
  const int flags = access == Access::read ? O_RDONLY : O_RDWR | O_CREAT | O_NOFOLLOW;
  descriptor_ = ::open(path_.c_str(), flags | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail(access == Access::read ? "open" : "create");
}

DiskFile::DiskFile(DiskFile&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

DiskFile& DiskFile::operator=(DiskFile&& other) noexcept {
  std::swap(path_, other.path_);
  std::swap(descriptor_, other.descriptor_);
  return *this;
}

DiskFile::~DiskFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void DiskFile::fail(const char* action) const {
  const std::string cause = std::generic_category().message(errno);
  throw StorageError(fmt::format("cannot {} '{}': {}", action, path_, cause));
}

std::uint64_t DiskFile::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) fail("examine");
  return status.st_size;
}

std::size_t DiskFile::read(std::uint64_t position, char* bytes, std::size_t count) const {
  std::size_t done = 0;
  while (done < count) {
    const ssize_t got = ::pread(descriptor_, bytes + done, count - done, position + done);
    if (got == 0) break;
    if (got > 0) done += got;
    if (got < 0 && errno != EINTR) fail("read");
  }
  return done;
}

void DiskFile::write(std::uint64_t position, std::string_view bytes) const {
  std::size_t done = 0;
  while (done < bytes.size()) {
    const ssize_t put =
        ::pwrite(descriptor_, bytes.data() + done, bytes.size() - done, position + done);
    if (put > 0) done += put;
    if (put < 0 && errno != EINTR) fail("write");
  }
}

void DiskFile::resize(std::uint64_t size) const {
  if (::ftruncate(descriptor_, size) != 0) fail("write");
}

void DiskFile::synchronise() const {
  // EINVAL: this file system has nothing to synchronise.
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail("write");
}

bool DiskFile::try_lock() const {
  // Any other failure means a file system without locks, where runs must not share a name.
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) return false;
  struct stat opened {};
  struct stat named {};
  return ::fstat(descriptor_, &opened) == 0 && ::stat(path_.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

PendingFile::PendingFile(const std::string& name) {
  std::error_code ignored;
  if (name.empty()) refuse(name, "the name is empty");
  if (const fs::path folder = fs::path(name).parent_path();
      !folder.empty() && !file_exists(folder)) {
    throw InputError(
        {},
        fmt::format("cannot write results to '{}': there is no folder '{}'", name, folder.string()),
        "make the folder, or choose another results file with -o");
  }
  if (file_exists(name)) {
    if (!fs::is_regular_file(name, ignored)) refuse(name, "it is a folder or a device");
    if (::access(name.c_str(), W_OK) != 0) refuse(name, "it is read-only");
  }
  try {
    DiskFile file(followed(name) + ".partial", DiskFile::Access::write);
    if (!file.try_lock()) refuse(name, "another run is writing it");
    if (file.size() > 0) file.resize(0);
    file_ = std::move(file);
  } catch (const StorageError& error) {
    refuse(name, error.what());
  }
}

PendingFile::~PendingFile() {
  if (file_) remove_file(file_->path());
}

void PendingFile::commit(const std::string& name) {
  std::error_code error;
  fs::rename(file_->path(), followed(name), error);
  if (error) throw StorageError(fmt::format("cannot write '{}': {}", name, error.message()));
  file_.reset();
}

bool file_exists(const std::string& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

bool is_same_file(const std::string& first, const std::string& second) {
  std::error_code ignored;
  return fs::equivalent(first, second, ignored);
}

void remove_file(const std::string& path) { ::unlink(path.c_str()); }

double free_space(const std::string& path) {
  std::error_code error;
  const fs::path folder = fs::absolute(followed(path), error).parent_path();
  const fs::space_info space = fs::space(folder, error);
  // Some network file systems report no sizes at all.
  if (error || space.capacity == 0) return std::numeric_limits<double>::infinity();
  return static_cast<double>(space.available);
}

}  // namespace gensui
