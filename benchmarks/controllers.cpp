// The five rules of docs/controllers.md in the plainest way, round the cascade of baseline.cpp.
//
// Usage: controllers FILE EPSILON SECONDS RULE FIRST LAST, with the rule's first and last settings.
// FILE holds 32-bit integers: N and M, then N + 1 offsets, the neighbours, N amounts of sand in the
// stationary state, and the M sensors or nodes of the patch.
// Prints drops a second of processor time, and μ.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <queue>
#include <random>
#include <string>
#include <vector>

static std::vector<int32_t> read(std::FILE* file, size_t count) {
  std::vector<int32_t> values(count);
  if (std::fread(values.data(), sizeof(int32_t), count, file) != count) std::exit(1);
  return values;
}

int main(int argc, char** argv) {
  if (argc != 7) return 2;
  std::FILE* file = std::fopen(argv[1], "rb");
  const double epsilon = std::atof(argv[2]), seconds = std::atof(argv[3]);
  const std::string rule = argv[4];
  const double first = std::atof(argv[5]), last = std::atof(argv[6]);
  const auto counts = read(file, 2);
  const int32_t nodes = counts[0];
  const auto offsets = read(file, nodes + 1);
  const auto neighbours = read(file, offsets[nodes]);
  auto sand = read(file, nodes);
  const auto listed = read(file, counts[1]);

  std::mt19937_64 generator(1);
  std::uniform_real_distribution<double> chance(0, 1);
  const auto below = [&](int32_t limit) { return std::uniform_int_distribution<int32_t>(0, limit - 1)(generator); };
  const auto room = [&](int32_t node) { return offsets[node + 1] - offsets[node] - 1 - sand[node]; };
  std::vector<int32_t> found;

  const auto choices = [&] {
    const int32_t arrival = below(nodes);
    if (room(arrival)) return arrival;
    for (int tried = 1; tried < first; ++tried) {
      if (const int32_t node = below(nodes); room(node)) return node;
    }
    return arrival;
  };
  const auto detour = [&] {
    const int32_t arrival = below(nodes);
    if (room(arrival) || chance(generator) >= first) return arrival;
    found.clear();
    for (int32_t link = offsets[arrival]; link < offsets[arrival + 1]; ++link) {
      if (room(neighbours[link])) found.push_back(neighbours[link]);
    }
    return found.empty() ? arrival : found[below(found.size())];
  };
  const auto sensors = [&] {
    const bool wants_full = chance(generator) < last;
    for (size_t tried = 0;; ++tried) {
      const int32_t node = listed[below(listed.size())];
      if (!room(node) == wants_full || tried == listed.size()) return node;
    }
  };
  const auto patch = [&] {
    for (const int32_t node : listed) {
      if (room(node)) return node;
    }
    return listed[0];
  };

  std::vector<uint32_t> last_search(nodes);
  uint32_t searches = 0;
  const auto cluster_size = [&](int32_t node) -> size_t {
    found = {node};
    last_search[node] = ++searches;
    for (size_t head = 0; head < found.size(); ++head) {
      for (int32_t link = offsets[found[head]]; link < offsets[found[head] + 1]; ++link) {
        const int32_t other = neighbours[link];
        if (room(other) || last_search[other] == searches) continue;
        last_search[other] = searches;
        found.push_back(other);
        if (found.size() == 256) return 256;
      }
    }
    return found.size();
  };
  const auto moves = [&] {
    for (int move = 0; move < first; ++move) {
      int32_t giver = 0, taker = 0, most_room = 0;
      size_t largest = 0;
      for (int drawn = 0; drawn < last; ++drawn) {
        const int32_t node = below(nodes);
        if (const size_t size = room(node) ? 0 : cluster_size(node); size > largest) giver = node, largest = size;
      }
      for (int drawn = 0; drawn < last; ++drawn) {
        if (const int32_t node = below(nodes); room(node) > most_room) taker = node, most_room = room(node);
      }
      if (largest && most_room) --sand[giver], ++sand[taker];
    }
    return below(nodes);
  };

  std::vector<uint32_t> last_toppled(nodes);
  std::vector<uint64_t> sizes, areas;
  const auto count = [](std::vector<uint64_t>& histogram, size_t value) {
    if (value >= histogram.size()) histogram.resize(2 * value + 1);
    ++histogram[value];
  };
  const auto run = [&](const auto& choose) {
    std::queue<int32_t> fifo;
    uint32_t drops = 0;
    double elapsed = 0;
    for (const auto start = std::clock(); elapsed < seconds; elapsed = double(std::clock() - start) / CLOCKS_PER_SEC) {
      for (int repeat = 0; repeat < 2000; ++repeat) {
        ++drops;
        size_t size = 0, area = 0;
        for (fifo.push(choose()); !fifo.empty(); fifo.pop()) {
          const int32_t receiver = fifo.front();
          if (++sand[receiver] < offsets[receiver + 1] - offsets[receiver]) continue;
          sand[receiver] = 0;
          ++size;
          area += last_toppled[receiver] != drops;
          last_toppled[receiver] = drops;
          for (int32_t link = offsets[receiver]; link < offsets[receiver + 1]; ++link) {
            if (1 - epsilon > chance(generator)) fifo.push(neighbours[link]);
          }
        }
        count(sizes, size);
        count(areas, area);
      }
    }
    std::printf("%g %g\n", drops / elapsed, 1 - (sizes[0] + areas[0]) / (2.0 * drops));
  };
  if (rule == "choices") run(choices);
  if (rule == "detour") run(detour);
  if (rule == "sensors") run(sensors);
  if (rule == "patch") run(patch);
  if (rule == "moves") run(moves);
}
