#include "gensui/model/matrix_market.hpp"

#include "gensui/base/text.hpp"
#include "target.hpp"

void gensui::fuzz::parse(std::string_view bytes) {
  read_matrix_market(decode_file("input", bytes));
}
