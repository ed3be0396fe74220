using System.Collections.Concurrent;

namespace SupplyChain.Model.Graphs;

/// <summary>Solves y = 1 + q·A·y on a network without flows, where A sums over a firm's customers.</summary>
/// <remarks>It works through the strongly connected parts from customers to suppliers, so a long chain takes one pass.</remarks>
internal sealed class Leontief
{
    private const int RememberedValues = 1 << 21;

    private readonly Graph _graph;
    private readonly int[] _part;
    private readonly List<int[]> _parts = [];
    private readonly Lazy<double> _radius;
    private readonly ConcurrentDictionary<double, double[]> _solutions = [];

    public Leontief(Graph graph)
    {
        _graph = graph;
        _part = new int[graph.Firms];
        _radius = new(FindRadius);
        FindParts();
    }

    /// <summary>The largest eigenvalue of A, approached from above. A solution exists while q is below its inverse.</summary>
    public double Radius => _radius.Value;

    public double[] Solve(double q, CancellationToken cancellation)
    {
        if (_solutions.TryGetValue(q, out double[]? known))
            return known;

        // What a firm has yet to pass on to its suppliers. Passing it round a part sums the series 1 + qA + (qA)² + ….
        double[] output = new double[_graph.Firms],
            pending = new double[_graph.Firms],
            previous = new double[_graph.Firms];
        Array.Fill(pending, 1);
        foreach (int[] part in _parts)
        {
            double lastTotal = 0;
            while (PassOn(part, q, output, pending, cancellation) is var total and > 0)
            {
                double ratio = total / lastTotal;
                lastTotal = total;

                // Once every firm's remainder shrinks by the same ratio, the rest of the series is geometric.
                bool geometric = ratio < 1;
                foreach (int firm in part)
                {
                    geometric &= Math.Abs(pending[firm] - ratio * previous[firm]) <= 1e-14 * pending[firm];
                    previous[firm] = pending[firm];
                }
                if (!geometric)
                    continue;
                foreach (int firm in part)
                    pending[firm] /= 1 - ratio;
                PassOn(part, q, output, pending, cancellation);
                break;
            }
        }

        if ((long)_solutions.Count * _graph.Firms > RememberedValues)
            _solutions.Clear();
        return _solutions[q] = output;
    }

    /// <summary>Returns what is still pending inside the part, or 0 once that can no longer change any output.</summary>
    private double PassOn(int[] part, double q, double[] output, double[] pending, CancellationToken cancellation)
    {
        foreach (int firm in part)
        {
            cancellation.ThrowIfCancellationRequested();
            double amount = pending[firm];
            pending[firm] = 0;
            output[firm] += amount;
            foreach (int supplier in SuppliersOf(firm))
                pending[supplier] += q * amount;
        }

        double total = 0;
        bool matters = false;
        foreach (int firm in part)
        {
            total += pending[firm];
            matters |= pending[firm] > 1e-17 * output[firm];
        }
        return matters ? total : 0;
    }

    // Power iteration on A + I, which cannot cycle. The least and the greatest growth of a firm bracket the eigenvalue.
    private double FindRadius()
    {
        double[] now = new double[_graph.Firms],
            next = new double[_graph.Firms];
        Array.Fill(now, 1);
        long rounds = Math.Clamp(200_000_000 / (_graph.Suppliers.Length + 4L * _graph.Firms), 100, 100_000);
        double radius = 0;
        foreach (int[] part in _parts)
        {
            double least = 0,
                greatest = double.PositiveInfinity;
            for (int round = 0; round < rounds && greatest - 1 > radius && least < greatest * (1 - 1e-14); round++)
            {
                foreach (int firm in part)
                    next[firm] = now[firm];
                foreach (int firm in part)
                {
                    foreach (int supplier in SuppliersOf(firm))
                    {
                        if (_part[supplier] == _part[firm])
                            next[supplier] += now[firm];
                    }
                }

                (least, greatest) = (double.PositiveInfinity, 0);
                foreach (int firm in part)
                    (least, greatest) = (Math.Min(least, next[firm] / now[firm]), Math.Max(greatest, next[firm] / now[firm]));
                foreach (int firm in part)
                    now[firm] = Math.Max(next[firm] / greatest, 1e-280);
            }
            radius = Math.Max(radius, greatest - 1);
        }
        return radius;
    }

    // Tarjan's algorithm, with a stack of its own because a supply chain can be a million firms deep.
    private void FindParts()
    {
        int[] visit = new int[_graph.Firms],
            lowest = new int[_graph.Firms],
            next = [.. _graph.FirstInput];
        Stack<int> path = [];
        List<int> open = [];
        for (int root = 0, visits = 0; root < _graph.Firms; root++)
        {
            if (visit[root] == 0)
                path.Push(root);
            while (path.TryPeek(out int firm))
            {
                if (visit[firm] == 0)
                {
                    visit[firm] = lowest[firm] = ++visits;
                    open.Add(firm);
                }

                if (next[firm] < _graph.FirstInput[firm + 1])
                {
                    int supplier = _graph.Suppliers[next[firm]];
                    if (visit[supplier] == 0)
                    {
                        path.Push(supplier);
                        continue;
                    }
                    if (_part[supplier] == 0)
                        lowest[firm] = Math.Min(lowest[firm], lowest[supplier]);
                    next[firm]++;
                }
                else if (lowest[path.Pop()] == visit[firm])
                {
                    int from = open.LastIndexOf(firm);
                    _parts.Add([.. open[from..]]);
                    open.RemoveRange(from, open.Count - from);
                    foreach (int member in _parts[^1])
                        _part[member] = _parts.Count;
                }
            }
        }
        _parts.Reverse();
    }

    private ReadOnlySpan<int> SuppliersOf(int firm) => _graph.Suppliers.AsSpan(_graph.FirstInput[firm], _graph.InputsOf(firm));
}
