// The pseudocode of the paper's Sec. SM1, step for step, with histograms of size and area.
//
// Aimed control is added in the plainest way.
//
// Usage: baseline FILE EPSILON MU SECONDS AIM K, with MU = -1 for no control and K = 1 for no aim.
// FILE holds 32-bit integers: N, then N + 1 offsets, the neighbours, and N amounts of sand in the
// stationary state.
// Prints topplings a second and the mean size.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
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
  const double epsilon = std::atof(argv[2]), mu = std::atof(argv[3]), seconds = std::atof(argv[4]);
  const std::string aim = argv[5];
  const bool by_neighbours = aim == "neighbours", to_centre = aim == "centre";
  const int inspected = std::atoi(argv[6]);
  const int32_t nodes = read(file, 1)[0];
  const auto offsets = read(file, nodes + 1);
  const auto neighbours = read(file, offsets[nodes]);
  auto sand = read(file, nodes);

  std::mt19937_64 generator(1);
  std::uniform_real_distribution<double> chance(0, 1);
  std::uniform_int_distribution<int32_t> any_node(0, nodes - 1);
  const auto degree = [&](int32_t node) { return offsets[node + 1] - offsets[node]; };
  const auto at_capacity = [&](int32_t node) { return sand[node] == degree(node) - 1; };

  // A search lists a node's cluster of full nodes, up to 256, and who found each.
  std::vector<uint32_t> last_search(nodes);
  std::vector<int32_t> cluster, finders;
  uint32_t searches = 0;
  const auto score = [&](int32_t node) -> size_t {
    if (by_neighbours) {
      return std::count_if(&neighbours[offsets[node]], neighbours.data() + offsets[node + 1], at_capacity);
    }
    cluster = {node};
    finders = {0};
    last_search[node] = ++searches;
    for (size_t head = 0; head < cluster.size(); ++head) {
      for (int32_t link = offsets[cluster[head]]; link < offsets[cluster[head] + 1]; ++link) {
        const int32_t other = neighbours[link];
        if (!at_capacity(other) || last_search[other] == searches) continue;
        last_search[other] = searches;
        cluster.push_back(other);
        if (to_centre) finders.push_back(head);
        if (cluster.size() == 256) return 256;
      }
    }
    return cluster.size();
  };
  const auto aimed = [&](int32_t best) {
    size_t highest = score(best);
    for (int drawn = 1; drawn < inspected && (by_neighbours || highest < 256); ++drawn) {
      int32_t node = any_node(generator);
      while (!at_capacity(node)) node = any_node(generator);
      if (const size_t own = score(node); own > highest) best = node, highest = own;
    }
    if (!to_centre) return best;
    std::vector<size_t> branches(score(best), 1);
    size_t last = branches.size() - 1;
    for (; 2 * branches[last] <= branches.size(); --last) branches[finders[last]] += branches[last];
    return cluster[last];
  };

  std::vector<uint32_t> last_toppled(nodes);
  std::vector<uint64_t> sizes, areas;
  const auto count = [](std::vector<uint64_t>& histogram, size_t value) {
    if (value >= histogram.size()) histogram.resize(2 * value + 1);
    ++histogram[value];
  };

  std::queue<int32_t> fifo;
  uint32_t drops = 0;
  uint64_t topplings = 0;
  double elapsed = 0;
  const auto start = std::chrono::steady_clock::now();
  while (elapsed < seconds) {
    for (int repeat = 0; repeat < 200; ++repeat) {
      ++drops;
      int32_t root = any_node(generator);
      if (mu > 0) {
        const bool wanted = mu > chance(generator);
        while (at_capacity(root) != wanted) root = any_node(generator);
        if (wanted && inspected > 1) root = aimed(root);
      }
      size_t size = 0, area = 0;
      fifo.push(root);
      while (!fifo.empty()) {
        const int32_t receiver = fifo.front();
        fifo.pop();
        if (++sand[receiver] == degree(receiver)) {
          sand[receiver] = 0;
          ++size;
          area += last_toppled[receiver] != drops;
          last_toppled[receiver] = drops;
          for (int32_t link = offsets[receiver]; link < offsets[receiver + 1]; ++link) {
            if (1 - epsilon > chance(generator)) fifo.push(neighbours[link]);
          }
        }
      }
      count(sizes, size);
      count(areas, area);
      topplings += size;
    }
    elapsed = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  std::printf("%g %g %llu\n", topplings / elapsed, double(topplings) / drops,
              static_cast<unsigned long long>(sizes[0] + areas[0]));
}
