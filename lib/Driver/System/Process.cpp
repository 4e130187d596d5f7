//===- Process.cpp - Starting other programs, without a shell -------------===//

#include "Process.h"

#include "Signals.h"
#include "tnc/Driver/Files.h"

#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/FileSystem.h"

#include <cerrno>
#include <csignal>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

Expected<std::string> driver::inTemporaryFolder(
    function_ref<Expected<std::string>(const std::string &)> use) {
  DeferredTermination deferred;
  SmallString<128> folder;
  if (std::error_code code = sys::fs::createUniqueDirectory("tnc", folder))
    return createStringError("cannot make a temporary folder (see TMPDIR): " +
                             code.message());
  scope_exit cleanUp(
      [&] { std::ignore = sys::fs::remove_directories(folder); });
  return use(std::string(folder));
}

static std::vector<char *> getArgv(ArrayRef<std::string> command) {
  std::vector<char *> argv;
  for (const std::string &word : command)
    argv.push_back(const_cast<char *>(word.c_str()));
  argv.push_back(nullptr);
  return argv;
}

static bool redirect(int descriptor, const char *path, int flags) {
  int opened = open(path, flags, 0600);
  return opened == descriptor ||
         (opened >= 0 && dup2(opened, descriptor) >= 0 && close(opened) == 0);
}

// llvm::sys::ExecuteAndWait cannot set the child's folder, and posix_spawn can
// only since glibc 2.29.
static Expected<pid_t> start(ArrayRef<std::string> command,
                             const std::string &folder,
                             const std::string &log) {
  std::vector<char *> argv = getArgv(command);
  volatile int code = 0;
  // The child only makes system calls.
  // NOLINTBEGIN(clang-analyzer-*fork,bugprone-unsafe-functions)
  pid_t child = vfork();
  if (child == 0) {
    if (chdir(folder.c_str()) == 0 &&
        redirect(STDIN_FILENO, "/dev/null", O_RDONLY) &&
        redirect(STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC) &&
        dup2(STDOUT_FILENO, STDERR_FILENO) >= 0)
      execv(argv.front(), argv.data());
    code = errno;
    _exit(1);
  }
  // NOLINTEND(clang-analyzer-*fork,bugprone-unsafe-functions)
  if (child < 0)
    code = errno;
  else if (code == 0)
    return child;
  else
    sys::RetryAfterSignal(-1, waitpid, child, nullptr, 0);
  return createStringError("cannot start " + command.front() + ": " +
                           sys::StrError(code));
}

static Expected<ProcessResult> finish(pid_t child, const std::string &log) {
  DeferredTermination::forwardTo(child);
  int status = -1;
  sys::RetryAfterSignal(-1, waitpid, child, &status, 0);
  DeferredTermination::forwardTo(0);

  ProcessResult result{.succeeded = status == 0};
  if (Error error = readFile(log).moveInto(result.output))
    return error;
  if (WIFSIGNALED(status))
    result.output +=
        std::string("ended by a signal: ") + strsignal(WTERMSIG(status));
  return result;
}

Expected<ProcessResult>
driver::runProcesses(ArrayRef<std::vector<std::string>> commands,
                     const std::string &folder) {
  if (commands.empty())
    return ProcessResult{.succeeded = true};
  std::string log = "output-" + std::to_string(commands.size()) + ".log";
  Expected<pid_t> child = start(commands.front(), folder, log);
  if (!child)
    return child.takeError();
  Expected<ProcessResult> others = runProcesses(commands.drop_front(), folder);
  Expected<ProcessResult> own = finish(*child, folder + "/" + log);
  if (Error error = joinErrors(own.takeError(), others.takeError()))
    return error;
  return std::move(own->succeeded && !others->succeeded ? *others : *own);
}

// A file in memory needs no cleaning up, cannot be evicted from the cache in
// the meantime, and runs where home and /tmp are mounted without exec.
Error driver::replaceProcess(StringRef image, ArrayRef<std::string> command) {
  int descriptor = memfd_create("tnc", MFD_CLOEXEC);
  for (ssize_t written = descriptor; written >= 0;
       image = image.substr(written)) {
    if (image.empty()) {
      fexecve(descriptor, getArgv(command).data(), environ);
      break;
    }
    written = write(descriptor, image.data(), image.size());
  }
  return createStringError("cannot start the compiled program: " +
                           sys::StrError());
}

Error driver::replaceProcessUnless(int status, StringRef image,
                                   ArrayRef<std::string> command) {
  std::signal(SIGCHLD, SIG_DFL);
  pid_t parent = getpid();
  pid_t child = fork();
  if (child == 0) {
    // Whatever ends tnc is meant for the program.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() == parent)
      errs() << "tnc: error: " + toString(replaceProcess(image, command)) +
                    "\n";
    _Exit(1);
  }
  int outcome = 0;
  if (child < 0 || sys::RetryAfterSignal(-1, waitpid, child, &outcome, 0) < 0)
    return createStringError("cannot start the compiled program: " +
                             sys::StrError());
  if (WIFSIGNALED(outcome)) {
    std::signal(WTERMSIG(outcome), SIG_DFL);
    std::raise(WTERMSIG(outcome));
    _Exit(1);
  }
  if (WEXITSTATUS(outcome) != status)
    _Exit(WEXITSTATUS(outcome));
  return Error::success();
}
