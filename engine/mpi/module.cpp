#include <mpi.h>

#include <algorithm>

#include "gensui/study/mpi_module.hpp"

namespace {

// A message is its size, then its bytes in pieces, since MPI counts with an int.
constexpr int size_tag = 1;
constexpr int piece_tag = 2;
constexpr std::uint64_t piece_bytes = std::uint64_t{1} << 30U;

int piece_at(std::uint64_t done, std::uint64_t size) {
  return static_cast<int>(std::min(piece_bytes, size - done));
}

bool start(int* rank, int* size) {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, rank);
  MPI_Comm_size(MPI_COMM_WORLD, size);
  return provided >= MPI_THREAD_SERIALIZED;
}

void finish() { MPI_Finalize(); }

void send_message(int to, const char* bytes, std::uint64_t size) {
  MPI_Send(&size, 1, MPI_UINT64_T, to, size_tag, MPI_COMM_WORLD);
  for (std::uint64_t done = 0; done < size; done += piece_bytes) {
    MPI_Send(bytes + done, piece_at(done, size), MPI_BYTE, to, piece_tag, MPI_COMM_WORLD);
  }
}

bool poll_message(int* from, std::uint64_t* size) {
  int has_arrived = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, size_tag, MPI_COMM_WORLD, &has_arrived, &status);
  if (has_arrived == 0) return false;
  *from = status.MPI_SOURCE;
  MPI_Recv(size, 1, MPI_UINT64_T, *from, size_tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return true;
}

void receive_message(int from, char* bytes, std::uint64_t size) {
  for (std::uint64_t done = 0; done < size; done += piece_bytes) {
    MPI_Recv(bytes + done, piece_at(done, size), MPI_BYTE, from, piece_tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
  }
}

}  // namespace

extern "C" [[gnu::visibility("default")]] const gensui::MpiModule gensui_mpi_module_1{
    start, finish, send_message, poll_message, receive_message};
