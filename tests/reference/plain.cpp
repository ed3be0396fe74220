// The model of docs/model.md on random regular networks, written the plain way: scalar loops, one thread,
// the standard library's generator. It gives the figures in statistics.json and is the speed baseline.
//
//   g++ -O3 -march=native plain.cpp -o plain && ./plain sigma=0.6,0.8 kappa=2.6 replicas=20
//
// Prints one JSON object per (kappa, sigma) cell. perishable=1 and meanOrdering=1 select those variants.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <map>
#include <random>
#include <sstream>
#include <string>
#include <vector>
using namespace std;
using Vec = vector<double>;
using Params = map<string, double>;

// supplier[i * K + k]: every firm has K distinct suppliers and K customers, and none supplies itself.
vector<int> regularNetwork(int N, int K, mt19937_64& rng) {
  vector<int> supplier(N * K);
  for (int e = 0; e < N * K; e++) supplier[e] = e / K;
  shuffle(supplier.begin(), supplier.end(), rng);
  auto clashes = [&](int e, int j) {
    int i = e / K;
    for (int k = i * K; k < (i + 1) * K; k++)
      if (k != e && supplier[k] == j) return true;
    return j == i;
  };
  for (int e = 0; e < N * K; e++)
    while (clashes(e, supplier[e])) {
      int f = rng() % (N * K);
      if (f / K != e / K && !clashes(e, supplier[f]) && !clashes(f, supplier[e])) swap(supplier[e], supplier[f]);
    }
  return supplier;
}

struct Path { Vec output, productivity; bool crashed = false; };

Path simulate(Params p, uint64_t seed) {
  const int N = p["firms"], K = p["inputs"], E = N * K, T = p["steps"], M = p["suppliersPerInput"];
  const double kappa = p["kappa"], psi = p["psi"], omega = p["omega"], z0 = p["productivity"], c = p["demand"],
               sigma = p["sigma"], labour = p["labour"], rho = p["persistence"], common = p["commonShare"],
               ramp = p["rampSteps"], rewire = p["rewireRate"], zeta = z0 * exp(-sigma * sigma);
  const bool perishable = p["perishable"], meanOrdering = p["meanOrdering"];
  mt19937_64 rng(seed);
  normal_distribution<double> normal;
  uniform_real_distribution<double> uniform;
  vector<vector<int>> candidates;
  for (int m = 0; m < M; m++) candidates.push_back(regularNetwork(N, K, rng));
  vector<int> supplier = candidates[0];

  const double yStar = perishable ? zeta * c / (zeta - kappa) : z0 * c / (z0 - K * (1 + kappa * psi));
  Vec stock(E, kappa * (1 - psi) * yStar / z0), order(E), target(N, yStar), unsold(N), y(N), z(N, z0), noise(N),
      xi(N), cap(N), demand(N), fill(N), worstFlow(N, kappa * yStar);
  const double own = sqrt(1 - common), fresh = sqrt(1 - rho * rho);
  Path path;
  for (int t = 0; t < T; t++) {
    double s = ramp > 0 ? sigma * min(1.0, (t + 1) / ramp) : sigma;
    double shared = common > 0 ? sqrt(common) * normal(rng) : 0, sumY = 0, sumZ = 0, maxY = 0;
    for (int i = 0; i < N; i++) {
      double draw = shared + own * normal(rng);
      noise[i] = t == 0 ? draw : rho * noise[i] + fresh * draw;
      z[i] = z0 * exp(s * noise[i] - s * s / 2);
      if (perishable) {
        cap[i] = exp(s * noise[i] - xi[i]) * worstFlow[i];
        xi[i] = s * noise[i];
      } else {
        double scarcest = labour;
        for (int e = i * K; e < (i + 1) * K; e++) scarcest = min(scarcest, stock[e]);
        cap[i] = z[i] * scarcest;
      }
      y[i] = min(target[i], cap[i]);
      sumY += y[i], sumZ += z[i], maxY = max(maxY, y[i]);
    }
    path.output.push_back(sumY), path.productivity.push_back(sumZ);
    if (maxY < 1e-10) { path.crashed = true; break; }

    if (M > 1)
      for (int e = 0; e < E; e++)
        if (uniform(rng) < rewire)
          for (auto& other : candidates)
            if (y[other[e]] > y[supplier[e]]) supplier[e] = other[e];

    demand.assign(N, c);
    for (int i = 0; i < N; i++) {
      double level = perishable ? kappa * target[i] / (K * zeta) : (kappa + 1) * target[i] / (meanOrdering ? z0 : z[i]);
      for (int e = i * K; e < (i + 1) * K; e++) {
        order[e] = perishable ? level : max(0.0, level - stock[e]);
        demand[supplier[e]] += order[e];
      }
    }
    for (int i = 0; i < N; i++) fill[i] = min(1.0, (y[i] + unsold[i]) / demand[i]);
    for (int i = 0; i < N; i++) {
      if (perishable) {
        double worst = 1;
        for (int e = i * K; e < (i + 1) * K; e++) worst = min(worst, fill[supplier[e]]);
        worstFlow[i] = kappa * target[i] * worst;
        target[i] += omega * (min(demand[i], worstFlow[i]) - target[i]);
      } else {
        double used = y[i] / z[i];
        for (int e = i * K; e < (i + 1) * K; e++)
          stock[e] = max(0.0, stock[e] - used + order[e] * fill[supplier[e]]) * (1 - psi);
        target[i] += omega * (min(max(0.0, demand[i] - unsold[i]), cap[i]) - target[i]);
        unsold[i] = max(0.0, y[i] + unsold[i] - demand[i]) * (1 - psi);
      }
    }
  }
  return path;
}

pair<double, double> meanAndDeviation(const Vec& x, size_t from = 0) {
  double n = x.size() - from, mean = 0, squares = 0;
  for (size_t t = from; t < x.size(); t++) mean += x[t] / n;
  for (size_t t = from; t < x.size(); t++) squares += (x[t] - mean) * (x[t] - mean);
  return {mean, sqrt(squares / n)};
}

double excessVolatility(const Path& path, size_t from) {
  auto [y, dy] = meanAndDeviation(path.output, from);
  auto [z, dz] = meanAndDeviation(path.productivity, from);
  return (dy / y) / (dz / z);
}

void printSample(const char* name, const Vec& x) {
  if (x.size() < 2) return;
  auto [mean, deviation] = meanAndDeviation(x);
  if (isfinite(mean)) printf(", \"%s\": {\"mean\": %.6g, \"sd\": %.4g}", name, mean, deviation);
}

int main(int argc, char** argv) {
  Params p = {{"firms", 750}, {"inputs", 6}, {"productivity", 18}, {"demand", 6}, {"omega", 0.1}, {"psi", 0.1},
              {"labour", INFINITY}, {"steps", 2000}, {"rampSteps", 0}, {"persistence", 0}, {"commonShare", 0},
              {"suppliersPerInput", 1}, {"rewireRate", 1}, {"perishable", 0}, {"meanOrdering", 0},
              {"replicas", 10}, {"seed", 1}, {"burnIn", -1}};
  map<string, Vec> axes = {{"sigma", {0.5}}, {"kappa", {2.6}}};
  for (int a = 1; a < argc; a++) {
    string name, value;
    stringstream argument(argv[a]);
    getline(argument, name, '=');
    Vec values;
    while (getline(argument, value, ',')) values.push_back(stod(value));
    if (values.empty() || !(axes.count(name) || p.count(name))) return fprintf(stderr, "bad argument %s\n", argv[a]), 2;
    if (axes.count(name)) axes[name] = values; else p[name] = values[0];
  }
  const size_t burnIn = p["burnIn"] < 0 ? p["steps"] / 10 : p["burnIn"];
  for (double kappa : axes["kappa"])
    for (double sigma : axes["sigma"]) {
      p["kappa"] = kappa, p["sigma"] = sigma;
      Vec crashTimes, outputs, whole, settled;
      double firmSteps = 0;
      auto start = chrono::steady_clock::now();
      for (int r = 0; r < p["replicas"]; r++) {
        Path path = simulate(p, uint64_t(p["seed"]) * 1000003 + r);
        firmSteps += path.output.size() * p["firms"];
        if (path.crashed) { crashTimes.push_back(path.output.size() - 1); continue; }
        outputs.push_back(meanAndDeviation(path.output, burnIn).first / p["firms"]);
        whole.push_back(excessVolatility(path, 0)), settled.push_back(excessVolatility(path, burnIn));
      }
      printf("{\"kappa\": %g, \"sigma\": %g, \"replicas\": %g, \"crashes\": %zu", kappa, sigma, p["replicas"], crashTimes.size());
      printSample("crashTime", crashTimes), printSample("output", outputs);
      printSample("excessVolatility", whole), printSample("settledExcessVolatility", settled);
      printf(", \"firmSteps\": %.0f, \"seconds\": %.4f}\n", firmSteps,
             chrono::duration<double>(chrono::steady_clock::now() - start).count());
      fflush(stdout);
    }
}
