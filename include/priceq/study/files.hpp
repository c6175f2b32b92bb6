/// @file
/// What a sink needs of the file system: a lock, and the promise that bytes have reached the disk.
/// Both do nothing on a system that is not POSIX.
#pragma once

#include <cerrno>
#include <filesystem>
#include <string>
#include <system_error>
#include <utility>

#if __has_include(<sys/file.h>)
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

#include "priceq/core/errors.hpp"

namespace priceq::study {

/// Returns once the file's bytes, or the folder's names, would survive a power cut.
/// @return false, with `errno` set, if they could not be written.
[[nodiscard]] inline bool force_to_disk([[maybe_unused]] const std::filesystem::path& path) {
#if __has_include(<sys/file.h>)
    const int file = ::open(path.empty() ? "." : path.c_str(), O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return errno == EACCES;  // A folder may let us write without letting us open it.
    }
    // Some file systems have no way to force a folder, and say so.
    const bool forced = ::fsync(file) == 0 || errno == EINVAL || errno == ENOTSUP;
    const int cause = errno;
    ::close(file);
    errno = cause;
    return forced;
#else
    return true;
#endif
}

/// Keeps other runs out while it lives. The system holds the lock, so it ends with its process
/// however that ends. The file only carries it, and one left by a killed run stops nobody.
class FileLock {
public:
    /// Takes the lock if it is free, and never waits. A file system without locks grants it.
    /// @throws FileError if the file cannot be made.
    explicit FileLock(std::filesystem::path path) : path_(std::move(path)) {
#if __has_include(<sys/file.h>)
        // The last holder removes the file, perhaps between our opening and our locking it.
        for (bool removed = true; removed;) {
            const int file = open_file();
            if (::flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
                ::close(file);
                return;
            }
            removed = !is_at_path(file);
            if (removed) {
                ::close(file);
            } else {
                file_ = file;
            }
        }
#endif
        held_ = true;
    }
    FileLock(const FileLock&) = delete;             ///< There is one holder.
    FileLock& operator=(const FileLock&) = delete;  ///< There is one holder.

    /// Removes the file and frees the lock.
    ~FileLock() {
#if __has_include(<sys/file.h>)
        if (held_) {
            ::unlink(path_.c_str());
            ::close(file_);
        }
#endif
    }

    /// False if another run has the lock.
    [[nodiscard]] bool held() const { return held_; }

private:
#if __has_include(<sys/file.h>)
    [[nodiscard]] int open_file() const {
        constexpr mode_t for_everyone = 0666;
        int file = ::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, for_everyone);
        const int cause = errno;
        if (file < 0 && cause == EACCES) {  // In a shared folder it may be a colleague's.
            file = ::open(path_.c_str(), O_RDONLY | O_CLOEXEC);
        }
        if (file < 0) {
            throw FileError("cannot write '" + path_.string() +
                            "': " + std::generic_category().message(cause) + ".");
        }
        return file;
    }

    [[nodiscard]] bool is_at_path(int file) const {
        struct stat opened {};
        struct stat named {};
        return ::fstat(file, &opened) == 0 && ::stat(path_.c_str(), &named) == 0 &&
               opened.st_ino == named.st_ino;
    }

    int file_ = -1;
#endif
    std::filesystem::path path_;
    bool held_ = false;
};

}  // namespace priceq::study
