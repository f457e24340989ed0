#include "gensui/base/table.hpp"

#include "gensui/base/text.hpp"
#include "target.hpp"

void gensui::fuzz::parse(std::string_view bytes) {
  const SourceFile file = decode_file("input", bytes);
  const Table table = read_table(file, {"storey", "height", "weight", "stiffness"});
  for (const auto& row : table.rows) require(row.size() == table.columns.size());
}
