// An anytime solver for d = 1 that makes the solution small, and ignores weights.
//
//     heur --faults=1 --seed=1 [--kick=2] [--steps=N] < edge-list
//
// A step puts `kick` vertices into the solution, and then drops every vertex nearby that is no longer
// needed. It prints each improvement, and runs until SIGTERM or for `steps` steps.

#include <algorithm>
#include <csignal>
#include <iostream>
#include <map>
#include <numeric>
#include <random>
#include <string>
#include <vector>

using Vertices = std::vector<int>;

static std::vector<std::string> labels;
static std::vector<Vertices> neighbours;
static std::vector<char> chosen;
static std::mt19937 generator;
static volatile std::sig_atomic_t stopped = 0;

// Returns false for a self-loop: no solution holds two vertices of that cycle.
static bool read_graph() {
    std::map<std::string, int> numbers;
    auto number = [&](const std::string& label) {
        auto [place, is_new] = numbers.emplace(label, labels.size());
        if (is_new) labels.push_back(label), neighbours.emplace_back();
        return place->second;
    };
    for (std::string first, second; std::cin >> first >> second;) {
        int u = number(first), v = number(second);
        if (u == v) return false;
        neighbours[u].push_back(v);
        neighbours[v].push_back(u);
    }
    return true;
}

// The vertices that are not chosen form a forest. This lists the chosen end of each edge that leaves
// the tree that v is in, or would be in if it were dropped.
static void list_border(int v, int parent, Vertices& border) {
    for (int u : neighbours[v]) {
        if (u == parent) continue;
        if (chosen[u]) border.push_back(u);
        else list_border(u, v, border);
    }
}

// Two edges from one chosen vertex into a tree would close a cycle that holds no other chosen vertex.
static bool is_needed(int v) {
    Vertices border;
    list_border(v, -1, border);
    std::sort(border.begin(), border.end());
    return std::adjacent_find(border.begin(), border.end()) != border.end();
}

static Vertices drop_needless(Vertices candidates) {
    Vertices dropped;
    std::shuffle(candidates.begin(), candidates.end(), generator);
    for (int v : candidates)
        if (chosen[v] && !is_needed(v)) chosen[v] = false, dropped.push_back(v);
    return dropped;
}

// Returns whether the solution got smaller.
static bool step(int kick) {
    Vertices added, candidates;
    int v = generator() % labels.size();
    for (int hop = 0; hop < 10 * kick && int(added.size()) < kick; ++hop) {
        if (!chosen[v]) list_border(v, -1, candidates), chosen[v] = true, added.push_back(v);
        v = neighbours[v][generator() % neighbours[v].size()];
    }
    Vertices dropped = drop_needless(candidates);
    for (int u : drop_needless(added)) dropped.push_back(u);
    bool keep = dropped.size() >= added.size();
    if (!keep) {
        for (int u : dropped) chosen[u] = true;
        for (int u : added) chosen[u] = false;
    }
    return dropped.size() > added.size();
}

static void print_solution() {
    std::string line = "# ftfvs solution";
    for (size_t v = 0; v < labels.size(); ++v)
        if (chosen[v]) line += ' ' + labels[v];
    std::cout << line << std::endl;  // endl flushes: a line is timed when it arrives
}

int main(int argc, char** argv) {
    std::signal(SIGTERM, [](int) { stopped = 1; });
    std::map<std::string, long> options{{"--faults", 1}, {"--seed", 1}, {"--kick", 2}, {"--steps", -1}};
    for (std::string word : std::vector<std::string>(argv + 1, argv + argc)) {
        size_t equals = word.find('=');
        if (equals == word.npos || !options.count(word.substr(0, equals)))
            return std::cerr << "unknown option " << word << '\n', 2;
        options[word.substr(0, equals)] = std::stol(word.substr(equals + 1));
    }
    if (options["--faults"] != 1) return std::cout << "unsupported\n", 0;
    if (!read_graph()) return std::cout << "infeasible\n", 0;
    generator.seed(options["--seed"]);

    Vertices all(labels.size());
    std::iota(all.begin(), all.end(), 0);
    chosen.assign(labels.size(), true);
    drop_needless(all);
    print_solution();

    long steps = 0, most_steps = options["--steps"], kick = options["--kick"];
    for (; !stopped && steps != most_steps && !labels.empty(); ++steps)
        if (step(kick)) print_solution();
    std::cout << "# ftfvs counter steps " << steps << '\n';
}
